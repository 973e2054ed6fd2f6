import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.depot.demand.distribution import Demand
from core.depot.settings import DepotSettings
from core.depot.source import with_depot_table
from core.depot.stock import knapsack
from core.depot.stock.choices import StockChoices
from core.depot.study import what_to_buy
from core.errors import InputError
from core.project.project import Project
from tests.core.depot.logs import codes, cured, table
from tests.core.depot.simulated import promised_and_met, simulated_depot

COUNTS = np.arange(600)


def chances(demand, at):
    """Of 0, 1, 2... lots, from SciPy."""
    mean, variance = demand.mean[at] / demand.lot[at], demand.variance[at] / demand.lot[at] ** 2
    if variance <= mean * (1 + 1e-9):
        return stats.poisson.pmf(COUNTS, mean)
    return stats.nbinom.pmf(COUNTS, mean**2 / (variance - mean), mean / variance)


def drawn_demand(random, parts):
    wide, lot = random.integers(0, 2, parts), random.choice([1.0, 1.0, 2.0], parts)
    return Demand(random.uniform(0.1, 4, parts), lot + wide * random.random(parts), 0.3 * wide, lot)


def buy(text, **settings):
    project = with_depot_table(Project(), table(text), "parts")
    return what_to_buy(project.changing(DepotSettings, **settings))


def test_the_distribution_matches_sums_of_scipys():
    demand = drawn_demand(np.random.default_rng(0), 12)
    for at, level in itertools.product(range(12), (-2.0, 0.0, 1.0, 3.0, 8.0)):
        each, values = chances(demand, at), COUNTS * demand.lot[at]
        assert demand.backorders(level)[at] == pytest.approx(
            each @ np.maximum(values - level, 0), abs=1e-12
        )
        assert demand.quantile(0.95)[at] == values[np.searchsorted(each.cumsum(), 0.95)]
    assert Demand.poisson(np.array([2.5])).met_at_once(4.0) == pytest.approx(
        stats.poisson.cdf(3, 2.5), rel=1e-4
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_list_is_the_best_of_all_for_a_budget_and_for_a_target(seed):
    random = np.random.default_rng(seed)
    demand, held = drawn_demand(random, 4), random.integers(-1, 3, 4).astype(float)
    price = random.uniform(10, 40, 4).round(2) if seed % 2 else random.choice([10.0, 20, 25], 4)
    weight = random.choice([1.0, 3.0], 4)
    lists = np.indices((16,) * 4).reshape(4, -1).T
    left = sum(
        (
            weight[at]
            * np.maximum(COUNTS * demand.lot[at] - held[at] - np.arange(16)[:, None], 0)
            @ chances(demand, at)
        )[lists[:, at]]
        for at in range(4)
    )
    cost, choices = (lists @ price).round(2), StockChoices.of(demand, price, weight, held)
    for budget in (0, 9.99, *random.choice(cost[cost < 150], 3)):
        ours, least = choices.within(budget), left[cost <= budget].min()
        assert ours.cost <= budget
        assert (ours.weighted, ours.gap) == pytest.approx((least, 0), abs=1e-7)
        target = least + 1e-6
        assert choices.reaching(target).cost == pytest.approx(cost[left <= target].min())


def test_a_large_knapsack_matches_the_textbook_recursion():
    random = np.random.default_rng(5)
    weights = random.integers(1, 200, 600)
    values = weights * random.uniform(0.9, 1.1, 600)
    order, best = np.argsort(-values / weights), np.zeros(20_002)
    for value, weight in zip(values, weights, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    packing = knapsack.best_packing(values[order], weights[order].astype(float), 20_001)
    assert weights[order] @ packing.chosen <= 20_001
    assert (values[order] @ packing.chosen, packing.gap) == pytest.approx((best[-1], 0))


def test_a_search_that_is_cut_short_bounds_what_it_missed(monkeypatch):
    weights = np.random.default_rng(6).uniform(50, 100, 40)
    weights.sort()
    values = weights + 10
    best = values @ knapsack.best_packing(values, weights, 1000).chosen
    monkeypatch.setattr(knapsack, "_MOST_STATES", 2)
    packing = knapsack.best_packing(values, weights, 1000)
    assert values @ packing.chosen < best <= values @ packing.chosen + packing.gap


def test_the_level_the_order_and_the_years_spend_are_kept_apart():
    result, _ = buy(
        """Item,Monthly usage,Lead time (weeks),Unit cost (€),SOH,Due in,Backordered
        Seal,4,8,10,2,3,1\nShaft,1,4,500,100,0,0""",
        budget=50,
    )
    plan = result.plan
    assert plan.options.choices.demand.mean == pytest.approx(np.array([4 * 56, 28]) / 30.4375)
    assert (list(plan.chosen.order), plan.level[0]) == ([5, 0], 9)
    # The shafts in stock outlast the year, so none is to be replaced.
    assert plan.level[1] == stats.poisson.ppf(0.9999, 28 / 30.4375)
    assert plan.yearly_spend == pytest.approx([480, 0])
    assert result.sentence.startswith("Order 5 spares of 1 part for €50.")


def test_criticality_moves_the_money():
    rows = "Part,Demand a year,Lead days,Price,Criticality\nA,12,60,100,{}\nB,12,60,100,{}"
    assert list(buy(rows.format("Low", "High"), budget=300)[0].plan.chosen.order) == [0, 3]
    assert list(buy(rows.format(10, 1), budget=300)[0].plan.chosen.order) == [3, 0]


def test_with_no_budget_the_list_is_as_good_as_one_confidence_and_no_dearer():
    result, _ = buy("Part,Demand a year,Lead days,Price\nA,90,60,5\nB,6,60,900\nC,30,30,40")
    usual, chosen = result.plan.options.usual, result.plan.chosen
    assert chosen.weighted <= usual.weighted
    assert chosen.cost < usual.cost
    assert "no-budget" in codes(result.problems)


def test_parts_with_no_price_are_named_and_still_given_a_level():
    result, rest = buy(
        "Part,Demand a day,Lead days,Price\nA,0.1,30,5\nB,0.2,30,\nC,0.1,30,0", budget=1e6
    )
    assert {"no-price", "budget-left"} <= codes(result.problems)
    assert list(rest.table.columns[1]) == list(stats.poisson.ppf(0.95, [6, 3]))


def test_a_huge_demand_is_bought_in_bundles_within_the_budget():
    result, _ = buy(
        "Part,Demand a day,Lead days,Price\nRivet,100000,30,0.01\nB,0.1,30,50", budget=25_000
    )
    assert result.plan.chosen.cost == pytest.approx(25_000, abs=0.1)
    assert "bundled" in codes(result.problems)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Part,Demand,Lead days,Price\nA,1,2,3", "a day, a month or a year"),
        ("Part,Demand a year,Lead time,Price\nA,1,2,3", "days, weeks or months"),
        ("Part,Lead days,Price\nA,2,3", "how fast"),
        ("Part,Demand a year,Lead days,Price\nA,1,2,-3", "negative"),
        ("Part,Demand a year,Lead days,Price\nA,1,2,3\na,1,2,3", "listed twice"),
    ],
)
def test_a_list_that_could_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        buy(text, budget=10)


@pytest.mark.parametrize("truth", ["steady", "drifting", "batches"])
def test_the_shortage_promised_is_the_shortage_that_occurs(truth):
    runs = np.array([promised_and_met(simulated_depot(truth, seed, 400), 0.5) for seed in range(4)])
    promised, occurred, share_promised, share_met = runs.mean(axis=0)
    assert occurred == pytest.approx(promised, rel=0.15)
    assert share_met == pytest.approx(share_promised, abs=0.03)


def test_growing_demand_is_told_in_the_headline_and_its_cure_keeps_the_promise():
    depot = simulated_depot("growing", 100)
    result, _ = what_to_buy(depot.project)
    assert "expect more shortage" in result.sentence
    project = cured(depot.project, result.problems, "demand-outruns")
    scaled, factor = what_to_buy(project)[0], project.get(DepotSettings).demand_factor
    assert scaled.needs.demand.mean == pytest.approx(factor * result.needs.demand.mean)
    assert "demand-outruns" not in codes(scaled.problems)
    before, after = (promised_and_met(d, 0.5)[:2] for d in (depot, replace(depot, project=project)))
    assert abs(np.log(after[1] / after[0])) < np.log(before[1] / before[0])
