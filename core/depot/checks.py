"""Known answers for repair histories, demand and stock."""

import math
from collections.abc import Iterator

import numpy as np

from core.checks import Check
from core.depot import synthetic
from core.depot.demand.ages import expected_removals
from core.depot.demand.distribution import Demand
from core.depot.examples import trucks
from core.depot.repairs.mean_cumulative import mean_cumulative
from core.depot.repairs.power_law import fit_power_law
from core.depot.repairs.trend import trend_of
from core.depot.stock.choices import StockChoices
from core.depot.study import what_hurts, what_to_buy
from core.life.lives import Lives
from core.project.project import Project
from core.records.events.history import EventHistory

_ALGEBRA, _PLANTED = "Algebra", "Planted in the synthetic depot"


def checks() -> Iterator[Check]:
    yield from _repairs()
    one = np.ones(1)
    # Mean 3 and variance 12 make a geometric count, whose excess over s is 3 (3/4)^s on average.
    ours = Demand(3 * one, one, one, one).backorders(5.0)[0]
    yield Check("Backorders of a geometric demand", ours, 3 * 0.75**5, _ALGEBRA, 1e-9)
    new = np.zeros(1, dtype=np.int64)
    ours = expected_removals(Lives.of(2.0, 1.0), 0 * one, new, 1, 0.05, 100)[0, -1]
    renewals = 5 / math.gamma(1.5) + 2 / math.pi - 1
    yield Check("Renewals of a Weibull life", ours, renewals, "The renewal theorem", 1e-3)

    demand, price = Demand.poisson(np.array([1, 3, 1.8, 2])), np.array([200.0, 100, 300, 250])
    choices = StockChoices.of(demand, price, np.ones(4), np.zeros(4))
    for budget, least in ((750, 3.9753401473742187), (2000, 1.207735787974973)):
        name = f"Least backorders of Barlow and Proschan's four parts, for {budget:,}"
        yield Check(name, choices.within(budget).weighted, least, "Trying every list", 1e-9)

    project = trucks(Project())
    hurts = what_hurts(project)
    worse = hurts.parts.rise[hurts.parts.names == synthetic.WORSENED][0]
    yield Check("Rise in the part that worsened", worse, synthetic.WORSENED_BY, _PLANTED, 0.3)
    if result := what_to_buy(project)[0]:
        name, budget = "Spent on 200 parts", 100_000
        yield Check(name, result.plan.chosen.cost, budget, "The example's budget", 1e-3)


def _repairs() -> Iterator[Check]:
    """Two units watched to age 8: one is repaired at 1, 2 and 4, and the other at 4."""
    history = EventHistory(
        np.array([0, 0, 0, 1]),
        np.array([1.0, 2, 4, 4]),
        np.array(["A", "B"], dtype=object),
        np.zeros(2),
        np.full(2, 8.0),
        np.zeros(2, dtype=bool),
    )
    error = mean_cumulative(history, np.array([5.0])).error[0]
    yield Check("Robust error of a mean cumulative function", error, 0.5**0.5, _ALGEBRA, 1e-9)
    law = fit_power_law(history)
    yield Check("Crow-AMSAA beta", law.beta if law else math.nan, 4 / math.log(128), _ALGEBRA, 1e-9)
    laplace = -5 / math.sqrt(4 * 64 / 12)
    yield Check("Laplace's trend statistic", trend_of(history).laplace, laplace, _ALGEBRA, 1e-9)
