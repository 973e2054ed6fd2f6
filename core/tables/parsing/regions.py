"""Finding the tables among the cells of a sheet or a text file."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from core.errors import InputError
from core.progress import Progress
from core.tables.options import Alternative
from core.tables.parsing.cells import TOTAL, VALUE, WORD, shape
from core.tables.parsing.grid import Region
from core.tables.places import column_letters
from core.wording import quoted, shortened

_MOST_TABLES = 100
"""More than this are the pages of one printed report."""
_MOST_DETAILS = 30


def find_tables(whole: Region, notes: list[str], progress: Progress) -> list[Region]:
    """The tables from top left to bottom right. Stray text around them goes to `notes`."""
    pieces = list(_pieces(whole, progress))
    tables = [piece for piece in pieces if not _is_remark(piece)]
    if not tables:
        return [whole]
    for piece in pieces:
        if piece not in tables:
            text = " / ".join(piece.quote(row) for row in range(min(len(piece), 5)))
            notes.append(
                f"Set aside the text apart from the table, {_place(piece)}: {quoted(text)}."
            )
    return tables


def _pieces(region: Region, progress: Progress) -> Iterator[Region]:
    progress.check()
    if 0 < len(cuts := _row_cuts(region)) < _MOST_TABLES:
        parts = [region.part(slice(*ends)) for ends in pairwise([0, *cuts, len(region)])]
    elif cuts := _column_cuts(region, progress):
        parts = [region.part(columns=slice(*ends)) for ends in pairwise([0, *cuts, None])]
    else:
        yield region
        return
    for part in parts:
        yield from _pieces(part, progress)


def _row_cuts(region: Region) -> list[int]:
    """Where an empty row is followed by a new header, or by a title and then a header."""
    gaps = np.flatnonzero(np.diff(region.rows) > 1) + 1
    if not len(gaps):
        return []
    kinds = region.kinds
    values = np.flatnonzero((kinds == VALUE).any(axis=1))
    if not len(values):
        return []
    worded = (kinds[gaps] == WORD).any(axis=1)
    gaps = gaps[worded & (gaps > values[0]) & (gaps < values[-1])]
    # The header stands just above the next row of values, or holds a value itself, such as a year.
    below = values[np.searchsorted(values, gaps, side="right")]
    names, data = kinds[below - 1], kinds[below] == VALUE
    over_values = ((names == WORD) & data).sum(axis=1)
    heads = over_values > ((names == VALUE) & data).sum(axis=1)
    cuts: dict[int, int] = {}
    for gap, start in zip(gaps[heads].tolist(), below[heads].tolist(), strict=True):
        cuts.setdefault(start, gap)
    if len(cuts) >= _MOST_TABLES:
        return []
    header = region.cells(values[0] - 1) if values[0] else None

    def carries_on(row: int) -> bool:
        """A page break that repeats the header, or a row like the last with a bad cell."""
        cells, first_above = region.cells(row), region.cells(row - 1)[0]
        return cells == header or (shape(cells[0]) == shape(first_above) != first_above)

    return [gap for start, gap in cuts.items() if gap < start - 1 or not carries_on(gap)]


def _column_cuts(region: Region, progress: Progress) -> list[int]:
    """Where an empty column parts blocks that end on different rows or repeat a column name."""
    gaps = (np.flatnonzero(np.diff(region.columns) > 1) + 1).tolist()
    if not gaps or not (region.kinds == VALUE).any():
        return []
    body = region.part(~(region.kinds == TOTAL).any(axis=1))
    if len(body.columns) < len(region.columns):
        body = region
    cuts, start = [], 0
    for gap, end in pairwise([*gaps, len(region.columns)]):
        progress.check()
        if _are_apart(body.part(columns=slice(start, gap)), body.part(columns=slice(gap, end))):
            cuts.append(start := gap)
    return cuts


def _are_apart(left: Region, right: Region) -> bool:
    rows = [side.rows[(side.kinds == VALUE).any(axis=1)] for side in (left, right)]
    if not (len(rows[0]) and len(rows[1])):
        words, numbers = (left, right) if len(rows[1]) else (right, left)
        return bool(words.rows[0] not in numbers.rows and len(words) < len(numbers) / 2)
    if _names(left) & _names(right):
        return True
    shorter = 0 if rows[0][-1] < rows[1][-1] else 1
    dense = len(rows[shorter]) == rows[shorter][-1] - rows[shorter][0] + 1
    return bool(dense and (left, right)[shorter].rows[-1] < rows[1 - shorter][-1])


def _header_index(region: Region) -> int:
    """The row above the first that holds a value; -1 if there is none."""
    return int((region.kinds[:200] == VALUE).any(axis=1).argmax()) - 1


def _names(region: Region) -> set[str]:
    index = _header_index(region)
    return {cell.casefold() for cell in region.cells(index) if cell} if index >= 0 else set()


def _is_remark(piece: Region) -> bool:
    """Whether it is a title, a comment, or details such as “Exported: 2024-01-31”."""
    if len(piece) > _MOST_DETAILS:
        return False
    kinds = piece.kinds
    valued = (kinds == VALUE).any(axis=1)
    if not valued.any():
        return len(piece) < 3 or len(piece.columns) < 2
    labels = [next(filter(None, piece.cells(row))) for row in np.flatnonzero(valued).tolist()]
    if all(label.endswith(":") or label.startswith("#") for label in labels):
        return True
    if piece.grid.separator == " " and len(piece) < 3 and valued[0] and kinds[0, 0] == WORD:
        return labels[0].isalpha()
    if (kinds > 0).sum(axis=1).max() > 2 or any(re.search(r"\d", label) for label in labels):
        return False
    return len(labels) == 1 or not valued[valued.argmax() :].all()


def _place(region: Region) -> str:
    first, last = region.line(0), region.line(-1)
    left, right = (column_letters(int(region.columns[end])) for end in (0, -1))
    if region.grid.separator is None:
        return f"{left}{first}" + (f":{right}{last}" if region.kinds.size > 1 else "")
    return f"lines {first} to {last}" if last > first else f"line {first}"


def table_readings(tables: list[Region]) -> tuple[Alternative, ...]:
    """The choice among several tables; empty if there is but one."""
    if len(tables) < 2:
        return ()
    readings = [
        Alternative(number, _place(table), (shortened(table.quote(0), 50),))
        for number, table in enumerate(tables, 1)
    ]
    return (*readings, Alternative(0, "everything as one table"))


def chosen_table(tables: list[Region], number: int, notes: list[str]) -> Region:
    if not 1 <= number <= len(tables):
        raise InputError(
            f"There is no table {number}: the last is number {len(tables)}.", code="unknown-name"
        )
    if len(tables) > 1:
        notes.append(f"Read table {number} of {len(tables)}, {_place(tables[number - 1])}.")
    return tables[number - 1]
