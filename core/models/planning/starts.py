"""Where a plan starts: the fit to the open data, or the strand study's plan."""

import math
from dataclasses import replace

import numpy as np

from core.arrays import Ints
from core.errors import Cure, InputError, Problem
from core.models.planning.plans import MOST_PLAN_LEVELS
from core.models.regression.estimates import reference_strength, sensitivity_sign
from core.models.service import mission_of
from core.models.settings import ModelsSettings, PlanLevel, PlannerSettings
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.link import table_digest
from core.records.source import life_table

# Plan A is the NASA strand study's. The values are those behind the synthetic strand example.
STRAND_PLAN = PlannerSettings(
    time_unit="h",
    sensitivity=90.0,
    shape=0.22,
    reference_stress=1.0,
    reference_life=2.0,
    ramp_shape=19.0,
    levels=(PlanLevel(0.8, 696, 325), PlanLevel(0.85, 200, 325), PlanLevel(0.9, 79, 325)),
    stop_time_a=1000.0,
    stop_time_b=1000.0,
    service_stress=0.6,
    mission_life=87600.0,
    planned=True,
)


def origin_notes(project: Project) -> list[Problem]:
    """Where the planning values came from, if they were not typed."""
    settings = project.get(PlannerSettings)
    if settings.planned:
        text = "This plan started as the synthetic strand example's, not from your equipment."
    elif settings.fitted_to:
        text = "The planning values started as a fit to your data, with constant scatter."
    else:
        return []
    return [Problem(text, "note", code="plan-origin")]


def planner_from_fit(project: Project, progress: Progress = SILENT) -> PlannerSettings:
    """Planning values from the current fit. Plan A repeats the test; plan B splits it evenly."""
    models, asked = project.get(ModelsSettings), project.get(PlannerSettings)
    mission = mission_of(project.changing(ModelsSettings, scatter="constant"), progress)
    study, life, strength = mission.study, mission.risk.life, mission.risk.strength
    stress, stop = study.stress, study.data.oldest_age
    plain = replace(
        asked,
        family=models.family,
        time_unit=study.data.usage_unit,
        shape=_short(life.shape),
        stop_time_a=stop,
        stop_time_b=stop,
        mission_life=mission.life,
        planned=False,
        test_pilot=False,
        fitted_to=table_digest(life_table(project)),
    )
    if stress is None or stress.law == "category":
        return replace(
            plain,
            question="precision" if asked.question == "plans" else asked.question,
            reference_life=_short(math.exp(life.log_scale(mission.conditions))),
            sensitivity=None,
            test_stress=None,
            levels=(),
        )
    values, count = stress.values, study.data.count
    if study.ramp is not None:
        values = np.concatenate([values, study.ramp.targets])
        count = np.concatenate([count, study.ramp.count])
    levels, where = np.unique(values, return_inverse=True)
    units, total = np.rint(np.bincount(where, count)), round(float(count.sum()))
    if len(levels) > MOST_PLAN_LEVELS:
        levels, units = np.quantile(values, [0, 0.5, 1]), _evenly(total, 3)
    anchor = reference_strength(life, models.reference_strength)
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
        plain,
        law=stress.law,
        temperature_unit=stress.temperature_unit,
        sensitivity=_short(sensitivity_sign(stress.law) * life.coefficients[1]),
        reference_stress=anchor,
        reference_life=_short(math.exp(log_life)),
        ramp_shape=_short(strength.shape) if strength else None,
        ramp_scale=_short(math.exp(strength.log_scale(()))) if strength else 1.0,
        levels=tuple(
            PlanLevel(float(v), int(a), int(b)) for v, a, b in zip(levels, units, even, strict=True)
        ),
        service_stress=mission.conditions[0],
    )


def _evenly(total: int, levels: int) -> Ints:
    return total // levels + (np.arange(levels) < total % levels)


def _short(value: float) -> float:
    return float(f"{value:.5g}")


FROM_THE_FIT = Cure(
    "Start from the open data", lambda project: project.with_settings(planner_from_fit(project))
)
