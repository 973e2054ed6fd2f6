"""From a table to an `EngineLog`. Every cell that cannot be used is recorded with its cause."""

import re
from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Ints
from core.engines.logs import problems as said
from core.engines.logs import units as unit_of
from core.engines.logs.gaps import LogCells
from core.engines.logs.log import EngineLog
from core.engines.logs.roles import (
    MEASURED_ROLES,
    PRESSURE_ROLES,
    ROLE_TITLES,
    TEMPERATURE_ROLES,
    EngineRoles,
    Units,
)
from core.engines.logs.units import AS_GIVEN
from core.errors import InputError
from core.progress import SILENT, Progress
from core.tables.roles.values import holds_dates
from core.tables.table import Column, Table
from core.units import PRESSURES, TEMPERATURES

MOST_ENGINES = 20_000
# Hotter than any flame in air: a logger's 9999.
_HOTTEST_KELVIN = 4000
_CHUNK = 50_000


def check_roles(table: Table, roles: EngineRoles) -> None:
    """Refuse roles that are missing, shared, or not in the table."""
    named = roles.named()
    if lacking := [role.title for role in roles.mapped().lacking()]:
        raise InputError(
            f"Choose the column that holds each of these: {', '.join(lacking)}.",
            code="role-missing",
        )
    seen: dict[str, str] = {}
    for role, name in named.items():
        if (other := seen.setdefault(table.column(name).name, role)) != role:
            raise InputError(
                f"“{name}” is both the {ROLE_TITLES[other]} and the {ROLE_TITLES[role]}. "
                "Choose another column for one of them.",
                code="role-clash",
            )


def is_dated(table: Table, name: str | None) -> bool:
    """Whether there is a time column, and it holds dates."""
    return name is not None and holds_dates(table.column(name))


def read_log(
    table: Table,
    roles: EngineRoles,
    units: Units,
    candidates: Sequence[str],
    atmosphere_kpa: float = 101.325,
    like: str | None = None,
    progress: Progress = SILENT,
) -> EngineLog:
    """Temperatures take degrees the size of those of `like`, by default the monitored one's."""
    check_roles(table, roles)
    assumed = tuple(said.assumed_absolute(table, roles, units))
    units = unit_of.units_in_force(table, roles, units)
    _check_units(roles, units)
    like = like or str(units.response)
    cells, absolute = LogCells(table, progress), {}
    gaps = cells.gaps
    for role in MEASURED_ROLES:
        progress(0.0, "Reading the log")
        name, unit = getattr(roles, role), getattr(units, role)
        absolute[role] = _absolute(cells, name, role, unit, like, atmosphere_kpa)
    names, codes = engine_codes(cells, roles)
    time, dated = row_times(cells, roles.time, codes)
    usable = np.ones(len(table), dtype=bool)
    for gap in gaps:
        usable[gap.rows] = False
    if not usable.any():
        raise said.nothing_usable(table, gaps)
    progress.check()
    rows = sorted_rows(np.flatnonzero(usable), codes, time, progress)
    counts = np.bincount(codes[rows], minlength=len(names))
    readings = {}
    for done, name in enumerate(candidates):
        progress(0.1 * done / len(candidates))
        # The gaps of a column that has a role too are on record already.
        own = LogCells(table, progress) if name in roles.named().values() else cells
        readings[name] = (own.readings if name in (roles.engine, roles.time) else own.sensor)(name)
    log_ambient = np.log(absolute["ambient"][rows])
    log_ratio = np.log(absolute["pressure_out"][rows]) - np.log(absolute["pressure_in"][rows])
    progress.check()
    repeats = (np.diff(time[rows]) == 0) & (np.diff(codes[rows]) == 0)
    problems = (
        *said.unit_doubts(roles, units, like, log_ambient, log_ratio),
        *said.codes_found(gaps),
        *assumed,
        *said.repeated_times(table, roles, rows[1:][repeats]),
    )
    return EngineLog(
        table=table,
        roles=roles,
        units=units,
        unit=like,
        rows=rows,
        engines=tuple(name for name, count in zip(names, counts, strict=True) if count),
        starts=np.concatenate([[0], np.cumsum(counts[counts > 0])]),
        time=time[rows],
        dated=dated,
        temperature=absolute["response"][rows],
        log_ambient=log_ambient,
        log_ratio=log_ratio,
        candidates=readings,
        gaps=tuple(gaps),
        problems=problems,
    )


def _check_units(roles: EngineRoles, units: Units) -> None:
    for pair, known in (
        (TEMPERATURE_ROLES, TEMPERATURES),
        (PRESSURE_ROLES, PRESSURES),
    ):
        if any(getattr(units, role) != AS_GIVEN for role in pair):
            for role in pair:
                if getattr(units, role) not in known:
                    raise InputError(
                        f"The unit of “{getattr(roles, role)}” is not known. Choose it: the "
                        f"{ROLE_TITLES[role]} must be made absolute before its log is taken.",
                        code="unit-unknown",
                    )


def _absolute(
    cells: LogCells, name: str, role: str, unit: str, like: str, atmosphere: float
) -> Floats:
    # A monitored temperature of 999 may be a gauge at its stop, which must raise its alarm.
    values = cells.sensor(name, high_codes=role != "response")
    if role in PRESSURE_ROLES:
        values = unit_of.absolute_pressure(values, unit, atmosphere)
        cells.faults(values <= 0, name, "at or below a vacuum")
        return values
    values = unit_of.absolute_temperature(values, unit, like)
    cells.faults(values <= 0, name, "at or below absolute zero")
    if unit != AS_GIVEN:
        hot = values * unit_of.kelvins_per_degree(like) > _HOTTEST_KELVIN
        cells.faults(hot, name, f"above {_HOTTEST_KELVIN:,} K")
    return values


def engine_codes(cells: LogCells, roles: EngineRoles) -> tuple[list[str], Ints]:
    """The engines' names in natural order, and each row's place among them."""
    table, parts = cells.table, [name for name in (roles.aircraft, roles.engine) if name]
    if not parts:
        return ["Engine"], np.zeros(len(table), dtype=np.int64)
    for name in parts:
        cells.require_filled(name, "engine")
    found: dict[str, int] = {}
    codes = np.empty(len(table), dtype=np.int64)
    for start in range(0, len(table), _CHUNK):
        cells.progress.check()
        cut = [Column(n, table.column(n).values[start : start + _CHUNK]).texts() for n in parts]
        texts = cut[0] if len(cut) == 1 else cut[0] + " " + cut[1]
        codes[start : start + _CHUNK] = [found.setdefault(text, len(found)) for text in texts]
        if len(found) > MOST_ENGINES:
            raise InputError(
                f"“{name}” holds more than {MOST_ENGINES:,} different values, too many to "
                "be engines. Choose the column that names the engine.",
                code="too-many-levels",
            )
    names = sorted(found, key=lambda text: re.sub(r"\d+", lambda m: m[0].zfill(30), text))
    return names, np.argsort([found[text] for text in names])[codes]


def row_times(cells: LogCells, name: str | None, codes: Ints) -> tuple[Floats, bool]:
    """Each row's time, and whether that is seconds since 1970."""
    table = cells.table
    if name is None:
        # Counted before any row is left out, so that a gap does not renumber the later ones.
        order, time = np.argsort(codes, kind="stable"), np.empty(len(table))
        time[order] = np.arange(1, len(table) + 1) - np.searchsorted(codes[order], codes[order])
        return time, False
    if not is_dated(table, name):
        return cells.readings(name), False
    return cells.dates(name).astype(np.int64).astype(float), True


def sorted_rows(rows: Ints, codes: Ints, time: Floats, progress: Progress) -> Ints:
    """By engine and time, and otherwise as in the file."""
    # NumPy sorts 16-bit keys by radix, in one pass.
    rows = rows[np.argsort(codes[rows].astype(np.int16), kind="stable")]
    for part in np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1):
        progress.check()
        part[:] = part[np.argsort(time[part], kind="stable")]
    return rows
