"""Estimates to set beside maximum likelihood: rank regression, and a corrected shape."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import Family
from core.life.fit import LifeFit, fit_life
from core.progress import SILENT, Progress

Direction = Literal["x-on-y", "y-on-x"]
TITLES = {
    "x-on-y": "Rank regression, X on Y",
    "y-on-x": "Rank regression, Y on X",
    "corrected": "Small-sample corrected",
}


@dataclass(frozen=True)
class LifeLine:
    """A straight line on the probability plot. `r_squared` is NaN unless a slope was regressed."""

    shape: float
    scale: float
    r_squared: float = math.nan


def require_watched_from_new(data: LifeData) -> None:
    if data.entry[data.count > 0].all():
        raise InputError(
            "Rank regression needs some units that were watched from new.", code="method-unsuited"
        )


def regress(ages: Floats, shares: Floats, family: Family, direction: Direction) -> LifeLine:
    """Least squares through plotting positions. "x-on-y" minimises the misses in log age."""
    if len(ages) == 0 or (ages[0] == ages[-1] and not family.fixed_shape):
        raise InputError(
            "Rank regression needs plotted points at two or more ages.", code="method-unsuited"
        )
    x, y = np.log(ages), family.quantile(shares)
    if shape := family.fixed_shape:
        # As for the exponential in older reports: through the origin, on linear scales.
        usage, hazard = np.exp(shape * (x - x[-1])), np.exp(y)
        across = direction == "x-on-y"
        ratio = usage @ hazard / (hazard @ hazard) if across else usage @ usage / (usage @ hazard)
        return LifeLine(shape, _exp(x[-1] + math.log(ratio) / shape))
    (xx, xy), (_, yy) = np.cov(x, y)
    shape = float(yy / xy if direction == "x-on-y" else xy / xx)
    return LifeLine(shape, _exp(x.mean() - y.mean() / shape), float(xy * xy / (xx * yy)))


def _exp(log_scale: float) -> float:
    return math.exp(log_scale) if log_scale < 709 else math.inf


def shape_correction(failures: float) -> float:
    """Abernethy's reduced-bias factor C4 ** 3.5, which centres the median of the shape."""
    log_ratio = math.log(special.poch((failures - 1) / 2, 0.5))
    return math.exp(3.5 * (0.5 * math.log(2 / (failures - 1)) + log_ratio))


def corrected_fit(fit: LifeFit, progress: Progress = SILENT) -> LifeLine:
    """The Weibull shape without its small-sample bias, and the best scale at that shape."""
    data = fit.likelihood.data
    if fit.family.name != "weibull" or fit.family.fixed_shape:
        raise InputError(
            "The small-sample correction applies only to a fitted Weibull shape.",
            code="method-unsuited",
        )
    if data.entry.any() or not (data.exact | data.running).all():
        raise InputError(
            "The small-sample correction applies only to exact failure ages, watched from new.",
            code="method-unsuited",
        )
    if fit.failures < 2 or fit.maximum is None:
        raise InputError(
            "The small-sample correction needs a fit to two or more failures.",
            code="method-unsuited",
        )
    shape = fit.shape * shape_correction(fit.failures)
    return LifeLine(shape, fit_life(data, replace(fit.family, fixed_shape=shape), progress).scale)
