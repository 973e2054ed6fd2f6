"""A project's posterior: its inputs, its grid, its runs and its sensitivity."""

from dataclasses import replace
from typing import Any

from core.bayes.compound_target import SAMPLED
from core.bayes.grid import grid_posterior
from core.bayes.prior import Prior, prior_for
from core.bayes.settings import PriorSettings, SamplerSettings
from core.errors import InputError, Problem
from core.life.data import LifeData
from core.life.distributions.families import SHAPED
from core.likelihood.analysis import analysis_of
from core.likelihood.prior_verdict import prior_verdict_problems
from core.likelihood.ranking import with_better_life
from core.likelihood.study import refuse_prior_alone
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.mixed_stresses import mixed_stress_problems
from core.records.source import (
    failures_reading,
    life_data,
    life_inputs,
    life_reading,
    reading_doubts,
    with_failures_reading,
)
from core.sampler.comparison import PosteriorComparison, sensitivity
from core.sampler.compound_subject import compound_subject, sampling_life
from core.sampler.sampling import Sampling, has_grid, life_sampling, subject_sampling
from core.sampler.subjects import Subject

_READINGS = {"exact": "Age is when it failed", "found": "Age is when found failed"}


def is_regression(project: Project) -> bool:
    return project.get(SamplerSettings).target == "regression"


def is_pooled(project: Project) -> bool:
    return project.get(SamplerSettings).target == "pooled"


def on_grid(project: Project) -> bool:
    return has_grid(project.get(SamplerSettings))


def subject_of(project: Project, progress: Progress = SILENT) -> Subject:
    """What a project that is not `on_grid` samples."""
    if (settings := project.get(SamplerSettings)).target == "life":
        refuse_prior_alone(project, progress)
        subject = compound_subject(life_data(project, progress), settings.family, progress)
        doubts = reading_doubts(project, progress)
        problems = *mixed_stress_problems(project), *subject.problems, *doubts
        return replace(subject, problems=problems)
    from core.sampler.regression_target import regression_subject, regression_target

    if is_pooled(project):
        from core.sampler.pooled_target import pooled_subject

        return pooled_subject(project, progress)
    return regression_subject(regression_target(project, progress), progress)


def posterior_inputs(project: Project) -> Any:
    """Cheap and comparable: all that the posterior depends on, however it is computed."""
    if is_regression(project):
        from core.sampler.regression_target import regression_inputs

        return "regression", regression_inputs(project)
    if is_pooled(project):
        from core.pooling.study import pooling_inputs

        return "pooled", pooling_inputs(project)
    prior = project.get(PriorSettings) if on_grid(project) else None
    return life_inputs(project), prior, project.get(SamplerSettings).family


def data_and_prior(project: Project, progress: Progress = SILENT) -> tuple[LifeData, Prior]:
    refuse_prior_alone(project, progress)
    data = life_data(project, progress)
    return data, prior_for(data, project.get(PriorSettings), project.get(SamplerSettings).family)


def posterior_problems(project: Project, progress: Progress = SILENT) -> list[Problem]:
    """Caveats about the prior, and about whether one such life describes these records at all."""
    data, prior = data_and_prior(project, progress)
    analysis, sampled = analysis_of(data), (*SHAPED, *SAMPLED)
    misfit = analysis.misfit(prior.family, progress)
    misfit = with_better_life(analysis, misfit, progress, sampling_life, sampled)
    grid = grid_posterior(data, prior, progress)
    return [
        *mixed_stress_problems(project),
        *misfit,
        *grid.problems,
        *prior_verdict_problems(data, grid.summary, progress),
    ]


def project_sampling(project: Project, progress: Progress = SILENT) -> Sampling:
    """The run that the project's settings describe, not yet started."""
    settings = project.get(SamplerSettings)
    if not on_grid(project):
        return subject_sampling(subject_of(project, progress), settings)
    return life_sampling(*data_and_prior(project, progress), settings, progress)


def project_sensitivity(project: Project, progress: Progress = SILENT) -> PosteriorComparison:
    data, prior = data_and_prior(project, progress)
    other = None
    if life_reading(project, progress).reading_matters:
        reading = "found" if failures_reading(project) == "exact" else "exact"
        try:
            records = life_data(with_failures_reading(project, reading), progress)  # type: ignore[arg-type]
        except InputError:
            pass  # The table cannot be read that way, as the note under the result then says.
        else:
            other = _READINGS[reading], records
    return sensitivity(data, prior, other, progress)
