"""How the tab's views are laid out, with charts that can be clicked and dragged."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QStackedWidget, QWidget

from core.formatting import number
from gui.pages.arrangements import PlotsOverTables, plots_beside_tables
from gui.pages.page_view import PageView
from gui.plots.view import PlotView
from gui.tabs.engines.pages import MODEL_VIEWS, MULTIPLES
from gui.widgets.layouts import column, row, split
from gui.widgets.text import button, label


class ChartLayouts(QObject):
    """`clicked` gives a `Chart` and the arguments of its `nearest`; `dragged` a training period.

    `turned` says that `first`, the rank at which the small multiples start, has changed.
    """

    clicked = Signal(object, tuple)
    dragged = Signal(float, float)
    turned = Signal()
    first = 0

    def watch_list(self, view: PageView) -> QWidget:
        titles = dict(enumerate(("Watch list", "Marked rows", "Unusable readings", "Set aside")))
        return PlotsOverTables(view, titles, row(*((plot, 1) for plot in self._charts(view, 2))))

    def model(self, view: PageView) -> QWidget:
        """One layout for each of `MODEL_VIEWS`, of which the one with figures is in front."""
        stack = QStackedWidget()
        stack.addWidget(column(*zip(self._charts(view, 4), (13, 11, 11, 15), strict=True)))
        quantiles, fitted, lags = self._charts(view, 3, linked=False)
        stack.addWidget(split((row((quantiles, 1), (fitted, 1)), 3), (lags, 2)))
        titles = dict(enumerate(("Coefficients", "Selection path", "Variance", "Engines")))
        stack.addWidget(plots_beside_tables(view, view.new_plots(2), (5, 7), titles))
        stack.addWidget(view.new_plots(1)[0])

        def turn() -> None:
            if view.page and not view.page.is_blank:
                skipped = len(view.page.figures) - len(view.page.drawn)
                stack.setCurrentIndex(list(MODEL_VIEWS.values()).index(skipped))

        view.shown.connect(turn)
        return stack

    def each_engine(self, view: PageView) -> QWidget:
        holder, where = QWidget(), label(role="hint")
        back = button("Previous engines", partial(self._turn, view, -MULTIPLES))
        on = button("Next engines", partial(self._turn, view, MULTIPLES))
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for place, plot in enumerate(self._charts(view, MULTIPLES)):
            grid.addWidget(plot, *divmod(place, 3))
            plot.axes["left"].least_width = 0

        def show_place() -> None:
            if view.page is None or view.page.is_blank:
                return
            first, shown = view.page.result.first, len(view.page.figures)
            engines = len(view.page.result.analysis.log.engines)
            for line in range(3):
                grid.setRowStretch(line, int(3 * line < shown))
                grid.setColumnStretch(line, int(line < shown))
            where.setText(
                f"Engines {number(first + 1)} to {number(first + shown)} of {number(engines)}, "
                "worst first. Shading: training. Cross: past the spike limit. Diamond: outside "
                "the training range."
            )
            back.setEnabled(first > 0)
            on.setEnabled(first + shown < engines)

        view.shown.connect(show_place)
        return column((holder, 1), row((where, 1), back, on))

    def _turn(self, view: PageView, by: int) -> None:
        if view.page and not view.page.is_blank:
            self.first = max(view.page.result.first + by, 0)
            self.turned.emit()

    def _charts(self, view: PageView, count: int, linked: bool = True) -> list[PlotView]:
        plots = view.new_plots(count)
        for place, plot in enumerate(plots, len(view.plots) - count):
            plot.canvas.scene().sigMouseClicked.connect(partial(self._click, view, place))
            plot.span_moved.connect(lambda _, low, high: self.dragged.emit(low, high))
        if linked:
            plots[0].share_x_with(*plots[1:])
        return plots

    def _click(self, view: PageView, place: int, event: Any) -> None:
        # Not `point_clicked`, which knows only markers: a long log is drawn as a line.
        if event.button() != Qt.MouseButton.LeftButton or event.double():
            return
        box = view.plots[place].box
        charts = view.page.result.charts if view.page and not view.page.is_blank else ()
        chart = next((c for c in charts if c.figure is view.plots[place].given), None)
        if chart and box.sceneBoundingRect().contains(event.scenePos()):
            at = box.mapSceneToView(event.scenePos())
            self.clicked.emit(chart, (at.x(), at.y(), *box.viewPixelSize()))


def life_layout(view: PageView) -> QWidget:
    return PlotsOverTables(view, dict(enumerate(("Engines", "Removals", "Accuracy", "Columns"))))
