"""Sorts and ranks millions of draws, in steps short enough to cancel.

A Metropolis chain stays put at two steps in three. So each stay is sorted and scored once.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.mcmc.diagnostics_kernel import (
    BUCKETS,
    Places,
    count_buckets,
    deal,
    rank_onward,
    repeat_in_place,
    sort_if_even,
)
from core.progress import Progress

_BLOCK = 500_000


class RankedDraws:
    """Of `halves` that are equally long. Each method fills `out`, which has an entry a draw."""

    def __init__(self, halves: list[Floats], progress: Progress) -> None:
        self._progress, self._moved = progress, np.ones((len(halves), len(halves[0])), bool)
        stays, lengths = [], []
        for half, moved in zip(halves, self._moved, strict=True):
            progress.check()
            np.not_equal(half[1:], half[:-1], out=moved[1:])
            starts = np.flatnonzero(moved)
            stays.append(half[starts])
            lengths.append(np.diff(starts, append=len(half)).astype(np.int32))
        self._values, self._order = _sorted(stays, progress)
        # How many draws come before each sorted stay, and then how many there are.
        self._before, every = np.zeros(len(self._order) + 1, np.int32), np.concatenate(lengths)
        for part in blocks(len(every), progress):
            self._before[1:][part] = every.take(self._order[part])
        np.cumsum(self._before, dtype=np.int32, out=self._before)

    def normal_scores(self, out: Floats, folded: bool = False) -> None:
        """Of each draw's rank: by its value or, if `folded`, by its distance from the median."""
        median, up = math.nan, 0
        if folded:
            middle = np.array([len(out) // 2 - 1, len(out) // 2], np.int32)
            low, up = self._before.searchsorted(middle, "right") - 1
            median = (self._values[low] + self._values[up]) / 2
        cursor = np.array([up - 1, up])
        while not rank_onward(self._values, self._order, self._before, median, cursor, _BLOCK, out):
            self._progress.check()
        for part in blocks(len(self._values), self._progress):
            special.ndtri((out[part] - 3 / 8) / (len(out) + 1 / 4), out=out[part])
        repeat_in_place(out, len(self._values), self._moved.reshape(-1))

    def in_order(self, out: Floats) -> None:
        for part in blocks(len(self._values), self._progress):
            edges = self._before[part.start : part.stop + 1]
            out[edges[0] : edges[-1]] = np.repeat(self._values[part], np.diff(edges))


def blocks(size: int, progress: Progress) -> Iterator[slice]:
    for start in range(0, size, _BLOCK):
        progress.check()
        yield slice(start, min(start + _BLOCK, size))


def _sorted(pieces: list[Floats], progress: Progress) -> tuple[Floats, Places]:
    """The values in order, and where each came from. Sorted in buckets that fit the cache."""
    size = sum(map(len, pieces))
    if size <= _BLOCK // 50:
        values = np.concatenate(pieces)
        order = values.argsort()
        return values[order], order.astype(np.int32)
    sample = np.sort(np.concatenate([piece[:: size // 8000] for piece in pieces]))
    pivots = sample[np.arange(1, BUCKETS) * len(sample) // BUCKETS]
    buckets = [np.empty(len(piece), np.uint8) for piece in pieces]
    sizes, first = np.zeros(BUCKETS, np.int64), 0
    for piece, row in zip(pieces, buckets, strict=True):
        for part in blocks(len(piece), progress):
            count_buckets(piece[part], pivots, row[part], sizes)
    ends, dealt, places = np.cumsum(sizes) - sizes, np.empty(size), np.empty(size, np.int32)
    for piece, row in zip(pieces, buckets, strict=True):
        for part in blocks(len(piece), progress):
            deal(piece[part], row[part], first + part.start, ends, dealt, places)
        first += len(piece)
    for part in map(slice, ends - sizes, ends):
        progress.check()
        if not sort_if_even(dealt[part], places[part]):
            order = dealt[part].argsort()
            dealt[part], places[part] = dealt[part][order], places[part][order]
    return dealt, places
