"""The edge of the set of shapes and scales whose log-likelihood is within a drop of its peak."""

import math

import numpy as np
from scipy import special

from core.arrays import Floats
from core.life.fit import LifeFit
from core.life.maximum import maximise, profile_bound
from core.life.measures import Measure
from core.progress import SILENT, Progress

# Where the data set no limit on the shape, the region is cut off at this multiple of the best.
_FAR = 1e7
_REACH = 300.0


class LikelihoodRegion:
    """Cut into slices of one shape each, from the least shape to the greatest.

    The extremes of any quantity over the region are its profile-likelihood bounds. Slices are
    spaced as the cosine of an angle, in which the edge is smooth even where it turns back.
    """

    def __init__(
        self, fit: LifeFit, drop: float, slices: int = 20, progress: Progress = SILENT
    ) -> None:
        self._fit, self._best, self._floor = fit, fit.require_maximum(), fit.loglik - drop
        self.shape_limits = fit.shape_bounds(float(special.erf(math.sqrt(drop))), progress)
        # A region this small is all but an ellipse, and a large sample makes each slice slow.
        self._small = 1 < self.shape_limits[1] / max(self.shape_limits[0], 1e-300) < 1.05
        self._small &= len(fit.likelihood.rows) > 20_000 and self._best.covariance[0, 0] < 1e-3
        if fit.family.fixed_shape:
            slices = 0
        elif self._small:
            slices = max(slices // 4, 4)
        self._angles = np.linspace(0, math.pi, slices + 1)
        cuts = np.array([self._slice(angle, progress) for angle in self._angles])
        self.shapes: Floats = np.concatenate([cuts[:, 0], cuts[::-1, 0]])
        self.log_scales: Floats = np.concatenate([cuts[:, 1], cuts[::-1, 2]])

    def extremes(self, measure: Measure, progress: Progress = SILENT) -> tuple[Floats, Floats]:
        """The least and greatest link. A single quantity is refined between the slices."""
        values = measure.linked(self.shapes, self.log_scales)
        if self._small and np.isfinite(values).all():
            # Round the edge the values are periodic, so a Fourier series fills in between.
            loop = np.delete(values, [len(self._angles), -1], axis=0)
            series = np.fft.rfft(loop, axis=0, norm="forward")[:-1]
            values = np.fft.irfft(series, 4096, axis=0, norm="forward")
        if self._small or values.shape[1] > 1 or len(self._angles) == 1:
            return np.fmin.reduce(values), np.fmax.reduce(values)
        low, high = (sign * self._summit(measure, sign, values[:, 0], progress) for sign in (-1, 1))
        return np.array([low]), np.array([high])

    def _summit(self, measure: Measure, sign: int, values: Floats, progress: Progress) -> float:
        """Successive parabolas through the highest slice and its neighbours."""
        angles = self._angles
        heights = np.fmax(sign * values, sign * values[::-1])[: len(angles)]
        for _ in range(14):
            top = int(np.argmax(np.nan_to_num(heights, nan=-np.inf)))
            if not abs(heights[top]) < 700:
                break
            first = min(max(top - 1, 0), len(angles) - 3)
            (a, b, c), near = angles[first : first + 3], heights[first : first + 3]
            before, after = angles[max(top - 1, 0)], angles[min(top + 1, len(angles) - 1)]
            wider = before if angles[top] - before > after - angles[top] else after
            angle = (angles[top] + wider) / 2
            if np.isfinite(near).all():
                rise, fall = (near[1] - near[0]) / (b - a), (near[2] - near[1]) / (c - b)
                bend = (fall - rise) / (c - a)
                if bend < 0 and before < (vertex := (a + b - rise / bend) / 2) < after:
                    if -bend * (vertex - angles[top]) ** 2 < 1e-9 and c - a < 0.2:
                        break
                    angle = vertex if abs(vertex - angles[top]) > 1e-6 else angle
            shape, *ends = self._slice(angle, progress)
            height = np.fmax.reduce(sign * measure.linked([shape, shape], ends)[:, 0])
            at = int(np.searchsorted(angles, angle))
            angles, heights = np.insert(angles, at, angle), np.insert(heights, at, height)
        return float(np.fmax.reduce(heights))

    def _slice(self, angle: float, progress: Progress) -> tuple[float, float, float]:
        """The shape at this angle, and the least and greatest log scale beside it."""
        likelihood, share = self._fit.likelihood, (1 - math.cos(angle)) / 2
        low, high = np.clip(self.shape_limits, self._fit.shape / _FAR, self._fit.shape * _FAR)
        # Near a shape of zero nothing changes with its logarithm, so slices there would be wasted.
        flat = self.shape_limits[0] == 0 and math.isfinite(self.shape_limits[1])
        shape = float(low + (high - low) * share if flat else low * (high / low) ** share)
        ridge = self._best
        if not likelihood.family.fixed_shape:
            ridge = maximise(likelihood, [(likelihood.shape_row(), shape)], ridge, progress)
        middle, room = float(ridge.theta[0]), ridge.loglik - self._floor
        ends = [middle, middle]

        def height(intercept: float) -> float:
            progress.check()
            return likelihood.evaluate(np.array([intercept, shape]))[0]

        if room > 1e-7:
            step = math.sqrt(ridge.covariance[0, 0]) if ridge.converged else 1.0
            ends = [
                profile_bound(height, middle, side * step, ridge.loglik, room, _REACH)
                for side in (-1, 1)
            ]
        least, most = likelihood.centre + np.clip(ends, middle - _REACH, middle + _REACH) / shape
        return shape, least, most
