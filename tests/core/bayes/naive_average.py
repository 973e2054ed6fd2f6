"""The averaged life's posteriors by brute force, from the priors as the manual states them."""

import numpy as np
from scipy import special, stats


def reference_age(data):
    sound = np.maximum(data.lower, data.entry)
    ages = np.repeat(
        np.where(data.running, sound, (sound + data.upper) / 2), data.count.astype(int)
    )
    failed = np.repeat(~data.running, data.count.astype(int))
    return ages, max(
        np.quantile(ages, 0.9, method="inverted_cdf"),
        np.quantile(ages[failed], 0.5, method="inverted_cdf"),
    )


def shapes(chances, low, high):
    law = stats.lognorm(0.94, scale=2.24)
    return law.ppf(law.cdf(low) + chances * (law.cdf(high) - law.cdf(low)))


def survival_of(name, data, stated, cube):
    """A function of age, with a value for each point of the unit cube."""
    ages, late = reference_age(data)
    hazard = np.exp(-1.2 + 0.5 * special.logit(cube[0]))
    failed = -np.expm1(-hazard)
    limits = stated or (0.05, 20 if name in ("competing", "limited", "mixture") else 200)
    first, second = shapes(cube[1], *limits), shapes(cube[2], *limits)
    if name == "weibull":
        return lambda t: np.exp(-hazard * (t / late) ** first)
    if name == "lognormal":
        return lambda t: special.ndtr(-special.ndtri(failed) - np.log(t / late) * first / 2)
    if name == "loglogistic":
        return lambda t: 1 / (1 + np.expm1(hazard) * (t / late) ** first)
    if name == "competing":
        distinct, times = np.unique(ages / late, return_counts=True)
        one = cube[3] / (distinct ** first[:, None] @ times)
        other = (1 - cube[3]) / (distinct ** second[:, None] @ times)
        each = hazard / (one + other)
        return lambda t: np.exp(-each * (one * (t / late) ** first + other * (t / late) ** second))
    weak = hazard + np.exp(first * stats.norm.ppf(cube[3], 1.0, 1.3))
    share = 1.0 if name == "limited" else cube[4]
    p = share * failed / -np.expm1(-weak)
    rest = 0.0 if name == "limited" else -np.log1p(-(1 - share) * failed / (1 - p))
    return lambda t: (
        p * np.exp(-weak * (t / late) ** first) + (1 - p) * np.exp(-rest * (t / late) ** second)
    )


def record_likelihood(survival, lower, upper, entry):
    def at(age):
        return 1.0 if age == 0 else 0.0 if age == np.inf else survival(age)

    if lower == upper:
        return (at(lower * (1 - 1e-5)) - at(lower * (1 + 1e-5))) / (2e-5 * lower) / at(entry)
    return (at(max(lower, entry)) - at(upper)) / at(entry)


def single(name, data, stated, age, more):
    """The log evidence, and the risk of a unit of this age over more usage."""
    with np.errstate(all="ignore"):
        cube = stats.qmc.Sobol(5, seed=1).random(2 ** (20 if name == "mixture" else 16)).T
        survival = survival_of(name, data, stated, cube)
        # The level's prior is flat, and it is drawn from a logistic law.
        weights = 0.5 / (cube[0] * (1 - cube[0]))
        for *record, count in zip(data.lower, data.upper, data.entry, data.count, strict=True):
            weights *= np.nan_to_num(record_likelihood(survival, *record)) ** count
        risks = np.nan_to_num(1 - survival(age + more) / survival(age))
    return np.log(weights.mean()), weights @ risks / weights.sum()


def pooled_weibull(data, groups, age, more):
    """The same for each site, on a grid of shape, level, spread and each site's own level."""
    late = reference_age(data)[1]
    own, step = np.linspace(-30, 30, 601, retstep=True)
    shape = shapes((np.arange(60) + 0.5) / 60, 0.05, 200)[:, None]
    each = np.ones((groups.max() + 1, len(shape), len(own)))

    def survival(t):
        return np.exp(-np.exp(own) * (t / late) ** shape)

    with np.errstate(all="ignore"):
        for site, *record, count in zip(
            groups, data.lower, data.upper, data.entry, data.count, strict=True
        ):
            each[site] *= record_likelihood(survival, *record) ** count
    risks = -np.expm1(np.exp(own) * ((age / late) ** shape - ((age + more) / late) ** shape))
    total, weighted = 0.0, 0.0
    edges = np.concatenate([[-np.inf], own[:-1] + step / 2, [np.inf]])
    for spread in 0.35 * np.exp(stats.norm.ppf((np.arange(200) + 0.5) / 200)):
        gaps = (edges[:, None] - own[200:400:2]) / spread
        law = np.diff(0.9 * special.ndtr(gaps) + 0.1 * special.ndtr(gaps / 4), axis=0)
        sites = each @ law
        joint = sites.prod(axis=0)
        total += joint.sum()
        weighted += (joint * ((each * risks) @ law) / np.maximum(sites, 1e-300)).sum(axis=(1, 2))
    return np.log(total * 2 * step / 60 / 200), weighted / total
