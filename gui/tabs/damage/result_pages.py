"""A calculator's result tables, a page each."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QTabWidget

from core.results import ResultTable
from gui.widgets.result_view import ResultView
from gui.widgets.text import no_mnemonic


class ResultPages(QTabWidget):
    """Stays on the page of the same title as results come and go.

    `short_titles` names the pages of tables whose own titles would not fit side by side.
    """

    def __init__(self, short_titles: Mapping[str, str]) -> None:
        super().__init__(tabBarAutoHide=True)
        self._short_titles = short_titles
        self._views: list[ResultView] = []
        self._wanted = ""
        self.tabBarClicked.connect(lambda page: setattr(self, "_wanted", self.tabText(page)))

    @property
    def tables(self) -> dict[str, ResultTable]:
        return {view.table.title: view.table for view in self._views[: self.count()]}

    def show_tables(self, tables: Sequence[ResultTable]) -> None:
        while self.count() > len(tables):
            self._views[self.count() - 1].show_table(None)
            self.removeTab(self.count() - 1)
        for page, table in enumerate(tables):
            if page == len(self._views):
                self._views.append(ResultView())
            view = self._views[page]
            if page == self.count():
                self.addTab(view, "")
            self.setTabText(page, no_mnemonic(self._short_titles.get(table.title, table.title)))
            view.show_table(table)
            if self.tabText(page) == self._wanted:
                self.setCurrentIndex(page)
