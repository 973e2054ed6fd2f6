"""One view of the Models tab: plots side by side, and tables below them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabWidget

from gui.plots.view import PlotView
from gui.tabs.models.pages import Page
from gui.widgets.layouts import column, row, split
from gui.widgets.result_view import ResultView
from gui.widgets.text import label, no_mnemonic

_MOST_ROWS = 7


class PageView(QStackedWidget):
    """Shows a `Page`, or a sentence in its place. Further tables lie behind the first."""

    def __init__(self) -> None:
        super().__init__()
        self.page: Page | None = None
        self.inputs: object = None
        self.plots, self.tables = [PlotView(), PlotView()], list[ResultView]()
        self.aside, self.instead = label(role="heading"), label(role="lead")
        self.instead.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._drawers = QTabWidget(tabBarAutoHide=True, documentMode=True)
        self._above = row(*((plot, 1) for plot in self.plots))
        below = column(self.aside, (self._drawers, 1))
        self._content = split((self._above, 2), (below, 1))
        self._content.setStretchFactor(0, 1)
        self._fitted_height = 0
        self._drawers.currentChanged.connect(self._fit_table)
        self._message = row(None, (self.instead, 4), None)
        self.addWidget(self._message)
        self.addWidget(self._content)

    def show_text(self, text: str) -> None:
        self.page = None
        self.instead.setText(text)
        self.setCurrentWidget(self._message)

    def show_page(self, page: Page) -> None:
        self.page = page
        for i, plot in enumerate(self.plots):
            plot.setVisible(i < len(page.figures))
            plot.show_figure(page.figures[i] if i < len(page.figures) else None)
        self._above.setVisible(bool(page.figures))
        while len(self.tables) < len(page.tables):
            self.tables.append(ResultView())
        while self._drawers.count() > len(page.tables):
            self._drawers.removeTab(self._drawers.count() - 1)
        for i, table in enumerate(page.tables):
            self.tables[i].show_table(table)
            if i == self._drawers.count():
                self._drawers.addTab(self.tables[i], "")
            self._drawers.setTabText(i, no_mnemonic(table.title.partition(":")[0]))
        self.aside.setText(page.aside)
        self.aside.setVisible(bool(page.aside))
        self.setCurrentWidget(self._content)
        self._fit_table()

    def _fit_table(self) -> None:
        """Show the table in front whole. The user's split stands until its size changes."""
        page, front = self.page, self.tables[self._drawers.currentIndex()]
        if page is None:
            return
        grid, line = front.grid, self.fontMetrics().height() + 6
        rows = min(len(front.table), _MOST_ROWS)
        height = grid.horizontalHeader().sizeHint().height() + 6
        height += rows * grid.verticalHeader().defaultSectionSize() + 2 * line
        height += self.aside.heightForWidth(self.width()) + 6 if page.aside else 0
        height += self._drawers.tabBar().sizeHint().height() if len(page.tables) > 1 else 0
        if height != self._fitted_height:
            self._fitted_height = height
            self._content.setSizes([max(self.height() - height, 1), height])
