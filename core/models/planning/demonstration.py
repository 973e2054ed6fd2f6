"""How many units show a reliability, in a test that allows no failures or a few."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.life.distributions.families import Family, family_named
from core.models.planning.plans import planned_law, planning_values, require_entered
from core.models.regression.estimates import sensitivity_sign
from core.models.service import require_confidence
from core.models.settings import PlannerSettings

MOST_ALLOWED, _MOST_UNITS = 100, 10**9


@dataclass(frozen=True, eq=False)
class Demonstration:
    """A unit's test is worth `missions` in service, which moves its z by `shift`.

    `units[r]` are needed if r failures are allowed. `planned_risk` is the chance of failing the
    mission under the planning values, where they are entered.
    """

    settings: PlannerSettings
    family: Family
    test_time: float
    missions: float
    shift: float
    units: tuple[int, ...]
    planned_risk: float | None

    def pass_chance(self, risk: float | Floats, allowed: int) -> Floats:
        """For units whose true chance of failing the mission is `risk`."""
        failing = self.family.failure(self.family.quantile(risk) + self.shift)
        return _at_most(allowed, self.units[allowed], failing)

    def total_time(self, allowed: int) -> float:
        """At a constant failure rate, the unit time needed if failed units are replaced."""
        s = self.settings
        expected = special.chdtri(2 * allowed + 2, 1 - s.confidence) / 2
        return float(expected / -math.log(s.reliability) * self.test_time / self.missions)


def _at_most(failures: int, units: int, chance: float | Floats) -> Floats:
    return special.betaincc(failures + 1, units - failures, chance)


def units_to_show(failing: float, allowed: int, confidence: float) -> int:
    """The fewest that pass no more often than 1 - confidence, if each fails with this chance."""
    few, enough = allowed, _MOST_UNITS
    if not _at_most(allowed, enough, failing) <= 1 - confidence:
        raise InputError(
            "That would take over a billion units. Test for longer, or at a higher stress.",
            code="bad-plan",
        )
    while enough - few > 1:
        middle = (few + enough) // 2
        shown = _at_most(allowed, middle, failing) <= (1 - confidence) * (1 + 1e-12)
        few, enough = (few, middle) if shown else (middle, enough)
    return enough


def plan_demonstration(settings: PlannerSettings) -> Demonstration:
    """A test of one mission at service stress needs no planning values."""
    s, family = settings, family_named(settings.family)
    require_confidence(s.confidence)
    if not (0 < s.reliability < 1 and 0 <= s.allowed_failures <= MOST_ALLOWED):
        raise InputError(
            f"Ask for a reliability between 0 and 100 %, and 0 to {MOST_ALLOWED} failures.",
            code="bad-plan",
        )
    (mission,) = require_entered(s, "mission_life")
    test_time = mission if s.test_time is None else require_entered(s, "test_time")[0]
    log_missions = math.log(test_time / mission)
    if s.test_stress is not None:
        sensitivity, service = require_entered(s, "sensitivity", "service_stress")
        in_service, on_test = planned_law(s).columns([service, s.test_stress])[:, 0]
        log_missions += sensitivity_sign(s.law) * sensitivity * (in_service - on_test)
    if abs(log_missions) > 100:
        raise InputError("The test is too unlike service. Check the values.", code="bad-plan")
    shift = log_missions and log_missions * (family.fixed_shape or require_entered(s, "shape")[0])
    failing = float(family.failure(family.quantile(1 - s.reliability) + shift))
    rows = range(max(s.allowed_failures, 3) + 1)
    units = tuple(units_to_show(failing, allowed, s.confidence) for allowed in rows)
    found = test_time, math.exp(log_missions), shift, units, _planned_risk(s, mission)
    return Demonstration(s, family, *found)


def _planned_risk(settings: PlannerSettings, mission: float) -> float | None:
    try:
        values = planning_values(settings)
    except InputError as refusal:
        if refusal.problem.code != "plan-incomplete":
            raise
        return None
    risk = values.family.failure(values.z(values.service_stress, mission))[0]
    return float(np.clip(risk, 1e-300, 1 - 1e-12))
