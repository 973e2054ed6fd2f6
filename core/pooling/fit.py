"""Partly pooled lives by marginal maximum likelihood, with profile bounds on tau.

log scale = mu + slopes @ regressors + u, where each group's u is Normal(0, tau ** 2).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL, Family
from core.life.likelihood import informative_records
from core.life.maximum import likelihood_drop, profile_bound
from core.life.pooled.likelihood import PooledLikelihood, with_hessian
from core.models.regression.covariates import Covariate, design_row
from core.models.regression.fit import Regression, exp, fit_regression
from core.progress import SILENT, Progress
from core.solvers import newton_ascent, root_between

_NO_GAIN = 1e-7


@dataclass(frozen=True, eq=False)
class PooledFit:
    """`alike` is the fit with no difference between the groups, and `floor` the peak at tau = 0.

    `own` are the groups whose shapes follow the common one in `theta`. Lives are quoted at
    `conditions`: the units' median value of each term, or the commonest level of a category.
    """

    alike: Regression
    likelihood: PooledLikelihood
    own: tuple[int, ...]
    theta: Floats
    loglik: float
    floor: float

    @property
    def shape(self) -> float:
        return float(self.theta[self.likelihood.coefficients])

    @property
    def shapes(self) -> Floats:
        """Of each group."""
        return self.theta[self.likelihood.shape_places]

    @property
    def tau(self) -> float:
        return float(self.theta[-1]) / self.shape

    @property
    def p_alike(self) -> float:
        """Of the test of tau = 0. That lies on a boundary, which halves the chi-square's tail."""
        return float(special.chdtrc(1, 2 * (self.loglik - self.floor))) / 2 if self.tau else 1.0

    @property
    def coefficients(self) -> Floats:
        """mu, then the slopes."""
        return self.alike.likelihood.coefficients(self.plain_thetas(self.theta[None])[0])

    @cached_property
    def conditions(self) -> tuple[float, ...]:
        units = self.alike.data.count
        return tuple(
            float(
                np.bincount(c.values.astype(np.int64), units).argmax()
                if c.is_category
                else np.quantile(c.values, 0.5, weights=units, method="inverted_cdf")
            )
            for c in self.alike.covariates
        )

    @cached_property
    def scales(self) -> Floats:
        """The fleet's, then each group's at its mean level."""
        return exp(self.log_lives(self.theta[None], self.likelihood.levels(self.theta[None]))[0])

    def plain_thetas(self, thetas: Floats) -> Floats:
        """Rows of `theta` as those of `alike`, for a group of level zero and the common shape."""
        plain = thetas[:, : self.likelihood.coefficients + 1].copy()
        plain[:, 0] += plain[:, -1] * (self.likelihood.log_reference - self.alike.likelihood.centre)
        return plain

    def log_lives(self, thetas: Floats, levels: Floats, z: float = 0.0) -> Floats:
        """[draw, the fleet and then each group]: the log age at which the log hazard is z."""
        pooled, p = self.likelihood, self.likelihood.coefficients
        regressors = design_row(self.alike.covariates, self.conditions)
        terms = thetas[:, 1:p] @ self.alike.likelihood.standardised(regressors)[0, 1:]
        each = z + thetas[:, :1] - np.column_stack([np.zeros(len(thetas)), levels])
        shapes = thetas[:, [p, *pooled.shape_places]]
        return pooled.log_reference + (terms / thetas[:, p])[:, None] + each / shapes

    def tau_bounds(self, level: float = 0.95, progress: Progress = SILENT) -> tuple[float, float]:
        """Two-sided profile-likelihood bounds. The upper is infinite if the data set none."""
        failures, place = self.alike.data.failures, self.likelihood.coefficients
        quick = self.likelihood.tabulated(self.theta, min(8 / math.sqrt(failures + 1), 1.0))
        peak, drop, nearby = quick.slopes(self.theta)[0], likelihood_drop(level), self.theta

        def profile(tau: float) -> float:
            nonlocal nearby
            # The last point is usually the better start, unless its shape has run away.
            start = np.append(nearby[:-1], tau * nearby[place])
            if start[-1] > quick.widest_spread / 4:
                start = np.append(self.theta[:-1], tau * self.shape)
            held = np.zeros(len(start))
            held[[place, -1]] = -tau, 1.0
            nearby, value, _ = _climbed(quick, self.alike.family, start, [held], progress)
            return value

        low = 0.0
        if (at_zero := self.floor - self.loglik + drop) < 0:
            ends = at_zero, drop
            low = root_between(
                lambda tau: profile(tau) - peak + drop, 0.0, self.tau, 1e-7 * self.tau, misses=ends
            )
        nearby, step = self.theta, max(self.tau / 3, 1 / self.shape / math.sqrt(failures + 1))
        reach = quick.widest_spread / self.shape
        return low, profile_bound(profile, self.tau, step, peak, drop, reach)


def fit_pooled(
    data: LifeData,
    groups: Ints,
    covariates: Sequence[Covariate] = (),
    family: Family = WEIBULL,
    progress: Progress = SILENT,
) -> PooledFit:
    """`groups` numbers each record's group from 0. `family` is a Weibull, which may fix a shape."""
    alike = fit_regression(data, covariates, family, progress)
    kept = groups[informative_records(data)]
    likelihood = PooledLikelihood.of(alike.likelihood, kept, int(groups.max()) + 1)
    start = np.append(alike.maximum.theta, 0.0)
    start[0] -= alike.shape * (likelihood.log_reference - alike.likelihood.centre)
    return _fitted(alike, likelihood, (), start, progress)


def with_own_shape(fit: PooledFit, group: int, progress: Progress = SILENT) -> PooledFit:
    own, start = (*fit.own, group), np.insert(fit.theta, -1, fit.shape)
    return _fitted(fit.alike, fit.likelihood.with_own_shapes(own), own, start, progress)


def _fitted(
    alike: Regression,
    likelihood: PooledLikelihood,
    own: tuple[int, ...],
    start: Floats,
    progress: Progress,
) -> PooledFit:
    """The likelihood is even in the spread, so a search that ends at zero ends on a true peak."""
    family, none = alike.family, np.eye(len(start))[-1]
    flat, floor, settled = _climbed(likelihood, family, start * (1 - none), [none], progress)
    start = np.append(start[:-1], max(start[-1], 0.7))
    theta, peak, peaked = _climbed(likelihood, family, start, [], progress)
    if peak < floor + _NO_GAIN:
        theta, peak, peaked = np.append(flat[:-1], 0.0), floor, settled
    if not peaked or abs(theta[-1]) > likelihood.widest_spread:
        raise InputError(
            "The pooled likelihood has no finite maximum within reach: the failures scatter next "
            "to nothing within the groups, beside the gaps between them. Choose a column with "
            "fewer, larger groups, assume a shape (Weibayes), or fit the groups apart.",
            code="no-maximum",
        )
    return PooledFit(alike, likelihood, own, np.append(theta[:-1], abs(theta[-1])), peak, floor)


def _climbed(
    likelihood: PooledLikelihood,
    family: Family,
    start: Floats,
    held: list[Floats],
    progress: Progress,
) -> tuple[Floats, float, bool]:
    """To the highest point at which each of `held` @ theta is as at `start`."""
    if family.fixed_shape:
        held = [*held, np.eye(len(start))[likelihood.coefficients]]
    free = np.linalg.svd(held)[2][len(held) :].T if held else np.eye(len(start))

    def slopes(theta: Floats) -> tuple[float, Floats]:
        if abs(theta[-1]) > 4 * likelihood.widest_spread:
            return -math.inf, np.zeros(len(theta))
        return likelihood.slopes(theta)

    evaluate = with_hessian(slopes, progress)
    theta, value, _, peaked = newton_ascent(evaluate, start, free)
    if not peaked and math.isfinite(value):
        # With very many failures, rounding in the gradient hides the last digits of the peak.
        _, gradient, hessian = evaluate(theta)
        bends, axes = np.linalg.eigh(-free.T @ hessian @ free)
        pulls = gradient @ free @ axes
        peaked = bool((bends > 1e-6).all() and (np.abs(pulls) < 1e-3 * bends).all())
    return theta, value, peaked
