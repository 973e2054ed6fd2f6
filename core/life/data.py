"""The one row form that serves every life analysis."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, Dates, Flags, Floats, Ints, Texts
from core.errors import InputError


@dataclass(frozen=True, eq=False)
class LifeData:
    """A record is `count` units, first observed at age `entry`, with lives in (`lower`, `upper`].

    Equal ends give a known failure age, a zero `lower` a unit found failed, and an infinite
    `upper` a survivor. Build it with `LifeData.of`, which checks the records.

    The optional arrays tie records to their table: `rows` is the row each came from (the
    latest, for an inspection log), `serials` names the units, `rates` is usage a year (NaN
    where unknown) and `seen` the date of the latest inspection. `replaced` marks the parts in
    a log whose place another has taken.
    """

    lower: Floats
    upper: Floats
    entry: Floats
    count: Floats
    usage_unit: str = ""
    rows: Ints | None = None
    serials: Texts | None = None
    rates: Floats | None = None
    seen: Dates | None = None
    replaced: Flags | None = None

    @classmethod
    def of(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        entry: ArrayLike = 0.0,
        count: ArrayLike = 1.0,
        usage_unit: str = "",
    ) -> Self:
        """Checked records. `upper` may be NaN for a unit that still runs."""
        try:
            given = [np.asarray(v, dtype=float) for v in (lower, upper, entry, count)]
            low, high, start, times = (np.array(v, ndmin=1) for v in np.broadcast_arrays(*given))
        except ValueError:
            raise InputError(
                "Ages and counts must be numbers, in lists of one length.", code="bad-value"
            ) from None
        if low.ndim != 1 or low.size == 0:
            raise InputError("There are no rows of life data.", code="no-rows")
        high[np.isnan(high)] = np.inf
        faults = (
            (~np.isfinite(low) | ~np.isfinite(start), "an age is missing or not finite"),
            ((low < 0) | (start < 0), "an age is negative"),
            (high < low, "the upper age is below the lower age"),
            (high == 0, "a unit cannot fail at age zero"),
            (
                (high <= start) | (np.isinf(high) & (low < start)),
                "the unit was first watched no earlier than its recorded age",
            ),
            (~(times >= 0), "the count is negative or missing"),
            (times > 1e15, "the count is too large to be a number of units"),
        )
        for wrong, cause in faults:
            if wrong.any():
                row = int(wrong.argmax())
                raise InputError(f"Row {row + 1}: {cause}.", row, code="bad-value")
        return cls(low, high, start, times, usage_unit)

    def __len__(self) -> int:
        return len(self.lower)

    @property
    def running(self) -> Flags:
        return np.isinf(self.upper)

    @property
    def exact(self) -> Flags:
        return self.lower == self.upper

    @property
    def found_failed(self) -> Flags:
        return (self.lower == 0) & ~self.running

    @property
    def interval(self) -> Flags:
        return (self.lower > 0) & (self.lower < self.upper) & ~self.running

    @property
    def units(self) -> int:
        return round(float(self.count.sum()))

    @property
    def failures(self) -> int:
        return round(float((self.count * ~self.running).sum()))

    @property
    def ages(self) -> Floats:
        """The age on record: `lower` for a running unit, `upper` for a failed one."""
        return np.where(self.running, self.lower, self.upper)

    @property
    def oldest_age(self) -> float:
        return float(self.ages[self.count > 0].max(initial=0.0))

    def take(self, records: Array) -> Self:
        """The records picked by a mask or by indices."""
        values = {f.name: getattr(self, f.name) for f in fields(self)}
        arrays: dict[str, Any] = {
            name: v[records] for name, v in values.items() if isinstance(v, np.ndarray)
        }
        return replace(self, **arrays)
