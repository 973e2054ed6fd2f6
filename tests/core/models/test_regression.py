from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.tools.numdiff import approx_hess

from core.errors import InputError
from core.life.data import LifeData
from core.life.likelihood import Likelihood
from core.life.maximum import maximise
from core.models.regression.covariates import Covariate
from core.models.regression.estimates import estimates
from core.models.regression.fit import fit_regression
from tests.core.models import naive

DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize("family", list(naive.STANDARD))
def test_every_kind_of_row_against_the_plain_twin(family):
    data, stresses = naive.mixed_rows(1)
    fit = fit_regression(data, [Covariate.stress("load", stresses)], family)
    free = family != "exponential"

    def plain(v):
        return naive.loglik(data, family, v[0] + v[1] * np.log(stresses), v[2] if free else 1.0)

    ours = np.array([*fit.coefficients, fit.sigma][: 2 + free])
    best, peak = naive.climb(plain, ours * 1.02)
    assert fit.loglik == pytest.approx(peak, abs=1e-7)
    assert ours == pytest.approx(best, rel=1e-5)
    errors = np.sqrt(np.diag(np.linalg.inv(-approx_hess(ours, plain))))
    assert fit.standard_errors == pytest.approx(errors[:2], rel=1e-3)
    assert fit.parameters == 2 + free
    if free:
        assert fit.shape_error * fit.sigma**2 == pytest.approx(errors[2], rel=1e-3)


def test_profile_bounds_lie_where_the_plain_likelihood_has_dropped():
    data, stresses = naive.mixed_rows(2)
    fit = fit_regression(data, [Covariate.stress("load", stresses)])
    rho, beta, t_ref = estimates(fit, strength=25.0)
    assert (rho.name, beta.name, t_ref.name) == ("rho", "beta", "t_ref")
    x, start = np.log(stresses / 25), [np.log(t_ref.value), rho.value, beta.value]
    assert naive.loglik(data, "weibull", start[0] - start[1] * x, 1 / start[2]) == pytest.approx(
        fit.loglik
    )
    held = [np.log([t_ref.low, t_ref.high]), (rho.low, rho.high), (beta.low, beta.high)]
    for at, bounds in enumerate(held):
        assert bounds[0] < start[at] < bounds[1]
        for bound in bounds:

            def plain(rest, at=at, bound=bound):
                v = np.insert(rest, at, bound)
                return naive.loglik(data, "weibull", v[0] - v[1] * x, 1 / v[2])

            peak = naive.climb(plain, np.delete(start, at))[1]
            assert fit.loglik - peak == pytest.approx(DROP, abs=1e-5)


def test_uncensored_lognormal_with_several_terms_is_least_squares():
    random = np.random.default_rng(3)
    volts, celsius, damp = random.uniform(5, 9, 90), random.uniform(20, 90, 90), random.random(90)
    site = random.choice(["north", "south", "east"], 90)
    design = np.column_stack(
        [np.log(volts), 11604.518 / (celsius + 273.15), damp, site == "north", site == "south"]
    )
    times = np.exp(design @ [-2, 0.4, -1, 0.5, -0.3] + random.normal(0, 0.5, 90))
    terms = [
        Covariate.stress("volts", volts),
        Covariate.stress("celsius", celsius, "arrhenius"),
        Covariate.stress("damp", damp, "log-linear"),
        Covariate.category("site", site),
    ]
    fit = fit_regression(LifeData.of(times, times), terms, "lognormal")
    peer = sm.OLS(np.log(times), sm.add_constant(design)).fit()
    assert fit.coefficients == pytest.approx(peer.params, rel=1e-7)
    assert fit.standard_errors == pytest.approx(peer.bse * np.sqrt(84 / 90), rel=1e-7)
    assert fit.loglik == pytest.approx(peer.llf - np.log(times).sum())
    ratio = next(e for e in estimates(fit) if e.name == "Life ratio, site north")
    assert ratio.value == pytest.approx(np.exp(peer.params[4]))


@settings(max_examples=20)
@given(st.integers(-12, 12), st.sampled_from([0, 1e3, -1e6, 1e8]))
def test_scale_and_centre_of_a_covariate_do_not_matter(power, offset):
    data, stresses = naive.mixed_rows(4, 40)
    plain, moved = (
        fit_regression(data, [Covariate.stress("x", values, "log-linear")])
        for values in (stresses, (stresses + offset) * 10.0**power)
    )
    assert moved.loglik == pytest.approx(plain.loglik, abs=1e-6)
    (slope, _, life), (moved_slope, _, moved_life) = estimates(plain), estimates(moved)
    for name in ("value", "error", "low", "high"):
        assert getattr(moved_slope, name) * 10.0**power == pytest.approx(getattr(slope, name), 1e-5)
        assert getattr(moved_life, name) == pytest.approx(getattr(life, name), 1e-5)


def test_temperature_units_give_one_activation_energy():
    data, stresses = naive.mixed_rows(5)
    celsius = 5 * stresses
    kelvin = celsius + 273.15
    readings = {"C": celsius, "K": kelvin, "F": 1.8 * celsius + 32, "R": 1.8 * kelvin}
    energies = [
        fit_regression(data, [Covariate.stress("t", v, "arrhenius", "", unit)]).coefficients[1]
        for unit, v in readings.items()
    ]
    assert energies == pytest.approx([energies[0]] * 4)
    assert energies[0] > 0


@pytest.mark.parametrize("outlier", [1.0, 1e30])
def test_a_large_fit_reaches_the_same_maximum_as_the_plain_search(outlier):
    data, stresses = naive.mixed_rows(7, 40_000)
    data.lower[0] = data.upper[0] = data.lower[0] * outlier
    fit = fit_regression(data, [Covariate.stress("load", stresses)])
    plain = maximise(Likelihood(data, fit.family, np.log(stresses)))
    assert fit.loglik == pytest.approx(plain.loglik, rel=1e-12)
    assert fit.maximum.theta == pytest.approx(plain.theta, rel=1e-7)


def _refusal(data, *terms, family="weibull"):
    with pytest.raises(InputError) as refusal:
        fit_regression(data, terms, family)
    return str(refusal.value)


def test_what_the_data_cannot_settle_is_explained():
    data, stresses = naive.mixed_rows(6)
    load = Covariate.stress("load", stresses)
    noise = Covariate.stress("noise", np.arange(len(data)) % 7, "log-linear")
    message = _refusal(data, load, noise, Covariate.stress("psi", 14.5 * stresses))
    assert "“load” and “psi” change together" in message
    assert "collinear" in _refusal(data, load, Covariate.category("rig", stresses))
    assert "single level, load 3" in _refusal(data, replace(load, values=0 * stresses + 3))
    assert "positive stress, not 0" in _refusal(data, replace(load, values=stresses - 10))
    assert "absolute zero" in _refusal(data, Covariate.stress("t", -20 * stresses, "arrhenius"))
    assert "too large" in _refusal(data, Covariate.stress("x", 1e200 * stresses, "log-linear"))
    assert "too many" in _refusal(data, Covariate.category("serial", np.arange(len(data))))
    assert "one value for each row" in _refusal(data, replace(load, values=stresses[1:]))


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
def test_separation_is_explained(family):
    inf, levels = np.inf, [1, 1, 1, 2, 2, 2]
    load, site = Covariate.stress("load", levels), Covariate.category("site", levels)
    idle = LifeData.of([9, 9, 9, 1, 2, 3], [inf, inf, inf, 1, 2, 3])
    assert "All the failures are at load 2" in _refusal(idle, load, family=family)
    assert "no failures at site 1" in _refusal(idle, site, family=family)
    found = LifeData.of([0, 0, 0, 1, 2, 3], [5, 5, 5, 1, 2, 3])
    assert "site 1 was found failed" in _refusal(found, site, family=family)
    assert "no finite maximum" in _refusal(found, load, family=family)
    on_a_line = LifeData.of([8, 8, 8, 2, 2, 2], [8, 8, 8, 2, 2, 2])
    assert "no finite maximum" in _refusal(on_a_line, load, family=family)
    assert "No unit has failed" in _refusal(LifeData.of(levels, inf), load, family=family)
