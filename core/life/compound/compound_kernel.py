"""The log-likelihood of a life in two Weibull parts, or of a Weibull with a threshold.

Ages are in units of a reference age, and x is their log. `theta` has five entries: the log shape
and the log hazard at the reference age of one part, those of the other, and a last. That is the
log odds of the first part's share, or the log of the gap from the threshold to the first failure,
as a share of the latter. A form ignores the entries that it has no use for.
"""

import math
from typing import NamedTuple

from core.arrays import Floats
from core.jit import kernel

LIMITED, MIXTURE, COMPETING, THRESHOLD = range(4)
Point = tuple[float, float, float, float, float, float]
"""A value, and its derivatives by theta."""


class Sums(NamedTuple):
    """The terms of a likelihood, a column each, with their weights in the last row.

    `sound` holds the x that units outlived; one at which they entered has a negative weight.
    `failed` holds known failures, and `between` the two ends of the others.
    """

    sound: Floats
    failed: Floats
    between: Floats
    first_failure: float


class _Parts(NamedTuple):
    form: int
    shape: float
    log_shape: float
    level: float
    other_shape: float
    other_log_shape: float
    other_level: float
    log_share: float
    log_rest: float
    share: float
    first_failure: float
    gap: float


@kernel(inline=True, uncounted=True)
def log_expit(odds: float) -> float:
    """The log of the share that has these log odds."""
    return min(odds, 0.0) - math.log1p(math.exp(-abs(odds)))


@kernel(inline=True, uncounted=True)
def _added(u: float, v: float) -> tuple[float, float, float]:
    """log(exp(u) + exp(v)), and each one's share of that sum."""
    less = math.exp(-abs(u - v))
    most = 1 / (1 + less)
    whole = max(u, v) + math.log1p(less)
    return (whole, most, less * most) if u > v else (whole, less * most, most)


@kernel(inline=True, uncounted=True)
def _past_threshold(at: _Parts, x: float, dense: float) -> Point:
    beyond, whole = math.exp(x) - at.first_failure + at.gap, 1 - at.first_failure + at.gap
    if beyond <= 0:
        return -math.inf if dense else 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    rise = at.shape * math.log(beyond / whole)
    hazard = math.exp(min(rise + at.level, 600.0))
    value, by_z = -hazard, dense - hazard
    if dense:
        value += at.log_shape + rise + at.level + x - math.log(beyond)
    by_gap = at.gap * (by_z * at.shape * (1 / beyond - 1 / whole) - dense / beyond)
    return value, by_z * rise + dense, by_z, 0.0, 0.0, by_gap


@kernel(uncounted=True)
def _point(at: _Parts, x: float, dense: float) -> Point:
    """The log survival at x, or if `dense` is 1 the log density for each unit of x."""
    if x == -math.inf:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    if at.form == THRESHOLD:
        return _past_threshold(at, x, dense)
    rise, other_rise = at.shape * x, at.other_shape * x
    z, other_z = rise + at.level, other_rise + at.other_level
    hazard = math.exp(min(z, 600.0))
    other = 0.0 if at.form == LIMITED else math.exp(min(other_z, 600.0))
    u, v = dense * (at.log_shape + z), dense * (at.other_log_shape + other_z)
    if at.form == COMPETING:
        value, w, other_w = _added(u, v) if dense else (0.0, 0.0, 0.0)
        value -= hazard + other
        by_z, by_other, by_odds = w - hazard, other_w - other, 0.0
    else:
        v = -math.inf if dense and at.form == LIMITED else v + at.log_rest - other
        value, w, other_w = _added(u + at.log_share - hazard, v)
        by_z, by_other, by_odds = w * (dense - hazard), other_w * (dense - other), w - at.share
    by_shape, by_other_shape = by_z * rise + dense * w, by_other * other_rise + dense * other_w
    return value, by_shape, by_z, by_other_shape, by_other, by_odds


@kernel(inline=True, uncounted=True)
def _pull(gradient: Floats, point: Point, weight: float) -> None:
    for i in range(5):
        gradient[i] += weight * point[i + 1]


@kernel(uncounted=True)
def compound_log_likelihood(form: int, sums: Sums, theta: Floats, gradient: Floats) -> float:
    """With densities for each unit of log age. Fills `gradient`."""
    log_share = log_expit(theta[4])
    at = _Parts(
        form,
        math.exp(theta[0]),
        theta[0],
        theta[1],
        math.exp(theta[2]),
        theta[2],
        theta[3],
        log_share,
        log_share - theta[4],
        math.exp(log_share),
        sums.first_failure,
        sums.first_failure * math.exp(theta[4]),
    )
    total, between = 0.0, sums.between
    for i in range(5):
        gradient[i] = 0.0
    for dense in range(2):
        terms = sums.failed if dense else sums.sound
        for i in range(terms.shape[1]):
            point = _point(at, terms[0, i], float(dense))
            total += terms[1, i] * point[0]
            _pull(gradient, point, terms[1, i])
    for i in range(between.shape[1]):
        start, end = _point(at, between[0, i], 0.0), _point(at, between[1, i], 0.0)
        within = -math.expm1(end[0] - start[0])
        if not within > 0:
            return -math.inf
        total += between[2, i] * (start[0] + math.log(within))
        _pull(gradient, start, between[2, i] / within)
        _pull(gradient, end, -between[2, i] * math.exp(end[0] - start[0]) / within)
    return total if abs(total) < math.inf else -math.inf


@kernel
def each_log_likelihood(
    form: int, sums: Sums, thetas: Floats, values: Floats, gradients: Floats
) -> None:
    for i in range(len(thetas)):
        values[i] = compound_log_likelihood(form, sums, thetas[i], gradients[i])
