import numpy as np
import pytest

from core.life.data import LifeData
from core.life.distributions.families import FAMILIES, WEIBULL
from core.life.fast.condensed import MANY_RECORDS, CondensedLikelihood
from core.life.fit import fit_life
from core.life.likelihood import Likelihood
from core.life.maximum import maximise, shape_bounds
from tests.core.life.plain_life import KINDS, sample


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
@pytest.mark.parametrize("kind", KINDS)
def test_it_equals_the_plain_likelihood_at_extreme_shapes_and_scales(family, kind):
    data = sample(kind, 3000, 1)
    data = LifeData.of(data.lower, data.upper, data.entry, np.arange(len(data)) % 4)
    quick, plain = CondensedLikelihood(data, FAMILIES[family]), Likelihood(data, FAMILIES[family])
    for shape in (1e-6, 0.01, 0.3, 2, 9, 14, 19, 30, 500):
        for scale in (1e-30, 0.1, 30, 100, 400, 1e6, 1e30):
            assert quick.at(shape, scale) == pytest.approx(plain.at(shape, scale), rel=1e-9)
    theta = plain.theta_of(np.log([120.0]), 2.5)
    for ours, theirs in zip(quick.evaluate(theta), plain.evaluate(theta), strict=True):
        assert ours == pytest.approx(theirs, rel=1e-9)


def test_it_falls_back_only_where_it_must():
    fit = fit_life(sample("exact", 2 * MANY_RECORDS, 2))
    fit.shape_bounds()
    assert "plain" not in vars(fit.likelihood)
    fit.likelihood.at(200, 100)
    assert "plain" in vars(fit.likelihood)


def test_short_watches_late_in_life_do_not_cancel_away():
    entry = np.random.default_rng(3).uniform(50, 100, 2000)
    data = LifeData.of(entry * (1 + 1e-5), np.full(2000, np.inf), entry)
    quick, plain = CondensedLikelihood(data, WEIBULL), Likelihood(data, WEIBULL)
    assert quick.at(15, 60) == pytest.approx(plain.at(15, 60), rel=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_a_large_fit_matches_the_plain_one(kind):
    data = sample(kind, 30_000, 4)
    data.lower.flags.writeable = False
    fit, plain = fit_life(data), Likelihood(data, WEIBULL)
    best = maximise(plain)
    assert isinstance(fit.likelihood, CondensedLikelihood)
    assert (fit.loglik, fit.shape) == pytest.approx((best.loglik, best.theta[1]), rel=1e-9)
    assert fit.shape_bounds() == pytest.approx(shape_bounds(plain, best), rel=1e-7)


def test_many_equal_ages_have_no_maximum():
    ages = np.full(2 * MANY_RECORDS, 7.0)
    assert "steeper shape" in fit_life(LifeData.of(ages, ages)).no_maximum
    assert fit_life(LifeData.of(ages, ages), "exponential").scale == pytest.approx(7)


def test_equal_intervals_are_merged():
    few = sample("interval", 50, 5)
    fit = fit_life(few.take(np.arange(30_000) % 50))
    assert len(fit.likelihood.rows) < 500
    assert fit.loglik == pytest.approx(600 * fit_life(few).loglik, rel=1e-9)
