"""Finds the likelihood's maximum, free or constrained, and profile bounds from it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.life.likelihood import Likelihood
from core.progress import SILENT, Progress
from core.solvers import newton_ascent, root_between

Constraint = tuple[Floats, float]
"""(a, c) holds a @ theta at c."""


@dataclass(frozen=True, eq=False)
class Maximum:
    """`covariance` is that of `theta`. If not `converged`, `loglik` is only the best seen."""

    theta: Floats
    loglik: float
    covariance: Floats
    converged: bool


def maximise(
    likelihood: Likelihood,
    constraints: Sequence[Constraint] = (),
    near: Maximum | None = None,
    progress: Progress = SILENT,
) -> Maximum:
    """Newton's method with step halving, started from the maximum `near` if there is one."""
    held = list(constraints)
    if likelihood.family.fixed_shape:
        held.append((likelihood.shape_row(), likelihood.family.fixed_shape))
    rows = np.array([row for row, _ in held]).reshape(len(held), likelihood.size)
    free = np.linalg.svd(rows)[2][len(held) :].T if held else np.eye(likelihood.size)
    theta, first = _start(likelihood, rows, [c for _, c in held], near)
    return Maximum(*newton_ascent(likelihood.evaluate, theta, free, first, progress))


def _start(
    likelihood: Likelihood, rows: Floats, targets: list[float], near: Maximum | None
) -> tuple[Floats, tuple[float, Floats, Floats]]:
    """The best of several points that meet the constraints."""
    if near is None and not targets:
        theta = likelihood.start()
        return theta, likelihood.evaluate(theta)

    def moved(theta: Floats, metric: Floats) -> Floats:
        pull = np.linalg.pinv(rows @ metric @ rows.T, rcond=1e-30) @ (targets - rows @ theta)
        theta = theta + metric @ rows.T @ pull
        return theta + np.linalg.pinv(rows) @ (targets - rows @ theta)

    base = likelihood.start() if near is None else near.theta
    if near is not None and near.converged and targets:
        # Along the ridge of the surface: usually a step or two from the answer.
        ridge = moved(base, near.covariance)
        there = likelihood.evaluate(ridge)
        if there[0] > near.loglik - 50:
            return ridge, there
    keep_shape = np.diag([*np.ones(likelihood.size - 1), 1e-12])
    tries = [moved(base * shrink, keep_shape) for shrink in (1.0, 0.1, 1e-3)]
    if targets:
        # Holding the shape, raise the intercept until no z overflows.
        level = tries[0].copy()
        level[0] += (level[-1] * likelihood.rows[:, 0] - likelihood.design @ level[:-1]).max()
        tries.append(moved(level, keep_shape))
    return max(((t, likelihood.evaluate(t)) for t in tries), key=lambda pair: pair[1][0])


def likelihood_drop(level: float) -> float:
    """How far the log-likelihood falls at the ends of a two-sided interval of this level."""
    return float(special.ndtri((1 + level) / 2)) ** 2 / 2


def profile_bound(
    profile: Callable[[float], float],
    estimate: float,
    step: float,
    peak: float,
    drop: float,
    reach: float = 700.0,
) -> float:
    """Where `profile` has fallen `drop` below `peak`, on the side that `step` points to.

    `step` is about one standard error. The bound is infinite if the profile has not fallen
    that far within `reach` of the estimate.
    """
    goal = math.sqrt(2 * drop)

    def miss(offset: float) -> float:
        # The signed root of the deviance is nearly straight, so secants home in quickly.
        return math.sqrt(2 * max(peak - profile(estimate + offset), 0.0)) - goal

    inner, inner_miss, outer = 0.0, -goal, math.copysign(min(abs(step) * goal, reach), step)
    while (outer_miss := miss(outer)) < 0:
        if abs(outer) >= reach:
            return math.copysign(math.inf, step)
        inner, inner_miss = outer, outer_miss
        outer = math.copysign(min(2 * abs(outer), reach), step)
    ends = inner_miss, outer_miss
    return estimate + root_between(miss, inner, outer, 1e-11 * abs(outer), close=1e-8, misses=ends)


def profile_bounds(
    likelihood: Likelihood,
    best: Maximum,
    constraint: Callable[[float], Constraint],
    estimate: float,
    error: float,
    level: float = 0.95,
    reach: float = 700.0,
    progress: Progress = SILENT,
) -> tuple[float, float]:
    """Two-sided likelihood-ratio bounds on the quantity that `constraint(value)` holds fixed."""

    def profile(value: float) -> float:
        return maximise(likelihood, [constraint(value)], best, progress).loglik

    drop = likelihood_drop(level)
    low, high = (
        profile_bound(profile, estimate, side * error, best.loglik, drop, reach) for side in (-1, 1)
    )
    return low, high


def shape_bounds(
    likelihood: Likelihood, best: Maximum, level: float = 0.95, progress: Progress = SILENT
) -> tuple[float, float]:
    """Likelihood-ratio bounds on the shape; 0 or inf where the data set none."""
    shape, row = float(best.theta[-1]), likelihood.shape_row()
    if likelihood.family.fixed_shape:
        return shape, shape
    error = math.sqrt(best.covariance[-1, -1]) / shape
    low, high = profile_bounds(
        likelihood, best, lambda v: (row, math.exp(v)), math.log(shape), error, level, 16, progress
    )
    return math.exp(low), math.exp(high)
