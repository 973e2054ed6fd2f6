"""From a file or pasted text to a table."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from core.tables.options import ReadOptions
from core.tables.reading import read_table, read_text
from core.tables.table import Table
from gui.widgets.saving import in_background

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def import_table(
    parent: QWidget,
    done: Callable[[Table], object],
    path: Path | str | None = None,
    text: str | None = None,
    review: bool = False,
) -> None:
    if text is not None:
        in_background(parent, lambda progress: read_text(text, ReadOptions(), progress), done)
    elif chosen := path or QFileDialog.getOpenFileName(parent, "Open a table")[0]:
        in_background(parent, lambda progress: read_table(chosen, ReadOptions(), progress), done)
