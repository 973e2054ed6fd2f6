"""The row that was clicked, beside the charts."""

from PySide6.QtWidgets import QFrame, QVBoxLayout

from core.engines.inspection import RowReport
from gui.widgets.layouts import row
from gui.widgets.result_view import ResultView
from gui.widgets.text import button, label


class RowPanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.sentence, self.cells = label(role="heading"), label(), ResultView()
        self.setProperty("role", "card")
        self.setMinimumWidth(150)
        self.setMaximumWidth(460)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 6, 6)
        layout.addWidget(row((self.title, 1), button("Close", self.hide)))
        layout.addWidget(self.sentence)
        layout.addWidget(self.cells, 1)

    def show_report(self, report: RowReport | None) -> None:
        """None, from a click beside every point, leaves the panel as it is."""
        if report:
            self.title.setText(report.title)
            self.sentence.setText(report.sentence)
            self.cells.show_table(report.table)
            self.cells.grid.fit_columns(widest=140)
            self.show()
