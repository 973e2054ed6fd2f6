"""Which units of a usage table have failed."""

import numpy as np

from core.arrays import Flags, Floats
from core.tables.levels import Classes
from core.tables.roles.reader import RoleReader
from core.tables.roles.status import guess_meanings
from core.tables.table import Column


def failed_units(cells: RoleReader, units: Classes, times: Floats | None = None) -> Flags | None:
    """Whether each unit had failed by the end of its rows; None if the table has no status.

    A failure is marked on a unit's last row, or on all of them. Rows are in order of `times`, or
    else of the table. Usage after a failure is a fault: it belongs to another life.
    """
    if not cells.has("status"):
        return None
    column, words = (
        cells.table.column(cells.columns["status"]),
        cells.classes("status", needed=False),
    )
    meanings = guess_meanings(Column.of(column.name, words.names, column.unit))
    unknown = np.array([*(m not in ("failed", "exact", "running") for m in meanings), False])
    cells.faults(
        unknown[words.of_row],
        "status",
        lambda at: (
            f"“{words.names[words.of_row[at]]}” does not say whether the unit failed at this "
            "usage. Type Failed or Running."
        ),
    )
    if (words.of_row < 0).any():
        cells.report("a blank is read as no failure.", "status", "note")
    marked = np.array([*(m in ("failed", "exact") for m in meanings), False])[words.of_row]
    marks, rows = units.total(marked.astype(float)), units.total(np.ones(len(cells)))
    throughout = np.append((marks == rows) & (rows > 1), False)
    if throughout.any():
        cause = "a unit marked as failed on every row is read as failing once, after its last."
        cells.report(cause, "status", "note")

    order = np.lexsort((np.arange(len(cells)) if times is None else times, units.of_row))
    after = np.zeros(len(cells), dtype=bool)
    after[order[1:]] = marked[order[:-1]] & (np.diff(units.of_row[order]) == 0)
    cells.faults(
        after & ~throughout[units.of_row] & (units.of_row >= 0),
        "unit",
        "this unit failed on its previous row. Give a repaired or new part a name of its own.",
    )
    return marks > 0
