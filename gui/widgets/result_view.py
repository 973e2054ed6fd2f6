"""A result table on the screen: sortable, copyable and savable."""

import functools
import textwrap
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QPoint, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QTableView, QVBoxLayout, QWidget

from core.arrays import Ints
from core.export import save_table, table_text
from core.results import ResultTable
from gui.widgets.grid import TableGrid
from gui.widgets.layouts import row
from gui.widgets.saving import in_background, save_as
from gui.widgets.text import label, menu_button, tooltip

_ROLE = Qt.ItemDataRole
_EMPTY = ResultTable("", (), ())
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class _ResultModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table, self.order = _EMPTY, np.arange(0)
        self._aligned: list[Any] = []

    def show(self, table: ResultTable, order: Ints) -> None:
        same_size = (len(table), len(table.headings)) == (self.rowCount(), self.columnCount())
        if not same_size:
            self.beginResetModel()
        self.table, self.order = table, order
        self._aligned = [
            _RIGHT if table.is_numeric(c) else _LEFT for c in range(self.columnCount())
        ]
        if not same_size:
            self.endResetModel()
        elif table.headings:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(table.headings) - 1)

    def rowCount(self, parent: Any = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.table.headings)

    def data(self, index: Any, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            return self.table.text(self.order[index.row()], index.column())
        if role == _ROLE.ToolTipRole:
            return tooltip(self.data(index))
        return self._aligned[index.column()] if role == _ROLE.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Any, role: int = _ROLE.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self._aligned):
            return None
        if role == _ROLE.DisplayRole:
            return _wrapped(self.table.headings[section].title)
        return self._aligned[section] if role == _ROLE.TextAlignmentRole else None


@functools.lru_cache(maxsize=256)
def _wrapped(title: str) -> str:
    return "\n".join(textwrap.wrap(title, max(14, len(title) // 2 + 4), break_long_words=False))


def _sort_order(cells: Any, descending: bool) -> Ints:
    """Numbers, and text that is all digits, by value; other text by letter; blanks last."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        return np.argsort(-cells.astype(float) if descending else cells, kind="stable")

    def key(index: int) -> tuple[int, float, str]:
        cell = cells[index]
        if cell is None or cell != cell:
            return -1 if descending else 2, 0.0, ""
        if isinstance(cell, Real) or str(cell).isdecimal():
            return 0, float(cell), ""
        return 1, 0.0, str(cell).casefold()

    return np.array(sorted(range(len(cells)), key=key, reverse=descending), dtype=np.int64)


class ResultView(QWidget):
    """`row_selected` gives the row's index in the table as given, however it is sorted."""

    row_selected = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._model, self._sorted_by = _ResultModel(self), (-1, False)
        self.title, self.note = label(role="heading"), label(role="hint")
        self.grid = TableGrid()
        self.grid.setModel(self._model)
        self.grid.verticalHeader().hide()
        self.grid.setProperty("role", "results")
        self.grid.setShowGrid(False)
        self.grid.setAlternatingRowColors(True)
        self.grid.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.grid.horizontalHeader().sectionClicked.connect(self._heading_clicked)
        self.grid.selectionModel().currentRowChanged.connect(self._current_changed)
        self.grid.customContextMenuRequested.connect(
            lambda at: self._show_menu(self.grid.viewport().mapToGlobal(at))
        )
        shortcut = QShortcut(QKeySequence.StandardKey.Copy, self.grid, self._copy_selected)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        more = menu_button("Table menu")
        more.clicked.connect(lambda: self._show_menu(more.mapToGlobal(QPoint(0, 18))))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(row((self.title, 1), more))
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.note)

    @property
    def table(self) -> ResultTable:
        return self._model.table

    def show_table(self, table: ResultTable | None) -> None:
        """None clears the view."""
        table = _EMPTY if table is None else table
        if len(table.headings) != len(self.table.headings):
            self._sorted_by = -1, False
        column, descending = self._sorted_by
        order = _sort_order(table.columns[column], descending) if column >= 0 else None
        before = self._current_row()
        self._model.show(table, np.arange(len(table)) if order is None else order)
        if before is not None and before < len(table) and before != self._current_row():
            self.select_row(before)
        header = self.grid.horizontalHeader()
        header.setSortIndicatorShown(column >= 0)
        header.setSortIndicator(column, Qt.SortOrder(int(descending)))
        self.title.setText(table.title)
        self.grid.setAccessibleName(table.title)
        self.note.setText(table.note)
        self.note.setVisible(bool(table.note))
        self.grid.fit_columns()
        self.grid.viewport().update()

    def select_row(self, index: int) -> None:
        self.grid.selectRow(int(np.flatnonzero(self._model.order == index)[0]))

    def copy(self, rows: Ints | None = None) -> None:
        table, order = self.table, self._model.order if rows is None else rows
        in_background(
            self, lambda p: table_text(_taken(table, order), p), QGuiApplication.clipboard().setText
        )

    def save(self) -> None:
        table, order = self.table, self._model.order
        kinds = {".xlsx": "Excel workbook", ".csv": "CSV text"}
        save_as(self, table.title, kinds, lambda path, p: save_table(_taken(table, order), path, p))

    def _current_row(self) -> int | None:
        at = self.grid.currentIndex().row()
        return int(self._model.order[at]) if 0 <= at < len(self._model.order) else None

    def _current_changed(self) -> None:
        if (index := self._current_row()) is not None:
            self.row_selected.emit(index)

    def _heading_clicked(self, column: int) -> None:
        self._sorted_by = column, self._sorted_by == (column, False)
        self.show_table(self.table)

    def _copy_selected(self) -> None:
        parts = self.grid.selected_parts()
        picked = [self._model.order[part.top() : part.bottom() + 1] for part in parts]
        self.copy(np.concatenate(picked) if picked else None)

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy table", lambda: self.copy())
        menu.addAction("Save as xlsx or CSV…", self.save)
        menu.popup(at)


def _taken(table: ResultTable, order: Ints) -> ResultTable:
    columns = [
        c[order] if isinstance(c, np.ndarray) else [c[i] for i in order] for c in table.columns
    ]
    return replace(table, columns=tuple(columns))
