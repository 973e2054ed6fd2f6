"""Slow, obvious twins of the fleet computations. They share no code with `core`."""

import numpy as np
from scipy import stats


def risk(shape, scale, age, usage):
    return 1 - np.exp((age / scale) ** shape - ((age + usage) / scale) ** shape)


def count_pmf(risks, counts):
    pmf = np.ones(1)
    for p, n in zip(risks, counts, strict=True):
        pmf = np.convolve(pmf, stats.binom.pmf(np.arange(n + 1), n, p))
    return pmf


def mixed_pmf(lives, ages, counts, start, end):
    """Failures between further usages `start` and `end`; `lives` lists (shape, scale, weight)."""
    return sum(
        w * count_pmf(risk(k, s, ages, end) - risk(k, s, ages, start), counts) for k, s, w in lives
    )


def renewals(lives, ages, rates, unseen, times, draws, random):
    """Failures by each time, [draw, time], with every failed unit replaced."""
    picked = np.array(lives)[random.choice(len(lives), draws, p=[w for *_, w in lives])]
    shape, scale = picked[:, :1], picked[:, 1:2]
    size = (draws, len(ages))
    life = scale * ((ages / scale) ** shape + random.exponential(size=size)) ** (1 / shape)
    when = np.maximum(life - ages - unseen, 0) / rates
    counts = np.zeros((draws, len(times)), dtype=int)
    while (when <= times[-1]).any():
        counts += (when[:, :, None] <= np.array(times)).sum(axis=1)
        when = when + scale * random.weibull(shape, size) / rates
    return counts
