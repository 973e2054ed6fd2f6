"""A chain's resumable state, and the adaptation of its metric during warm-up."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.jit import kernel

Bytes = NDArray[np.uint8]

TUNE, COLLECT, CLOSE = range(3)
"""What a warm-up step does: tune the step size, also collect its draw, or also end a window."""
DIVERGED, TOO_DEEP = 1, 2
CERTAIN = 255
"""An acceptance probability of 1, as stored in a byte."""
STEP, WINDOW_DRAWS, TUNED, LOG_AVERAGE, SHORTFALL, ANCHOR, UNSQUEEZED = range(7)
"""The entries of `Chain.tuning`."""


class Chain(NamedTuple):
    """Everything that a chain carries from one batch to the next, besides its random stream.

    `root` is the lower Cholesky factor of the covariance that shapes its moves. `mean` and
    `scatter` sum up the present window. `trace` has a column for each step, warm-up included,
    and `acceptance` and `events` an entry.
    """

    position: Floats
    root: Floats
    mean: Floats
    scatter: Floats
    tuning: Floats
    trace: Floats
    acceptance: Bytes
    events: Bytes


def warm_up_schedule(steps: int) -> Bytes:
    """Stan's: a stretch to find the bulk, windows that double, then a stretch for the step."""
    schedule = np.full(steps, TUNE, np.uint8)
    if steps < 20:
        return schedule
    first, last, window = (75, 50, 25) if steps >= 150 else (steps * 15 // 100, steps // 10, steps)
    start, finish = first, steps - last
    schedule[start:finish] = COLLECT
    while start < finish:
        start = start + window if start + 3 * window <= finish else finish
        schedule[start - 1] = CLOSE
        window *= 2
    return schedule


@kernel(uncounted=True)
def adapt_metric(chain: Chain, closing: bool, inertia: float) -> None:
    """Adds the position to the window. On closing it, its covariance becomes the metric.

    The old metric counts as `inertia` draws, which keeps the new one positive definite.
    """
    q, root, mean, scatter = chain.position, chain.root, chain.mean, chain.scatter
    chain.tuning[WINDOW_DRAWS] += 1.0
    n, size = chain.tuning[WINDOW_DRAWS], len(q)
    for i in range(size):
        for j in range(i + 1):
            scatter[i, j] += (q[i] - mean[i]) * (q[j] - mean[j]) * (n - 1.0) / n
    for i in range(size):
        mean[i] += (q[i] - mean[i]) / n
    if not closing:
        return
    for i in range(size):
        for j in range(i + 1):
            for k in range(j + 1):
                scatter[i, j] += inertia * root[i, k] * root[j, k]
    for i in range(size):
        for j in range(i + 1):
            whole = scatter[i, j] / (n - 1.0 + inertia)
            rest = whole
            for k in range(j):
                rest -= root[i, k] * root[j, k]
            root[i, j] = math.sqrt(max(rest, 1e-12 * whole)) if i == j else rest / root[j, j]
            scatter[i, j] = 0.0
        mean[i] = 0.0
    chain.tuning[WINDOW_DRAWS] = 0.0
