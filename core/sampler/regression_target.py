"""The Models tab's regression as a target for the sampler, and what its draws conclude."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.targets import SampledModel, regression_model
from core.errors import InputError, Problem
from core.formatting import number, percent
from core.life.likelihood import Likelihood
from core.models.chances import LOG_REMOTE, odds, reliability, tiny_number
from core.models.columns import chosen_columns
from core.models.cures import CONSTANT_SCATTER
from core.models.ladder import fit_ladder
from core.models.regression.covariates import law_title
from core.models.regression.estimates import linear_parameters, shape_name
from core.models.regression.fit import Regression
from core.models.results.service import Mission
from core.models.service import mission_of, require_confidence
from core.models.settings import ModelsSettings
from core.models.study import read_study, study_inputs
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.source import has_life_data
from core.results import ResultTable
from core.sampler.subjects import SampledRisk, Subject

_MOST_DRAWS = 200_000
_GRID, _GRID_ERRORS = 61, 7.0
_PRIOR = (
    "Weak prior: shape Gamma(2, rate 1.678), and Normal(0, 10) on the shape times the log scale "
    "and on the shape times each standardised slope."
)


@dataclass(frozen=True, eq=False)
class RegressionTarget:
    """Draws are rows of the likelihood's `theta`. `fit.maximum` is a good place to start from.

    With ramp data, `strength_draws` come from the strength's own posterior, which shares no
    parameter with the regression.
    """

    mission: Mission
    reference_strength: float | None
    confidence: float
    strength_draws: Floats | None

    @property
    def fit(self) -> Regression:
        return self.mission.risk.life

    @property
    def likelihood(self) -> Likelihood:
        return self.fit.likelihood

    @property
    def title(self) -> str:
        return f"{self.fit.family.title} {law_title(self.fit.covariates)}"

    @property
    def problems(self) -> tuple[Problem, ...]:
        return self.mission.problems

    def parameters(self, theta_draws: Floats) -> dict[str, Floats]:
        """By the names that the Models tab shows. A life is given as its natural logarithm."""
        shape, family, named = theta_draws[:, -1], self.fit.family, {}
        *slopes, anchor = linear_parameters(self.fit, self.reference_strength)
        for slope in slopes:
            named[slope.name] = slope.shown(theta_draws @ slope.row / shape)
        if family.quoted_by_sigma:
            named["sigma"] = 1 / shape
        elif not family.fixed_shape:
            named[shape_name(family)] = np.array(shape)
        named[f"log {anchor.name}"] = theta_draws @ anchor.row / shape
        return named

    def risk(self, theta_draws: Floats) -> SampledRisk:
        draws, mission = theta_draws[:: len(theta_draws) // _MOST_DRAWS + 1], self.mission
        strength = self.strength_draws
        if strength is not None:
            strength = strength[np.arange(len(draws)) % len(strength)]
        risks = mission.risk.of_draws(mission.conditions, mission.life, draws, strength)
        median, bound = np.quantile(risks, [0.5, self.confidence], method="inverted_cdf").tolist()
        return SampledRisk(mission.text, risks, median, bound, self.confidence)

    def conclusions(self, theta_draws: Floats) -> tuple[str, ResultTable]:
        """Reliability at the service conditions, with credible bounds."""
        draws, mission = theta_draws[:: len(theta_draws) // _MOST_DRAWS + 1], self.mission
        risk, tail, level = self.risk(draws), (1 - self.confidence) / 2, percent(self.confidence)
        median, bound, shares = risk.median, risk.bound, [0.5, tail, 1 - tail]
        low, high = np.quantile(risk.log_risks, shares[1:], method="inverted_cdf").tolist()
        log_median = draws @ self.fit.location_row(mission.conditions) + self.fit.family.quantile(
            0.5
        )
        lives = np.quantile(log_median / draws[:, -1], [*shares, 1 - self.confidence])
        unit, at_least = mission.study.data.usage_unit, reliability(bound, at_least=True)
        rows = [
            ("Reliability", *map(reliability, (median, high, low)), at_least),
            ("Chance of failure", *map(tiny_number, (median, low, high, bound))),
            (
                f"Median life at load ({unit})" if unit else "Median life at load",
                *(number(float(np.exp(life)) if life < 709 else np.inf, 3) for life in lives),
            ),
        ]
        table = ResultTable.of_rows(
            f"Service: {mission.text}",
            ["Figure", "Median", "From", "To", "One-sided bound"],
            rows,
            f"{level} equal-tailed credible intervals, and {level} bounds on the unsafe side."
            + (" The risk on the ramp is included." if self.strength_draws is not None else ""),
        )
        sentence = mission.lead(
            f"reliability for {mission.text} is about {reliability(median)}, and {level} likely "
            f"to be at least {at_least}."
            if median >= LOG_REMOTE
            else f"the risk of failure over {mission.text} is about {odds(median)}, and {level} "
            f"likely to be at most {odds(bound, at_most=True)}."
        )
        return sentence, table


def regression_inputs(project: Project) -> Any:
    """Cheap and comparable: all that `regression_target` depends on."""
    if not has_life_data(project):
        return None
    s = project.get(ModelsSettings)
    asked = s.family, s.reference_strength, s.mission_life, s.confidence
    return study_inputs(project), chosen_columns(project).terms, asked


def regression_target(project: Project, progress: Progress = SILENT) -> RegressionTarget:
    """The law chosen in the Models tab. One that cannot be fitted raises `InputError`."""
    if not has_life_data(project) or not chosen_columns(project).terms:
        raise InputError(
            "There is no regression to sample. Choose a stress in the Models tab.", code="no-data"
        )
    if read_study(project, progress).varying_scatter:
        raise InputError(
            "The Sampler cannot run a law with varying scatter. The Models tab gives its bounds.",
            code="method-unsuited",
            cures=(CONSTANT_SCATTER,),
        )
    settings, mission = project.get(ModelsSettings), mission_of(project, progress)
    require_confidence(settings.confidence)
    strength = mission.risk.strength
    draws = None if strength is None else posterior_draws(strength, 20_000, progress)
    return RegressionTarget(mission, settings.reference_strength, settings.confidence, draws)


def regression_subject(target: RegressionTarget, progress: Progress = SILENT) -> Subject:
    model = regression_model(target.likelihood, target.parameters, progress)
    problems = *_rejection(target, progress), *target.problems, *_prior_conflict(target, model)
    return Subject(target.title, _PRIOR, model, target.conclusions, problems, risk=target.risk)


def _rejection(target: RegressionTarget, progress: Progress) -> list[Problem]:
    study = target.mission.study
    if not (study.covariates and fit_ladder(study, target.fit.family, progress).law_rejected):
        return []
    text = "Sampling cannot mend a rejected law. Choose another model in Models, under Compare."
    return [Problem(text, code="law-rejected")]


def _prior_conflict(target: RegressionTarget, model: SampledModel) -> list[Problem]:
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


def posterior_draws(fit: Regression, draws: int, progress: Progress = SILENT) -> Floats:
    """From a fit with no covariates, by quadrature, flat in theta[0] and in log shape.

    The default prior on a life's shape centres on 1, and would drag a strength's shape, which is
    typically near 20, far down.
    """
    stretch = np.diag([1.0, fit.sigma])
    root = np.linalg.cholesky(stretch @ fit.maximum.covariance @ stretch)
    centre = np.array([fit.maximum.theta[0], np.log(fit.shape)])

    def thetas(offsets: Floats) -> Floats:
        points = centre + offsets @ root.T
        return np.column_stack([points[:, 0], np.exp(points[:, 1])])

    axis, step = np.linspace(-_GRID_ERRORS, _GRID_ERRORS, _GRID, retstep=True)
    cells, logliks = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2), []
    for theta in thetas(cells):
        progress.check()
        logliks.append(fit.likelihood.evaluate(theta)[0])
    weights, random = np.exp(np.array(logliks) - fit.loglik), np.random.default_rng(0)
    shares = (random.permutation(draws) + 0.5) / draws
    picked = cells[np.searchsorted(np.cumsum(weights) / weights.sum(), shares)]
    return thetas(picked + step * random.uniform(-0.5, 0.5, picked.shape))
