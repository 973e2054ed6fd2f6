"""The passes over millions of draws that the diagnostics need, each short enough to cancel."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Ints
from core.jit import kernel

BUCKETS = 128
Places = NDArray[np.int32]


@kernel(uncounted=True)
def count_buckets(values: Floats, pivots: Floats, buckets: NDArray[np.uint8], sizes: Ints) -> None:
    """Finds each value's place among the `BUCKETS - 1` rising pivots, and counts them."""
    for i in range(len(values)):
        bucket = 0
        for half in (64, 32, 16, 8, 4, 2, 1):
            bucket += half * (values[i] > pivots[np.uint64(bucket + half - 1)])
        buckets[i] = bucket
        sizes[bucket] += 1


@kernel(uncounted=True)
def deal(
    values: Floats, buckets: NDArray[np.uint8], first: int, ends: Ints, dealt: Floats, order: Places
) -> None:
    """Appends each value, and its index counted from `first`, to its bucket."""
    for i in range(len(values)):
        at = ends[buckets[i]]
        dealt[at], order[at] = values[i], first + i
        ends[buckets[i]] = at + 1


@kernel(uncounted=True)
def rank_onward(
    ordered: Floats, order: Places, median: float, cursor: Ints, most: int, ranks: Floats
) -> bool:
    """Gives about `most` more draws their rank, ties averaged. True once all have one.

    Draws are taken outward from `cursor` (the next index down, the next up), by their distance
    from `median`. A NaN median, with the cursor at (-1, 0), ranks the values themselves.
    """
    down, up, size = cursor[0], cursor[1], len(ordered)
    centre = median if median == median else 0.0
    goal = min(up - down - 1 + most, size)
    while up - down - 1 < goal:
        below = centre - ordered[down] if down >= 0 else np.inf
        distance = min(below, ordered[up] - centre if up < size else np.inf)
        low, high = down, up
        while low >= 0 and centre - ordered[low] == distance:
            low -= 1
        while high < size and ordered[high] - centre == distance:
            high += 1
        rank = (up - down + high - low - 1) / 2
        for i in range(low + 1, down + 1):
            ranks[order[i]] = rank
        for i in range(up, high):
            ranks[order[i]] = rank
        if low == down and high == up:
            return True  # Only NaN equals nothing, and it has no rank.
        down, up = low, high
    cursor[0], cursor[1] = down, up
    return up - down - 1 == size


@kernel(reorder=True, uncounted=True)
def add_lagged_products(series: Floats, start: int, stop: int, lag: int, sums: Floats) -> None:
    """Adds series[i] * series[i + lag + k] to sums[k], for i from `start` to `stop`."""
    # In blocks that stay in the processor's nearest cache for all the lags.
    for first in range(start, stop, 2048):
        block = series[first : min(first + 2048, stop)]
        for k in range(len(sums)):
            later, total = series[first + lag + k :], 0.0
            for i in range(min(len(block), len(later))):
                total += block[i] * later[i]
            sums[k] += total
