"""Known answers for partly pooled groups."""

from collections.abc import Iterator

import numpy as np

from core.bayes.mcmc.run import Run
from core.checks import Check
from core.life.data import LifeData
from core.pooling.fit import fit_pooled
from core.pooling.posterior import pooled_posterior

_SCIPY = "SciPy, on a plain grid of levels"
_FORECAST = "The forecast's importance sampler, over 10 seeds"


def known_groups() -> tuple[LifeData, np.ndarray]:
    """Three synthetic groups of twelve, with every third failure found within an interval."""
    ages = np.outer([1.0, 2.0, 3.5], np.sqrt(-np.log(np.arange(0.5, 12) / 12))).ravel()
    lower = np.minimum(ages * np.where(np.arange(36) % 3, 1, 0.5), 3.0)
    return LifeData.of(lower, np.where(ages < 3, ages, np.inf)), np.repeat(np.arange(3), 12)


def checks() -> Iterator[Check]:
    fit, name = fit_pooled(*known_groups()), "Three groups (synthetic), pooled"
    yield Check(f"{name}: log-likelihood", fit.loglik, -40.733782, _SCIPY, 1e-5, relative=False)
    yield Check(f"{name}: tau", fit.tau, 0.523661, _SCIPY)
    yield Check(f"{name}: the first group's scale", float(fit.scales[1]), 0.933818, _SCIPY)
    ours = fit.likelihood.tabulated(fit.theta * 1.01, 1.0).slopes(fit.theta)[0]
    yield Check(f"{name}: tabulated log-likelihood", ours, -40.733782, _SCIPY, 1e-5, relative=False)
    posterior = pooled_posterior(fit, ("a", "b", "c"))
    draws = Run(posterior.model, "nuts", 2, 300).advance(4000)
    ours = float(posterior.b10_lives(draws.thinned(draws.total + 1).T, 0.95)[1, 0])
    yield Check(f"{name}: the first group's median B10, by NUTS", ours, 0.308, _FORECAST, 0.05)
