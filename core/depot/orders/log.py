"""Work orders and the assets they were raised on, as typed arrays. Days count from 1970."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from core.arrays import Array, Flags, Floats, Ints, Texts
from core.records.events.history import EventHistory
from core.units import DAYS

FAILURE, PLANNED, REPAIR = range(3)
"""The kinds of work. On a part that is replaced, a repair neither uses a spare nor ends a life."""
NO_PART = -1
_FEWEST_PERIODS, _MOST_PERIODS = 24, 240


def dates_of(days: Any) -> Any:
    return np.floor(days).astype(np.int64).astype("M8[D]")


def date_text(day: float) -> str:
    return str(dates_of(day))


@dataclass(frozen=True, eq=False)
class Assets:
    """Each is watched after day `start`, up to day `end`, which is infinite while it serves.

    `in_service` is NaN where unknown. `use` and `planned_use` weigh a past and a future day of
    each asset. `listed` marks those whose dates come from the user's list.
    """

    names: Texts
    start: Floats
    end: Floats
    in_service: Floats
    listed: Flags
    use: Floats
    planned_use: Floats
    groups: Texts | None = None

    def __len__(self) -> int:
        return len(self.names)

    @property
    def watched_from_new(self) -> Flags:
        return self.in_service >= self.start

    @cached_property
    def group_numbers(self) -> Ints:
        if self.groups is None:
            return np.zeros(len(self), dtype=np.int64)
        return np.unique(self.groups, return_inverse=True)[1]

    def serving(self, day: float) -> Flags:
        return (self.start <= day) & (day < self.end)

    def days_by(self, days: Floats) -> Floats:
        """How long each asset had been watched by each of these days, as [day, asset]."""
        return np.clip(days[:, None], self.start, self.end) - self.start


@dataclass(frozen=True, eq=False)
class OrderRows:
    """An entry for each order. `row` is its place in the table, and unknown amounts are NaN."""

    part: Ints
    asset: Ints
    position: Ints
    day: Floats
    kind: Ints
    quantity: Floats
    cost: Floats
    downtime: Floats
    meter: Floats
    row: Ints

    def __len__(self) -> int:
        return len(self.day)

    def take(self, entries: Array | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[entries] for field in fields(self)))

    def in_order(self) -> Self:
        return self.take(np.lexsort((self.kind, self.day, self.position, self.asset, self.part)))


@dataclass(frozen=True, eq=False)
class WorkOrders:
    """`rows` are `in_order`, and none is later than `as_of`, from which forecasts start.

    `replaced` marks the parts that are swapped for new ones; the others are repaired in place.
    `meter_unit` is None without a meter.
    """

    rows: OrderRows
    parts: Texts
    replaced: Flags
    assets: Assets
    as_of: float
    positions: tuple[str, ...] = ("",)
    currency: str = ""
    downtime_unit: str = ""
    meter_unit: str | None = None

    @cached_property
    def _firsts(self) -> Ints:
        return np.searchsorted(self.rows.part, np.arange(len(self.parts) + 1))

    def of_part(self, part: int, stop: int | None = None) -> OrderRows:
        """The orders of one part, or of all from it up to `stop`."""
        return self.rows.take(slice(self._firsts[part], self._firsts[stop or part + 1]))

    @property
    def events(self) -> Ints:
        return np.diff(self._firsts)

    @cached_property
    def consuming(self) -> Flags:
        """The orders that count as demand for their part."""
        rows = self.rows
        mended = (rows.kind == REPAIR) & np.append(self.replaced, False)[rows.part]
        return (rows.part != NO_PART) & ~mended & (rows.quantity > 0)

    @cached_property
    def edges(self) -> Floats:
        """Of equal periods that end at `as_of`: months, unless the log is very short or long."""
        span = max(self.as_of - float(self.assets.start.min()), 1.0)
        length = min(max(DAYS["months"], span / _MOST_PERIODS), max(span // _FEWEST_PERIODS, 1))
        return self.as_of - length * np.arange(np.ceil(span / length), -1, -1)

    @property
    def period(self) -> float:
        return float(self.edges[1] - self.edges[0])

    @cached_property
    def asset_days(self) -> Floats:
        """As [period, asset], weighed by use."""
        return np.diff(self.assets.days_by(self.edges), axis=0) * self.assets.use

    @cached_property
    def exposure(self) -> Floats:
        """The `asset_days` of all assets in each period."""
        return self.asset_days.sum(axis=1)

    def by_period(self, entries: Flags, column: Ints, columns: int) -> Floats:
        """The number of these orders, as [period, column]."""
        period = np.maximum(np.searchsorted(self.edges, self.rows.day[entries]) - 1, 0)
        cells = np.bincount(
            period * columns + column[entries], None, len(self.asset_days) * columns
        )
        return cells.reshape(len(self.asset_days), columns).astype(float)

    def as_known_on(self, day: float, parts: Ints) -> Self:
        """Just these parts, in rising order, and their orders by then. Assets run as they did."""
        rows = self.rows.take((self.rows.day <= day) & np.isin(self.rows.part, parts))
        return replace(
            self,
            rows=replace(rows, part=np.searchsorted(parts, rows.part)),
            parts=self.parts[parts],
            replaced=self.replaced[parts],
            assets=replace(self.assets, planned_use=self.assets.use),
            as_of=day,
        )

    def history(self, part: int) -> EventHistory:
        """The part's unplanned work, in days since each asset entered service or was first watched.

        Assets are compared by age only if every one's age is known.
        """
        rows, assets = self.of_part(part), self.assets
        rows = rows.take(rows.kind != PLANNED)
        origin = assets.start if np.isnan(assets.in_service).any() else assets.in_service
        origin = np.minimum(origin, assets.start)
        history = EventHistory(
            rows.asset,
            # An order on an asset's first day came some time into that day.
            np.maximum(rows.day - origin[rows.asset], 0.5),
            assets.names,
            assets.start - origin,
            np.maximum(np.minimum(assets.end, self.as_of) - origin, 0.5),
            np.zeros(len(assets), dtype=bool),
            None if np.isnan(rows.cost).all() else np.nan_to_num(rows.cost),
            assets.groups,
            "days",
        )
        return history.of_units(assets.start <= self.as_of)
