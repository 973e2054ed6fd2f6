"""The brief, laid out to fill one page and never more."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from core.formatting import counted
from core.results import ResultTable
from core.wording import first_sentence, shortened
from gui.palette import LIGHT
from gui.plots.figure import Figure
from gui.report.blocks import (
    UNITS_PER_POINT,
    PageBlock,
    beside,
    caveat,
    paragraph,
    pictures,
    stacked,
    table_blocks,
)
from gui.report.brief import Brief, Statement
from gui.report.content import Report
from gui.section import KeyNumber

# What gives way as room runs short: rows to watch, caveats and reasons, in the order tried.
_ALLOWANCES = ((6, 4, 4), (5, 3, 3), (3, 3, 2), (3, 2, 1), (3, 2, 0))
_LEAST_PLOT, _FULL_WIDTH_PLOT, _MOST_PLOT = (points * UNITS_PER_POINT for points in (145, 180, 230))
_INSET, _GAP = 9 * UNITS_PER_POINT, 8 * UNITS_PER_POINT
_MOST_COMMENT, _MOST_CAVEAT = 500, 450


def first_page(report: Report, width: float, room: float) -> tuple[PageBlock, Brief]:
    """The page, and what of the brief is on it. If the least is too much, the type shrinks."""
    brief, allowances, scale = report.brief, iter(_ALLOWANCES), 1.0
    allowed = next(allowances)
    while True:
        (rows, caveats, reasons), wide = allowed, width / scale
        shown = replace(brief, caveats=brief.caveats[:caveats], reasons=brief.reasons[:reasons])
        above = stacked([*_title(report, wide), *_decision(shown, wide)])
        below = stacked([*_evidence(report, shown, rows, wide)])
        spare = room / scale - above.height - below.height - _GAP
        if spare >= (_LEAST_PLOT if shown.figures else 0):
            break
        if (fewer := next(allowances, None)) is None:
            scale *= 0.95
        allowed = fewer or allowed
    page = stacked([above, *_plots(shown.figures, wide, spare), below])

    def paint(painter: QPainter, top: float) -> None:
        painter.save()
        painter.scale(scale, scale)
        page.paint(painter, top / scale)
        painter.restore()

    whole = [problem for problem in shown.caveats if len(problem.message) <= _MOST_CAVEAT]
    return PageBlock(room, paint), replace(shown, caveats=whole)


def has_whole_comments(report: Report) -> bool:
    return len(report.comments) <= _MOST_COMMENT and report.comments.count("\n") < 4


def _plots(figures: Sequence[Figure], width: float, room: float) -> list[PageBlock]:
    """One above the other where there is room, and otherwise side by side."""
    if room >= len(figures) * _FULL_WIDTH_PLOT:
        return [pictures([f], width, min(room / len(figures), _MOST_PLOT)) for f in figures]
    return [pictures(figures, width, min(room, _MOST_PLOT))] if figures else []


def _label(text: str, width: float, colour: str = LIGHT.accent, before: float = 0) -> PageBlock:
    return paragraph(text, width, 9.5, bold=True, colour=colour, before=before, after=2)


def _title(report: Report, width: float) -> Iterator[PageBlock]:
    yield paragraph(report.title, width, 19 if len(report.title) < 90 else 13, bold=True, after=0)
    yield paragraph(report.subtitle, width, 8.5, colour=LIGHT.muted, after=2)
    if report.synthetic_notice:
        yield paragraph(report.synthetic_notice, width, 8.5, True, LIGHT.caution, after=2)


def _decision(brief: Brief, width: float) -> Iterator[PageBlock]:
    inner, trusted = width - 2 * _INSET, brief.answer.trusted
    title = "What to do" if brief.acts else "The answer"
    first = first_sentence(brief.answer.text)
    rest = brief.answer.text.removeprefix(first).strip()
    first = _named(replace(brief.answer, text=first))
    parts = [
        _label(title, inner) if trusted else _label(f"{title}: in doubt", inner, LIGHT.alarm),
        paragraph(first, inner, 14 if len(first) < 170 else 11.5, bold=True),
        *([paragraph(rest, inner, 10)] if rest else []),
        *(_bullet(step, inner, 10, marked=trusted) for step in brief.steps),
    ]
    yield _framed(stacked(parts), width, trusted)
    if brief.numbers:
        yield _numbers(brief.numbers, width, LIGHT.accent if trusted else LIGHT.muted)
    if brief.reasons:
        yield _label("What the data show", width, before=8)
        yield from (_bullet(reason, width, 9.5, marked=trusted) for reason in brief.reasons)


def _evidence(report: Report, shown: Brief, rows: int, width: float) -> Iterator[PageBlock]:
    if shown.watch is not None:
        yield from table_blocks(_short_names(shown.watch, rows), width, rows, LIGHT.accent)
    yield from _trust(shown, width)
    if shown.omitted:
        yield _label("Not reported", width, LIGHT.caution, before=4)
        for refusal in shown.omitted:
            yield paragraph(shortened(refusal.message, _MOST_CAVEAT), width, 9, after=2)
    if report.comments:
        text = report.comments
        if not has_whole_comments(report):
            text = f"{shortened(text, _MOST_COMMENT)} (The full report has these comments whole.)"
        yield _label("Comments", width, before=4)
        yield paragraph(text, width, 9, after=0)


def _trust(brief: Brief, width: float) -> Iterator[PageBlock]:
    trusted = all(statement.trusted for statement in brief.statements)
    colour = LIGHT.alarm if not trusted else LIGHT.caution if brief.warnings else LIGHT.accent
    clear = "No check raised a warning." if trusted and not brief.warnings_in_all else ""
    if brief.warnings_settled:
        settled = counted(brief.warnings_settled, "acknowledged warning")
        clear = f"The full report's appendix has {settled}."
    more = brief.warnings_in_all - len(brief.warnings)
    if not (brief.basis or brief.caveats or clear or more):
        return
    yield _label("How far to trust it", width, colour, before=6)
    if text := f"{brief.basis} {clear}".strip():
        yield paragraph(text, width, 9, after=2)
    for problem in brief.caveats:
        yield caveat(replace(problem, message=shortened(problem.message, _MOST_CAVEAT)), width)
    if more:
        text = f"The full report has {counted(more, 'more ' * bool(brief.warnings) + 'warning')}."
        yield paragraph(text, width, 9, colour=LIGHT.caution, after=2)


def _named(statement: Statement) -> str:
    return f"{statement.tab}: {statement.text}" if statement.tab else statement.text


def _bullet(statement: Statement, width: float, points: float, marked: bool) -> PageBlock:
    """Under an answer that is itself in doubt, nothing is `marked` again."""
    text, colour = _named(statement), LIGHT.ink
    if marked and not statement.trusted:
        text, colour = f"(In doubt) {text}", LIGHT.alarm
    return paragraph(text, width, points, colour=colour, after=2, bullet=True)


def _framed(inner: PageBlock, width: float, trusted: bool) -> PageBlock:
    """Tinted or, as the window shows an answer in doubt, in a dashed frame."""
    height = inner.height + 1.5 * _INSET

    def paint(painter: QPainter, top: float) -> None:
        box = QRectF(0, top + _GAP, width, height)
        painter.save()
        if trusted:
            painter.fillRect(box, QColor(LIGHT.tint))
        else:
            painter.setPen(QPen(QColor(LIGHT.alarm), 1.5 * UNITS_PER_POINT, Qt.PenStyle.DashLine))
            painter.drawRect(box)
        painter.translate(_INSET, 0)
        inner.paint(painter, box.top() + _INSET)
        painter.restore()

    return PageBlock(height + _GAP, paint)


def _numbers(numbers: Sequence[KeyNumber], width: float, colour: str) -> PageBlock:
    each = width / len(numbers)
    points = 19 if max(len(number.value) for number in numbers) <= 12 else 13
    tiles = [
        stacked(
            [
                paragraph(number.value, each - 2 * _GAP, points, True, colour, before=8, after=0),
                paragraph(number.meaning, each - 2 * _GAP, 8.5, after=0),
            ]
        )
        for number in numbers
    ]
    return beside(tiles, each)


def _short_names(table: ResultTable, rows: int) -> ResultTable:
    columns = tuple(
        [*(shortened(c, 48) if isinstance(c, str) else c for c in cells[:rows]), *cells[rows:]]
        for cells in table.columns
    )
    return replace(table, columns=columns)
