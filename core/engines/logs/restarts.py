"""Where a wash, an overhaul or an engine change is recorded: in a column, or by the user."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.fitting.model import Mark
from core.engines.logs.gaps import LogCells
from core.engines.logs.log import EngineLog
from core.engines.logs.reading import engine_codes, row_times, sorted_rows
from core.engines.logs.roles import EngineRoles
from core.engines.settings import EngineSettings
from core.errors import Cure, InputError, Problem
from core.formatting import counted
from core.progress import Progress
from core.tables.roles import concepts
from core.tables.roles.values import holds_dates, holds_numbers
from core.tables.roles.words import mentioning
from core.tables.table import Column, Table
from core.wording import listed

_WORK = (
    "wash(e[ds]|ing)?|overhaul(s|ed)?|shop visits?|refurbish(ed|ment)|rebuil[dt]|"
    "engine (change[ds]?|swap(s|ped)?|replace(d|ment))|(new|replaced|changed) engine"
)
_NAMES_WORK = mentioning(f"{_WORK}|tso|cso")
_NAMES_EVENTS = mentioning("events?|maintenance|actions?|work|remarks?|notes?|comments?")
_COUNTS_SINCE = mentioning("since|tso|cso")
_SAYS_WORK = re.compile(rf"\b({_WORK})\b")
_SAYS_NOT = re.compile(r"\b(no|not|none|due|planned|scheduled|deferred|before|pre)\b")
_YES = frozenset({"y", "yes", "true", "x", "done", "1"})
_MOST_EVENTS, _SAMPLED_ROWS = 0.2, 50_000
_IGNORE = Cure(
    "Do not use the column",
    lambda project: project.changing(EngineSettings, restart_column=None),
    ("--restart-column", "none"),
)


def guess_restart_column(table: Table, roles: EngineRoles) -> str | None:
    """The first column without a role whose heading and cells both speak of such work."""
    for column in table.columns:
        if column.name in roles.named().values():
            continue
        if not (_NAMES_WORK(column) or _NAMES_EVENTS(column) or concepts.SERIAL(column)):
            continue
        sample = Column(column.name, column.values[:_SAMPLED_ROWS], column.unit)
        distinct = Column(column.name, np.array(list(set(sample.texts())), dtype=object))
        few = len(distinct.values) <= max(_MOST_EVENTS * len(sample.values), 3)
        if concepts.SERIAL(column) or _NAMES_WORK(column):
            if few or _COUNTS_SINCE(column):
                return column.name
        elif any(map(_tells_of_work, distinct.values)):
            return column.name
    return None


def restart_positions(
    log: EngineLog, settings: EngineSettings, progress: Progress
) -> tuple[Ints, tuple[Mark, ...]]:
    """The first position at or after each event, and the user's marks that have one."""
    recorded = _recorded(log, settings.restart_column, progress)
    places = {name: place for place, name in enumerate(log.engines)}
    positions, passed = set(), []
    for mark in (*settings.restarts, *recorded):
        for name in log.engines if mark.engine is None else {mark.engine} & places.keys():
            part = log.part(places[name])
            position = part.start + int(np.searchsorted(log.time[part], mark.time))
            if position < part.stop:
                positions.add(position)
                passed.append(mark)
    reached = tuple(mark for mark in settings.restarts if mark in passed)
    return np.array(sorted(positions), dtype=np.int64), reached


def idle_marks(log: EngineLog, marks: Sequence[Mark]) -> Iterator[Problem]:
    """Of the user's `marks` that started no baseline."""
    for mark in marks:
        known = mark.engine is None or mark.engine in log.engines
        cause = "no row is so late" if known else f"the engines are {listed(log.engines)}"
        yield Problem(
            f"No baseline starts for {mark.engine or 'all engines'} from "
            f"{log.named_time(mark.time)}: {cause}.",
            "note" if known else "warning",
            code="mark-without-rows",
        )


def _recorded(log: EngineLog, name: str | None, progress: Progress) -> list[Mark]:
    """From the whole table, since an event often has a row of its own, with no readings."""
    table = log.table
    if name is None or name.casefold() not in map(str.casefold, table.names):
        return []
    cells, column = LogCells(table, progress), table.column(name)
    engines, codes = engine_codes(cells, log.roles)
    time, usable = row_times(cells, log.roles.time, codes)[0], np.ones(len(table), dtype=bool)
    for gap in cells.gaps:
        usable[gap.rows] = False
    rows = sorted_rows(np.flatnonzero(usable), codes, time, progress)
    rows = rows[_events(column, rows, codes[rows], progress)]
    if len(rows) > max(_MOST_EVENTS * len(table), 1):
        raise InputError(
            f"“{name}” would start a new baseline in {counted(len(rows), 'row')}, too many to be "
            "washes, overhauls or engine changes.",
            column=name,
            code="too-many-restarts",
            cures=(_IGNORE,),
        )
    return [Mark(engines[codes[row]], float(time[row])) for row in rows]


def _events(column: Column, rows: Ints, engine: Ints, progress: Progress) -> Flags:
    """Words or ticks mark their own rows. Serial numbers, counts and dates mark a change."""
    if concepts.SERIAL(column):
        names, codes = np.unique(column.texts()[rows].astype(str), return_inverse=True)
        return np.abs(_steps(np.where(names[codes] == "", np.nan, codes), engine)) > 0
    # Such a column is mostly blank, and its top says nothing of its kind.
    filled = Column(column.name, column.values[~column.blanks()])
    if holds_dates(filled):
        dates = column.as_dates(progress)[rows]
        values = np.where(np.isnat(dates), np.nan, dates.astype(np.int64))
        return _steps(_filled(values, engine), engine) > 0
    if holds_numbers(filled):
        values = column.as_numbers(progress)[rows]
        if _COUNTS_SINCE(column):
            return _steps(values, engine) < 0
        if np.fmax.reduce(values, initial=0) <= 1:
            return _steps(np.nan_to_num(values), engine) > 0
        return _steps(_filled(values, engine), engine) > 0
    marked = column.converted(lambda t: t.casefold() in _YES or _tells_of_work(t), "?", progress)
    return _steps(marked[rows] * 1.0, engine, start=0.0) > 0


def _tells_of_work(text: str) -> bool:
    said = re.sub(r"[\W_]+", " ", text.casefold())
    return bool(_SAYS_WORK.search(said)) and not _SAYS_NOT.search(said)


def _filled(values: Floats, engine: Ints) -> Floats:
    """With a blank in an engine's first row below any count or date, so that the first counts."""
    first = np.diff(engine, prepend=-1) != 0
    return np.where(first & np.isnan(values), 0.0, values)


def _steps(values: Floats, engine: Ints, start: float = np.nan) -> Floats:
    """Each value less the same engine's last one, or less `start`. Blanks are passed over."""
    known, steps = np.flatnonzero(np.isfinite(values)), np.zeros(len(values))
    before = np.where(np.diff(engine[known], prepend=-1) != 0, start, np.roll(values[known], 1))
    steps[known] = np.nan_to_num(values[known] - before)
    return steps
