"""A table as it was parsed, to look at and not to edit."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from core.formatting import labelled
from core.tables.table import Table
from gui.widgets.grid import TableGrid

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_KINDS = {"number": "numbers", "date": "dates", "text": "text"}


class _PreviewModel(QAbstractTableModel):
    table = Table(())

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        column = self.table.columns[index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return column.text(index.row())[:200]
        if role == Qt.ItemDataRole.TextAlignmentRole and column.kind == "number":
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1 if self.table.lines is None else self.table.lines[section])
        column = self.table.columns[section]
        return f"{labelled(column.name, column.unit)[:200]}\n{_KINDS[column.kind]}"


class PreviewGrid(TableGrid):
    """Rows are numbered by their lines in the file, and each heading says what its column holds."""

    def __init__(self, table: Table) -> None:
        super().__init__()
        self.table = table
        model = _PreviewModel(self)
        model.table = table
        self.setModel(model)
        self.setAccessibleName("Preview of the parsed values")
        if len(table.columns) <= 60:
            self.fit_columns(220)

    def point_at(self, row: int, column: int) -> None:
        index = self.model().index(row, column)
        self.setCurrentIndex(index)
        self.scrollTo(index, TableGrid.ScrollHint.PositionAtCenter)
