"""Roots and maxima, with NumPy alone: importing scipy.optimize costs more than a fit."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.progress import SILENT, Progress

Evaluation = tuple[float, Floats, Floats]
"""A function's value, gradient and Hessian at one point."""

_MOST_STEPS = 100
_NEWTON_TRIAL = 20


def root_between(
    miss: Callable[[float], float],
    a: float,
    b: float,
    tolerance: float = 1e-12,
    *,
    close: float = 0.0,
    misses: tuple[float, float] | None = None,
) -> float:
    """Where `miss` changes sign between `a` and `b`, by Chandrupatla's method.

    It stops once the root is known to `tolerance`, or the miss is within `close` of zero.
    `misses` are those at the two ends, if known already. They may be infinite.
    """
    at_a, at_b = map(float, misses or (miss(a), miss(b)))
    if not (at_a <= 0 <= at_b or at_b <= 0 <= at_a):
        raise ValueError("The miss does not change sign between the two ends.")
    share = at_a / (at_a - at_b) if 0 < abs(at_a - at_b) < math.inf else 0.5
    while True:
        best, least = (a, at_a) if abs(at_a) < abs(at_b) else (b, at_b)
        margin = tolerance / 2 + 2 * math.ulp(max(abs(a), abs(b)))
        if abs(least) <= close or abs(b - a) <= 2 * margin:
            return best
        edge = margin / abs(b - a)
        new = a + (b - a) * min(max(share, edge), 1 - edge)
        at_new = float(miss(new))
        if (at_new < 0) == (at_a < 0):
            old, at_old = a, at_a
        else:
            old, at_old, b, at_b = b, at_b, a, at_a
        a, at_a = new, at_new
        across, rise = (a - b) / (old - b), (at_a - at_b) / (at_old - at_b)
        share = 0.5
        # Only then is the inverse parabola through the three points monotone.
        if rise * rise < across and (1 - rise) * (1 - rise) < 1 - across:
            share = at_a / (at_b - at_a) * at_old / (at_b - at_old)
            share += (old - a) / (b - a) * at_a / (at_old - at_a) * at_b / (at_old - at_b)


def newton_roots(
    miss: Callable[[Floats, Ints], tuple[Any, Any]],
    start: Any,
    low: Any,
    high: Any,
    tolerance: float = 1e-10,
    progress: Progress = SILENT,
) -> Floats:
    """The roots of many rising functions at once, each kept within its own finite bracket.

    `miss(at, which)` gives the values and slopes at `at` of the functions numbered `which`.
    """
    at, low, high = (np.array(v, float, ndmin=1) for v in np.broadcast_arrays(start, low, high))
    which = np.flatnonzero(high - low > tolerance)
    for attempt in range(_MOST_STEPS):
        if not which.size:
            break
        progress.check()
        now = at[which]
        with np.errstate(all="ignore"):
            value, slope = miss(now, which)
            after = now - value / slope
        low[which] = below = np.where(value < 0, now, low[which])
        high[which] = above = np.where(value < 0, high[which], now)
        # Newton's steps can cycle, as on a mixture, so after a fair trial bisection takes over.
        usable = (after >= below) & (after <= above) & (attempt < _NEWTON_TRIAL)
        at[which] = np.where(usable, after, (below + above) / 2)
        which = which[np.abs(at[which] - now) > tolerance]
    return at


def newton_ascent(
    evaluate: Callable[[Floats], Evaluation],
    theta: Floats,
    free: Floats | None = None,
    first: Evaluation | None = None,
    progress: Progress = SILENT,
) -> tuple[Floats, float, Floats, bool]:
    """Newton's method with step halving: (theta, value, covariance, whether it is a peak).

    It moves only along the orthonormal columns of `free`. `first` is the evaluation at `theta`,
    if known already. Short of a peak, the value is the best seen and the covariance is NaN.
    """
    free = np.eye(len(theta)) if free is None else free
    value, gradient, hessian = first or evaluate(theta)
    unknown = np.full((len(theta), len(theta)), np.nan)
    if free.size == 0:
        return theta, value, np.zeros_like(unknown), math.isfinite(value)
    for _ in range(_MOST_STEPS):
        progress.check()
        if not (math.isfinite(value) and np.isfinite(hessian).all()):
            break
        curvatures, axes = np.linalg.eigh(-free.T @ hessian @ free)
        # Late entry can bend a likelihood the wrong way; taking sizes keeps the step uphill.
        sizes = np.maximum(np.abs(curvatures), max(1e-14 * np.abs(curvatures).max(), 1e-200))
        inverse = free @ (axes / sizes) @ axes.T @ free.T
        step = inverse @ gradient
        # Where the function only levels off, its gain vanishes but the step does not.
        if np.abs(step).max() < 1e-9 * (1 + np.abs(theta).max()) and gradient @ step < 1e-9:
            peaked = curvatures[0] > 1e-13 * curvatures[-1] and curvatures[0] > 0
            return theta, value, inverse if peaked else unknown, bool(peaked)
        step *= min(1.0, 10 * (1 + np.abs(theta).max()) / np.abs(step).max())
        for _ in range(60):
            trial = evaluate(theta + step)
            if trial[0] >= value - 1e-13 * (1 + abs(value)):
                break
            progress.check()
            step /= 2
        else:
            break
        theta, (value, gradient, hessian) = theta + step, trial
    return theta, value, unknown, False
