"""Likelihood-ratio, Fisher and Bayesian bounds on any quantity of a life distribution."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.formatting import number
from core.life.bounds.region import LikelihoodRegion
from core.life.distributions.families import WEIBULL, Family
from core.life.fit import LifeFit
from core.life.maximum import likelihood_drop
from core.life.measures import SHAPE, Measure
from core.progress import SILENT, Progress


@dataclass(frozen=True)
class Confidence:
    """With `one_sided`, each of the two bounds holds at `level` on its own."""

    level: float = 0.95
    one_sided: bool = False

    def __post_init__(self) -> None:
        if not 0.5 < self.level <= 0.99999:
            raise InputError(
                "The confidence level must be above 50 % and at most 99.999 %.", code="bad-level"
            )

    @property
    def tail(self) -> float:
        """The chance left beyond each bound."""
        return (1 - self.level) / (1 if self.one_sided else 2)

    @property
    def percent(self) -> str:
        return f"{number(100 * self.level, 6)}\u00a0%"


@dataclass(frozen=True, eq=False)
class Bounded:
    """Estimates and their bounds, one for each age or share asked for."""

    value: Floats
    low: Floats
    high: Floats

    @property
    def single(self) -> tuple[float, float, float]:
        return float(self.value[0]), float(self.low[0]), float(self.high[0])


class Bounds(ABC):
    """One way of bounding the quantities of one fitted life."""

    method: str

    def __init__(self, family: Family, confidence: Confidence) -> None:
        self.family, self.confidence = family, confidence

    @property
    def title(self) -> str:
        """Of the life that is bounded."""
        return self.family.title

    @property
    def name(self) -> str:
        """'95 % two-sided likelihood-ratio bounds'."""
        sides = "one" if self.confidence.one_sided else "two"
        return f"{self.confidence.percent} {sides}-sided {self.method} bounds"

    def on(self, measure: Measure, progress: Progress = SILENT) -> Bounded:
        return Bounded(*map(measure.natural, self._linked(measure, progress)))

    @abstractmethod
    def _linked(self, measure: Measure, progress: Progress) -> tuple[Floats, Floats, Floats]:
        """The estimate, lower bound and upper bound, on the scale of the link."""


class LikelihoodRatioBounds(Bounds):
    method = "likelihood-ratio"

    def __init__(self, fit: LifeFit, confidence: Confidence, progress: Progress = SILENT) -> None:
        super().__init__(fit.family, confidence)
        self._fit = fit
        drop = likelihood_drop(1 - 2 * confidence.tail)
        self.region = LikelihoodRegion(fit, drop, progress=progress)

    def _linked(self, measure: Measure, progress: Progress) -> tuple[Floats, Floats, Floats]:
        value = measure.linked(self._fit.shape, math.log(self._fit.scale))[0]
        if measure is SHAPE:
            return value, *measure.linked(self.region.shape_limits, [0, 0])
        return value, *self.region.extremes(measure, progress)


class FisherBounds(Bounds):
    """The delta method, from the observed information."""

    method = "Fisher"

    def __init__(self, fit: LifeFit, confidence: Confidence) -> None:
        super().__init__(fit.family, confidence)
        self._fit = fit
        fit.require_maximum()

    def _linked(self, measure: Measure, progress: Progress) -> tuple[Floats, Floats, Floats]:
        value, error = link_with_error(self._fit, measure)
        reach = -special.ndtri(self.confidence.tail) * error
        return value, value - reach, value + reach


def link_with_error(fit: LifeFit, measure: Measure) -> tuple[Floats, Floats]:
    """A quantity's link at the maximum, and its standard error (NaN if the link is infinite)."""
    best, nudge = fit.require_maximum(), 1e-4
    variances, axes = np.linalg.eigh(best.covariance)
    steps = (axes * np.sqrt(np.maximum(variances, 0))).T * nudge
    theta = best.theta + np.concatenate([[[0, 0]], steps, -steps])
    values = measure.linked(theta[:, 1], fit.likelihood.centre + theta[:, 0] / theta[:, 1])
    with np.errstate(invalid="ignore"):
        return values[0], np.hypot(*(values[1:3] - values[3:5])) / (2 * nudge)


class BayesianBounds(Bounds):
    """The posterior median and equal-tailed credible bounds. `draws(n)` gives (shapes, scales)."""

    method = "Bayesian"

    def __init__(
        self,
        draws: Callable[[int], tuple[Floats, Floats]],
        confidence: Confidence,
        family: Family = WEIBULL,
    ) -> None:
        super().__init__(family, confidence)
        if confidence.tail < 0.000499:
            raise InputError(
                "Bayesian bounds are not computed this far into the tails. Lower the confidence "
                "level to 99.9 % or less.",
                code="bad-level",
            )
        self._draws = draws
        self._kept: dict[int, tuple[Floats, Floats]] = {}

    def _linked(self, measure: Measure, progress: Progress) -> tuple[Floats, Floats, Floats]:
        size = 100_000 if measure.linked(1.0, 0.0).size == 1 else 5000
        if size not in self._kept:
            shapes, scales = self._draws(size)
            with np.errstate(divide="ignore"):
                self._kept[size] = shapes, np.log(scales)
        progress.check()
        tail, values = self.confidence.tail, measure.linked(*self._kept[size])
        value, low, high = np.quantile(values, [0.5, tail, 1 - tail], axis=0, method="inverted_cdf")
        return value, low, high
