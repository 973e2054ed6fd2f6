"""An input table on the screen: typed into, pasted into, and marked where a cell is at fault."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QInputDialog, QMenu, QWidget

from core.arrays import Flags
from core.errors import Problem
from core.export import save_table, table_text
from core.formatting import labelled
from core.results import ResultTable
from core.tables import editing
from core.tables.table import Table
from gui.theme import theme
from gui.widgets.grid import TableGrid
from gui.widgets.saving import context_of, in_background, save_as
from gui.widgets.text import tooltip

_ROLE = Qt.ItemDataRole
_HINT = QAbstractItemDelegate.EndEditHint
_QUICK_CELLS = 20_000


class _EditorModel(QAbstractTableModel):
    typed = Signal(int, int, str)

    def __init__(self, parent: TableGrid, editable: bool) -> None:
        super().__init__(parent)
        self.table, self.editable = Table(()), editable
        self.problems: dict[tuple[int | None, str | None], Problem] = {}
        self.greyed: Flags | None = None
        self.captions: dict[str, str] = {}

    def rowCount(self, parent: Any = None) -> int:
        return len(self.table) + (self.editable and bool(self.table.columns))

    def columnCount(self, parent: Any = None) -> int:
        return len(self.table.columns)

    def flags(self, index: Any) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.editable else flags

    def data(self, index: Any, role: int = _ROLE.DisplayRole) -> Any:
        row, column = index.row(), self.table.columns[index.column()]
        if role in (_ROLE.DisplayRole, _ROLE.EditRole):
            return column.text(row) if row < len(self.table) else ""
        if role == _ROLE.TextAlignmentRole and column.kind == "number":
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _ROLE.ForegroundRole and self.greyed is not None and row < len(self.greyed):
            return QColor(theme.palette.faint) if self.greyed[row] else None
        if role in (_ROLE.BackgroundRole, _ROLE.ToolTipRole):
            places = (row, column.name), (row, None), (None, column.name)
            if problem := next(filter(None, map(self.problems.get, places)), None):
                if role == _ROLE.ToolTipRole:
                    return tooltip(problem.message)
                p = theme.palette
                colour = QColor(
                    {"error": p.alarm, "warning": "#e69f00"}.get(problem.severity, p.accent)
                )
                colour.setAlphaF(0.25)
                return colour
        return None

    def setData(self, index: Any, value: Any, role: int = _ROLE.EditRole) -> bool:
        if value != self.data(index):
            self.typed.emit(index.row(), index.column(), value)
        return True

    def headerData(self, section: int, orientation: Any, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if section < len(self.table) else "+"
        if section >= len(self.table.columns):
            return None
        column = self.table.columns[section]
        caption = self.captions.get(column.name)
        return labelled(column.name, column.unit) + (f"\n{caption}" if caption else "")


class TableEditor(TableGrid):
    """Shows a table and proposes changes to it; the owner stores them and calls `show_table`.

    `edited` carries the step's name and the new table. `rows_removed` comes instead when rows
    are deleted, if `reports_rows` is set, for owners that refer to rows by number.
    `menu_opening` lets the owner add to the right-click menu.
    """

    edited = Signal(str, object)
    rows_removed = Signal(object)
    menu_opening = Signal(object)

    def __init__(self, editable: bool = True, fixed_columns: bool = False) -> None:
        super().__init__()
        self._model, self._fixed_columns = _EditorModel(self, editable), fixed_columns
        self.reports_rows = False
        self._tabbed_from: dict[int, int] = {}
        self.setModel(self._model)
        self._model.typed.connect(self._typed)
        self.customContextMenuRequested.connect(self._show_menu)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(self, table: Table | None, captions: dict[str, str] | None = None) -> None:
        """`captions` puts a second line, such as a role, under column names."""
        model, table, captions = self._model, Table(()) if table is None else table, captions or {}
        if table is model.table and captions == model.captions:
            return
        refit = table.names != model.table.names or captions != model.captions or len(table) < 200
        if (len(table), table.names, captions) == (
            len(model.table),
            model.table.names,
            model.captions,
        ):
            model.table = table
            self.horizontalHeader().viewport().update()
        else:
            at, scrolled = self.currentIndex(), self.verticalScrollBar().value()
            model.beginResetModel()
            model.table, model.captions = table, captions
            model.endResetModel()
            self.setCurrentIndex(model.index(at.row(), at.column()))
            self.verticalScrollBar().setValue(scrolled)
        if refit:
            self.fit_columns(260)
        self.viewport().update()

    def mark(self, problems: Iterable[Problem], greyed: Flags | None = None) -> None:
        """Tint the cell, row or column of each problem, and grey the rows that are left out."""
        placed = [p for p in problems if p.row is not None or p.column is not None]
        self._model.problems = {(p.row, p.column): p for p in reversed(placed)}
        self._model.greyed = greyed
        self.viewport().update()

    def go_to(self, row: int, column: str | None = None) -> None:
        names = self.table.names
        index = self._model.index(row, names.index(column) if column in names else 0)
        self.setCurrentIndex(index)
        self.scrollTo(index, TableGrid.ScrollHint.PositionAtCenter)
        self.setFocus()

    def selected_rows(self) -> list[int]:
        parts = self.selected_parts()
        last = len(self.table) - 1
        return sorted({r for p in parts for r in range(p.top(), min(p.bottom(), last) + 1)})

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down a row, to the column where tabbing began, as in a spreadsheet."""
        at = self.currentIndex()
        start = self._tabbed_from.get(at.row(), at.column())
        self._tabbed_from = {at.row(): start} if hint == _HINT.EditNextItem else {}
        super().closeEditor(editor, hint)
        if hint == _HINT.SubmitModelCache:
            below = self.model().index(at.row() + 1, start)
            self.setCurrentIndex(below if below.isValid() else at)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste) and self._model.editable:
            self.paste()
        elif event.key() == Qt.Key.Key_Delete and self._model.editable:
            self._clear()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        """The selection alone, or the whole table with its headings."""
        table, block = self.table, self.selected_block()
        whole = block is None or (
            len(block[0]) >= len(table) > 1 and len(block[1]) == len(table.names)
        )

        def text(progress: Any) -> str:
            if whole or block is None:
                return table_text(_as_result(table), progress)
            rows, columns = (slice(part.start, part.stop) for part in block)
            part = Table(table.columns[columns]).take(rows)  # type: ignore[arg-type]
            return table_text(_as_result(part), progress).partition("\n")[2]

        in_background(self, text, QGuiApplication.clipboard().setText)

    def paste(self) -> None:
        """Cells from the clipboard, with their top left at the selection's."""
        text = QGuiApplication.clipboard().text()
        rows, columns = self.selected_block() or (range(1), range(1))

        def pasted(table: Table) -> Table:
            block = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), delimiter="\t"))
            return editing.with_cells(table, rows[0], columns[0], [line or [""] for line in block])

        if text:
            self._propose("paste", pasted, len(text))

    def _typed(self, row: int, column: int, text: str) -> None:
        self._propose("typing", lambda table: editing.with_cells(table, row, column, [[text]]))

    def _clear(self) -> None:
        parts = [(p.top(), p.left(), p.bottom(), p.width()) for p in self.selected_parts()]

        def cleared(table: Table) -> Table:
            for top, left, bottom, width in parts:
                height = min(bottom + 1, len(table)) - top
                table = editing.with_cells(table, top, left, [[""] * width] * height)
            return table

        self._propose("clearing cells", cleared)

    def _propose(self, step: str, change: Callable[[Table], Table], size: int = 0) -> None:
        """Small tables change at once, so that quick typing cannot outrun them."""
        table = self.table

        def done(changed: Table) -> None:
            if self.table is table:
                self.edited.emit(step, changed)
            else:
                message = f"The table changed while the {step} was being made. Please repeat it."
                context_of(self).problem.emit(Problem(message, "error", code="table-changed"))

        if len(table) + size > _QUICK_CELLS:
            in_background(self, lambda _: change(table), done)
            return
        try:
            done(change(table))
        except (ValueError, csv.Error) as refusal:
            context_of(self).problem.emit(Problem(str(refusal), "error", code="bad-value"))

    def _remove_rows(self, rows: Sequence[int]) -> None:
        if self.reports_rows:
            self.rows_removed.emit(rows)
        else:
            self._propose("deleting rows", lambda table: editing.without_rows(table, rows))

    def _name_column(self, old: str | None) -> None:
        start = old or editing.unused_name(self.table)
        name, accepted = QInputDialog.getText(self, "Column", "Name of the column:", text=start)
        if accepted and old is None:
            self._propose("new column", lambda table: editing.with_blank_column(table, name))
        elif accepted and old is not None and name != old:
            self._propose("renaming", lambda table: editing.with_column_renamed(table, old, name))

    def _save(self) -> None:
        table, kinds = self.table, {".csv": "CSV text", ".xlsx": "Excel workbook"}
        save_as(self, "Table", kinds, lambda path, p: save_table(_as_result(table), path, p))

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menu_opening.emit(menu)
        menu.addAction("Copy", self.copy)
        if self._model.editable:
            menu.addAction("Paste", self.paste)
            if rows := self.selected_rows():
                menu.addAction("Delete rows", lambda: self._remove_rows(rows))
        if self._model.editable and not self._fixed_columns:
            menu.addAction("Add a column…", lambda: self._name_column(None))
            if (under := self.columnAt(at.x())) >= 0:
                name = self.table.names[under]
                menu.addAction("Rename the column…", lambda: self._name_column(name))
                menu.addAction(
                    "Delete the column",
                    lambda: self._propose(
                        "deleting a column", lambda t: editing.without_column(t, name)
                    ),
                )
        menu.addAction("Save as CSV or xlsx…", self._save)
        menu.popup(self.viewport().mapToGlobal(at))


def _as_result(table: Table) -> ResultTable:
    cells = [c.texts() if c.kind == "date" else c.values for c in table.columns]
    titles = [labelled(c.name, c.unit) for c in table.columns]
    return ResultTable.of_columns("Table", list(zip(titles, cells, strict=True)))
