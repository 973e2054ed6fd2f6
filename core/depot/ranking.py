"""What hurts: parts and assets by their orders, cost and downtime, and which are getting worse."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Flags, Floats, Ints, Texts
from core.depot.demand.rates import clustering_of
from core.depot.orders.log import NO_PART, PLANNED, WorkOrders
from core.depot.settings import Measure

FALSE_DISCOVERIES = 0.05
_LATEST_PERIODS = 6, 12


@dataclass(frozen=True, eq=False)
class Ranking:
    """Of parts, or of assets. `totals` has the measures that the log records.

    `rise` is the rate of unplanned orders in the latest `days` over the rate before them, and
    `worse` marks the rises that are beyond chance.
    """

    names: Texts
    totals: dict[Measure, Floats]
    rise: Floats
    days: Floats
    worse: Flags

    def by(self, measure: Measure) -> Ints:
        """The worst first. Those with no order are left out."""
        order = np.lexsort((-self.totals["events"], -self.totals[measure]))
        return order[self.totals["events"][order] > 0]


def rank_parts(orders: WorkOrders) -> Ranking:
    return _ranking(orders, orders.parts, orders.rows.part, orders.exposure[:, None])


def rank_assets(orders: WorkOrders) -> Ranking:
    return _ranking(orders, orders.assets.names, orders.rows.asset, orders.asset_days)


def _ranking(orders: WorkOrders, names: Texts, owner: Ints, exposure: Floats) -> Ranking:
    import pandas as pd

    rows = orders.rows
    amounts = pd.DataFrame({"events": 1.0, "cost": rows.cost, "downtime": rows.downtime})
    sums = amounts.dropna(axis=1, how="all").groupby(owner).sum()
    sums = sums.reindex(range(len(names)), fill_value=0.0)
    counts = orders.by_period((rows.kind != PLANNED) & (owner != NO_PART), owner, len(names))
    rise, periods, worse = worsening(counts, exposure)
    totals = {measure: sums[measure].to_numpy() for measure in sums}
    return Ranking(names, totals, rise, periods * orders.period, worse)


def worsening(counts: Floats, exposure: Floats) -> tuple[Floats, Floats, Flags]:
    """Each column's rise in rate, the latest periods that show it best, and whether it is real.

    Benjamini and Hochberg's rule allows for the number of columns.
    """
    clustering, tried = clustering_of(counts, exposure), []
    for periods in _LATEST_PERIODS:
        periods = max(min(periods, len(counts) // 2), 1)
        late, early = counts[-periods:].sum(axis=0), counts[:-periods].sum(axis=0)
        share = exposure[-periods:].sum(axis=0) / np.maximum(exposure.sum(axis=0), 1e-300)
        with np.errstate(divide="ignore", invalid="ignore"):
            rise = np.where((share > 0) & (share < 1), late / share / (early / (1 - share)), np.nan)
        p, share = np.ones(len(late)), np.broadcast_to(share, late.shape)
        for at in np.flatnonzero(rise > 1):
            p[at] = _chance_of(late[at], early[at], share[at], clustering[at])
        tried.append([p, rise, np.full(len(p), periods)])
    p, rise, latest = np.where(tried[0][0] < tried[1][0], *np.array(tried))
    p = p * len(tried)
    ranked = np.sort(p)
    passing = ranked[ranked <= FALSE_DISCOVERIES * np.arange(1, len(p) + 1) / len(p)]
    return rise, latest, p <= passing.max(initial=-1.0)


def _chance_of(late: float, early: float, share: float, clustering: float) -> float:
    """Of so many or more in the latest `share` of the exposure, given the total, at a steady rate.

    Negative binomial counts make it a beta-binomial tail.
    """
    total, fewer = late + early, np.arange(early + 1)
    size = total / max(clustering - 1, 1e-3)
    ways = -special.betaln(total - fewer + 1, fewer + 1) - np.log1p(total)
    split = special.betaln(total - fewer + size * share, fewer + size * (1 - share))
    return float(np.exp(ways + split - special.betaln(size * share, size * (1 - share))).sum())
