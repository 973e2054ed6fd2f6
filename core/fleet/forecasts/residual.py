"""Residual life: the further usage by which a survivor's risk reaches a given chance."""

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.fleet.lives import Lives
from core.progress import SILENT, Progress

_SOLVED_AGES = 300
_LOG_LIMIT = 690.0


def residual_life(
    lives: Lives, ages: ArrayLike, chance: float, progress: Progress = SILENT
) -> Floats:
    """The usage x at which the average over lives of 1 - S(age + x) / S(age) equals `chance`.

    It is a quantile of the unit's own remaining life, so it holds both the scatter between units
    and the doubt about the parameters. Infinite where it lies beyond the range of a float.
    """
    distinct, where = np.unique(np.array(ages, dtype=float, ndmin=1), return_inverse=True)
    if len(distinct) <= _SOLVED_AGES:
        logs = _solve(lives, distinct, chance, progress)
    else:
        logs = _interpolate(lives, distinct, chance, progress)
    return np.where(logs < _LOG_LIMIT - 1, np.exp(np.minimum(logs, _LOG_LIMIT)), np.inf)[where]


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
    target = np.log(-np.log1p(-chance))
    shapes, log_scales = lives.shapes[:, None], lives.log_scales[:, None]
    with np.errstate(all="ignore"):
        log_ages = np.log(ages)
        growth = np.logaddexp(0, target - shapes * (log_ages - log_scales)) / shapes
        each = log_ages + growth + np.log(-np.expm1(-growth))
        each = np.where(ages > 0, each, log_scales + target / shapes).clip(-_LOG_LIMIT, _LOG_LIMIT)
    # A mixture's quantile lies among those of its parts.
    low, high, at = each.min(axis=0), each.max(axis=0), np.einsum("l,lu->u", lives.weights, each)
    open_ = np.flatnonzero(high - low > 1e-12)
    for attempt in range(100):
        if not open_.size:
            break
        progress.check()
        age, now = ages[open_], at[open_]
        usage = np.exp(now)
        with np.errstate(all="ignore"):
            failed = -np.expm1(-lives.added_hazards(age, usage))
            density = (1 - failed) * shapes * lives.hazards(np.log(age + usage))
            risk = np.einsum("l,lu->u", lives.weights, failed).clip(0, 1)
            hazard = -np.log1p(-risk)
            slope = np.einsum("l,lu->u", lives.weights, density) * usage / (age + usage)
            after = now + (target - np.log(hazard)) * hazard * (1 - risk) / slope
        low[open_] = np.where(risk < chance, now, low[open_])
        high[open_] = np.where(risk < chance, high[open_], now)
        # Newton's steps can cycle on a mixture, so after a fair trial bisection takes over.
        usable = (after >= low[open_]) & (after <= high[open_]) & (attempt < 20)
        at[open_] = np.where(usable, after, (low[open_] + high[open_]) / 2)
        open_ = open_[np.abs(at[open_] - now) > 1e-10]
    return at
