"""The stock list for a budget or a target, beside the lists that it is compared with."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from core.arrays import Floats
from core.depot.settings import DepotSettings
from core.depot.stock.choices import StockChoices, StockList
from core.depot.stock.needs import StockNeeds
from core.progress import SILENT, Progress

_AMPLE = 0.9999
"""Stock beyond this chance of covering the lead time is surplus, and need not be replaced."""


@dataclass(frozen=True, eq=False)
class StockOptions:
    """All that does not depend on the budget, for the parts that have a price.

    The curves are of cost against weighted backorders. `usual` gives every part one confidence.
    """

    needs: StockNeeds
    choices: StockChoices
    present: StockList
    usual: StockList
    best_curve: tuple[Floats, Floats]
    same_curve: tuple[Floats, Floats]
    ample: Floats

    @classmethod
    def of(cls, needs: StockNeeds, confidence: float, progress: Progress = SILENT) -> Self:
        priced, parts = needs.priced, needs.parts
        demand = needs.demand.take(priced)
        choices = StockChoices.of(
            demand, parts.price[priced], parts.weight[priced], needs.held[priced], progress
        )
        return cls(
            needs,
            choices,
            choices.present(),
            choices.at_confidence(confidence),
            choices.curve(),
            choices.same_confidence_curve(progress),
            demand.quantile(_AMPLE),
        )

    @cached_property
    def most_useful(self) -> float:
        """A budget beyond which more money does next to nothing: the end of a slider."""
        cost, left = self.best_curve
        at = min(int(np.searchsorted(-left, -0.002 * left[0])), len(cost) - 1)
        return float(max(cost[at], self.usual.cost))


@dataclass(frozen=True, eq=False)
class StockPlan:
    """At most one of `budget` and `target` is set. Arrays are of the parts that have a price."""

    options: StockOptions
    chosen: StockList
    budget: float | None
    target: float | None

    @property
    def position(self) -> Floats:
        """On hand plus on order less owed, once the order is placed."""
        return self.options.choices.held + self.chosen.order

    @property
    def level(self) -> Floats:
        """To reorder up to, as parts are used."""
        kept = np.minimum(self.position, self.options.ample)
        return np.maximum(np.where(self.chosen.order > 0, self.position, kept), 0.0)

    @property
    def yearly_spend(self) -> Floats:
        """On replacing what is used, after any surplus has gone."""
        needs = self.options.needs
        surplus = np.maximum(self.position - self.level, 0.0)
        return self.options.choices.price * np.maximum(needs.yearly[needs.priced] - surplus, 0.0)

    @cached_property
    def met(self) -> Floats:
        """The share of each part's demand that will find it on the shelf."""
        return self.options.choices.demand.met_at_once(self.position)

    @property
    def met_overall(self) -> float:
        yearly = self.options.needs.yearly[self.options.needs.priced]
        return float(np.average(self.met, weights=yearly)) if yearly.any() else 1.0

    def same_confidence(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """(Cost, weighted backorders) with one confidence for all: as dear, and as good."""
        cost, left = self.options.same_curve
        as_dear = int(np.searchsorted(cost, self.chosen.cost + 1e-6, side="right")) - 1
        as_good = min(
            int(np.searchsorted(-left, -self.chosen.weighted * (1 + 1e-9))), len(cost) - 1
        )
        return (cost[as_dear], left[as_dear]), (cost[as_good], left[as_good])


def plan_stock(
    options: StockOptions, settings: DepotSettings, progress: Progress = SILENT
) -> StockPlan:
    budget = settings.budget if settings.aim == "budget" else None
    target = settings.target if settings.aim == "target" else None
    if budget is not None:
        return StockPlan(options, options.choices.within(budget, progress), budget, None)
    wanted = options.usual.weighted * (1 + 1e-9) if target is None else target
    return StockPlan(options, options.choices.reaching(wanted, progress), None, target)
