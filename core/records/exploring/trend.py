"""A robust straight line through two columns, and the points that lie far from it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from core.arrays import Flags, Floats

_FEWEST = 10
_MOST_FOR_SLOPE = 400
_MAD_TO_SIGMA = 1.4826
_FALSE_ALARM = 0.001


@dataclass(frozen=True, eq=False)
class Trend:
    """y = intercept + slope * x, in the logs of both if `in_logs`.

    `outliers` marks the points more than `limit` from the line, on that scale.
    """

    in_logs: bool
    intercept: float
    slope: float
    limit: float
    outliers: Flags

    def at(self, x: Floats, side: int = 0) -> Floats:
        """The line, or with `side` -1 or 1 the edge of the band of ordinary points."""
        with np.errstate(all="ignore"):
            y = self.intercept + self.slope * (np.log(x) if self.in_logs else x) + side * self.limit
            return np.exp(y) if self.in_logs else y


def _line(x: Floats, y: Floats) -> tuple[float, float, Floats]:
    """Theil and Sen's line: the median of the slopes between pairs of points."""
    picks = np.argsort(x[:: max(1, len(x) // 20_000)]) * max(1, len(x) // 20_000)
    picks = picks[np.linspace(0, len(picks) - 1, min(len(picks), _MOST_FOR_SLOPE)).astype(int)]
    run, rise = (np.subtract.outer(v[picks], v[picks]) for v in (x, y))
    slope = float(np.median(rise[run > 0] / run[run > 0])) if (run > 0).any() else 0.0
    intercept = float(np.median(y - slope * x))
    return intercept, slope, y - slope * x - intercept


def _spread(deviations: Floats) -> float:
    return _MAD_TO_SIGMA * float(np.median(np.abs(deviations)))


@np.errstate(all="ignore")
def robust_trend(x: Floats, y: Floats) -> Trend | None:
    """None for under ten points, or where the line leaves more than half the scatter of y.

    The line is fitted in logs if scatter in proportion to y describes the points better than
    even scatter. Points at zero then take no part.
    """
    known = np.isfinite(x) & np.isfinite(y)
    if known.sum() < _FEWEST:
        return None
    positive = known & (x > 0) & (y > 0)
    in_logs, points = False, known
    across, up = x[known], y[known]
    intercept, slope, residuals = _line(across, up)
    if positive.sum() >= max(_FEWEST, 0.8 * known.sum()) and min(across.min(), up.min()) >= 0:
        logs = np.log(x[positive]), np.log(y[positive])
        logged = _line(*logs)
        # Laplace likelihoods of the two, the second brought to y's own scale by its Jacobian.
        even = np.log(np.abs(residuals[positive[known]]).mean())
        if np.log(np.abs(logged[2]).mean()) + logs[1].mean() < even:
            in_logs, points, up = True, positive, logs[1]
            intercept, slope, residuals = logged
    whole, spread = _spread(up - np.median(up)), _spread(residuals)
    if not (whole > 0 and spread <= whole / 2):
        return None
    # The spread of few points is itself uncertain, and rounding alone must not make an outlier.
    sigmas = -float(ndtri(_FALSE_ALARM / 2 / len(up))) * (1 + 10 / len(up))
    limit = sigmas * max(spread, whole / 100)
    outliers = np.zeros(len(x), dtype=bool)
    outliers[points] = np.abs(residuals) > limit
    return Trend(in_logs, intercept, slope, limit, outliers) if math.isfinite(limit) else None
