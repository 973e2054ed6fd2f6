"""Tests a fitted life against the records, band by band of age."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.life.compound.fit import CompoundFit
from core.life.data import LifeData
from core.life.fit import LifeFit
from core.progress import SILENT, Progress

LEAST_TESTED = 8
ALARM_P = 0.002
LEAST_GAP = 0.05
"""A smaller miss is not plain, however sure a large sample makes it."""
_MOST_INSPECTED = 10_000


@dataclass(frozen=True, eq=False)
class Misfit:
    """Failures seen and expected in bands of age, between `edges`.

    `gap` is the largest difference of their running totals, as a share of all failures, less
    what rounding of the ages could explain.
    """

    edges: Floats
    seen: Floats
    expected: Floats
    p_value: float
    gap: float

    @property
    def plain(self) -> bool:
        return self.p_value < ALARM_P and self.gap > LEAST_GAP


def misfit(
    data: LifeData, fit: LifeFit | CompoundFit, progress: Progress = SILENT
) -> Misfit | None:
    """Test the fit against one whose hazard has a free multiplier in each band of age.

    The bands expect equal numbers of failures. None where there is too little to test.
    """
    if fit.no_maximum or fit.failures < LEAST_TESTED:
        return None
    life = fit.life
    inspected = int(np.count_nonzero(~data.running & ~data.exact))
    share = min(1.0, _MOST_INSPECTED / max(inspected, 1))
    if share < 1:
        data = data.take(np.random.default_rng(0).random(len(data)) < share)
    failed, exact, count = ~data.running, data.exact, data.count
    bands = int(np.clip(round(1.3 * fit.failures**0.4), 4, 10))

    def hazard(ages: Floats) -> Floats:
        progress.check()
        with np.errstate(divide="ignore"):
            return life.hazard(np.log(ages))[0]

    entry, lower = hazard(data.entry), hazard(np.maximum(data.lower, data.entry))
    between = failed & ~exact
    low, weight = lower[between], count[between]
    high = np.maximum(np.minimum(hazard(data.upper[between]), low + 50), low * (1 + 1e-12) + 1e-200)
    ends = lower.copy()
    ends[between] += -np.log1p(np.expm1(low - high) / 2)
    progress.check()
    # The bands need be only roughly equal, so a part of a large sample may place them.
    some = slice(None, None, 1 + len(data) // 50_000)
    cuts = _equal_exposure_cuts(entry[some], ends[some], count[some], bands)
    exposure = np.empty(bands)
    for band in range(bands):
        progress.check()
        within = np.clip(lower, *cuts[band : band + 2]) - np.clip(entry, *cuts[band : band + 2])
        exposure[band] = count @ within
    dated = np.bincount(np.searchsorted(cuts[1:-1], lower[exact]), count[exact], bands)
    spans = np.clip(high[:, None], cuts[:-1], cuts[1:]) - np.clip(low[:, None], cuts[:-1], cuts[1:])

    def loglik(times: Floats) -> float:
        found = weight @ np.log(-np.expm1(-spans @ times))
        return float(special.xlogy(dated, times).sum() - exposure @ times + found)

    # EM, counting every event of a Poisson process whose first event is the failure.
    times, whole = np.ones(bands), np.maximum(exposure + weight @ spans, 1e-300)
    for _ in range(300):
        progress.check()
        before, times = (
            times,
            (dated + times * (weight / -np.expm1(-spans @ times) @ spans)) / whole,
        )
        if np.abs(times - before).max() < 1e-4:
            break
    statistic = max(2 * (loglik(times) - loglik(np.ones(bands))), 0.0)

    # Share each inspected failure, and the time at risk before it, among its bands.
    rises = spans * times
    reached = np.exp(rises - np.cumsum(rises, axis=1)) / -np.expm1(-rises.sum(axis=1))[:, None]
    chances = reached * -np.expm1(-rises)
    later = np.cumsum(chances[:, ::-1], axis=1)[:, ::-1] - chances
    seen = dated + weight @ chances
    expected = exposure + weight @ ((later + chances * _mean_wait(rises)) * spans)
    progress.check()
    _, ties = np.unique(lower[exact], return_inverse=True)
    heap = np.bincount(ties, count[exact]).max(initial=0)
    gap = (np.abs(np.cumsum(seen - expected)).max() - (heap if heap > 1 else 0) / 2) / seen.sum()
    with np.errstate(over="ignore"):
        edges = np.exp(life.log_age_at(cuts)[0])
    p_value = float(special.chdtrc(bands - 1, statistic))
    return Misfit(edges, seen / share, expected / share, p_value, float(gap))


def _mean_wait(rises: Floats) -> Floats:
    """How far through a band, on average, a failure known to lie in it came."""
    safe = np.clip(rises, 1e-4, 700)
    return 1 / safe - 1 / np.expm1(safe)


def _equal_exposure_cuts(entry: Floats, ends: Floats, count: Floats, bands: int) -> Floats:
    """Cumulative hazards, from 0 to inf, that part the time at risk equally."""
    late = entry > 0
    knots = np.concatenate([[0.0], entry[late], ends])
    order = np.argsort(knots)
    at_risk = np.cumsum(np.concatenate([[count[~late].sum()], count[late], -count])[order])
    total = np.append(0.0, np.cumsum(np.maximum(at_risk[:-1], 0) * np.diff(knots[order])))
    inner = np.interp(total[-1] * np.arange(1, bands) / bands, total, knots[order])
    return np.concatenate([[0.0], inner, [np.inf]])
