"""One pass over many records that leaves only the moments of log age in narrow bins."""

import math

import numpy as np

from core.arrays import Floats
from core.jit import kernel

EXACT, RUNNING, FOUND, ENTRY = range(4)
MOMENTS = 8


@kernel
def age_range(lower: Floats, upper: Floats, entry: Floats) -> tuple[float, float]:
    """The least and greatest age that is neither zero nor infinite."""
    least, most = np.inf, 0.0
    for i in range(len(lower)):
        age = lower[i] if lower[i] > 0.0 else upper[i]
        young = min(age, entry[i]) if entry[i] > 0.0 else age
        least, most = min(least, young), max(most, age)
    return least, most


@kernel(inline=True)
def _add(moments: Floats, kind: int, position: float, count: float) -> None:
    bins = moments.shape[1]
    at = max(min(int(position), bins - 1), 0)
    offset = 2.0 * (position - at) - 1.0
    for power in range(MOMENTS):
        moments[kind, at, power] += count
        count *= offset


@kernel
def add_moments(
    lower: Floats,
    upper: Floats,
    entry: Floats,
    count: Floats,
    origin: float,
    bin_width: float,
    moments: Floats,
) -> None:
    """Add count * offset**power to `moments[kind, bin, power]`, for all but interval records.

    The offset of a log age runs from -1 to 1 across its bin. Bin 0 starts at `origin`.
    """
    density = 1.0 / bin_width
    for i in range(len(lower)):
        low, high, start = lower[i], upper[i], entry[i]
        running = high == np.inf
        if running | (low == high):
            _add(moments, int(running), (math.log(low) - origin) * density, count[i])
            if start > 0.0:
                _add(moments, ENTRY, (math.log(start) - origin) * density, count[i])
        elif low == 0.0 and start == 0.0:
            _add(moments, FOUND, (math.log(high) - origin) * density, count[i])
