"""From a table to an `EngineLog`. Every cell that cannot be used is recorded with its cause."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.logs import units as unit_of
from core.engines.logs.log import EngineLog, Gap
from core.engines.logs.missing_codes import missing_codes
from core.engines.logs.roles import (
    MEASURED_ROLES,
    PRESSURE_ROLES,
    ROLE_TITLES,
    TEMPERATURE_ROLES,
    Roles,
    Units,
)
from core.engines.logs.units import AS_GIVEN
from core.errors import InputError, Problem
from core.formatting import counted, exact, number
from core.progress import SILENT, Progress
from core.tables.table import Column, Table, iso_date

MOST_ENGINES = 20_000
# Beyond this a square overflows, and no sensor reads it.
_LARGEST = 1e100
# Hotter than any flame in air: a logger's 9999.
_HOTTEST_KELVIN = 4000
_USUAL_AMBIENT_KELVIN = 170, 500
_CHUNK = 50_000
_CODE = "a logger's code for no reading"


def check_roles(table: Table, roles: Roles) -> None:
    """Refuse roles that are missing, shared, or not in the table."""
    named = roles.named()
    if lacking := [ROLE_TITLES[role] for role in MEASURED_ROLES if role not in named]:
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
    """Whether a time column holds dates. One with a stray word is text, and its top decides."""
    if name is None:
        return False
    column = table.column(name)
    if column.kind != "text":
        return column.kind == "date"
    top = [text for text in column.values[:50] if text]
    return 2 * sum(not np.isnat(iso_date(text)) for text in top) > len(top)


def read_log(
    table: Table,
    roles: Roles,
    units: Units,
    candidates: Sequence[str],
    atmosphere_kpa: float = 101.325,
    like: str | None = None,
    progress: Progress = SILENT,
) -> EngineLog:
    """Temperatures take degrees the size of those of `like`, by default the monitored one's."""
    check_roles(table, roles)
    assumed = tuple(_assumed_absolute(table, roles, units))
    units = unit_of.units_in_force(table, roles, units)
    _check_units(roles, units)
    like = like or str(units.response)
    gaps: list[Gap] = []
    absolute = {}
    for role in MEASURED_ROLES:
        progress(0.0, "Reading the log")
        name, unit = getattr(roles, role), getattr(units, role)
        absolute[role] = _absolute(table, name, role, unit, like, atmosphere_kpa, gaps)
    names, codes = _engines(table, roles.engine, gaps, progress)
    time, dated = _times(table, roles.time, codes, gaps)
    usable = np.ones(len(table), dtype=bool)
    for gap in gaps:
        usable[gap.rows] = False
    if not usable.any():
        raise _nothing_usable(table, gaps)
    progress.check()
    rows = _sorted(np.flatnonzero(usable), codes, time, progress)
    counts = np.bincount(codes[rows], minlength=len(names))
    readings = {}
    for done, name in enumerate(candidates):
        progress(0.1 * done / len(candidates))
        # The gaps of a column that has a role too are on record already.
        own = [] if name in roles.named().values() else gaps
        readings[name] = _numbers(table, name, own)
        if name not in (roles.engine, roles.time):
            readings[name] = _without_codes(readings[name], name, own)
    log_ambient = np.log(absolute["ambient"][rows])
    log_ratio = np.log(absolute["pressure_out"][rows]) - np.log(absolute["pressure_in"][rows])
    progress.check()
    repeats = (np.diff(time[rows]) == 0) & (np.diff(codes[rows]) == 0)
    problems = (
        *_unit_doubts(roles, units, like, log_ambient, log_ratio),
        *_codes_found(gaps),
        *assumed,
        *_repeated_times(table, roles, rows[1:][repeats]),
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


def _check_units(roles: Roles, units: Units) -> None:
    for pair, known in (
        (TEMPERATURE_ROLES, unit_of.TEMPERATURES),
        (PRESSURE_ROLES, unit_of.PRESSURES),
    ):
        if any(getattr(units, role) != AS_GIVEN for role in pair):
            for role in pair:
                if getattr(units, role) not in known:
                    raise InputError(
                        f"The unit of “{getattr(roles, role)}” is not known. Choose it: the "
                        f"{ROLE_TITLES[role]} must be made absolute before its log is taken.",
                        code="unit-unknown",
                    )


def _assumed_absolute(table: Table, roles: Roles, chosen: Units) -> Iterator[Problem]:
    columns = [table.column(getattr(roles, r)) for r in PRESSURE_ROLES if not getattr(chosen, r)]
    bare = {unit.casefold() for unit, (_, gauge) in unit_of.PRESSURES.items() if not gauge}
    if names := [f"“{c.name}” in {c.unit}" for c in columns if c.unit.casefold() in bare]:
        yield Problem(
            f"Taken as absolute, since the header does not say: {' and '.join(names)}. For a "
            "gauge pressure, choose the gauge unit.",
            "note",
            code="pressure-taken-as-absolute",
        )


def _record(gaps: list[Gap], column: str, cause: str, which: Flags) -> None:
    if which.any():
        gaps.append(Gap(column, cause, np.flatnonzero(which)))


def _numbers(table: Table, name: str, gaps: list[Gap]) -> Floats:
    values, unreadable = table.numbers_where_readable(name)
    if (np.abs(values) <= _LARGEST).all():
        return values
    huge = np.abs(values) > _LARGEST
    _record(gaps, name, "missing", np.isnan(values) & ~unreadable)
    _record(gaps, name, "not a number", unreadable)
    _record(gaps, name, "too large to be a reading", huge)
    return np.where(huge, np.nan, values) if huge.any() else values


def _without_codes(values: Floats, name: str, gaps: list[Gap], high: bool = True) -> Floats:
    for code in missing_codes(values, high):
        _record(gaps, name, f"{_CODE} ({exact(code)})", values == code)
        values = np.where(values == code, np.nan, values)
    return values


def _codes_found(gaps: list[Gap]) -> Iterator[Problem]:
    if coded := [gap for gap in gaps if gap.cause.startswith(_CODE)]:
        first, others = coded[0], len({gap.column for gap in coded}) - 1
        more = f" Codes stand in {counted(others, 'other column')} too." if others else ""
        yield Problem(
            f"In {counted(len(first.rows), 'row')}, “{first.column}” is {first.cause}, so it is "
            f"taken as missing.{more} If it is a true reading, alter its last digit in the file.",
            row=int(first.rows[0]),
            column=first.column,
            code="missing-code",
        )


def _absolute(
    table: Table, name: str, role: str, unit: str, like: str, atmosphere: float, gaps: list[Gap]
) -> Floats:
    # A monitored temperature of 999 may be a gauge at its stop, which must raise its alarm.
    values = _without_codes(_numbers(table, name, gaps), name, gaps, high=role != "response")
    if role in PRESSURE_ROLES:
        values = unit_of.absolute_pressure(values, unit, atmosphere)
        _record(gaps, name, "at or below a vacuum", values <= 0)
        return values
    values = unit_of.absolute_temperature(values, unit, like)
    _record(gaps, name, "at or below absolute zero", values <= 0)
    if unit != AS_GIVEN:
        hot = values * unit_of.kelvins_per_degree(like) > _HOTTEST_KELVIN
        _record(gaps, name, f"above {_HOTTEST_KELVIN:,} K", hot)
    return values


def _engines(
    table: Table, name: str | None, gaps: list[Gap], progress: Progress
) -> tuple[list[str], Ints]:
    """The engines' names in natural order, and each row's place among them."""
    if name is None:
        return ["Engine"], np.zeros(len(table), dtype=np.int64)
    column = table.column(name)
    _record(gaps, name, "missing", column.blanks())
    found: dict[str, int] = {}
    codes = np.empty(len(table), dtype=np.int64)
    for start in range(0, len(table), _CHUNK):
        progress.check()
        texts = Column(name, column.values[start : start + _CHUNK]).texts()
        codes[start : start + _CHUNK] = [found.setdefault(text, len(found)) for text in texts]
        if len(found) > MOST_ENGINES:
            raise InputError(
                f"“{name}” holds more than {MOST_ENGINES:,} different values, too many to "
                "be engines. Choose the column that names the engine.",
                code="too-many-levels",
            )
    names = sorted(found, key=lambda text: re.sub(r"\d+", lambda m: m[0].zfill(30), text))
    return names, np.argsort([found[text] for text in names])[codes]


def _times(table: Table, name: str | None, codes: Ints, gaps: list[Gap]) -> tuple[Floats, bool]:
    """Each row's time, and whether that is seconds since 1970."""
    if name is None:
        # Counted before any row is left out, so that a gap does not renumber the later ones.
        order, time = np.argsort(codes, kind="stable"), np.empty(len(table))
        time[order] = np.arange(1, len(table) + 1) - np.searchsorted(codes[order], codes[order])
        return time, False
    if not is_dated(table, name):
        return _numbers(table, name, gaps), False
    dates, unreadable = _dates(table.column(name))
    _record(gaps, name, "missing", np.isnat(dates) & ~unreadable)
    _record(gaps, name, "not a date", unreadable)
    return dates.astype(np.int64).astype(float), True


def _dates(column: Column) -> tuple[np.ndarray, Flags]:
    if column.kind == "date":
        return column.values, np.zeros(len(column.values), dtype=bool)
    read = {text: iso_date(text) for text in set(column.values)}
    dates = np.array([read[text] for text in column.values], dtype="M8[s]")
    return dates, np.isnat(dates) & ~column.blanks()


def _sorted(rows: Ints, codes: Ints, time: Floats, progress: Progress) -> Ints:
    """By engine and time, and otherwise as in the file."""
    # NumPy sorts 16-bit keys by radix, in one pass.
    rows = rows[np.argsort(codes[rows].astype(np.int16), kind="stable")]
    for part in np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1):
        progress.check()
        part[:] = part[np.argsort(time[part], kind="stable")]
    return rows


def _nothing_usable(table: Table, gaps: list[Gap]) -> InputError:
    if not gaps:
        return InputError("The log has no rows.", code="no-rows")
    worst = max(gaps, key=lambda gap: len(gap.rows))
    return InputError(
        f"No row of the log can be used: “{worst.column}” is {worst.cause} in "
        f"{number(len(worst.rows))} of {counted(len(table), 'row')}. Check the columns and "
        "their units.",
        int(worst.rows[0]),
        worst.column,
        code="no-rows",
    )


def _unit_doubts(
    roles: Roles, units: Units, like: str, log_ambient: Floats, log_ratio: Floats
) -> Iterator[Problem]:
    ambient = float(np.exp(log_ambient.mean())) * unit_of.kelvins_per_degree(like)
    coldest, hottest = _USUAL_AMBIENT_KELVIN
    if units.ambient == AS_GIVEN:
        if ambient < coldest:
            yield Problem(
                f"“{roles.ambient}” is about {number(ambient, 3)}, too low for an absolute "
                "temperature of air. If it is in °C or °F, give its unit.",
                code="unit-doubtful",
            )
    elif not coldest <= ambient <= hottest:
        yield Problem(
            f"Read in {units.ambient}, “{roles.ambient}” is about {number(ambient, 3)} K, which "
            "is not a temperature of outside air. Check its unit.",
            code="unit-doubtful",
        )
    if not 0 < (mean := float(log_ratio.mean())) < np.log(100):
        yield Problem(
            f"The pressure ratio “{roles.pressure_out}” / “{roles.pressure_in}” is about "
            f"{number(float(np.exp(min(mean, 700))), 3)}, which no compressor gives. Check their "
            "units, and that they are not swapped.",
            code="unit-doubtful",
        )


def _repeated_times(table: Table, roles: Roles, rows: Ints) -> Iterator[Problem]:
    if len(rows):
        cure = "" if roles.engine else " If the log holds several engines, choose their column."
        yield Problem(
            f"“{roles.time}” repeats for the same engine in {counted(len(rows), 'row')}, first in "
            f"{table.place(int(rows.min())).lower()}. All are used, in the file's order.{cure}",
            "note" if roles.engine else "warning",
            int(rows.min()),
            roles.time,
            code="repeated-time",
        )
