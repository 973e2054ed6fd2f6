"""A slow, obvious twin of the life likelihood and its bounds, and synthetic samples."""

import numpy as np
from scipy import optimize, stats

from core.life.data import LifeData

PEERS = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "loglogistic": stats.fisk}
KINDS = ("exact", "found", "interval", "late")


def peer(family, shape, scale):
    return PEERS[family](1 / shape if family == "lognormal" else shape, scale=scale)


def loglik(data, family, shape, scale):
    law, form = PEERS[family], 1 / shape if family == "lognormal" else shape
    ages = [np.maximum(data.lower, data.entry), data.upper, data.entry]
    with np.errstate(all="ignore"):
        low, high, entry = law.logsf(ages, form, scale=scale)
        density = law.logpdf(data.ages, form, scale=scale)
        terms = np.where(data.exact, density, low + np.log(-np.expm1(high - low))) - entry
    return float(np.nan_to_num(data.count @ terms, nan=-1e10, neginf=-1e10))


def profile(data, family, scale_at, near):
    """The best log-likelihood over shapes around `near`, with the scale tied to the shape."""

    def loss(log_shape):
        return -loglik(data, family, np.exp(log_shape), scale_at(np.exp(log_shape)))

    ends = np.log(near) - 1.2, np.log(near) + 1.2
    return -optimize.minimize_scalar(loss, bounds=ends, options={"xatol": 1e-6}).fun


def sample(kind, n, seed, shape=2.0, scale=100.0, family="weibull", watch=2.0):
    """Synthetic lives, each watched for up to `watch` times the scale."""
    rng = np.random.default_rng(seed)
    life = peer(family, shape, scale).rvs(n, random_state=rng)
    end = rng.uniform(0.05, 1, n) * watch * scale
    failed = life <= end
    if kind == "found":
        return LifeData.of(np.where(failed, 0, end), np.where(failed, end, np.inf))
    if kind == "interval":
        step = end / 4
        before = np.floor(life / step) * step
        return LifeData.of(np.where(failed, before, end), np.where(failed, before + step, np.inf))
    entry = end * rng.uniform(0, 0.6, n) * (kind == "late")
    seen = life > entry
    return LifeData.of(
        np.minimum(life, end)[seen], np.where(failed, life, np.inf)[seen], entry[seen]
    )
