"""The wear at which a group of units fails, calibrated from those that have."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.damage.scatter import LEVEL, lives
from core.life.families import WEIBULL
from core.life.fit import fit_life
from core.life.maximum import profile_bounds
from core.progress import SILENT, Progress


@dataclass(frozen=True)
class Threshold:
    """The median wear at failure, with 95 % likelihood-ratio bounds and the Weibull behind it.

    Without a fit only `wear` is known, and without a failure not even that.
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
    fit = fit_life(lives(wear, failed), WEIBULL, progress)
    if fit.maximum is None:
        return Threshold(float(np.median(wear[failed])))
    likelihood, best, half = fit.likelihood, fit.maximum, float(WEIBULL.quantile(0.5))
    log_median = math.log(fit.scale) + half / fit.shape
    row = likelihood.z_row(log_median)
    error = math.sqrt(row @ best.covariance @ row) / fit.shape
    low, high = profile_bounds(
        likelihood,
        best,
        lambda v: (likelihood.z_row(v), half),
        log_median,
        error,
        LEVEL,
        50,
        progress,
    )
    return Threshold(math.exp(log_median), math.exp(low), math.exp(high), fit.shape, fit.scale)
