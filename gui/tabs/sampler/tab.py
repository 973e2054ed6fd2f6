"""The Sampler tab: the grid's answer at once, and runs that can be watched and checked."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from core.bayes.mcmc.draws import save_draws
from core.bayes.sentences import life_sentence
from core.bayes.settings import SamplerSettings
from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.records.mixed_stresses import stress_column
from core.records.source import has_life_data
from core.sampler.comparison import PosteriorComparison, compare_methods
from core.sampler.result import METHOD_NAMES, Sample
from core.sampler.study import (
    data_and_prior,
    on_grid,
    posterior_inputs,
    project_sensitivity,
    subject_of,
)
from gui.context import Context
from gui.pages.arrangements import lone_plot_beside_tables
from gui.pages.page import Page
from gui.pages.page_view import PageView
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.tabs.sampler import pages
from gui.tabs.sampler.backdrop import Backdrop, backdrop_of
from gui.tabs.sampler.chains import ChainsPicker
from gui.tabs.sampler.controls import add_controls, samples
from gui.tabs.sampler.pages import RunScene
from gui.tabs.sampler.runner import Runner
from gui.widgets.layouts import column, row, split
from gui.widgets.saving import save_as

_COMPARISONS = ("Compare methods", "Sensitivity")
_NEEDS = Needs(
    "Open a table of ages and failures to learn how long the units last, and how sure that is.",
    ("barrels-2020", "wheels", "fans"),
)
_STALE = Problem(
    "The inputs have changed since the last run, so its chains are out of date. Press Start.",
    "note",
    code="run-outdated",
)


@dataclass(frozen=True, eq=False)
class _Basis:
    """What follows from the project alone: a life's `backdrop`, or a subject's `title`."""

    inputs: Any
    backdrop: Backdrop | None = None
    title: str = ""


def _inputs(project: Project) -> tuple[Any, ...]:
    return posterior_inputs(project), stress_column(project), project.get(SamplerSettings).interval


def _basis_page(project: Project, progress: Progress) -> Page:
    """The headline and caveats. The tab completes it with what a run has drawn."""
    inputs = posterior_inputs(project)
    if not on_grid(project):
        subject = subject_of(project, progress)
        return Page(problems=subject.problems, result=_Basis(inputs, title=subject.title))
    backdrop = backdrop_of(project, progress)
    # The grid has no Monte Carlo error, so a run checks this sentence and never moves it.
    sentence = life_sentence(backdrop.grid.summary, backdrop.kind, backdrop.problems)
    return Page(sentence, problems=backdrop.problems, result=_Basis(inputs, backdrop))


def _methods_page(project: Project, progress: Progress, done: Sample | None) -> Page:
    basis, (data, prior) = _basis_page(project, progress), data_and_prior(project, progress)
    comparison = compare_methods(data, prior, project.get(SamplerSettings), progress, done)
    return _compared(project, basis, comparison)


def _sensitivity_page(project: Project, progress: Progress) -> Page:
    basis = _basis_page(project, progress)
    return _compared(project, basis, project_sensitivity(project, progress))


def _compared(project: Project, basis: Page, comparison: PosteriorComparison) -> Page:
    page = pages.comparison_page(comparison, project.get(SamplerSettings).interval)
    return replace(page, problems=[*basis.problems, *page.problems], result=basis.result)


def _diagnostics(view: PageView) -> QWidget:
    (plot,), (chains, table) = view.new_plots(1), view.new_tables(2)
    return column(view.aside, (split((row((plot, 3), (chains, 2)), 3), (table, 2)), 1))


class SamplerTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.runner, self._chains = Runner(context, self), ChainsPicker(self.redraw)
        self._basis: _Basis | None = None
        self._started_for: Any = None
        self._live = False
        self.panel = add_controls(self.controls, self.runner, self.start, self._save_draws)
        self.add_views(
            ViewSpec("Answer", _basis_page, _inputs, lone_plot_beside_tables),
            ViewSpec("Chains", _basis_page, _inputs, self._chains.arrange),
            ViewSpec("Diagnostics", _basis_page, _inputs, _diagnostics),
            ViewSpec(
                "Compare methods",
                _methods_page,
                lambda project: (_inputs(project), project.get(SamplerSettings)),
                options=lambda: {"done": self._current_sample()},
                offered=on_grid,
            ),
            ViewSpec("Sensitivity", _sensitivity_page, _inputs, offered=on_grid),
        )
        self.runner.changed.connect(self._run_changed)
        self.runner.moved.connect(self._run_moved)

    @property
    def running(self) -> bool:
        """Whether a run is going or paused."""
        return self.runner.state != "idle"

    @property
    def shows_run(self) -> bool:
        """Whether anything on show comes from a run or a comparison, not the project alone."""
        compared = self.spec.title in _COMPARISONS
        return compared or self.runner.moment is not None or not on_grid(self.document.project)

    def start(self) -> None:
        if self.spec.title in ("Chains", "Diagnostics"):
            return self.runner.start()
        # The view that is being left need not be drawn again.
        with QSignalBlocker(self.runner):
            self.runner.start()
        self.open_view("Chains")

    def stop(self) -> None:
        self.runner.stop()

    def needs(self, project: Project) -> Needs | None:
        return None if has_life_data(project) else _NEEDS

    def refresh(self, project: Project) -> None:
        self.controls.setEnabled(has_life_data(project))
        if has_life_data(project):
            self.runner.follow(project)
        super().refresh(project)
        self._show_state()
        # A job will redraw everything, so a drag need not draw each frame twice.
        if not self.busy:
            self.redraw()

    def completed(self, page: Page) -> Page:
        scene = self._scene(page.result)
        stale = [_STALE] if samples(self.document.project) else []
        page = replace(
            page, problems=[*page.problems, *(stale if scene.stale else self.runner.problems)]
        )
        match self.spec.title:
            case "Answer":
                run = pages.answer_page(scene)
            case "Chains":
                run = self._chains.page(scene, self._live)
            case "Diagnostics":
                run = pages.diagnostics_page(scene)
            case _:
                return page
        page = replace(page, figures=run.figures, tables=run.tables, aside=run.aside)
        if scene.backdrop and scene.sample and self.spec.title == "Diagnostics":
            doubtful = not (scene.stale or scene.sample.verdict.passed)
            return replace(
                page, sentence=f"{run.aside} {page.sentence}", aside="", doubtful=doubtful
            )
        if scene.backdrop:
            return page
        if (sample := scene.sample) and not scene.stale:
            doubtful = not sample.verdict.passed
            return replace(page, sentence=sample.answer, doubtful=doubtful)
        doing = "Sampling" if self.running else "Press Start to sample"
        return replace(page, sentence=f"{doing} the {page.result.title}.")

    def page_shown(self, page: Page) -> None:
        self._basis = basis = page.result
        # With no grid to answer for it, a subject runs without being asked.
        if basis.backdrop is None and basis.inputs != self._started_for:
            self._started_for = basis.inputs
            self.runner.start()
        self._show_state()

    def page_lost(self, refusal: Problem | None) -> None:
        self._basis = None
        if refusal is None:
            self._started_for = None
            self.runner.clear()
        self._show_state()

    def _current_sample(self) -> Sample | None:
        return self.runner.sample if self.runner.describes(self.document.project) else None

    def _show_state(self) -> None:
        self.panel.show_state(self._basis is not None and samples(self.document.project))

    def _run_changed(self) -> None:
        if self.isVisible():
            self._show_state()
            self.redraw()

    def _run_moved(self) -> None:
        if self.isVisible():
            self.panel.show_progress()
            self._live = True
            self.redraw()
            self._live = False

    def _scene(self, basis: _Basis) -> RunScene:
        runner = self.runner
        seen = runner.sample or runner.moment
        current = basis.inputs == runner.inputs and runner.describes(self.document.project)
        return RunScene(
            basis.backdrop,
            seen.traces if seen else None,
            runner.sample,
            METHOD_NAMES[runner.settings.method],
            seen is not None and not current,
        )

    def _save_draws(self) -> None:
        if sample := self.runner.sample:
            kinds = {".csv": "CSV text"}
            save_as(self, "Draws", kinds, lambda path, p: save_draws(sample.draws, path, p))
