import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from core.bayes.grid import grid_posterior
from core.bayes.marginal import Marginal
from core.bayes.prior import prior_for
from core.bayes.regions import LEVELS, credible_regions
from core.bayes.sentences import life_sentence
from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.life.data import LifeData
from core.life.fit import fit_life
from core.project.project import Project
from core.records.source import life_data, with_life_table
from core.tables.reading import read_table
from tests.core.bayes import naive
from tests.core.bayes.cases import REFERENCE_PRIOR, awkward, barrels, simulated
from tests.reference import AWKWARD, REFERENCE, reference_file

SHARES = np.array([0.005, 0.025, 0.1, 0.5, 0.9, 0.975])


def posterior(data, settings):
    return grid_posterior(data, prior_for(data, settings))


def assert_matches_trapezoids(data, settings, **sizes):
    grid = posterior(data, settings)
    shapes, lives = grid.summary.shape.quantile(SHARES), grid.summary.mean_life.quantile(SHARES)
    of_shape, of_life = naive.shares_below(
        data, grid.prior, grid.quadrature, shapes, lives, **sizes
    )
    np.testing.assert_allclose(of_shape, SHARES, atol=3e-4)
    np.testing.assert_allclose(of_life[np.isfinite(lives)], SHARES[np.isfinite(lives)], atol=3e-4)
    assert grid.quadrature.edge_mass < 1e-8


@pytest.mark.parametrize("reading", ["found", "exact"])
def test_the_reference_posteriors(reading):
    summary = posterior(barrels(reading), REFERENCE_PRIOR).summary
    expected = REFERENCE["posterior"][f"examples/barrel_2020.csv, {reading}"]
    for key in expected.keys() - {"shape_prior", "scale_prior"}:
        assert getattr(summary, key) == pytest.approx(expected[key], rel=5e-3), key
    for key in ("p_wear_out", "p_below_rated"):
        assert 1 - getattr(summary, key) == pytest.approx(1 - expected[key], rel=0.02)


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("rated", [False, True])
def test_awkward_records(name, rated):
    data = awkward(name)
    assert_matches_trapezoids(data, PriorSettings(2 * data.oldest_age if rated else None))


def test_the_curved_ridge_of_the_bearing_cages():
    table = read_table(reference_file("data/life/bearingcage.csv"))
    assert_matches_trapezoids(life_data(with_life_table(Project(), table)), PriorSettings())


def test_a_ridge_that_the_data_leave_open():
    one_age = LifeData.of([0, 100], [100, np.inf], count=[1e4, 99e4])
    assert_matches_trapezoids(one_age, PriorSettings(), rows=3000, columns=300)


@pytest.mark.parametrize("settings", [PriorSettings(20.0), PriorSettings(5e5, 50.0, None, 50.0)])
def test_a_prior_far_from_the_data_is_integrated_and_reported(settings):
    assert_matches_trapezoids(barrels(), settings, rows=1500, columns=300)
    assert "conflict" in posterior(barrels(), settings).problems[0].message


def test_an_exponential_life_has_an_inverse_gamma_posterior():
    data = LifeData.of([3, 8, 11, 20, 30], [3, 8, 11, 20, np.inf])
    # The shape is pinned at 1, and the scale's prior is all but flat.
    summary = posterior(data, PriorSettings(None, 1e6, 1e6, 1.0, 1e-12)).summary
    exact = stats.invgamma(3, scale=72)
    assert summary.mean_life.quantile(SHARES) == pytest.approx(exact.ppf(SHARES), rel=1e-3)
    assert summary.mean_life_mode == pytest.approx(72 / 4, rel=5e-3)
    low, high = summary.mean_life_hdi_95
    assert exact.cdf(high) - exact.cdf(low) == pytest.approx(0.95, abs=2e-4)
    assert exact.pdf(low) == pytest.approx(exact.pdf(high), rel=0.03)


def test_a_million_rows_give_the_normal_approximation():
    data = simulated(1_000_000)
    grid, fit = posterior(data, PriorSettings(900.0)), fit_life(data)
    error = np.sqrt(fit.maximum.covariance[-1, -1])
    found = (grid.summary.shape.quantile(SHARES) - fit.shape) / error
    np.testing.assert_allclose(found, special.ndtri(SHARES), atol=0.02)
    assert not grid.problems


def test_the_weak_prior_has_no_unit():
    tiny, huge = (posterior(awkward(f"{n}_ages.csv"), PriorSettings()) for n in ("tiny", "huge"))
    assert huge.summary.p_wear_out == pytest.approx(tiny.summary.p_wear_out, rel=1e-7)
    assert huge.summary.mean_life_median == pytest.approx(1e23 * tiny.summary.mean_life_median)
    assert huge.summary.p_below_rated is None
    assert "rated" not in life_sentence(huge.summary)


@pytest.mark.parametrize("name", [n for n, answer in AWKWARD.items() if isinstance(answer, str)])
def test_with_no_maximum_the_prior_decides(name):
    assert "prior decides" in posterior(awkward(name), PriorSettings()).problems[-1].message


def test_an_unsettled_life_is_given_only_a_lower_bound():
    sentence = life_sentence(posterior(awkward("no_failures.csv"), PriorSettings()).summary)
    assert sentence.startswith(
        "Mean life is too uncertain to state, but 95\u00a0% likely to exceed"
    )


def test_the_barrels_raise_no_doubt():
    grid = posterior(barrels(), PriorSettings(7500))
    assert not grid.problems
    assert life_sentence(grid.summary).startswith(
        "99.9\u00a0% likely that mean life is below the rated"
    )


def test_a_shape_that_nothing_confines_is_refused():
    with pytest.raises(InputError, match="confine"):
        posterior(awkward("no_failures.csv"), PriorSettings(None, 0.001, 0.001))


@pytest.mark.parametrize("most", [100, 900])
def test_nodes_and_draws_average_as_the_posterior_does(most):
    grid = posterior(barrels(), REFERENCE_PRIOR)
    shapes, logs = np.linspace(0.3, 12, 300), np.linspace(7, 12, 600)
    heights = [
        naive.log_likelihood(barrels(), b, logs) + naive.log_prior(grid.prior, b, logs) - np.log(b)
        for b in shapes
    ]

    def survival(shape, scale):
        return np.exp(-((2500 / scale) ** shape))

    exact = (special.softmax(heights) * survival(shapes[:, None], np.exp(logs))).sum()
    *nodes, weights = grid.nodes(most)
    assert len(weights) <= most
    assert weights @ survival(*nodes) == pytest.approx(exact, rel=1e-4)
    assert survival(*grid.draws(4000, 3)).mean() == pytest.approx(exact, rel=5e-4)


def test_the_outlines_enclose_their_probabilities():
    data = barrels()
    grid = posterior(data, REFERENCE_PRIOR)
    shapes, scales = grid.draws(4000, 0)
    for level, (x, y) in zip(LEVELS, credible_regions(data, grid).outlines, strict=True):
        straddles = (y[:-1, None] > shapes) != (y[1:, None] > shapes)
        crossings = (straddles & ((x[:-1, None] + x[1:, None]) / 2 > scales)).sum(axis=0)
        assert (crossings % 2).mean() == pytest.approx(level, abs=0.01)


def test_the_mode_and_shortest_interval_of_draws():
    exact = stats.gamma(9)
    marginal = Marginal.of_sorted(exact.ppf((np.arange(200_000) + 0.5) / 200_000))
    assert marginal.mode == pytest.approx(8, rel=0.01)
    low, high = marginal.interval(0.8)
    assert exact.pdf(low) == pytest.approx(exact.pdf(high), rel=0.01)
    assert marginal.interval(0.8, "equal-tailed") == pytest.approx(exact.interval(0.8), rel=1e-3)


positive = st.floats(-25, 25).map(lambda log: 10.0**log)
weights = st.floats(-3, 6).map(lambda log: 10.0**log)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(
    st.integers(0, 999),
    st.builds(
        PriorSettings,
        st.none() | positive,
        weights,
        st.none() | positive,
        weights,
        st.none() | positive,
    ),
)
def test_any_prior_gives_an_ordered_answer_or_a_refusal(seed, settings):
    data = simulated(1 + seed % 12, seed, ("exact", "found", "interval"), late=seed % 2)
    try:
        grid = posterior(data, settings)
    except InputError:
        return
    low, high = grid.summary.mean_life_equal_tailed_95
    assert low <= grid.summary.mean_life_median <= high
    assert 0 < grid.summary.p_wear_out < 1
    assert np.isfinite(grid.draws(50, 0)).all()
    credible_regions(data, grid)
