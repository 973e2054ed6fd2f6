"""The Likelihood tab."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.likelihood.contour_maps import Window
from core.likelihood.settings import LikelihoodSettings
from core.progress import Progress
from core.project.project import Project
from core.records.mixed_stresses import stress_column
from core.records.source import has_life_data, life_inputs, life_reading
from gui.context import Context
from gui.plots.view import PlotView
from gui.tabs.base import Tab
from gui.tabs.likelihood import controls, pages
from gui.tabs.likelihood.pages import Page
from gui.tabs.likelihood.view import PageView, Plan
from gui.widgets.layouts import column, row, split


def _contours(view: PageView) -> QWidget:
    left, right, shape, scale = view.plots
    above = column((row((left, 1), (right, 1)), 1), view.aside)
    return split((above, 13), (row((shape, 4), (scale, 4), (view.tables[0], 8)), 7))


def _probability(view: PageView) -> QWidget:
    tables = column(*((table, 1) for table in view.tables))
    return split((column((view.plots[0], 1), view.aside), 1), (tables, 1), vertical=False)


def _plots_over_tables(view: PageView) -> QWidget:
    tables = row(*zip(view.tables, (7, 4), strict=False))
    return split((row(*((plot, 1) for plot in view.plots)), 13), (tables, 7))


_VIEWS: dict[str, tuple[Plan, Callable[[Project, Progress], Page]]] = {
    controls.CONTOURS: (Plan(4, 1, _contours), pages.contour_page),
    controls.PROBABILITY: (Plan(1, 2, _probability), pages.probability_page),
    controls.SURVIVAL: (Plan(2, 1, _plots_over_tables), pages.survival_page),
    controls.CALCULATOR: (Plan(2, 1, _plots_over_tables), pages.calculator_page),
    controls.GROUPS: (Plan(3, 2, _plots_over_tables), pages.comparison_page),
}


class LikelihoodTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.pages = {title: PageView(plan) for title, (plan, _) in _VIEWS.items()}
        self._window: Window | None = None
        self._life: Any = None
        for title, view in self.pages.items():
            self.views.addTab(view, title)
        controls.add_controls(self.controls, self._title)

    def refresh(self, project: Project) -> None:
        if not has_life_data(project):
            self._life = None
            self.show_empty(
                "This tab fits a life distribution to the ages of failed and running units. Open "
                "a table of them in the Data tab, or try an example.",
                ("barrels-2020", "wheels", "fans"),
            )
            return
        if (life := life_inputs(project)) != self._life:
            self._life = life
            self._start_afresh()
        title = self._title()
        view, build = self.pages[title], _VIEWS[title][1]
        settings = project.get(LikelihoodSettings)
        if title == controls.CONTOURS:
            build = partial(pages.contour_page, window=self._window)
        prior, pooled = project.get(PriorSettings), stress_column(project)
        inputs = life, title, settings, prior, pooled, self._window
        work, show = partial(_page, build, project), partial(self._show, view)
        self.compute(inputs, work, show, failed=lambda _: self.forget())
        if view.build() and title == controls.CONTOURS:
            for plot in view.plots[:2]:
                plot.zoomed.connect(partial(self._zoomed, plot))

    def _title(self) -> str:
        return self.views.tabText(self.views.currentIndex())

    def _show(self, view: PageView, page: Page) -> None:
        self.show_answer(page.sentence)
        self.show_problems(page.problems)
        view.show_page(page, hurried=self.context.jobs.job((self, "main")) is not None)

    def _start_afresh(self) -> None:
        """Views of the earlier data must not be seen again, nor their zoom be kept."""
        self._window = None
        for view in self.pages.values():
            if view is not self.views.currentWidget():
                view.show_page(Page())
            for plot in view.plots:
                _reset_quietly(plot)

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
                _reset_quietly(plot)
        self.update_from_project()


def _reset_quietly(plot: PlotView) -> None:
    with QSignalBlocker(plot):
        plot.reset_view()


def _page(build: Callable[[Project, Progress], Page], project: Project, progress: Progress) -> Page:
    """Bad data takes the whole tab. An unsuitable setting leaves the other views in reach."""
    reading = life_reading(project, progress)
    try:
        page = build(project, progress)
    except InputError as refusal:
        return Page(problems=[refusal.problem])
    warnings = [problem for problem in reading.problems if problem.severity != "note"]
    return replace(page, problems=[*page.problems, *warnings])
