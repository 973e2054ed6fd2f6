import mpmath
import numpy as np
import pytest
from scipy import stats

from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import FAMILIES, WEIBULL
from core.life.fit import fit_life
from core.life.likelihood import Likelihood
from core.life.maximum import maximise
from tests.reference import AWKWARD, reference_file

PEERS = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda shape, scale: stats.lognorm(1 / shape, scale=scale),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
}


def mixed_rows(rng, n=40):
    lower = rng.uniform(20, 200, n)
    kind = np.arange(n) % 4
    upper = np.choose(kind, [lower, np.inf, lower * rng.uniform(1.01, 2, n), lower])
    entry = np.where(rng.random(n) < 0.3, rng.uniform(0, 19, n), 0)
    return LifeData.of(np.where(kind == 3, 0, lower), upper, entry, rng.integers(1, 4, n))


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize("seed", range(5))
def test_value_matches_scipy_and_derivatives_match_differences(name, seed):
    rng = np.random.default_rng(seed)
    data = mixed_rows(rng)
    x = rng.normal(1000, 3, (len(data), 2))
    coefficients, shape = np.array([4.6 - 20, 0.05, -0.03]), rng.uniform(0.5, 3)
    peer = PEERS[name](shape, np.exp(coefficients[0] + x @ coefficients[1:]))
    mass = peer.sf(np.maximum(data.lower, data.entry)) - peer.sf(data.upper)
    terms = np.log(np.where(data.exact, peer.pdf(data.ages), mass)) - peer.logsf(data.entry)

    likelihood = Likelihood(data, FAMILIES[name], x)
    theta = likelihood.theta_of(coefficients, shape)
    value, gradient, hessian = likelihood.evaluate(theta)
    assert value == pytest.approx(data.count @ terms, rel=1e-9)
    assert likelihood.coefficients(theta) == pytest.approx(coefficients)
    for j, step in enumerate(1e-6 * np.eye(4)):
        up, down = likelihood.evaluate(theta + step), likelihood.evaluate(theta - step)
        assert gradient[j] == pytest.approx((up[0] - down[0]) / 2e-6, rel=1e-5, abs=1e-5)
        assert hessian[j] == pytest.approx((up[1] - down[1]) / 2e-6, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize("ratio", [1 + 1e-12, 1 + 1e-6, 1.001, 3.0])
@pytest.mark.parametrize(("shape", "scale"), [(0.05, 1), (8, 1e5), (4, 2), (2, 90)])
def test_intervals_stay_exact_in_the_tails_and_when_narrow(name, ratio, shape, scale):
    survival = {
        "weibull": lambda z: mpmath.exp(-mpmath.exp(z)),
        "lognormal": lambda z: mpmath.ncdf(-z),
        "loglogistic": lambda z: 1 / (1 + mpmath.exp(z)),
    }[name]
    with mpmath.workdps(800):
        low, high = (shape * mpmath.log(mpmath.mpf(t) / scale) for t in (100, 100 * ratio))
        expected = float(mpmath.log(survival(low) - survival(high)))
    likelihood = Likelihood(LifeData.of([100], [100 * ratio]), FAMILIES[name])
    assert likelihood.at(shape, scale) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_answers(name):
    rows = np.genfromtxt(reference_file(f"awkward/{name}"), delimiter=",", names=True)
    entry = rows["entry"] if "entry" in rows.dtype.names else 0
    fit = fit_life(LifeData.of(rows["lower"], rows["upper"], entry, rows["count"]))
    answer = AWKWARD[name]
    if isinstance(answer, str):
        assert answer in fit.no_maximum
        return
    assert (fit.units, fit.failures) == (answer["units"], answer["failures"])
    assert (fit.shape, fit.scale) == pytest.approx((answer["shape"], answer["scale"]), rel=1e-4)
    assert fit.loglik == pytest.approx(answer["loglik"], abs=1e-5)
    for bound in fit.shape_bounds():
        held = maximise(fit.likelihood, [(fit.likelihood.shape_row(), bound)])
        assert 2 * (fit.loglik - held.loglik) == pytest.approx(stats.chi2(1).ppf(0.95), abs=1e-5)


def test_exponential_scale_is_time_at_risk_over_failures():
    fit = fit_life(LifeData.of([5, 9, 20], [5, 9, np.inf], entry=[0, 2, 4]), "exponential")
    assert (fit.shape, fit.scale) == pytest.approx((1, (5 + 7 + 16) / 2))


def test_failures_younger_than_survivors_have_no_maximum():
    fit = fit_life(LifeData.of([0, 0, 30, 8], [5, 10, np.inf, np.inf]))
    assert "flatter shape" in fit.no_maximum


def test_a_group_without_failures_does_not_converge():
    data = LifeData.of([3, 5, 9, 10, 10], [3, 5, 9, np.inf, np.inf])
    assert not maximise(Likelihood(data, WEIBULL, np.array([0.0, 0, 0, 1, 1]))).converged


@pytest.mark.parametrize(
    ("lower", "upper", "cause"),
    [([1, -2], [1, 2], "Row 2: an age is negative"), ([5], [4], "below"), ([], [], "no rows")],
)
def test_bad_records_are_refused(lower, upper, cause):
    with pytest.raises(InputError, match=cause):
        LifeData.of(lower, upper)
