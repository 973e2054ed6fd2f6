"""Rows left out, with their reasons. An exclusion finds its own rows or says that it cannot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Flags, Ints
from core.errors import InputError
from core.formatting import typed_number
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.settings import Exclusion, LifeSettings, Scope
from core.tables.levels import folded, levels_of
from core.tables.table import Column, Table, iso_date

MOST_SINGLE_ROWS = 2000
_ALL = slice(None)


def _reason(reason: str) -> str:
    if not reason.strip():
        raise InputError(
            "An exclusion needs a reason, which the report will give.", code="reason-missing"
        )
    return reason.strip()


def _reading(column: Column, text: str, rows: Ints | slice = _ALL) -> Flags:
    """Which of these rows' cells read `text`."""
    if column.kind == "text":
        levels = levels_of(column)
        return levels.codes[rows] == levels.by_text.get(folded(text), -1)
    values = column.values[rows]
    if not text.strip():
        return np.isnan(values)
    try:
        return values == (iso_date(text) if column.kind == "date" else typed_number(text))
    except InputError:
        return np.zeros(len(values), dtype=bool)


def value_exclusion(table: Table, column: str, value: str, reason: str) -> Exclusion:
    cells = table.column(column)
    matches = _reading(cells, value)
    if not matches.any():
        raise InputError(
            f"No row has “{value}” in column “{cells.name}”, so it cannot be excluded.",
            code="unknown-name",
        )
    return Exclusion(((cells.name, cells.text(int(matches.argmax()))),), _reason(reason))


def _cells(table: Table, row: int) -> tuple[tuple[str, str], ...]:
    return tuple((column.name, column.text(row)) for column in table.columns)


def row_exclusions(table: Table, rows: Sequence[int], reason: str) -> list[Exclusion]:
    if len(rows) > MOST_SINGLE_ROWS:
        raise InputError(
            f"At most {MOST_SINGLE_ROWS:,} rows can be excluded one by one. Exclude all the rows "
            "that share a value instead.",
            code="too-large",
        )
    for row in rows:
        if not 0 <= row < len(table):
            raise InputError(
                f"There is no row {row + 1}: the table has {len(table):,}.", code="unknown-row"
            )
    return [Exclusion(_cells(table, row), _reason(reason), True, int(row)) for row in rows]


def rows_of(table: Table, exclusion: Exclusion) -> Ints:
    """The rows that an exclusion leaves out; none if they are no longer in the table."""
    row = exclusion.row
    if not exclusion.single:
        return _matching(table, exclusion.cells)
    if row is not None and 0 <= row < len(table) and _cells(table, row) == exclusion.cells:
        return np.array([row])
    return np.arange(0)


def _matching(table: Table, cells: Sequence[tuple[str, str]]) -> Ints:
    if not cells or any(name not in table.names for name, _ in cells):
        return np.arange(0)
    rows = np.flatnonzero(_reading(table.column(cells[0][0]), cells[0][1]))
    for name, text in cells[1:]:
        rows = rows[_reading(table.column(name), text, rows)]
    return rows


def describe(exclusion: Exclusion) -> str:
    """As in: tube 102, or row 7 (hours 450, status 1)."""
    cells = ", ".join(f"{name} {text or 'blank'}" for name, text in exclusion.cells[:4])
    if exclusion.single:
        cells = f"{'a row' if exclusion.row is None else f'row {exclusion.row + 1}'} ({cells})"
    only = exclusion.scope in ("fit", "fleet")
    return f"{cells}, from the {exclusion.scope} only" if only else cells


def with_scope(project: Project, which: Sequence[Exclusion], scope: Scope) -> Project:
    """With these exclusions leaving their units out of the fit, the fleet, or both."""
    listed = project.get(LifeSettings).exclusions
    scoped = tuple(replace(e, scope=scope) if e in which else e for e in listed)
    return project.changing(LifeSettings, exclusions=scoped)


def after_edit(exclusions: Sequence[Exclusion], old: Table, new: Table) -> tuple[Exclusion, ...]:
    """For an edit that moved no row: each excluded row stays excluded, whatever was typed in it."""
    return tuple(
        replace(e, cells=_cells(new, e.row))
        if e.single and e.row is not None and e.row < len(new) and rows_of(old, e).size
        else e
        for e in exclusions
    )


def after_deletion(exclusions: Sequence[Exclusion], deleted: Ints) -> tuple[Exclusion, ...]:
    """`deleted` is sorted. The exclusion of a deleted row goes with it."""
    kept = []
    for exclusion in exclusions:
        if exclusion.row is None:
            kept.append(exclusion)
        elif (above := int(np.searchsorted(deleted, exclusion.row))) == len(deleted) or (
            deleted[above] != exclusion.row
        ):
            kept.append(replace(exclusion, row=exclusion.row - above))
    return tuple(kept)


def after_refresh(
    exclusions: Sequence[Exclusion], old: Table, new: Table, progress: Progress = SILENT
) -> tuple[Exclusion, ...]:
    """Each excluded row is sought by its cells. Of rows alike in all of them, the nth stays so."""
    moved, taken = [], set[int]()
    for exclusion in exclusions:
        progress.check()
        if exclusion.single:
            cells = [cell for cell in exclusion.cells if cell[0] in new.names]
            nth = int(np.searchsorted(_matching(old, cells), exclusion.row or 0))
            twins = _matching(new, cells)
            if nth < len(twins) and (row := int(twins[nth])) not in taken:
                taken.add(row)
                exclusion = replace(exclusion, cells=_cells(new, row), row=row)
            else:
                exclusion = replace(exclusion, row=None)
        moved.append(exclusion)
    return tuple(moved)
