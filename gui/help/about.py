"""Help > About: versions, licences, the self-test and the log."""

import platform
import sys

from PySide6.QtCore import QProcess, QProcessEnvironment, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QVBoxLayout, QWidget

from core.folders import user_folder
from core.results import ResultTable
from core.version import VERSION
from gui.help.licences import Library, libraries
from gui.widgets.layouts import row, split
from gui.widgets.result_view import ResultView
from gui.widgets.saving import context_of
from gui.widgets.text import button, label


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Wearout")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(820, 620)
        self._libraries: list[Library] = []
        self.table, self.details = ResultView(), QPlainTextEdit(readOnly=True)
        self.details.setPlaceholderText("Select a library to read its licence.")
        self.table.row_selected.connect(
            lambda at: self.details.setPlainText(self._libraries[at].text)
        )
        self.verdict = label(role="heading")
        self.process = QProcess(self)
        self.process.finished.connect(self._test_ended)
        self.process.errorOccurred.connect(self._test_ended)
        self._test, self._log = button("Run the self-test", self._run_test), user_folder("log")
        log = button("Open the log folder", self._open_log)
        log.setEnabled(self._log is not None)
        system = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
        layout = QVBoxLayout(self)
        layout.addWidget(label(f"Wearout {VERSION}", "title"))
        layout.addWidget(label(f"{system}. Log folder: {self._log or 'none is writable'}", "hint"))
        layout.addWidget(split((self.table, 1), (self.details, 1)), 1)
        layout.addWidget(row(self._test, log, (self.verdict, 1), button("Close", self.accept)))
        context = context_of(parent)
        context.jobs.submit("about", lambda _: libraries(), self._list, context.problem.emit)
        self.finished.connect(lambda: context.jobs.cancel("about"))
        self.finished.connect(self._stop_test)

    def _list(self, found: list[Library]) -> None:
        self._libraries = found
        rows = [(library.name, library.version, library.licence) for library in found]
        self.table.show_table(
            ResultTable.of_rows("Libraries", ["Name", "Version", "Licence"], rows)
        )

    def _open_log(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._log)))

    def _run_test(self) -> None:
        """In a process of its own, so that it cannot touch the open project."""
        self._test.setEnabled(False)
        self.verdict.setText("Testing…")
        environment = QProcessEnvironment.systemEnvironment()
        environment.insert("PYTHONIOENCODING", "utf-8")
        self.process.setProcessEnvironment(environment)
        module = [] if getattr(sys, "frozen", False) else ["-m", "gui"]
        self.process.start(sys.executable, [*module, "self-test", "--hidden"])

    def _test_ended(self) -> None:
        process = self.process
        clean = process.error() == QProcess.ProcessError.UnknownError and process.exitCode() == 0
        self.verdict.setText("The self-test passed." if clean else "The self-test FAILED.")
        printed = process.readAllStandardOutput() + process.readAllStandardError()
        self.details.setPlainText(bytes(printed.data()).decode("utf-8", "replace"))
        self._test.setEnabled(True)

    def _stop_test(self) -> None:
        self.process.blockSignals(True)
        self.process.kill()
        self.process.waitForFinished(2000)
