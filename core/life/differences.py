"""Likelihood-ratio tests of whether several samples share one life distribution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.life.data import LifeData
from core.life.fit import LifeFit, fit_life
from core.life.likelihood import Likelihood
from core.life.maximum import maximise
from core.progress import SILENT, Progress


@dataclass(frozen=True)
class DifferenceTest:
    """`statistic` is twice the gain in log-likelihood, and is referred to chi-square."""

    name: str
    statistic: float
    degrees: int

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(self.degrees, self.statistic))


def difference_tests(fits: Sequence[LifeFit], progress: Progress = SILENT) -> list[DifferenceTest]:
    """The tests that these fits allow, the broadest first.

    A sample with no maximum of its own still counts in the test of scales: leaving out the
    groups where nothing failed would hide the very difference being sought.
    """
    if len(fits) < 2:
        return []
    family, others = fits[0].family, len(fits) - 1
    samples = [fit.likelihood.data for fit in fits]
    columns = zip(*((d.lower, d.upper, d.entry, d.count) for d in samples), strict=True)
    lower, upper, entry, count = map(np.concatenate, columns)
    pooled = fit_life(LifeData(lower, upper, entry, count), family, progress)
    if pooled.no_maximum:
        return []
    # With none failed, or none seen sound, a free scale makes the records certain.
    telling = [
        fit.likelihood
        for fit, data in zip(fits, samples, strict=True)
        if not data.running.all() and (data.lower > data.entry).any()
    ]
    shared = _best_with_one_shape(telling, pooled.shape, progress)
    apart = math.nan if family.fixed_shape else sum(fit.loglik for fit in fits)
    gains = (
        ("Shape or scale", apart - pooled.loglik, 2 * others),
        ("Scale, at one shape", shared - pooled.loglik, others),
        ("Shape", apart - shared, others),
    )
    return [
        DifferenceTest(name, max(2 * gain, 0.0), degrees)
        for name, gain, degrees in gains
        if math.isfinite(gain)
    ]


def _best_with_one_shape(parts: Sequence[Likelihood], shape: float, progress: Progress) -> float:
    """The greatest log-likelihood with a scale for each part; NaN if there is no maximum."""
    if not parts:
        return 0.0
    if parts[0].family.fixed_shape:
        maxima = [maximise(part, progress=progress) for part in parts]
        return sum(best.loglik if best.converged else math.nan for best in maxima)

    def profile(shape: float) -> tuple[float, float, float]:
        total = np.zeros(3)
        for part in parts:
            best = maximise(part, [(part.shape_row(), shape)], progress=progress)
            value, gradient, h = part.evaluate(best.theta)
            if not best.converged:
                return math.nan, math.nan, math.nan
            total += value, gradient[1], h[1, 1] - h[0, 1] ** 2 / h[0, 0]
        return float(total[0]), float(total[1]), float(total[2])

    value, slope, bend = profile(shape)
    for _ in range(40):
        if not abs(bend) > 1e-12 / shape**2:
            break
        step = min(max(slope / abs(bend), -0.75 * shape), 3 * shape)
        if abs(step) < 1e-7 * shape:
            return value
        for _ in range(12):
            if (trial := profile(shape + step))[0] >= value - 1e-12 * abs(value):
                break
            step /= 2
        else:
            break
        shape, (value, slope, bend) = shape + step, trial
    return math.nan
