import numpy as np
import pytest

from core.depot import synthetic
from core.depot.demand.ages import expected_removals
from core.depot.demand.rates import HALF_LIVES, learn_rates
from core.depot.examples import trucks
from core.depot.ranking import worsening
from core.depot.settings import DepotSettings
from core.depot.source import with_depot_table
from core.depot.study import demand_outlook, what_hurts
from core.life.lives import Lives
from core.project.project import Project
from core.tables.table import Table
from tests.core.depot.logs import codes
from tests.core.depot.simulated import FIRST, interval_outcomes, simulated_depot

EXPOSURE = np.full(60, 30.0)


def usual_half_life(rates):
    return HALF_LIVES[np.searchsorted(np.cumsum(rates.memory), 0.5)]


def test_memory_clustering_and_drift_are_learnt_from_the_counts():
    random = np.random.default_rng(0)
    steady = learn_rates(random.poisson(5, (60, 80)).astype(float), EXPOSURE)
    walk = np.exp(np.cumsum(random.normal(0, 0.2, (60, 80)), axis=0))
    drifting = learn_rates(random.poisson(5 * walk).astype(float), EXPOSURE)
    clustered = learn_rates(random.negative_binomial(2.5, 1 / 3, (60, 80)).astype(float), EXPOSURE)
    assert usual_half_life(drifting) <= 6
    assert usual_half_life(steady) >= 48
    assert steady.drift[-1] < 0.005
    assert drifting.drift[-1] > 0.15
    assert (np.median(steady.clustering), np.median(clustered.clustering)) == pytest.approx(
        (1, 3), rel=0.1
    )


def test_rare_parts_borrow_from_the_rest():
    random = np.random.default_rng(1)
    truth = random.gamma(4, 1 / 1800, 300)
    counts = random.poisson(truth * 30, (60, 300)).astype(float)
    errors = [
        np.mean((rate - truth) ** 2)
        for rate in (learn_rates(counts, EXPOSURE).rate[-1], counts.sum(0) / 1800)
    ]
    assert errors[0] < 0.65 * errors[1]


@pytest.mark.parametrize("truth", ["steady", "drifting", "clustered", "wearing"])
def test_intervals_hold_what_follows(truth):
    runs = [interval_outcomes(simulated_depot(truth, seed), 182) for seed in (10, 11)]
    expected, low, high, actual = np.hstack(runs)
    assert 0.9 <= np.mean((low <= actual) & (actual <= high)) <= 0.99
    assert expected.sum() == pytest.approx(actual.sum(), rel=0.08)


def test_demand_that_outruns_the_forecast_is_warned_of():
    assert "demand-outruns" in codes(demand_outlook(simulated_depot("growing", 0).project).problems)
    assert "demand-outruns" not in codes(
        demand_outlook(simulated_depot("steady", 0).project).problems
    )


def test_renewals_match_a_simulation():
    random, ages = np.random.default_rng(2), np.array([0.0, 40, 90, 160])
    first = 100 * ((ages / 100) ** 3 + random.exponential(size=(40_000, 4))) ** (1 / 3) - ages
    times = first + np.cumsum(
        100 * random.weibull(3, (6, 40_000, 4)) * (np.arange(6) > 0)[:, None, None], axis=0
    )
    ours = expected_removals(Lives.of(3.0, 100.0), ages, np.zeros(4, int), 1, 10.0, 20)[0]
    assert ours[[2, 9, 19]] == pytest.approx(
        [(times < day).sum() / 40_000 for day in (30, 100, 200)], rel=0.01
    )


def test_ages_foresee_the_wave_in_a_young_fleet():
    lives = 1000 * np.random.default_rng(3).weibull(4, 400)
    failed, project = np.flatnonzero(lives < 700), Project()
    log = {
        "Date": FIRST + lives[failed].astype(int),
        "Asset": failed,
        "Part replaced": ["Seal"] * len(failed),
    }
    log = {
        name: np.append(cells, more)
        for (name, cells), more in zip(log.items(), (FIRST + 5, 0, "Lamp"), strict=True)
    }
    project = with_depot_table(project, Table.of(log), "orders")
    fleet = Table.of({"Asset": np.arange(400), "In service": np.full(400, FIRST)})
    result = demand_outlook(
        with_depot_table(project, fleet, "assets").changing(DepotSettings, days=300)
    )
    coming = ((lives >= 700) & (lives < 1000)).sum()
    assert list(result.forecast.aged) == [0]
    assert result.interval[0][0] <= coming <= result.interval[1][0]
    assert result.forecast.rates.rate[-1][0] * 400 * 300 < 0.7 * coming


def test_months_add_up_to_the_year():
    result = demand_outlook(trucks(Project()))
    assert result.steps("month", np.arange(200)).expected.sum(axis=0) == pytest.approx(
        result.demand.mean
    )


def test_the_example_shows_what_was_planted():
    hurts = what_hurts(trucks(Project()))
    assert len(hurts.parts.names) == 200
    assert hurts.parts.names[hurts.worsening].tolist() == [synthetic.WORSENED]


@pytest.mark.parametrize("excess", [1e-6, 2.0])
def test_steady_parts_are_seldom_said_to_worsen(excess):
    random, alarms = np.random.default_rng(4), 0
    for _ in range(100):
        mean = random.lognormal(0, 1, 100)
        counts = random.negative_binomial(mean / excess, 1 / (1 + excess), (48, 100)).astype(float)
        alarms += worsening(counts, np.ones((48, 1)))[2].any()
    assert alarms <= 8
