"""How many units settle a B-life in service to within a wanted factor."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.likelihood import Likelihood
from core.models.planning.planner import require_runs, simulated_fits
from core.models.planning.plans import (
    MOST_PLAN_UNITS,
    LifeTestPlan,
    PlanningValues,
    planning_values,
    plans,
    require_entered,
)
from core.models.service import require_confidence
from core.models.settings import PlannerSettings
from core.progress import SILENT, Progress
from core.recent import Recent

_NODES, _MOST_TRIES, _MOST_SIMULATED_FAILURES = 200, 12, 2000
_FEWEST_A_LEVEL = 2


@dataclass(frozen=True, eq=False)
class SampleSize:
    """`plan` has the units needed. `variance` is that of the log B-life, times the units.

    `errors` are those of the log B-life in simulated runs of the plan, infinite where a run had no
    estimate. There are none for a plan so large that the formula needs no check.
    """

    settings: PlannerSettings
    values: PlanningValues
    plan: LifeTestPlan
    variance: float
    errors: Floats

    @property
    def units(self) -> int:
        return int(self.plan.units.sum())

    @property
    def expected_failures(self) -> Floats:
        return self.plan.units * _failing(self.values, self.plan)

    @property
    def life(self) -> float:
        with np.errstate(over="ignore"):
            return float(np.exp(_log_life(self.values, self.settings.life_share)))

    @property
    def achieved(self) -> float:
        """The share of the simulated tests that came within the factor."""
        return float(np.mean(np.abs(self.errors) <= math.log(self.settings.factor)))

    def factor_by_formula(self, units: Floats) -> Floats:
        root = special.ndtri((1 + self.settings.confidence) / 2)
        return np.exp(np.minimum(root * np.sqrt(self.variance / units), 700))


_sizes: Recent[SampleSize] = Recent()


def plan_sample_size(settings: PlannerSettings, progress: Progress = SILENT) -> SampleSize:
    """Plan A's levels and shares, or with none a test at service conditions, scaled to suffice."""
    return _sizes.get(settings, lambda: _size(settings, progress))


def _size(s: PlannerSettings, progress: Progress) -> SampleSize:
    require_confidence(s.confidence)
    require_runs(s)
    if not (1 < s.factor < 1e100 and 0 < s.life_share < 1):
        raise InputError(
            "Ask for a factor above 1, and a share failed between 0 and 100 %.", code="bad-plan"
        )
    values, shares = planning_values(s), _shares(s)
    root, wanted = special.ndtri((1 + s.confidence) / 2), math.log(s.factor)
    variance = _variance(values, shares, s.life_share)
    units = max(root**2 * variance / wanted**2, 3.0)
    # The formula is too hopeful with few failures, so the plan grows until simulation bears it out.
    for _ in range(_MOST_TRIES):
        if not units <= MOST_PLAN_UNITS:
            break
        each = np.ceil(units * shares.units / shares.units.sum() - 1e-9)
        plan = replace(shares, units=np.maximum(each, _FEWEST_A_LEVEL).astype(np.int64))
        size = SampleSize(s, values, plan, variance, np.empty(0))
        if size.expected_failures.sum() > _MOST_SIMULATED_FAILURES:
            return size
        size = replace(size, errors=_errors(values, plan, s, progress))
        if size.achieved >= s.confidence:
            return size
        reached = np.quantile(np.abs(size.errors), s.confidence, method="higher")
        units = size.units * float(np.clip((reached / wanted) ** 2, 1.05, 1.6))
    raise InputError(
        f"No test of up to {min(math.ceil(min(units, 1e9)), MOST_PLAN_UNITS):,} units at these "
        "levels is that precise. Test for longer or nearer to service, or allow a wider factor.",
        code="bad-plan",
    )


def _shares(s: PlannerSettings) -> LifeTestPlan:
    if any(level.units_a or level.stress is not None for level in s.levels):
        even = not any(level.units_a for level in s.levels)
        used = (
            replace(v, units_a=v.units_a or int(even and v.stress is not None), units_b=0)
            for v in s.levels
        )
        return plans(replace(s, levels=tuple(used)))[0]
    stress, (stop,) = planning_values(s).service_stress, require_entered(s, "stop_time_a")
    return LifeTestPlan("Plan A", np.array([stress]), np.array([1]), stop)


def _failing(values: PlanningValues, plan: LifeTestPlan) -> Floats:
    held = 1 - values.ramp_failure(plan.stresses)
    return held * values.family.failure(values.z(plan.stresses, plan.stop_time))


def _log_life(values: PlanningValues, share: float) -> float:
    spread = values.family.quantile(share) / values.shape
    return float(values.log_scale(values.service_stress)[0] + spread)


def _variance(values: PlanningValues, plan: LifeTestPlan, share: float) -> float:
    """From the expected information: the curvature, at the truth, of the average test's results."""
    family, stresses, levels = values.family, plan.stresses, len(plan.stresses)
    held = (plan.units / plan.units.sum() * (1 - values.ramp_failure(stresses)))[:, None]
    chance = family.failure(values.z(stresses, plan.stop_time))[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    z = family.quantile(np.maximum(chance * (nodes + 1) / 2, 1e-300))
    log_times = np.clip(values.log_scale(stresses)[:, None] + z / values.shape, -700, 700)
    times, stops = np.exp(log_times).ravel(), np.full(levels, plan.stop_time)
    count = np.append(held * chance * weights / 2, held * (1 - chance))
    data = LifeData(
        np.append(times, stops), np.append(times, stops * np.inf), np.zeros(len(count)), count
    )
    every, service = np.append(np.repeat(stresses, _NODES), stresses), values.service_stress
    if plan.has_several_levels:
        likelihood = Likelihood(data, family, values.law.columns(every))
        theta = likelihood.theta_of(np.array([values.intercept, values.slope]), values.shape)
        row = likelihood.z_row(_log_life(values, share), values.law.columns(service))
    else:
        likelihood, log_scale = Likelihood(data, family), values.log_scale(stresses[0])
        theta = likelihood.theta_of(log_scale, values.shape)
        row = likelihood.z_row(float(log_scale[0] + family.quantile(share) / values.shape))
    free = slice(-1 if family.fixed_shape else None)
    sizes, axes = np.linalg.eigh(-np.nan_to_num(likelihood.evaluate(theta)[2])[free, free])
    if not sizes[0] > 1e-14 * sizes[-1]:
        return math.inf
    return float((row[free] @ axes) ** 2 @ (1 / sizes)) / values.shape**2


def _errors(
    values: PlanningValues, plan: LifeTestPlan, s: PlannerSettings, progress: Progress
) -> Floats:
    """One level cannot estimate the law, so its error is that of the life at that level."""
    several, errors = plan.has_several_levels, np.full(s.runs, np.inf)
    at = values.service_stress if several else float(plan.stresses[0])
    z = float(values.family.quantile(s.life_share))
    truth = float(values.log_scale(at)[0]) + z / values.shape
    for run, (_, fit) in enumerate(simulated_fits(values, plan, s, several)):
        progress(run / s.runs, f"Trying {plan.units.sum():,} units")
        if fit is not None:
            errors[run] = fit.log_scale([at] * several) + z * fit.sigma - truth
    return errors
