"""Roles read from column names, and units proposed from the values."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.engines.logs.reading import is_dated
from core.engines.logs.roles import MEASURED_ROLES, Roles, Units
from core.engines.logs.units import PRESSURES, TEMPERATURES, units_in_force
from core.tables.table import Table

# Whole names, lower case and without punctuation, the likeliest first.
_NAMES = {
    "engine": (
        r"(engine|turbine|unit|asset|machine)(id|no|nr|num|number|serial|sn|name)?",
        r"esn|serial(no|number)?|sn|tail(no|number)?",
    ),
    "time": (
        r"(time|flight|engine)?(in)?cycles?(no|number)?|flight(no|number)?|csn",
        r"date|time|datetime|timestamp|day",
        r"(engine|flight|running|operating|run)?hours|tsn",
    ),
    "response": (
        r"tgt|egt|itt|t50|tit",
        r"(turbine|exhaust)(gas|inlet)?temp(erature)?",
        r"tet|tot|tat|t48|t45|t5",
    ),
    "ambient": (
        r"tamb(ient)?|tatm|ambient|(ambient|outside|inlet)(air)?t(emp(erature)?)?",
        r"t20|t2|oat|at|t1|t0",
    ),
    "pressure_out": (
        r"p30|p3|cdp|pout|pressureout",
        r"(compressor)?(outlet|discharge|delivery|exit)pressure|ps30|ps3",
    ),
    "pressure_in": (
        r"p20|p2|pin|pressurein|(compressor|fan)?inletpressure",
        r"ap|pamb(ient)?|patm|(ambient|atmospheric)pressure|p1|p0",
    ),
}
_USUAL_AMBIENT = {"°C": (-60, 45), "°F": (45, 130), "K": (200, 350), "°R": (370, 630)}
_USUAL_INLET = {
    "bar": (0.15, 1.5),
    "psi": (2, 17),
    "kPa": (17, 150),
    "mbar": (150, 1500),
    "Pa": (15_000, 150_000),
}
_USUAL_RATIO = 2, 60
_SAMPLED_ROWS = 2000


def guess_roles(table: Table, given: Roles = Roles()) -> Roles:  # noqa: B008 - frozen
    """`given`, with its empty roles filled where a column's name says what it holds."""
    found = given.named()
    for role, patterns in _NAMES.items():
        free = [name for name in table.names if name not in found.values()]
        matches = [
            name
            for pattern in patterns
            for name in free
            if re.fullmatch(pattern, re.sub(r"[\W_]", "", name.casefold()))
        ]
        if role == "time":
            matches += [name for name in free if table.column(name).kind == "date"]
            matches = [name for name in matches if _tells_time(table, name)]
        if matches:
            found.setdefault(role, matches[0])
    return Roles(**found)


def _tells_time(table: Table, name: str) -> bool:
    return is_dated(table, name) or bool(np.isfinite(_median(table, name)))


def proposed_units(table: Table, roles: Roles, chosen: Units) -> Units:
    """The units in force, and for the rest those in which the readings are usual.

    Only a proposal: 30 is an ordinary day in °C and in °F, and gauge looks like absolute.
    """
    units = units_in_force(table, roles, chosen)
    median = {role: _median(table, getattr(roles, role)) for role in MEASURED_ROLES}
    ambient = units.ambient or _usual(_USUAL_AMBIENT, median["ambient"])
    inlet = units.pressure_in or _usual(_USUAL_INLET, median["pressure_in"])
    response = units.response or (ambient if ambient in TEMPERATURES else None)
    units = Units(response, ambient, units.pressure_out, inlet)
    if units.pressure_out is None and inlet in PRESSURES and median["pressure_in"] > 0:
        for unit in (inlet, *_USUAL_INLET, "MPa"):
            ratio = median["pressure_out"] / median["pressure_in"]
            ratio *= PRESSURES[unit][0] / PRESSURES[inlet][0]
            if _USUAL_RATIO[0] <= ratio <= _USUAL_RATIO[1]:
                return replace(units, pressure_out=unit)
    return units


def _usual(ranges: Mapping[str, tuple[float, float]], median: float) -> str | None:
    return next((unit for unit, (low, high) in ranges.items() if low <= median < high), None)


def _median(table: Table, name: str) -> float:
    sample = Table((table.column(name),)).take(
        np.arange(0, len(table), len(table) // _SAMPLED_ROWS + 1)
    )
    values = sample.numbers_where_readable(name)[0]
    values = values[np.isfinite(values)]
    return float(np.median(values)) if len(values) else np.nan


def looks_like_engine_log(table: Table) -> bool:
    """Whether its headings name three or more of the four measured roles. Cheap."""
    found = guess_roles(table.take(np.arange(min(len(table), 20)))).named()
    return sum(role in found for role in MEASURED_ROLES) >= 3
