"""Nelson's mean cumulative function, with Lawless and Nadeau's robust variance."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.progress import SILENT, Progress
from core.records.events.history import EventHistory


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    """Events, or their cost, per unit up to and including each of `ages`.

    The standard `error` is NaN for a single unit, and both are NaN beyond the oldest unit.
    """

    ages: Floats
    mean: Floats
    error: Floats

    def band(self, level: float = 0.9) -> tuple[Floats, Floats]:
        """Pointwise, and symmetric in the logarithm so that it stays above zero."""
        relative = self.error / np.where(self.mean > 0, self.mean, np.inf)
        factor = np.exp(special.ndtri((1 + level) / 2) * relative)
        return self.mean / factor, self.mean * factor


@dataclass(frozen=True)
class GroupTest:
    """The pseudo-score test of two mean functions. A positive `score`: the first has more."""

    score: float
    variance: float

    @property
    def chi_square(self) -> float:
        return self.score**2 / self.variance if self.variance > 0 else math.nan

    @property
    def p(self) -> float:
        return float(special.chdtrc(1, self.chi_square))


def mean_cumulative(
    history: EventHistory, ages: Floats, of_cost: bool = False, progress: Progress = SILENT
) -> MeanCumulative:
    amounts = history.cost if of_cost and history.cost is not None else np.ones(history.events)
    steps, step_of = np.unique(history.age, return_inverse=True)
    mean, error = np.empty(len(ages)), np.empty(len(ages))
    share = 1 / history.at_risk(steps)
    for at, age in enumerate(ages):
        progress.check()
        mean[at], variance = _weighted_sum(history, amounts, steps, step_of, share * (steps <= age))
        error[at] = math.sqrt(variance) if history.units > 1 else math.nan
    unseen = np.where(ages > history.end.max(), np.nan, 0.0)
    return MeanCumulative(ages, mean + unseen, error + unseen)


def compare_groups(first: EventHistory, second: EventHistory) -> GroupTest:
    sums = []
    for own, other in ((first, second), (second, first)):
        steps, step_of = np.unique(own.age, return_inverse=True)
        weight = other.at_risk(steps) / (own.at_risk(steps) + other.at_risk(steps))
        sums.append(_weighted_sum(own, np.ones(own.events), steps, step_of, weight))
    return GroupTest(sums[0][0] - sums[1][0], sums[0][1] + sums[1][1])


def _weighted_sum(
    history: EventHistory, amounts: Floats, steps: Floats, step_of: Ints, weight: Floats
) -> tuple[float, float]:
    """The events' amounts, weighted by their step, and the variance from each unit's residual."""
    weighted = amounts * weight[step_of]
    each = np.bincount(step_of, weighted, len(steps)) / history.at_risk(steps)
    due = np.concatenate([[0.0], np.cumsum(each)])
    expected = due[np.searchsorted(steps, history.end, side="right")]
    expected = expected - due[np.searchsorted(steps, history.start, side="left")]
    residuals = np.bincount(history.unit, weighted, history.units) - expected
    return float(weighted.sum()), float(residuals @ residuals)
