"""The widgets of each view: plots and tables that a `Page` fills."""

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from gui.plots.view import PlotView
from gui.tabs.fleet.pages import Page
from gui.widgets.layouts import column, row, split
from gui.widgets.result_view import ResultView


class PageView(QWidget):
    """A page's figures go to the plots from `first` on; the others belong to the selected row.

    `tables` names the tables, which share a pane. With `beside`, that pane is left of the plots.
    """

    def __init__(
        self, plots: int, tables: tuple[str, ...], beside: int = 0, below: int = 4, first: int = 0
    ) -> None:
        super().__init__()
        self._first = first
        self.plots = [PlotView() for _ in range(plots)]
        self.tables = [ResultView() for _ in tables]
        self.shelf = QTabWidget(tabBarAutoHide=True, documentMode=True)
        for name, view in zip(tables, self.tables, strict=True):
            self.shelf.addTab(view, name)
        shares = [(plot, 1) for plot in self.plots]
        if beside:
            self._panes = split((self.shelf, beside), (column(*shares), 10), vertical=False)
        else:
            self._panes = split((row(*shares), 5), (self.shelf, below))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self._panes)

    def show_page(self, page: Page | None) -> None:
        """None, or a page that only says what it needs, leaves the view blank."""
        page = page or Page("")
        self._panes.setVisible(bool(page.figures))
        for plot, figure in zip(self.plots[self._first :], page.figures, strict=False):
            plot.show_figure(figure)
        for index, view in enumerate(self.tables):
            view.blockSignals(True)
            view.show_table(page.tables[index] if index < len(page.tables) else None)
            view.blockSignals(False)

    def select(self, index: int) -> None:
        """Select a row of the first table, without announcing it."""
        self.tables[0].blockSignals(True)
        self.tables[0].select_row(index)
        self.tables[0].blockSignals(False)
