"""The posterior density of a life in two parts, under the priors of `averaging.forms`.

A point holds the level, the first shape, and then: for a limited population the weak units' lead;
for competing modes the rise to the steeper shape and the odds of the first's share of the
failures; for a mixture the second shape, the weak units' lead and the odds of their share.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.jit import kernel
from core.life.compound.compound_kernel import (
    COMPETING,
    LIMITED,
    Sums,
    compound_log_likelihood,
    log_expit,
)

THETA_SIZE = 5
WORK = 6, THETA_SIZE
_NUDGE = 1e-6


class PartsPrior(NamedTuple):
    """Each log shape is normal within its limits, and so is the weak units' lead."""

    usual_log_shape: float
    shape_spread: float
    least_log_shape: float
    most_log_shape: float
    lead: float
    lead_spread: float


class TwoParts(NamedTuple):
    """The point at a position is `origin + axes @ position`.

    `reach` holds the log ages of all the units, as shares of the reference age, over their counts.
    Each of the `leaps` is a matrix that takes (position, 1) from about one peak of the posterior
    to about another, and `log_stretches` are their log Jacobians. Each has its inverse among them.
    """

    form: int
    sums: Sums
    reach: Floats
    prior: PartsPrior
    origin: Floats
    axes: Floats
    leaps: Floats = np.empty((0, 0, 0))
    log_stretches: Floats = np.empty(0)


_NONE = np.empty((0, 0))
NO_TWO_PARTS = TwoParts(
    LIMITED, Sums(_NONE, _NONE, _NONE, 0.0), _NONE, PartsPrior(*[0.0] * 6), np.empty(0), _NONE
)


@kernel(uncounted=True)
def _uniform(odds: float) -> float:
    """The log density of a uniform share's log odds."""
    return 2 * log_expit(odds) - odds


@kernel(uncounted=True)
def _log_shape(prior: PartsPrior, odds: float) -> tuple[float, float]:
    """The log shape whose place between the limits has these odds, and the odds' log prior."""
    place = 1 / (1 + math.exp(-odds))
    value = prior.least_log_shape + (prior.most_log_shape - prior.least_log_shape) * place
    return value, _uniform(odds) - ((value - prior.usual_log_shape) / prior.shape_spread) ** 2 / 2


@kernel(uncounted=True)
def _log_exposure(reach: Floats, log_shape: float) -> float:
    shape, total = math.exp(log_shape), 0.0
    for i in range(reach.shape[1]):
        total += reach[1, i] * math.exp(min(shape * reach[0, i], 600.0))
    return math.log(total)


@kernel(uncounted=True)
def _fill_theta(parts: TwoParts, point: Floats, theta: Floats) -> float:
    """Gives the point's log prior."""
    prior, hazard = parts.prior, math.exp(point[0])
    theta[0], belief = _log_shape(prior, point[1])
    theta[2] = theta[3] = theta[4] = 0.0
    if parts.form == COMPETING:
        # Keeping the second shape the steeper leaves the modes no labels to exchange.
        theta[2], other = _log_shape(prior, point[1] + math.exp(point[2]))
        odds = point[3] + _log_exposure(parts.reach, theta[2])
        odds -= _log_exposure(parts.reach, theta[0])
        theta[1], theta[3] = point[0] + log_expit(odds), point[0] + log_expit(-odds)
        return belief + other + point[2] + _uniform(point[3])
    lead = point[2] if parts.form == LIMITED else point[3]
    excess = math.exp(min(math.exp(theta[0]) * (prior.lead + prior.lead_spread * lead), 600.0))
    theta[1], belief = math.log(hazard + excess), belief - lead * lead / 2
    # The shares failed by the reference age, of all and of the weak, and their difference.
    failed, ahead = -math.expm1(-hazard), -math.exp(-hazard) * math.expm1(-excess)
    if parts.form == LIMITED:
        theta[4] = math.log(failed) + hazard - math.log(-math.expm1(-excess))
        return belief
    theta[2], other = _log_shape(prior, point[2])
    weak, rest = (failed / (1 + math.exp(-point[4])), failed / (1 + math.exp(point[4])))
    theta[4] = math.log(weak / (ahead + rest))
    rest_sound = ahead + rest * math.exp(-hazard - excess)
    theta[3] = math.log(math.log1p(rest * (failed + ahead) / rest_sound))
    return belief + other + _uniform(point[4])


@kernel(uncounted=True)
def _theta_at(parts: TwoParts, position: Floats, point: Floats, theta: Floats) -> float:
    """Fills `point` and the likelihood's `theta`, and gives the log prior."""
    for i in range(len(position)):
        point[i] = parts.origin[i]
        for j in range(len(position)):
            point[i] += parts.axes[i, j] * position[j]
    return _fill_theta(parts, point, theta)


@kernel(uncounted=True)
def two_parts_density(parts: TwoParts, work: Floats, position: Floats, gradient: Floats) -> float:
    """Up to a constant. Fills `gradient`. `work` has the shape `WORK`.

    The likelihood's gradient is exact, and that of the short way from a point to theta is found
    by differences. NUTS draws from the exact density whatever gradient it follows.
    """
    point, theta, slopes, nudged = work[0], work[1], work[2], work[3]
    belief = _theta_at(parts, position, point, theta)
    value = belief + compound_log_likelihood(parts.form, parts.sums, theta, slopes)
    for j in range(len(position)):
        gradient[j] = 0.0
    if not abs(value) < math.inf:
        return -math.inf
    for i in range(len(position)):
        held = point[i]
        point[i] += _NUDGE
        rise = _fill_theta(parts, point, nudged) - belief
        point[i] = held
        for k in range(THETA_SIZE):
            rise += slopes[k] * (nudged[k] - theta[k])
        for j in range(len(position)):
            gradient[j] += parts.axes[i, j] * rise / _NUDGE
    return value


@kernel(uncounted=True)
def leap(
    parts: TwoParts,
    work: Floats,
    position: Floats,
    gradient: Floats,
    value: float,
    random: np.random.Generator,
) -> float:
    """A Metropolis move between peaks, which no trajectory would make. Gives the new density."""
    size, which = len(position), int(random.random() * len(parts.leaps))
    there, slopes = work[4, :size], work[5, :size]
    for i in range(size):
        there[i] = parts.leaps[which, i, size]
        for j in range(size):
            there[i] += parts.leaps[which, i, j] * position[j]
    landed = two_parts_density(parts, work, there, slopes)
    if not math.log(random.random()) < landed - value + parts.log_stretches[which]:
        return value
    for i in range(size):
        position[i], gradient[i] = there[i], slopes[i]
    return landed


@kernel(uncounted=True)
def store_two_parts(parts: TwoParts, work: Floats, position: Floats, stored: Floats) -> None:
    """A stored draw is theta, and then the position."""
    _theta_at(parts, position, work[0], stored)
    for i in range(len(position)):
        stored[THETA_SIZE + i] = position[i]
