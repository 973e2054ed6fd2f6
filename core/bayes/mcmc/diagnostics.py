"""Rank-normalised split R-hat, effective sample sizes and Monte Carlo errors.

The definitions are those of Vehtari et al. 2021, and the figures match ArviZ's.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.mcmc.diagnostics_kernel import (
    BUCKETS,
    Places,
    add_lagged_products,
    count_buckets,
    deal,
    rank_onward,
)
from core.errors import InputError
from core.progress import SILENT, Progress

_BLOCK = 500_000
_PLOTTED_LAGS = 32
# Chains that mix need few lags, and direct sums then beat a Fourier transform.
_MOST_DIRECT_LAGS = 256


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """Of one quantity. Draws that never vary get NaN, which passes no test.

    `autocorrelation` is that of the rank-normalised draws, from lag 0.
    """

    rhat: float
    ess_bulk: float
    ess_tail: float
    ess_median: float
    mcse_mean: float
    mcse_median: float
    median: float
    autocorrelation: Floats


def diagnose(series: Floats, progress: Progress = SILENT) -> Diagnostics:
    """`series` has a row for each chain. A single chain is judged by its two halves."""
    return diagnose_and_sort(series, progress)[0]


def diagnose_and_sort(series: Floats, progress: Progress = SILENT) -> tuple[Diagnostics, Floats]:
    """Also gives all the draws in rising order, which the diagnostics need anyway."""
    series = np.require(np.atleast_2d(series), float, ["C", "W"])
    chains, draws = series.shape
    half = draws // 2
    if half < 2 or not np.isfinite([series.min(), series.max()]).all():
        raise InputError(
            "Diagnostics need at least four draws in each chain, all of them finite.",
            code="too-few-draws",
        )
    halves = [part for chain in series for part in (chain[:half], chain[-half:])]
    ordered, order = _sorted(halves, progress)
    middle = len(ordered) // 2
    work = np.empty((2 * chains, half))

    def normal_scores(median: float, up: int) -> None:
        flat, cursor = work.reshape(-1), np.array([up - 1, up])
        while not rank_onward(ordered, order, median, cursor, _BLOCK, flat):
            progress.check()
        for part in _blocks(len(flat), progress):
            special.ndtri((flat[part] - 3 / 8) / (len(flat) + 1 / 4), out=flat[part])

    normal_scores((ordered[middle - 1] + ordered[middle]) / 2, middle)
    folded = _Spread(work, progress).rhat
    normal_scores(math.nan, 0)
    bulk = _Spread(work, progress)
    ess_bulk, autocorrelation = bulk.effective_size(_PLOTTED_LAGS)
    order = order[:0].copy()
    if draws % 2:
        left_out = np.sort(series[:, half])
        ordered = np.insert(ordered, np.searchsorted(ordered, left_out), left_out)
    if ordered[0] == ordered[-1]:
        nan = math.nan
        return Diagnostics(nan, nan, nan, nan, nan, nan, ordered[0], np.ones(1)), ordered

    def ess_below(share: float) -> float:
        limit = sorted_quantile(ordered, share)
        for row, part in zip(work, halves, strict=True):
            progress.check()
            np.less_equal(part, limit, out=row)
        return _Spread(work, progress).effective_size()[0]

    ess_tail, ess_median = min(ess_below(0.05), ess_below(0.95)), ess_below(0.5)
    shares = special.betaincinv(ess_median / 2 + 1, ess_median / 2 + 1, [0.1586553, 0.8413447])
    low, high = np.clip(shares * len(ordered) - 1, 0, len(ordered) - 1)
    # Scaled, so that squares of a mean life near overflow stay finite.
    unit = max(abs(ordered[0]), abs(ordered[-1]))
    for row, part in zip(work, halves, strict=True):
        np.divide(part, unit, out=row)
    ess_mean = _Spread(work, progress).effective_size()[0]
    mean = sum((ordered[part] / unit).sum() for part in _blocks(len(ordered), progress))
    squares = sum(
        np.square(ordered[part] / unit - mean / len(ordered)).sum()
        for part in _blocks(len(ordered), progress)
    )
    found = Diagnostics(
        float(np.fmax(bulk.rhat, folded)),
        ess_bulk,
        ess_tail,
        ess_median,
        float(unit * math.sqrt(squares / (len(ordered) - 1) / ess_mean)),
        float(ordered[math.ceil(high)] - ordered[math.floor(low)]) / 2,
        sorted_quantile(ordered, 0.5),
        autocorrelation,
    )
    return found, ordered


def sorted_quantile(ordered: Floats, share: float) -> float:
    place = share * (len(ordered) - 1)
    low = min(int(place), len(ordered) - 2)
    return float(ordered[low] + (place - low) * (ordered[low + 1] - ordered[low]))


class _Spread:
    """The variances within and between half-chains. Centres the rows of `halves` in place."""

    def __init__(self, halves: Floats, progress: Progress) -> None:
        self._halves, self._progress, self._draws = halves, progress, halves.shape[1]
        means = np.empty(len(halves))
        for i, row in enumerate(halves):
            progress.check()
            means[i] = row.mean()
            row -= means[i]
        variance = float(self._covariances(0, 1)[0])
        self._within = variance * self._draws / (self._draws - 1)
        self._pooled = variance + float(means.var(ddof=1))

    @property
    def rhat(self) -> float:
        if not self._pooled > 1e-25:
            return math.nan
        return math.sqrt(self._pooled / self._within) if self._within > 1e-25 else math.inf

    def effective_size(self, least_lags: int = 8) -> tuple[float, Floats]:
        """By Geyer's initial monotone sequence. Also gives the first autocorrelations."""
        size, draws = self._halves.size, self._draws
        if not self._pooled > 0:
            return float(size), np.ones(1)
        covariances, last_pair = self._covariances(0, min(least_lags, draws)), (draws - 3) // 2
        while True:
            rho = 1 - (self._within - covariances) / self._pooled
            rho[0] = 1.0
            pairs = rho[: len(rho) // 2 * 2].reshape(-1, 2).sum(axis=1)
            ends = np.flatnonzero((pairs <= 0) | (np.arange(len(pairs)) >= last_pair))
            if len(ends):
                break
            known = len(covariances)
            if known >= _MOST_DIRECT_LAGS:
                covariances = self._all_covariances()
            else:
                more = self._covariances(known, min(known // 4 * 2 + 8, draws - known))
                covariances = np.concatenate([covariances, more])
        end = ends[0]
        last = rho[2 * end] if rho[2 * end] > 0 or pairs[end] >= 0 else 0.0
        time = 2 * np.minimum.accumulate(pairs[:end]).sum() + last - 1
        return float(size / max(time, 1 / math.log10(size))), rho[: max(least_lags, 2 * end)][:200]

    def _covariances(self, lag: int, count: int) -> Floats:
        sums = np.zeros(count)
        for row in self._halves:
            for part in _blocks(self._draws, self._progress):
                add_lagged_products(row, part.start, part.stop, lag, sums)
        return sums / self._halves.size

    def _all_covariances(self) -> Floats:
        from scipy import fft

        length = fft.next_fast_len(2 * self._draws, real=True)
        power = np.zeros(length // 2 + 1)
        for row in self._halves:
            self._progress.check()
            power += np.abs(fft.rfft(row, length)) ** 2
        return fft.irfft(power, length)[: self._draws] / self._halves.size


def _blocks(size: int, progress: Progress) -> Iterator[slice]:
    for start in range(0, size, _BLOCK):
        progress.check()
        yield slice(start, min(start + _BLOCK, size))


def _sorted(halves: list[Floats], progress: Progress) -> tuple[Floats, Places]:
    """The values in order, and where each came from. Sorted in buckets that fit the cache."""
    length = len(halves[0])
    size = length * len(halves)
    if size <= _BLOCK // 10:
        values = np.concatenate(halves)
        order = values.argsort()
        return values[order], order.astype(np.int32)
    sample = np.sort(np.concatenate([half[:: size // 8000] for half in halves]))
    pivots = sample[np.arange(1, BUCKETS) * len(sample) // BUCKETS]
    buckets, sizes = np.empty((len(halves), length), np.uint8), np.zeros(BUCKETS, np.int64)
    for half, row in zip(halves, buckets, strict=True):
        for part in _blocks(length, progress):
            count_buckets(half[part], pivots, row[part], sizes)
    ends, dealt, places = np.cumsum(sizes) - sizes, np.empty(size), np.empty(size, np.int32)
    for i, (half, row) in enumerate(zip(halves, buckets, strict=True)):
        for part in _blocks(length, progress):
            deal(half[part], row[part], i * length + part.start, ends, dealt, places)
    for part in map(slice, ends - sizes, ends):
        progress.check()
        order = dealt[part].argsort()
        dealt[part], places[part] = dealt[part][order], places[part][order]
    return dealt, places
