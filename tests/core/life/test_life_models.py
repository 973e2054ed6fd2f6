"""The life-model interface, against SciPy's distributions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from core.life.distributions.competing import CompetingLife
from core.life.distributions.families import LOGLOGISTIC, LOGNORMAL, SHAPED, WEIBULL
from core.life.distributions.limited import LimitedLife
from core.life.distributions.mixed import MixedLife
from core.life.distributions.model import LifeModel
from core.life.distributions.standard_kernel import DENSITY, FAILURE, SURVIVAL, log_terms
from core.life.distributions.threshold import ThresholdLife
from core.life.fast.surface import surface_of
from core.life.likelihood import Likelihood
from tests.core.bayes.cases import simulated
from tests.core.life.one_life import column, life

PEERS = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda shape, scale: stats.lognorm(1 / shape, scale=scale),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
}
AGES = np.array([3.0, 400.0, 1000.0, 1300.0])
KINDS = ("exact", "found", "interval")


@pytest.mark.parametrize("shape", [0.3, 1.0, 2.5, 12.0])
@pytest.mark.parametrize("name", SHAPED)
def test_each_family_matches_scipy(name, shape):
    model, peer, logs = life(SHAPED[name], shape, 1000), PEERS[name](shape, 1000), np.log(AGES)
    assert model.log_survival(logs)[0] == pytest.approx(peer.logsf(AGES), 1e-9)
    assert model.log_density(logs)[0] == pytest.approx(peer.logpdf(AGES), 1e-9)
    hazards = np.array([1e-6, 0.7, 9.0])
    assert np.exp(model.log_age_at(hazards)[0]) == pytest.approx(peer.isf(np.exp(-hazards)), 1e-7)
    used = [integrate.quad(peer.sf, 0, age, epsrel=1e-10)[0] for age in AGES]
    assert model.restricted_mean(AGES)[0] == pytest.approx(used, 1e-8)
    mean = peer.mean() if shape > SHAPED[name].infinite_mean_shape else np.inf
    assert np.exp(model.log_mean()[0, 0]) == pytest.approx(mean)
    left = np.exp(model.log_life_left(AGES, 0.2)[0])
    assert peer.logsf(AGES) - peer.logsf(AGES + left) == pytest.approx(0.2, 1e-7)
    assert model.added_hazard(AGES, left)[0] == pytest.approx(0.2, 1e-7)


@pytest.mark.parametrize("name", SHAPED)
def test_wear_out_is_a_hazard_rate_that_still_rises_at_the_median(name):
    family = SHAPED[name]
    for shape in family.wear_out_shape * np.array([0.98, 1.02]):
        peer, model = PEERS[name](shape, 1000), life(family, shape, 1000)
        near = peer.median() * np.array([0.999, 1.001])
        before, after = peer.pdf(near) / peer.sf(near)
        assert model.wears_out().item() == LifeModel.wears_out(model).item() == (after > before)


@pytest.mark.parametrize("name", SHAPED)
def test_each_kernel_case_matches_its_family(name):
    family, zs = SHAPED[name], [-30.0, -2.0, 0.3, 2.5]
    parts = {
        DENSITY: family.log_density,
        SURVIVAL: family.log_survival,
        FAILURE: family.log_failure,
    }
    for part, plain in parts.items():
        values = [log_terms(family.code, part, z)[0] for z in zs]
        assert values == pytest.approx(plain(np.array(zs)), 1e-10)


def test_a_family_with_no_kernel_case_raises():
    unknown = type("Unknown", (type(LOGNORMAL),), {"code": 99})("unknown", "Unknown")
    data = simulated(30)
    with pytest.raises(ValueError, match="no case"):
        Likelihood(data, unknown).at(1.0, 1000.0)
    with pytest.raises(ValueError, match="no case"):
        surface_of(data, unknown).grid([1.0], [1000.0])


@pytest.mark.parametrize("size", [60, 30_000])
@pytest.mark.parametrize("name", SHAPED)
def test_model_surface_and_kernel_give_one_likelihood(name, size):
    family, data = SHAPED[name], simulated(size, 3, KINDS, late=True)
    for shape, scale in ((0.4, 3000.0), (1.8, 1000.0), (3.9, 700.0)):
        plain = Likelihood(data, family).at(shape, scale)
        assert surface_of(data, family).grid([shape], [scale])[0, 0] == pytest.approx(plain, 1e-9)
        assert life(family, shape, scale).log_likelihood(data)[0][0] == pytest.approx(plain, 1e-9)


def weibull(values):
    return WEIBULL.lives(column(values[0]), column(values[1]))


def wrapped(values):
    a, b, c, d, share = (column(value) for value in values)
    return LimitedLife(CompetingLife((WEIBULL.lives(a, b), LOGLOGISTIC.lives(c, d))), share)


@pytest.mark.parametrize(
    ("make", "values"),
    [
        (wrapped, [3.0, 7.0, 0.8, 8.0, 0.7]),
        (lambda v: MixedLife(weibull(v), weibull(v[2:]), column(v[4])), [3.0, 6.0, 1.8, 8.0, 0.3]),
        (lambda v: ThresholdLife(weibull(v), column(v[2])), [1.6, 7.0, 5.0]),
        (lambda v: LOGNORMAL.lives(column(v[0]), column(v[1])), [1.3, 6.8]),
    ],
)
def test_the_gradient_matches_differences(make, values):
    data, steps = simulated(80, 4, KINDS, late=True), 1e-6 * np.eye(len(values))
    above, below = (
        np.array([make(values + side * step).log_likelihood(data)[0][0] for step in steps])
        for side in (1, -1)
    )
    assert len(make(values).parameters) == len(values)
    assert make(values).log_likelihood(data)[1][:, 0] == pytest.approx((above - below) / 2e-6, 1e-5)


def test_a_wrapper_inherits_the_rest_of_the_interface():
    one = life(WEIBULL, 2.5, 1000)
    # Two equal Weibull modes make a Weibull life again.
    both, same = CompetingLife((one, one)), life(WEIBULL, 2.5, 1000 / 2**0.4)
    assert both.log_age_at(np.array([0.01, 3])) == pytest.approx(
        same.log_age_at(np.array([0.01, 3]))
    )
    assert both.restricted_mean(AGES) == pytest.approx(same.restricted_mean(AGES), 1e-9)
    assert both.log_mean() == pytest.approx(same.log_mean(), 1e-9)
    few = LimitedLife(one, column(0.3))
    assert np.isinf(few.log_age_at(np.log([2.0]))).all()
    assert few.log_mean() > 680
    assert (both.wears_out().item(), few.wears_out().item()) == (True, False)
    two = replace(few, share=np.array([[0.3, 0.6]])).take(groups=np.array([1, 0, 1]))
    assert np.exp(two.log_survival(np.log([1e9]))[0]) == pytest.approx([0.4, 0.7, 0.4])


def compound_lives(shape):
    """Each with its survival and its density, from SciPy's Weibull."""
    a, b = stats.weibull_min(shape, scale=900), stats.weibull_min(1.5, scale=4000)
    first, second = life(WEIBULL, shape, 900), life(WEIBULL, 1.5, 4000)
    return [
        (LimitedLife(first, column(0.3)), lambda t: 0.7 + 0.3 * a.sf(t), lambda t: 0.3 * a.pdf(t)),
        (LimitedLife(first, column(1.0)), a.sf, a.pdf),
        (
            MixedLife(first, second, column(0.3)),
            lambda t: 0.3 * a.sf(t) + 0.7 * b.sf(t),
            lambda t: 0.3 * a.pdf(t) + 0.7 * b.pdf(t),
        ),
        (
            CompetingLife((first, second)),
            lambda t: a.sf(t) * b.sf(t),
            lambda t: a.pdf(t) * b.sf(t) + a.sf(t) * b.pdf(t),
        ),
        (ThresholdLife(first, column(200)), lambda t: a.sf(t - 200), lambda t: a.pdf(t - 200)),
        (ThresholdLife(first, column(0)), a.sf, a.pdf),
    ]


@pytest.mark.parametrize("shape", [0.3, 2.5, 12.0])
def test_each_compound_life_matches_scipy(shape):
    logs = np.log(AGES)
    for model, survival, density in compound_lives(shape):
        assert np.exp(-model.hazard(logs)[0]) == pytest.approx(survival(AGES), 1e-9, 0)
        assert np.exp(model.log_density(logs)[0]) == pytest.approx(density(AGES), 1e-9, 0)
        rates = AGES * density(AGES) / survival(AGES)
        assert model.hazard_slope(logs)[0] == pytest.approx(rates, 1e-9, 0)
        hazards = np.array([0.01, 0.1, 0.3])
        assert -np.log(survival(np.exp(model.log_age_at(hazards)[0]))) == pytest.approx(hazards)
        used = [integrate.quad(survival, 0, age, points=[min(200, age)])[0] for age in AGES]
        assert model.restricted_mean(AGES)[0] == pytest.approx(used, 1e-6)


@pytest.mark.parametrize("shape", [0.1, 200.0])
def test_a_compound_life_keeps_its_head_at_the_extremes(shape):
    logs = np.array([-np.inf, -600, 0, 6.8, 20, 690])
    for model, _, _ in compound_lives(shape):
        hazards = model.hazard(logs)[0]
        assert hazards[0] == 0
        assert (np.diff(hazards) >= 0).all()
        assert np.isfinite([hazards, model.hazard_slope(logs)[0]]).all()
        ages = model.log_age_at(np.array([0, 1e-9, 0.2, 30, np.inf]))[0]
        assert (ages[1:] >= ages[:-1]).all()
        assert ages[-1] == np.inf
        assert np.isfinite(model.hazard_table()).all()
