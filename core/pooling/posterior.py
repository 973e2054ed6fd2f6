"""The posterior of partly pooled lives, under the priors of the default forecast."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Floats
from core.bayes.averaging.forms import SHAPE_SPREAD, USUAL_SHAPE
from core.bayes.averaging.posterior import USUAL_SITE_SPREAD
from core.bayes.averaging.sites_kernel import UNUSUAL_SHARE, UNUSUAL_SPREAD
from core.bayes.pooled_kernel import PooledLives
from core.bayes.prior import WEAK_SPREAD
from core.bayes.targets import SHAPE, SampledModel, pooled_model
from core.life.pooled.integral_kernel import LevelRule
from core.life.pooled.likelihood import PooledLikelihood, with_hessian
from core.models.regression.estimates import linear_parameters
from core.models.regression.fit import exp
from core.pooling.fit import PooledFit
from core.progress import SILENT, Progress
from core.solvers import newton_ascent

SPREAD, FLEET = "Spread (tau)", "log fleet scale"
PRIOR = (
    f"The default forecast's: log shape Normal(log {USUAL_SHAPE}, {SHAPE_SPREAD}), "
    f"log(shape x tau) Normal(log {USUAL_SITE_SPREAD}, 1), a flat level of hazard, and a share of "
    f"{UNUSUAL_SHARE} of the groups scattering {UNUSUAL_SPREAD:g} times as widely. "
    f"Normal(0, {WEAK_SPREAD:g}) on the shape times each standardised slope."
)
_RULE = LevelRule(1.0, 12.0, UNUSUAL_SHARE, UNUSUAL_SPREAD)
# The sampler's own rule is too coarse for a search to settle.
_FINE_RULE = _RULE._replace(step=0.3, depth=36.0)
_MOST_LEVELS = 2_000_000


@dataclass(frozen=True, eq=False)
class PooledPosterior:
    """Draws are rows of the likelihood's `theta`. `names` are those of the groups."""

    fit: PooledFit
    names: tuple[str, ...]
    likelihood: PooledLikelihood
    lives: PooledLives

    @cached_property
    def model(self) -> SampledModel:
        return pooled_model(self.lives, self.fit.theta, self.parameters)

    def parameters(self, thetas: Floats) -> dict[str, Floats]:
        alike, plain = self.fit.alike, self.fit.plain_thetas(thetas)
        shape = plain[:, -1]
        named = {} if alike.family.fixed_shape else {SHAPE: shape}
        named[SPREAD] = thetas[:, -1] / shape
        named[FLEET] = plain @ alike.location_row(self.fit.conditions) / shape
        for slope in linear_parameters(alike)[:-1]:
            named[slope.name] = slope.shown(plain @ slope.row / shape)
        for place, group in enumerate(self.fit.own, alike.likelihood.size):
            named[f"{SHAPE}, {self.names[group]}"] = thetas[:, place]
        return named

    def b10_lives(self, thetas: Floats, level: float, progress: Progress = SILENT) -> Floats:
        """[the fleet and then each group; median, lower end, upper end]."""
        thetas = thetas[:: len(thetas) * len(self.names) // _MOST_LEVELS + 1]
        levels = self.likelihood.levels(thetas, np.random.default_rng(0), progress)
        logs = self.fit.log_lives(thetas, levels, math.log(-math.log(0.9)))
        return exp(np.quantile(logs, [0.5, (1 - level) / 2, (1 + level) / 2], axis=0).T)


def pooled_posterior(
    fit: PooledFit, names: tuple[str, ...], progress: Progress = SILENT
) -> PooledPosterior:
    """In coordinates that are about standard normal, and with sums over rows tabulated."""
    p, size = fit.likelihood.coefficients, len(fit.theta)
    likelihood = replace(fit.likelihood.with_intervals_binned(fit.theta), rule=_FINE_RULE)
    logged, free = np.arange(size) >= p, np.ones(size, bool)
    free[p] = not fit.alike.family.fixed_shape
    means, precisions = logged * math.log(USUAL_SHAPE), np.full(size, WEAK_SPREAD**-2)
    precisions[0], precisions[p:] = 0.0, SHAPE_SPREAD**-2
    means[-1], precisions[-1] = math.log(USUAL_SITE_SPREAD), 1.0

    def theta_at(point: Floats) -> Floats:
        return np.where(logged, exp(point), point)

    def slopes(point: Floats) -> tuple[float, Floats]:
        theta, pull = theta_at(point), precisions * (point - means)
        value, gradient = likelihood.slopes(theta)
        return value - pull @ (point - means) / 2, gradient * np.where(logged, theta, 1) - pull

    start = np.append(fit.theta[:-1], max(fit.theta[-1], USUAL_SITE_SPREAD))
    start[p:] = np.log(start[p:])
    evaluate = with_hessian(slopes, progress)
    mode = newton_ascent(evaluate, start, np.eye(size)[:, free])[0]
    theta, precision = theta_at(mode), _positive(-evaluate(mode)[2])
    units = np.zeros(size)
    units[free] = np.sqrt(np.diag(np.linalg.inv(precision[np.ix_(free, free)])))
    units[p:] = np.minimum(units[p:], 1.0)

    # Axes along which the coefficients are uncorrelated, both with no spread and at the mode's.
    given = np.linalg.inv(precision[:p, :p])
    alike = _positive(-evaluate(np.append(mode[:-1], -30.0))[2][:p, :p])
    root = np.linalg.cholesky(np.linalg.inv(alike))
    widths, turn = np.linalg.eigh(np.linalg.solve(root, np.linalg.solve(root, given).T))
    units[:p] = np.maximum(widths - 1, 0) / theta[-1] ** 2
    drift = -given @ precision[:p, p:-1] / theta[p:-1]
    centres = np.append(mode[:p] - drift @ theta[p:-1], mode[p:])
    reach = min(8 * units[p:-1].max() + 1e-3, 3.0)
    likelihood = replace(likelihood.tabulated(theta, reach), rule=_RULE)
    terms = np.column_stack([centres, units, means, precisions])
    axes = np.ascontiguousarray(np.column_stack([root @ turn, drift]))
    return PooledPosterior(fit, names, likelihood, PooledLives(likelihood.data, _RULE, terms, axes))


def _positive(precision: Floats) -> Floats:
    """Late entry can bend the surface the wrong way."""
    sizes, axes = np.linalg.eigh(precision)
    return (axes * np.maximum(abs(sizes), 1e-12 * abs(sizes).max())) @ axes.T
