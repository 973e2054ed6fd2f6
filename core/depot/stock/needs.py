"""Joins each part's demand to its row in the parts list."""

from dataclasses import dataclass, fields, replace

import numpy as np

from core.arrays import Flags, Floats
from core.depot.demand.distribution import Demand
from core.depot.demand.forecast import DemandForecast
from core.depot.orders.naming import Pairs
from core.depot.orders.parts_list import PartsList
from core.tables.levels import folded
from core.units import DAYS_A_YEAR


@dataclass(frozen=True, eq=False)
class StockNeeds:
    """The log's parts, and then those that only the list names. `demand` is over the lead time.

    `assumed_lead` marks the parts that had no lead time, `from_rate` those whose demand is the
    list's own rate, and `no_demand` those that have neither orders nor a rate.
    """

    parts: PartsList
    demand: Demand
    yearly: Floats
    assumed_lead: Flags
    from_rate: Flags
    no_demand: Flags

    @property
    def held(self) -> Floats:
        return self.parts.on_hand + self.parts.on_order - self.parts.owed

    @property
    def priced(self) -> Flags:
        return np.isfinite(self.parts.price)


def joined(names: list[str], listed: PartsList | None, merges: Pairs = ()) -> PartsList:
    """With a row for each of `names` first. Rows that are merged add their stock and demand."""
    import pandas as pd

    columns = [field.name for field in fields(PartsList)][:-1]
    rows = pd.DataFrame({c: getattr(listed, c) if listed else np.empty(0) for c in columns})
    name_of = {folded(spelling): name.strip() for spelling, name in merges if name.strip()}
    rows["names"] = [name_of.get(folded(name), name) for name in rows["names"]]
    alike = rows.groupby(
        pd.Index([folded(name) for name in rows["names"]], dtype=object), sort=False
    )
    rows, added = alike.first(), ["on_hand", "on_order", "owed", "rate"]
    rows[added] = alike[added].sum(min_count=1)
    keys = pd.Index([folded(name) for name in names], dtype=object)
    rows = rows.reindex(keys.append(rows.index.difference(keys, sort=False)))
    rows = rows.fillna({"on_hand": 0.0, "on_order": 0.0, "owed": 0.0, "weight": 1.0})
    every = np.array([*names, *rows["names"].iloc[len(names) :]], dtype=object)
    figures = {column: rows[column].to_numpy(float) for column in columns[1:]}
    return PartsList(every, **figures, currency=listed.currency if listed else "")


def stock_needs(forecast: DemandForecast | None, parts: PartsList, lead_days: float) -> StockNeeds:
    """`parts` is `joined` to the forecast's. The log's demand is preferred to a listed rate."""
    logged = 0 if forecast is None else len(forecast.size)
    assumed, unlogged = np.isnan(parts.lead_days), np.arange(len(parts.names)) >= logged
    lead, rate = np.where(assumed, lead_days, parts.lead_days), np.nan_to_num(parts.rate)
    demand, yearly = Demand.poisson(rate * lead), rate * DAYS_A_YEAR
    if forecast is not None:
        learnt = forecast.over(lead[:logged])
        for field in fields(Demand):
            getattr(demand, field.name)[:logged] = getattr(learnt, field.name)
        yearly[:logged] = forecast.over(DAYS_A_YEAR).mean
    rated = np.isfinite(parts.rate)
    parts = replace(parts, lead_days=lead)
    return StockNeeds(parts, demand, yearly, assumed, unlogged & rated, unlogged & ~rated)
