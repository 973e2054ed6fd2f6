"""Logs of work orders drawn from known truths, with the orders that come after them."""

from dataclasses import dataclass

import numpy as np

from core.depot.settings import DepotSettings, OrderSettings
from core.depot.source import with_depot_table
from core.depot.study import demand_outlook, what_to_buy
from core.project.project import Project
from core.tables.table import Table

FIRST = np.datetime64("2019-01-01")
TRUTHS = ("steady", "drifting", "growing", "clustered", "batches", "wearing")
AHEAD = 400


@dataclass(frozen=True)
class SimulatedDepot:
    """`later` has a row for each day after the log, and a column for each of `names`."""

    project: Project
    names: list
    lead: np.ndarray
    later: np.ndarray


def _at_rates(random, truth, yearly, days):
    months = days // 30 + 1
    walk = np.cumsum(random.normal(0, 0.09 * (truth == "drifting"), (months, len(yearly))), axis=0)
    walk += np.arange(months)[:, None] * {"drifting": -(0.09**2) / 2, "growing": 0.008}.get(
        truth, 0
    )
    burst = 2.5 if truth == "clustered" else 1.0
    counts = random.poisson(yearly * np.exp(walk) * 30 / 365.25 / burst)
    month, part = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(yearly))
    day = 30 * month + random.integers(0, 30, len(month))
    size = random.geometric(1 / burst, len(day))
    return np.repeat(day, size) + random.integers(0, int(2 * burst - 1), size.sum()), np.repeat(
        part, size
    )


def simulated_depot(truth, seed, parts=150, assets=40, years=4):
    random, past = np.random.default_rng(seed), round(365.25 * years)
    if truth == "wearing":
        scale = random.lognormal(np.log(1100), 0.5, parts)
        ends = np.cumsum(scale * random.weibull(3.0, (30, assets, parts)), axis=0)
        _, asset, part = np.nonzero(ends < past + AHEAD)
        day = ends[ends < past + AHEAD].astype(int)
    else:
        day, part = _at_rates(random, truth, random.lognormal(1.6, 1.1, parts), past + AHEAD)
        asset = random.integers(0, assets, len(day))
    quantity = np.ones(len(day))
    if truth == "batches":
        quantity = np.where(part % 2, 4, random.integers(1, 6, len(day))).astype(float)
    names, known = np.array([f"P{at}" for at in range(parts)], dtype=object), day < past
    log = {"Date": FIRST + day[known], "Asset": asset[known], "Part": names[part[known]]}
    project = with_depot_table(Project(), Table.of(log | {"Quantity": quantity[known]}), "orders")
    lead = random.integers(14, 120, parts)
    listed = {"Part": names, "Price": random.lognormal(5, 1, parts).round(2), "Lead days": lead}
    project = with_depot_table(project, Table.of(listed), "parts")
    if truth == "wearing":
        fleet = {"Asset": np.arange(assets), "In service": np.full(assets, FIRST)}
        project = with_depot_table(project, Table.of(fleet), "assets")
    later, coming = np.zeros((AHEAD, parts)), ~known & (day < past + AHEAD)
    np.add.at(later, (day[coming] - past, part[coming]), quantity[coming])
    project = project.changing(OrderSettings, as_of=str(FIRST + past))
    return SimulatedDepot(project, list(names), lead, later)


def promised_and_met(depot, share_of_usual, days=182):
    """(Promised, met) backorders, and the same of the share of demand met from the shelf.

    The budget is a share of the usual list's cost. Each part is reordered as it is used, and the
    stock is followed day by day once the first order has come.
    """
    usual = what_to_buy(depot.project)[0].plan.options.usual.cost
    result, _ = what_to_buy(depot.project.changing(DepotSettings, budget=share_of_usual * usual))
    plan, short, served, asked = result.plan, 0.0, 0.0, 0.0
    for name, level, unseen in zip(
        result.needs.parts.names, plan.position, result.needs.no_demand, strict=True
    ):
        if unseen:
            continue
        at = depot.names.index(name)
        lead, used = depot.lead[at], np.r_[0, np.cumsum(depot.later[:, at])]
        owing = np.maximum((used[lead:] - used[:-lead])[:days] - level, 0)
        today = np.diff(used)[lead - 1 :][:days]
        short += owing.mean()
        served, asked = served + np.maximum(today - owing, 0).sum(), asked + today.sum()
    return plan.chosen.backorders.sum(), short, plan.met_overall, served / asked


def interval_outcomes(depot, days):
    """Rows of (expected, low, high, actual), a column for each part in the log."""
    result = demand_outlook(depot.project.changing(DepotSettings, days=days))
    at = [depot.names.index(name) for name in result.forecast.orders.parts]
    return np.array([result.demand.mean, *result.interval, depot.later[:days].sum(axis=0)[at]])
