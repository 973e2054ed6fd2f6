"""Where a compound life's likelihood is climbed from, so that no peak is missed."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from core.arrays import Floats
from core.life.compound.forms import COMPETING, LIMITED
from core.life.compound.surface import CompoundSurface, failure_ages
from core.life.fit import LifeFit
from core.progress import Progress

_STARTS = {"limited": 16, "competing": 40, "mixture": 96}
_GAPS = np.log(np.append(np.linspace(1, 0.3, 15), np.geomspace(0.25, 1e-9, 60)))


def scattered_starts(surface: CompoundSurface, weibull: LifeFit) -> Floats:
    """Each shares the failures out at random between two parts. They are the same every time."""
    form, data, random = surface.form, weibull.likelihood.data, np.random.default_rng(0)
    count = _STARTS[form.name]
    log_shapes = random.uniform(math.log(0.4), math.log(15), (2, count))
    # Half give one part only a few of the failures.
    share = random.uniform(0.02, 0.98, count)
    share[::2] = np.exp(random.uniform(math.log(1 / (weibull.failures + 1)), -1, count // 2))
    few = surface.few
    ages, units = np.hstack([few.sound[:, few.sound[1] > 0], few.failed, few.between[1:]])

    def level_for(log_shape: Floats, failures: Floats) -> Floats:
        exposure = special.logsumexp(np.exp(log_shape)[:, None] * ages, axis=1, b=units)
        return np.log(failures * weibull.failures) - exposure

    second = log_shapes[1], level_for(log_shapes[1], 1 - share)
    if form is COMPETING:
        return np.column_stack([log_shapes[0], level_for(log_shapes[0], share), *second])
    logs, counts = failure_ages(data)
    # The ends of the range are where a small population most often hides.
    places = random.beta(0.6, 0.6, count)
    scales = np.quantile(logs, places, weights=counts, method="inverted_cdf")
    failed = -math.expm1(
        -math.exp(min(weibull.shape * math.log(data.oldest_age / weibull.scale), 1))
    )
    if form is LIMITED:
        log_shapes[0] += math.log(weibull.shape) - 0.7
        # Unless it is gentle, a part that must explain every failure has to reach the last.
        scales = np.maximum(scales, logs.max() - 2 / np.exp(log_shapes[0]))
        share = np.ones(count)
    first = log_shapes[0], np.exp(log_shapes[0]) * (surface.log_reference - scales)
    odds = special.logit(share * failed)
    return np.column_stack([*first, odds] if form is LIMITED else [*first, *second, odds])


def threshold_peaks(
    surface: CompoundSurface, weibull: LifeFit, progress: Progress
) -> tuple[CompoundSurface, Floats, Floats]:
    """The peaks of the profile in the threshold, zero included, and their heights.

    The surface comes back cut off at the last trough, beyond which the profile only rises towards
    the first failure.
    """
    spans = 1 + surface.few.first_failure * np.expm1(_GAPS)
    level = weibull.shape * (surface.log_reference - math.log(weibull.scale))
    shapes = np.maximum(weibull.shape * spans, min(weibull.shape, 0.5))
    starts = np.column_stack([np.log(shapes), np.full(len(spans), level), _GAPS])
    held = np.repeat(surface.box[:, None], len(starts), axis=1)
    held[:, :, -1] = _GAPS
    ends, profile = surface.climbed(starts, progress, held)
    # A profile that is level to within rounding is not rising.
    rising = np.diff(profile) > 1e-9 * abs(_GAPS[1:] - _GAPS[:-1])
    peaks = np.flatnonzero(np.append(True, rising[:-1]) & ~rising)
    if not peaks.size:
        return surface, ends[:0], profile[:0]
    box = surface.box.copy()
    box[0, -1] = _GAPS[np.flatnonzero(~rising)[-1] + 1]
    near = held[:, peaks]
    near[:, :, -1] = _GAPS[[peaks + 1, np.maximum(peaks - 1, 0)]]
    return replace(surface, box=box), *surface.climbed(ends[peaks], progress, near)
