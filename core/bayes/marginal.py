"""The posterior of one positive quantity, held in logs because mean life can overflow."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.settings import IntervalKind

LOG_LARGEST = 690.0
"""Draws of a scale or a mean life are held within exp(±690)."""
SCORES = np.linspace(-6.0, 6.0, 4001)
_SHARES = special.ndtr(SCORES)


def grown(logs: Any) -> Any:
    """exp, with infinity and no warning beyond the largest number."""
    with np.errstate(over="ignore"):
        return np.exp(logs)


@dataclass(frozen=True, eq=False)
class Marginal:
    """`logs` are the logs of the quantiles at the normal scores `SCORES`."""

    logs: Floats
    log_mode: float

    @classmethod
    def of_tails(cls, logs: Floats, below: Floats, above: Floats) -> Self:
        """From the probabilities below and above some rising values."""
        fine = log_quantiles(logs, below, above, SCORES)
        with np.errstate(divide="ignore", invalid="ignore"):
            height = -(SCORES**2) / 2 - np.log(np.gradient(fine)) - fine
        height[~np.isfinite(height) | (np.abs(SCORES) > 5)] = -np.inf
        return cls(fine, float(fine[height.argmax()]))

    @classmethod
    def of_sorted(cls, ordered: Floats) -> Self:
        """From draws in rising order. The mode is that of a kernel estimate."""
        place = _SHARES * (len(ordered) - 1)
        low = np.minimum(place.astype(np.int64), len(ordered) - 2)
        before, after = _unclipped_log(ordered[low]), _unclipped_log(ordered[low + 1])
        fine = before + (place - low) * (after - before)
        first, lower, median = np.interp([-4.5, -1.0, 0.0], SCORES, fine)
        bandwidth = 0.9 * (median - lower) * len(ordered) ** (-1 / 7)
        if not bandwidth > 0 or median > LOG_LARGEST:
            return cls(fine, float(median))
        edges = np.linspace(max(first, median - 8 * (median - lower)), 3 * median - 2 * lower, 801)
        centres = (edges[1:] + edges[:-1]) / 2
        bell = np.exp(-0.5 * (np.arange(-399, 400) * (edges[1] - edges[0]) / bandwidth) ** 2)
        smooth = np.convolve(np.diff(np.searchsorted(ordered, grown(edges))), bell, "same")
        with np.errstate(divide="ignore"):
            return cls(fine, float(centres[(np.log(smooth) - centres).argmax()]))

    @property
    def mode(self) -> float:
        return float(grown(self.log_mode))

    @property
    def median(self) -> float:
        return float(self.quantile(0.5))

    def log_quantile(self, share: Any) -> Any:
        return np.interp(special.ndtri(share), SCORES, self.logs)

    def quantile(self, share: Any) -> Any:
        return grown(self.log_quantile(share))

    def share_below(self, value: Any) -> Any:
        """Never nearer to 0 or 1 than 1e-9, which is as far as the table goes."""
        with np.errstate(divide="ignore"):
            return special.ndtr(np.interp(np.log(value), self.logs, SCORES))

    def interval(self, level: float, kind: IntervalKind = "hdi") -> tuple[float, float]:
        """The shortest interval that holds `level`, or the one with equal tails."""
        below = (1 - level) / 2
        if kind == "hdi":
            tries = int(np.searchsorted(_SHARES, 1 - level))
            low, high = self.logs[:tries], self.log_quantile(_SHARES[:tries] + level)
            with np.errstate(divide="ignore"):
                below = _SHARES[(high + np.log(-np.expm1(np.minimum(low - high, 0)))).argmin()]
        return float(self.quantile(below)), float(self.quantile(below + level))

    @property
    def log_spread(self) -> float:
        """A standard deviation of the log that heavy tails do not inflate."""
        low, high = np.interp([-1.0, 1.0], SCORES, self.logs)
        return float(high - low) / 2

    def plot_range(self) -> tuple[float, float, bool]:
        """Ends that show the bulk of what is finite, and whether that needs a log axis."""
        finite = max(float(self.share_below(math.exp(LOG_LARGEST))), 1e-4)
        low, median, high, far = self.log_quantile(finite * np.array([0.0005, 0.5, 0.99, 0.998]))
        logarithmic = high - median > math.log(5)
        if logarithmic:
            low, far = max(low, median - 25), min(high, median + 25)
        low, far = np.clip([low, far], -600, 600)
        return math.exp(low), math.exp(max(far, low + 1e-9)), bool(logarithmic)


def log_quantiles(logs: Floats, below: Floats, above: Floats, at: Floats) -> Floats:
    """At normal scores, from the probabilities below and above some rising values."""
    scores = special.ndtri(np.minimum(below, above)) * np.where(below < above, 1, -1)
    known = np.abs(scores) < 7.5
    scores, logs = scores[known], logs[known]
    rising = np.diff(np.maximum.accumulate(scores), prepend=-np.inf) > 1e-6
    return _monotone_cubic(scores[rising], logs[rising], at)


def _unclipped_log(draws: Floats) -> Floats:
    """A draw that was held at the largest value counts as beyond every number."""
    logs = np.log(draws)
    return np.where(logs < LOG_LARGEST - 1e-6, logs, 2 * LOG_LARGEST)


def _monotone_cubic(x: Floats, y: Floats, at: Floats) -> Floats:
    """Fritsch and Butland's interpolant of rising points, level beyond their ends."""
    if len(x) < 3:
        return np.interp(at, x, y)
    widths = np.diff(x)
    chords = np.maximum(np.diff(y) / widths, 1e-300)
    left, right = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    inner = (left + right) / (left / chords[:-1] + right / chords[1:])
    slopes = np.concatenate([chords[:1], inner, chords[-1:]])
    place = np.interp(at, x, np.arange(len(x)))
    i = np.minimum(place.astype(np.int64), len(x) - 2)
    t, chord = place - i, chords[i]
    bend = (slopes[i] - chord) * (1 - t) - (slopes[i + 1] - chord) * t
    return y[i] + widths[i] * t * (chord + (1 - t) * bend)
