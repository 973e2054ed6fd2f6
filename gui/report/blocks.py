"""Paragraphs, figures and tables as blocks of known height, ready to be put on pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from core.errors import Problem
from core.formatting import counted
from core.results import ResultTable
from gui.palette import LIGHT
from gui.plots.figure import Figure
from gui.plots.page import paint_figure

UNITS_PER_POINT = 4
"""The page is drawn at 288 dots an inch, so that whole-pixel font sizes are fine enough."""
_PAD = 3 * UNITS_PER_POINT
_MOST_CELL_CHARACTERS = 1200
_UNBROKEN_ROWS = 10
_COLOURS = {"error": LIGHT.alarm, "warning": LIGHT.caution, "note": LIGHT.muted}


@dataclass(frozen=True)
class PageBlock:
    """`paint(painter, top)` draws it. `again` is repeated above it at the head of a page."""

    height: float
    paint: Callable[[QPainter, float], None]
    keep_with_next: bool = False
    again: "PageBlock | None" = None


def font(points: float, bold: bool = False) -> QFont:
    made = QFont()
    made.setPixelSize(round(points * UNITS_PER_POINT))
    made.setBold(bold)
    # Ligatures would stop a search of the PDF from finding "file" or "fleet".
    made.setFeature(QFont.Tag("liga"), 0)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def wrapped(text: str, face: QFont, width: float, right: bool = False) -> tuple[QTextLayout, float]:
    """Plain text laid out to a width, and its height."""
    layout, height = QTextLayout(text.replace("\n", "\u2028"), face), 0.0
    option = QTextOption(Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        line.setPosition(QPointF(0, height))
        height += 1.12 * line.height()
    layout.endLayout()
    return layout, height


def paragraph(
    text: str,
    width: float,
    points: float = 9.5,
    bold: bool = False,
    colour: str = LIGHT.ink,
    before: float = 0,
    after: float = 4,
    keep_with_next: bool = False,
    bullet: bool = False,
) -> PageBlock:
    """`before` and `after` are room in points."""
    indent, drop = 12 * UNITS_PER_POINT * bullet, before * UNITS_PER_POINT
    layout, height = wrapped(text, font(points, bold), width - indent)
    dot, _ = wrapped("•" if bullet else "", font(points), width)

    def paint(painter: QPainter, top: float) -> None:
        painter.setPen(QColor(colour))
        dot.draw(painter, QPointF(0, top + drop))
        layout.draw(painter, QPointF(indent, top + drop))

    return PageBlock(drop + height + after * UNITS_PER_POINT, paint, keep_with_next)


def caveat(problem: Problem, width: float) -> PageBlock:
    prefix = "" if problem.severity == "note" else f"{problem.severity.title()}: "
    return paragraph(prefix + problem.message, width, 9, colour=_COLOURS[problem.severity], after=3)


def stacked(blocks: Sequence[PageBlock]) -> PageBlock:
    def paint(painter: QPainter, top: float) -> None:
        for block in blocks:
            block.paint(painter, top)
            top += block.height

    return PageBlock(sum(block.height for block in blocks), paint)


def beside(blocks: Sequence[PageBlock], step: float) -> PageBlock:
    """Each starts `step` to the right of the one before."""

    def paint(painter: QPainter, top: float) -> None:
        for place, block in enumerate(blocks):
            painter.translate(place * step, 0)
            block.paint(painter, top)
            painter.translate(-place * step, 0)

    return PageBlock(max(block.height for block in blocks), paint)


def picture(figure: Figure, width: float) -> PageBlock:
    # The usual figure is a little flatter than on the screen, so that three fit a page.
    return pictures([figure], width, width * min(0.78 * figure.aspect, 1.2) + 3 * _PAD)


def pictures(figures: Sequence[Figure], width: float, height: float) -> PageBlock:
    """Side by side. `height` includes the room above and below them."""
    step = (width + 2 * _PAD) / len(figures)
    zoom = (0.7 if len(figures) == 1 else 0.6) * UNITS_PER_POINT

    def one(figure: Figure) -> PageBlock:
        def paint(painter: QPainter, top: float) -> None:
            area = QRectF(0, top + 2 * _PAD, step - 2 * _PAD, height - 3 * _PAD)
            paint_figure(painter, figure, area, zoom)

        return PageBlock(height, paint)

    return beside([one(figure) for figure in figures], step)


def table_blocks(
    table: ResultTable, width: float, most_rows: int | None, colour: str = LIGHT.ink
) -> Iterator[PageBlock]:
    """A table too wide for the page is continued below, repeating its first column."""
    shown = len(table) if most_rows is None else min(len(table), most_rows)
    texts = [[table.text(r, c) for r in range(shown)] for c in range(len(table.headings))]
    titles = [heading.title for heading in table.headings]
    numeric = [table.is_numeric(c) for c in range(len(titles))]
    needs = [_column_needs(*column, width) for column in zip(titles, texts, numeric, strict=True)]
    for part, columns in enumerate(_column_groups([least for least, _ in needs], width)):
        title = f"{table.title} (further columns)" if part else table.title
        yield paragraph(title, width, 9.5, True, colour, before=8, after=2, keep_with_next=True)
        widths = _shared_out([needs[c] for c in columns], width)
        aligned = [numeric[c] for c in columns]
        head = _row([titles[c] for c in columns], widths, aligned, None, True)
        yield head
        for r in range(shown):
            yield _row(
                [texts[c][r] for c in columns],
                widths,
                aligned,
                head,
                shown <= _UNBROKEN_ROWS or r < 2 or r >= shown - 2,
            )
    left = f"And {counted(len(table) - shown, 'more row')}, all in the xlsx report. "
    note = (left if shown < len(table) else "" if shown else "None. ") + table.note
    yield paragraph(note, width, 7.5, colour=LIGHT.muted, before=2, after=4 if note else -8)


def _column_needs(
    title: str, texts: Sequence[str], numeric: bool, page: float
) -> tuple[float, float]:
    """The least width that breaks no word or number, and the width that wraps nothing."""
    plain, bold = QFontMetricsF(font(8)), QFontMetricsF(font(8, True))
    whole = max(map(plain.horizontalAdvance, texts), default=0)
    words = (word for text in texts for word in text.split(" "))
    least = whole if numeric else max(map(plain.horizontalAdvance, words), default=0)
    least = max(least, min(whole, 0.2 * page), *map(bold.horizontalAdvance, title.split(" ")))
    room = 2 * _PAD + 2
    return min(least + room, 0.36 * page), max(whole, least, bold.horizontalAdvance(title)) + room


def _column_groups(least: Sequence[float], width: float) -> list[list[int]]:
    groups = [[0]] if least else []
    for c in range(1, len(least)):
        if sum(least[k] for k in groups[-1]) + least[c] > width:
            groups.append([0])
        groups[-1].append(c)
    return groups


def _shared_out(needs: Sequence[tuple[float, float]], width: float) -> list[float]:
    """Spare room goes first to columns that need little of it, and then by how much they need."""
    widths = [least for least, _ in needs]
    wants = [whole - least for least, whole in needs]
    for c in sorted(range(len(needs)), key=wants.__getitem__):
        spare = max(width - sum(widths), 0)
        fair = max(spare * wants[c] / (sum(wants) or 1), spare / len(needs) / 2)
        widths[c] += min(wants[c], fair)
        wants[c] = 0
    return widths


def _row(
    texts: Sequence[str],
    widths: Sequence[float],
    right: Sequence[bool],
    head: PageBlock | None,
    keep: bool,
) -> PageBlock:
    face, most = font(8, bold=head is None), _MOST_CELL_CHARACTERS
    cut = [t if len(t) <= most else f"{t[:most]}… (in full in the xlsx report)" for t in texts]
    cells = [wrapped(t, face, w - 2 * _PAD, r) for t, w, r in zip(cut, widths, right, strict=True)]
    height = max(tall for _, tall in cells) + _PAD

    def paint(painter: QPainter, top: float) -> None:
        if head is None:
            painter.fillRect(QRectF(0, top, sum(widths), height), QColor(LIGHT.tint))
        painter.fillRect(QRectF(0, top + height - 1.5, sum(widths), 1.5), QColor(LIGHT.border))
        painter.setPen(QColor(LIGHT.ink))
        for c, (layout, _) in enumerate(cells):
            layout.draw(painter, QPointF(sum(widths[:c]) + _PAD, top + 0.6 * _PAD))

    return PageBlock(height, paint, keep, head)
