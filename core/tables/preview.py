"""What a file becomes under some options, or under each answer to the question it raises."""

from dataclasses import dataclass, replace

from core.errors import InputError
from core.progress import Progress
from core.tables.options import Alternative, Ambiguity, ReadOptions
from core.tables.reading import TableReader
from core.tables.table import Table

_CHOICES = ("sheet", "table")
_MOST_COMPARED = 3
_ROWS_COMPARED = 2000


@dataclass(frozen=True)
class Preview:
    """`outcome` is the table, or why there is none yet.

    Where that is an `Ambiguity`, `rivals` holds what its first few readings give, and `focus` the
    first row and column in which they differ. `chosen` says that a sheet or table was picked for
    the user, who has yet to see it; `options` include that pick.
    """

    options: ReadOptions
    outcome: Table | InputError
    sheets: tuple[Alternative, ...]
    tables: tuple[Alternative, ...]
    is_workbook: bool
    header_line: int
    chosen: bool
    rivals: tuple[tuple[Alternative, Table | InputError], ...] = ()
    focus: tuple[int, int] | None = None


def preview(reader: TableReader, options: ReadOptions, progress: Progress) -> Preview:
    chosen = False
    outcome = _attempt(reader, options, progress)
    while isinstance(outcome, Ambiguity) and outcome.option in _CHOICES:
        options, chosen = outcome.answered(options, outcome.readings[0]), True
        outcome = _attempt(reader, options, progress)
    choices = reader.sheets, reader.tables, reader.is_workbook, reader.header_line
    made = Preview(options, outcome, *choices, chosen)
    if not isinstance(outcome, Ambiguity):
        return made
    rivals = tuple(
        (reading, _settled(reader, outcome.answered(options, reading), progress))
        for reading in outcome.readings[:_MOST_COMPARED]
    )
    tables = [table for _, table in rivals if isinstance(table, Table)]
    return replace(made, rivals=rivals, focus=_first_difference(tables, progress))


def _attempt(reader: TableReader, options: ReadOptions, progress: Progress) -> Table | InputError:
    try:
        return reader.read(options, progress)
    except InputError as refusal:
        return refusal.with_traceback(None)


def _settled(reader: TableReader, options: ReadOptions, progress: Progress) -> Table | InputError:
    """For show only: later questions get their first answer here, and are asked in their turn."""
    while isinstance(outcome := _attempt(reader, options, progress), Ambiguity):
        options = outcome.answered(options, outcome.readings[0])
    return outcome


def _first_difference(tables: list[Table], progress: Progress) -> tuple[int, int] | None:
    if len(tables) < 2 or len(tables[0].columns) != len(tables[1].columns):
        return None
    one, other = tables[:2]
    rows = min(len(one), len(other))
    for row in range(min(rows, _ROWS_COMPARED)):
        progress.check()
        for index, (a, b) in enumerate(zip(one.columns, other.columns, strict=True)):
            if a.text(row) != b.text(row):
                return row, index
    return (rows - 1, 0) if len(one) != len(other) else None
