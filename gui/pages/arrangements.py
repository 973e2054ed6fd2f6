"""The usual ways to lay a page out. Each gives the plots most of the height."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from gui.pages.page import Page
from gui.pages.page_view import PageView
from gui.pages.table_shelf import ShortTitles
from gui.widgets.layouts import column, split

_MOST_ROWS = 7
_MOST_FOR_TABLES = 0.42


class PlotsOverTables(QSplitter):
    """Plots side by side, and the tables below in no more height than they need.

    `plots` stands in for the plain row of plots. Once the user moves the handle, it stays put.
    The tables of a page for which `beside` holds go to the right of the plots instead.
    """

    def __init__(
        self,
        view: PageView,
        short_titles: ShortTitles | None = None,
        plots: QWidget | None = None,
        beside: Callable[[Page], bool] = lambda _: False,
    ) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self._view, self._moved, self._beside = view, False, beside
        self._plots, self._shelf = plots or view.new_plot_row(), view.new_shelf(short_titles)
        self._below = column(view.aside, (self._shelf, 1))
        self.addWidget(self._plots)
        self.addWidget(self._below)
        self.setStretchFactor(0, 1)
        self.splitterMoved.connect(self._keep_split)
        self._shelf.currentChanged.connect(self._fit)
        view.shown.connect(self._follow_page)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _keep_split(self) -> None:
        self._moved = True

    def _follow_page(self) -> None:
        if (page := self._view.page) and not page.is_blank:
            way = Qt.Orientation.Horizontal if self._beside(page) else Qt.Orientation.Vertical
            if way != self.orientation():
                self.setOrientation(way)
                self._moved = False
            self._plots.setVisible(bool(page.drawn))
            self._shelf.setVisible(bool(page.listed))
            self._below.setVisible(bool(page.listed or page.aside))
            self._fit()

    def _fit(self) -> None:
        page, room = self._view.page, self.height() - self.handleWidth()
        if self._moved or not (page and page.drawn):
            return
        if self.orientation() == Qt.Orientation.Horizontal:
            return self.setSizes([self.width() // 2] * 2)
        below = self._shelf.height_for(_MOST_ROWS) if page.listed else 0
        below += self._view.aside.heightForWidth(self.width()) + 6 if page.aside else 0
        below = min(below, round(_MOST_FOR_TABLES * room))
        if self.sizes() != [room - below, below]:
            self.setSizes([room - below, below])


def lone_plot_beside_tables(view: PageView) -> QWidget:
    """A page's only plot, such as one with a row for each group, gets the whole height."""
    return PlotsOverTables(view, beside=lambda page: len(page.figures) == 1)


def plots_beside_tables(
    view: PageView,
    plots: Sequence[QWidget],
    widths: tuple[int, int],
    short_titles: ShortTitles | None = None,
) -> QWidget:
    """For a long table, such as one with a row for each unit. Both get the whole height."""
    stacked = column(*((plot, 1) for plot in plots))
    return split((stacked, widths[0]), (view.new_shelf(short_titles), widths[1]), vertical=False)
