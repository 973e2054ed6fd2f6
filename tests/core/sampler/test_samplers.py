import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from core.bayes.grid import grid_posterior
from core.bayes.mcmc.diagnostics import diagnose
from core.bayes.mcmc.draws import save_draws
from core.bayes.mcmc.run import Control, Run
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings, SamplerSettings
from core.bayes.target_kernel import log_density, record, scratch_for
from core.bayes.targets import gaussian_model, regression_model
from core.errors import InputError
from core.examples import EXAMPLES
from core.life.distributions.families import FAMILIES, WEIBULL
from core.life.likelihood import Likelihood
from core.progress import Cancelled, Progress
from core.project.project import Project
from core.sampler.checks import checks
from core.sampler.comparison import compare_methods, sensitivity
from core.sampler.regression_target import regression_subject, regression_target
from core.sampler.result import summarise
from core.sampler.sampling import life_sampling, sample_life, sample_subject
from tests.core.bayes.cases import REFERENCE_PRIOR, awkward, barrels, simulated
from tests.reference import AWKWARD, REFERENCE

ALL_KINDS = ("exact", "found", "interval")
METHODS = {
    "metropolis": SamplerSettings(draws=400_000),
    "nuts": SamplerSettings(method="nuts", draws=60_000),
    "fixed": SamplerSettings(walk="fixed", draws=600_000),
}


def new_run(settings, data=None, prior=REFERENCE_PRIOR):
    data = data or barrels()
    return life_sampling(data, prior_for(data, prior), settings).run


def density_and_draw(model, position):
    scratch, position = scratch_for(model.target), np.array(position, dtype=float)
    gradient, draw = np.empty(model.size), np.empty((model.stored, 1))
    value = log_density(model.target, scratch, position, gradient)
    record(model.target, scratch, position, draw, 0)
    return value, gradient, draw[:, 0]


def assert_gradient(model, position):
    def at(moved):
        return density_and_draw(model, moved)[0]

    steps = 1e-5 * np.eye(model.size)
    slopes = [(at(position + step) - at(position - step)) / 2e-5 for step in steps]
    np.testing.assert_allclose(density_and_draw(model, position)[1], slopes, rtol=2e-5, atol=2e-5)


@pytest.mark.parametrize("reading", ["found", "exact"])
@pytest.mark.parametrize("method", METHODS)
def test_the_reference_posteriors(reading, method):
    data = barrels(reading)
    sample = sample_life(data, prior_for(data, REFERENCE_PRIOR), METHODS[method])
    expected = REFERENCE["posterior"][f"examples/barrel_2020.csv, {reading}"]
    assert sample.verdict.passed, sample.verdict.faults
    for name, key in (("Shape", "shape_median"), ("Mean life", "mean_life_median")):
        error = sample.diagnostics[name].mcse_median
        assert getattr(sample.summary, key) == pytest.approx(expected[key], abs=4 * error)
    for key in ("p_wear_out", "p_below_rated"):
        error = np.sqrt(expected[key] * (1 - expected[key]) / sample.verdict.ess)
        assert getattr(sample.summary, key) == pytest.approx(expected[key], abs=4 * error)
    for key in ("mean_life_hdi_80", "mean_life_hdi_95", "mean_life_equal_tailed_95"):
        assert getattr(sample.summary, key) == pytest.approx(expected[key], rel=0.015)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_records_agree_with_the_grid(name):
    data = awkward(name)
    for method, draws in (("metropolis", 40_000), ("nuts", 6000)):
        settings = SamplerSettings(method=method, draws=draws)
        assert sample_life(data, prior_for(data, PriorSettings()), settings).gap < 4


@pytest.mark.parametrize("rated_life", [None, 1500.0])
@pytest.mark.parametrize("size", [40, 20_000])
def test_the_life_density_is_the_plain_likelihood_times_the_prior(rated_life, size):
    data = simulated(size, 5, ALL_KINDS if size < 100 else ("exact", "found"), late=size < 100)
    prior, plain = prior_for(data, PriorSettings(rated_life)), Likelihood(data, WEIBULL)
    model = new_run(SamplerSettings(walk="fixed"), data, PriorSettings(rated_life)).model
    offset = None
    # The last shapes are steeper than the condensed terms hold for.
    for position in ([0.5, -0.4], [-9, 3], [-2, -8], [1, 12], [3, 0.01], [6, 0.001]):
        value, _, (shape, log_scale) = density_and_draw(model, position)
        scale = np.exp(log_scale)
        expected = plain.at(shape, scale) + prior.log_density(shape, scale) + np.log(shape * scale)
        offset = offset or value - expected
        assert value - offset == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("rated_life", [None, 1500.0])
@pytest.mark.parametrize("walk", ["adapted", "fixed"])
def test_the_life_gradient(rated_life, walk):
    data = simulated(40, 6, ALL_KINDS, late=True)
    model = new_run(SamplerSettings(walk=walk), data, PriorSettings(rated_life)).model
    for position in ([0.3, -0.2], [-1.7, 1.1], [-30.0 if walk == "adapted" else 1.0, 0.4]):
        assert_gradient(model, np.array(position))


@pytest.mark.parametrize("method", METHODS)
def test_threads_and_batches_change_no_draw(method):
    settings = METHODS[method]
    whole, run = new_run(settings).advance(24_000, threads=1), new_run(settings)
    for total in (4, 1236, 24_000):
        pieces = run.advance(total, threads=2)
    np.testing.assert_array_equal(whole.traces, pieces.traces)
    assert whole.acceptance_rates() == pieces.acceptance_rates()
    other = new_run(replace(settings, seed=2)).advance(400)
    assert other.traces[0][0, 1050] != whole.traces[0][0, 1050] != whole.traces[1][0, 1050]


@pytest.mark.parametrize("walk", ["adapted", "fixed"])
@pytest.mark.parametrize("name", ["barrels", *AWKWARD])
def test_the_squeeze_changes_no_draw(name, walk):
    data = barrels() if name == "barrels" else awkward(name)
    prior = PriorSettings(data.oldest_age if walk == "fixed" else None)
    squeezed, plain = (new_run(SamplerSettings(walk=walk), data, prior) for _ in range(2))
    total = 400_000 if name == "barrels" else 40_000
    np.testing.assert_array_equal(
        squeezed.advance(total).traces, plain.advance(total, squeezed=False).traces
    )
    assert squeezed.squeeze_held


def test_the_fixed_walk_is_textbook_metropolis_from_the_papers_start():
    data = barrels()
    prior, plain = prior_for(data, REFERENCE_PRIOR), Likelihood(data, WEIBULL)
    ours = new_run(SamplerSettings(walk="fixed", step=0.2, chains=1, warm_up=0)).advance(20_000)
    random = np.random.Generator(np.random.SFC64(np.random.SeedSequence(1).spawn(1)[0]))

    def height(logs):
        return plain.at(*np.exp(logs)) + prior.log_density(*np.exp(logs)) + logs.sum()

    here = np.log([1.0, 7500.0])
    for shape, log_scale in ours.traces[0].T[:500]:
        there = here + 0.2 * random.standard_normal(2)
        if height(there) - height(here) > -random.standard_exponential():
            here = there
        assert (np.log(shape), log_scale) == pytest.approx(tuple(here), abs=1e-10)


def test_nuts_recovers_a_correlated_gaussian_and_learns_its_metric():
    spreads, mean = np.array([0.01, 1.0, 50.0, 3.0, 0.3]), np.array([0.5, -2.0, 100.0, 0.0, 1.0])
    correlation = 0.95 ** np.abs(np.subtract.outer(np.arange(5), np.arange(5)))
    covariance = correlation * np.outer(spreads, spreads)
    model = gaussian_model(mean, covariance)
    draws = Run(model, "nuts", seed=3).advance(200_000)
    series = np.array([draws.series(name) for name in model.names])
    for values, centre in zip(series, mean, strict=True):
        found = diagnose(values)
        assert values.mean() == pytest.approx(centre, abs=4 * found.mcse_mean)
        assert found.ess_bulk > 100_000
    white = np.linalg.solve(np.linalg.cholesky(covariance), series.reshape(5, -1) - mean[:, None])
    np.testing.assert_allclose(np.cov(white), np.eye(5), atol=0.02)
    assert stats.kstest((white**2).sum(axis=0)[::10], stats.chi2(5).cdf).pvalue > 1e-3
    assert sum(draws.divergences()) == 0


def test_a_higher_target_acceptance_shortens_the_step_and_cuts_divergences():
    data = awkward("no_failures.csv")
    loose, tight = (
        sample_life(
            data,
            prior_for(data, PriorSettings()),
            SamplerSettings(method="nuts", draws=8000, target_acceptance=wanted),
        )
        for wanted in (0.6, 0.99)
    )
    assert sum(loose.draws.divergences()) > 10 * sum(tight.draws.divergences())
    assert max(tight.draws.step_sizes) < min(loose.draws.step_sizes)
    assert any("diverged" in fault for fault in loose.verdict.faults)


@pytest.mark.parametrize("chains", [1, 4])
@pytest.mark.parametrize("step", [1e-6, 0.002, 100.0])
def test_stuck_chains_never_pass(step, chains):
    data, settings = barrels(), SamplerSettings(walk="fixed", step=step, draws=8000, chains=chains)
    sample = sample_life(data, prior_for(data, REFERENCE_PRIOR), settings)
    assert not sample.verdict.passed
    assert sample.verdict.sentence.startswith("Do not rely")
    assert sample.problems


def test_a_run_of_another_posterior_is_caught_by_the_grid():
    data = barrels()
    wrong = grid_posterior(data, prior_for(data, replace(REFERENCE_PRIOR, shape_rate=1.5)))
    sample = summarise(new_run(SamplerSettings()).advance(200_000), wrong)
    assert [fault[:24] for fault in sample.verdict.faults] == ["It differs from the grid"]


def test_stopping_keeps_the_draws_and_cancelling_raises():
    run, control = new_run(SamplerSettings()), Control(pace=20_000)
    stopped = run.advance(
        4_000_000, watcher=lambda draws: draws.kept and control.stopping.set(), control=control
    )
    assert 0 < stopped.total < 4_000_000
    again = new_run(SamplerSettings()).advance(stopped.total)
    np.testing.assert_array_equal(stopped.traces, again.traces)
    progress = Progress()
    with pytest.raises(Cancelled):
        run.advance(4_000_000, None, progress, lambda _: progress.cancel(), Control(pace=20_000))


def test_draws_are_saved_in_full(tmp_path):
    draws = new_run(SamplerSettings(chains=2)).advance(9000)
    save_draws(draws, tmp_path / "draws.csv")
    with (tmp_path / "draws.csv").open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header == ["Chain", "Draw", "Shape", "Scale", "Mean life", "Divergent"]
    chain, index, shape, scale, life, _ = np.array(rows, dtype=float).T
    np.testing.assert_array_equal(shape, draws.series("Shape").ravel())
    np.testing.assert_allclose(life, scale * special.gamma(1 + 1 / shape), rtol=1e-12)
    assert (chain[-1], index[-1]) == (2, 4500)


def test_the_three_methods_are_compared():
    data = barrels()
    prior = prior_for(data, REFERENCE_PRIOR)
    good = compare_methods(data, prior)
    assert good.agree
    assert len(good.table()) == 3
    bad = compare_methods(data, prior, SamplerSettings(walk="fixed", step=1e-4, draws=4000))
    assert not bad.agree
    assert "Rely on the grid" in bad.sentence


def test_sensitivity_to_the_reading_and_the_prior():
    data = barrels()
    moves = sensitivity(data, prior_for(data, REFERENCE_PRIOR), ("Exact", barrels("exact")))
    median = {name: summary.mean_life_median for name, summary in moves.summaries.items()}
    assert (median["As set"], median["Exact"]) == pytest.approx((2961, 3867), rel=1e-3)
    assert median["Weaker prior"] < median["As set"] < median["Stronger prior"] < 7500


@pytest.mark.parametrize("field", ["chains", "draws", "warm_up", "seed", "threads", "step"])
def test_bad_settings_are_refused(field):
    with pytest.raises(InputError, match="must be from"):
        new_run(replace(SamplerSettings(), **{field: -1}))


def thetas(draws):
    return {f"theta {i}": column for i, column in enumerate(draws.T)}


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_a_regression_matches_quadrature(family):
    data = simulated(14, 7, ALL_KINDS)
    likelihood = Likelihood(data, family, np.log(data.ages) + np.cos(np.arange(14)))
    model = regression_model(likelihood, thetas)
    assert_gradient(model, np.linspace(-1, 1.5, model.size))
    draws = Run(model, "nuts").advance(12_000)
    series = np.array([draws.series(name) for name in model.names])
    axes = [np.linspace(v.min() - v.std(), v.max() + v.std(), 24 if v.std() else 1) for v in series]
    nodes = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
    nodes = nodes[nodes[:, 2] > 0]
    level = nodes[:, 2] * (np.log(data.oldest_age) - likelihood.centre) - nodes[:, 0]
    heights = (
        stats.gamma.logpdf(nodes[:, 2], 2, scale=1 / 1.678) - (level**2 + nodes[:, 1] ** 2) / 200
    )
    weights = special.softmax(heights + [likelihood.evaluate(node)[0] for node in nodes])
    for values, mean in zip(series[: model.size], weights @ nodes, strict=False):
        assert values.mean() == pytest.approx(mean, abs=4 * diagnose(values).mcse_mean)


def test_the_fluids_regression_is_near_its_best_fit():
    target = regression_target(EXAMPLES["fluid"].added_to(Project()))
    sample = sample_subject(regression_subject(target))
    assert sample.verdict.passed, sample.verdict.faults
    for name, (best,) in target.parameters(target.fit.maximum.theta[None, :]).items():
        low, high = sample.intervals[name]
        assert sample.diagnostics[name].median == pytest.approx(best, abs=(high - low) / 8)
    assert "eliability" in sample.conclusions[0]


def test_the_self_test_passes():
    assert [check.name for check in checks() if not check.passed] == []
