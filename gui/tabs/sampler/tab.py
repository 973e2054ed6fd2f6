"""The Sampler tab: the grid's answer at once, and runs that can be watched and checked."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QSignalBlocker

from core.bayes.mcmc.draws import save_draws
from core.bayes.settings import SamplerSettings
from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.records.mixed_stresses import stress_column
from core.records.source import has_life_data
from core.sampler.comparison import PosteriorComparison, compare_methods
from core.sampler.regression_target import regression_target
from core.sampler.result import METHOD_NAMES
from core.sampler.study import data_and_prior, is_regression, posterior_inputs, project_sensitivity
from gui.context import Context
from gui.tabs.base import Tab
from gui.tabs.sampler.backdrop import Backdrop, backdrop_of
from gui.tabs.sampler.controls import add_controls, samples
from gui.tabs.sampler.pages import (
    AnswerPage,
    ChainsPage,
    ComparisonPage,
    DiagnosticsPage,
    Page,
    Scene,
)
from gui.tabs.sampler.runner import Runner
from gui.tabs.sampler.section import regression_answer
from gui.widgets.saving import save_as

_STALE = Problem(
    "The inputs have changed since the last run, so its chains are out of date. Press Start.",
    "note",
    code="run-outdated",
)


@dataclass(frozen=True, eq=False)
class _Basis:
    """What follows from the project alone: a life's `backdrop`, or a regression's `title`."""

    inputs: Any
    backdrop: Backdrop | None = None
    comparison: PosteriorComparison | None = None
    title: str = ""
    problems: tuple[Problem, ...] = ()


class SamplerTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.runner = Runner(context, self)
        self._basis: _Basis | None = None
        self._started_for: Any = None
        self._drawn: Page | None = None
        self.panel = add_controls(self.controls, self.runner, self.start, self._save_draws)
        self.answer_page, self.chains_page = AnswerPage(), ChainsPage(self._show_scene)
        self.diagnostics_page = DiagnosticsPage()
        self.methods_page, self.sensitivity_page = ComparisonPage(), ComparisonPage()
        for title, page in (
            ("Answer", self.answer_page),
            ("Chains", self.chains_page),
            ("Diagnostics", self.diagnostics_page),
            ("Compare methods", self.methods_page),
            ("Sensitivity", self.sensitivity_page),
        ):
            self.views.addTab(page, title)
        self.runner.changed.connect(self._run_changed)
        self.runner.moved.connect(self._run_moved)

    @property
    def running(self) -> bool:
        """Whether a run is going or paused."""
        return self.runner.state != "idle"

    @property
    def shows_run(self) -> bool:
        """Whether anything on show comes from a run or a comparison, not the project alone."""
        compared = isinstance(self.views.currentWidget(), ComparisonPage)
        return compared or self.runner.moment is not None or is_regression(self.document.project)

    def start(self) -> None:
        if self.views.currentWidget() in (self.chains_page, self.diagnostics_page):
            return self.runner.start()
        # The view that is being left need not be drawn again.
        with QSignalBlocker(self.runner):
            self.runner.start()
        self.diagnostics_page.release()
        self.views.setCurrentWidget(self.chains_page)

    def stop(self) -> None:
        self.runner.stop()

    def forget(self, channel: str | None = None) -> None:
        super().forget(channel)
        if channel is None:
            self._basis = self._started_for = None
            self.runner.clear()
            for page in (self.methods_page, self.sensitivity_page):
                page.show_comparison(None)

    def refresh(self, project: Project) -> None:
        self.controls.setEnabled(has_life_data(project))
        if not has_life_data(project):
            needs = (
                "Open a table of ages and failures to learn how long the units last, "
                "and how sure that is."
            )
            return self.show_empty(needs, ("barrels-2020", "wheels", "fans"))
        regression, page = is_regression(project), self.views.currentWidget()
        if regression and isinstance(page, ComparisonPage):
            return self.views.setCurrentWidget(self.answer_page)
        for compared in (self.methods_page, self.sensitivity_page):
            if self.views.isTabVisible(index := self.views.indexOf(compared)) == regression:
                self.views.setTabVisible(index, not regression)
        self.runner.follow(project)
        self._compute_basis(project)
        # The job will redraw everything, so a drag need not draw each frame twice.
        if self.context.jobs.job((self, "main")) and page is self._drawn:
            self.panel.show_state(self._basis is not None and samples(project))
        else:
            self._show_all()

    def _compute_basis(self, project: Project) -> None:
        inputs, settings = posterior_inputs(project), project.get(SamplerSettings)
        page = self.views.currentWidget()
        methods, moves = page is self.methods_page, page is self.sensitivity_page
        done = self.runner.sample if self.runner.describes(project) else None

        def work(progress: Progress) -> _Basis:
            if is_regression(project):
                target = regression_target(project, progress)
                return _Basis(inputs, title=target.title, problems=target.problems)
            backdrop = backdrop_of(project, progress)
            comparison: PosteriorComparison | None = None
            if methods:
                data, prior = data_and_prior(project, progress)
                comparison = compare_methods(data, prior, settings, progress, done)
            elif moves:
                comparison = project_sensitivity(project, progress)
            problems = (*backdrop.problems, *(comparison.problems if comparison else ()))
            return _Basis(inputs, backdrop, comparison, problems=problems)

        def show(basis: _Basis) -> None:
            self._basis = basis
            self.show_problems(basis.problems)
            if isinstance(page, ComparisonPage):
                page.show_comparison(basis.comparison, settings.interval)
            # A regression has no grid to answer for it, so it runs without being asked.
            if basis.backdrop is None and inputs != self._started_for:
                self._started_for = inputs
                self.runner.start()
            self._show_all()

        def failed(_: Problem) -> None:
            self._basis = None
            if isinstance(page, ComparisonPage):
                page.show_comparison(None)
            self._show_instead("", ())
            self._show_all()

        asked = inputs, stress_column(project), settings.interval, settings if methods else moves
        self.compute(asked, work, show, failed=failed)

    def _run_changed(self) -> None:
        self.diagnostics_page.release()
        if self.isVisible():
            self._show_all()

    def _run_moved(self) -> None:
        if self.isVisible():
            self.panel.show_progress()
            if isinstance(page := self.views.currentWidget(), Page):
                page.show_frame(self._scene())

    def _scene(self) -> Scene:
        runner, basis = self.runner, self._basis
        seen = runner.sample or runner.moment
        current = (
            basis is not None
            and basis.inputs == runner.inputs
            and runner.describes(self.document.project)
        )
        return Scene(
            basis.backdrop if basis else None,
            seen.glimpse if seen else None,
            runner.sample,
            METHOD_NAMES[runner.settings.method],
            seen is not None and not current,
            self.context.jobs.job((self, "main")) is not None,
        )

    def _show_scene(self) -> None:
        if isinstance(page := self.views.currentWidget(), Page):
            self._drawn = page
            page.show_scene(self._scene())

    def _show_all(self) -> None:
        project, basis, scene = self.document.project, self._basis, self._scene()
        self.panel.show_state(basis is not None and samples(project))
        if basis is None:
            return self.show_problems((), "run")
        stale = [_STALE] if samples(project) else []
        self.show_problems(stale if scene.stale else self.runner.problems, "run")
        self.show_answer(self._sentence(basis, scene))
        self._show_scene()

    def _sentence(self, basis: _Basis, scene: Scene) -> str:
        sample = None if scene.stale else scene.sample
        if basis.comparison:
            return basis.comparison.sentence
        if basis.backdrop:
            # The grid has no Monte Carlo error, so a run checks this sentence and never moves it.
            return basis.backdrop.grid.summary.answer(basis.backdrop.kind)
        if sample:
            return regression_answer(sample)
        return f"{'Sampling' if self.running else 'Press Start to sample'} the {basis.title}."

    def _save_draws(self) -> None:
        if sample := self.runner.sample:
            kinds = {".csv": "CSV text"}
            save_as(self, "Draws", kinds, lambda path, p: save_draws(sample.draws, path, p))
