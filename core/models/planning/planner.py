"""Simulates a test plan many times, to show the failures and the precision to expect."""

import math
from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.life.data import LifeData
from core.models.planning.plans import LifeTestPlan, PlanningValues, planning_values, plans
from core.models.regression.estimates import sensitivity_sign
from core.models.regression.fit import fit_regression
from core.models.results.plans import Outcome, Simulation
from core.models.settings import PlannerSettings
from core.progress import SILENT, Progress
from core.recent import Recent

FEWEST_RUNS, MOST_RUNS = 20, 20_000


_simulations: Recent[Simulation] = Recent()


def simulate_plans(settings: PlannerSettings, progress: Progress = SILENT) -> Simulation:
    """Draw each plan's test `runs` times from the planning values, and fit the law to each."""
    settings = replace(settings, test_pilot=False, planned=False)
    if not FEWEST_RUNS <= settings.runs <= MOST_RUNS or settings.seed < 0:
        raise InputError(
            f"Ask for {FEWEST_RUNS} to {MOST_RUNS:,} runs, and a seed of 0 or more.",
            code="bad-plan",
        )
    values, chosen = planning_values(settings), plans(settings)
    values.log_scale(settings.service_stress)

    def simulate() -> Simulation:
        outcomes = [
            _simulate(values, plan, settings, (i / len(chosen), 1 / len(chosen)), progress)
            for i, plan in enumerate(chosen)
        ]
        return Simulation(settings, values, tuple(outcomes))

    return _simulations.get(settings, simulate)


def _simulate(
    values: PlanningValues,
    plan: LifeTestPlan,
    settings: PlannerSettings,
    share: tuple[float, float],
    progress: Progress,
) -> Outcome:
    on_ramp = values.ramp_failure(plan.stresses)
    on_hold = values.family.failure(values.z(plan.stresses, plan.stop_time))
    random = np.random.default_rng(settings.seed)
    failures, estimates = np.zeros(settings.runs, np.int64), np.full((3, settings.runs), np.nan)
    for run in range(settings.runs):
        progress(share[0] + share[1] * run / settings.runs, f"Simulating {plan.name}")
        held = plan.units - random.binomial(plan.units, on_ramp)
        failed = random.binomial(held, on_hold)
        failures[run] = failed.sum()
        try:
            data, stresses = _test_results(values, plan, held, failed, on_hold, random)
            fit = fit_regression(data, [replace(values.law, values=stresses)], values.family)
        except InputError:
            continue
        z = fit.z_row(settings.mission_life, [settings.service_stress]) @ fit.maximum.theta
        sensitivity = sensitivity_sign(settings.law) * fit.coefficients[1]
        estimates[:, run] = sensitivity, fit.shape, max(values.family.log_failure(z), -1e300)
    expected = plan.units * on_ramp, plan.units * (1 - on_ramp) * on_hold
    return Outcome(plan, *expected, failures, *estimates)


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
