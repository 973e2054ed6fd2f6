"""Synthetic fleets whose true life is fixed, with the exact law of the failures to come.

Units age at different rates, and the records close at a set failure. Each survivor then runs a
further half of the oldest age.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

AGES = np.geomspace(1e-6, 1e5, 6000)


def weibull(shape, scale=1000.0, threshold=0.0):
    return lambda t: (np.maximum(t - threshold, 0) / scale) ** shape


def lognormal(sigma):
    return lambda t: -special.log_ndtr(-np.log(t / 1000) / sigma)


def loglogistic(shape):
    return lambda t: np.log1p((t / 1000) ** shape)


def gamma(shape):
    return lambda t: -np.log(np.maximum(special.gammaincc(shape, shape * t / 1000), 1e-300))


def mixture(share, weak, strong):
    return lambda t: -np.logaddexp(np.log(share) - weak(t), np.log1p(-share) - strong(t))


def one_harsh(sites):
    """Sites of one size. At the first, units last half as long."""

    def placed(units, _):
        site = np.arange(units) % sites
        return site, np.where(site == 0, 0.5, 1.0)

    return placed


def unequal(units, random):
    """Thirty sites, the n-th with 1 / n of the first's units, whose lives scatter by 25 %."""
    shares = 1 / np.arange(1, 31)
    site = random.choice(30, units, p=shares / shares.sum())
    return site, np.exp(0.25 * random.normal(size=30))[site]


@dataclass
class Case:
    """`modes` are cumulative hazards, which add. `enough` and `stock` are the aims, if any.

    `sites` gives each unit's site, and its life as a multiple of the usual one. If a site is
    `watched`, it alone goes on running. With `found`, each unit is inspected once, at the close.
    """

    name: str
    modes: list[Callable]
    units: int
    failures: int
    enough: int | None = None
    stock: float | None = None
    named_modes: bool = False
    sites: Callable | None = None
    watched: int | None = None
    found: bool = False
    rated: float | None = None


TWO = [weibull(0.8, 3e4), weibull(5)]
LIMITED = mixture(0.12, weibull(2, 300), lambda t: 1e-12 * t)
WEAK_BATCH = mixture(0.05, weibull(1.5, 200), weibull(4, 1500))
MANY = [weibull(shape, scale) for shape, scale in [(1, 3e4)] * 5 + [(2, 4000)] * 3 + [(4, 1300)]]
CASES = [
    Case("shape 0.7, 10 failures", [weibull(0.7)], 100, 10, 90, 2.4),
    Case("shape 1.5, 3 failures", [weibull(1.5)], 100, 3, 90, 4.2),
    Case("shape 1.5, 30 failures", [weibull(1.5)], 300, 30, 90, 1.6),
    Case("shape 3, 10 failures", [weibull(3)], 100, 10, 90, 1.6),
    Case("shape 5, 3 failures", [weibull(5)], 100, 3, 90, 2.2),
    Case("shape 5, 10 failures", [weibull(5)], 100, 10, 90, 1.3),
    Case("shape 8, 5 failures", [weibull(8)], 100, 5, 90, 1.3),
    Case("shape 5, 10 found failed", [weibull(5)], 100, 10, 90, 1.3, found=True),
    Case("shape 4, rated ten times too high", [weibull(4)], 100, 5, 90, 1.9, rated=9000.0),
    Case("shape 1, rated at its B10", [weibull(1)], 300, 10, 90, 2.6, rated=105.0),
    Case("lognormal, 30 failures", [lognormal(0.5)], 300, 30, 90, 1.6),
    Case("only 12 % can fail", [LIMITED], 1000, 90, 90, 1.7),
    Case("two modes, named", TWO, 300, 30, 90, 1.4, named_modes=True),
    Case("two modes, not named", TWO, 300, 30, 88, 1.4),
    Case("weak batch, then wear-out", [WEAK_BATCH], 300, 30, 80, 1.8),
    Case(
        "the harsh site's own count",
        [weibull(2.5)],
        300,
        30,
        86,
        1.3,
        sites=one_harsh(5),
        watched=0,
    ),
    Case("log-logistic, 30 failures", [loglogistic(3)], 300, 30),
    Case("gamma, 30 failures", [gamma(4)], 300, 30),
    Case("safe at first, 20 failures", [weibull(1.5, 800, 300)], 200, 20),
    Case("bathtub, 40 failures", [weibull(0.5, 2e5), weibull(1, 3e4), weibull(6, 1200)], 400, 40),
    Case("shape 2, 1 failure", [weibull(2)], 50, 1),
    Case("shape 3, 600 failures", [weibull(3)], 2000, 600),
    Case("two modes, found at inspection", TWO, 300, 30, named_modes=True, found=True),
    Case("nine modes, named", MANY, 300, 30, named_modes=True),
    Case("30 unequal sites, all", [weibull(2.5)], 600, 60, sites=unequal),
    Case("30 unequal sites, the fifth", [weibull(2.5)], 600, 60, sites=unequal, watched=4),
    Case("one harsh site of 20", [weibull(2.5)], 600, 40, sites=one_harsh(20), watched=0),
]


def count_law(risks):
    law = np.zeros(len(risks) + 1)
    law[0] = 1
    for risk in risks:
        law[1:] = law[1:] * (1 - risk) + law[:-1] * risk
        law[0] *= 1 - risk
    return law


def fleet_of(case, random):
    """The table that a user would have, with a year's usage, and the true law of the count."""
    site, stretch = case.sites(case.units, random) if case.sites else (None, np.ones(case.units))
    while True:
        by_mode = [
            np.interp(random.exponential(size=case.units), mode(AGES), AGES, right=np.inf)
            for mode in case.modes
        ]
        life, rate = stretch * np.min(by_mode, axis=0), random.uniform(0.2, 1, case.units)
        close = np.sort(life / rate)[case.failures - 1]
        if np.isfinite(close):
            break
    failed = life / rate <= close
    age = np.where(failed & (not case.found), life, rate * close)
    further = age[~failed].max() / 2
    used = np.full(case.units, True) if case.watched is None else site == case.watched
    table = {
        "hours": age,
        "status": np.where(failed, "failed", "running").tolist(),
        "hours per year": np.where(used, further, 0.0),
    }
    if case.named_modes:
        table["failure mode"] = np.where(
            failed, [f"Mode {m}" for m in np.argmin(by_mode, axis=0)], ""
        ).tolist()
    if case.sites:
        table["site"] = [f"Site {n}" for n in site]
    start, end = ((ages / stretch)[~failed & used] for ages in (age, age + further))
    return table, count_law(-np.expm1(sum(mode(start) - mode(end) for mode in case.modes)))
