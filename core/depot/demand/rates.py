"""Each part's present rate of orders, with every constant learnt from the same history.

`counts` has a row for each period, oldest first, and a column for each part. `exposure` is the
asset-days in each period. docs/methods-depot.md gives the model.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Array, Floats, Ints
from core.depot.demand.distribution import log_chance
from core.progress import SILENT, Progress

HALF_LIVES = np.array([3.0, 6.0, 12.0, 24.0, 48.0, np.inf])
"""The memories on offer, in periods."""
HORIZONS = np.array([1, 3, 6, 12])
"""In periods: how far ahead past forecasts are scored, to learn how wrong they run."""
MOST_LEARNT_FROM = 400
_SWITCHING = 0.002, 0.01, 0.05
_WIDENINGS = np.array([1.0, 1.15, 1.3, 1.5, 1.8, 2.2, 3.0])
_DRIFTS = np.array([0.0, 3e-4, 0.001, 0.003, 0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.35, 0.6, 1.0])
_WARM_UP = 3
_MOST_ORIGINS = 24


@dataclass(frozen=True, eq=False)
class LearntRates:
    """`rate` is orders per asset-day as known before each period, and in its last row, now.

    `doubt` is the present rate's squared relative error, and `clustering` a period's variance over
    its mean. At each of `HORIZONS`, `widening` multiplies the clustering and `drift` adds to the
    doubt. `memory` is the share of parts that each of `HALF_LIVES` suits.
    """

    rate: Floats
    doubt: Floats
    clustering: Floats
    memory: Floats
    widening: Floats
    drift: Floats

    def spread(self, periods: Floats) -> tuple[Floats, Floats]:
        """Each part's clustering and doubt over so many periods ahead."""
        # Beyond what was scored, the rate is taken to wander on as a random walk does.
        drift = np.interp(periods, HORIZONS, self.drift) * np.maximum(periods / HORIZONS[-1], 1)
        return self.clustering * np.interp(periods, HORIZONS, self.widening), self.doubt + drift


def learn_rates(counts: Floats, exposure: Floats, progress: Progress = SILENT) -> LearntRates:
    clustering = clustering_of(counts, exposure)
    sample = spread_sample(counts.sum(axis=0), MOST_LEARNT_FROM)
    prior = _rate_prior(counts.sum(axis=0), float(exposure.sum()))
    memories = _Memories(counts[:, sample], exposure, clustering[sample], prior, progress)
    memory = memories.shares()
    switching = max(_SWITCHING, key=lambda chance: memories.blend(memory, chance)[2])
    rate, doubt = np.empty((2, len(counts) + 1, counts.shape[1]))
    for first in range(0, counts.shape[1], MOST_LEARNT_FROM):
        some = slice(first, first + MOST_LEARNT_FROM)
        if len(sample) < counts.shape[1]:
            memories = _Memories(counts[:, some], exposure, clustering[some], prior, progress)
        rate[:, some], doubt[:, some], _ = memories.blend(memory, switching)
    scored = counts[:, sample], exposure, rate[:, sample], doubt[:, sample], clustering[sample]
    return LearntRates(rate, doubt[-1], clustering, memory, *_learn_errors(*scored, progress))


def spread_sample(totals: Floats, most: int) -> Ints:
    """At most so many parts, evenly spaced from the rarest to the busiest."""
    if len(totals) <= most:
        return np.arange(len(totals))
    ranks = np.linspace(0, len(totals) - 1, most).round().astype(int)
    return np.sort(np.argsort(totals, kind="stable")[ranks])


def clustering_of(counts: Floats, exposure: Floats) -> Floats:
    """Variance over mean, from neighbouring periods so that drift is not taken for it.

    Each column's own figure is drawn towards that of all, as far as its noise warrants.
    `exposure` may have a column for each of theirs.
    """
    exposure = exposure.reshape(len(counts), -1)
    share = exposure[1:] / np.maximum(exposure[1:] + exposure[:-1], 1e-300)
    usable = (share > 0.2) & (share < 0.8)
    pairs = (counts[1:] + counts[:-1]) * usable
    squares = usable * (counts[1:] - pairs * share) ** 2 / np.maximum(share * (1 - share), 0.1)
    own = squares.sum(axis=0) / np.maximum(pairs.sum(axis=0), 1)
    # The pairs that tell something: all of a busy column's, and as many as a rare one has orders.
    weight = pairs.sum(axis=0) / (1 + pairs.sum(axis=0) / np.maximum(usable.sum(axis=0), 1))
    if not weight.any():
        return np.ones(counts.shape[1])
    common = max(float(np.average(own, weights=weight)), 1.0)
    # Overlapping pairs give a mean of squares the variance 3 / n, where separate ones give 2 / n.
    noise = 3 * common**2
    between = np.average((own - common) ** 2, weights=weight) - noise / weight[weight > 0].mean()
    trust = weight * max(between, 0) / (weight * max(between, 0) + noise)
    return np.maximum(common + trust * (own - common), 1.0)


def _rate_prior(totals: Floats, exposure: float) -> tuple[float, float]:
    """The shape and rate of the gamma that the parts' rates follow, by which rare parts borrow.

    A part that was never ordered is seldom listed, so the counts are fitted as truncated at 1.
    The shape is capped by the number of parts: a few alike do not prove that all are.
    """
    values, times = np.unique(totals[totals > 0], return_counts=True)
    if not len(values):
        return 0.5, 0.0
    shapes = np.geomspace(0.05, max(0.5, min(times.sum() / 10, 10.0)), 16)[:, None, None]
    means = np.average(values, weights=times) * np.geomspace(0.02, 1.5, 40)[:, None]
    seen = -np.expm1(-shapes * np.log1p(means / shapes))
    fit = (log_chance(values, means + 0 * shapes, means / shapes) - np.log(seen)) @ times
    shape, mean = np.unravel_index(fit.argmax(), fit.shape)
    return float(shapes.flat[shape]), float(shapes.flat[shape] / means.flat[mean] * exposure)


class _Memories:
    """A gamma-Poisson filter for each half-life. Arrays run over period, half-life and part."""

    def __init__(
        self,
        counts: Floats,
        exposure: Floats,
        clustering: Floats,
        prior: tuple[float, float],
        progress: Progress,
    ) -> None:
        keep = 0.5 ** (1 / HALF_LIVES)[:, None]
        orders = np.zeros((len(counts) + 1, len(keep), counts.shape[1]))
        days = np.zeros((len(counts) + 1, len(keep), 1))
        for now, (count, exposed) in enumerate(zip(counts, exposure, strict=True)):
            fading = keep if exposed > 0 else 1.0
            orders[now + 1] = fading * orders[now] + count
            days[now + 1] = fading * days[now] + exposed
        progress.check()
        self.shape = prior[0] + orders / clustering
        self.rate = self.shape / np.maximum(prior[1] + days / clustering, 1e-9)
        mean = self.rate[:-1] * exposure[:, None, None]
        scores = log_chance(counts[:, None], mean, clustering - 1 + mean / self.shape[:-1])
        # Until a part's first order, that it is listed at all is knowledge of the future.
        self.scores = scores * (orders[:-1, -1:] > 0)
        progress.check()

    def shares(self) -> Floats:
        """The mix of half-lives that best explains all the parts, by expectation-maximisation."""
        fits = special.softmax(self.scores.sum(axis=0), axis=0)
        shares = np.full(len(fits), 1 / len(fits))
        for _ in range(60):
            owned = shares * (fits @ (1 / (shares @ fits))) + 1 / len(fits)
            shares = owned / owned.sum()
        return shares

    def blend(self, shares: Floats, switching: float) -> tuple[Floats, Floats, float]:
        """Rate and doubt, each part weighing the half-lives by its own record; and the log score.

        `switching` is the chance in a period that a part's record stops being a guide.
        """
        weights, score = np.empty_like(self.rate), 0.0
        weights[0] = shares[:, None]
        best = self.scores.max(axis=1, keepdims=True)
        for now, fit in enumerate(np.exp(self.scores - best)):
            joint = weights[now] * fit
            total = joint.sum(axis=0)
            weights[now + 1] = (1 - switching) * joint / total + switching * shares[:, None]
            score += float(np.log(total).sum())
        rate = (weights * self.rate).sum(axis=1)
        square = (weights * self.rate**2 * (1 + 1 / self.shape)).sum(axis=1)
        return rate, square / rate**2 - 1, score


def ahead_of(values: Array, origins: Ints, periods: int) -> Floats:
    """The sum over so many periods from each origin on."""
    running = np.concatenate([np.zeros((1, *values.shape[1:])), np.cumsum(values, axis=0)])
    return running[origins + periods] - running[origins]


def _learn_errors(
    counts: Floats,
    exposure: Floats,
    rate: Floats,
    doubt: Floats,
    clustering: Floats,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """The widening and drift at each horizon, averaged by how well they score past forecasts.

    A short history cannot rule drift out, and so keeps some.
    """
    widening, drift = np.ones(len(HORIZONS)), np.zeros(len(HORIZONS))
    for at, periods in enumerate(HORIZONS):
        stride = max(1, periods // 2)
        origins = np.arange(len(counts) - periods, _WARM_UP - 1, -stride)[:_MOST_ORIGINS]
        mean = rate[origins] * ahead_of(exposure, origins, periods)[:, None]
        known = ((np.cumsum(counts, axis=0) - counts)[origins] > 0) & (mean > 0)
        if at and not known.any():
            widening[at], drift[at] = widening[at - 1], drift[at - 1] * periods / HORIZONS[at - 1]
            continue
        actual, mean = ahead_of(counts, origins, periods)[known], mean[known]
        own, unsure = np.broadcast_to(clustering, known.shape)[known], doubt[origins][known]
        scores = np.empty((len(_WIDENINGS), len(_DRIFTS)))
        for row, factor in enumerate(_WIDENINGS):
            progress.check()
            excess = factor * own - 1 + (unsure + _DRIFTS[:, None]) * mean
            scores[row] = log_chance(actual, mean, excess).sum(axis=1)
        # Windows that overlap tell the same story twice. The prior leans to the smaller values.
        leaning = -2 * np.log(_WIDENINGS)[:, None] - 4 * _DRIFTS
        belief = special.softmax(scores * stride / periods + leaning)
        widening[at], drift[at] = belief.sum(axis=1) @ _WIDENINGS, belief.sum(axis=0) @ _DRIFTS
    return widening, drift
