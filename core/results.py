"""Tables of results, shown alike by the window, the command line and the report."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Self

from core import formatting
from core.arrays import Array

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Heading:
    """A column's title, with its unit, and how to print its numbers."""

    title: str
    show: Callable[[float], str] = formatting.number


@dataclass(frozen=True, eq=False)
class ResultTable:
    """Cells are numbers, text or None. Numbers stay numbers, so they sort and export as such."""

    title: str
    headings: tuple[Heading, ...]
    columns: tuple[Sequence[Any] | Array, ...]
    note: str = ""

    @classmethod
    def of_rows(
        cls,
        title: str,
        headings: Sequence[Heading | str],
        rows: Iterable[Sequence[Any]],
        note: str = "",
    ) -> Self:
        columns = tuple(zip(*rows, strict=True)) or ((),) * len(headings)
        return cls.of_columns(title, list(zip(headings, columns, strict=True)), note)

    @classmethod
    def of_columns(
        cls,
        title: str,
        columns: Sequence[tuple[Heading | str, Sequence[Any] | Array]],
        note: str = "",
    ) -> Self:
        headings = tuple(h if isinstance(h, Heading) else Heading(h) for h, _ in columns)
        return cls(title, headings, tuple(cells for _, cells in columns), note)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def is_number(self, row: int, column: int) -> bool:
        return isinstance(self.columns[column][row], Real)

    def is_numeric(self, column: int) -> bool:
        """Whether the column is aligned as numbers are, judged from its first rows."""
        return any(self.is_number(row, column) for row in range(min(len(self), 50)))

    def text(self, row: int, column: int) -> str:
        cell = self.columns[column][row]
        if cell is None:
            return formatting.MISSING
        show = self.headings[column].show
        if isinstance(cell, Integral) and show is formatting.number:
            return f"{int(cell):,}"
        return show(float(cell)) if isinstance(cell, Real) else str(cell)

    def to_frame(self) -> "DataFrame":
        """A pandas copy with unrounded numbers. Its `attrs` hold the title and the note."""
        import pandas as pd

        frame = pd.DataFrame(dict(enumerate(self.columns)), copy=True)
        frame.columns = [heading.title for heading in self.headings]
        frame.attrs = {"title": self.title, "note": self.note}
        return frame

    def as_text(self, most_rows: int = 40) -> str:
        """Aligned plain text for a terminal."""
        shown, across = min(len(self), most_rows), range(len(self.headings))
        rows = [[h.title for h in self.headings]]
        rows += [[self.text(r, c) for c in across] for r in range(shown)]
        widths = [max(len(row[c]) for row in rows) for c in across]
        pads = [str.rjust if self.is_numeric(c) else str.ljust for c in across]
        lines = [self.title]
        lines += ["  ".join(pads[c](row[c], widths[c]) for c in across).rstrip() for row in rows]
        if shown < len(self):
            lines.append(f"and {formatting.counted(len(self) - shown, 'more row')}")
        return "\n".join([*lines, self.note] if self.note else lines)
