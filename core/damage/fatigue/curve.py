"""The S-N curve, Goodman's correction and Miner's sum. Stresses are ranges, never amplitudes."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.damage.fatigue.rainflow import Cycles


@dataclass(frozen=True)
class StressLifeCurve:
    """N = `cycles` · (`stress_range` / range)^`slope`.

    Past `knee_cycles` the slope is `second_slope`. A range that would last more than
    `limit_cycles` does no damage.
    """

    stress_range: float
    cycles: float
    slope: float
    knee_cycles: float | None = None
    second_slope: float | None = None
    limit_cycles: float | None = None

    def range_at(self, cycles: float) -> float:
        """The range that lasts so many cycles, whatever the limit."""
        if self.knee_cycles and self.second_slope and cycles > self.knee_cycles:
            beyond = (self.knee_cycles / cycles) ** (1 / self.second_slope)
            return self.range_at(self.knee_cycles) * beyond
        return self.stress_range * (self.cycles / cycles) ** (1 / self.slope)

    def damage_of(self, ranges: Floats) -> Floats:
        """The share of life that one cycle of each range uses, 1 / N."""
        with np.errstate(over="ignore"):
            damage = (ranges / self.stress_range) ** self.slope / self.cycles
            if self.knee_cycles and self.second_slope:
                below = ranges / self.range_at(self.knee_cycles)
                damage = np.where(below < 1, below**self.second_slope / self.knee_cycles, damage)
        if self.limit_cycles:
            damage[ranges < self.range_at(self.limit_cycles)] = 0.0
        return damage


def goodman_ranges(cycles: Cycles, strength: float) -> Floats:
    """The ranges that would do the same damage about a mean of zero.

    Every mean must be below the tensile `strength`. A compressive mean earns no credit.
    """
    return cycles.ranges / (1 - np.maximum(cycles.means, 0) / strength)


def miner_damage(cycles: Cycles, curve: StressLifeCurve, strength: float | None = None) -> Floats:
    """Each cycle's n / N, with Goodman's correction if there is a `strength`."""
    ranges = cycles.ranges if strength is None else goodman_ranges(cycles, strength)
    return cycles.counts * curve.damage_of(ranges)
