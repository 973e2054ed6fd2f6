"""Residual life: the further usage by which a survivor's risk reaches a given chance."""

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints
from core.life.distributions.model import LOG_LIMIT
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.solvers import newton_roots

_SOLVED_AGES = 300
_NODES = np.cos(np.linspace(np.pi, 0, 13))
_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_SERIES_ERROR = 3e-5
_ENDLESS = LOG_LIMIT - 1


def residual_life(
    lives: Lives,
    ages: ArrayLike,
    chance: float,
    progress: Progress = SILENT,
    groups: Ints | None = None,
) -> Floats:
    """The usage x at which the average over lives of 1 - S(age + x) / S(age) equals `chance`.

    It is a quantile of the unit's own remaining life, so it holds both the scatter between units
    and the doubt about the parameters. Infinite where the risk never gets so high.
    """
    given = np.array(ages, dtype=float, ndmin=1)
    groups = np.zeros(len(given), dtype=np.int64) if groups is None else groups
    order = np.lexsort((given, groups))
    first = np.diff(given[order], prepend=-1).astype(bool) | np.diff(
        groups[order], prepend=-1
    ).astype(bool)
    solve = _solve if first.sum() <= _SOLVED_AGES else _interpolate
    logs = np.empty(len(given))
    distinct = order[first]
    logs[order] = solve(lives, given[distinct], groups[distinct], chance, progress)[
        first.cumsum() - 1
    ]
    return np.where(logs < _ENDLESS, np.exp(np.minimum(logs, LOG_LIMIT)), np.inf)


def _interpolate(
    lives: Lives, ages: Floats, groups: Ints, chance: float, progress: Progress
) -> Floats:
    """As `_solve`, for ages that rise within each group, by Chebyshev series in log age.

    A run of ages is halved until its series converges. Where only some units can fail, life
    left leaps to infinity at some age, and the few ages around it are solved one by one.
    """
    logs, x = np.full(len(ages), np.nan), np.log(np.where(ages > 0, ages, 1))
    parted = np.diff(groups, prepend=-1).astype(bool) | np.append(False, ages[:-1] == 0)
    runs = np.split(np.arange(len(ages)), np.flatnonzero(parted)[1:])
    while runs := [run for run in runs if len(run) > 2 * len(_NODES) and np.ptp(x[run]) > 1e-9]:
        low, high = (np.array([x[run[end]] for run in runs]) for end in (0, -1))
        middles, halves = (high + low) / 2, (high - low) / 2
        at = np.exp(middles[:, None] + halves[:, None] * _NODES).ravel()
        own = groups[[run[0] for run in runs]].repeat(len(_NODES))
        solved, later = _solve(lives, at, own, chance, progress).reshape(len(runs), -1), []
        for run, values, middle, half in zip(runs, solved, middles, halves, strict=True):
            progress.check()
            series = _COEFFICIENTS @ values
            if np.abs(series[-2:]).max() < _SERIES_ERROR:
                logs[run] = chebyshev.chebval((x[run] - middle) / half, series)
            else:
                later += [run[x[run] <= middle], run[x[run] > middle]]
        runs = later
    rest = np.isnan(logs)
    logs[rest] = _solve(lives, ages[rest], groups[rest], chance, progress)
    return logs


def _solve(lives: Lives, ages: Floats, groups: Ints, chance: float, progress: Progress) -> Floats:
    """Log usage, a few hundred ages at a time."""
    logs = np.empty(len(ages))
    for start in range(0, len(ages), _SOLVED_AGES):
        some = slice(start, start + _SOLVED_AGES)
        logs[some] = _newton(lives, ages[some], groups[some], chance, progress)
    return logs


def _newton(lives: Lives, ages: Floats, groups: Ints, chance: float, progress: Progress) -> Floats:
    """On the log of the averaged hazard."""
    added = float(-np.log1p(-chance))

    def miss(at: Floats, which: Ints) -> tuple[Floats, Floats]:
        age, usage = ages[which], np.exp(at)
        (risk, density), log_ends = np.zeros((2, len(which))), np.log(age + usage)
        for block, model in lives.for_units(len(which), groups[which]):
            failed = -np.expm1(-model.added_hazard(age, usage))
            risk += lives.weights[block] @ failed
            density += lives.weights[block] @ ((1 - failed) * model.hazard_slope(log_ends))
        hazard = -np.log1p(-risk.clip(0, 1))
        return np.log(hazard / added), density * usage / (age + usage) / (hazard * (1 - risk))

    # A mixture's quantile lies among those of its parts, and a few of them nearly always hold it.
    first = lives.models[0]
    few = first.take(np.linspace(0, len(first) - 1, 5, dtype=int), groups)
    each = few.log_life_left(ages, added).clip(-LOG_LIMIT, LOG_LIMIT)
    low, high = each.min(axis=0) - 0.1, np.minimum(each.max(axis=0) + 0.1, LOG_LIMIT)
    every = np.arange(len(ages))
    with np.errstate(all="ignore"):
        short = np.flatnonzero(miss(high, every)[0] < 0)
        low[miss(low, every)[0] > 0] = -LOG_LIMIT
        low[short], high[short] = high[short], LOG_LIMIT
        low[short[miss(high[short], short)[0] < 0]] = LOG_LIMIT
    return newton_roots(miss, np.maximum(each[2], low), low, high, 1e-7, progress)
