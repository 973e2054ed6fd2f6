"""File > Report: what to write and under what words, beside a preview."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QPlainTextEdit, QWidget

from core.errors import Problem
from core.project.project import Project
from core.project.settings import ReportSettings
from gui.context import Context
from gui.report.content import UNTITLED, Report
from gui.report.preview import ReportPreview
from gui.report.selection import left_out_tabs
from gui.report.writing import write_report
from gui.section import TABS, used_tabs
from gui.widgets.controls import Binding, Controls, bind
from gui.widgets.layouts import column, row
from gui.widgets.saving import ask_save_path
from gui.widgets.text import button, label

_LENGTHS = ((False, "Brief: one page"), (True, "Full report, with an appendix"))


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, context: Context) -> None:
        super().__init__(parent)
        self.context = context
        self.setWindowTitle("Report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._closed, self._typing = False, object()
        self._saved: Path | None = None
        self._used: list[str] = []
        self._usually_out: tuple[str, ...] = ()
        self._controls = controls = Controls(context.document)
        controls.choice("Length of the PDF", bind(ReportSettings, "full"), _LENGTHS, beside=True)
        blank = context.document.title or UNTITLED
        controls.text("Title", bind(ReportSettings, "title"), blank).setMaxLength(200)
        controls.text("Author", bind(ReportSettings, "author")).setMaxLength(200)
        marking = bind(ReportSettings, "marking")
        controls.text("Header and footer marking", marking, "None").setMaxLength(200)
        controls.heading("Your comments")
        self._comments = controls.add(QPlainTextEdit(tabChangesFocus=True))
        self._comments.setObjectName("comments")
        self._comments.setAccessibleName("Your comments")
        self._comments.textChanged.connect(self._comments_typed)
        controls.heading("Sections")
        self._boxes = {tab: controls.check(tab, self._included(tab)) for tab in TABS}
        grid = QGridLayout(controls.add(QWidget()))
        grid.setContentsMargins(0, 0, 0, 0)
        for place, box in enumerate(self._boxes.values()):
            grid.addWidget(box, *divmod(place, 4))
        self.preview = ReportPreview(context)
        self._opener = button("Open it", self._open_saved)
        self._opener.hide()
        self._hint = label("Looking for what there is to report…", "hint")
        self._writers = [
            button("Save xlsx…", lambda: self._write(".xlsx", "Excel workbook")),
            button("Save PDF…", lambda: self._write(".pdf", "PDF document"), primary=True),
        ]
        buttons = row(None, button("Close", self.reject), *self._writers)
        form = column((controls, 1), row((self._hint, 1), self._opener), buttons)
        form.setMinimumWidth(440)
        layout = QHBoxLayout(self)
        layout.setSpacing(16)
        layout.addWidget(form, 1)
        layout.addWidget(self.preview)
        self._writers[-1].setDefault(True)
        self._sync()
        context.document.changed.connect(self._sync)
        self.finished.connect(self._stop)
        project = context.document.project
        context.jobs.submit(
            "report sections",
            lambda _: (used_tabs(project), left_out_tabs(project)),
            self._offer,
            context.problem.emit,
        )

    def _stop(self) -> None:
        """A file that is being written is finished all the same."""
        if not self._closed:
            self._closed = True
            self.context.document.changed.disconnect(self._sync)
            self.context.jobs.cancel("report sections")
            self.preview.stop()

    def _comments_typed(self) -> None:
        document = self.context.document
        typed = document.project.changing(ReportSettings, comments=self._comments.toPlainText())
        document.edit("change of “Your comments”", typed, self._typing)

    def _included(self, tab: str) -> Binding:
        def left_out(project: Project) -> tuple[str, ...]:
            chosen = project.get(ReportSettings).left_out
            return self._usually_out if chosen is None else chosen

        def put(project: Project, wanted: bool) -> Project:
            out = tuple(t for t in TABS if (not wanted if t == tab else t in left_out(project)))
            return project.changing(ReportSettings, left_out=out)

        return Binding(f"report {tab}", lambda project: tab not in left_out(project), put)

    def _offer(self, found: tuple[list[str], tuple[str, ...]]) -> None:
        self._used, self._usually_out = found
        self._hint.setText(
            "The xlsx holds every row of every table, whichever length you choose."
            if self._used
            else "There is nothing to report yet. Open a table or an example."
        )
        self._sync()

    def _sync(self) -> None:
        project = self.context.document.project
        self._controls.sync(project)
        if (comments := project.get(ReportSettings).comments) != self._comments.toPlainText():
            with QSignalBlocker(self._comments):
                self._comments.setPlainText(comments)
        self.preview.follow()
        for tab, box in self._boxes.items():
            box.setEnabled(tab in self._used)
            box.setChecked(box.isChecked() and tab in self._used)
        for writer in self._writers:
            writer.setEnabled(any(box.isChecked() for box in self._boxes.values()))

    def _write(self, suffix: str, kind: str) -> None:
        context, project, title = (
            self.context,
            self.context.document.project,
            self.context.document.title,
        )
        settings = project.get(ReportSettings)
        path = ask_save_path(self, settings.title or title, {suffix: kind})
        if path is None:
            return

        def written(report: Report) -> None:
            context.status.emit(f"Saved {path.name}")
            for refusal in report.refusals:
                context.problem.emit(refusal)
            self._tell(f"Saved {path.name}.", path)

        def failed(problem: Problem) -> None:
            context.problem.emit(problem)
            self._tell(problem.message)

        self._tell(f"Writing {path.name}…")
        context.jobs.submit(
            ("report", path),
            lambda p: write_report(project, path, p, title, settings.full),
            written,
            failed,
        )

    def _tell(self, text: str, saved: Path | None = None) -> None:
        if not self._closed:
            self._saved = saved
            self._hint.setText(text)
            self._opener.setVisible(saved is not None)

    def _open_saved(self) -> None:
        if QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._saved))):
            self.accept()
        else:
            self._tell(f"No program here opens this kind of file. It is saved as {self._saved}.")
