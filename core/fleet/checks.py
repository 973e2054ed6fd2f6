"""Known answers for the fleet forecasts."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np

from core.arrays import Dates
from core.bayes.averaging.average import Assumptions, LifeEvidence
from core.bayes.averaging.digest import Digest
from core.bayes.settings import PriorSettings
from core.checks import Check
from core.fleet.back_test.track_record import back_test
from core.fleet.bookkeeping.books import fleet_books, fleet_rates
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.forecasts.register import risk_register
from core.fleet.forecasts.renewal import with_replacement
from core.fleet.forecasts.residual import residual_life
from core.fleet.policies.levelling import level_usage
from core.fleet.policies.replacement import cost_curve
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.fleet.units import Fleet
from core.life.data import LifeData
from core.life.lives import Lives
from core.likelihood.examples import barrels_2020
from core.progress import SILENT
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.table import Table


def checks() -> Iterator[Check]:
    prior = PriorSettings(rated_life=7500.0, shape_rate=1.678, scale_rate=0.00024)
    project = barrels_2020(Project()).with_settings(prior).changing(FleetSettings, ahead=500.0)
    register, source = risk_register(fleet_study(project)), "SciPy quadrature"
    name = "Barrels (synthetic), a further 500 EFC each"
    yield Check(f"{name}: expected failures", register.failures.expected, 7.0101827, source, 5e-3)
    yield Check(f"{name}: risk at age 2,563", float(register.risks.max()), 0.3113207, source, 5e-3)

    # Five of six units found failed at one site, and two failures among thirty at another.
    data = LifeData.of(
        [0, 600, 300, 500, 700], [500, np.inf, 300, 500, np.inf], 0, [5, 1, 1, 1, 28]
    )
    evidence = LifeEvidence([Digest.of(data, np.array([0, 0, 1, 1, 1]))])
    pooled = evidence.average(Assumptions(("weibull",)))
    name = "Log evidence of a Weibull life whose two sites are partly pooled"
    yield Check(name, float(pooled.log_evidence[0]), -27.784, "Brute-force grid", 4e-3)

    fleet, halving = Fleet.of(0, 1, 10), Lives.of(1, 1 / math.log(2))
    count = forecast_failures(fleet, halving, 1).cumulative[0]
    name = "Ten units at even odds: chance of three failures or fewer"
    yield Check(name, count.at_most(3), 176 / 1024, "Binomial distribution", 1e-9)

    lives, first, second = Lives.of(3, 1), math.gamma(4 / 3), math.gamma(5 / 3)
    renewed = with_replacement(forecast_failures(fleet, lives, 12), fleet, lives, draws=4000)
    yield Check(
        "Failures with replacement over 12 scales of a Weibull life of shape 3",
        renewed.cumulative[0].expected / 10,
        12 / first + second / (2 * first**2) - 1,
        "Asymptote of the renewal function",
        3e-3,
    )
    yield Check(
        "Median residual life at age 3 of a Weibull life of shape 2 and scale 5",
        float(residual_life(Lives.of(2, 5), 3, 0.5)[0]),
        math.sqrt(9 + 25 * math.log(2)) - 3,
        "Algebra",
        1e-9,
    )
    # At shape 2 and scale 1, hazard * mean cycle - F = 1 / (ratio - 1) at the best age.
    ratio = 1 + 1 / (0.5 * math.sqrt(math.pi) * math.erf(0.5) + math.expm1(-0.25))
    best = cost_curve(Lives.of(2, 1), ratio).best_age
    yield Check("Cost-optimal replacement age, shape 2", best or math.nan, 0.5, "Algebra")
    plan = level_usage(Fleet.of([100, 300], [10, 30]), Lives.of(3, 30_000), 10, 40)
    name = "Levelled rate that brings two units to the same age"
    yield Check(name, float(plan.rates[0]), 30, "Algebra", 1e-2)
    yield from _dated_checks()


def _dated_checks() -> Iterator[Check]:
    def dated(*days: int) -> Dates:
        return (np.datetime64("2020-01-01") + np.array(days)).astype("M8[s]")

    # By day 20, one failure in 70 unit-days. The three units left then run 5, 10 and 10 days.
    status = ["failed", "failed", "running", "failed"]
    table = Table.of(
        {"fitted": dated(0, 0, 0, 0), "removed": dated(10, 25, 40, 40), "status": status}
    )
    project = with_life_table(Project(), table).changing(FleetSettings, life="exponential")
    (trial,) = back_test(project, date(2020, 1, 21), 10, method="plug-in").trials
    name, expected = "Back-test at a constant risk", trial.forecast and trial.forecast.expected
    yield Check(f"{name}: forecast", expected or math.nan, -3 * math.expm1(-1 / 7), "Algebra")
    yield Check(f"{name}: for the time really run", trial.time_run.expected, 25 / 70, "Algebra")

    log = {"unit": ["A"] * 3, "date": dated(0, 3650, 5111), "hours": [400, 430, 1230]}
    project = with_life_table(Project(), Table.of(log | {"status": ["sound"] * 3}))
    rate = float(fleet_rates(project, fleet_books(project, None, SILENT)).values[0])
    yield Check("Usage a year after ten years in storage", rate, 200, "Arithmetic")
