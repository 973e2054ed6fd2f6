"""How often bounds hold the truth when failures are few, at fixed synthetic truths.

A sample with fewer failures than its case asks for, or with no best fit, is drawn again.
"""

import math
import sys

import numpy as np

from core.errors import InputError
from core.life.bounds.conditional import ConditionalBounds
from core.life.bounds.methods import Confidence
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL, family_named
from core.life.fit import fit_life
from core.life.measures import b_life
from core.models.regression.covariates import Covariate
from core.models.regression.fit import fit_regression
from core.models.risk import Risk
from tests.benchmarks.measuring import chosen

SAMPLES = 2000
# How the test stops, its units, and its failures (those expected, if it stops at a time).
B10_CASES = (
    *(("complete", n, n) for n in (2, 3, 10)),
    *(("at a failure", n, r) for n, r in ((10, 2), (100, 6))),
    *(("at a time", n, r) for n, r in ((10, 3), (100, 3), (30, 6), (200, 15))),
)
# Family, units at each of three stresses, and the share of all units that fails before the stop.
SERVICE_CASES = (
    ("weibull", (2, 2, 2), 1.0),
    ("lognormal", (2, 2, 2), 1.0),
    ("weibull", (10, 10, 10), 1.0),
    ("weibull", (6, 6, 6), 0.45),
    ("weibull", (50, 30, 20), 0.1),
    ("weibull", (20, 20, 20), 0.5),
    ("weibull", (60, 60, 60), 1.0),
)


def b10_cover(stopped, units, failures, samples, random):
    """How often the conditional 95 % interval holds the true B10."""
    truth, measure, results = math.sqrt(-math.log(0.9)), b_life(WEIBULL, 0.1), []
    while len(results) < samples:
        life = np.sort(random.weibull(2.0, units))
        stop = life[failures - 1]
        if stopped == "at a time":
            stop = math.sqrt(-math.log1p(-failures / units))
        if (life <= stop).sum() >= 2:
            fit = fit_life(LifeData.of(np.minimum(life, stop), np.where(life > stop, np.inf, life)))
            _, low, high = ConditionalBounds(fit, Confidence()).on(measure).single
            results.append(low <= truth <= high)
    return np.mean(results)


def b10():
    print("Two-sided 95 % bounds on B10: the share of samples in which they hold it")
    print("stopped       units  failures  conditional")
    met = True
    for stopped, units, failures in B10_CASES:
        ours = b10_cover(stopped, units, failures, SAMPLES, np.random.default_rng(1))
        print(f"{stopped:13}{units:6}{failures:10}{ours:13.1%}")
        met &= ours >= 0.92 if stopped == "at a time" else 0.93 <= ours <= 0.97
    return met


def service_misses(name, each, share, samples, random):
    """Life falls as the cube of the stress. In service, at half the least, 1 % fail.

    Gives the mean count of failures, and how often the calibrated and plain bounds miss.
    """
    family, stresses = family_named(name), np.repeat([1.0, 1.3, 1.7], each)

    def lives(size):
        return stresses**-3 * np.exp(family.quantile(random.random((size, len(stresses)))) / 1.5)

    stop = np.quantile(lives(2000), share) if share < 1 else np.inf
    mission, results = 8 * math.exp(family.quantile(0.01) / 1.5), []
    while len(results) < samples:
        life = lives(1)[0]
        data = LifeData.of(np.minimum(life, stop), np.where(life < stop, life, np.inf))
        if data.failures < 6:
            continue
        try:
            fit = fit_regression(data, [Covariate.stress("stress", stresses)], family)
        except InputError:
            continue
        plain = Risk(fit, calibrated=False).bound((0.5,), mission, 0.95) < math.log(0.01)
        # Calibrating never narrows a bound, so it can miss only where the plain one does.
        ours = plain and Risk(fit).bound((0.5,), mission, 0.95) < math.log(0.01)
        results.append([data.failures, ours, plain])
    return np.mean(results, axis=0)


def service():
    print("One-sided 95 % bound on service reliability: the share of samples that it misses")
    print("family     units  stopped  mean failures  default  likelihood ratio")
    worst = 0.0
    for name, each, share in SERVICE_CASES:
        failures, ours, plain = service_misses(name, each, share, SAMPLES, np.random.default_rng(1))
        stopped, worst = "at a time" if share < 1 else "no", max(worst, ours)
        print(f"{name:10}{sum(each):5}  {stopped:9}{failures:13.1f}{ours:9.1%}{plain:18.1%}")
    return worst <= 0.07


def main():
    parts = {"b10": b10, "service": service}
    missed = [name for name in chosen(parts) if not parts[name]()]
    return f"Short of the aim: {', '.join(missed)}." if missed else 0


if __name__ == "__main__":
    sys.exit(main())
