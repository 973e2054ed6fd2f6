"""What the sentences and warnings promise."""

import math

from core.life.bounds.methods import Confidence
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.estimates import estimates, stated

AGES = [120, 190, 230, 280, 310, 350, 390, 420, 480, 530, 600, 720]


def test_a_least_life_is_rounded_down():
    bounds = LifeAnalysis(LifeData.of(AGES, AGES)).bounds(WEIBULL, Confidence(0.9, one_sided=True))
    assert "at least 2,100)" in stated((2600, 2149, 3400), "", bounds)
    assert stated((math.nan, 0.2999, math.inf), "", bounds).startswith("at least 0.299 ")
    assert stated((math.nan, 0.3, math.inf), "", bounds).startswith("at least 0.3 ")


def test_fisher_bounds_on_few_failures_are_hopeful_and_say_so():
    analysis = LifeAnalysis(LifeData.of(AGES, AGES))
    fisher, ratio = (
        estimates(analysis, analysis.bounds(WEIBULL, Confidence(), method))
        for method in ("fisher", "likelihood-ratio")
    )
    assert fisher.b10[1] > 1.1 * ratio.b10[1]
    assert "promise too much" in fisher.problems[0].message
    assert not ratio.problems
