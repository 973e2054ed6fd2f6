"""Shows what each answer to a question would mean, in the words of the user's own rows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Flags
from core.errors import Cure, InputError, Problem
from core.formatting import counted, number, quantity
from core.progress import Progress
from core.project.project import Project
from core.records.cells import UNKNOWN, LifeCells
from core.records.exclusions import rows_of
from core.records.layouts.draft import Draft
from core.records.settings import LIFE_TABLE, LifeSettings
from core.tables.roles.findings import Findings

_ROWS_READ, _ROWS_SHOWN, _MOST_QUESTIONS = 300, 3, 8

Reader = Callable[[LifeCells], Draft]


def illustrated(
    problems: Sequence[Problem], cells: LifeCells, read: Reader
) -> dict[Problem, Problem]:
    """Each problem that has answers, with a `detail` for them. Only the first few get one."""
    made: dict[tuple[Cure, ...], tuple[Cure, ...]] = {}
    for problem in sorted(problems, key=lambda problem: problem.severity != "error"):
        answerable = any(cure.edit for cure in problem.cures)
        if answerable and problem.cures not in made and len(made) < _MOST_QUESTIONS:
            project, first = _excerpt(cells, problem.row)
            made[problem.cures] = tuple(
                replace(cure, detail=_in_words(cure.edit(project), first, read, cells.progress))
                if cure.edit and not cure.detail
                else cure
                for cure in problem.cures
            )
    return {p: replace(p, cures=made[p.cures]) for p in problems if p.cures in made}


def _excerpt(cells: LifeCells, row: int | None) -> tuple[Project, int | None]:
    """A project of the first rows in use and this one, and its place among them."""
    rows = np.flatnonzero(cells.used)[:_ROWS_READ]
    rows = rows if row is None else np.union1d(rows, [row])
    # Its lines are the numbers of its rows in the whole table.
    table = replace(cells.table.take(rows), lines=rows + 1)
    project = Project().with_table(LIFE_TABLE, table)
    place = None if row is None else int(np.searchsorted(rows, row))
    return project.with_settings(replace(cells.settings, exclusions=())), place


def _in_words(project: Project, first: int | None, read: Reader, progress: Progress) -> str:
    progress.check()
    table, settings = project.tables[LIFE_TABLE], project.get(LifeSettings)
    left_out = np.zeros(len(table), dtype=bool)
    for exclusion in settings.exclusions:
        left_out[rows_of(table, exclusion)] = True
    cells = LifeCells(Findings(table), settings, ~left_out, progress)
    try:
        draft = read(cells)
    except InputError:
        return ""
    readable = np.isfinite(draft.lower) & ~np.isnan(draft.upper) & (draft.count > 0)
    unit = draft.usage_unit or settings.usage_unit.strip()
    shown = _telling_records(draft, readable, first)
    return " ".join(_sentence(cells, draft, record, unit) for record in shown)


def _telling_records(draft: Draft, readable: Flags, first: int | None) -> list[int]:
    """That of the row in question, then one that runs and one that failed, then any."""
    running = np.isinf(draft.upper)
    chosen: list[int] = []
    for kind in (draft.rows == first, ~running, running, *[readable] * _ROWS_SHOWN):
        found = np.flatnonzero(kind & readable)[: _ROWS_SHOWN + 1].tolist()
        chosen += [record for record in found if record not in chosen][:1]
    return chosen[:_ROWS_SHOWN]


def _sentence(cells: LifeCells, draft: Draft, record: int, unit: str) -> str:
    table, row, count = cells.table, int(draft.rows[record]), float(draft.count[record])
    lower, upper = float(draft.lower[record]), float(draft.upper[record])
    serial = cells.roles.column("serial")
    assert table.lines is not None
    who = (table.column(serial).text(row) if serial else "") or f"Row {table.lines[row]}"
    if count != 1 or np.count_nonzero(draft.rows == row) > 1:
        who = f"{who}: {counted(count, 'unit')}"
    age = quantity(lower if np.isinf(upper) else upper, unit, 6)
    if cells.status_column and cells.status is not None and cells.status[row] == UNKNOWN:
        return f"{who} marked “{table.column(cells.status_column).text(row)}” at {age}."
    if np.isinf(upper):
        fate = f"still ran at {age}"
    elif lower == upper:
        fate = f"failed at {age}"
    else:
        fate = f"failed between {number(lower, 6)} and {age}" if lower else f"had failed by {age}"
    if entry := (cells.entries()[row] if draft.entry is None else draft.entry[record]):
        fate += f", watched from {number(entry, 6)}"
    return f"{who} {fate}."
