"""The Models tab."""

from dataclasses import replace
from typing import Any

from core.bayes.settings import SamplerSettings
from core.errors import InputError, Problem
from core.models.columns import chosen_columns
from core.models.planning.plans import planner_from_fit
from core.models.settings import ModelsSettings, PlannerSettings
from core.models.study import Study, read_study
from core.models.verdict import ModelComparison
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data, life_inputs
from gui.context import Context
from gui.tabs.base import Tab
from gui.tabs.models import model_controls, pages
from gui.tabs.models.block_controls import BlockControls
from gui.tabs.models.page_view import PageView
from gui.tabs.models.pages import Page
from gui.tabs.models.planner_controls import add_planner_controls
from gui.widgets.controls import Binding, Controls, Options
from gui.widgets.reading_control import add_reading_control
from gui.widgets.text import button, label

PLANNER = "Test planner"
_VIEWS = {
    "Compare": pages.compare_page,
    "Estimates": pages.estimates_page,
    "Residuals": pages.residuals_page,
    "Blocks": pages.blocks_page,
    "Ramp": pages.ramp_page,
    "Service": pages.service_page,
    PLANNER: pages.pilot_page,
}
_FITTING, _SIMULATING = "Fitting…", "Simulating…"
_NEEDS = (
    "This tab compares life models for units tested at several stresses. Open a table with a "
    "time, a status and a stress for each unit in the Data tab. Planning a test needs no data."
)


class ModelsTab(Tab):
    """Only the view in front is computed. The fits behind the views are shared and cached."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.pages = {title: PageView() for title in _VIEWS}
        self._study: Study | None = None
        self._comparison: ModelComparison | None = None
        analysis = self.controls.group(lambda p: self.view != PLANNER and has_life_data(p))
        model_controls.add_model_controls(analysis)
        add_reading_control(self._for(analysis, "Compare"))
        self._add_ramp(analysis)
        self._add_pair(analysis.group(lambda _: self.view == "Compare" and bool(self._comparison)))
        self.blocks = BlockControls(self._for(analysis, "Blocks"), self.document)
        model_controls.add_service_controls(self._for(analysis, "Service"), self._levels_of)
        estimates = self._for(analysis, "Estimates")
        estimates.heading("Estimates")
        model_controls.add_reference_strength(estimates)
        model_controls.add_confidence(self._for(analysis, "Estimates", "Blocks", "Ramp", "Service"))
        self._for(analysis, "Estimates", "Service").add(
            button("Sample with NUTS", self._sample), lambda p: bool(chosen_columns(p).terms)
        )
        add_planner_controls(self._for(self.controls, PLANNER), self.document, self._use_fit)
        self.controls.add(
            button("Plan a test", lambda: self.views.setCurrentWidget(self.pages[PLANNER])),
            lambda project: self.view != PLANNER and not has_life_data(project),
        )
        for title, page in self.pages.items():
            self.views.addTab(page, title)
        self.document.replaced.connect(lambda: self.views.setCurrentIndex(0))

    @property
    def view(self) -> str:
        return self.views.tabText(self.views.currentIndex())

    def _for(self, controls: Controls, *views: str) -> Controls:
        return controls.group(lambda _: self.view in views)

    def _add_ramp(self, controls: Controls) -> None:
        def ramped(_: Project) -> bool:
            return self._study is None or self._study.ramp is not None

        ramp = self._for(controls, "Compare", "Ramp").group(ramped)
        model_controls.add_ramp_controls(ramp)
        model_controls.add_ramp_comparison_controls(self._for(ramp, "Compare"))

    def _add_pair(self, controls: Controls) -> None:
        def options(_: Project) -> Options:
            return [(s.name, s.title) for s in self._comparison.scores] if self._comparison else []

        def pick(side: int) -> Binding:
            def put(project: Project, name: str) -> Project:
                first, second = (
                    name if i == side else n for i, n in enumerate(self._pair(project))
                )
                return project.changing(ModelsSettings, first_model=first, second_model=second)

            return Binding(
                ("first_model", "second_model")[side], lambda p: self._pair(p)[side], put
            )

        def show(project: Project) -> None:
            if self._comparison is not None:
                self.pair_result.setText(self._comparison.test(*self._pair(project)).sentence)

        controls.heading("Likelihood-ratio test")
        controls.choice("Test", pick(0), options)
        controls.choice("against", pick(1), options)
        self.pair_result = controls.add(label())
        controls.on_sync(show)

    def _pair(self, project: Project) -> tuple[str | None, str | None]:
        """The models picked, as long as both are still on the ladder."""
        if self._comparison is None:
            return None, None
        settings, names = project.get(ModelsSettings), {s.name for s in self._comparison.scores}
        picked = settings.first_model, settings.second_model
        return picked if set(picked) <= names else self._comparison.usual_pair

    def _levels_of(self, column: str) -> tuple[str, ...]:
        covariates = self._study.covariates if self._study else ()
        return next((c.levels for c in covariates if c.name == column), ())

    def refresh(self, project: Project) -> None:
        title, planning = self.view, self.view == PLANNER
        if not planning and not has_life_data(project):
            self._study = self._comparison = None
            self.show_empty(_NEEDS, ("strands", "fluid"))
            return
        view, build, inputs = self.pages[title], _VIEWS[title], _inputs(title, project)
        just_opened = self._inputs.get("main", ("",))[0] != title
        if just_opened:
            # The answer is another view's, and what this view holds may be for other inputs.
            self.forget("planning values")
            self.show_answer(_SIMULATING if planning else _FITTING)
            self.show_problems(())
            if view.inputs != inputs:
                view.show_text("")
            self.show_views()

        def work(progress: Progress) -> tuple[Study | None, Page | Problem]:
            study = None if planning else read_study(project, progress)
            try:
                return study, build(project, progress)
            except InputError as refusal:
                return study, refusal.problem

        def show(result: tuple[Study | None, Page | Problem]) -> None:
            view.inputs = inputs
            self._study = self._study if planning else result[0]
            self._show(title, result[1])

        def failed(problem: Problem) -> None:
            view.inputs, self._study = None, None
            self._show(title, None)

        # `live` keeps the frame from marking an answer as out of date when there is none yet.
        self.compute(
            inputs, work, show, failed=failed, live=(lambda _: None) if just_opened else None
        )

    def _show(self, title: str, outcome: Page | Problem | None) -> None:
        page, view = outcome if isinstance(outcome, Page) else None, self.pages[title]
        if page is None:
            view.show_text(outcome.message if isinstance(outcome, Problem) else "")
        else:
            view.show_page(page)
        self.show_answer(page.sentence if page else "")
        self.show_problems(page.problems if page else ())
        self._comparison = page.comparison if page else None
        self.blocks.show_test(page.blocks if page else None)
        self.controls.sync(self.document.project)

    def _sample(self) -> None:
        self.document.change("sampling the regression", SamplerSettings, target="regression")
        self.context.tab_wanted.emit("Sampler")

    def _use_fit(self) -> None:
        project = self.document.project

        def apply(settings: PlannerSettings) -> None:
            self.document.edit(
                "planning from the fit", self.document.project.with_settings(settings)
            )

        self.forget("planning values")
        self.compute(project, lambda p: planner_from_fit(project, p), apply, "planning values")


def _inputs(title: str, project: Project) -> tuple[Any, ...]:
    """The view's title, and all that its page depends on."""
    models = replace(project.get(ModelsSettings), first_model=None, second_model=None)
    analysis, planner = (life_inputs(project), models), project.get(PlannerSettings)
    if title == PLANNER:
        return title, planner, analysis if planner.test_pilot else None
    return title, analysis
