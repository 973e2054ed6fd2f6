"""How much text, and how much of a table, a slide has room for. Lengths are in points."""

import re
import textwrap
from dataclasses import dataclass

from PySide6.QtGui import QFont, QFontMetricsF

from core.formatting import counted
from core.results import ResultTable

FONT = "Arial"
LINE = 1.2
"""The height of a line, over the size of its type."""
CELL_PADDING = 7.0
_NOT_IN_XML = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
# Any space but those that tie a number to its unit.
_BREAKS = re.compile(r"[^\S\xa0\u202f]+")
_WIDEST_CELL = 26.0  # in ems
_MOST_ROWS = 12


def printable(text: str) -> str:
    """One line, with a visible mark for each character that a slide cannot hold."""
    return _BREAKS.sub(" ", _NOT_IN_XML.sub("\ufffd", text)).strip()


def _ems(text: str, bold: bool = False) -> float:
    font = QFont(FONT)
    font.setPixelSize(100)
    font.setBold(bold)
    # With some to spare, since the program that shows the slide may have another font.
    return 1.02 * QFontMetricsF(font).horizontalAdvance(text) / 100


@dataclass(frozen=True)
class FittedText:
    text: str
    size: int
    lines: int

    @property
    def height(self) -> float:
        return self.lines * self.size * LINE


def fitted(
    text: str, width: float, height: float, largest: int, smallest: int, bold: bool = False
) -> FittedText:
    """In the largest type that fits. What the smallest has no room for gives way to an ellipsis."""
    if not (text := printable(text)[:2000]):
        return FittedText("", largest, 0)
    letter = max(_ems(text, bold) / len(text), 0.1)
    for size in range(largest, smallest - 1, -1):
        across, room = max(int(width / size / letter), 2), max(int(height / size / LINE), 1)
        if len(lines := textwrap.wrap(text, across)) <= room:
            return FittedText(text, size, len(lines))
    return FittedText(" ".join(lines[:room]) + "…", smallest, room)


@dataclass(frozen=True)
class FittedTable:
    """`rows` begin with the headings. `left_off` says what there was no room for."""

    rows: list[list[str]]
    widths: list[float]
    heights: list[float]
    size: int
    left_off: str


def fitted_table(table: ResultTable, width: float, height: float) -> FittedTable:
    """The leading rows, in the largest type at which all the columns fit, or the leading ones."""
    across, down = range(len(table.headings)), range(min(len(table), _MOST_ROWS))
    cells = [[printable(table.text(r, c))[:300] for c in across] for r in down]
    headings = [printable(heading.title)[:300] for heading in table.headings]
    ems = []
    for c, heading in enumerate(headings):
        words = [_ems(word, True) for word in heading.split()]
        need = max(_ems(heading, True) / 1.7, *words, *(_ems(row[c]) for row in cells), 1)
        ems.append(min(need, _WIDEST_CELL) + 0.5)
    for size in range(16, 13, -1):
        if sum(widths := [size * em + 2 * CELL_PADDING for em in ems]) <= width:
            break
    while sum(widths) > width:
        widths.pop()
    stretch = min(width / sum(widths), 1.6)
    widths = [one * stretch for one in widths]
    rows: list[list[str]] = []
    heights: list[float] = []
    for row in (headings, *cells):
        made = [
            fitted(text, room - 2 * CELL_PADDING, 3.1 * size * LINE, size, size, not rows)
            for text, room in zip(row, widths, strict=False)
        ]
        tall = max(size * LINE, *(cell.height for cell in made)) + 8
        if sum(heights) + tall > height and rows:
            break
        rows.append([cell.text for cell in made])
        heights.append(tall)
    parts = ((len(rows) - 1, len(table), "row"), (len(widths), len(headings), "column"))
    cut = [f"{kept} of {counted(whole, noun)}" for kept, whole, noun in parts if kept < whole]
    return FittedTable(rows, widths, heights, size, f"first {' and '.join(cut)}" if cut else "")
