"""Residual life: the further usage by which a survivor's risk reaches a given chance."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints
from core.life.distributions.model import LOG_LIMIT
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.solvers import newton_roots

_SOLVED_AGES, _FEW_UNITS = 300, 30
_Solver = Callable[[Lives, Floats, float, Progress], Floats]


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
    groups = np.zeros(len(given), dtype=np.int64) if groups is None else groups
    sizes, logs = np.bincount(groups), np.empty(len(given))
    for group in np.flatnonzero(sizes > _FEW_UNITS):
        own, members = lives.of_group(int(group)), groups == group
        distinct, where = np.unique(given[members], return_inverse=True)
        solve: _Solver = _solve if len(distinct) <= _SOLVED_AGES else _interpolate
        logs[members] = solve(own, distinct, chance, progress)[where]
    # Small groups are solved together, since each unit may have a life of its own.
    rest = np.flatnonzero(sizes[groups] <= _FEW_UNITS)
    for start in range(0, len(rest), _SOLVED_AGES):
        some = rest[start : start + _SOLVED_AGES]
        logs[some] = _solve(lives, given[some], chance, progress, groups[some])
    return np.where(logs < LOG_LIMIT - 1, np.exp(np.minimum(logs, LOG_LIMIT)), np.inf)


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


def _solve(
    lives: Lives, ages: Floats, chance: float, progress: Progress, groups: Ints | None = None
) -> Floats:
    """Log usage, by Newton's method on the log of the averaged hazard, kept within a bracket."""
    added = float(-np.log1p(-chance))
    each = lives.each(lambda model: model.log_life_left(ages, added), groups).clip(
        -LOG_LIMIT, LOG_LIMIT
    )

    def miss(at: Floats, which: Ints) -> tuple[Floats, Floats]:
        age, usage, own = ages[which], np.exp(at), None if groups is None else groups[which]
        failed = -np.expm1(-lives.each(lambda model: model.added_hazard(age, usage), own))
        log_ends = np.log(age + usage)
        density = (1 - failed) * lives.each(lambda model: model.hazard_slope(log_ends), own)
        risk = lives.mean(failed).clip(0, 1)
        hazard = -np.log1p(-risk)
        slope = lives.mean(density) * usage / (age + usage) / (hazard * (1 - risk))
        return np.log(hazard / added), slope

    # A mixture's quantile lies among those of its parts.
    return newton_roots(miss, lives.mean(each), each.min(axis=0), each.max(axis=0), 1e-10, progress)
