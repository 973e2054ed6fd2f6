"""Demand for a part that wears out, from the ages of those now fitted."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.depot.orders.log import WorkOrders
from core.depot.orders.part_lives import RUNNING, FittedParts, part_lives
from core.depot.orders.weibull_fits import fit_parts
from core.life.lives import Lives
from core.progress import Progress

_FEWEST_REMOVALS = 10
_STEPS, _STEPS_A_PERIOD = 72, 2
_TRIALS, _TRIAL_PERIODS = 8, 3
_CLEARLY = 2.5
"""Standard errors by which the shape must exceed 1."""
_WORTH = 2.0
"""The gain in log score that pays for two parameters fitted to the very orders being scored."""


@dataclass(frozen=True, eq=False)
class AgedDemand:
    """`rate` is the mean orders per asset-day from now up to each of `days` ahead.

    `doubt` is its squared relative error.
    """

    days: Floats
    rate: Floats
    doubt: float


def aged_demands(
    orders: WorkOrders, counts: Floats, rates: Floats, progress: Progress
) -> dict[int, AgedDemand]:
    """For the parts whose ages would have forecast the latest `counts` better than `rates` did.

    Both are [period, part]. A life here ends at any removal, since planned work uses a part too.
    """
    fits, found = fit_parts(orders, True, progress), {}
    wearing = (fits.ended >= _FEWEST_REMOVALS) & (fits.shape - 1 > _CLEARLY * fits.shape_error)
    # Parts that last only a few steps soon forget their ages.
    wearing &= fits.scale > 3 * orders.period / _STEPS_A_PERIOD
    for part in np.flatnonzero(wearing & orders.assets.serving(orders.as_of).any()).tolist():
        progress.check()
        life = Lives.of(fits.shape[part], fits.scale[part])
        if aged := _tried(orders, part, life, counts[:, part], rates[:, part]):
            found[part] = replace(aged, doubt=aged.doubt + 1 / fits.ended[part])
    return found


def _tried(
    orders: WorkOrders, part: int, life: Lives, counts: Floats, rates: Floats
) -> AgedDemand | None:
    lives, step = part_lives(orders, part), orders.period / _STEPS_A_PERIOD
    origins = np.arange(len(counts) - _TRIAL_PERIODS, 0, -_TRIAL_PERIODS)[:_TRIALS]
    windows = origins[:, None] + np.arange(_TRIAL_PERIODS)
    actual, exposed = (
        counts[windows].sum(axis=1),
        orders.exposure[windows].sum(axis=1),
    )
    trials = _rates(orders, lives, life, orders.edges[origins], _TRIAL_PERIODS * _STEPS_A_PERIOD)
    by_age, by_rate = (np.maximum(r * exposed, 1e-3) for r in (trials[:, -1], rates[origins]))
    if (special.xlogy(actual, by_age / by_rate) - by_age + by_rate).sum() < _WORTH:
        return None
    missed = float(((actual - by_age) ** 2 - by_age).sum() / (by_age**2).sum())
    rate = _rates(orders, lives, life, np.array([orders.as_of]), _STEPS)[0]
    return AgedDemand(np.linspace(step, step * _STEPS, _STEPS), rate, max(missed, 0.0))


def _rates(orders: WorkOrders, lives: FittedParts, life: Lives, days: Floats, steps: int) -> Floats:
    """Mean removals per asset-day from each of these days up to each step, as [day, step].

    A part that was fitted before the log began is given the least age that it can have.
    """
    step, assets = orders.period / _STEPS_A_PERIOD, orders.assets
    finish = np.where(lives.ending == RUNNING, np.inf, lives.finish)
    day, fitted = np.nonzero((lives.begin <= days[:, None]) & (days[:, None] < finish))
    removals = expected_removals(life, days[day] - lives.begin[fitted], day, len(days), step, steps)
    serving = np.array([assets.use @ assets.serving(one) for one in days])
    return removals / (np.maximum(serving, 1e-9)[:, None] * step * np.arange(1, steps + 1))


def expected_removals(
    life: Lives, ages: Floats, fleet: Ints, fleets: int, step: float, steps: int
) -> Floats:
    """By the end of each step, as [fleet, step], where each part that comes out is renewed.

    It solves the renewal equation with each removal at the middle of its step.
    """
    marks, mark_of = np.unique(np.round(4 * ages / step), return_inverse=True)
    held = np.bincount(fleet * len(marks) + mark_of, None, fleets * len(marks))
    times = step * np.arange(1, steps + 1)
    first = held.reshape(fleets, len(marks)) @ life.risk(marks[:, None] * step / 4, times)
    again = np.diff(life.risk(0.0, times - step / 2), prepend=0.0)
    lag = np.subtract.outer(np.arange(steps), np.arange(steps))
    return np.linalg.solve(np.eye(steps) - np.tril(again[lag]), first.T).T.astype(float)
