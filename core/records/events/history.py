"""The one form of a repair history: events on units, each watched over a stretch of its age."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from core.arrays import Flags, Floats, Ints, Texts


@dataclass(frozen=True, eq=False)
class EventHistory:
    """`unit`, `age` and `cost` have an entry for each event; the other arrays, for each unit.

    A unit is at risk from `start` to `end`, both included. `ends_at_event` marks those whose
    watching stopped because of their last event, which then tells nothing of a trend.
    """

    unit: Ints
    age: Floats
    names: Texts
    start: Floats
    end: Floats
    ends_at_event: Flags
    cost: Floats | None = None
    groups: Texts | None = None
    usage_unit: str = ""

    @property
    def units(self) -> int:
        return len(self.names)

    @property
    def events(self) -> int:
        return len(self.age)

    def at_risk(self, ages: Floats) -> Ints:
        begun = np.searchsorted(np.sort(self.start), ages, side="right")
        return begun - np.searchsorted(np.sort(self.end), ages, side="left")

    def of_units(self, chosen: Flags) -> Self:
        kept = chosen[self.unit]
        return replace(
            self,
            unit=(np.cumsum(chosen) - 1)[self.unit[kept]],
            age=self.age[kept],
            names=self.names[chosen],
            start=self.start[chosen],
            end=self.end[chosen],
            ends_at_event=self.ends_at_event[chosen],
            cost=None if self.cost is None else self.cost[kept],
            groups=None if self.groups is None else self.groups[chosen],
        )

    def by_group(self) -> dict[str, Self]:
        if self.groups is None:
            return {}
        return {name: self.of_units(self.groups == name) for name in sorted(set(self.groups))}
