"""Weibull bounds that keep their level with few failures, by conditioning on the sample's pattern.

Likelihood-ratio bounds run narrow there, and towards too little scatter. These are exact for
complete samples and for tests stopped at a failure, and close to it for other running units.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.life.bounds.methods import Bounds, Confidence
from core.life.data import LifeData
from core.life.fit import LifeFit
from core.life.measures import SHAPE, Measure
from core.progress import SILENT, Progress
from core.solvers import newton_roots, root_between

_KNOTS, _NODES = 61, 4000
_SAMPLE_NODES, _CURVE_STRIDE = 401, 4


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

    knots, sums = math.log(shape) + np.linspace(*_reach(total, freedom, 12), _KNOTS), []
    for knot in knots:
        progress.check()
        sums.append(np.bincount(codes, count * np.exp(math.exp(knot) * logs)))
    nodes = np.linspace(knots[0], knots[-1], _NODES)
    shapes, log_sums = np.exp(nodes), CubicSpline(knots, np.log(sums))(nodes).T
    density = freedom * nodes + shapes * float(failed @ logs) - failures @ log_sums
    log_sums = log_sums + np.outer(oldest, shapes)
    return ShapeWeights(shapes, special.softmax(density), log_sums, failures)


def _reach(failures: float, freedom: float, depth: float) -> tuple[float, float]:
    """The range of log(shape / its estimate) beyond which under exp(-depth) of the weight lies.

    Both tails fall at least as fast as a gamma's.
    """
    below = math.log(freedom / failures) - depth / freedom - math.sqrt(3 * depth / freedom)
    return below, math.log1p(depth / failures + math.sqrt(3 * depth / failures))


def conditional_lack(fit: LifeFit) -> str | None:
    """What conditional bounds need and this fit lacks, if anything."""
    data = fit.likelihood.data
    if fit.family.name != "weibull" or fit.family.fixed_shape:
        return "a Weibull life whose shape is fitted"
    if not (data.exact | data.running).all():
        return "the exact age of each failure"
    if data.entry.any():
        return "every unit to have been watched from new"
    if fit.maximum is None or data.count @ data.exact < 2:
        return "two or more failures"
    return None


class ConditionalBounds(Bounds):
    """Lawless's: quantiles of the posterior under flat priors on log shape and log scale.

    The estimates are those of maximum likelihood. `conditional_lack(fit)` must be None.
    """

    method = "conditional"

    def __init__(self, fit: LifeFit, confidence: Confidence, progress: Progress = SILENT) -> None:
        super().__init__(fit.family, confidence)
        likelihood, self._fit = fit.likelihood, fit
        self._failures = failures = float(likelihood.data.count @ likelihood.data.exact)
        # The nodes spread out with distance, for with two failures the lower tail is very long.
        ends = np.arcsinh(np.array(_reach(failures, failures - 1, 18)) * math.sqrt(failures))
        self._steps = np.linspace(ends[0], ends[1], _SAMPLE_NODES)
        self._shapes = self._shapes_at(self._steps)
        oldest, found = likelihood.rows[:, 0].max(), []
        for shape in self._shapes:
            progress.check()
            value, slopes, _ = likelihood.evaluate(np.array([shape * oldest, shape]))
            found.append((value, slopes[0] + failures))
        # With the scale at the oldest age, the exposure is the sum of (age / oldest) ** shape.
        values, exposures = np.array(found).T
        density = values + exposures - failures * np.log(exposures) - np.log(self._shapes)
        self._weights = special.softmax(density + np.log(np.cosh(self._steps)))
        self._log_scales = likelihood.centre + oldest + np.log(exposures / failures) / self._shapes

    def _shapes_at(self, steps: Floats) -> Floats:
        return self._fit.shape * np.exp(np.sinh(steps) / math.sqrt(self._failures))

    def _linked(self, measure: Measure, progress: Progress) -> tuple[Floats, Floats, Floats]:
        value, tail = (
            measure.linked(self._fit.shape, math.log(self._fit.scale))[0],
            self.confidence.tail,
        )
        if measure is SHAPE:
            below = np.cumsum(self._weights) - self._weights / 2
            scores = special.ndtri(np.clip(below, 1e-300, 1 - 1e-16))
            steps = np.interp(special.ndtri([tail, 1 - tail]), scores, self._steps)
            return value, *measure.linked(self._shapes_at(steps), [0, 0])
        used = np.flatnonzero(self._weights > 1e-7 * tail)[
            :: _CURVE_STRIDE if len(value) > 1 else 1
        ]
        shapes, log_scales = self._shapes[used], self._log_scales[used]
        # Given the shape, each Weibull link is straight in log(exposure / failures) at the true
        # scale, and that exposure is a gamma variable.
        middle, moved = (measure.linked(shapes, log_scales - at / shapes) for at in (0, 1))
        known, low, high = np.isfinite(value), value.copy(), value.copy()
        lines = middle[:, known], moved[:, known] - middle[:, known]
        weights = self._weights[used] / self._weights[used].sum()
        for ends, share in ((low, tail), (high, 1 - tail)):
            ends[known] = _mixed_quantiles(*lines, weights, self._failures, share, progress)
        return value, low, high


def _mixed_quantiles(
    middle: Floats, slope: Floats, weights: Floats, count: float, share: float, progress: Progress
) -> Floats:
    """Of middle + slope * log(Gamma(count) / count), by column, with the rows mixed by weight."""
    rising, goal = slope > 0, special.ndtri(share)
    either = np.log(special.gammaincinv(count, [share, 1 - share]) / count)
    each = np.arcsinh(middle + slope * np.where(rising, *either))

    def miss(at: Floats, which: Ints) -> tuple[Floats, Floats]:
        """In normal scores against arcsinh, which tames the links of the flattest shapes."""
        logs = np.minimum((np.sinh(at) - middle[:, which]) / slope[:, which], 50) + math.log(count)
        below = special.gammainc(count, gammas := np.exp(logs))
        score = special.ndtri(np.minimum(weights @ np.where(rising[:, which], below, 1 - below), 1))
        density = np.exp(count * logs - gammas - special.gammaln(count)) / np.abs(slope[:, which])
        rate = weights @ density * np.cosh(at) * math.sqrt(2 * math.pi) * np.exp(score**2 / 2)
        return score - goal, rate

    ends = each.min(axis=0), each.max(axis=0)
    return np.sinh(newton_roots(miss, weights @ each, *ends, 1e-9, progress))
