"""Engines' readings over time, with no meaning attached to any column."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Runs:
    """Engine `e` holds rows `starts[e]` to `starts[e + 1]`, in order of `time`.

    `readings` has a column for each of `columns`, with NaN where there is no reading. `unit` is
    that of `time`, in the plural. Dates are days since 1970, and are then `dated`.
    """

    engines: tuple[str, ...]
    starts: Ints
    time: Floats
    columns: tuple[str, ...]
    readings: Floats
    unit: str = "cycles"
    dated: bool = False

    @cached_property
    def engine(self) -> Ints:
        """Of each row."""
        return np.repeat(np.arange(len(self.engines)), np.diff(self.starts))

    @property
    def last(self) -> Ints:
        """Each engine's last row."""
        return self.starts[1:] - 1

    @cached_property
    def elapsed(self) -> Floats:
        """Since the engine's first row."""
        return self.time - self.time[self.starts[:-1]][self.engine]

    @cached_property
    def left(self) -> Floats:
        """Until the engine's last row."""
        return self.time[self.last][self.engine] - self.time

    @property
    def steps(self) -> Floats:
        """Each engine's mean time between readings; 0 if it has only one."""
        return self.elapsed[self.last] / np.maximum(np.diff(self.starts) - 1, 1)

    def of(self, engines: Flags, columns: list[int]) -> "Runs":
        return replace(
            self,
            engines=tuple(name for name, kept in zip(self.engines, engines, strict=True) if kept),
            starts=np.concatenate([[0], np.cumsum(np.diff(self.starts)[engines])]),
            time=self.time[engines[self.engine]],
            columns=tuple(self.columns[place] for place in columns),
            readings=self.readings[engines[self.engine]][:, columns],
        )

    def spaced(self, most: int) -> Ints:
        """At most so many rows of each engine, evenly spread, with its first and last."""
        places = np.linspace(self.starts[:-1], self.last, max(most, 2))
        return np.unique(places.round().astype(np.int64))
