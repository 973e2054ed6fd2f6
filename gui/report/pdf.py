"""The report as an A4 PDF: findings, each analysis, and what is needed to repeat it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPageSize, QPainter, QPdfWriter

from core.errors import Problem
from core.files import write_atomically
from core.progress import Progress
from core.version import VERSION
from gui.palette import LIGHT
from gui.report.blocks import (
    UNITS_PER_POINT,
    PageBlock,
    font,
    paragraph,
    picture,
    table_blocks,
    wrapped,
)
from gui.report.content import Report
from gui.section import Section

_PAGE_WIDTH, _PAGE_HEIGHT = 595 * UNITS_PER_POINT, 842 * UNITS_PER_POINT
_SIDE, _EDGE = 52 * UNITS_PER_POINT, 24 * UNITS_PER_POINT
_WIDTH = _PAGE_WIDTH - 2 * _SIDE
_LEADING_FINDINGS = 3
_MOST_ROWS = 20
_MOST_PROBLEMS = 12
_COLOURS = {"error": LIGHT.alarm, "warning": LIGHT.caution, "note": LIGHT.muted}
Page = list[tuple[float, PageBlock]]


def write_pdf(report: Report, path: Path, progress: Progress) -> int:
    """Returns the number of pages."""
    blocks = []
    for block in _blocks(report):
        progress.check()
        blocks.append(block)
    marking = wrapped(report.marking, font(9, True), _WIDTH)[1] if report.marking else 0
    top = _EDGE + marking + 18 * UNITS_PER_POINT
    pages = _paginate(blocks, _PAGE_HEIGHT - 2 * top - 6 * UNITS_PER_POINT)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(72 * UNITS_PER_POINT)
    writer.setTitle(report.title)
    writer.setCreator(f"Wearout {VERSION}")
    with QPainter(writer) as painter:
        painter.translate(_SIDE, 0)
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            _paint_margins(painter, report, f"Page {number} of {len(pages)}", marking)
            for offset, block in page:
                progress((number - 1) / len(pages), "Report: drawing pages")
                block.paint(painter, top + offset)
    with write_atomically(path) as file:
        file.write(bytes(buffer.data().data()))
    return len(pages)


def _paint_margins(painter: QPainter, report: Report, page: str, marking: float) -> None:
    align = Qt.AlignmentFlag
    painter.setPen(QColor(LIGHT.ink))
    painter.setFont(font(9, True))
    for top in (_EDGE, _PAGE_HEIGHT - _EDGE - marking):
        flags = align.AlignCenter | Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip
        painter.drawText(QRectF(0, top, _WIDTH, marking), flags, report.marking)
    line = 14 * UNITS_PER_POINT
    foot = QRectF(0, _PAGE_HEIGHT - _EDGE - marking - line, _WIDTH, line)
    painter.setPen(QColor(LIGHT.muted))
    painter.setFont(font(7.5))
    title = QFontMetricsF(font(7.5)).elidedText(
        report.title, Qt.TextElideMode.ElideRight, _WIDTH / 2
    )
    painter.drawText(foot, align.AlignLeft, title)
    painter.drawText(
        foot, align.AlignRight, " · ".join(filter(None, [report.synthetic_label, page]))
    )


def _paginate(blocks: Sequence[PageBlock], room: float) -> list[Page]:
    pages: list[Page] = [[]]
    used = 0.0
    for at, block in enumerate(blocks):
        needs, last = block.height, at
        while blocks[last].keep_with_next and last + 1 < len(blocks):
            last += 1
            needs += blocks[last].height
        if used and used + (needs if needs <= room else block.height) > room:
            pages.append([(0.0, block.again)] if block.again else [])
            used = block.again.height if block.again else 0.0
        pages[-1].append((used, block))
        used += block.height
    return pages


def _heading(text: str) -> PageBlock:
    return paragraph(text, _WIDTH, 14, True, LIGHT.accent, before=14, after=5, keep_with_next=True)


def _problem(problem: Problem, bullet: bool = False) -> PageBlock:
    prefix = "" if problem.severity == "note" else f"{problem.severity.title()}: "
    return paragraph(
        prefix + problem.message, _WIDTH, 9, colour=_COLOURS[problem.severity], bullet=bullet
    )


def _blocks(report: Report) -> Iterator[PageBlock]:
    yield paragraph(report.title, _WIDTH, 21, bold=True)
    yield paragraph(report.subtitle, _WIDTH, colour=LIGHT.muted)
    if report.synthetic_notice:
        yield paragraph(report.synthetic_notice, _WIDTH, bold=True, colour=LIGHT.caution)
    yield _heading("Findings")
    warned: set[str] = set()
    for section in report.sections:
        yield paragraph(
            section.title, _WIDTH, 10.5, bold=True, before=4, after=3, keep_with_next=True
        )
        for finding in section.findings[:_LEADING_FINDINGS]:
            yield paragraph(finding.sentence, _WIDTH, bullet=True, after=3)
        doubts = [p for p in section.problems if p.severity != "note" and p.message not in warned]
        warned.update(p.message for p in doubts)
        yield from (_problem(problem, bullet=True) for problem in doubts[:3])
        if len(doubts) > 3:
            yield _problem(
                Problem("The section below lists further warnings.", "note", code="more-problems"),
                bullet=True,
            )
    if report.refusals:
        yield paragraph("Not reported", _WIDTH, 10.5, bold=True, before=4, keep_with_next=True)
        yield from (_problem(refusal, bullet=True) for refusal in report.refusals)
    for section in report.sections:
        yield from _section(section)
    yield _heading("To repeat this work")
    for table in report.record:
        yield from table_blocks(table, _WIDTH, None)


def _section(section: Section) -> Iterator[PageBlock]:
    yield _heading(section.title)
    drawn = set()
    for finding in section.findings:
        figure = None if finding.figure in drawn else finding.figure
        yield paragraph(finding.sentence, _WIDTH, 10, before=2, keep_with_next=figure is not None)
        if figure:
            drawn.add(figure)
            yield picture(figure, _WIDTH)
    yield from map(_problem, section.problems[:_MOST_PROBLEMS])
    if (more := len(section.problems) - _MOST_PROBLEMS) > 0:
        yield _problem(
            Problem(f"And {more:,} more, all in the xlsx report.", "note", code="more-problems")
        )
    yield from (picture(figure, _WIDTH) for figure in section.figures if figure not in drawn)
    for table in section.tables:
        yield from table_blocks(table, _WIDTH, _MOST_ROWS)
