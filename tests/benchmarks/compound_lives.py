"""How often the compound lives' bounds hold the truth, and how often one is called for in error.

usage: python -m tests.benchmarks.compound_lives [SAMPLES]
"""

import math
import sys
import time

import numpy as np
from scipy import optimize

from core.life import measures
from core.life.bounds.methods import Confidence
from core.life.compound.fit import CompoundFit, fit_compound
from core.life.compound.forms import COMPOUNDS
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.compound import compound_bounds
from core.likelihood.ranking import CLEAR_AIC_GAP, aic_of, ranked_fits
from tests.core.bayes.cases import simulated
from tests.core.life.compound_cases import TRUTHS, drawn, sound_and_density


def coverage(name, samples, units=100):
    def sound(age):
        return sound_and_density(name, TRUTHS[name], np.array(age))[0]

    truth, held, refused = optimize.brentq(lambda age: sound(age) - 0.9, 1, 1e4), 0, 0
    for seed in range(samples):
        data = drawn(name, units, seed)
        analysis = LifeAnalysis(LifeData.of(data.lower, data.upper))
        if analysis.compound(name).no_maximum:
            refused += 1
            continue
        bounds = compound_bounds(analysis, name, Confidence(), "likelihood-ratio")
        _, low, high = bounds.on(measures.b_life(WEIBULL, 0.1)).single
        held += low <= truth <= high
    print(
        f"{name}: 95 % bounds held B10 in {held} of {samples - refused}; {refused} had no maximum"
    )


def false_calls(samples, units):
    called = 0
    for seed in range(samples):
        fits = ranked_fits(LifeAnalysis(simulated(units, seed)))
        family = next(fit for fit in fits if not isinstance(fit, CompoundFit))
        called += aic_of(family) - aic_of(fits[0]) >= CLEAR_AIC_GAP
    print(f"{units} Weibull units: another life was called clearly better in {called} of {samples}")


def timing(name, units=1_000_000):
    data, began = drawn(name, units), time.process_time()
    fit = fit_compound(data, name)
    assert math.isfinite(fit.loglik)
    print(f"{name}: {units:,} rows fitted in {time.process_time() - began:.2f} s of processor time")


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    for life in COMPOUNDS:
        coverage(life, count)
        timing(life)
    for size in (30, 200):
        false_calls(count, size)
