"""The passes over millions of draws that the diagnostics need, each short enough to cancel."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Flags, Floats, Ints
from core.jit import kernel

BUCKETS = 128
_MOST_IN_A_SLOT = 32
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


@kernel
def sort_if_even(values: Floats, places: Places) -> bool:
    """Sorts both by the values. If those are crowded anywhere, leaves both and gives False.

    Between two close quantiles, draws lie evenly. So a value nearly tells its own place, and
    little is left for an insertion sort to do.
    """
    size, low, high = len(values), np.inf, -np.inf
    for i in range(size):
        low, high = min(low, values[i]), max(high, values[i])
    if not 1e-290 < high - low < 1e290:
        return False
    per_unit, starts = 2 * size / (high - low), np.zeros(2 * size + 2, np.uint32)
    for i in range(size):
        starts[np.uint32((values[i] - low) * per_unit + 1.0)] += 1
    total = 0
    for slot in range(len(starts)):
        if starts[slot] > _MOST_IN_A_SLOT:
            return False
        starts[slot], total = total, total + starts[slot]
    near, near_places = np.empty(size), np.empty(size, np.int32)
    for i in range(size):
        own = np.uint32((values[i] - low) * per_unit + 1.0)
        near[starts[own]], near_places[starts[own]] = values[i], places[i]
        starts[own] += 1
    for i in range(size):
        at = i
        while at > 0 and values[at - 1] > near[i]:
            values[at], places[at] = values[at - 1], places[at - 1]
            at -= 1
        values[at], places[at] = near[i], near_places[i]
    return True


@kernel(uncounted=True)
def rank_onward(
    ordered: Floats,
    order: Places,
    before: Places,
    median: float,
    cursor: Ints,
    most: int,
    ranks: Floats,
) -> bool:
    """Gives about `most` more values their rank, ties averaged. True once all have one.

    Value i stands for `before[i + 1] - before[i]` equal draws.
    Values are taken outward from `cursor` (the next index down, the next up), by their distance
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
        rank = (before[up] - before[down + 1] + 1 + before[high] - before[low + 1]) / 2
        for i in range(low + 1, down + 1):
            ranks[order[i]] = rank
        for i in range(up, high):
            ranks[order[i]] = rank
        if low == down and high == up:
            return True  # Only NaN equals nothing, and it has no rank.
        down, up = low, high
    cursor[0], cursor[1] = down, up
    return up - down - 1 == size


@kernel(uncounted=True)
def repeat_in_place(values: Floats, stays: int, moved: Flags) -> None:
    """Spreads the first `stays` values over all: the next one begins wherever `moved` is set."""
    # Backwards, so that no value is overwritten before it is read.
    for i in range(len(values) - 1, -1, -1):
        values[np.uint64(i)] = values[np.uint64(stays - 1)]
        stays -= moved[np.uint64(i)]


@kernel(reorder=True, uncounted=True)
def add_lagged_products(series: Floats, start: int, stop: int, lag: int, sums: Floats) -> None:
    """Adds series[i] * series[i + lag + k] to sums[k], for i from `start` to `stop`."""
    # In blocks that stay in the processor's nearest cache for all the lags.
    for first in range(start, stop, 2048):
        block, done = series[first : min(first + 2048, stop)], 0
        # Loading takes longer than multiplying, so four lags share each load of the block.
        while done + 4 <= len(sums) and first + lag + done + 3 + len(block) <= len(series):
            later, a, b, c, d = series[first + lag + done :], 0.0, 0.0, 0.0, 0.0
            for i in range(len(block)):
                a, b = a + block[i] * later[i], b + block[i] * later[i + 1]
                c, d = c + block[i] * later[i + 2], d + block[i] * later[i + 3]
            for total in (a, b, c, d):
                sums[done] += total
                done += 1
        for k in range(done, len(sums)):
            later, total = series[first + lag + k :], 0.0
            for i in range(min(len(block), len(later))):
                total += block[i] * later[i]
            sums[k] += total
