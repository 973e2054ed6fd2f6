"""Where a law with varying scatter should not be followed into service."""

import numpy as np

from core.errors import Problem
from core.formatting import number
from core.models.chances import chance
from core.models.results.service import Mission

PAST_CROSSING = "service-past-crossing"
_WIDER_RISK = np.log(1.5)


def scatter_problems(mission: Mission) -> list[Problem]:
    if not mission.risk.life.varying_scatter:
        return []
    return [*_crossing(mission), *_beyond_the_test(mission)]


def crossing_stress(mission: Mission) -> float:
    """The stress at which the risk within the mission turns round. NaN if there is none."""
    fit = mission.risk.life
    stress, slope, rate = fit.covariates[0], float(fit.coefficients[1]), fit.scatter_slope
    if slope == 0 or rate == 0:
        return np.nan
    # z is (log time - log scale) / sigma, and both log scale and log sigma are straight lines.
    gap = np.log(mission.life) - fit.log_scale(mission.conditions)
    turn = stress.value_of(stress.regressor(mission.conditions[0]) + gap / slope + 1 / rate)
    return float(turn) if stress.allows(np.float64(turn)) else np.nan


def _crossing(mission: Mission) -> list[Problem]:
    fit, turn = mission.risk.life, crossing_stress(mission)
    stress, service = fit.covariates[0], mission.conditions[0]
    if np.isnan(turn):
        return []
    low, high = min(stress.values.min(), service), max(stress.values.max(), service)
    widens_below = (fit.scatter_slope < 0) != (stress.law == "arrhenius")
    reached = turn > low if widens_below else turn < high
    if not (reached or widens_below):
        return []
    side, effect = ("below", "raises") if widens_below else ("above", "lowers")
    text = (
        f"The model's curves cross {side} {stress.spell(turn, 3)}, where going further {effect} "
        f"the risk within {mission.duration}"
    )
    if service < turn if widens_below else service > turn:
        text += ". Service lies there: test nearer to it."
        return [Problem(text, code=PAST_CROSSING)]
    return [Problem(f"{text}, so do not use it there.", "note", code="curves-cross")]


def _beyond_the_test(mission: Mission) -> list[Problem]:
    """Scatter that goes on narrowing makes small risks look far smaller."""
    fit, conditions = mission.risk.life, mission.conditions
    stress = fit.covariates[0]
    seen = stress.values[~fit.data.running]
    edge = float(np.clip(conditions[0], seen.min(), seen.max()))
    if edge == conditions[0]:
        return []
    gap = np.log(mission.life) - fit.log_scale(conditions)
    there, held = fit.shape_at(conditions), fit.shape_at((edge, *conditions[1:]))
    own, other = (float(fit.family.log_failure(shape * gap)) for shape in (there, held))
    text = (
        f"The scatter in service is extrapolated too, to {number(held / there, 2)} times that at "
        f"{stress.spell(edge)}. If it stays as it is there, the chance of failing at load is "
        f"{chance(other)}, against {chance(own)}."
    )
    matters = other - own > _WIDER_RISK
    return [Problem(text, "warning" if matters else "note", code="scatter-extrapolated")]
