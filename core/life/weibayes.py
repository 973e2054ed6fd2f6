"""Weibayes: a Weibull life whose shape is taken as known, even where nothing has failed."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.life.bounds.methods import Bounds, Confidence
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL, Family
from core.life.likelihood import informative_records
from core.life.measures import Measure
from core.progress import Progress

SHAPES = (0.05, 100.0)


def weibayes_family(shape: float) -> Family:
    """A family for `fit_life` that holds the Weibull shape at this value."""
    if not SHAPES[0] <= shape <= SHAPES[1]:
        raise InputError(
            f"The fixed shape must be from {SHAPES[0]:g} to {SHAPES[1]:g}.", code="bad-setting"
        )
    return replace(WEIBULL, title="Weibayes", fixed_shape=float(shape))


def least_scale(data: LifeData, shape: float, level: float) -> float:
    """The classical one-sided lower bound on the scale, from chi-square on 2 * failures + 2.

    It needs exact and running records. With no failures, a level of 1 - 1/e (63.2 %) gives the
    customary line that takes the first failure to be imminent.
    """
    data = data.take(informative_records(data))
    if not (data.exact | data.running).all():
        raise InputError(
            "The chi-square bound needs the exact age of each failure.", code="method-unsuited"
        )
    oldest = data.oldest_age
    exposure = data.count @ ((data.lower / oldest) ** shape - (data.entry / oldest) ** shape)
    needed = special.gammaincinv(data.count @ data.exact + 1, level)
    with np.errstate(over="ignore", divide="ignore"):
        return float(oldest * np.exp(np.log(exposure / needed) / shape))


class ZeroFailureBounds(Bounds):
    """With no failures there is no estimate and no limit to life, only a least life."""

    method = "zero-failure"

    def __init__(self, data: LifeData, family: Family, level: float) -> None:
        super().__init__(family, Confidence(level, one_sided=True))
        self._shape = family.fixed_shape or math.nan
        self.scale = least_scale(data, self._shape, level)

    def _linked(self, measure: Measure, progress: Progress) -> tuple[Floats, Floats, Floats]:
        with np.errstate(divide="ignore"):
            values = measure.linked([self._shape] * 2, np.log([self.scale, math.inf]))
        return np.full(values.shape[1], np.nan), values.min(axis=0), values.max(axis=0)
