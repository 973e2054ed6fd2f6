"""The table view that result tables and input tables share."""

from PySide6.QtCore import QItemSelectionRange, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

_SAMPLED_ROWS = 20


class TableGrid(QTableView):
    """Rows of one fixed height, so that a million scroll as smoothly as ten."""

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(16)
        self.verticalHeader().setDefaultSectionSize(22)
        self.horizontalHeader().setHighlightSections(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setMinimumHeight(70)

    def fit_columns(self, widest: int = 460) -> None:
        """Size the columns to their headings, their first rows and a spread of the rest."""
        model, metrics = self.model(), self.fontMetrics()
        count = model.rowCount()
        spread = range(count - 1, -1, -max(count // _SAMPLED_ROWS, 1))
        rows = {*range(min(count, _SAMPLED_ROWS)), *spread}
        for c in range(model.columnCount()):
            heading = str(model.headerData(c, Qt.Orientation.Horizontal)).split("\n")
            texts = [*heading, *(model.index(r, c).data() or "" for r in rows)]
            self.setColumnWidth(c, min(max(map(metrics.horizontalAdvance, texts)) + 17, widest))

    def selected_parts(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(i) for i in range(selection.count())]

    def selected_block(self) -> tuple[range, range] | None:
        """The rows and columns of the rectangle around the selection."""
        parts = self.selected_parts()
        if not parts:
            return None
        return (
            range(min(p.top() for p in parts), max(p.bottom() for p in parts) + 1),
            range(min(p.left() for p in parts), max(p.right() for p in parts) + 1),
        )
