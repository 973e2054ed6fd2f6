"""Rank-normalised split R-hat, effective sample sizes and Monte Carlo errors.

The definitions are those of Vehtari et al. 2021, and the figures match ArviZ's.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.mcmc.diagnostics_kernel import add_lagged_products
from core.bayes.mcmc.ranks import RankedDraws, blocks
from core.errors import InputError
from core.progress import SILENT, Progress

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
    least, most = (series.min(), series.max()) if half >= 2 else (math.nan, math.nan)
    if not np.isfinite([least, most]).all():
        raise InputError(
            "Diagnostics need at least four draws in each chain, all of them finite.",
            code="too-few-draws",
        )
    if least == most:
        nan = math.nan
        return Diagnostics(nan, nan, nan, nan, nan, nan, least, np.ones(1)), series.flatten()
    halves = [part for chain in series for part in (chain[:half], chain[-half:])]
    ranked, work = RankedDraws(halves, progress), np.empty((2 * chains, half))
    ranked.normal_scores(work.reshape(-1), folded=True)
    folded = _Spread(work, progress).rhat
    ranked.normal_scores(work.reshape(-1))
    bulk = _Spread(work, progress)
    ess_bulk, autocorrelation = bulk.effective_size(_PLOTTED_LAGS)
    # Scaled, so that squares of a mean life near overflow stay finite.
    unit = max(abs(least), abs(most))
    for row, part in zip(work, halves, strict=True):
        np.divide(part, unit, out=row)
    ess_mean = _Spread(work, progress).effective_size()[0]
    ranked.in_order(ordered := work.reshape(-1))
    del ranked
    if draws % 2:
        left_out = np.sort(series[:, half])
        ordered = np.insert(ordered, np.searchsorted(ordered, left_out), left_out)

    def ess_below(share: float) -> float:
        limit = sorted_quantile(ordered, share)
        below = np.array([part <= limit for part in halves])
        return _FlagSpread(below, progress).effective_size()[0]

    ess_tail, ess_median = min(ess_below(0.05), ess_below(0.95)), ess_below(0.5)
    shares = special.betaincinv(ess_median / 2 + 1, ess_median / 2 + 1, [0.1586553, 0.8413447])
    low, high = np.clip(shares * len(ordered) - 1, 0, len(ordered) - 1)
    mean = sum((ordered[part] / unit).sum() for part in blocks(len(ordered), progress))
    squares = sum(
        np.square(ordered[part] / unit - mean / len(ordered)).sum()
        for part in blocks(len(ordered), progress)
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

    def __init__(self, halves: np.ndarray, progress: Progress) -> None:
        self._halves, self._progress, self._draws = halves, progress, halves.shape[1]
        means = self._centre()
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
                more = self._covariances(known, min(known // 8 * 4 + 8, draws - known))
                covariances = np.concatenate([covariances, more])
        end = ends[0]
        last = rho[2 * end] if rho[2 * end] > 0 or pairs[end] >= 0 else 0.0
        time = 2 * np.minimum.accumulate(pairs[:end]).sum() + last - 1
        return float(size / max(time, 1 / math.log10(size))), rho[: max(least_lags, 2 * end)][:200]

    def _centre(self) -> Floats:
        """Gives the means."""
        means = np.empty(len(self._halves))
        for i, row in enumerate(self._halves):
            self._progress.check()
            means[i] = row.mean()
            row -= means[i]
        return means

    def _centred(self, index: int) -> Floats:
        return self._halves[index]

    def _covariances(self, lag: int, count: int) -> Floats:
        sums = np.zeros(count)
        for row in self._halves:
            for part in blocks(self._draws, self._progress):
                add_lagged_products(row, part.start, part.stop, lag, sums)
        return sums / self._halves.size

    def _all_covariances(self) -> Floats:
        from scipy import fft

        length = fft.next_fast_len(2 * self._draws, real=True)
        power = np.zeros(length // 2 + 1)
        for index in range(len(self._halves)):
            self._progress.check()
            power += np.abs(fft.rfft(self._centred(index), length)) ** 2
        return fft.irfft(power, length)[: self._draws] / self._halves.size


class _FlagSpread(_Spread):
    """Of draws that are true or false. Packed into words, 64 are multiplied and summed at once."""

    def _centre(self) -> Floats:
        packed = np.packbits(self._halves, axis=1, bitorder="little")
        # Filled up to whole words, and one more for the shifts to draw on.
        self._words = np.pad(packed, ((0, 0), (0, 8 + -packed.shape[1] % 8))).view("<u8")
        self._means = np.bitwise_count(self._words).sum(axis=1) / self._draws
        return self._means

    def _covariances(self, lag: int, count: int) -> Floats:
        words, means, both, stop = self._words, self._means, np.empty(count), lag + count
        for k in range(count):
            self._progress.check()
            whole, bits = divmod(lag + k, 64)
            later = words[:, whole:-1] >> bits | words[:, whole + 1 :] << (64 - bits)
            both[k] = np.bitwise_count(words[:, : -1 - whole] & later).sum()
        # The flags are not centred, and a lag leaves that many of them unpaired at either end.
        ends = means @ self._halves[:, :stop] + means @ self._halves[:, ::-1][:, :stop]
        shift = np.cumsum(ends) - ends - (self._draws + np.arange(stop)) * (means @ means)
        return (both + shift[lag:]) / self._halves.size

    def _centred(self, index: int) -> Floats:
        return self._halves[index] - self._means[index]
