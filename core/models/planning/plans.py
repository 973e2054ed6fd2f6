"""Planning values and test plans, checked."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.formatting import number
from core.life.distributions.families import WEIBULL, Family, family_named
from core.models.regression.covariates import Covariate
from core.models.regression.estimates import sensitivity_sign
from core.models.settings import PlannerSettings
from core.wording import listed

MOST_PLAN_LEVELS = 8
MOST_PLAN_UNITS = 100_000
_STRESSES = {
    "sensitivity": "sensitivity to stress",
    "reference_stress": "stress at which the scale holds",
    "service_stress": "service stress",
}
_POSITIVE = {
    "shape": "shape",
    "reference_life": "scale",
    "mission_life": "mission life",
    "ramp_shape": "ramp's shape",
    "ramp_scale": "ramp's scale",
    "stop_time_a": "stopping time of plan A",
    "stop_time_b": "stopping time of plan B",
    "test_time": "time on test",
}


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
    service_stress: float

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

    @property
    def has_several_levels(self) -> bool:
        return bool(np.ptp(self.stresses) > 0)


def require_entered(settings: PlannerSettings, *fields: str) -> list[float]:
    """The values of these settings, each within what can be computed with."""
    values, names = [getattr(settings, field) for field in fields], _STRESSES | _POSITIVE
    if blank := [f"the {names[f]}" for f in fields if getattr(settings, f) is None]:
        raise InputError(f"To plan this test, enter {listed(blank, 8)}.", code="plan-incomplete")
    for field, value in zip(fields, values, strict=True):
        low, high = (1e-100, 1e100) if field in _POSITIVE else (-1e50, 1e50)
        if not low < value < high:
            raise InputError(
                f"The {names[field]} must be between {number(low)} and {number(high)}, not "
                f"{number(value)}.",
                code="bad-plan",
            )
    return values


def planned_law(settings: PlannerSettings) -> Covariate:
    return Covariate.stress("stress", [], settings.law, temperature_unit=settings.temperature_unit)


def planning_values(settings: PlannerSettings) -> PlanningValues:
    """With no sensitivity and no levels, stress plays no part: the scale is that in service."""
    s, family = settings, family_named(settings.family)
    s = replace(s, shape=family.fixed_shape or s.shape)
    if s.sensitivity is None and all(level.stress is None for level in s.levels):
        s = replace(s, sensitivity=0.0, reference_stress=1.0, service_stress=1.0, ramp_shape=None)
    shape, life, sensitivity, reference, service = require_entered(
        s, "shape", "reference_life", *_STRESSES
    )
    if s.ramp_shape is not None:
        require_entered(s, "ramp_shape", "ramp_scale")
    if any(abs(level.stress or 0) > 1e50 for level in s.levels):
        raise InputError("A stress is too large to compute with. Check it.", code="bad-plan")
    law, slope = planned_law(s), sensitivity_sign(s.law) * sensitivity
    intercept = math.log(life) - slope * float(law.columns([reference, service])[0, 0])
    return PlanningValues(family, law, intercept, slope, shape, s.ramp_shape, s.ramp_scale, service)


def plans(settings: PlannerSettings) -> list[LifeTestPlan]:
    """Plan A and plan B, leaving out one that has no units."""
    found = []
    for level in settings.levels:
        if level.stress is None and (level.units_a or level.units_b):
            raise InputError(
                "A level has units but no stress. Enter its stress, or clear its units.",
                code="bad-plan",
            )
    for name, field, stop_field in (
        ("Plan A", "units_a", "stop_time_a"),
        ("Plan B", "units_b", "stop_time_b"),
    ):
        used = [(v.stress, getattr(v, field)) for v in settings.levels if getattr(v, field) > 0]
        if not used:
            continue
        (stop,) = require_entered(settings, stop_field)
        if sum(units for _, units in used) > MOST_PLAN_UNITS:
            raise InputError(
                f"{name} has too many units: at most {MOST_PLAN_UNITS:,} are simulated.",
                code="bad-plan",
            )
        stresses, units = zip(*used, strict=True)
        found.append(LifeTestPlan(name, np.array(stresses, dtype=float), np.array(units), stop))
    if not found:
        raise InputError(
            "To compare plans, enter stress levels and the units at each.",
            code="plan-incomplete",
        )
    return found
