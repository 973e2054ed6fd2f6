"""The report's pages in its dialog. They are computed and drawn in workers."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.project.settings import ReportSettings
from gui.context import Context
from gui.report.content import Report, build_report, retitled
from gui.report.pdf import PAGE_HEIGHT, PAGE_WIDTH, ReportPages, page_picture
from gui.widgets.layouts import row
from gui.widgets.text import button, label

_CONTENT, _PICTURE = "report content", "report picture"


class ReportPreview(QWidget):
    """Typing a title or a comment draws the page again, and recomputes nothing."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._analysed: Project | None = None
        self._report: Report | None = None
        self._page, self._count = 0, 0
        height = min(max(self.screen().availableSize().height() - 150, 400), 900)
        self.sheet = label(role="hint")
        self.sheet.setObjectName("report preview")
        self.sheet.setAccessibleName("Preview of the report")
        self.sheet.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.sheet.setFixedSize(round(height * PAGE_WIDTH / PAGE_HEIGHT), height)
        self.position = label(role="hint", wrap=False)
        self._back = button("◂ Page before", lambda: self._turn(-1))
        self._next = button("Next page ▸", lambda: self._turn(1))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.sheet)
        layout.addWidget(row(self._back, None, self.position, None, self._next))

    def follow(self) -> None:
        """Bring the picture up to the project."""
        project = self._context.document.project
        analysed = project.with_settings(
            ReportSettings(left_out=project.get(ReportSettings).left_out)
        )
        if self._analysed is not None and analysed.same_as(self._analysed):
            self._draw()
            return
        self._analysed = analysed
        self._say("Working…")
        self._context.jobs.submit(
            _CONTENT, lambda progress: build_report(analysed, progress), self._built, self._failed
        )

    def stop(self) -> None:
        for channel in (_CONTENT, _PICTURE):
            self._context.jobs.cancel(channel)

    def _say(self, text: str) -> None:
        self.stop()
        self._report, self._page, self._count = None, 0, 0
        self.sheet.setText(text)
        self._show_position()

    def _failed(self, problem: Problem) -> None:
        self._say(problem.message)

    def _built(self, report: Report) -> None:
        self._report = report
        self._draw()

    def _turn(self, by: int) -> None:
        self._page += by
        self._show_position()
        self._draw()

    def _draw(self) -> None:
        if self._report is None:
            return
        document = self._context.document
        settings = document.project.get(ReportSettings)
        report, wanted = retitled(self._report, settings, document.title), self._page
        height = round(self.sheet.height() * self.devicePixelRatioF())

        def draw(progress: Progress) -> tuple[QImage, int, int]:
            pages = ReportPages(report, settings.full, progress)
            page = min(wanted, len(pages) - 1)
            # Drawn large and reduced, since type this small is easier to read that way.
            image = page_picture(pages, page, 2 * height)
            smooth = Qt.TransformationMode.SmoothTransformation
            return image.scaledToHeight(height, smooth), page, len(pages)

        self._context.jobs.submit(_PICTURE, draw, self._drawn, self._failed)

    def _drawn(self, drawn: tuple[QImage, int, int]) -> None:
        image, self._page, self._count = drawn
        image.setDevicePixelRatio(self.devicePixelRatioF())
        self.sheet.setPixmap(QPixmap.fromImage(image))
        self._show_position()

    def _show_position(self) -> None:
        self.position.setText(f"Page {self._page + 1} of {self._count}" if self._count else "")
        self._back.setEnabled(self._page > 0)
        self._next.setEnabled(self._page + 1 < self._count)
