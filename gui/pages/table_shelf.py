"""A page's tables, one behind another."""

from collections.abc import Mapping, Sequence

from core.results import ResultTable
from gui.widgets.quiet_tabs import QuietTabs
from gui.widgets.result_view import ResultView
from gui.widgets.text import no_mnemonic

ShortTitles = Mapping[int, str] | Mapping[str, str]
"""Names for tables whose own titles would not fit side by side, by position or by title."""


class TableShelf(QuietTabs):
    """Stays on the table that the user chose as results come and go."""

    def __init__(self, short_titles: ShortTitles | None = None) -> None:
        super().__init__()
        self.setDocumentMode(True)
        self.tabBar().setDrawBase(False)
        self.views = [ResultView()]
        self._short: dict[int | str, str] = dict((short_titles or {}).items())
        self._wanted = ""
        self.addTab(self.views[0], "")
        self.tabBarClicked.connect(lambda at: setattr(self, "_wanted", self.tabText(at)))

    @property
    def tables(self) -> list[ResultTable]:
        return [view.table for view in self.views if view.table.headings]

    def show_tables(self, tables: Sequence[ResultTable]) -> None:
        self.views += [ResultView() for _ in tables[len(self.views) :]]
        for view in self.views[len(tables) :]:
            view.show_table(None)
        while self.count() > max(len(tables), 1):
            self.removeTab(self.count() - 1)
        for at, (view, table) in enumerate(zip(self.views, tables, strict=False)):
            short = self._short.get(at) or self._short.get(table.title)
            title = no_mnemonic(short or table.title.partition(":")[0])
            if at == self.count():
                self.addTab(view, title)
            elif title != self.tabText(at):
                self.setTabText(at, title)
            if table is not view.table:
                view.show_table(table)
            if title == self._wanted:
                self.setCurrentIndex(at)

    def height_for(self, most_rows: int) -> int:
        """The height that shows the table in front whole, or that many of its rows."""
        front = self.views[self.currentIndex()]
        grid, line = front.grid, self.fontMetrics().height() + 6
        rows = min(len(front.table), most_rows) * grid.verticalHeader().defaultSectionSize()
        note = front.note.heightForWidth(self.width()) if front.table.note else 0
        bar = self.tabBar().sizeHint().height() if self.count() > 1 else 0
        return bar + line + grid.horizontalHeader().sizeHint().height() + rows + note + 8
