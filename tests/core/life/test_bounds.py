from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.life import measures
from core.life.bounds.methods import BayesianBounds, Confidence, FisherBounds, LikelihoodRatioBounds
from core.life.data import LifeData
from core.life.distributions.families import EXPONENTIAL, FAMILIES, WEIBULL
from core.life.fit import fit_life
from core.life.maximum import maximise
from core.life.weibayes import least_scale, weibayes_family
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.calculator import calculate
from core.likelihood.examples import barrels_2020
from core.project.project import Project
from core.records.source import life_data
from tests.core.life.plain_life import KINDS, PEERS, loglik, peer, profile, sample
from tests.reference import REFERENCE


def further_risk(law):
    return -np.expm1(law.logsf(90) - law.logsf(60))


@pytest.mark.parametrize("family", PEERS)
@pytest.mark.parametrize("kind", KINDS)
def test_likelihood_ratio_bounds_sit_on_an_independent_profile(family, kind):
    data = sample(kind, 80, 5, shape=3, family=family)
    fit = fit_life(data, family)
    sums = calculate(data, LikelihoodRatioBounds(fit, Confidence(0.9)), 0.05, 60, 30)
    law, unit = peer(family, fit.shape, fit.scale), partial(peer, family, scale=1.0)
    cases = (
        (sums.b_life, law.ppf(0.05), lambda life, shape: life / unit(shape).ppf(0.05)),
        (sums.reliability, law.sf(60), lambda sound, shape: 60 / unit(shape).isf(sound)),
        (sums.mean_life, law.mean(), lambda mean, shape: mean / unit(shape).mean()),
    )
    for (value, *ends), expected, scale_at in cases:
        assert value == pytest.approx(expected, rel=1e-9)
        assert ends[0] < value < ends[1]
        for end in ends:
            best = profile(data, family, partial(scale_at, end), fit.shape)
            assert 2 * (fit.loglik - best) == pytest.approx(stats.chi2(1).ppf(0.9), abs=1e-4)
    assert sums.further_risk[0] == pytest.approx(further_risk(law), rel=1e-9)


@pytest.mark.parametrize("family", PEERS)
def test_further_risk_bounds_match_a_constrained_optimiser(family):
    data = sample("exact", 40, 6, family=family)
    fit = fit_life(data, family)
    _, *ends = calculate(data, LikelihoodRatioBounds(fit, Confidence()), 0.1, 60, 30).further_risk
    floor = fit.loglik - stats.chi2(1).ppf(0.95) / 2
    inside = {"type": "ineq", "fun": lambda logs: loglik(data, family, *np.exp(logs)) - floor}
    for sign, end in zip((1, -1), ends, strict=True):
        found = optimize.minimize(
            lambda logs, sign=sign: sign * further_risk(peer(family, *np.exp(logs))),
            np.log([fit.shape, fit.scale]),
            constraints=inside,
            tol=1e-10,
        )
        assert end == pytest.approx(sign * found.fun, rel=1e-5)


@pytest.mark.parametrize("family", PEERS)
def test_fisher_bounds_follow_the_numerical_information(family):
    from statsmodels.tools.numdiff import approx_hess

    data = sample("interval", 50, 7, family=family)
    fit = fit_life(data, family)
    at = np.array([np.log(fit.scale), 1 / fit.shape])
    covariance = np.linalg.inv(
        -approx_hess(at, lambda p: loglik(data, family, 1 / p[1], np.exp(p[0])))
    )
    row = np.array([1, np.log(peer(family, 1, 1).ppf(0.1))])
    reach = stats.norm.ppf(0.975) * np.sqrt(row @ covariance @ row)
    found = FisherBounds(fit, Confidence()).on(measures.b_life(FAMILIES[family], 0.1)).single
    assert found == pytest.approx(np.exp(row @ at + np.array([0, -reach, reach])), rel=1e-5)


@pytest.mark.parametrize("family", PEERS)
def test_hazard_and_whole_curves(family):
    fit, ages = fit_life(sample("exact", 30, 8), family), np.array([5.0, 60, 200])
    law, bounds = peer(family, fit.shape, fit.scale), LikelihoodRatioBounds(fit, Confidence())
    band = bounds.on(measures.hazard(fit.family, ages))
    assert band.value == pytest.approx(law.pdf(ages) / law.sf(ages))
    for at, age in enumerate(ages):
        alone = bounds.on(measures.hazard(fit.family, age)).single
        assert (band.low[at], band.high[at]) == pytest.approx(alone[1:], rel=0.02)


@pytest.mark.parametrize("method", [LikelihoodRatioBounds, FisherBounds])
def test_one_sided_at_95_is_two_sided_at_90(method):
    fit, life = fit_life(sample("exact", 30, 9)), measures.b_life(WEIBULL, 0.1)
    one, two = method(fit, Confidence(0.95, True)), method(fit, Confidence(0.9))
    assert one.on(life).single == pytest.approx(two.on(life).single)
    assert one.name.startswith("95\u00a0% one-sided")


@pytest.mark.parametrize("method", ["likelihood-ratio", "fisher"])
@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_probabilities_stay_within_0_and_1(method, family):
    data = LifeData.of([410, 415, 500], [410, 415, np.inf])
    bounds = LifeAnalysis(data).bounds(family, Confidence(0.999), method)
    for age in (0, 1e-9, 300, 420, 1e4, 1e12):
        sums = calculate(data, bounds, 0.1, age, 50)
        for value, low, high in (sums.reliability, sums.further_risk):
            assert 0 <= low <= value <= high <= 1


def test_a_shape_that_may_be_zero_leaves_the_life_unbounded():
    data = LifeData.of([0, 10, 0, 20], [10, np.inf, 20, np.inf], count=[1, 9, 2, 8])
    bounds = LikelihoodRatioBounds(fit_life(data), Confidence())
    assert bounds.on(measures.SHAPE).low == 0
    assert bounds.on(measures.SCALE).high == np.inf
    assert bounds.on(measures.b_life(WEIBULL, 0.01)).low == 0


def test_bayesian_bounds_match_the_reference_posterior():
    data, known = life_data(barrels_2020(Project())), REFERENCE["posterior"]
    known = known["examples/barrel_2020.csv, found"]
    prior = prior_for(data, PriorSettings(7500, 2, 1.678, 2, 0.00024))
    bounds = BayesianBounds(partial(grid_posterior(data, prior).draws, seed=0), Confidence())
    expected = known["mean_life_median"], *known["mean_life_equal_tailed_95"]
    assert calculate(data, bounds).mean_life == pytest.approx(expected, rel=0.002)


def test_weibayes_is_an_exponential_in_a_power_of_age():
    data = sample("late", 25, 10)
    cubed = LifeData.of(data.lower**3, data.upper**3, data.entry**3)
    ours = LifeAnalysis(data).bounds(weibayes_family(3), Confidence()).on(measures.SCALE).single
    theirs = LifeAnalysis(cubed).bounds(EXPONENTIAL, Confidence()).on(measures.SCALE).single
    exposure = (cubed.lower - cubed.entry).sum()
    assert np.power(ours, 3) == pytest.approx(theirs, rel=1e-6)
    assert ours[0] ** 3 == pytest.approx(exposure / data.failures)
    classical = 2 * exposure / stats.chi2(2 * data.failures + 2).ppf(0.9)
    assert least_scale(data, 3, 0.9) ** 3 == pytest.approx(classical)


def test_zero_failures_give_the_success_run_bound():
    data = LifeData.of([500], [np.inf], count=22)
    sums = calculate(data, LifeAnalysis(data).bounds(weibayes_family(2), Confidence(0.9)), age=500)
    assert sums.reliability[1:] == pytest.approx((0.1 ** (1 / 22), 1))
    assert np.isnan(sums.b_life[0])
    assert sums.b_life[2] == np.inf
    assert "reach at least 501" in sums.life_sentence
    assert "one-sided zero-failure" in sums.table.note


@pytest.mark.parametrize("asked", [(0, 1, 1), (1, 1, 1), (0.1, -1, 1), (0.1, 1, 0)])
def test_impossible_questions_are_refused(asked):
    data = sample("exact", 20, 1)
    with pytest.raises(InputError):
        calculate(data, FisherBounds(fit_life(data), Confidence()), *asked)


def test_the_few_slices_of_a_large_sample_give_the_profile_bounds():
    fit = fit_life(sample("interval", 60_000, 1))
    bounds = LikelihoodRatioBounds(fit, Confidence())
    assert len(bounds.region.shapes) < 20
    for life in bounds.on(measures.b_life(WEIBULL, 0.1)).single[1:]:
        held = fit.likelihood.z_row(np.log(life)), WEIBULL.quantile(0.1)
        best = maximise(fit.likelihood, [held], fit.maximum)
        assert 2 * (fit.loglik - best.loglik) == pytest.approx(stats.chi2(1).ppf(0.95), abs=1e-4)
