"""The lives of a replaced part, rebuilt from the orders that began and ended them."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.depot.orders.log import FAILURE, REPAIR, WorkOrders
from core.life.data import LifeData
from core.recent import remembered

RUNNING, RETIRED = 3, 4
"""How a life ends, besides the kinds of work `FAILURE` and `PLANNED`."""


@dataclass(frozen=True, eq=False)
class FittedParts:
    """An entry for each stretch that one part spent in one position, from day `begin` to `finish`.

    The stretch before a position's first order is `aged` only if its asset was watched from new.
    `doubled` counts the orders that shared a day and a position with another, and end no life.
    """

    part: Ints
    asset: Ints
    position: Ints
    begin: Floats
    finish: Floats
    ending: Ints
    aged: Flags
    doubled: int

    @property
    def days(self) -> Floats:
        return self.finish - self.begin


def part_lives(orders: WorkOrders, part: int, stop: int | None = None) -> FittedParts:
    """Of one part, or of all from it up to `stop`.

    Every asset is taken to carry a part, or every one of a group in which it was ordered.
    """
    rows, assets = orders.of_part(part, stop), orders.assets
    rows = rows.take((rows.kind != REPAIR) & (rows.quantity > 0))
    width, groups = len(orders.positions), assets.group_numbers
    # A slot is a position that some part was fitted in, on whichever asset.
    slots, slot_of = np.unique(rows.part * width + rows.position, return_inverse=True)
    ordered = np.zeros((len(slots), groups.max() + 1), dtype=bool)
    ordered[slot_of, groups[rows.asset]] = True
    places = np.flatnonzero(ordered[:, groups] & (assets.start <= orders.as_of))
    place = slot_of * len(assets) + rows.asset
    # A failure sorts first within its day, so it is the one that is kept.
    distinct = (np.diff(place, prepend=-1) != 0) | (np.diff(rows.day, prepend=np.inf) != 0)
    place = np.concatenate([places, place[distinct]])
    order = np.argsort(place, kind="stable")
    slot, asset = np.divmod(place[order], len(assets))
    begin = np.concatenate([assets.start[places % len(assets)], rows.day[distinct]])[order]
    begun_by = np.concatenate([np.full(len(places), -1), rows.kind[distinct]])[order]
    last = np.roll(begun_by, -1) < 0
    return FittedParts(
        slots[slot] // width,
        asset,
        slots[slot] % width,
        begin,
        np.where(last, np.minimum(assets.end[asset], orders.as_of), np.roll(begin, -1)),
        np.where(last, RUNNING + (assets.end[asset] <= orders.as_of), np.roll(begun_by, -1)),
        (begun_by >= 0) | assets.watched_from_new[asset],
        int((~distinct).sum()),
    )


def ages_of_lives(orders: WorkOrders, lives: FittedParts) -> tuple[Floats, str]:
    """On the assets' meters where the log has them, and otherwise in days; with the unit."""
    if orders.meter_unit is None:
        return lives.days, "days"
    days, readings, stride = _meter_lines(orders)
    ends = [
        np.interp(day + lives.asset * stride, days, readings) for day in (lives.begin, lives.finish)
    ]
    return ends[1] - ends[0], orders.meter_unit


def failure_records(lives: FittedParts, ages: Floats, unit: str) -> LifeData | None:
    """Of the lives of known age, if any. Planned removals, and parts that run on, are survivors."""
    known, upper = lives.aged & (ages > 0), np.where(lives.ending == FAILURE, ages, np.inf)
    return LifeData.of(ages[known], upper[known], usage_unit=unit) if known.any() else None


def daily_usage(orders: WorkOrders) -> Floats:
    """Each asset's, between its first and last readings. Without two, it gets the others' mean."""
    days, readings, stride = _meter_lines(orders)
    now = orders.as_of + np.arange(len(orders.assets)) * stride
    return np.interp(now + 1, days, readings) - np.interp(now, days, readings)


@remembered(2)
def _meter_lines(orders: WorkOrders) -> tuple[Floats, Floats, float]:
    """Every asset's meter against the day, laid end to end so many days apart.

    Before its first reading and after its last, a meter runs at its asset's mean rate.
    """
    import pandas as pd

    rows, assets = orders.rows, orders.assets
    read = pd.DataFrame({"asset": rows.asset, "day": rows.day, "meter": rows.meter}).dropna()
    read = read.groupby(["asset", "day"], as_index=False).max()
    by_asset, every = read.groupby("asset"), np.arange(len(assets))
    first, last = by_asset.first().reindex(every), by_asset.last().reindex(every)
    rate = (last.meter - first.meter) / (last.day - first.day)
    rate = rate.fillna(rate.mean())
    low, high = float(assets.start.min()) - 1, orders.as_of + 2
    ends = [
        pd.DataFrame({"asset": every, "day": day, "meter": at.meter + rate * (day - at.day)})
        for day, at in ((low, first.fillna(0.0)), (high, last.fillna(0.0)))
    ]
    lines, stride = pd.concat([read, *ends]).sort_values(["asset", "day"]), high - low + 1
    return (lines.day + lines.asset * stride).to_numpy(), lines.meter.to_numpy(), stride
