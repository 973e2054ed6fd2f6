"""Every purchase that would cut the shortage, and the best lists that can be made of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.depot.demand.distribution import Demand
from core.depot.stock.knapsack import best_packing
from core.progress import SILENT, Progress

NEVER_NEEDED = 1e-7
"""A spare with less chance than this of being needed is not bought, whatever the budget."""
_TICKS = 1e6
"""Money is counted in whole millionths, so that a list which costs just the budget fits it."""
_MOST_PURCHASES = 1_000_000
_BATCH = 20_000


@dataclass(frozen=True, eq=False)
class StockList:
    """What to `order` of each part, its `cost`, and the backorders left, plain and `weighted`.

    `gap` is 0 if the list is proven best. Otherwise it is the most by which another could beat
    it: in weighted backorders for a budget, and in money for a target.
    """

    order: Floats
    cost: float
    backorders: Floats
    weighted: float
    gap: float = 0.0


@dataclass(frozen=True, eq=False)
class StockChoices:
    """`demand` is over each part's lead time, and `held` is on hand plus on order less owed.

    The other arrays have an entry for each purchase, the best value for money first. A purchase
    is one spare, unless demand runs to so many that they must be `bundled`.
    """

    demand: Demand
    price: Floats
    weight: Floats
    held: Floats
    part: Ints
    size: Floats
    gain: Floats
    ticks: Floats

    @classmethod
    def of(
        cls,
        demand: Demand,
        price: Floats,
        weight: Floats,
        held: Floats,
        progress: Progress = SILENT,
    ) -> Self:
        useful = np.ceil(np.maximum(demand.quantile(1 - NEVER_NEEDED) - held, 0)) * (weight > 0)
        most = _MOST_PURCHASES
        while np.minimum(useful, most).sum() > _MOST_PURCHASES and most > 1:
            most //= 2
        size = np.maximum(np.ceil(useful / most), 1)
        steps = np.ceil(useful / size).astype(np.int64)
        part = np.repeat(np.arange(len(price)), steps)
        step = np.arange(len(part)) - np.repeat(np.cumsum(steps) - steps, steps)
        after = np.empty(len(part))
        for first in range(0, len(part), _BATCH):
            progress(first / len(part), "Weighing each spare")
            some, which = slice(first, first + _BATCH), part[first : first + _BATCH]
            level = held[which] + (step[some] + 1) * size[which]
            after[some] = demand.take(which).backorders(level)
        before = np.where(step == 0, demand.backorders(held)[part], np.roll(after, 1))
        gain = (before - after) * weight[part]
        ticks = np.maximum(np.round(price * _TICKS), 1)[part] * size[part]
        best = np.argsort(-gain / ticks, kind="stable")[: int((gain > 0).sum())]
        return cls(
            demand, price, weight, held, part[best], size[part[best]], gain[best], ticks[best]
        )

    @property
    def bundled(self) -> bool:
        return bool((self.size > 1).any())

    def ordering(self, order: Floats, gap: float = 0.0) -> StockList:
        left = self.demand.backorders(self.held + order)
        cost = round(float(order @ self.price), 6)
        return StockList(order, cost, left, float(left @ self.weight), gap)

    def present(self) -> StockList:
        return self.ordering(np.zeros(len(self.price)))

    def within(self, budget: float, progress: Progress = SILENT) -> StockList:
        """The list that leaves the fewest weighted backorders."""
        packing = best_packing(self.gain, self.ticks, np.round(budget * _TICKS), progress)
        return self._buying(packing.chosen, packing.gap)

    def reaching(self, target: float, progress: Progress = SILENT) -> StockList:
        """The cheapest list that leaves no more weighted backorders, or else all that helps."""
        slack = max(target - self.present().weighted + float(self.gain.sum()), 0.0)
        spared = best_packing(self.ticks[::-1], self.gain[::-1], slack, progress)
        return self._buying(~spared.chosen[::-1], spared.gap / _TICKS)

    def curve(self, points: int = 400) -> tuple[Floats, Floats]:
        """Cost and weighted backorders of lists that nothing beats, from no purchase to all."""
        cost = np.concatenate([[0.0], np.cumsum(self.ticks) / _TICKS])
        left = self.present().weighted - np.concatenate([[0.0], np.cumsum(self.gain)])
        marks = np.linspace(0, 1, points // 2)
        along = [np.searchsorted(v, marks * v[-1]) for v in (cost, left[0] - left)]
        shown = np.unique(np.concatenate(along))
        return cost[shown], np.maximum(left[shown], 0.0)

    def at_confidence(self, chance: float) -> StockList:
        """Every part stocked to the same chance of covering its lead time."""
        return self.ordering(np.ceil(np.maximum(self.demand.quantile(chance) - self.held, 0)))

    def same_confidence_curve(self, progress: Progress = SILENT) -> tuple[Floats, Floats]:
        """Cost and weighted backorders as that one chance rises from nothing to near certainty."""
        level = self.held[self.part] + self._bought_before()
        needed = np.empty(len(level))
        for first in range(0, len(level), _BATCH):
            progress.check()
            some = slice(first, first + _BATCH)
            needed[some] = self.demand.take(self.part[some]).chance_above(level[some])
        order = np.argsort(-needed, kind="stable")
        cost = np.concatenate([[0.0], np.cumsum(self.ticks[order]) / _TICKS])
        left = self.present().weighted - np.concatenate([[0.0], np.cumsum(self.gain[order])])
        return cost, np.maximum(left, 0.0)

    def _bought_before(self) -> Floats:
        by_part = np.argsort(self.part, kind="stable")
        part, before = self.part[by_part], np.empty(len(self.part))
        before[by_part] = np.arange(len(part)) - np.searchsorted(part, part)
        return before * self.size

    def _buying(self, chosen: Flags, gap: float) -> StockList:
        order = np.bincount(self.part[chosen], self.size[chosen], len(self.price))
        return self.ordering(order.astype(float), gap)
