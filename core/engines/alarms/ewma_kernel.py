"""The exponentially weighted moving average of residuals, with its exact variance."""

import math

from core.arrays import Flags, Floats
from core.jit import kernel

HEAD = 4
"""A state is the average, the sums of its weights and their squares, whether the last row was a
training row, and then the average of the whitened inputs. It starts as zeros."""


@kernel
def advance(
    residuals: Floats,
    whitened: Floats,
    training: Flags,
    weight: float,
    clip: float,
    offset_variance: float,
    swing: float,
    baseline_swing: float,
    state: Floats,
    averages: Floats,
    variances: Floats,
) -> None:
    """Carry one engine's average over a block of rows. Variances are in units of sigma squared.

    `whitened[:, row]` has the row's leverage as its squared length. With weights `a`, the
    average has variance `a'a` plus the squared length of the averaged whitened rows, which is
    the error of the estimated baseline; on training rows that part is taken off instead. So
    the average restarts where training starts or ends. `offset_variance` is that of an offset
    that was never estimated. A row moves the average as if it lay at most `clip` away, so
    that one spike is not also a drift. Autocorrelation multiplies the two parts of the variance
    by `swing` and `baseline_swing`.
    """
    keep = 1.0 - weight
    for row in range(len(residuals)):
        if math.isnan(residuals[row]):
            averages[row] = variances[row] = math.nan
            continue
        phase = 1.0 if training[row] else 0.0
        if phase != state[3]:
            for place in range(len(state)):
                state[place] = 0.0
            state[3] = phase
        state[0] += weight * min(max(residuals[row] - state[0], -clip), clip)
        state[1] = keep * state[1] + weight
        state[2] = keep * keep * state[2] + weight * weight
        baseline = 0.0
        for place in range(len(whitened)):
            mean = keep * state[HEAD + place] + weight * whitened[place, row]
            state[HEAD + place] = mean
            baseline += mean * mean
        variance = swing * state[2] + baseline * (-swing if training[row] else baseline_swing)
        variance += offset_variance * state[1] * state[1]
        averages[row] = state[0]
        variances[row] = variance if variance > 1e-9 * state[2] else math.nan
