"""From a file or pasted text to a table, asking only what must be asked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from core.errors import Problem
from core.tables.options import SUFFIXES, Ambiguity, ReadOptions
from core.tables.preview import Preview, preview
from core.tables.reading import TableReader
from core.tables.table import Table
from gui.importing.dialog import ImportDialog
from gui.widgets.saving import context_of


def import_table(
    parent: QWidget,
    done: Callable[[Table], object],
    path: Path | str | None = None,
    text: str | None = None,
    review: bool = False,
) -> None:
    """Read `text`, or else the file at `path`, or else a file the user picks, and call `done`.

    Returns at once. A dialog opens if there is a choice or a doubt, and always with `review`.
    A refusal goes to `context.problem`. `done` is not called if the user backs out.
    """
    if text is None and path is None:
        _ask_for_file(parent, lambda chosen: import_table(parent, done, chosen, review=review))
        return
    context = context_of(parent)
    reader = TableReader(Path(path or "") if text is None else text)

    def show(first: Preview) -> None:
        outcome = first.outcome
        if review or first.chosen or isinstance(outcome, Ambiguity):
            dialog = ImportDialog(parent.window(), context.jobs, reader, first)
            dialog.imported.connect(done)
            dialog.open()
        elif isinstance(outcome, Table):
            done(outcome)
        else:
            context.problem.emit(outcome.problem)

    context.jobs.submit(
        object(), partial(preview, reader, ReadOptions()), show, context.problem.emit
    )


def paste_table(parent: QWidget, done: Callable[[Table], object]) -> None:
    if (text := QGuiApplication.clipboard().text()).strip():
        import_table(parent, done, text=text)
    else:
        message = "There is no text on the clipboard. Copy the cells in your spreadsheet first."
        context_of(parent).problem.emit(Problem(message, "error", code="empty-clipboard"))


def _ask_for_file(parent: QWidget, chosen: Callable[[str], None]) -> None:
    kinds = f"Tables ({' '.join('*' + suffix for suffix in SUFFIXES)});;All files (*)"
    dialog = QFileDialog(parent.window(), "Open a table", filter=kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(chosen)
    dialog.open()
