"""From settings to a finished run, for one life or for a `Subject`."""

import math
from dataclasses import dataclass, replace
from typing import Any

from core.bayes.grid import GridPosterior, grid_posterior
from core.bayes.mcmc.draws import Draws
from core.bayes.mcmc.run import Run
from core.bayes.prior import Prior
from core.bayes.settings import (
    ACCEPTANCE_RANGE,
    LEAST_DRAWS,
    MOST_CHAINS,
    MOST_DRAWS,
    MOST_SEED,
    MOST_WARM_UP,
    START_SHAPE_RANGE,
    STEP_RANGE,
    SamplerSettings,
)
from core.bayes.targets import SampledModel, fixed_walk_model, life_model
from core.errors import InputError
from core.formatting import number
from core.life.compound.forms import COMPOUNDS
from core.life.data import LifeData
from core.life.distributions.families import family_named
from core.life.fast.surface import surface_of
from core.progress import SILENT, Progress
from core.sampler.result import Sample, summarise
from core.sampler.subjects import Subject

_MOST_STORED = 2 * MOST_DRAWS
_CONCLUSION_DRAWS = 200_000


@dataclass(frozen=True, eq=False)
class Sampling:
    """A run that is ready to `advance`, and what is needed to sum its draws up."""

    run: Run
    grid: GridPosterior | None = None
    subject: Subject | None = None

    def summarise(self, draws: Draws, progress: Progress = SILENT) -> Sample:
        sample = summarise(draws, self.grid, progress)
        if self.subject is None:
            return sample
        faults = *self.subject.faults(draws), *sample.verdict.faults
        conclusions = self.subject.conclusions(kept := draws.thinned(_CONCLUSION_DRAWS).T)
        verdict = replace(sample.verdict, faults=faults)
        return replace(
            sample,
            verdict=verdict,
            conclusions=conclusions,
            groups=self.subject.groups(kept),
            risk=self.subject.risk(kept),
        )


def life_sampling(
    data: LifeData, prior: Prior, settings: SamplerSettings, progress: Progress = SILENT
) -> Sampling:
    require_valid(settings)
    if settings.method == "grid":
        raise InputError(
            "The grid takes no draws. Choose Metropolis or NUTS.", code="method-unsuited"
        )
    grid, surface = grid_posterior(data, prior, progress), surface_of(data, prior.family)
    if settings.method == "metropolis" and settings.walk == "fixed":
        scale = settings.start_scale or prior.rated_life or prior.oldest_age
        start = float(settings.start_shape), float(scale), float(settings.step)
        model = fixed_walk_model(surface, prior, grid.quadrature, *start)
    else:
        model = life_model(surface, prior, grid.quadrature)
    return Sampling(_run(model, settings.method, settings), grid)


def subject_sampling(subject: Subject, settings: SamplerSettings) -> Sampling:
    """By NUTS, for `regression_draws`."""
    require_valid(replace(settings, target="regression"))
    model = subject.model
    if model.stored * settings.regression_draws > _MOST_STORED:
        most = number(_MOST_STORED // model.stored)
        raise InputError(
            f"This model has room for {most} draws at most. Ask for fewer.", code="too-large"
        )
    turned_down = 1 - settings.target_acceptance
    wanted = settings.target_acceptance + turned_down * (1 - 1 / subject.caution)
    run = _run(model, "nuts", replace(settings, target_acceptance=wanted))
    return Sampling(run, subject=subject)


def sample_life(
    data: LifeData,
    prior: Prior,
    settings: SamplerSettings = SamplerSettings(),  # noqa: B008 - frozen
    progress: Progress = SILENT,
) -> Sample:
    """Draw from the posterior of the prior's family by Metropolis or NUTS, and judge the run."""
    if family_named(settings.family).name not in (SamplerSettings.family, prior.family.name):
        raise InputError(
            f"The settings ask for a {settings.family} life, but the prior is for a "
            f"{prior.family.spoken} one. Give the family to prior_for.",
            code="bad-setting",
        )
    sampling = life_sampling(data, prior, replace(settings, target="life"), progress)
    draws = sampling.run.advance(settings.draws, settings.threads, progress)
    return sampling.summarise(draws, progress)


def sample_subject(
    subject: Subject,
    settings: SamplerSettings = SamplerSettings(),  # noqa: B008 - frozen
    progress: Progress = SILENT,
) -> Sample:
    """Draw from a posterior that has no grid, and judge the run."""
    sampling = subject_sampling(subject, settings)
    draws = sampling.run.advance(settings.regression_draws, settings.threads, progress)
    return sampling.summarise(draws, progress)


def _run(model: SampledModel, method: str, settings: SamplerSettings) -> Run:
    s = settings
    return Run(model, method, s.chains, s.warm_up, s.seed, s.target_acceptance)


def has_grid(settings: SamplerSettings) -> bool:
    """Whether they ask for one life of a shape and a scale. Anything else is a `Subject`."""
    return settings.target == "life" and settings.family not in COMPOUNDS


def draws_field(settings: SamplerSettings) -> str:
    """The name of the setting that holds the size of this target's run."""
    return "draws" if has_grid(settings) else "regression_draws"


def draws_wanted(settings: SamplerSettings) -> int:
    """The total that will be kept, once every chain has the same number."""
    chains = max(settings.chains, 1)
    return chains * math.ceil(getattr(settings, draws_field(settings)) / chains)


def stream_of(settings: SamplerSettings) -> tuple[Any, ...]:
    """All the settings that decide the draws, apart from how many there are."""
    s = settings
    common = s.target, s.chains, s.warm_up, s.seed
    if not has_grid(s) or s.method == "nuts":
        return *common, "nuts", s.target_acceptance
    return *common, s.method, (s.step, s.start_shape, s.start_scale) if s.walk == "fixed" else ()


def require_valid(settings: SamplerSettings) -> None:
    s = settings
    if s.method not in ("metropolis", "nuts", "grid"):
        raise InputError(
            f"There is no method “{s.method}”. Choose metropolis, nuts or grid.",
            code="unknown-name",
        )
    for name, value, low, high in (
        ("number of chains", s.chains, 1, MOST_CHAINS),
        ("number of draws", getattr(s, draws_field(s)), LEAST_DRAWS, MOST_DRAWS),
        ("warm-up", s.warm_up, 0, MOST_WARM_UP),
        ("seed", s.seed, 0, MOST_SEED),
        ("number of threads", 1 if s.threads is None else s.threads, 1, 1024),
        ("step", s.step, *STEP_RANGE),
        ("starting shape", s.start_shape, *START_SHAPE_RANGE),
        ("starting scale", 1.0 if s.start_scale is None else s.start_scale, 1e-150, 1e150),
        ("target acceptance", s.target_acceptance, *ACCEPTANCE_RANGE),
    ):
        if not low <= value <= high:
            raise InputError(
                f"The {name} must be from {number(low)} to {number(high)}.", code="bad-setting"
            )
