"""Averages of an engine's past readings."""

import math

from core.arrays import Floats
from core.jit import kernel


@kernel
def fading_means(values: Floats, time: Floats, memory: float, out: Floats) -> None:
    """Each column's mean so far, a row's weight falling by e in each `memory` of time.

    NaN is passed over, and the mean is 0 until there is a reading.
    """
    for column in range(values.shape[1]):
        mean = weight = 0.0
        for row in range(len(values)):
            if row:
                weight *= math.exp((time[row - 1] - time[row]) / memory)
            if not math.isnan(values[row, column]):
                weight += 1.0
                mean += (values[row, column] - mean) / weight
            out[row, column] = mean
