"""Edits to a fault tree's outline: a table in which a row's causes follow it, one level deeper."""

from typing import Literal

import numpy as np

from core.arrays import Flags, Floats
from core.damage.forms import TREE
from core.errors import InputError
from core.formatting import exact
from core.project.project import Project
from core.tables.editing import with_cells, without_rows
from core.tables.table import Table

MOST_ROWS = 2000
Edit = Literal["cause", "beside", "indent", "outdent", "gate", "delete"]


def edited_outline(project: Project, edit: Edit, row: int) -> tuple[Table, int]:
    """The outline after an edit at `row`, and the row to work on next.

    A row's branch moves with it. An event that gains its first cause becomes an OR gate, and a
    gate that loses its last becomes a basic event.
    """
    table, columns = project.tables[TREE.key], TREE.columns(project)
    if not {"level", "event", "gate"} <= {r for r, name in columns.items() if name in table.names}:
        raise InputError(
            "Choose the outline's Level, Event and Gate columns first.", code="role-missing"
        )
    if len(table) > MOST_ROWS:
        raise InputError(
            f"An outline has at most {MOST_ROWS:,} rows. Delete some.", code="too-large"
        )

    def written(table: Table, role: str, at: int, *cells: str) -> Table:
        return with_cells(table, at, table.names.index(columns[role]), [[c] for c in cells])

    if not len(table):
        return written(written(table, "level", 0, "1"), "event", 0, "Top event"), 0
    row = min(max(row, 0), len(table) - 1)
    levels = table.numbers_where_readable(columns["level"])[0]
    if np.isnan(levels).any():
        lacking = int(np.isnan(levels).argmax()) + 1
        raise InputError(
            f"Row {lacking} of the outline has no level. Type one, or delete the row.",
            code="bad-outline",
        )
    end, gate = _branch_end(levels, row), table.texts(columns["gate"])[row]
    if edit == "gate":
        if end == row + 1 and gate:
            return written(table, "gate", row, ""), row
        return written(table, "gate", row, "OR" if gate.casefold() == "and" else "AND"), row

    had_causes, at = _has_causes(levels), row
    if edit == "delete":
        table, at = without_rows(table, range(row, end)), max(row - 1, 0)
        had_causes = np.delete(had_causes, range(row, end))
    elif edit in ("cause", "beside"):
        level = levels[row] + (edit == "cause" or row == 0)
        taken, last = set(table.texts(columns["event"])), len(table)
        name = next(f"Event {n}" for n in range(last, 2 * last + 1) if f"Event {n}" not in taken)
        table = written(written(table, "level", last, exact(level)), "event", last, name)
        table, at = table.take(np.insert(np.arange(last), end, last)), end
        had_causes = np.insert(had_causes, end, False)
    elif edit == "indent":
        if row == 0 or not levels[row - 1] >= levels[row]:
            raise InputError(
                "A row can only move under an event above it on its own level.", code="bad-outline"
            )
        table = written(table, "level", row, *map(exact, levels[row:end] + 1))
    else:
        if not levels[row] > levels[0] + 1:
            raise InputError(
                "A tree has one top event, so this row cannot move further out.", code="bad-outline"
            )
        # The branch steps past its later siblings, which would otherwise become its causes.
        parent = max(above for above in range(row) if levels[above] < levels[row])
        after = _branch_end(levels, parent)
        order = np.r_[:row, end:after, row:end, after : len(table)]
        table = written(table, "level", row, *map(exact, levels[row:end] - 1)).take(order)
        had_causes, at = had_causes[order], after - (end - row)

    has_causes = _has_causes(table.numbers_where_readable(columns["level"])[0])
    for changed in np.flatnonzero(has_causes != had_causes).tolist():
        gate = table.texts(columns["gate"])[changed]
        table = written(table, "gate", changed, (gate or "OR") if has_causes[changed] else "")
    return table, at


def _branch_end(levels: Floats, row: int) -> int:
    """The first row after this one that is not among its causes."""
    later = np.flatnonzero(levels[row + 1 :] <= levels[row])
    return row + 1 + int(later[0]) if len(later) else len(levels)


def _has_causes(levels: Floats) -> Flags:
    return np.diff(levels, append=-np.inf) > 0
