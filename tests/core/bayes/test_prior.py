import numpy as np
import pytest
from scipy import integrate, special, stats

from core.bayes.prior import prior_for, prior_rates
from core.bayes.settings import PriorSettings
from core.errors import InputError
from tests.core.bayes.cases import barrels


def test_the_default_constants():
    prior = prior_for(barrels(), PriorSettings(7500))
    assert (prior.shape_alpha, prior.shape_rate, prior.scale_alpha) == (2, 1.678, 2)
    assert prior.scale_rate == pytest.approx(0.000281, abs=5e-7)
    assert "7,500" in prior.description


@pytest.mark.parametrize("factor", [0.5, 1, 4])
@pytest.mark.parametrize("settings", [PriorSettings(7500), PriorSettings(0.02, 9.0, None, 0.7)])
def test_the_prior_gives_even_odds(settings, factor):
    prior = prior_for(barrels(), settings).strengthened(factor)
    shape = stats.gamma(prior.shape_alpha, scale=1 / prior.shape_rate)

    def below_rated(share):
        scale = prior.rated_life * np.exp(-special.gammaln(1 + 1 / shape.ppf(share)))
        return special.gammainc(prior.scale_alpha, prior.scale_rate * scale)

    assert shape.cdf(1) == pytest.approx(0.5, abs=2e-4)
    assert integrate.quad(below_rated, 0, 1)[0] == pytest.approx(0.5, abs=2e-4)


@pytest.mark.parametrize("rated_life", [7500, None])
@pytest.mark.parametrize("shape", [0.4, 3.0])
def test_the_density_is_in_shape_and_scale(rated_life, shape):
    prior, logs = prior_for(barrels(), PriorSettings(rated_life)), np.linspace(-250, 250, 20_001)
    over_scale = np.trapezoid(np.exp(prior.log_density(shape, np.exp(logs)) + logs), logs)
    assert over_scale == pytest.approx(stats.gamma.pdf(shape, 2, scale=1 / 1.678), rel=1e-8)
    assert prior.log_density([[-1.0], [1.0]], [0.0, 5.0]).ravel()[:3].tolist() == [-np.inf] * 3


def test_no_rated_life_is_invented():
    prior = prior_for(barrels(), PriorSettings())
    assert prior.weak
    assert prior.rated_life is None
    assert prior.description.startswith("Weak prior")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"rated_life": -5.0}, "rated life"),
        ({"rated_life": 1e308}, "rated life"),
        ({"shape_alpha": 0.0}, "weight of the shape"),
        ({"scale_rate": 0.0}, "rate of the scale"),
        ({"rated_life": 5.0, "shape_rate": 1e9}, "even odds"),
    ],
)
def test_bad_constants_are_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        prior_for(barrels(), PriorSettings(**fields))


@pytest.mark.parametrize("shape_alpha", [0.5, 2, 50, 1e6])
@pytest.mark.parametrize("scale_alpha", [0.5, 2, 50, 1e6])
def test_the_solved_rate_balances_the_odds_at_any_weight(shape_alpha, scale_alpha):
    shape_rate, scale_rate = prior_rates(PriorSettings(7500, shape_alpha, None, scale_alpha))
    shapes = stats.gamma(shape_alpha, scale=1 / shape_rate).ppf((np.arange(400) + 0.5) / 400)
    scales = 7500 * np.exp(-special.gammaln(1 + 1 / shapes))
    below = stats.gamma(scale_alpha, scale=1 / scale_rate).cdf(scales).mean()
    assert below == pytest.approx(0.5, abs=1e-7)
