"""Weibull bounds that keep their level with few failures, by conditioning on the sample's pattern.

Likelihood-ratio bounds run narrow there, and towards too little scatter. These are exact for
complete samples and for tests stopped at a failure, and close to it for other running units.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.solvers import root_between

_KNOTS, _NODES = 61, 4000


@dataclass(frozen=True, eq=False)
class ShapeWeights:
    """A grid of shapes, with each one's weight once every group's scale is integrated out.

    `log_sums[group, node]` is log Σ age^shape over the group's units, failed or not.
    """

    shapes: Floats
    weights: Floats
    log_sums: Floats
    failures: Floats

    def shape_bounds(self, level: float) -> tuple[float, float]:
        below = np.cumsum(self.weights) - self.weights / 2
        low, high = np.interp([(1 - level) / 2, (1 + level) / 2], below, self.shapes)
        return float(low), float(high)

    def median_bounds(self, level: float) -> tuple[float, float]:
        """On the first group's median life. Given the shape, Σ (age / scale)^shape is a gamma."""

        def miss(log_median: float, share: float) -> float:
            exposure = self.log_sums[0] + math.log(math.log(2)) - self.shapes * log_median
            below = special.gammaincc(self.failures[0], np.exp(np.minimum(exposure, 700)))
            return float(self.weights @ below) - share

        def bound(share: float) -> float:
            if miss(-700, share) > 0:
                return 0.0
            if miss(700, share) < 0:
                return math.inf
            return math.exp(root_between(lambda at: miss(at, share), -700, 700))

        return bound((1 - level) / 2), bound((1 + level) / 2)


def shape_weights(
    data: LifeData, groups: Ints, shape: float, progress: Progress = SILENT
) -> ShapeWeights | None:
    """For groups that each have a failure, and share a shape whose estimate is `shape`.

    None unless every failure's age is known, every unit was watched from new, and there are
    more failures than groups.
    """
    from scipy.interpolate import CubicSpline

    if not (data.exact | data.running).all() or data.entry.any():
        return None
    present = (data.count > 0) & (data.lower > 0)
    codes = np.unique(groups[present], return_inverse=True)[1]
    logs, count = np.log(data.lower[present]), data.count[present]
    failed = np.where(data.exact[present], count, 0.0)
    failures = np.bincount(codes, failed).astype(float)
    total = float(failures.sum())
    if (freedom := total - len(failures)) < 1:
        return None
    oldest = np.array([logs[codes == code].max() for code in range(len(failures))])
    logs = logs - oldest[codes]

    # Both tails fall at least as fast as a gamma's, so under 1e-5 of the weight lies beyond.
    below = math.log(freedom / total) - 12 / freedom - 6 / math.sqrt(freedom)
    above = math.log1p(12 / total + 6 / math.sqrt(total))
    knots, sums = math.log(shape) + np.linspace(below, above, _KNOTS), []
    for knot in knots:
        progress.check()
        sums.append(np.bincount(codes, count * np.exp(math.exp(knot) * logs)))
    nodes = np.linspace(knots[0], knots[-1], _NODES)
    shapes, log_sums = np.exp(nodes), CubicSpline(knots, np.log(sums))(nodes).T
    density = freedom * nodes + shapes * float(failed @ logs) - failures @ log_sums
    log_sums = log_sums + np.outer(oldest, shapes)
    return ShapeWeights(shapes, special.softmax(density), log_sums, failures)
