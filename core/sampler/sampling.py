"""From settings to a finished run, for one life or for a regression."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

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
from core.bayes.targets import SampledModel, fixed_walk_model, life_model, regression_model
from core.errors import InputError, Problem
from core.formatting import number
from core.life.data import LifeData
from core.life.distributions.families import family_named
from core.life.fast.surface import surface_of
from core.progress import SILENT, Progress
from core.sampler.result import Sample, summarise

if TYPE_CHECKING:
    from core.sampler.regression_target import RegressionTarget

_MOST_STORED = 2 * MOST_DRAWS
_CONCLUSION_DRAWS = 200_000


@dataclass(frozen=True, eq=False)
class Sampling:
    """A run that is ready to `advance`, and what is needed to sum its draws up."""

    run: Run
    grid: GridPosterior | None = None
    regression: "RegressionTarget | None" = None
    problems: tuple[Problem, ...] = ()

    def summarise(self, draws: Draws, progress: Progress = SILENT) -> Sample:
        sample = summarise(draws, self.grid, progress)
        if self.regression is None:
            return sample
        thetas = draws.thinned(_CONCLUSION_DRAWS).T
        return replace(sample, conclusions=self.regression.conclusions(thetas))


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


def regression_sampling(
    target: "RegressionTarget", settings: SamplerSettings, progress: Progress = SILENT
) -> Sampling:
    settings = replace(settings, target="regression")
    require_valid(settings)
    model = regression_model(target.likelihood, target.parameters, progress)
    if model.stored * settings.regression_draws > _MOST_STORED:
        most = number(_MOST_STORED // model.stored)
        raise InputError(
            f"This regression has room for {most} draws at most. Ask for fewer.", code="too-large"
        )
    problems = (*target.problems, *_prior_conflict(target, model))
    return Sampling(_run(model, "nuts", settings), regression=target, problems=problems)


def _prior_conflict(target: "RegressionTarget", model: SampledModel) -> list[Problem]:
    """Whether the weak prior holds the posterior's mode where the data all but rule it out."""
    linear = model.target.linear
    shape = math.exp(linear.centre)
    mode = np.append(linear.origin + linear.axes[:, -1] * shape, shape)
    loss = target.fit.loglik - target.likelihood.evaluate(mode)[0]
    if 2 * loss <= special.chdtri(model.size, 1e-3):
        return []
    message = (
        "The weak prior and these data conflict: it expects a smaller shape or gentler slopes, and "
        "pulls the answer well away from the best fit. Compare the bounds in the Models tab."
    )
    return [Problem(message, code="prior-conflict")]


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


def sample_regression(
    target: "RegressionTarget",
    settings: SamplerSettings = SamplerSettings(),  # noqa: B008 - frozen
    progress: Progress = SILENT,
) -> Sample:
    """Draw from the posterior of a stress-life regression by NUTS, and judge the run."""
    sampling = regression_sampling(target, settings, progress)
    draws = sampling.run.advance(settings.regression_draws, settings.threads, progress)
    return sampling.summarise(draws, progress)


def _run(model: SampledModel, method: str, settings: SamplerSettings) -> Run:
    s = settings
    return Run(model, method, s.chains, s.warm_up, s.seed, s.target_acceptance)


def draws_field(settings: SamplerSettings) -> str:
    """The name of the setting that holds the size of this target's run."""
    return "regression_draws" if settings.target == "regression" else "draws"


def draws_wanted(settings: SamplerSettings) -> int:
    """The total that will be kept, once every chain has the same number."""
    chains = max(settings.chains, 1)
    return chains * math.ceil(getattr(settings, draws_field(settings)) / chains)


def stream_of(settings: SamplerSettings) -> tuple[Any, ...]:
    """All the settings that decide the draws, apart from how many there are."""
    s = settings
    common = s.target, s.chains, s.warm_up, s.seed
    if s.target == "regression" or s.method == "nuts":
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
