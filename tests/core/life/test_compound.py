"""Compound lives against published fits, SciPy's optimisers and their own plain likelihood."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

import core
from core.errors import InputError
from core.life import measures
from core.life.bounds.methods import Confidence
from core.life.compound.bounds import CompoundBounds
from core.life.compound.forms import COMPOUNDS
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.progress import Cancelled, Progress
from tests.core.life.compound_cases import TRUTHS, drawn, plain_loglik, sound_and_density
from tests.reference import reference_file


def published(name, column, failed):
    rows = pd.read_csv(reference_file(f"data/life/{name}.csv"))
    ages, lost = rows[column].to_numpy(float), rows.eval(failed) if failed else True
    return LifeData.of(ages, np.where(lost, ages, np.inf), count=rows.get("count", 1))


AT7987 = "at7987", "kilocycles", "event == 'Failed'"
DEFECTIVE = "defective_sample", "time", "category == 'F'"
VOLTAGE = "voltageendurance", "hours", "event != 'Censored'"


# R (nlminb from 120 starts, or survreg profiled) and reliability 0.9.0 agree on these.
@pytest.mark.parametrize(
    ("file", "name", "loglik", "values"),
    [
        (AT7987, "threshold", -363.94286, (1.320151, 93.26415, 92.99275)),
        (AT7987, "mixture", -365.36806, (5.354438, 163.8464, 4.448539, 281.6120, 0.746418)),
        (DEFECTIVE, "limited", -11977.66004, (1.301088, 170.9829, 0.1248204)),
        (DEFECTIVE, "mixture", -11971.07747, (1.377328, 157.0986, 1.145649, 45112.6, 0.1168168)),
        (VOLTAGE, "competing", -274.57157, (0.6290636, 1209.433, 5.592448, 343.8413)),
        (VOLTAGE, "mixture", -274.77096, (0.8234166, 69.66028, 4.805199, 330.3405, 0.2573947)),
    ],
)
def test_published_fits(file, name, loglik, values):
    fit = core.fit_life(published(*file), name)
    assert fit.loglik == pytest.approx(loglik, abs=1e-4)
    assert fit.parameters == pytest.approx(
        dict(zip(COMPOUNDS[name].names, values, strict=True)), 2e-4
    )


def test_published_bounds_on_the_share_that_can_fail():
    bounds = CompoundBounds(core.fit_life(published(*DEFECTIVE), "limited"), Confidence())
    assert bounds.parameters["p"][1:] == pytest.approx((0.1183974, 0.1314817), 1e-4)


def test_a_limited_population_with_no_gain_is_one_weibull():
    fit = core.fit_life(published("shockabsorber", "miles", "event != 'Censored'"), "limited")
    assert (fit.reduces_to, fit.loglik) == ("weibull", pytest.approx(-123.99536))
    assert fit.parameters == pytest.approx({"shape": 3.160470, "scale": 27718.72, "p": 1})
    assert "every unit can fail" in fit.reduced


def test_a_profile_that_rises_to_the_first_failure_has_no_maximum():
    fit = core.fit_life(published("bkfatigue10", "kcycles", None), "threshold")
    assert "first failure, at 13" in fit.no_maximum
    assert np.isnan([fit.loglik, fit.mean_life, *fit.parameters.values()]).all()
    with pytest.raises(InputError, match="no maximum"):
        fit.lives()


@pytest.mark.parametrize("size", [150, 4000])
@pytest.mark.parametrize("name", COMPOUNDS)
def test_every_kind_of_record_is_fitted_as_scipy_fits_it(name, size):
    data = drawn(name, size, 1, ("exact", "exact", "found", "interval"), late=True)
    fit = core.fit_life(data, name)
    ours = np.array(list(fit.parameters.values()))
    assert fit.loglik == pytest.approx(plain_loglik(name, ours, data), abs=1e-7)
    theirs = optimize.minimize(
        lambda v: -plain_loglik(name, np.exp(v), data),
        np.log(TRUTHS[name]),
        method="Nelder-Mead",
        options={"xatol": 1e-5, "fatol": 1e-7, "maxfev": 3000},
    )
    assert fit.loglik >= -theirs.fun - 1e-7
    assert ours == pytest.approx(np.exp(theirs.x), 1e-3)


@pytest.mark.parametrize("name", COMPOUNDS)
def test_the_unit_of_age_does_not_matter(name):
    data = drawn(name, 120, 2)
    other = LifeData.of(data.lower * 1e7, data.upper * 1e7, count=data.count)
    one, two = core.fit_life(data, name), core.fit_life(other, name)
    assert two.loglik + data.failures * math.log(1e7) == pytest.approx(one.loglik, abs=1e-6)


@pytest.mark.parametrize("name", COMPOUNDS)
def test_bounds_are_the_extremes_of_the_likelihood_region(name):
    data = drawn(name, 200, 3)
    fit = core.fit_life(data, name)
    bounds, best = CompoundBounds(fit, Confidence(0.9)), np.log(list(fit.parameters.values()))
    floor = fit.loglik - special.ndtri(0.95) ** 2 / 2

    def sound(v, age):
        return sound_and_density(name, np.exp(v), np.array(age))[0]

    def extremes(quantity):
        def at(move):  # Small steps keep SLSQP from leaping to where the likelihood is zero.
            return best + move / 30

        within = {"type": "ineq", "fun": lambda v: plain_loglik(name, np.exp(at(v)), data) - floor}
        for side in (1, -1):
            found = optimize.minimize(
                lambda v, side=side: side * 10 * quantity(at(v)), 0 * best, constraints=within
            )
            assert found.success
            yield side * found.fun / 10

    def log_b10(v):
        return optimize.brentq(lambda x: sound(v, math.exp(x)) - 0.9, -20, 20)

    b10 = bounds.on(measures.b_life(WEIBULL, 0.1)).single
    assert b10[1:] == pytest.approx(np.exp(list(extremes(log_b10))), 1e-3)
    ages = np.linspace(500, 1200, 71)
    curve = bounds.on(measures.reliability(WEIBULL, ages))
    expected = list(extremes(lambda v: sound(v, ages[33])))
    assert [curve.low[33], curve.high[33]] == pytest.approx(expected, abs=2e-3)
    shape = next(iter(bounds.parameters.values()))
    assert shape[1:] == pytest.approx(np.exp(list(extremes(lambda v: v[0]))), 1e-3)


@pytest.mark.parametrize("name", COMPOUNDS)
def test_fisher_bounds_meet_likelihood_ratio_bounds_in_a_large_sample(name):
    data = drawn(name, 3000, 4)
    fit = core.fit_life(LifeData.of(data.lower, data.upper, count=1000 * data.count), name)
    one, other = (CompoundBounds(fit, Confidence(), fisher) for fisher in (True, False))
    for measure in (measures.further_risk(WEIBULL, 500, 100), measures.hazard(WEIBULL, 600)):
        (_, *fisher), (_, *ratio) = one.on(measure).single, other.on(measure).single
        assert np.diff(fisher) == pytest.approx(np.diff(ratio), 0.001)


def test_a_life_that_too_few_reach_is_infinite():
    bounds = CompoundBounds(core.fit_life(drawn("limited", 200), "limited"), Confidence())
    share, low, high = bounds.parameters["p"]
    beyond, before = (
        bounds.on(measures.b_life(WEIBULL, (share + end) / 2)).single for end in (high, low)
    )
    assert (beyond[0], beyond[2], before[2]) == (math.inf,) * 3
    assert 400 < before[1] < before[0] < math.inf
    assert before[1] < beyond[1] < math.inf
    assert bounds.on(measures.b_life(WEIBULL, 0.9)).single == (math.inf,) * 3


@pytest.mark.parametrize(
    ("lower", "upper", "count", "cause"),
    [
        ([5, 9], [np.inf, np.inf], 1, "no unit has failed"),
        ([1, 2, 9], [1, 2, np.inf], 1, "2 failures cannot settle"),
        ([4, 4], [4, 4], 9, "steeper shape"),
    ],
)
@pytest.mark.parametrize("name", COMPOUNDS)
def test_too_little_to_fit_is_said(name, lower, upper, count, cause):
    assert cause in core.fit_life(LifeData.of(lower, upper, count=count), name).no_maximum


def test_a_mode_steeper_than_the_limit_is_not_called_one_weibull():
    rng = np.random.default_rng(5)
    ages = np.minimum(3000 * rng.weibull(0.8, 300), 1000 * rng.weibull(60, 300))
    assert "passes 20" in core.fit_life(LifeData.of(ages, ages), "competing").no_maximum


def test_a_fit_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        core.fit_life(drawn("mixture", 100), "mixture", progress)
