"""Turnbull's estimate of the failure probability, for inspection data and late entry."""

import numpy as np

from core.arrays import Floats, Ints
from core.life.data import LifeData
from core.progress import SILENT, Progress

MOST_RECORDS = 20_000
GRID_AGES = 500
_MOST_ROUNDS = 2000


def turnbull(data: LifeData, progress: Progress = SILENT) -> tuple[Floats, Floats, Floats]:
    """(starts, ends, rises): the cumulative hazard rises by so much within each (start, end].

    A start equal to its end is a step at that age. The rise is infinite where no unit is known
    to have come through. Above `MOST_RECORDS` records, ages are widened to a grid of `GRID_AGES`.
    """
    data = data.take(data.count > 0)
    lower, upper, entry = np.maximum(data.lower, data.entry), data.upper, data.entry
    count = data.count
    if len(data) > MOST_RECORDS:
        lower, upper, entry, count = _widened(lower, upper, entry, count, progress)
    failed, exact = np.isfinite(upper), lower == upper
    # Each age has two places, so that an exact failure is the interval (just before it, it].
    ages = np.unique(np.concatenate([lower, upper, entry]))
    low = 2 * np.searchsorted(ages, lower) + ~exact
    high, first = 2 * np.searchsorted(ages, upper) + 1, 2 * np.searchsorted(ages, entry) + 1
    progress.check()

    # Hazard is best placed where some unit's sound spell has just ended and another's failure
    # or entry is next. The entries matter: see Frydman's correction of Turnbull's intervals.
    opens, closes = np.unique(low), np.unique(np.concatenate([high[failed], first]))
    closes = closes[closes > opens[0]]
    starts, at = np.unique(opens[np.searchsorted(opens, closes) - 1], return_index=True)
    ends, cells = closes[at], len(starts)
    a, b, e = (np.searchsorted(ends, place, side="right") for place in (low, high, first))
    sound = _covering(e, a, count, cells)
    unbounded = _covering(e, a, np.ones(len(a)), cells) == 0
    a, b, count = a[failed], b[failed], count[failed]
    unbounded &= _covering(a, b, np.ones(len(a)), cells) > 0
    # A failure that could lie in such a cell is certain there, and says nothing of the others.
    passed = np.concatenate([[0], np.cumsum(unbounded)])
    doubtful = passed[a] == passed[b]
    pairs, which = np.unique(a[doubtful] * (cells + 1) + b[doubtful], return_inverse=True)
    a, b = np.divmod(pairs, cells + 1)
    free = _covering(a, b, np.ones(len(a)), cells) > 0
    place = np.concatenate([[0], np.cumsum(free)])
    rises = np.where(unbounded, np.inf, 0.0)
    if free.any():
        weights = np.bincount(which, count[doubtful]).astype(float)
        rises[free] = _best_rises(place[a], place[b], weights, sound[free], progress)
    keep = rises > 0
    return ages[starts[keep] // 2], ages[ends[keep] // 2], rises[keep]


def _widened(
    lower: Floats, upper: Floats, entry: Floats, count: Floats, progress: Progress
) -> Floats:
    """The same four columns, with each range widened to the grid and equal records merged."""
    known = np.sort(np.concatenate([lower[lower > 0], upper[np.isfinite(upper)], [0.0]]))
    # Closer together at the young end, which a probability plot stretches.
    picks = (np.linspace(0, 1, GRID_AGES) ** 2 * (len(known) - 1)).astype(np.int64)
    grid = np.unique(np.append(known[picks], np.inf))
    progress.check()
    below, start = (np.searchsorted(grid, ages, side="right") - 1 for ages in (lower, entry))
    progress.check()
    shape = (len(grid),) * 3
    codes = np.ravel_multi_index((below, np.searchsorted(grid, upper), start), shape)
    progress.check()
    distinct, which = np.unique(codes, return_inverse=True)
    progress.check()
    return np.array([*grid[np.array(np.unravel_index(distinct, shape))], np.bincount(which, count)])


def _covering(a: Ints, b: Ints, weights: Floats, cells: int) -> Floats:
    """For each cell, the sum of the weights of the ranges a <= cell < b."""
    steps = np.bincount(a, weights, cells + 1) - np.bincount(b, weights, cells + 1)
    return np.cumsum(steps, dtype=float)[:cells]


def _best_rises(a: Ints, b: Ints, count: Floats, sound: Floats, progress: Progress) -> Floats:
    """Maximise the concave sum(count * log(1 - exp(-sum(rises[a:b])))) - sound @ rises.

    EM steps alternate with iterative convex minorant steps (Wellner and Zhan), since EM alone
    takes many thousands of rounds to empty a cell.
    """
    from scipy.optimize import isotonic_regression

    cells = len(sound)

    def within(rises: Floats) -> Floats:
        total = np.concatenate([[0.0], np.cumsum(rises)])
        return np.minimum(total[b] - total[a], 300.0)

    def value(rises: Floats) -> float:
        with np.errstate(divide="ignore"):
            return float(count @ np.log(-np.expm1(-within(rises))) - sound @ rises)

    exposed = sound + _covering(a, b, count, cells)
    rises = _covering(a, b, count / (b - a), cells) / exposed
    for _ in range(_MOST_ROUNDS):
        progress.check()
        rises = rises * _covering(a, b, count / -np.expm1(-within(rises)), cells) / exposed
        odds = 1 / np.expm1(within(rises))
        slope = _covering(a, b, count * odds, cells) - sound
        if (slope / sound).max() < 1e-7 and rises @ np.abs(slope) < 1e-7 * count.sum():
            break
        bend = count * odds * (1 + odds)
        weights = (np.bincount(a, bend, cells + 1) + np.bincount(b, bend, cells + 1))[1:]
        weights = np.maximum(weights, 1e-6 * sound)
        aim = np.cumsum(rises) - np.diff(slope, append=0.0) / weights
        goal = np.diff(np.maximum(isotonic_regression(aim, weights=weights).x, 0), prepend=0.0)
        before = value(rises)
        for share in 0.5 ** np.arange(12):
            trial = (1 - share) * rises + share * goal
            if value(trial) >= before - 1e-14 * abs(before):
                rises = trial
                break
    return np.where(rises > 1e-7 / exposed * count.min(), rises, 0.0)
