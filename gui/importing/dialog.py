"""Shows how a file was read, and asks what the file leaves in doubt."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QStackedWidget, QVBoxLayout, QWidget

from core.errors import InputError, Problem
from core.formatting import counted
from core.tables.options import Alternative, Ambiguity, ReadOptions
from core.tables.preview import Preview, preview
from core.tables.reading import PASTED, TableReader
from core.tables.table import Table
from core.wording import capitalised
from gui.importing.option_form import OptionForm
from gui.importing.preview_grid import PreviewGrid
from gui.jobs import JobRunner
from gui.pages.caveats import Caveats
from gui.widgets.layouts import column, row
from gui.widgets.text import button, label

_NOTES_SHOWN = 6


class ImportDialog(QDialog):
    """Emits `imported` with the table on show. That cannot happen while a question is open."""

    imported = Signal(object)

    def __init__(
        self, parent: QWidget, jobs: JobRunner, reader: TableReader, first: Preview
    ) -> None:
        super().__init__(parent)
        self.setObjectName("import_dialog")
        self.setWindowTitle(f"Import: {reader.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._jobs, self._reader, self._channel = jobs, reader, object()
        self._table: Table | None = None
        self.headline = label(role="answer")
        self.messages = Caveats()
        self._form = OptionForm(pasted=reader.name == PASTED)
        self._form.changed.connect(self._read)
        self._panes = QStackedWidget()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(215, 10)
        self._bar.hide()
        self._import = button("Import", self._finish, primary=True)
        self._import.setDefault(True)
        layout = QVBoxLayout(self)
        layout.addWidget(self.headline)
        layout.addWidget(row(self._form, (column((self._panes, 1), self.messages), 1)), 1)
        layout.addWidget(row(self._bar, None, button("Cancel", self.reject), self._import))
        self.resize(920, 560)
        jobs.ticked.connect(self._show_progress)
        self.finished.connect(self._stop)
        self._show(first)

    def _stop(self) -> None:
        self._jobs.cancel(self._channel)

    def _finish(self) -> None:
        self.accept()
        self.imported.emit(self._table)

    def _read(self, options: ReadOptions) -> None:
        self._import.setEnabled(False)
        self._panes.setEnabled(False)
        self.headline.setEnabled(False)
        work = partial(preview, self._reader, options)
        self._jobs.submit(self._channel, work, self._show, self._fail)

    def _show_progress(self) -> None:
        job = self._jobs.job(self._channel)
        self._bar.setVisible(job is not None)
        if job:
            self._bar.setValue(round(100 * (job.progress.fraction or 0)))

    def _fail(self, problem: Problem) -> None:
        self._present("The file cannot be read this way.", QWidget(), [problem])

    def _show(self, shown: Preview) -> None:
        self._form.show_preview(shown)
        outcome = shown.outcome
        if isinstance(outcome, Ambiguity):
            panes = [(self._rival(shown, outcome, *rival), 1) for rival in shown.rivals]
            problems = []
            if len(outcome.readings) > len(shown.rivals):
                problems = [
                    Problem(
                        "If none of these is right, choose on the left.", "note", code="import-note"
                    )
                ]
            self._present(outcome.question, row(*panes), problems)
        elif isinstance(outcome, InputError):
            self._fail(outcome.problem)
        else:
            # The first few share one message, because the bar folds away all but two.
            texts = ["\n".join(outcome.notes[:_NOTES_SHOWN]), *outcome.notes[_NOTES_SHOWN:]]
            notes = [Problem(text, "note", code="import-note") for text in texts if text]
            self._present(_summary(shown, outcome), PreviewGrid(outcome), notes, outcome)

    def _present(
        self, headline: str, pane: QWidget, problems: list[Problem], table: Table | None = None
    ) -> None:
        if old := self._panes.currentWidget():
            self._panes.removeWidget(old)
            old.deleteLater()
        self._panes.addWidget(pane)
        self._panes.setEnabled(True)
        self._table = table
        self._import.setEnabled(table is not None)
        self.headline.setText(headline)
        self.headline.setEnabled(True)
        self.messages.show_problems(problems)
        if table is not None and not self._form.isAncestorOf(self.focusWidget() or self):
            self._import.setFocus()

    def _rival(
        self, shown: Preview, question: Ambiguity, reading: Alternative, outcome: Table | InputError
    ) -> QWidget:
        title = capitalised(reading.label)
        choose = button(
            "Read it this way", lambda: self._read(question.answered(shown.options, reading))
        )
        choose.setObjectName(f"import_as_{reading.value}")
        choose.setAccessibleName(title)
        body: QWidget
        if isinstance(outcome, Table):
            body = grid = PreviewGrid(outcome)
            if shown.focus:
                QTimer.singleShot(0, grid, partial(grid.point_at, *shown.focus))
        else:
            body = column(label(str(outcome), "error"), None)
        examples = [label(";  ".join(reading.sample), "hint")] if reading.sample else []
        return column(label(title, "heading"), *examples, (body, 1), choose)


def _summary(shown: Preview, table: Table) -> str:
    size = f"{counted(len(table), 'row')} and {counted(len(table.columns), 'column')}"
    if shown.tables:
        return f"There are {len(shown.tables) - 1} tables. Is this the one, with {size}?"
    if len(shown.sheets) > 1:
        return f"There are {len(shown.sheets)} sheets. Is this the one, with {size}?"
    return f"{size}. Do the values look right?"
