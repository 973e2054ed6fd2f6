"""The report as A4 pages, in a PDF or as a picture to preview."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter

from core.errors import InputError
from core.files import write_atomically
from core.progress import Progress
from core.version import VERSION
from gui.palette import LIGHT
from gui.report.blocks import UNITS_PER_POINT, PageBlock, font, wrapped
from gui.report.chapters import Chapters
from gui.report.content import Report
from gui.report.first_page import first_page

PAGE_WIDTH, PAGE_HEIGHT = 595 * UNITS_PER_POINT, 842 * UNITS_PER_POINT
_SIDE, _EDGE = 52 * UNITS_PER_POINT, 24 * UNITS_PER_POINT
_WIDTH = PAGE_WIDTH - 2 * _SIDE
_Placed = list[tuple[float, PageBlock]]


class ReportPages:
    """The brief and, if `full`, the rest. Its text belongs to the thread that laid it out."""

    def __init__(self, report: Report, full: bool, progress: Progress) -> None:
        self._report, self._progress = report, progress
        self._marking = wrapped(report.marking, font(9, True), _WIDTH)[1] if report.marking else 0
        self._top = _EDGE + self._marking + 18 * UNITS_PER_POINT
        self._room = PAGE_HEIGHT - 2 * self._top - 6 * UNITS_PER_POINT
        if self._room < PAGE_HEIGHT / 2:
            raise InputError(
                "The marking is too long to head and foot a page. Shorten it.", code="bad-setting"
            )
        page, shown = first_page(report, _WIDTH, self._room)
        self._pages: list[_Placed] = [[(0.0, page)]]
        if full:
            chapters = Chapters(report, shown, _WIDTH)
            self._add(chapters.main())
            self._add(chapters.appendix())

    def __len__(self) -> int:
        return len(self._pages)

    def paint(self, painter: QPainter, page: int) -> None:
        """`page` counts from 0."""
        painter.save()
        try:
            painter.translate(_SIDE, 0)
            self._paint_margins(painter, f"Page {page + 1} of {len(self)}" * (len(self) > 1))
            for offset, block in self._pages[page]:
                self._progress(page / len(self), "Report: drawing pages")
                block.paint(painter, self._top + offset)
        finally:
            painter.restore()

    def _add(self, given: Iterable[PageBlock]) -> None:
        """From the top of a new page."""
        blocks, pages, room = [], self._pages, self._room
        for block in given:
            self._progress.check()
            blocks.append(block)
        pages += [[]] if blocks else []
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

    def _paint_margins(self, painter: QPainter, page: str) -> None:
        align, report, marking = Qt.AlignmentFlag, self._report, self._marking
        painter.setPen(QColor(LIGHT.ink))
        painter.setFont(font(9, True))
        for top in (_EDGE, PAGE_HEIGHT - _EDGE - marking):
            flags = align.AlignCenter | Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip
            painter.drawText(QRectF(0, top, _WIDTH, marking), flags, report.marking)
        line = 14 * UNITS_PER_POINT
        foot = QRectF(0, PAGE_HEIGHT - _EDGE - marking - line, _WIDTH, line)
        painter.setPen(QColor(LIGHT.muted))
        painter.setFont(font(7.5))
        title = QFontMetricsF(font(7.5)).elidedText(
            report.title, Qt.TextElideMode.ElideRight, _WIDTH / 2
        )
        painter.drawText(foot, align.AlignLeft, title)
        painter.drawText(
            foot, align.AlignRight, " · ".join(filter(None, [report.synthetic_label, page]))
        )


def write_pdf(report: Report, full: bool, path: Path, progress: Progress) -> None:
    pages = ReportPages(report, full, progress)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(72 * UNITS_PER_POINT)
    writer.setTitle(report.title)
    writer.setAuthor(report.author)
    writer.setCreator(f"Wearout {VERSION}")
    with QPainter(writer) as painter:
        for page in range(len(pages)):
            if page:
                writer.newPage()
            pages.paint(painter, page)
    with write_atomically(path) as file:
        file.write(bytes(buffer.data().data()))


def page_picture(pages: ReportPages, page: int, height: int) -> QImage:
    """`height` is in pixels."""
    scale = height / PAGE_HEIGHT
    image = QImage(round(PAGE_WIDTH * scale), height, QImage.Format.Format_RGB32)
    image.fill(QColor(LIGHT.surface))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        pages.paint(painter, page)
    return image
