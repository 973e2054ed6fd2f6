"""How many of the present units fail: Poisson-binomial counts, mixed over the lives."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints
from core.errors import InputError
from core.fleet.forecasts.count_kernel import add_counts
from core.fleet.units import Fleet
from core.life.lives import Lives
from core.progress import SILENT, Progress

# Beyond this hazard so far, subtracting it from a later one would lose digits that matter.
_SAFE_HAZARD = 1e4
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class CountLaw:
    """The distribution of a number of failures: `cdf[i]` is the chance of `counts[i]` or fewer."""

    expected: float
    counts: Ints
    cdf: Floats

    @classmethod
    def of_mixture(cls, expected: float, mixture: Floats) -> Self:
        counts = np.flatnonzero(mixture > 1e-14)
        cdf = np.cumsum(mixture[counts])
        return cls(expected, counts, cdf / cdf[-1])

    @classmethod
    def of_sample(cls, expected: float, sample: Ints) -> Self:
        counts, times = np.unique(sample, return_counts=True)
        return cls(expected, counts, np.cumsum(times) / len(sample))

    def quantiles(self, chances: ArrayLike) -> Ints:
        """The smallest counts that are not exceeded with at least these chances."""
        return self.counts[np.searchsorted(self.cdf, np.asarray(chances) - _ROUNDING)]

    def quantile(self, chance: float) -> int:
        return int(self.quantiles(chance))

    def interval(self, level: float = 0.9) -> tuple[int, int]:
        """The equal-tailed prediction interval. Counts are whole, so it holds at least `level`."""
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    def at_most(self, count: float) -> float:
        """The chance of this many failures or fewer."""
        place = int(np.searchsorted(self.counts, count, side="right"))
        return float(self.cdf[place - 1]) if place else 0.0


@dataclass(frozen=True, eq=False)
class Forecast:
    """Failures from the start to each of `times`, and in the period that each one ends."""

    times: Floats
    cumulative: tuple[CountLaw, ...]
    periods: tuple[CountLaw, ...]


def summary_of(laws: tuple[CountLaw, ...], level: float) -> tuple[Floats, Ints, Ints]:
    """The expected counts, and the low and high ends of their prediction intervals."""
    low, high = np.array([law.interval(level) for law in laws]).T
    return np.array([law.expected for law in laws]), low, high


def forecast_failures(
    fleet: Fleet, lives: Lives, times: ArrayLike, progress: Progress = SILENT
) -> Forecast:
    """Failures among the present units, none of which is replaced, by each of the rising `times`.

    The units share one unknown life, so the count is Poisson-binomial for each life and those
    distributions are averaged. Averaging each unit's risk first would make intervals too narrow.
    """
    ends = np.array(times, dtype=float, ndmin=1)
    if not (len(ends) and np.isfinite(ends).all() and (np.diff(ends, prepend=0) > 0).all()):
        raise InputError(
            "The times of a forecast must be above zero, and rising.", code="bad-setting"
        )
    fleet = fleet.at_risk(progress)
    blocks, so_far = [], np.empty((len(lives), len(fleet)))
    with np.errstate(divide="ignore"):
        log_ages = np.log(fleet.ages)
        for block, model in lives.for_units(len(fleet), fleet.groups):
            progress.check()
            so_far[block] = model.hazard(log_ages)
            blocks.append((block, model))
    subtract = so_far.max(initial=0) < _SAFE_HAZARD
    before = np.zeros(so_far.shape)
    cumulative: list[CountLaw] = []
    periods: list[CountLaw] = []
    for step, end in enumerate(ends):
        usage = fleet.usage_by(end)
        log_ages = np.log(fleet.ages + usage)
        means, mixtures = [0.0, 0.0], np.zeros((2, fleet.units + 1))
        for block, model in blocks:
            progress(step / len(ends), "Forecasting failures")
            if subtract:
                risks = model.hazard(log_ages)
                np.minimum(np.subtract(so_far[block], risks, out=risks), 0, out=risks)
            else:
                risks = -model.added_hazard(fleet.ages, usage)
            np.negative(np.expm1(risks, out=risks), out=risks)
            # Picking the groups' columns can leave the rows strided.
            risks, weights = np.ascontiguousarray(risks), lives.weights[block]
            means[0] += add_counts(risks, fleet.counts, weights, mixtures[0])
            if step:
                within = np.maximum(risks - before[block], 0)
                means[1] += add_counts(within, fleet.counts, weights, mixtures[1])
            before[block] = risks
        cumulative.append(CountLaw.of_mixture(means[0], mixtures[0]))
        periods.append(CountLaw.of_mixture(means[1], mixtures[1]) if step else cumulative[0])
    return Forecast(ends, tuple(cumulative), tuple(periods))
