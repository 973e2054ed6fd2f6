"""The wear at which a group of units fails, calibrated from those that have."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.damage.scatter import LEVEL, lives
from core.life.bounds.conditional import shape_weights
from core.life.distributions.families import WEIBULL
from core.life.fit import fit_life
from core.progress import SILENT, Progress


@dataclass(frozen=True)
class Threshold:
    """The median wear at failure, with 95 % conditional bounds and the Weibull behind it.

    One failure gives no bounds. Without a fit only `wear` is known, and without a failure not
    even that.
    """

    wear: float = math.nan
    low: float = math.nan
    high: float = math.nan
    shape: float = math.nan
    scale: float = math.nan

    def wear_at_risk(self, now: Floats, risk: float) -> Floats:
        """The wear by which a unit that is sound at `now` has this chance of having failed."""
        with np.errstate(all="ignore"):
            spent = self.shape * np.log(now / self.scale)
            total = np.logaddexp(spent, math.log(-math.log1p(-risk)))
            return self.scale * np.exp(total / self.shape)


def calibrate(wear: Floats, failed: Flags, progress: Progress = SILENT) -> Threshold:
    """Fit a Weibull to the wear, with the units that have not failed as still running."""
    if not failed.any():
        return Threshold()
    data = lives(wear, failed)
    fit = fit_life(data, WEIBULL, progress)
    if fit.maximum is None:
        return Threshold(float(np.median(wear[failed])))
    median = fit.scale * math.log(2) ** (1 / fit.shape)
    weights = shape_weights(data, np.zeros(len(data), dtype=np.int64), fit.shape, progress)
    low, high = weights.median_bounds(LEVEL) if weights else (math.nan, math.nan)
    return Threshold(median, low, high, fit.shape, fit.scale)
