"""One view of the tab: places for a page's plots and tables, made when first shown."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.plots.view import PlotView
from gui.tabs.likelihood.pages import Page
from gui.widgets.result_view import ResultView
from gui.widgets.text import label

_MINOR_SECONDS = 0.12


@dataclass(frozen=True)
class Plan:
    """How many plots and tables a view has, and how it arranges them."""

    plots: int
    tables: int
    arrange: Callable[["PageView"], QWidget]


class PageView(QWidget):
    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan, self.page = plan, Page()
        self._all_drawn = 0.0
        self.plots: list[PlotView] = []
        self.tables: list[ResultView] = []
        self.aside = label()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 6, 0, 0)

    def build(self) -> bool:
        """Make the widgets, and say whether they are new."""
        if self.plots:
            return False
        self.plots = [PlotView() for _ in range(self._plan.plots)]
        self.tables = [ResultView() for _ in range(self._plan.tables)]
        self._layout.addWidget(self._plan.arrange(self))
        self.show_page(self.page)
        return True

    def show_page(self, page: Page, hurried: bool = False) -> None:
        """Only what has changed is drawn again, which keeps a drag smooth.

        `hurried` says that another page is on its way. Plots after the first two then follow at
        a slower pace.
        """
        self.page, plots = page, self.plots
        if hurried and time.monotonic() - self._all_drawn < _MINOR_SECONDS:
            plots = plots[:2]
        else:
            self._all_drawn = time.monotonic()
        for at, plot in enumerate(plots):
            figure = page.figures[at] if at < len(page.figures) else None
            if figure is not plot.figure:
                plot.show_figure(figure)
            plot.setVisible(figure is not None)
        for at, view in enumerate(self.tables):
            table = page.tables[at] if at < len(page.tables) else None
            if table is not view.table:
                view.show_table(table)
            view.setVisible(table is not None)
        if self.aside.parent():
            self.aside.setText(page.aside)
            self.aside.setVisible(bool(page.aside))
