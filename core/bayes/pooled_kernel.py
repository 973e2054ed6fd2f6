"""The posterior of partly pooled lives. The groups' levels are integrated out, not sampled.

That leaves a few parameters however many groups there are, and no funnel between the levels and
their spread, whether the groups are large or small.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.jit import kernel
from core.life.pooled.integral_kernel import LevelRule
from core.life.pooled.likelihood_kernel import Grouped, pooled_log_likelihood

CENTRE, UNIT, PRIOR_MEAN, PRIOR_PRECISION = range(4)


class PooledLives(NamedTuple):
    """The map from a position q to the likelihood's theta, and the prior.

    Each row of `terms` is an entry of theta. The shapes and the spread are exp(CENTRE + UNIT * q),
    and their logs have the normal prior. The coefficients have it themselves, and are
    CENTRE + `axes` @ (widened q, shapes). Each of their q is widened by
    sqrt(1 + UNIT * spread ** 2), since the more the groups differ the less they settle.
    """

    data: Grouped
    rule: LevelRule
    terms: Floats
    axes: Floats


_FLOATS, _INTS = np.empty((0, 0)), np.empty((0, 3), np.int64)
_NO_GROUPS = Grouped(_INTS, _FLOATS, _INTS, _FLOATS, _FLOATS, np.empty((0, 0, 0)), _FLOATS)
NO_POOLED_LIVES = PooledLives(_NO_GROUPS, LevelRule(1.0, 1.0), _FLOATS, _FLOATS)


@kernel(uncounted=True)
def fill_pooled_theta(lives: PooledLives, position: Floats, theta: Floats) -> None:
    terms, axes, p = lives.terms, lives.axes, len(lives.axes)
    for i in range(len(theta)):
        log = terms[i, CENTRE] + terms[i, UNIT] * position[i]
        theta[i] = terms[i, CENTRE] if i < p else math.exp(log)
    for j in range(len(theta) - 1):
        part = position[j] * math.sqrt(1 + terms[j, UNIT] * theta[-1] ** 2) if j < p else theta[j]
        for i in range(p):
            theta[i] += axes[i, j] * part


@kernel(uncounted=True)
def pooled_density(
    lives: PooledLives,
    work: Floats,
    theta: Floats,
    slopes: Floats,
    position: Floats,
    gradient: Floats,
) -> float:
    terms, axes, p, last = lives.terms, lives.axes, len(lives.axes), len(theta) - 1
    fill_pooled_theta(lives, position, theta)
    value = pooled_log_likelihood(lives.data, theta, lives.rule, work, slopes)
    for i in range(len(theta)):
        gap = (theta[i] if i < p else math.log(theta[i])) - terms[i, PRIOR_MEAN]
        value -= 0.5 * terms[i, PRIOR_PRECISION] * gap * gap
        slopes[i] -= terms[i, PRIOR_PRECISION] * gap / (1.0 if i < p else theta[i])
    by_log_spread = slopes[last] * theta[last]
    for j in range(last):
        pull = 0.0
        for i in range(p):
            pull += slopes[i] * axes[i, j]
        if j < p:
            square = 1 + terms[j, UNIT] * theta[last] ** 2
            gradient[j] = pull * math.sqrt(square)
            value += 0.5 * math.log(square)
            by_log_spread += (1 - 1 / square) * (1 + gradient[j] * position[j])
        elif terms[j, UNIT]:
            gradient[j] = terms[j, UNIT] * theta[j] * (slopes[j] + pull)
        else:
            # An assumed shape has an entry that moves nothing, and must still have a density.
            value, gradient[j] = value - 0.5 * position[j] ** 2, -position[j]
    gradient[last] = terms[last, UNIT] * by_log_spread
    return value if abs(value) < math.inf else -math.inf
