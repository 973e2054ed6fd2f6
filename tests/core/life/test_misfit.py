import numpy as np
import pytest

from core.life.data import LifeData
from core.life.fit import fit_life
from core.life.misfit import misfit
from core.likelihood.caveats import few_failures_problems, misfit_problems
from tests.core.life.plain_life import KINDS, sample


def fires(data, family="weibull"):
    return bool(misfit_problems(data, fit_life(data, family)))


@pytest.mark.parametrize("kind", KINDS)
def test_false_alarms_are_rare(kind):
    alarms = [
        fires(sample(kind, size, seed, shape, family=family, watch=watch), family)
        for family, size, shape, watch in (
            ("weibull", 25, 3.0, 3.0),
            ("weibull", 600, 0.8, 0.05),
            ("lognormal", 200, 1.5, 2.0),
        )
        for seed in range(70)
    ]
    assert sum(alarms) <= 2


@pytest.mark.parametrize("inspected", [False, True])
def test_a_weak_batch_is_noticed(inspected):
    rng = np.random.default_rng(1)
    life = np.where(rng.random(600) < 0.2, 10, 400) * rng.weibull(4, 600)
    end = np.exp(rng.uniform(0.5, 6.5, 600))
    if inspected:
        assert fires(LifeData.of(np.where(life < end, 0, end), np.where(life < end, end, np.inf)))
    else:
        assert fires(LifeData.of(np.minimum(life, end), np.where(life < end, life, np.inf)))


def test_a_slight_miss_is_not_plain_however_large_the_sample():
    life = np.random.default_rng(1).gamma(1.3, 1, 200_000)
    data = LifeData.of(life, life)
    assert misfit(data, fit_life(data)).p_value < 1e-6
    assert not fires(data)


def test_rounded_ages_are_no_misfit():
    life = np.round(8 * np.random.default_rng(1).weibull(3, 20_000)).clip(1)
    assert not fires(LifeData.of(life, life))


def test_counts_stand_for_repeated_rows():
    data = sample("interval", 40, 1)
    counted = LifeData.of(data.lower, data.upper, 0, 3)
    repeated = data.take(np.arange(120) % 40)
    one, other = (misfit(each, fit_life(each)) for each in (counted, repeated))
    assert (one.p_value, one.gap) == pytest.approx((other.p_value, other.gap), rel=1e-5)
    assert one.seen.sum() == pytest.approx(counted.failures)


def test_few_failures_are_flagged():
    assert (
        "only 3 failures"
        in few_failures_problems(fit_life(LifeData.of([1, 2, 4], [1, 2, 4])))[0].message
    )
    assert not few_failures_problems(fit_life(sample("exact", 50, 1)))
