"""Finds the rival readings of a log's order and of which engine each row is about."""

import re
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.engines.logs.roles import EngineRoles
from core.tables.levels import levels_of
from core.tables.roles import concepts
from core.tables.roles.maintenance import ASSET, POSITION
from core.tables.roles.values import holds_dates
from core.tables.table import Column, Table

_POSITION = re.compile(
    r"(no\.? ?|#|e|eng ?|engine ?|pos ?)?[1-4]|[lrc]h?|left|right|cent(re|er)|port|stbd|starboard"
)
_MOST_ROWS, _FEWEST_AFTER, _MOST_POSITIONS = 200_000, 5, 4


@dataclass(frozen=True)
class Splitter:
    """A column that parts the rows of one engine into several engines that ran side by side."""

    roles: EngineRoles
    column: str
    certain: bool


def clock_of(column: Column) -> Floats:
    """Readings of a counter, or seconds since 1970. NaN where a cell is neither."""
    if holds_dates(column):
        return (column.as_dates() - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return column.as_numbers()


def row_engines(table: Table, roles: EngineRoles) -> Ints:
    """A number for each row's engine."""
    codes = np.zeros(len(table), dtype=np.int64)
    for name in filter(None, (roles.aircraft, roles.engine)):
        levels = levels_of(table.column(name))
        codes = codes * len(levels) + levels.codes
    return codes


def _in_order(table: Table, roles: EngineRoles, by: str | None) -> tuple[Ints, Ints, Floats]:
    """The rows that have a time, by engine and then `by` or as listed; their engines and times."""
    engine, time = row_engines(table, roles), clock_of(table.column(str(roles.time)))
    first = clock_of(table.column(by)) if by else np.arange(len(table))
    rows = np.lexsort((time, first, engine))
    rows = rows[np.isfinite(time[rows]) & np.isfinite(first[rows])]
    return rows, engine[rows], time[rows]


def restart_row(table: Table, roles: EngineRoles, by: str | None = None) -> tuple[int, int] | None:
    """The rows before and after a rising counter goes back, and counts the same span again."""
    rows, engine, time = _in_order(table, roles, by)
    for part in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(engine)) + 1):
        own = time[part]
        falls = np.flatnonzero(np.diff(own) < 0) + 1
        if not 0 < len(falls) <= len(own) / (2 * _FEWEST_AFTER):
            continue
        runs = np.split(own, falls)
        for at, before, after in zip(falls, runs, runs[1:], strict=False):
            # Two exports joined in the wrong order do not overlap, and a slip is a row or two.
            shared = min(before[-1], after[-1]) - max(before[0], after[0])
            behind = min((after < before[-1]).sum(), (before > after[0]).sum())
            if shared > 0 and behind >= _FEWEST_AFTER:
                return int(rows[part[at - 1]]), int(rows[part[at]])
    return None


def is_unordered(table: Table, roles: EngineRoles, by: str | None = None) -> bool:
    """Whether the time falls about as often as it rises, as a flight's number does."""
    _, engine, time = _in_order(table, roles, by)
    steps = np.diff(time)[np.diff(engine) == 0]
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    return bool(falls > 0.1 * rises and (by or rises > 0.1 * falls))


def is_label(table: Table, roles: EngineRoles) -> bool:
    """Whether unordered flights are numbered as a timetable does, and not counted one by one."""
    if not concepts.FLIGHT(table.column(str(roles.time))) or not is_unordered(table, roles):
        return False
    _, engine, time = _in_order(table, roles, roles.time)
    return bool(np.mean(np.diff(time)[np.diff(engine) == 0] == 1) < 0.8)


def better_dates(table: Table, roles: EngineRoles) -> str | None:
    """A column of dates by which the counter taken as the time is out of order."""
    if roles.time is None or holds_dates(table.column(roles.time)):
        return None
    free = (c for c in table.columns if c.name not in roles.named().values() and holds_dates(c))
    for column in free:
        # Dates that are mostly blank or alike, such as those of overhauls, order nothing.
        pairs = np.unique(
            np.column_stack([row_engines(table, roles), levels_of(column).codes]), axis=0
        )
        orders = column.blanks().mean() < 0.1 and len(pairs) > len(table) / 20
        if orders and (
            is_unordered(table, roles, column.name) or restart_row(table, roles, column.name)
        ):
            return column.name
    return None


def splitter(table: Table, roles: EngineRoles) -> Splitter | None:
    """Such as the aircraft beside an engine's position, or the position beside the aircraft."""
    if roles.aircraft or roles.time is None or len(table) < 2 * _FEWEST_AFTER:
        return None
    table = table.take(np.arange(_MOST_ROWS)) if len(table) > _MOST_ROWS else table
    engine, time = row_engines(table, roles), clock_of(table.column(roles.time))
    by_position = roles.engine is not None and _are_positions(table.column(roles.engine))
    repeats, few = _repeats(engine, time), len(np.unique(engine)) <= _MOST_POSITIONS
    for column in table.columns:
        carries = bool(ASSET(column) or concepts.TAIL(column))
        places = bool(POSITION(column) or concepts.ENGINE_POSITION(column))
        if column.name in roles.named().values() or not (
            carries or places or (repeats > 0.3 and few and not concepts.PHASE(column))
        ):
            continue
        levels = levels_of(column)
        if not 1 < len(levels) <= len(table) / _FEWEST_AFTER or column.blanks().mean() > 0.1:
            continue
        if not (carries or places or column.kind == "text" or _is_whole(column)):
            continue
        parted = engine * len(levels) + levels.codes
        settles = repeats > 0.3 and _repeats(parted, time) < repeats / 4
        if not settles and not ((carries or places) and _side_by_side(engine, parted, time)):
            continue
        given = {**vars(roles), "aircraft": column.name}
        if roles.engine is None or (places and not by_position):
            given |= {"engine": column.name, "aircraft": roles.engine}
        certain = (carries and by_position) or (places and _are_positions(column))
        return Splitter(EngineRoles(**given), column.name, certain)
    return None


def _is_whole(column: Column) -> bool:
    """Of numbers that could be labels, and that nearly all recur. A sensor's are neither."""
    values = column.as_numbers()
    whole = np.isfinite(values) & (values == np.floor(values))
    return bool(whole.all()) and len(levels_of(column)) <= np.sqrt(len(values))


def _are_positions(column: Column) -> bool:
    levels = levels_of(column)
    return len(levels) <= _MOST_POSITIONS and all(
        _POSITION.fullmatch(column.text(row).strip().casefold()) for row in levels.first
    )


def _repeats(engine: Ints, time: Floats) -> float:
    """The share of rows whose engine has an earlier row at the same time."""
    order = np.lexsort((time, engine))
    engine, time = engine[order], time[order]
    return float(np.mean((engine[1:] == engine[:-1]) & (time[1:] == time[:-1])))


def _side_by_side(engine: Ints, parted: Ints, time: Floats) -> bool:
    """Whether an engine's rows keep changing parts. One that is moved changes only a few times."""
    order = np.lexsort((time, engine))
    same = np.diff(engine[order]) == 0
    return bool(same.any() and np.mean(np.diff(parted[order])[same] != 0) > 0.2)
