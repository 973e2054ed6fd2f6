"""The averaged life against a brute-force twin that shares no code with it."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from core.bayes.averaging.average import AVERAGED, Assumptions, LifeEvidence
from core.bayes.averaging.digest import Digest
from core.bayes.averaging.forms import FORMS
from core.bayes.averaging.importance import effective_draws, importance_sample
from core.bayes.averaging.posterior import form_posterior
from core.bayes.averaging.rating import Rating
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.units import Fleet
from core.life.data import LifeData
from core.life.distributions.families import LOGNORMAL, WEIBULL
from core.life.group_integral_kernel import MOST_NODES, group_nodes
from tests.core.bayes import naive_average

INF = np.inf
# Exact, found failed, between inspections, entered late, and running.
MIXED = LifeData.of(
    lower=[310, 520, 0, 400, 150, 700, 450, 800, 300],
    upper=[310, 520, 600, 650, 420, 700, INF, INF, INF],
    entry=[0, 0, 0, 0, 200, 500, 0, 600, 0],
    count=[1, 1, 1, 2, 1, 1, 25, 10, 20],
)


def posterior(name, data, groups=None, shapes=None, seed=0):
    return form_posterior(FORMS[name], Digest.of(data, groups), shapes, np.random.default_rng(seed))


def risk(found, age, more, group=0):
    lives = found.model.take(groups=np.array([group]))
    return found.weights @ -np.expm1(-lives.added_hazard(np.array([age]), np.array([more])))[:, 0]


def fleet(units, shape, seed, failed=0.15, sites=1, spread=0.0):
    random = np.random.default_rng(seed)
    groups = np.arange(units) % sites
    lives = 1000 * random.weibull(shape, units) * np.exp(spread * random.normal(size=sites))[groups]
    rates = random.uniform(0.2, 1, units)
    ages = rates * np.quantile(lives / rates, failed)
    return LifeData.of(np.minimum(lives, ages), np.where(lives <= ages, lives, INF)), groups


@pytest.mark.parametrize("shapes", [None, (1.5, 3.0)])
@pytest.mark.parametrize("name", [*AVERAGED, "loglogistic"])
def test_evidence_and_risk_match_plain_monte_carlo_from_the_prior(name, shapes):
    evidence, expected = naive_average.single(name, MIXED, shapes, 800, 400)
    found = posterior(name, MIXED, shapes=shapes)
    assert found.log_evidence == pytest.approx(evidence, abs=0.08)
    assert risk(found, 800.0, 400.0) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("inspected", [False, True])
def test_pooled_sites_match_a_grid(inspected):
    lower = np.array([300, 450, 600, 500, 700, 650, 400.0])
    upper = np.array([300, 450, INF, 500, INF, INF, 400.0])
    if inspected:
        lower = np.array([0, 200, 600, 0, 700, 650, 0.0])
    data = LifeData.of(lower, upper, 0, [3, 4, 8, 1, 30, 20, 2])
    # The third site has no failure, and the fourth nothing but failures.
    groups = np.array([0, 0, 0, 1, 1, 2, 3])
    evidence, risks = naive_average.pooled_weibull(data, groups, 600, 200)
    found = posterior("weibull", data, groups)
    assert found.log_evidence == pytest.approx(evidence, abs=0.08)
    ours = [risk(found, 600.0, 200.0, site + 1) for site in range(4)]
    assert ours == pytest.approx(risks, rel=0.1)


@pytest.mark.parametrize(
    ("failures", "exposure", "spread"),
    [(0, 0, 1), (0, 50, 3), (1, 1e-6, 5), (7, 1.5, 0.4), (3000, 2000, 0.5), (2, 3, 1e-4)],
)
def test_the_group_integral_matches_adaptive_quadrature(failures, exposure, spread):
    nodes, weights = np.empty((2, MOST_NODES))
    ours, size = group_nodes(failures, exposure, spread, 0.4, 0.0, 30.0, nodes, weights)

    def height(v):
        return np.exp(failures * v - exposure * np.exp(v) + stats.norm.logpdf(v, 0, spread) - ours)

    ends = nodes[:size].min() - spread, nodes[:size].max() + spread
    assert integrate.quad(height, *ends, points=nodes[:size:8], limit=200)[0] == pytest.approx(1)
    assert weights[:size].sum() == pytest.approx(1)


def test_the_sampler_finds_the_integral_of_two_narrow_unequal_peaks():
    def target(x):
        peaks = [stats.norm.logpdf(x, at, sd).sum(axis=1) for at, sd in ((-0.5, 0.1), (0.8, 0.2))]
        return special.logsumexp(peaks, axis=0, b=[[3.0], [1.0]]), x

    sample = importance_sample(target, np.zeros(3), np.ones(3), 2000, np.random.default_rng(1))
    assert effective_draws(sample.weights) >= 2000
    assert sample.log_evidence == pytest.approx(np.log(4), abs=0.04)
    assert sample.weights @ (sample.points[:, 0] > 0) == pytest.approx(0.25, abs=0.02)


@pytest.mark.parametrize("family", [WEIBULL, LOGNORMAL])
@pytest.mark.parametrize("kind", ["exact", "late", "found", "intervals"])
def test_a_digest_of_many_records_keeps_their_likelihood(kind, family):
    data, _ = fleet(20_000, 3, 1)
    lower, upper, entry = data.lower, data.upper, 0.0
    random = np.random.default_rng(2)
    if kind == "late":
        entry = lower * random.uniform(0.5, 0.95, len(data))
    elif kind != "exact":
        first = random.uniform(0.6, 1, len(data)) * (kind == "intervals")
        lower, upper = np.where(data.exact, lower * first, lower), upper * 1.2
    data = LifeData.of(lower, upper, entry)
    lives = family.lives(np.array([[2.5], [3.0], [3.5]]), np.log([[900.0], [1000.0], [950.0]]))
    digest = Digest.of(data)
    assert digest.size < 1200
    errors = digest.log_likelihood(lives) - lives.log_likelihood(data)[0]
    # Pooling intervals of unequal width adds a constant, which no weight or posterior can feel.
    constant = errors.mean() if kind == "intervals" else 0.0
    assert errors == pytest.approx(constant, abs=0.05 if kind in ("exact", "late") else 0.3)


@pytest.mark.parametrize(("units", "failed"), [(100, 0.03), (9000, 0.15)])
def test_weights_and_upper_end_barely_move_with_the_seed(units, failed):
    data, _ = fleet(units, 2, 3, failed)
    running = Fleet.of(data.lower[data.running])
    each = [LifeEvidence([Digest.of(data)], seed).average(Assumptions()) for seed in range(3)]
    assert min(one.effective_draws for one in each) > 600
    assert np.ptp([one.weights[0] for one in each], axis=0).max() < 0.02
    laws = [forecast_failures(running, one.lives, 100).cumulative[0] for one in each]
    assert np.ptp([law.at_most(laws[0].quantile(0.95)) for law in laws]) < 0.015


def test_the_few_draws_forecast_as_the_whole_pool_does():
    data, _ = fleet(200, 2, 4, 0.05)
    average = LifeEvidence([Digest.of(data)]).average(Assumptions())
    few = forecast_failures(Fleet.of(data.lower[data.running]), average.lives, 150).cumulative[0]
    ages, expected = data.lower[data.running], 0.0
    for weight, one in zip(average.weights[0], average.pool.posteriors[0], strict=True):
        risks = -np.expm1(-one.model.added_hazard(ages, np.array([150.0])))
        expected += weight * one.weights @ risks.sum(axis=1)
    assert len(average.lives) < 300
    assert few.expected == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize("unit", [1e-90, 1e90])
def test_the_unit_of_age_changes_nothing(unit):
    scaled = LifeData.of(MIXED.lower * unit, MIXED.upper * unit, MIXED.entry * unit, MIXED.count)
    first, second = (LifeEvidence([Digest.of(d)]).average(Assumptions()) for d in (MIXED, scaled))
    assert second.weights == pytest.approx(first.weights, abs=0.01)
    assert second.lives.risk(800 * unit, 400 * unit) == pytest.approx(
        first.lives.risk(800, 400), rel=0.02
    )


def test_a_known_shape_gives_the_gamma_posterior():
    data = LifeData.of([100, 200, 300], [100, 200, INF], 0, [1, 1, 50])
    exposure = data.count @ data.lower**2
    lives = LifeEvidence([Digest.of(data)]).average(Assumptions(("weibull",), (2.0, 2.0))).lives
    assert lives.risk(0, 900) == pytest.approx(1 - (1 + 900**2 / exposure) ** -2, rel=0.01)


def test_with_no_failures_a_known_shape_gives_the_classical_bound():
    evidence = LifeEvidence([Digest.of(LifeData.of(1000, INF, 0, 20))])
    lives = evidence.average(Assumptions(shapes=(2.0, 2.0))).lives
    reliability = lives.each(lambda model: np.exp(-model.hazard(np.log([1000.0]))))[:, 0]
    assert lives.weights @ (reliability >= 0.05 ** (1 / 20)) == pytest.approx(0.95, abs=0.005)


@pytest.mark.parametrize(("kind", "chance"), [("b10", 0.1), ("mean", 1 - np.exp(-np.pi / 4))])
def test_records_that_say_nothing_leave_the_rating_as_the_middle(kind, chance):
    evidence = LifeEvidence([Digest.of(LifeData.of(1, INF))])
    lives = evidence.average(Assumptions(shapes=(2.0, 2.0), rating=Rating(5000, kind))).lives
    failed = lives.each(lambda model: -np.expm1(-model.hazard(np.log([5000.0]))))[:, 0]
    assert lives.weights @ (failed > chance) == pytest.approx(0.5, abs=0.03)


def test_a_rating_moves_a_vague_life_and_many_failures_overrule_it():
    def moved(data, rated):
        evidence = LifeEvidence([Digest.of(data)])
        free, told = (evidence.average(Assumptions(rating=r)) for r in (None, Rating(rated, "b10")))
        return told.lives.risk(0, 500) / free.lives.risk(0, 500), told.above_rating

    assert moved(fleet(100, 2, 5, 0.02)[0], 1500)[0] < 0.6
    ratio, above = moved(fleet(3000, 2, 5)[0], 5000)
    assert (ratio, above) == (pytest.approx(1, abs=0.02), 0)


def test_the_hazards_of_named_modes_add():
    ages = np.array([100, 250, 400, 700, 750, 790, 800.0])
    count = [1, 1, 1, 2, 3, 4, 60]
    modes = [
        Digest.of(LifeData.of(ages, np.where(own, ages, INF), 0, count))
        for own in (ages < 500, (ages > 500) & (ages < 800))
    ]
    both = LifeEvidence(modes).average(Assumptions())
    alone = [LifeEvidence([mode]).average(Assumptions()).lives.risk(800, 60) for mode in modes]
    assert 1 - both.lives.risk(800, 60) == pytest.approx((1 - alone[0]) * (1 - alone[1]), rel=0.02)
    assert both.without(0).risk(800, 60) == pytest.approx(alone[1], rel=0.03)
