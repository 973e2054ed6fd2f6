"""The one widget that shows a `Page`'s plots and tables."""

import time
from collections.abc import Callable
from itertools import zip_longest

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from gui.document import Document
from gui.pages.page import Page
from gui.pages.table_shelf import ShortTitles, TableShelf
from gui.plots.view import PlotView
from gui.widgets.result_view import ResultView
from gui.widgets.text import label

Arrangement = Callable[["PageView"], QWidget]
"""Asks a view for the plots and tables that it wants, and lays them out with any other widgets."""

_LEADING_PLOTS = 2
_MINOR_SECONDS = 0.12


class PageView(QWidget):
    """Its widgets are made when first needed: a tab of twenty plots would be slow to open.

    `selected` is the marked row of the first table, and `row_selected` says that the user
    changed it. `shown` follows each page.
    """

    shown = Signal()
    row_selected = Signal(int)
    row_activated = Signal()

    def __init__(self, arrangement: Arrangement, document: Document) -> None:
        super().__init__()
        self._document = document
        self.page: Page | None = None
        self.selected: int | None = None
        self.plots: list[PlotView] = []
        self.aside = label()
        self._arrangement = arrangement
        self._filled: list[PlotView] = []
        self._tables: list[ResultView] = []
        self._plot_row: QHBoxLayout | None = None
        self._shelf: TableShelf | None = None
        self._all_drawn = 0.0
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        # Or stacked plots under a long message would push the window off a small screen.
        self.setMinimumSize(460, 260)

    @property
    def tables(self) -> list[ResultView]:
        return self._shelf.views if self._shelf else self._tables

    def new_plots(self, count: int, of_selection: bool = False) -> list[PlotView]:
        """Places for the page's figures, in order. The tab fills those `of_selection` itself."""
        made = [PlotView(document=self._document) for _ in range(count)]
        self.plots += made
        if not of_selection:
            self._filled += made
        return made

    def new_plot_row(self) -> QWidget:
        """Places side by side for as many figures as a page brings."""
        holder = QWidget()
        self._plot_row = QHBoxLayout(holder)
        self._plot_row.setContentsMargins(0, 0, 0, 0)
        return holder

    def new_tables(self, count: int) -> list[ResultView]:
        """Places for the page's tables, to be seen together."""
        self._tables = [ResultView() for _ in range(count)]
        return self._tables

    def new_shelf(self, short_titles: ShortTitles | None = None) -> TableShelf:
        """One place for as many tables as a page brings."""
        self._shelf = TableShelf(short_titles)
        return self._shelf

    def arrange(self) -> None:
        if self._layout.count():
            return
        self._layout.addWidget(self._arrangement(self), 1)
        if not self.aside.parent():
            self._layout.addWidget(self.aside)
        self.aside.hide()
        for first in self.tables[:1]:
            first.row_selected.connect(self._row_chosen)
            first.grid.doubleClicked.connect(self.row_activated)

    def show_page(self, page: Page | None, hurried: bool = False) -> None:
        """Only what has changed is drawn again. None clears the view.

        `hurried` says that another page is on its way, as in a drag. All but the leading plots
        then follow at a slower pace.
        """
        if page is not self.page:
            self.selected = page.selected if page else None
        follows, self.page, page = self.page is not None, page, page or Page()
        if not page.is_blank:
            self.arrange()
        if not self._layout.count():
            return
        soon = time.monotonic() - self._all_drawn < _MINOR_SECONDS
        if hurried and follows and soon and not page.is_blank:
            self._show_figures(page, _LEADING_PLOTS)
        else:
            self._all_drawn = time.monotonic()
            self._show_figures(page, None)
            self._show_tables(page)
        self.aside.setText(page.aside)
        self.aside.setVisible(bool(page.aside))
        self.shown.emit()

    def reset_zoom(self) -> None:
        for plot in self.plots:
            with QSignalBlocker(plot):
                plot.reset_view()

    def _show_figures(self, page: Page, most: int | None) -> None:
        if page.is_blank:
            # The places stay, so that an editor beside them does not jump while it is typed in.
            for plot in self.plots:
                plot.show_figure(None)
            return
        if self._plot_row is not None:
            for plot in self.new_plots(len(page.figures) - len(self._filled)):
                self._plot_row.addWidget(plot, 1)
        for plot, figure in list(zip_longest(self._filled, page.figures))[:most]:
            if figure is not plot.given:
                plot.show_figure(figure)
            plot.setVisible(figure is not None)

    def _show_tables(self, page: Page) -> None:
        if not self.tables:
            return
        with QSignalBlocker(first := self.tables[0]):
            if self._shelf:
                self._shelf.show_tables(page.listed)
            else:
                for view, table in zip_longest(self._tables, page.tables):
                    if table is not view.table:
                        view.show_table(table)
                    view.setVisible(table is not None)
            if self.selected is not None and self.selected < len(first.table):
                first.select_row(self.selected)

    def _row_chosen(self, row: int) -> None:
        if self.page and self.page.selected is not None:
            self.selected = row
        self.row_selected.emit(row)
