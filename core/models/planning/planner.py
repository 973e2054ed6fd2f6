"""Simulates a test plan many times, to show the failures and the precision to expect."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.life.data import LifeData
from core.models.planning.plans import (
    LifeTestPlan,
    PlanningValues,
    planning_values,
    plans,
    require_entered,
)
from core.models.regression.estimates import sensitivity_sign
from core.models.regression.fit import Regression, fit_regression
from core.models.results.plans import Outcome, Simulation
from core.models.settings import PlannerSettings
from core.progress import SILENT, Progress
from core.recent import Recent

FEWEST_RUNS, MOST_RUNS = 20, 20_000


_simulations: Recent[Simulation] = Recent()


def require_runs(settings: PlannerSettings) -> None:
    if not FEWEST_RUNS <= settings.runs <= MOST_RUNS or settings.seed < 0:
        raise InputError(
            f"Ask for {FEWEST_RUNS} to {MOST_RUNS:,} runs, and a seed of 0 or more.",
            code="bad-plan",
        )


def simulate_plans(settings: PlannerSettings, progress: Progress = SILENT) -> Simulation:
    """Draw each plan's test `runs` times from the planning values, and fit the law to each."""
    settings = replace(settings, test_pilot=False, planned=False)
    require_runs(settings)
    chosen, values = plans(settings), planning_values(settings)
    (mission,) = require_entered(settings, "mission_life")

    def simulate() -> Simulation:
        outcomes = [
            _simulate(values, plan, settings, mission, (i / len(chosen), 1 / len(chosen)), progress)
            for i, plan in enumerate(chosen)
        ]
        return Simulation(settings, values, mission, tuple(outcomes))

    return _simulations.get(settings, simulate)


def _simulate(
    values: PlanningValues,
    plan: LifeTestPlan,
    settings: PlannerSettings,
    mission: float,
    share: tuple[float, float],
    progress: Progress,
) -> Outcome:
    on_ramp = values.ramp_failure(plan.stresses)
    on_hold = values.family.failure(values.z(plan.stresses, plan.stop_time))
    failures, estimates = np.zeros(settings.runs, np.int64), np.full((3, settings.runs), np.nan)
    for run, (failed, fit) in enumerate(simulated_fits(values, plan, settings)):
        progress(share[0] + share[1] * run / settings.runs, f"Simulating {plan.name}")
        failures[run] = failed
        if fit is None:
            continue
        z = fit.z_row(mission, [values.service_stress]) @ fit.maximum.theta
        sensitivity = sensitivity_sign(settings.law) * fit.coefficients[1]
        estimates[:, run] = sensitivity, fit.shape, max(values.family.log_failure(z), -1e300)
    expected = plan.units * on_ramp, plan.units * (1 - on_ramp) * on_hold
    return Outcome(plan, *expected, failures, *estimates)


def simulated_fits(
    values: PlanningValues, plan: LifeTestPlan, settings: PlannerSettings, with_law: bool = True
) -> Iterator[tuple[int, Regression | None]]:
    """For each run, the failures at load and the fit to them, if there is one."""
    on_ramp = values.ramp_failure(plan.stresses)
    on_hold = values.family.failure(values.z(plan.stresses, plan.stop_time))
    random = np.random.default_rng(settings.seed)
    for _ in range(settings.runs):
        held = plan.units - random.binomial(plan.units, on_ramp)
        failed = random.binomial(held, on_hold)
        try:
            data, stresses = _test_results(values, plan, held, failed, on_hold, random)
            terms = [replace(values.law, values=stresses)] * with_law
            fit = fit_regression(data, terms, values.family)
        except InputError:
            fit = None
        yield int(failed.sum()), fit


def _test_results(
    values: PlanningValues,
    plan: LifeTestPlan,
    held: Ints,
    failed: Ints,
    on_hold: Floats,
    random: np.random.Generator,
) -> tuple[LifeData, Floats]:
    """A record for each failure, drawn given that it precedes the stop, and one for each level."""
    level = np.repeat(np.arange(len(held)), failed)
    z = values.family.quantile(on_hold[level] * random.uniform(1e-300, 1.0, len(level)))
    log_times = values.log_scale(plan.stresses)[level] + z / values.shape
    times = np.exp(np.minimum(log_times, math.log(plan.stop_time)))
    stopped = np.full(len(held), plan.stop_time)
    data = LifeData.of(
        np.concatenate([times, stopped]),
        np.concatenate([times, stopped * np.inf]),
        count=np.concatenate([np.ones(len(times)), held - failed]),
    )
    return data, np.concatenate([plan.stresses[level], plan.stresses])
