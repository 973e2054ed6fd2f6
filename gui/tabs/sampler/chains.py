"""The Chains view: traces and histograms of two quantities, and the draws over the contours."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from core.bayes.targets import MEAN_LIFE
from gui.pages.page import Page
from gui.pages.page_view import PageView
from gui.plots.figure import Figure
from gui.tabs.sampler.pages import RunScene, draw_figures, trace_figures
from gui.widgets.fields import Choice
from gui.widgets.layouts import column, row, split
from gui.widgets.text import label


class ChainsPicker:
    """Picks the two quantities. `changed` is called when the user picks another."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._picks = first, second = Choice(), Choice()
        self._names: Sequence[str] = ()
        self._traces: list[Figure] = []
        self._draws: list[Figure] = []
        self._traces_next = False
        for pick, name in zip(self._picks, ("upper_quantity", "lower_quantity"), strict=True):
            pick.setObjectName(name)
            pick.setAccessibleName(name.replace("_", " ").capitalize())
            pick.setMinimumContentsLength(18)
            pick.activated.connect(lambda _: changed())
        self._row = row(label("Show", wrap=False), first, label("and", wrap=False), second, None)

    def arrange(self, view: PageView) -> QWidget:
        traces, histograms, (cloud,) = view.new_plots(2), view.new_plots(2), view.new_plots(1)
        lines = [row((t, 3), (h, 2)) for t, h in zip(traces, histograms, strict=True)]
        return column(self._row, (split((column(*lines), 2), (cloud, 1), vertical=False), 1))

    def page(self, scene: RunScene, live: bool) -> Page:
        """Drawing all five plots in a `live` frame would hold the window up, so they take turns."""
        if (names := scene.quantities) != self._names:
            self._names, second = names, 2 if MEAN_LIFE in names else min(1, len(names) - 1)
            for pick, index in zip(self._picks, (0, second), strict=True):
                pick.clear()
                pick.addItems(names)
                pick.setCurrentIndex(index)
            live = False
        self._row.setVisible(scene.contours is None and len(names) > 2)
        if not names:
            return Page()
        picked = [names[pick.currentIndex()] for pick in self._picks]
        if scene.contours:
            picked[1] = scene.contours.life
        self._traces_next = not self._traces_next
        if self._traces_next or not live:
            self._traces = trace_figures(scene, picked)
        if not (self._traces_next and live):
            self._draws = draw_figures(scene, picked)
        return Page(figures=[*self._traces, *self._draws])
