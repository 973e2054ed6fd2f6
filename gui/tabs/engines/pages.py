"""The tab's views: plots and tables, arranged, that show a `Sheet`."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QTabWidget, QVBoxLayout, QWidget

from core.formatting import number
from gui.plots.view import PlotView
from gui.tabs.engines import sheets
from gui.tabs.engines.chart import Chart
from gui.tabs.engines.sheets import MULTIPLES, Request, Sheet
from gui.widgets.layouts import column, row, split
from gui.widgets.result_view import ResultView
from gui.widgets.text import button, label


class Page(QWidget):
    """`clicked` gives a `Chart` and the arguments of its `nearest`; `dragged` a training period.

    Plots are made when the page is first filled: a tab of twenty would be slow to open.
    """

    clicked = Signal(object, tuple)
    dragged = Signal(float, float)
    build: Callable[[Request], Sheet] = staticmethod(sheets.nothing)

    def __init__(self) -> None:
        super().__init__()
        self.plots: list[PlotView] = []
        self.tables: list[ResultView] = []
        self.sheet = Sheet()
        self.inputs: Any = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 4, 0, 0)
        # Or four stacked plots under long messages would push the window off a small screen.
        self.setMinimumSize(460, 260)

    def arrange(self) -> QWidget:
        raise NotImplementedError

    def show_sheet(self, sheet: Sheet, inputs: Any = None) -> None:
        """`inputs` are those the sheet was made from. An empty sheet clears the page."""
        if not self._layout.count() and (sheet.plots or sheet.tables):
            self._layout.addWidget(self.arrange())
        self.sheet, self.inputs = sheet, inputs
        for view, plot in zip_longest(self.plots, sheet.plots):
            view.show_figure(plot.figure if isinstance(plot, Chart) else plot)
        for result, table in zip_longest(self.tables, sheet.tables):
            result.blockSignals(True)
            result.show_table(table)
            result.blockSignals(False)

    def new_plots(self, count: int, linked: bool = False) -> list[PlotView]:
        self.plots = [PlotView() for _ in range(count)]
        for place, view in enumerate(self.plots):
            view.canvas.scene().sigMouseClicked.connect(partial(self._click, place))
            view.span_moved.connect(lambda _, low, high: self.dragged.emit(low, high))
        if linked:
            self.plots[0].share_x_with(*self.plots[1:])
        return self.plots

    def new_tables(self, titles: Sequence[str]) -> QTabWidget:
        tabs = QTabWidget()
        self.tables = [ResultView() for _ in titles]
        for title, view in zip(titles, self.tables, strict=True):
            tabs.addTab(view, title)
        return tabs

    def _click(self, place: int, event: Any) -> None:
        # Not `point_clicked`, which knows only markers: a long log is drawn as a line.
        box, plots = self.plots[place].box, self.sheet.plots
        if event.button() != Qt.MouseButton.LeftButton or event.double() or place >= len(plots):
            return
        if isinstance(plots[place], Chart) and box.sceneBoundingRect().contains(event.scenePos()):
            at = box.mapSceneToView(event.scenePos())
            self.clicked.emit(plots[place], (at.x(), at.y(), *box.viewPixelSize()))


class WatchPage(Page):
    """`engine_chosen` gives the name on the line that was picked."""

    engine_chosen = Signal(str)
    build = staticmethod(sheets.watch_list)

    def arrange(self) -> QWidget:
        self.tables = [listed := ResultView()]
        listed.row_selected.connect(lambda n: self.engine_chosen.emit(listed.table.columns[0][n]))
        plots = row(*((view, 1) for view in self.new_plots(2, linked=True)))
        return split((plots, 6), (listed, 5))

    def mark(self, rank: int) -> None:
        """Highlight the line of the engine that the charts pick out."""
        listed = self.tables[0]
        listed.blockSignals(True)
        listed.select_row(rank)
        listed.blockSignals(False)


class LayersPage(Page):
    build = staticmethod(sheets.layers)

    def arrange(self) -> QWidget:
        shares = 13, 11, 11, 15
        return column(*zip(self.new_plots(4, linked=True), shares, strict=True))


class MultiplesPage(Page):
    """`turned` says that `first`, the rank at which the page starts, has changed."""

    turned = Signal()
    build = staticmethod(sheets.each_engine)

    def __init__(self) -> None:
        super().__init__()
        self.first = 0
        self._grid = QGridLayout()
        self._where = label(role="hint")
        self._back = button("Previous engines", partial(self._turn, -MULTIPLES))
        self._on = button("Next engines", partial(self._turn, MULTIPLES))

    def arrange(self) -> QWidget:
        holder, grid = QWidget(), self._grid
        holder.setLayout(grid)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for place, view in enumerate(self.new_plots(MULTIPLES, linked=True)):
            grid.addWidget(view, *divmod(place, 3))
            view.axes["left"].least_width = 0
        return column((holder, 1), row((self._where, 1), self._back, self._on))

    def show_place(self, first: int, engines: int) -> None:
        self.first, shown = first, len(self.sheet.plots)
        for place, view in enumerate(self.plots):
            view.setVisible(place < shown)
        for line in range(3):
            self._grid.setRowStretch(line, int(3 * line < shown))
            self._grid.setColumnStretch(line, int(line < shown))
        self._where.setText(
            f"Engines {number(first + 1)} to {number(first + shown)} of {number(engines)}, worst "
            "first. Shading: training. Cross: past the spike limit. Diamond: outside the training "
            "range."
        )
        self._back.setEnabled(first > 0)
        self._on.setEnabled(first + shown < engines)

    def _turn(self, by: int) -> None:
        self.first = max(self.first + by, 0)
        self.turned.emit()


class DiagnosticsPage(Page):
    build = staticmethod(sheets.diagnostics)

    def arrange(self) -> QWidget:
        quantiles, fitted, lags = self.new_plots(3)
        return split((row((quantiles, 1), (fitted, 1)), 3), (lags, 2))


class ModelPage(Page):
    build = staticmethod(sheets.model)

    def arrange(self) -> QWidget:
        plots = column(*((view, 1) for view in self.new_plots(2)))
        tables = self.new_tables(("Coefficients", "Selection path", "Variance", "Engines"))
        return split((plots, 5), (tables, 7), vertical=False)


class MapPage(Page):
    build = staticmethod(sheets.variable_map)

    def arrange(self) -> QWidget:
        return self.new_plots(1)[0]


class RowsPage(Page):
    build = staticmethod(sheets.rows)

    def arrange(self) -> QWidget:
        return self.new_tables(("Unusable readings", "Columns set aside", "Marked rows"))
