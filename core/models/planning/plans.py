"""Planning values and test plans: checked, and taken from a fit."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.formatting import number
from core.life.distributions.families import WEIBULL, Family, family_named
from core.models.regression.covariates import Covariate
from core.models.regression.estimates import reference_strength, sensitivity_sign
from core.models.service import mission_of
from core.models.settings import ModelsSettings, PlanLevel, PlannerSettings
from core.progress import SILENT, Progress
from core.project.project import Project

MOST_PLAN_LEVELS = 8
MOST_PLAN_UNITS = 100_000


@dataclass(frozen=True, eq=False)
class PlanningValues:
    """The model taken as true: log scale = intercept + slope * the law's regressor."""

    family: Family
    law: Covariate
    intercept: float
    slope: float
    shape: float
    ramp_shape: float | None
    ramp_scale: float

    def log_scale(self, stress: Any) -> Floats:
        return self.intercept + self.slope * self.law.columns(stress)[:, 0]

    def z(self, stress: Any, time: float) -> Floats:
        return self.shape * (math.log(time) - self.log_scale(stress))

    def ramp_failure(self, stress: Floats) -> Floats:
        """The share that breaks before reaching each load."""
        if self.ramp_shape is None:
            return np.zeros(len(stress))
        with np.errstate(divide="ignore"):
            log_ratio = np.log(np.maximum(stress, 0.0)) - math.log(self.ramp_scale)
        return WEIBULL.failure(self.ramp_shape * log_ratio)


@dataclass(frozen=True, eq=False)
class LifeTestPlan:
    name: str
    stresses: Floats
    units: Ints
    stop_time: float


def planning_values(settings: PlannerSettings) -> PlanningValues:
    s, family = settings, family_named(settings.family)
    positive = {
        "The shape": s.shape,
        "The reference life": s.reference_life,
        "The mission life": s.mission_life,
        "The ramp's shape": 1.0 if s.ramp_shape is None else s.ramp_shape,
        "The ramp's scale": s.ramp_scale,
    }
    for name, value in positive.items():
        if not 1e-100 < value < 1e100:
            raise InputError(
                f"{name} must be between 1e-100 and 1e100, not {number(value)}.", code="bad-plan"
            )
    others = [
        s.sensitivity,
        s.reference_stress,
        s.service_stress,
        *(v.stress or 0 for v in s.levels),
    ]
    if max(map(abs, others)) > 1e50:
        raise InputError(
            "A stress or the sensitivity is too large to compute with. Check them.", code="bad-plan"
        )
    law = Covariate.stress("stress", [], s.law, temperature_unit=s.temperature_unit)
    slope = sensitivity_sign(s.law) * s.sensitivity
    intercept = math.log(s.reference_life) - slope * float(law.columns(s.reference_stress)[0, 0])
    shape = family.fixed_shape or s.shape
    return PlanningValues(family, law, intercept, slope, shape, s.ramp_shape, s.ramp_scale)


def plans(settings: PlannerSettings) -> list[LifeTestPlan]:
    """Plan A and plan B, leaving out one that has no units."""
    found = []
    for level in settings.levels:
        if level.stress is None and (level.units_a or level.units_b):
            raise InputError(
                "A level has units but no stress. Enter its stress, or clear its units.",
                code="bad-plan",
            )
    for name, field, stop in (
        ("Plan A", "units_a", settings.stop_time_a),
        ("Plan B", "units_b", settings.stop_time_b),
    ):
        used = [(v.stress, getattr(v, field)) for v in settings.levels if getattr(v, field) > 0]
        if not used:
            continue
        if not 1e-100 < stop < 1e100:
            raise InputError(
                f"{name} needs a stopping time between 1e-100 and 1e100.", code="bad-plan"
            )
        if sum(units for _, units in used) > MOST_PLAN_UNITS:
            raise InputError(
                f"{name} has too many units: at most {MOST_PLAN_UNITS:,} are simulated.",
                code="bad-plan",
            )
        stresses, units = zip(*used, strict=True)
        found.append(LifeTestPlan(name, np.array(stresses, dtype=float), np.array(units), stop))
    if not found:
        raise InputError(
            "Neither plan has any units. Enter stress levels and the units at each.",
            code="bad-plan",
        )
    return found


def planner_from_fit(project: Project, progress: Progress = SILENT) -> PlannerSettings:
    """Planning values from the current fit. Plan A repeats the test; plan B splits it evenly."""
    mission = mission_of(project, progress)
    study, life, strength = mission.study, mission.risk.life, mission.risk.strength
    if (stress := study.stress) is None or stress.law == "category":
        raise InputError(
            "A plan needs a stress law. Choose a stress column first.", code="bad-plan"
        )
    values, count = stress.values, study.data.count
    if study.ramp is not None:
        values = np.concatenate([values, study.ramp.targets])
        count = np.concatenate([count, study.ramp.count])
    levels, where = np.unique(values, return_inverse=True)
    units, total = np.rint(np.bincount(where, count)), round(float(count.sum()))
    if len(levels) > MOST_PLAN_LEVELS:
        levels, units = np.quantile(values, [0, 0.5, 1]), _evenly(total, 3)
    anchor = reference_strength(life, project.get(ModelsSettings).reference_strength)
    log_life = life.log_scale((anchor, *mission.conditions[1:])) if anchor else math.inf
    if anchor is None or abs(log_life) > 200:
        anchor = float(levels[0])
        log_life = life.log_scale((anchor, *mission.conditions[1:]))
    if abs(log_life) > 200:
        raise InputError(
            "The fitted life is too extreme to plan with. Enter planning values.", code="bad-plan"
        )
    even = _evenly(total, len(levels))
    return replace(
        project.get(PlannerSettings),
        family=project.get(ModelsSettings).family,
        law=stress.law,
        temperature_unit=stress.temperature_unit,
        time_unit=study.data.usage_unit,
        sensitivity=_short(sensitivity_sign(stress.law) * life.coefficients[1]),
        shape=_short(life.shape),
        reference_stress=anchor,
        reference_life=_short(math.exp(log_life)),
        ramp_shape=_short(strength.shape) if strength else None,
        ramp_scale=_short(math.exp(strength.log_scale(()))) if strength else 1.0,
        levels=tuple(
            PlanLevel(float(v), int(a), int(b)) for v, a, b in zip(levels, units, even, strict=True)
        ),
        stop_time_a=study.data.oldest_age,
        stop_time_b=study.data.oldest_age,
        service_stress=mission.conditions[0],
        mission_life=mission.life,
    )


def _evenly(total: int, levels: int) -> Ints:
    return total // levels + (np.arange(levels) < total % levels)


def _short(value: float) -> float:
    return float(f"{value:.5g}")
