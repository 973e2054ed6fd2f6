"""Lines and columns of a file, as the importer's notes and questions name them."""

from collections.abc import Sequence

from core.arrays import Ints
from core.wording import listed


def on_lines(lines: Sequence[int] | Ints) -> str:
    """'line 3', 'lines 3, 7 and 9'."""
    word = "line" if len(lines) == 1 else "lines"
    return f"{word} {listed(map(str, lines[:4]), total=len(lines))}"


def column_letters(index: int) -> str:
    """A spreadsheet's name for the column at an index from 0."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)
