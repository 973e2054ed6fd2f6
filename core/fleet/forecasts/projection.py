"""A study's failures over its clock, for the whole fleet or for its parts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.errors import Problem
from core.fleet.forecasts.counts import CountLaw, Forecast, forecast_failures
from core.fleet.forecasts.renewal import MOST_DRAWS, Runaway, with_replacement
from core.fleet.study import FleetStudy
from core.fleet.units import Fleet
from core.life.lives import Lives
from core.progress import SILENT, Progress

_DRAWS_A_PART = 4000


@dataclass(frozen=True, eq=False)
class Projection:
    """A forecast over the clock's steps, and the failures by its horizon."""

    forecast: Forecast
    at_horizon: CountLaw


def project_present(
    study: FleetStudy, fleet: Fleet, lives: Lives, progress: Progress = SILENT
) -> Projection:
    """Failed units are not replaced."""
    clock = study.clock
    forecast = forecast_failures(fleet, lives, clock.steps, progress)
    for step in np.flatnonzero(clock.steps == clock.horizon):
        return Projection(forecast, forecast.cumulative[step])
    between = forecast_failures(fleet, lives, clock.horizon, progress)
    return Projection(forecast, between.cumulative[0])


def project_renewed(
    study: FleetStudy,
    present: Projection,
    fleet: Fleet,
    lives: Lives,
    draws: int = MOST_DRAWS,
    progress: Progress = SILENT,
) -> tuple[Projection | None, tuple[Problem, ...]]:
    """Failed units are replaced. None, with the reason, if the replacements run away."""
    clock, seed = study.clock, study.settings.seed
    try:
        forecast = with_replacement(present.forecast, fleet, lives, seed, draws, progress)
        for step in np.flatnonzero(clock.steps == clock.horizon):
            return Projection(forecast, forecast.cumulative[step]), forecast.problems
        first = Forecast(np.array([clock.horizon]), (present.at_horizon,), (present.at_horizon,))
        between = with_replacement(first, fleet, lives, seed, draws, progress)
    except Runaway as refusal:
        return None, (replace(refusal.problem, severity="warning", code="no-renewal-forecast"),)
    return Projection(forecast, between.cumulative[0]), forecast.problems


def project_parts(
    study: FleetStudy, parts: Mapping[str, Fleet], replace_failed: bool, progress: Progress = SILENT
) -> tuple[dict[str, Projection], bool, list[Problem]]:
    """Each part's failures, and whether failed units are replaced: in every part, or in none."""
    lives, renewed = study.lives, {}
    present = {name: project_present(study, part, lives, progress) for name, part in parts.items()}
    problems: list[Problem] = []
    if not replace_failed:
        return present, False, problems
    for name, part in parts.items():
        one, caveats = project_renewed(study, present[name], part, lives, _DRAWS_A_PART, progress)
        problems += caveats
        if one is None:
            return present, False, problems
        renewed[name] = one
    return renewed, True, problems
