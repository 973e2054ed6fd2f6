import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.errors import InputError
from core.models.planning.demonstration import plan_demonstration
from core.models.planning.precision import plan_sample_size
from core.models.settings import PlanLevel, PlannerSettings

SHOW = PlannerSettings(mission_life=1000.0)
LAW = PlannerSettings(
    family="lognormal",
    sensitivity=2.5,
    shape=1.25,
    reference_stress=14.0,
    reference_life=500.0,
    service_stress=7.0,
    levels=(PlanLevel(10.0, 2), PlanLevel(20.0, 1)),
    stop_time_a=1e9,
    runs=200,
)


@pytest.mark.parametrize(("goal", "confidence"), [(0.9, 0.9), (0.95, 0.95), (0.999, 0.6)])
def test_a_demonstration_needs_the_fewest_units_that_the_binomial_allows(goal, confidence):
    test = plan_demonstration(replace(SHOW, reliability=goal, confidence=confidence))
    assert test.units[0] == math.ceil(math.log(1 - confidence) / math.log(goal))
    for allowed, units in enumerate(test.units):
        enough, short = stats.binom.cdf(allowed, [units, units - 1], 1 - goal)
        assert enough <= 1 - confidence < short
        assert test.pass_chance(1 - goal, allowed) == pytest.approx(enough)


def test_a_longer_or_harsher_test_needs_fewer_units():
    longer = replace(SHOW, test_time=1500.0, shape=2.0)
    assert plan_demonstration(longer).units[0] == math.ceil(math.log(0.1) / math.log(0.9) / 1.5**2)
    harsher = replace(
        longer, test_time=375.0, sensitivity=2.0, service_stress=5.0, test_stress=10.0
    )
    assert plan_demonstration(harsher).missions == pytest.approx(1.5)
    heated = replace(
        harsher, law="arrhenius", sensitivity=0.7, service_stress=40.0, test_stress=80.0
    )
    faster = math.exp(0.7 * 11604.518 * (1 / 313.15 - 1 / 353.15))
    assert plan_demonstration(heated).missions == pytest.approx(0.375 * faster)
    with pytest.raises(InputError, match="enter the shape"):
        plan_demonstration(replace(longer, shape=None))


def test_total_time_at_a_constant_rate_is_the_chi_square_formula():
    test = plan_demonstration(replace(SHOW, family="exponential", test_time=10.0))
    mean_life = -1000 / math.log(0.9)
    for allowed, units in enumerate(test.units):
        total = mean_life * stats.chi2.ppf(0.9, 2 * allowed + 2) / 2
        assert test.total_time(allowed) == pytest.approx(total)
        assert 10 * units == pytest.approx(total, 2e-3)


def test_precision_against_least_squares_and_its_own_simulation():
    size, sigma, z = plan_sample_size(replace(LAW, factor=1.5)), 0.8, stats.norm.ppf(0.1)
    x, service = np.log([10, 10, 20]), math.log(7)
    variance = sigma**2 * (1 + (service - x.mean()) ** 2 / x.var() + z**2 / 2)
    assert size.variance == pytest.approx(variance, 2e-3)
    x, random = np.log(np.repeat(size.plan.stresses, size.plan.units)), np.random.default_rng(5)
    y = random.normal(0, sigma, (len(x), 20_000))
    (slope, intercept), squares, *_ = np.polyfit(x, y, 1, full=True)
    errors = intercept + slope * service + z * (np.sqrt(squares / len(x)) - sigma)
    assert 0.88 < np.mean(np.abs(errors) < math.log(1.5)) < 0.94


def test_precision_with_no_stress_is_set_by_the_failures():
    plain = PlannerSettings(
        family="exponential", reference_life=1000.0, stop_time_a=200.0, runs=100
    )
    assert plan_sample_size(plain).variance == pytest.approx(1 / -math.expm1(-0.2), 1e-4)
    with pytest.raises(InputError, match="No test of up to 100,000 units"):
        plan_sample_size(replace(plain, stop_time_a=1e-4))
