"""Fits y = b₀ + u₀ + (b₁ + u₁)·x + e, with correlated normal effects u for each unit.

A stress shifts the log of a power path, and multiplies the rate of any other. The fixed effects
and σ are solved for, so a search covers only a trial: the three entries of Λ (see the kernel),
the log of a curve's power, and the log speed-up for each standard deviation of stress.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints
from core.damage.measured.mixed_kernel import cross_products, own_lines
from core.damage.measured.paths import PathAxes
from core.progress import SILENT, Progress

POWER, SPEED_UP = 3, 4
_BOUNDS = np.array([(-14, 14)] * 3 + [(math.log(0.1), math.log(8)), (-8, 8)])
# Of the readings' own spread. Readings exactly on their lines would have no maximum.
_LEAST_NOISE = 1e-5
_READINGS_AT_ONCE = 1_000_000
_MANY_UNITS = 300


@dataclass(frozen=True, eq=False)
class Solved:
    """For each trial: the fixed effects, their precision times σ², and the residual squares."""

    effects: Floats
    precision: Floats
    squares: Floats
    log_determinant: Floats


@dataclass(frozen=True, eq=False)
class MixedModel:
    """`stress` is each unit's, on the scale of its law, or None."""

    axes: PathAxes
    stress: Floats | None = None

    @cached_property
    def standard_stress(self) -> Floats:
        return np.zeros(len(self.axes.limits)) if self.stress is None else self.scaled(self.stress)

    def scaled(self, stress: Floats) -> Floats:
        assert self.stress is not None
        return (stress - self.stress.mean()) / self.stress.std()

    @property
    def fixed(self) -> int:
        """How many fixed effects there are."""
        return 3 if self.stress is not None and self.axes.name == "power" else 2

    @cached_property
    def free(self) -> Ints:
        """The entries of a trial that this model has."""
        speeds_up = self.stress is not None and self.axes.name != "power"
        return np.flatnonzero([True, True, True, self.axes.name == "curve", speeds_up])

    @property
    def parameters(self) -> int:
        return self.fixed + len(self.free) + (self.axes.noise is None) + (self.axes.name == "crack")

    def trials(self, points: Floats) -> Floats:
        """Rows of the free entries, as whole trials."""
        whole = np.zeros((len(points), 5))
        whole[:, self.free] = points
        return whole

    def solve(self, trials: Floats, progress: Progress = SILENT) -> Solved:
        axes, parts, fixed = self.axes, [], self.fixed
        step = max(1, _READINGS_AT_ONCE // len(axes.y))
        for start in range(0, len(trials), step):
            progress.check()
            some = trials[start : start + step]
            parts.append(cross_products(axes.starts, axes.x, axes.y, self.standard_stress, some))
        sums, log_determinant = (np.concatenate(each) for each in zip(*parts, strict=True))
        precision, pull = sums[:, :fixed, :fixed] * (1 + 1e-13 * np.eye(fixed)), sums[:, :fixed, 3]
        effects = np.linalg.solve(precision, pull[..., None])[..., 0]
        squares = np.maximum(sums[:, 3, 3] - (effects * pull).sum(axis=1), 0)
        squares += len(axes.y) * _LEAST_NOISE**2
        return Solved(effects, precision, squares, log_determinant)

    def variance(self, solved: Solved, freedom: Floats | int) -> Floats:
        """σ², if the residual squares have these degrees of freedom."""
        if self.axes.noise is None:
            return solved.squares / freedom
        return np.full(len(solved.squares), self.axes.noise**2)

    def log_likelihood(self, solved: Solved, freedom: int) -> Floats:
        variance = self.variance(solved, freedom)
        misfit = solved.log_determinant + solved.squares / variance
        return -0.5 * (freedom * np.log(2 * np.pi * variance) + misfit)


@dataclass(frozen=True, eq=False)
class PathFit:
    """The maximum of the likelihood (ML, not REML), on the model's standardised axes.

    `loglik` is that of the transformed readings, in their own unit and with no Jacobian.
    """

    model: MixedModel
    trial: Floats
    effects: Floats
    noise: float
    loglik: float

    @property
    def axes(self) -> PathAxes:
        return self.model.axes

    @property
    def power(self) -> float:
        return math.exp(self.trial[POWER])

    @property
    def covariance(self) -> Floats:
        """Of the units' intercepts and slopes."""
        factor = self.noise * np.array([[self.trial[0], 0], self.trial[1:3]])
        return factor @ factor.T

    def loglik_of_later_sizes(self) -> float:
        """Of the sizes read after usage 0, given those read at it: comparable between paths."""
        axes = self.axes
        loglik = self.loglik + axes.log_jacobian(axes.y)
        if axes.name == "power":
            return loglik
        new, variance = axes.y[axes.x == 0], self.covariance[0, 0] + self.noise**2
        density = -0.5 * (np.log(2 * np.pi * variance) + (new - self.effects[0]) ** 2 / variance)
        return loglik - float((density - math.log(axes.spread)).sum()) - axes.log_jacobian(new)


def fit_path(model: MixedModel, progress: Progress = SILENT) -> PathFit:
    """From several starts, since the covariance is often singular at the maximum."""
    axes, readings = model.axes, len(model.axes.y)

    def trials(points: Floats) -> Floats:
        # Λ spans many decades, and yet must be able to pass through zero.
        return model.trials(np.hstack([np.sinh(points[:, :3]), points[:, 3:]]))

    def height(points: Floats) -> Floats:
        return model.log_likelihood(model.solve(trials(points), progress), readings)

    lines = own_lines(axes.starts, axes.x, axes.y)
    within = lines[:, 5].sum() / max(readings - np.count_nonzero(lines[:, [0, 2]]), 1)
    size = 0.5 / (axes.noise or max(math.sqrt(within), 1e-3))
    leans = (0.0,) if len(lines) > _MANY_UNITS else (0.0, 1.0, -1.0)
    starts = [np.arcsinh([size / 2, lean * size, size, 0, 0])[model.free] for lean in leans]
    peaks = np.array([climb(height, start, _BOUNDS[model.free]) for start in starts])
    heights = height(peaks)
    best = trials(peaks[[heights.argmax()]])
    solved = model.solve(best)
    noise = math.sqrt(model.variance(solved, readings)[0])
    loglik = float(heights.max()) - readings * math.log(axes.spread)
    return PathFit(model, best[0], solved.effects[0], noise, loglik)


def climb(height: Callable[[Floats], Floats], start: Floats, bounds: Floats) -> Floats:
    """The nearest peak of a function that takes many points, a row each, at once."""
    from scipy.optimize import minimize

    size, step = len(start), 1e-4
    around = np.vstack([np.zeros(size), np.kron(np.eye(size), [[step], [-step]])])

    def depth(point: Floats) -> tuple[float, Floats]:
        values = -height(point + around)
        return values[0], (values[1::2] - values[2::2]) / (2 * step)

    options = {"ftol": 1e-12, "gtol": 1e-5, "maxiter": 200}
    return minimize(depth, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
