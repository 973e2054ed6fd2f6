"""The Models tab."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from core.bayes.settings import SamplerSettings
from core.errors import Cure, InputError, Problem
from core.models.blocks import BlockTest
from core.models.columns import chosen_columns
from core.models.settings import ModelsSettings, PlannerSettings
from core.models.study import Study, read_study
from core.models.verdict import ModelComparison
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data, life_inputs
from gui.context import Context
from gui.pages.page import Page
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.tabs.models import model_controls, pages, planner_pages
from gui.tabs.models.block_controls import BlockControls
from gui.tabs.models.planner_controls import add_planner_controls
from gui.widgets.controls import Binding, Controls, Options
from gui.widgets.reading_control import add_reading_control
from gui.widgets.text import button, label

PLANNER = "Test planner"
_VIEWS = {
    "Compare": pages.compare_page,
    "Estimates": pages.estimates_page,
    "Service": pages.service_page,
    "Blocks": pages.blocks_page,
}
_NEEDS = Needs(
    "This tab compares life models for units tested at several stresses. Open a table with a "
    "time, a status and a stress for each unit in the Data tab. Planning a test needs no data.",
    ("strands", "fluid"),
)


class ModelsTab(Tab):
    """The fits behind the views are shared and cached."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._study: Study | None = None
        self._comparison: ModelComparison | None = None
        analysis = self.controls.group(lambda p: self.spec.title != PLANNER and has_life_data(p))
        model_controls.add_model_controls(analysis)
        choosing = self._for(analysis, "Compare")
        choosing.hint("Or select a model in the table:")
        self._use = choosing.add(button("Use this one", self._use_selected))
        add_reading_control(self._for(analysis, "Compare"))
        self._add_ramp(analysis)
        self._add_pair(self._for(analysis, "Compare").group(lambda _: bool(self._comparison)))
        self.blocks = BlockControls(self._for(analysis, "Blocks"), self.document)
        model_controls.add_service_controls(self._for(analysis, "Service"), self._levels_of)
        estimates = self._for(analysis, "Estimates")
        estimates.heading("Estimates")
        model_controls.add_reference_strength(estimates)
        model_controls.add_confidence(self._for(analysis, "Estimates", "Blocks", "Ramp", "Service"))
        self._for(analysis, "Estimates", "Service").add(
            button("Sample with NUTS", self._sample), self._can_sample
        )
        self.controls.add(
            button("Plan a test", partial(self.open_view, PLANNER)),
            lambda project: self.spec.title != PLANNER and not has_life_data(project),
        )
        self.add_views(
            *(
                ViewSpec(title, partial(_with_study, build), _inputs, working="Fitting…")
                for title, build in _VIEWS.items()
            ),
            ViewSpec(
                PLANNER,
                planner_pages.pilot_page,
                _planner_inputs,
                controls=lambda own: add_planner_controls(own, context),
                working="Simulating…",
            ),
            ViewSpec(
                "Ramp",
                partial(_with_study, pages.ramp_page),
                _inputs,
                offered=self._has_ramp,
                working="Fitting…",
            ),
        )
        self.pages["Compare"].row_selected.connect(self._offer_selected)

    def _has_ramp(self, project: Project) -> bool:
        """Known only once the data have been read, so the view in front is never withdrawn."""
        return self.spec.title == "Ramp" or bool(self._study and self._study.ramp)

    def _can_sample(self, project: Project) -> bool:
        varying = self._study is not None and self._study.varying_scatter
        return bool(chosen_columns(project).terms) and not varying

    def _selected(self) -> Cure | None:
        row = self.pages["Compare"].selected
        if self._comparison is None or row is None:
            return None
        return self._comparison.choice(self._comparison.ranked[row].name)

    def _offer_selected(self) -> None:
        self._use.setEnabled(self._selected() is not None)

    def _use_selected(self) -> None:
        if cure := self._selected():
            self.context.edits.cure(cure)

    def _for(self, controls: Controls, *views: str) -> Controls:
        return controls.group(self.on(*views))

    def _add_ramp(self, controls: Controls) -> None:
        def ramped(_: Project) -> bool:
            return self._study is None or self._study.ramp is not None

        ramp = self._for(controls, "Compare", "Ramp").group(ramped)
        model_controls.add_ramp_controls(ramp)
        model_controls.add_ramp_comparison_controls(self._for(ramp, "Compare"))

    def _add_pair(self, controls: Controls) -> None:
        def options(_: Project) -> Options:
            return [(s.name, s.title) for s in self._comparison.ranked] if self._comparison else []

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
        settings, names = project.get(ModelsSettings), {s.name for s in self._comparison.ranked}
        picked = settings.first_model, settings.second_model
        return picked if set(picked) <= names else self._comparison.usual_pair

    def _levels_of(self, column: str) -> tuple[str, ...]:
        covariates = self._study.covariates if self._study else ()
        return next((c.levels for c in covariates if c.name == column), ())

    def needs(self, project: Project) -> Needs | None:
        return None if self.spec.title == PLANNER or has_life_data(project) else _NEEDS

    def page_shown(self, page: Page) -> None:
        self._follow(*(page.result or (self._study, None)))

    def page_lost(self, refusal: Problem | None) -> None:
        self._follow(None, None)

    def _follow(self, study: Study | None, found: object) -> None:
        self._study = study
        self._comparison = found if isinstance(found, ModelComparison) else None
        self.blocks.show_test(found if isinstance(found, BlockTest) else None)
        self._offer_selected()
        self.offer_views(self.document.project)
        self.controls.sync(self.document.project)

    def _sample(self) -> None:
        self.document.change("sampling the regression", SamplerSettings, target="regression")
        self.context.tab_wanted.emit("Sampler")


def _with_study(
    build: Callable[[Project, Progress], Page], project: Project, progress: Progress
) -> Page:
    """The study comes even with a refusal, since the fields that can cure it list its levels."""
    study = read_study(project, progress)
    try:
        page = build(project, progress)
    except InputError as refusal:
        page = Page(problems=[refusal.problem])
    return replace(page, result=(study, page.result))


def _inputs(project: Project) -> tuple[Any, ...]:
    models = replace(project.get(ModelsSettings), first_model=None, second_model=None)
    return life_inputs(project), models


def _planner_inputs(project: Project) -> tuple[Any, ...]:
    planner = project.get(PlannerSettings)
    return planner, _inputs(project) if planner.test_pilot else has_life_data(project)
