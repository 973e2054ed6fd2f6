"""The maxima of many small simulated samples, each by Newton's method."""

import math

import numpy as np

from core.arrays import Floats, Ints
from core.jit import kernel
from core.life.likelihood_kernel import log_likelihood

_MOST_STEPS = 30


@kernel(uncounted=True)
def _newton_step(
    gradient: Floats, hessian: Floats, free: Floats, system: Floats, step: Floats
) -> float:
    """Fills `step`, and gives twice the gain that it promises. NaN where there is no peak."""
    size, count = free.shape
    system[:] = 0.0
    for a in range(count):
        for i in range(size):
            system[a, count] += free[i, a] * gradient[i]
            bend = 0.0
            for j in range(size):
                bend -= hessian[i, j] * free[j, a]
            for b in range(count):
                system[a, b] += free[i, b] * bend
    for a in range(count):
        if not system[a, a] > 0.0:
            return math.nan
        for b in range(count):
            factor = (b != a) * system[b, a] / system[a, a]
            for c in range(a, count + 1):
                system[b, c] -= factor * system[a, c]
    gain = 0.0
    for i in range(size):
        step[i] = 0.0
        for a in range(count):
            step[i] += free[i, a] * system[a, count] / system[a, a]
        gain += gradient[i] * step[i]
    return gain


@kernel
def climb_samples(
    code: int,
    rows: Floats,
    design: Floats,
    starts: Ints,
    free: Floats,
    thetas: Floats,
    peaks: Floats,
    scores: Floats,
    bends: Floats,
) -> None:
    """Moves each row of `thetas` along the columns of `free`, to its sample's maximum.

    A sample's `rows` and `design` run from its entry of `starts` to the next. `peaks` get the
    log-likelihoods, or NaN where there is no maximum. `scores` and `bends` get the gradients and
    Hessians at the starting points.
    """
    size, count = free.shape
    gradient, hessian, step = np.empty(size), np.empty((size, size)), np.empty(size)
    system = np.empty((count, count + 1))
    for sample in range(len(peaks)):
        first, last, theta = starts[sample], starts[sample + 1], thetas[sample]
        own, x = rows[first:last], design[first:last]
        value = log_likelihood(code, own, x, theta, gradient, hessian)
        for i in range(size):
            scores[sample, i] = gradient[i]
            for j in range(size):
                bends[sample, i, j] = hessian[i, j]
        peaks[sample] = math.nan
        for _ in range(_MOST_STEPS):
            gain, longest = _newton_step(gradient, hessian, free, system, step), 0.0
            if not gain >= 0.0:
                break
            for i in range(size):
                theta[i] += step[i]
                longest = max(longest, abs(step[i]) / (1.0 + abs(theta[i])))
            # Where the likelihood only levels off, the gain vanishes but the step does not.
            if gain < 1e-5 and longest < 1e-3:
                peaks[sample] = value + gain / 2
                break
            for _ in range(40):
                reached = log_likelihood(code, own, x, theta, gradient, hessian)
                if reached >= value - 1e-9:
                    break
                for i in range(size):
                    step[i] /= 2
                    theta[i] -= step[i]
            value = reached
