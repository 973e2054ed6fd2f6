"""Each part's demand over any stretch ahead."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.depot.demand.ages import AgedDemand, aged_demands
from core.depot.demand.distribution import Demand
from core.depot.demand.rates import LearntRates, learn_rates
from core.depot.orders.log import WorkOrders
from core.progress import SILENT, Progress

MOST_DAYS = 36_525.0


@dataclass(frozen=True, eq=False)
class DemandForecast:
    """An order takes `size` of its part on average, in whole `lot`s, with variance `size_variance`.

    `aged` holds the parts that are forecast from their ages. The assets are to run for `asset_days`
    by each of `days` ahead, and at an even pace between.
    """

    orders: WorkOrders
    rates: LearntRates
    size: Floats
    size_variance: Floats
    lot: Floats
    aged: Mapping[int, AgedDemand]
    days: Floats
    asset_days: Floats

    def over(self, days: Floats | float, after: float = 0.0) -> Demand:
        """From `after` days ahead up to `days` ahead, which may differ by part."""
        days = np.broadcast_to(np.asarray(days, dtype=float), self.size.shape)
        count = self._orders_by(days) - (self._orders_by(0 * days + after) if after else 0.0)
        clustering, doubt = self.rates.spread(days / self.orders.period)
        for part, aged in self.aged.items():
            doubt[part] += aged.doubt - self.rates.doubt[part]
        clustering = clustering * self.size + self.size_variance / self.size
        return Demand(np.maximum(count, 0.0) * self.size, clustering, doubt, self.lot)

    def times(self, factor: float) -> "DemandForecast":
        """With so many times the orders from every part. The ages at which they come are kept."""
        return replace(self, asset_days=factor * self.asset_days)

    def _orders_by(self, days: Floats) -> Floats:
        rate = self.rates.rate[-1].copy()
        for part, aged in self.aged.items():
            rate[part] = np.interp(days[part], aged.days, aged.rate)
        return rate * np.interp(days, self.days, self.asset_days)


def forecast_demand(orders: WorkOrders, progress: Progress = SILENT) -> DemandForecast:
    import pandas as pd

    rows, parts, assets = orders.rows, len(orders.parts), orders.assets
    counts = orders.by_period(orders.consuming, rows.part, parts)
    rates = learn_rates(counts, orders.exposure, progress)
    aged = aged_demands(orders, counts, rates.rate, progress)
    part_of, quantity = rows.part[orders.consuming], rows.quantity[orders.consuming]
    sizes = pd.Series(quantity).groupby(part_of).agg(["mean", "var"]).reindex(range(parts))
    lot = np.zeros(parts, dtype=np.int64)
    np.gcd.at(lot, part_of, np.where(quantity % 1 == 0, quantity, 1).astype(np.int64))
    changes = np.concatenate([[0.0, MOST_DAYS], assets.start, assets.end])
    changes[2:] -= orders.as_of
    days = np.unique(np.clip(changes, 0, MOST_DAYS))
    pace = [assets.planned_use @ assets.serving(orders.as_of + day) for day in days[:-1]]
    return DemandForecast(
        orders,
        rates,
        sizes["mean"].fillna(1.0).to_numpy(),
        sizes["var"].fillna(0.0).to_numpy(),
        np.maximum(lot, 1).astype(float),
        aged,
        days,
        np.concatenate([[0.0], np.cumsum(pace * np.diff(days))]),
    )
