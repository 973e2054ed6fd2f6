"""The cells of a text file or a sheet, before anything is known of the tables among them."""

import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from core.arrays import Array, Ints
from core.tables import limits
from core.tables.parsing.cells import JOINT, STORED, strand_of

BATCH_CELLS = 40_000
"""Few enough that no single call on a batch keeps the window waiting."""


@dataclass(frozen=True)
class Columns:
    """Rows of one length, held by column, which saves making a list of each row."""

    cells: Sequence[Sequence[str]]


Batch = tuple[Sequence[Sequence[str]] | Columns, Sequence[int]]
"""Rows of cells, and the line on which each starts."""


class Grid:
    """Every row, empty ones too. `kinds` holds each cell's kind, and `fields` each row's length.

    `separator` is what parted the cells of a text file, and None for a sheet.
    """

    def __init__(self, batches: Iterable[Batch], separator: str | None = None) -> None:
        self.separator = separator
        self._starts = [0]
        self._strands: list[list[str]] = []
        self._split: dict[tuple[int, int], list[str]] = {}
        kinds, lines, fields, width = [], [], [], 0
        for rows, numbers in batches:
            if not rows:
                continue
            columns: Iterable[Sequence[str]]
            if isinstance(rows, Columns):
                columns, width = rows.cells, max(width, len(rows.cells))
                lengths = np.full(len(numbers), len(rows.cells), np.int32)
            else:
                lengths = np.fromiter(map(len, rows), np.int32, len(rows))
                if lengths.max() > limits.COLUMNS:
                    rows = [_without_blank_end(row) for row in rows]
                columns, width = zip_longest(*rows, fillvalue=""), max(width, *map(len, rows))
            limits.check_size(self._starts[-1] + len(lengths), width)
            kinds.append(self._add(columns, len(lengths)))
            lines.append(np.array(numbers, dtype=np.int64))
            fields.append(lengths)
        self.kinds: Array = np.zeros((self._starts[-1], width), np.uint8, order="F")
        for start, block in zip(self._starts, kinds, strict=False):
            self.kinds[start : start + len(block), : block.shape[1]] = block
        self.lines: Ints = np.concatenate(lines or [np.zeros(0, np.int64)])
        self.fields: Array = np.concatenate(fields or [np.zeros(0, np.int32)])

    def _add(self, cells: Iterable[Sequence[str]], height: int) -> Array:
        columns = list(map(strand_of, cells))
        kinds = np.empty((height, len(columns)), np.uint8, order="F")
        for index, (_, kind) in enumerate(columns):
            kinds[:, index] = kind
        self._strands.append([strand for strand, _ in columns])
        self._starts.append(self._starts[-1] + height)
        return kinds

    def cell(self, row: int, column: int) -> str:
        if not self.kinds[row, column]:
            return ""
        batch = bisect.bisect_right(self._starts, row) - 1
        if (batch, column) not in self._split:
            if len(self._split) > 4 * self.kinds.shape[1]:
                self._split.clear()
            self._split[batch, column] = self._strands[batch][column].split(JOINT)
        return self._split[batch, column][row - self._starts[batch]].removeprefix(STORED)

    def row(self, row: int, columns: Iterable[int]) -> list[str]:
        return [self.cell(row, column) for column in columns]

    def quote(self, row: int, columns: Iterable[int]) -> str:
        """A row as a note shows it."""
        return ", ".join(filter(None, self.row(row, columns)))

    def strands(self, rows: Ints, column: int) -> Iterator[str]:
        """The cells of a column in these rows, which ascend."""
        edges = np.searchsorted(rows, self._starts).tolist()
        for batch, strands in enumerate(self._strands):
            start, count = self._starts[batch], edges[batch + 1] - edges[batch]
            if not count:
                continue
            if column >= len(strands):
                yield JOINT * (count - 1)
            elif count == self._starts[batch + 1] - start:
                yield strands[column]
            else:
                cells = strands[column].split(JOINT)
                wanted = rows[edges[batch] : edges[batch + 1]] - start
                yield JOINT.join([cells[index] for index in wanted.tolist()])


def _without_blank_end(row: Sequence[str]) -> Sequence[str]:
    """Excel pads rows to its last formatted column, which may be the 16,384th."""
    return JOINT.join(row).rstrip(JOINT).split(JOINT)


def batched(rows: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Batch]:
    """Batches from (line, cells) pairs."""
    held: list[Sequence[str]] = []
    lines: list[int] = []
    width = 4
    for line, row in rows:
        held.append(row)
        lines.append(line)
        width = max(width, len(row))
        if len(held) * width >= BATCH_CELLS:
            yield held, lines
            held, lines, width = [], [], 4
    yield held, lines


@dataclass(frozen=True, eq=False)
class Region:
    """Some rows and columns of a grid, as ascending indices. None of them is empty."""

    grid: Grid
    rows: Ints
    columns: Ints
    kinds: Array

    @classmethod
    def whole(cls, grid: Grid) -> "Region":
        rows, columns = (np.arange(size) for size in grid.kinds.shape)
        return cls(grid, rows, columns, grid.kinds).part()

    def part(self, rows: slice | Array = slice(None), columns: slice = slice(None)) -> "Region":
        """The rows and columns picked by position, less those that this leaves empty."""
        kinds, down, across = self.kinds[rows, columns], self.rows[rows], self.columns[columns]
        if not (used := kinds.any(axis=1)).all():
            kinds, down = kinds[used], down[used]
        if not (used := kinds.any(axis=0)).all():
            kinds, across = kinds[:, used], across[used]
        return Region(self.grid, down, across, kinds)

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, index: int) -> list[str]:
        return self.grid.row(int(self.rows[index]), self.columns.tolist())

    def quote(self, index: int) -> str:
        return self.grid.quote(int(self.rows[index]), self.columns.tolist())

    def line(self, index: int) -> int:
        return int(self.grid.lines[self.rows[index]])

    def after_gap(self, index: int) -> bool:
        return index > 0 and bool(self.rows[index] - self.rows[index - 1] > 1)
