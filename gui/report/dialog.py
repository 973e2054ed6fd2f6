"""File > Report: the sections, the title and the marking."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from core.project.project import Project
from core.project.settings import ReportSettings
from gui.context import Context
from gui.report.content import Report
from gui.report.selection import left_out_tabs
from gui.report.writing import write_report
from gui.section import TABS, used_tabs
from gui.widgets.controls import Binding, Controls, bind
from gui.widgets.layouts import row
from gui.widgets.saving import ask_save_path
from gui.widgets.text import button, label


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, context: Context) -> None:
        super().__init__(parent)
        self.context = context
        self.setWindowTitle("Report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self._used: list[str] = []
        self._usually_out: tuple[str, ...] = ()
        self._controls = controls = Controls(context.document)
        blank = context.document.title or "Equipment life report"
        controls.text("Title", bind(ReportSettings, "title"), blank).setMaxLength(200)
        marking = bind(ReportSettings, "marking")
        controls.text("Header and footer marking", marking, "None").setMaxLength(200)
        controls.heading("Sections")
        self._boxes = {tab: controls.check(tab, self._included(tab)) for tab in TABS}
        self._hint = label("Looking for what there is to report…", "hint")
        self._writers = [
            button("Save xlsx…", lambda: self._write(".xlsx", "Excel workbook")),
            button("Save PDF…", lambda: self._write(".pdf", "PDF document"), primary=True),
        ]
        layout = QVBoxLayout(self)
        layout.addWidget(controls)
        layout.addWidget(self._hint)
        layout.addWidget(row(None, button("Close", self.reject), *self._writers))
        self._writers[-1].setDefault(True)
        self._sync()
        context.document.changed.connect(self._sync)
        self.finished.connect(lambda: context.jobs.cancel("report sections"))
        project = context.document.project
        context.jobs.submit(
            "report sections",
            lambda _: (used_tabs(project), left_out_tabs(project)),
            self._offer,
            context.problem.emit,
        )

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
            "The PDF gives the findings, figures and leading rows. The xlsx holds every row."
            if self._used
            else "There is nothing to report yet. Open a table or an example."
        )
        self._sync()

    def _sync(self) -> None:
        self._controls.sync(self.context.document.project)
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
        path = ask_save_path(self, project.get(ReportSettings).title or title, {suffix: kind})
        if path is None:
            return

        def written(report: Report) -> None:
            context.status.emit(f"Saved {path.name}")
            for refusal in report.refusals:
                context.problem.emit(refusal)

        context.jobs.submit(
            ("report", path),
            lambda p: write_report(project, path, p, title),
            written,
            context.problem.emit,
        )
        self.accept()
