"""Residual life: the further usage by which a survivor's risk reaches a given chance."""

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints
from core.life.distributions.model import LOG_LIMIT
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.solvers import newton_roots

_SOLVED_AGES = 300


def residual_life(
    lives: Lives,
    ages: ArrayLike,
    chance: float,
    progress: Progress = SILENT,
    groups: Ints | None = None,
) -> Floats:
    """The usage x at which the average over lives of 1 - S(age + x) / S(age) equals `chance`.

    It is a quantile of the unit's own remaining life, so it holds both the scatter between units
    and the doubt about the parameters. Infinite where it lies beyond the range of a float.
    """
    given = np.array(ages, dtype=float, ndmin=1)
    if groups is not None and groups.any():
        usage = np.empty(len(given))
        for group in np.unique(groups):
            own = groups == group
            usage[own] = residual_life(lives.of_group(group), given[own], chance, progress)
        return usage
    distinct, where = np.unique(given, return_inverse=True)
    if len(distinct) <= _SOLVED_AGES:
        logs = _solve(lives, distinct, chance, progress)
    else:
        logs = _interpolate(lives, distinct, chance, progress)
    return np.where(logs < LOG_LIMIT - 1, np.exp(np.minimum(logs, LOG_LIMIT)), np.inf)[where]


def _interpolate(lives: Lives, ages: Floats, chance: float, progress: Progress) -> Floats:
    """Log residual life is smooth in log age, so a spline through solved ages serves the rest."""
    from scipy.interpolate import CubicSpline

    new = int(ages[0] == 0)
    log_ages = np.log(ages[new:])
    # Half the knots follow the units, and half bridge the gaps between them.
    shares = np.linspace(0, 1, _SOLVED_AGES // 2)
    even = log_ages[0] + shares[1:-1] * (log_ages[-1] - log_ages[0])
    knots = np.unique(np.round(np.concatenate([np.quantile(log_ages, shares), even]), 5))
    if len(knots) < 4:
        knots = knots[0] + np.linspace(-1e-4, 1e-4, 4)
    spline = CubicSpline(knots, _solve(lives, np.exp(knots), chance, progress))
    return np.concatenate([_solve(lives, ages[:new], chance, progress), spline(log_ages)])


def _solve(lives: Lives, ages: Floats, chance: float, progress: Progress) -> Floats:
    """Log usage, by Newton's method on the log of the averaged hazard, kept within a bracket."""
    added = float(-np.log1p(-chance))
    each = lives.each(lambda model: model.log_life_left(ages, added)).clip(-LOG_LIMIT, LOG_LIMIT)

    def miss(at: Floats, which: Ints) -> tuple[Floats, Floats]:
        age, usage = ages[which], np.exp(at)
        failed = -np.expm1(-lives.each(lambda model: model.added_hazard(age, usage)))
        density = (1 - failed) * lives.each(lambda model: model.hazard_slope(np.log(age + usage)))
        risk = lives.mean(failed).clip(0, 1)
        hazard = -np.log1p(-risk)
        slope = lives.mean(density) * usage / (age + usage) / (hazard * (1 - risk))
        return np.log(hazard / added), slope

    # A mixture's quantile lies among those of its parts.
    return newton_roots(miss, lives.mean(each), each.min(axis=0), each.max(axis=0), 1e-10, progress)
