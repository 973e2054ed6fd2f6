import arviz
import numpy as np
import pytest
from scipy import signal

from core.bayes.mcmc.diagnostics import diagnose, diagnose_and_sort
from core.bayes.prior import prior_for
from core.bayes.settings import SamplerSettings
from core.errors import InputError
from core.sampler.checks import known_series
from core.sampler.sampling import life_sampling
from tests.core.bayes.cases import REFERENCE_PRIOR, barrels


def autoregressive(memory, chains, draws):
    noise = np.random.default_rng(draws).standard_normal((chains, draws))
    return signal.lfilter([1.0], [1.0, -memory], noise)


def sampled(method, draws):
    data, settings = barrels(), SamplerSettings(method=method)
    run = life_sampling(data, prior_for(data, REFERENCE_PRIOR), settings).run
    return run.advance(draws).series("Mean life")


SERIES = {
    "independent": lambda: autoregressive(0, 4, 1000),
    "antithetic": lambda: autoregressive(-0.6, 2, 500),
    "odd length": lambda: autoregressive(0.7, 3, 1001),
    "slow": lambda: autoregressive(0.998, 4, 6000),
    "apart": lambda: autoregressive(0.5, 4, 401) + np.arange(4)[:, None],
    "unequal spreads": lambda: autoregressive(0.5, 4, 400) * np.arange(1, 5)[:, None],
    "heavy tail": lambda: np.exp(20 * autoregressive(0.5, 4, 700)),
    "ties": lambda: autoregressive(0.8, 4, 20_001).round(),
    "long stays": lambda: np.repeat(autoregressive(0.5, 3, 9001), 7, axis=1),
    "crowded": lambda: np.exp(40 * autoregressive(0.5, 2, 8000)),
    "short": lambda: autoregressive(0.3, 2, 9),
    "self-test": known_series,
    "Metropolis": lambda: sampled("metropolis", 120_000),
    "NUTS": lambda: sampled("nuts", 8000),
}


@pytest.mark.parametrize("name", SERIES)
def test_the_figures_are_arvizs(name):
    series = SERIES[name]()
    before = series.copy()
    found, ordered = diagnose_and_sort(series)
    assert found.rhat == pytest.approx(arviz.rhat(series), rel=1e-9)
    for method in ("bulk", "tail", "median"):
        expected = arviz.ess(series, method=method)
        assert getattr(found, f"ess_{method}") == pytest.approx(expected, rel=1e-8), method
    for method in ("mean", "median"):
        expected = arviz.mcse(series, method=method)
        assert getattr(found, f"mcse_{method}") == pytest.approx(expected, rel=1e-8), method
    np.testing.assert_array_equal(ordered, np.sort(before, axis=None))
    np.testing.assert_array_equal(series, before)


def test_the_autocorrelation_of_an_autoregression():
    found = diagnose(autoregressive(0.8, 4, 50_000))
    np.testing.assert_allclose(found.autocorrelation[:10], 0.8 ** np.arange(10), atol=0.015)


def test_frozen_chains_have_no_good_figure():
    assert np.isnan(diagnose(np.ones((4, 100))).ess_bulk)
    assert diagnose(np.ones((4, 100)) * np.arange(4)[:, None]).rhat == np.inf


@pytest.mark.parametrize("series", [np.ones((2, 3)), np.array([[1, 2, np.nan, 4, 5]])])
def test_what_cannot_be_judged_is_refused(series):
    with pytest.raises(InputError, match="at least four draws"):
        diagnose(series)
