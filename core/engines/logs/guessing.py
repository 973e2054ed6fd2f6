"""Roles read from column names, and units proposed from the values."""

from collections.abc import Mapping
from dataclasses import replace

from core.engines.logs.rivals import better_dates, splitter
from core.engines.logs.roles import ENGINE_LOG, MEASURED_ROLES, EngineRoles, Units
from core.engines.logs.units import units_in_force
from core.tables.roles.matching import Matcher
from core.tables.roles.values import median_of
from core.tables.table import Table
from core.units import PRESSURES, TEMPERATURES

_USUAL_AMBIENT = {"°C": (-60, 45), "°F": (45, 130), "K": (200, 350), "°R": (370, 630)}
_USUAL_INLET = {
    "bar": (0.15, 1.5),
    "psi": (2, 17),
    "kPa": (17, 150),
    "mbar": (150, 1500),
    "Pa": (15_000, 150_000),
}
_USUAL_RATIO = 2, 60


def guess_roles(table: Table, given: EngineRoles = EngineRoles()) -> EngineRoles:  # noqa: B008 - frozen
    """`given`, with its empty roles filled where a column's name says what it holds.

    Dates replace a counter that they show to be out of order, and an aircraft joins a position.
    """
    matcher = Matcher(table, given.mapped())
    for role in ENGINE_LOG.roles:
        # A sensor keeps its role whatever its cells hold, so that they are reported.
        matcher.choose(role.key, role.heading_score if role.key in MEASURED_ROLES else None)
    roles = EngineRoles(**dict(matcher.roles.pairs))
    if not set(roles.named().values()) <= set(table.names):
        return roles
    dated = roles if given.time else replace(roles, time=better_dates(table, roles) or roles.time)
    found = splitter(table, dated)
    if not found or not found.certain or (given.engine and found.roles.engine != given.engine):
        return dated
    # The counters of engines that were taken for one looked out of order, and may not be.
    roles = replace(found.roles, time=roles.time)
    return roles if given.time else replace(roles, time=better_dates(table, roles) or roles.time)


def proposed_units(table: Table, roles: EngineRoles, chosen: Units) -> Units:
    """The units in force, and for the rest those in which the readings are usual.

    Only a proposal: 30 is an ordinary day in °C and in °F, and gauge looks like absolute.
    """
    units = units_in_force(table, roles, chosen)
    median = {role: median_of(table.column(getattr(roles, role))) for role in MEASURED_ROLES}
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
