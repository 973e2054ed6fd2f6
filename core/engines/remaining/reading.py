"""From tables to `Runs`: the histories to learn from, and the engines that still run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.engines.logs import problems as said
from core.engines.logs.gaps import LogCells
from core.engines.logs.guessing import guess_roles
from core.engines.logs.reading import engine_codes, row_times, sorted_rows
from core.engines.logs.roles import EngineRoles
from core.engines.remaining.runs import Runs
from core.errors import InputError, Problem
from core.formatting import counted
from core.progress import Progress
from core.tables.roles import concepts
from core.tables.roles.values import FITS
from core.tables.roles.words import words
from core.tables.table import Table
from core.units import SECONDS_A_DAY, USAGE_SPELLINGS

_PLURALS = {"flight": "flights", "cycle": "cycles", "day": "days", "week": "weeks", "run": "runs"}


def engine_and_time(table: Table, given: EngineRoles) -> EngineRoles:
    """The only roles that life left needs: as `given` where the table has them, or else guessed."""
    names = {name.casefold(): name for name in table.names}
    engine, time, aircraft = (
        names.get((name or "").casefold()) for name in (given.engine, given.time, given.aircraft)
    )
    roles = guess_roles(table, EngineRoles(engine, time, aircraft=aircraft))
    free = [
        column
        for column in table.columns
        if column.name not in (roles.engine, roles.time, roles.aircraft)
    ]
    engines = (c.name for c in free if concepts.IDENTIFIER(c) or concepts.EQUIPMENT(c))
    times = (c.name for c in free if set(words(c.name)) <= concepts.MEASURING and FITS["time"](c))
    engine, time = roles.engine or next(engines, None), roles.time or next(times, None)
    return EngineRoles(engine, time, aircraft=roles.aircraft)


def time_unit(table: Table, name: str | None, dated: bool) -> str:
    """What life is counted in, in the plural."""
    if name is None or dated:
        return "days" if dated else "readings"
    column, known = table.column(name), {**_PLURALS, **USAGE_SPELLINGS}
    said = [known[word] for word in (*words(column.name), *words(column.unit)) if word in known]
    return said[-1] if said else column.unit or f"units of {column.name}"


def read_runs(
    table: Table,
    roles: EngineRoles,
    columns: Sequence[str | None],
    as_of: float | None,
    progress: Progress,
) -> tuple[Runs, list[Problem]]:
    """A column given as None is all blank. Rows after `as_of`, as the log counts time, are cut."""
    cells, usable = LogCells(table, progress), np.ones(len(table), dtype=bool)
    names, codes = engine_codes(cells, roles)
    time, dated = row_times(cells, roles.time, codes)
    for gap in cells.gaps:
        usable[gap.rows] = False
    if not usable.any():
        raise said.nothing_usable(table, cells.gaps)
    problems = [
        Problem(
            f"Left out: {counted(len(gap.rows), 'row')} in which “{gap.column}” is {gap.cause}, "
            f"first {table.place(int(gap.rows[0])).lower()}.",
            row=int(gap.rows[0]),
            column=gap.column,
            code="unusable-readings",
        )
        for gap in cells.gaps
    ]
    if as_of is not None and not (usable := usable & (time <= as_of)).any():
        raise InputError("The log has no row as early as the time asked for.", code="no-rows")
    rows, placed = sorted_rows(np.flatnonzero(usable), codes, time, progress), len(cells.gaps)
    readings = np.full((len(rows), len(columns)), np.nan)
    for place, name in enumerate(columns):
        progress(0.2 * place / len(columns), "Reading the log")
        if name is not None:
            readings[:, place] = cells.sensor(name)[rows]
    if gaps := cells.gaps[placed:]:
        first, count = gaps[0], sum(len(gap.rows) for gap in gaps)
        problems.append(
            Problem(
                f"Passed over: {counted(count, 'reading')} that cannot be used. "
                f"{table.place(int(first.rows[0]))}: “{first.column}” is {first.cause}.",
                "note",
                int(first.rows[0]),
                first.column,
                code="unusable-readings",
            )
        )
    repeats = rows[1:][(np.diff(time[rows]) == 0) & (np.diff(codes[rows]) == 0)]
    # Two lives under one name would be read as one, with their rows shuffled together.
    grave = not dated and len(repeats) > 0.01 * len(rows)
    for problem in said.repeated_times(table, roles, repeats):
        problems.append(replace(problem, severity="warning") if grave else problem)
    counts = np.bincount(codes[rows], minlength=len(names))
    runs = Runs(
        tuple(name for name, count in zip(names, counts, strict=True) if count),
        np.concatenate([[0], np.cumsum(counts[counts > 0])]),
        time[rows] / (SECONDS_A_DAY if dated else 1),
        tuple(name or "" for name in columns),
        readings,
        time_unit(table, roles.time, dated),
        dated,
    )
    return runs, problems
