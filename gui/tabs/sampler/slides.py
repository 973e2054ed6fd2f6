"""The Sampler tab's views as slides. A run is made again from the saved seed and size. No Qt."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from core.bayes.sentences import life_sentence
from core.bayes.settings import SamplerSettings
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data
from core.sampler.comparison import PosteriorComparison, compare_methods
from core.sampler.result import METHOD_NAMES
from core.sampler.sampling import sample_subject
from core.sampler.study import (
    data_and_prior,
    on_grid,
    posterior_problems,
    project_sampling,
    project_sensitivity,
    subject_of,
)
from gui.briefing.offer import TabSlides
from gui.pages.page import Page
from gui.tabs.likelihood.slides import rated_life_slider
from gui.tabs.sampler import pages
from gui.tabs.sampler.backdrop import backdrop_of

_METHOD = (
    "The posterior weighs each possible life by the prior and by how well it explains the records. "
    "It is computed on a grid where one is possible, and sampled by Markov chains."
)
_COMPARISONS = ("Compare methods", "Sensitivity")


def _run_page(
    build: Callable[[pages.RunScene], Page], project: Project, progress: Progress
) -> Page:
    settings = project.get(SamplerSettings)
    backdrop, sample = None, None
    if on_grid(project):
        backdrop = backdrop_of(project, progress)
        if settings.method != "grid":
            sampling = project_sampling(project, progress)
            draws = sampling.run.advance(settings.draws, settings.threads, progress)
            sample = sampling.summarise(draws, progress)
        said = life_sentence(backdrop.grid.summary, backdrop.kind, backdrop.problems)
        problems, doubtful = backdrop.problems, False
    else:
        subject = subject_of(project, progress)
        sample = sample_subject(subject, settings, progress)
        said, problems, doubtful = sample.answer, subject.problems, not sample.verdict.passed
    traces, of_run = (sample.traces, sample.problems) if sample else (None, ())
    page = build(pages.RunScene(backdrop, traces, sample, METHOD_NAMES[settings.method], False))
    said, doubtful = f"{page.sentence} {said}".strip(), doubtful or page.doubtful
    return replace(page, sentence=said, problems=[*problems, *of_run], doubtful=doubtful)


def _chains(scene: pages.RunScene) -> Page:
    return Page(figures=pages.trace_figures(scene, scene.quantities) if scene.traces else ())


def _diagnostics(scene: pages.RunScene) -> Page:
    """The verdict on the run leads."""
    page = pages.diagnostics_page(scene)
    if scene.sample is None:
        return page
    return replace(page, sentence=page.aside, aside="", doubtful=not scene.sample.verdict.passed)


def _methods(project: Project, progress: Progress) -> PosteriorComparison:
    data, prior = data_and_prior(project, progress)
    return compare_methods(data, prior, project.get(SamplerSettings), progress, None)


def _compared(
    compare: Callable[[Project, Progress], PosteriorComparison],
    project: Project,
    progress: Progress,
) -> Page:
    page = pages.comparison_page(compare(project, progress), project.get(SamplerSettings).interval)
    return replace(page, problems=[*posterior_problems(project, progress), *page.problems])


SLIDES = TabSlides(
    {
        "Answer": partial(_run_page, pages.answer_page),
        "Chains": partial(_run_page, _chains),
        "Diagnostics": partial(_run_page, _diagnostics),
        "Compare methods": partial(_compared, _methods),
        "Sensitivity": partial(_compared, project_sensitivity),
    },
    lambda project, view: has_life_data(project) and (view not in _COMPARISONS or on_grid(project)),
    lambda _: _METHOD,
    slider=lambda project, *_: rated_life_slider(project) if on_grid(project) else None,
)
