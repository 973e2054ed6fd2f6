"""Poisson-binomial distributions, added into their mixture."""

import math

import numpy as np

from core.arrays import Floats
from core.jit import kernel

# Up to this many rows nothing is pooled, and the series waits for a larger variance.
_FEW_ROWS = 256
_SERIES_VARIANCE_FEW, _SERIES_VARIANCE_MANY = 400.0, 25.0
_SLIGHT_RISK = 0.02
_NEGLIGIBLE = 1e-15
# Holds every probability above _NEGLIGIBLE of two counts whose variances are at most 400.
_WIDTH = 1024


@kernel(reorder=True)
def _cumulants(risks: Floats, counts: Floats) -> tuple[float, float, float, float]:
    mean = variance = third = fourth = 0.0
    for row in range(len(risks)):
        p = risks[row]
        spread = p * (1 - p)
        mean += counts[row] * p
        variance += counts[row] * spread
        third += counts[row] * spread * (1 - 2 * p)
        fourth += counts[row] * spread * (1 - 6 * spread)
    return mean, variance, third, fourth


@kernel
def _add_series(
    mean: float, variance: float, third: float, fourth: float, weight: float, mixture: Floats
) -> None:
    """The local Edgeworth expansion, to second order."""
    sd = math.sqrt(variance)
    skew, excess = third / (variance * sd), fourth / (variance * variance)
    first = max(0, int(mean - 7 * sd))
    z = (first - mean) / sd
    # Successive Gaussian ordinates differ by a factor that itself changes by a constant one.
    ordinate = weight * math.exp(-z * z / 2) / (sd * math.sqrt(2 * math.pi))
    factor, change = math.exp(-z / sd - 0.5 / variance), math.exp(-1 / variance)
    for count in range(first, min(len(mixture), int(mean + 8 * sd) + 1)):
        z = (count - mean) / sd
        s = z * z
        series = 1 + skew / 6 * z * (s - 3) + excess / 24 * ((s - 6) * s + 3)
        series += skew * skew / 72 * (((s - 15) * s + 45) * s - 15)
        mixture[count] += ordinate * max(series, 0.0)
        ordinate *= factor
        factor *= change


@kernel
def _binomial(trials: float, p: float, out: Floats) -> tuple[int, int]:
    """Fill `out` from the returned first count, for the returned length. 0 < p < 1."""
    odds, first, height = p / (1 - p), min(int((trials + 1) * p), int(trials)), 1.0
    while first > 0 and height > _NEGLIGIBLE:
        height *= first / ((trials - first + 1) * odds)
        first -= 1
    size, total = 0, 0.0
    while size < _WIDTH // 2 and (size == 0 or height > _NEGLIGIBLE):
        out[size] = height
        total += height
        height *= odds * (trials - first - size) / (first + size + 1)
        size += 1
    for at in range(size):
        out[at] /= total
    return first, size


@kernel
def _add_exact(
    risks: Floats, counts: Floats, weight: float, mixture: Floats, scratch: Floats
) -> None:
    """Convolve row by row, keeping only the counts whose probability is not negligible."""
    now, after, term = scratch[0], scratch[1], scratch[2]
    now[0] = 1.0
    first, start, size = 0, 0, 1
    slight = _SLIGHT_RISK if len(risks) > _FEW_ROWS else 0.0
    pooled = squares = 0.0
    for row in range(len(risks) + 1):
        if row < len(risks):
            trials, p = counts[row], risks[row]
            if p <= slight or trials == 0:
                pooled += trials * p
                squares += trials * p * p
                continue
        elif pooled > _NEGLIGIBLE:
            # One binomial with the mean and variance of all the slight risks together.
            trials, p = pooled * pooled / squares, squares / pooled
        else:
            break
        if p >= 1 - _NEGLIGIBLE:
            first += int(trials)
            continue
        if trials == 1:
            after[0] = now[start] * (1 - p)
            for at in range(1, size):
                after[at] = now[start + at] * (1 - p) + now[start + at - 1] * p
            after[size] = now[start + size - 1] * p
            size += 1
        else:
            least, length = _binomial(trials, p, term)
            for at in range(size + length - 1):
                after[at] = 0.0
            for step in range(length):
                for at in range(size):
                    after[step + at] += term[step] * now[start + at]
            first += least
            size += length - 1
        now, after, start = after, now, 0
        while size > 1 and now[start] < _NEGLIGIBLE:
            start, first, size = start + 1, first + 1, size - 1
        while size > 1 and now[start + size - 1] < _NEGLIGIBLE:
            size -= 1
    for at in range(size):
        mixture[min(first + at, len(mixture) - 1)] += weight * now[start + at]


@kernel
def add_counts(risks: Floats, counts: Floats, weights: Floats, mixture: Floats) -> float:
    """Add each life's weighted distribution of failures to `mixture`, and return the mean added.

    `risks[life, row]` is the chance for each of the row's `counts` units. `mixture` has a place
    for every count from zero to all units.
    """
    scratch = np.empty((3, _WIDTH))
    limit = _SERIES_VARIANCE_MANY if len(counts) > _FEW_ROWS else _SERIES_VARIANCE_FEW
    expected = 0.0
    for life in range(len(weights)):
        mean, variance, third, fourth = _cumulants(risks[life], counts)
        expected += weights[life] * mean
        if variance > limit:
            _add_series(mean, variance, third, fourth, weights[life], mixture)
        elif variance >= 0:
            _add_exact(risks[life], counts, weights[life], mixture, scratch)
    return expected
