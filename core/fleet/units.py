"""The running units, as the forecasts see them."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, Floats, Ints
from core.errors import InputError
from core.formatting import number
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.recent import Attached

MOST_ROWS = 20_000
FEW_ROWS = 2000
"""Enough for an expected count that is only set beside the forecast."""
MOST_UNITS = 20_000_000
_ROWS_A_GROUP = 40
_RADIX = 1_000_003
_at_risk = Attached[Any]()


@dataclass(frozen=True, eq=False)
class Fleet:
    """Each row is `counts` units last seen sound at `ages`, used at `rates` per unit of time.

    `unseen` is the usage between that sighting and time zero. A failure during it is unknown
    as yet, so it counts in the first period of a forecast. `groups` say which of the lives'
    groups each row belongs to, and `new_groups` which its replacements do.
    """

    ages: Floats
    rates: Floats
    counts: Floats
    unseen: Floats
    groups: Ints
    new_groups: Ints

    @classmethod
    def of(
        cls,
        ages: ArrayLike,
        rates: ArrayLike = 1.0,
        counts: ArrayLike = 1.0,
        unseen: ArrayLike = 0.0,
        groups: ArrayLike = 0,
        new_groups: ArrayLike | None = None,
    ) -> Self:
        """Checked rows. At the default rate of 1, time is the further usage of each unit.

        Without `new_groups`, a replacement is of the same group as the unit that it replaces.
        """
        given = (np.array(v, dtype=float, ndmin=1) for v in (ages, rates, counts, unseen))
        both = groups, groups if new_groups is None else new_groups
        columns = np.broadcast_arrays(*given, *(np.asarray(v, dtype=np.int64) for v in both))
        fleet = cls(*(np.array(v) for v in columns))
        for name, values in vars(fleet).items():
            if not ((values >= 0) & (values < 1e200)).all():
                raise InputError(
                    f"A fleet's {name} must be numbers from 0 to 1e200.", code="bad-value"
                )
        if (split := fleet.counts != np.round(fleet.counts)).any():
            raise InputError(
                f"A row counts {number(fleet.counts[split][0])} running units. "
                "A forecast needs whole units: correct the count.",
                code="fractional-count",
            )
        if fleet.units > MOST_UNITS:
            raise InputError(
                f"A forecast covers at most {MOST_UNITS:,} running units, and the counts add up "
                f"to {number(fleet.units)}. Check the count column, or forecast a part.",
                code="too-large",
            )
        return fleet

    def __len__(self) -> int:
        return len(self.ages)

    @property
    def units(self) -> int:
        return round(float(self.counts.sum()))

    @property
    def total_rate(self) -> float:
        return float((self.counts * self.rates).sum())

    def usage_by(self, time: float) -> Floats:
        """Each row's usage from its last sighting to this time."""
        return self.unseen + self.rates * time

    def risks(self, lives: Lives, usage: Floats, progress: Progress = SILENT) -> Floats:
        """The chance that a unit of each row fails within this usage from its last sighting."""
        return lives.risk(self.ages, usage, progress, self.groups)

    def expected(self, lives: Lives, time: float, progress: Progress = SILENT) -> float:
        """The failures by this time among the present units."""
        return float(self.counts @ self.risks(lives, self.usage_by(time), progress))

    def in_groups(self, groups: ArrayLike) -> Self:
        """With these groups for the rows, and for their replacements."""
        each = np.full(len(self), groups, dtype=np.int64)
        return replace(self, groups=each, new_groups=each)

    def take(self, rows: Array) -> Self:
        return type(self)(*(values[rows] for values in vars(self).values()))

    def at_risk(self, progress: Progress = SILENT, most: int = MOST_ROWS) -> Self:
        """The rows that can fail, merged if they are very many."""
        used = (self.counts > 0) & (self.rates + self.unseen > 0)
        rows = _at_risk.get(self, lambda: self.take(used).merged(progress=progress)[0])
        return rows.merged(most, progress)[0]

    def merged(self, most: int = MOST_ROWS, progress: Progress = SILENT) -> tuple[Self, Ints]:
        """At most `most` rows, and the row that each present row went to.

        A longer fleet has rows of nearly equal age and usage pooled at their means, on the
        finest geometric grid that is short enough. The error is of second order in its step.
        Groups are never pooled, so very many of them raise `most`.
        """
        kinds = self.groups * _RADIX + self.new_groups
        if kinds.any():
            most = max(most, _ROWS_A_GROUP * len(np.unique(kinds)))
        if len(self) <= most:
            return self, np.arange(len(self))
        columns, step = (self.ages, self.rates, self.unseen), 0.002
        while True:
            key = kinds
            for values in columns:
                progress.check()
                cell = np.floor(np.log(np.maximum(values, 1e-300)) / step).astype(np.int64)
                key = key * _RADIX + cell
            cells, pool = np.unique(key, return_inverse=True)
            if len(cells) <= most:
                break
            step *= max(1.3, (len(cells) / most) ** 0.5)
        counts = np.bincount(pool, self.counts).astype(float)
        ages, rates, unseen = (
            np.bincount(pool, self.counts * values) / np.maximum(counts, 1) for values in columns
        )
        one = np.empty(len(cells), dtype=np.int64)
        one[pool] = np.arange(len(self))
        return type(self)(ages, rates, counts, unseen, self.groups[one], self.new_groups[one]), pool
