"""Forecasts made from the earlier part of the log, held against what came next."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.arrays import Floats
from core.depot.demand.distribution import Demand
from core.depot.demand.forecast import forecast_demand
from core.depot.demand.rates import MOST_LEARNT_FROM, spread_sample
from core.depot.orders.log import WorkOrders
from core.progress import Progress

BUSY = 10
"""Orders by the cut. An interval from 0 for a rarer part holds too easily to prove anything."""
_MOST_CUTS = 6
_FEWEST_BUSY = 20


@dataclass(frozen=True)
class IntervalRecord:
    """The shares of outcomes within and above the intervals, and the mean interval score.

    The score is the width, plus any miss times 2 / (1 - level). Lower is better.
    """

    held: float
    above: float
    score: float

    @classmethod
    def of(cls, actual: Floats, low: Floats, high: Floats, level: float) -> Self:
        miss = np.maximum(low - actual, 0) + np.maximum(actual - high, 0)
        score = high - low + 2 / (1 - level) * miss
        return cls(float(np.mean(miss == 0)), float(np.mean(actual > high)), float(score.mean()))


@dataclass(frozen=True, eq=False)
class DemandBackTest:
    """`plain` is the record of Poisson intervals at each part's average rate.

    `expected` and `actual` are totals of the scored parts after all the `cuts`, and `spread` is the
    standard deviation that the forecasts gave that total. `unseen` is the share of all orders after
    the cuts that were for parts never ordered before.
    """

    days: float
    level: float
    cuts: int
    expected: float
    actual: float
    spread: float
    forecasts: int
    only_busy: bool
    ours: IntervalRecord
    plain: IntervalRecord
    unseen: float


def back_test_demand(
    orders: WorkOrders, days: float, level: float, progress: Progress
) -> DemandBackTest | None:
    """Everything is learnt afresh at each cut. None if the log is too short for one."""
    rows, start = orders.rows.take(orders.consuming), float(orders.assets.start.min())
    cuts = orders.as_of - days * np.arange(_MOST_CUTS, 0, -1)
    cuts = cuts[cuts - start >= max(days, (orders.as_of - start) / 4)]
    scored, unseen, later_orders, parts = [], 0, 0, len(orders.parts)
    for at, cut in enumerate(cuts):
        progress(at / len(cuts), "Testing forecasts on the past")
        past, later = rows.day <= cut, (rows.day > cut) & (rows.day <= cut + days)
        events = np.bincount(rows.part[past], minlength=parts)
        unseen, later_orders = (
            unseen + (events[rows.part[later]] == 0).sum(),
            later_orders + later.sum(),
        )
        known = np.flatnonzero(events)
        known = known[spread_sample(events[known].astype(float), MOST_LEARNT_FROM)]
        before, ahead = np.diff(orders.assets.days_by(np.array([start, cut, cut + days])), axis=0)
        if not (len(known) and before.any() and ahead.any()):
            continue
        used, actual = (
            np.bincount(rows.part[w], rows.quantity[w], parts)[known] for w in (past, later)
        )
        ours = forecast_demand(orders.as_known_on(cut, known), progress).over(days)
        plain = Demand.poisson(used * (ahead @ orders.assets.use) / (before @ orders.assets.use))
        intervals = *ours.interval(level), *plain.interval(level)
        scored.append(
            [0 * actual + at, events[known], ours.mean, ours.variance, actual, *intervals]
        )
    if not scored:
        return None
    table = np.hstack(scored)
    only_busy = bool((table[1] >= BUSY).sum() >= _FEWEST_BUSY)
    cut_of, _, expected, variance, actual, *ends = (
        table[:, table[1] >= BUSY] if only_busy else table
    )
    return DemandBackTest(
        days,
        level,
        len(np.unique(cut_of)),
        float(expected.sum()),
        float(actual.sum()),
        float(np.sqrt(variance.sum())),
        len(actual),
        only_busy,
        IntervalRecord.of(actual, ends[0], ends[1], level),
        IntervalRecord.of(actual, ends[2], ends[3], level),
        float(unseen / max(later_orders, 1)),
    )
