"""LifeScatter of life: the coefficient of variation of a Weibull fit, which has no unit."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Flags, Floats, Ints
from core.errors import InputError
from core.formatting import MISSING, percent
from core.life.bounds.conditional import shape_weights
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.life.likelihood import Likelihood
from core.life.maximum import maximise, shape_bounds
from core.progress import SILENT, Progress

LEVEL = 0.95
MOST_GROUPS = 30
# Of the log of a Weibull life whose shape is 1: the median, and the median distance from it.
_MEDIAN, _MEDIAN_DEVIATION = math.log(math.log(2)), 0.767049


@dataclass(frozen=True)
class LifeScatter:
    """Standard deviation of life over its mean, with 95 % bounds.

    All NaN where the likelihood has no finite maximum. The bounds allow for few failures, unless
    they are `rough`: those are likelihood-ratio bounds, which then run narrow.
    """

    cv: float = math.nan
    low: float = math.nan
    high: float = math.nan
    shape: float = math.nan
    rough: bool = False

    @property
    def known(self) -> bool:
        return not math.isnan(self.cv)

    @property
    def bounds(self) -> str:
        return f"{percent(self.low)} to {percent(self.high)}" if self.known else MISSING

    def clearly_below(self, other: "LifeScatter", among: int = 2) -> bool:
        """A test at 5 %, shared over every pair `among` so many clocks, on log scatter.

        It takes the two as independent. Clocks on the same units rise together, if anything.
        """
        ends = [(s.low, s.high) for s in (self, other)]
        if not all(0 < low <= high < math.inf for low, high in ends):
            return bool(self.high < other.low)
        logs = np.log(ends)
        error = math.hypot(*np.diff(logs).ravel()) / (2 * special.ndtri((1 + LEVEL) / 2))
        needed = -special.ndtri((1 - LEVEL) / (among * (among - 1)))
        return bool(self.cv < other.cv and logs[1].mean() - logs[0].mean() > needed * error)


def weibull_cv(shape: float) -> float:
    if shape > 1e4:
        # The two log-gammas cancel here; the first terms of the series do not.
        return math.sqrt(math.pi**2 / 6 - 2 * special.zeta(3) / shape) / shape
    if shape < 2e-3:
        return math.inf
    spread = special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)
    return math.sqrt(math.expm1(spread))


def lives(ages: Floats, failed: Flags, unit: str = "") -> LifeData:
    """Failures at exactly these ages, and the other units still running."""
    return LifeData.of(ages, np.where(failed, ages, np.inf), usage_unit=unit)


def scatter_of(
    data: LifeData, groups: Ints | None = None, progress: Progress = SILENT
) -> LifeScatter:
    """With `groups`, each has a scale of its own and all share the shape.

    A group with no failure says nothing about the shape, and neither does one in which no unit
    was seen sound, so these are left out.
    """
    groups = np.zeros(len(data), dtype=np.int64) if groups is None else groups
    present = data.count > 0
    telling = np.intersect1d(
        groups[present & ~data.running], groups[present & (data.lower > data.entry)]
    )
    if not len(telling):
        return LifeScatter()
    kept = np.isin(groups, telling)
    indicators = (groups[kept, None] == telling[None, 1:]).astype(float)
    try:
        likelihood = Likelihood(data.take(kept), WEIBULL, indicators if len(telling) > 1 else None)
    except InputError:
        return LifeScatter()
    best = maximise(likelihood, progress=progress)
    if not best.converged or not 1e-3 < best.theta[-1] < 1e7:
        return LifeScatter()
    shape = float(best.theta[-1])
    if weights := shape_weights(data.take(kept), groups[kept], shape, progress):
        low, high = weights.shape_bounds(LEVEL)
    else:
        low, high = shape_bounds(likelihood, best, LEVEL, progress)
    # With hardly more failures than groups, the estimate is biased past the bound.
    least = weibull_cv(max(high, shape))
    return LifeScatter(weibull_cv(shape), least, weibull_cv(low), shape, rough=weights is None)


def early_failures(ages: Floats, failed: Flags, groups: Ints) -> Flags:
    """Failures far too early to belong with the rest of their group.

    In a group of five failures or more, these lie below the age that one Weibull sample in a
    hundred would reach, with the Weibull placed by the median and the median deviation of log
    age, and at least a quarter below the median. More than a third are never called early.
    """
    early = np.zeros(len(ages), dtype=bool)
    for group in np.unique(groups[failed]):
        members = np.flatnonzero(failed & (groups == group))
        if len(members) < 5:
            continue
        logs = np.log(ages[members])
        gaps = logs - np.median(logs)
        sigma = np.median(np.abs(gaps)) / _MEDIAN_DEVIATION
        low = gaps < min(sigma * (math.log(0.01 / len(members)) - _MEDIAN), math.log(0.75))
        early[members] = low & (3 * low.sum() <= len(members))
    return early
