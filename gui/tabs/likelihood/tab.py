"""The Likelihood tab."""

import math
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from core.bayes.settings import PriorSettings
from core.likelihood.contour_maps import Window
from core.likelihood.settings import LikelihoodSettings
from core.pooling.study import pooling_inputs
from core.project.project import Project
from core.records.mixed_stresses import stress_column
from core.records.source import has_life_data, life_inputs
from gui.context import Context
from gui.pages.arrangements import lone_plot_beside_tables
from gui.pages.page_view import PageView
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.plots.view import PlotView
from gui.tabs.likelihood import controls, pages
from gui.widgets.layouts import column, row, split

_NEEDS = Needs(
    "This tab fits a life distribution to the ages of failed and running units. Open a table of "
    "them in the Data tab, or try an example.",
    ("barrels-2020", "wheels", "fans"),
)


def _inputs(project: Project) -> tuple[Any, ...]:
    settings = project.get(LikelihoodSettings), project.get(PriorSettings)
    return life_inputs(project), settings, stress_column(project)


def _probability(view: PageView) -> QWidget:
    plot = column((view.new_plots(1)[0], 1), view.aside)
    tables = column(*((table, 1) for table in view.new_tables(2)))
    return split((plot, 1), (tables, 1), vertical=False)


class LikelihoodTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._window: Window | None = None
        self._life: Any = None
        self._family = ""
        self.add_views(
            ViewSpec(
                controls.CONTOURS,
                pages.warned(pages.contour_page),
                lambda project: (_inputs(project), self._window),
                self._contours,
                options=lambda: {"window": self._window},
            ),
            ViewSpec(
                controls.PROBABILITY, pages.warned(pages.probability_page), _inputs, _probability
            ),
            ViewSpec(controls.SURVIVAL, pages.warned(pages.survival_page), _inputs),
            ViewSpec(controls.CALCULATOR, pages.warned(pages.calculator_page), _inputs),
            ViewSpec(
                controls.GROUPS,
                pages.warned(pages.comparison_page),
                lambda project: (_inputs(project), pooling_inputs(project)),
                lone_plot_beside_tables,
            ),
        )
        controls.add_controls(self.controls, lambda: self.spec.title)

    def needs(self, project: Project) -> Needs | None:
        return None if has_life_data(project) else _NEEDS

    def refresh(self, project: Project) -> None:
        life = life_inputs(project) if has_life_data(project) else None
        if fresh := life != self._life:
            self._life, self._window = life, None
            for view in self.pages.values():
                view.reset_zoom()
        family, before = project.get(LikelihoodSettings).family, self._family
        self._family = family
        # A cure chose it, and the contours, which are always Weibull, would not show the change.
        if self.spec.title == controls.CONTOURS and before == "weibull" != family and not fresh:
            self.open_view(controls.PROBABILITY)
        super().refresh(project)

    def _contours(self, view: PageView) -> QWidget:
        left, right, shape, scale = view.new_plots(4)
        for plot in (left, right):
            plot.zoomed.connect(partial(self._zoomed, plot))
        above = column((row((left, 1), (right, 1)), 1), view.aside)
        return split((above, 13), (row((shape, 4), (scale, 4), (view.new_tables(1)[0], 8)), 7))

    def _zoomed(self, source: PlotView, ranges: Any) -> None:
        """Both contour plots follow the one that was moved."""
        self._window = None
        if ranges is not None:
            scales, shapes = ranges
            wide = math.log(scales[1]) - math.log(scales[0]) > 1e-9
            if not (wide and shapes[1] > max(shapes[0], 1e-6) * (1 + 1e-9) and shapes[1] < 1e9):
                source.reset_view()
                return
            self._window = Window(scales, shapes)
        for plot in self.pages[controls.CONTOURS].plots[:2]:
            if plot is not source:
                with QSignalBlocker(plot):
                    plot.reset_view()
        self.update_from_project()
