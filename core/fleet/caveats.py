"""Ways in which a forecast may mislead, even where the fitted life suits the data."""

from datetime import date

import numpy as np

from core.errors import Cure, Problem
from core.fleet.clock import ForecastClock, spelt
from core.fleet.settings import FleetSettings
from core.fleet.units import Fleet
from core.formatting import counted, number, percent, quantity
from core.life.data import LifeData
from core.life.lives import Lives
from core.likelihood.caveats import FAR_BEYOND
from core.progress import SILENT, Progress
from core.units import DAYS_A_YEAR

_NOTABLE_SHARE = 0.25
_NOTABLE_EXCESS, _NOTABLE_FAILURES = 1.2, 0.5


def past_start_problems(clock: ForecastClock, today: date) -> list[Problem]:
    """A warning if a year of the forecast, or its lead time, is already over.

    It is for the screen alone: no result depends on today's date.
    """
    if clock.start is None:
        return []
    years = (today - clock.start).days / DAYS_A_YEAR
    if years <= min(1, clock.lead_time):
        return []
    ago = f"over {counted(int(years), 'year')} ago" if years >= 1 else "some months ago"
    year = max(today.year + (today.month > 6), clock.start.year + 1)
    message = (
        f"Years and spares count from {spelt(clock.start)}, {ago}, not from today. "
        f"To plan from now, set “First year” to {year}."
    )
    return [Problem(message, code="old-records", cures=(first_year_cure(year),))]


def first_year_cure(year: int) -> Cure:
    return Cure(
        f"Count from {year}",
        lambda project: project.changing(FleetSettings, start_year=year),
        ("--start-year", str(year)),
    )


def reach_problems(
    data: LifeData, fleet: Fleet, lives: Lives, clock: ForecastClock, progress: Progress = SILENT
) -> list[Problem]:
    """A warning if much of the forecast falls at ages of which the records say nothing."""
    time, limit = max(clock.horizon, clock.lead_time), FAR_BEYOND * data.oldest_age
    if not (fleet.ages + fleet.usage_by(time) > limit).any():
        return []
    fleet = fleet.at_risk(progress)
    usage = fleet.usage_by(time)
    every, within = (
        float(fleet.counts @ fleet.risks(lives, more, progress))
        for more in (usage, np.clip(limit - fleet.ages, 0, usage))
    )
    if not every - within > _NOTABLE_SHARE * every:
        return []
    message = (
        f"Of the failures expected {clock.by(time)}, {percent(round(1 - within / every, 2))} come "
        f"well beyond the oldest age on record, {quantity(data.oldest_age, data.usage_unit)}. "
        "Wear that sets in later would add to them: look less far ahead."
    )
    return [Problem(message, code="extrapolation")]


def plug_in_notes(
    fleet: Fleet, lives: Lives, plug_in: Lives, clock: ForecastClock, progress: Progress = SILENT
) -> list[Problem]:
    """A note if the data alone expect clearly more failures than the forecast does.

    The default prior leans to gentle wear-out, which flatters old units of a steeply wearing part.
    """
    fleet = fleet.at_risk(progress)
    usage = fleet.usage_by(clock.horizon)
    shown, alone = (
        float(fleet.counts @ fleet.risks(one, usage, progress)) for one in (lives, plug_in)
    )
    if alone <= max(_NOTABLE_EXCESS * shown, shown + _NOTABLE_FAILURES):
        return []
    message = (
        f"The best fit to the data alone expects more failures {clock.by(clock.horizon)}: "
        f"{number(alone, 2)} against {number(shown, 2)}. Plan for that, or change the prior, if "
        "such parts are known to wear out steeply."
    )
    return [Problem(message, "note", code="prior-lowers-forecast")]
