"""Ways in which a forecast may mislead, even where the fitted life suits the data."""

from datetime import date

import numpy as np

from core.bayes.averaging.average import AveragedLife
from core.errors import Cure, Problem
from core.fleet.clock import ForecastClock, spelt
from core.fleet.learning.choices import MEANINGS
from core.fleet.learning.learnt_life import LearntLife
from core.fleet.learning.parts import PartedRecords
from core.fleet.settings import FleetSettings
from core.fleet.units import Fleet
from core.formatting import counted, number, percent, quantity
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.life.lives import Lives
from core.likelihood.caveats import FAR_BEYOND
from core.progress import SILENT, Progress
from core.units import DAYS_A_YEAR

_NOTABLE_SHARE = 0.25
_NOTABLE_EXCESS, _NOTABLE_FAILURES = 1.2, 0.5


def past_start_problems(clock: ForecastClock, today: date, made_up: bool = False) -> list[Problem]:
    """A warning if a year of the forecast, or its lead time, is already over.

    It is for the screen alone: no result depends on today's date. A fleet that is `made_up`, as
    an example's is, has not aged since its records, so it gets none.
    """
    if clock.start is None or made_up:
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
    fleet: Fleet, life: LearntLife, clock: ForecastClock, progress: Progress = SILENT
) -> list[Problem]:
    """A note, with the reason, if one best-fitting life expects a clearly different count."""
    if life.plug_in is None:
        return []
    shown, alone = (
        fleet.expected(one, clock.horizon, progress) for one in (life.lives, life.plug_in)
    )
    less, more = sorted([shown, alone])
    if more <= max(_NOTABLE_EXCESS * less, less + _NOTABLE_FAILURES):
        return []
    by, counts = clock.by(clock.horizon), f"{number(alone, 2)} against {number(shown, 2)}"
    if life.average and life.records:
        message = (
            f"One {(life.family or WEIBULL).spoken} life for all units, as in Likelihood and "
            f"Sampler, expects {'more' if alone > shown else 'fewer'} failures {by}: {counts}. "
            f"This forecast {_why_different(life.average, life.records)}."
        )
        return [Problem(message, "note", code="one-life-differs")]
    if alone < shown:
        return []
    # The study's prior leans to gentle wear-out, which flatters a part that wears out steeply.
    message = (
        f"The best fit to the data alone expects more failures {by}: {counts}. Plan for that, or "
        "change the prior, if such parts are known to wear out steeply."
    )
    return [Problem(message, "note", code="prior-lowers-forecast")]


def _why_different(average: AveragedLife, records: PartedRecords) -> str:
    stated, weights = average.assumptions, average.weights[0]
    if records.modes:
        return "gives each failure mode its own life"
    if stated.shapes or stated.rating:
        return "takes in what you have stated about the life"
    likeliest = stated.forms[weights.argmax()]
    if likeliest != "weibull" and likeliest in MEANINGS:
        how = "finds it likelier" if len(weights) > 1 else "takes it"
        return f"{how} that {MEANINGS[likeliest]}"
    sites = "lets the sites differ, and " if records.sites else ""
    return f"{sites}allows for the other lives that fit the records, where a best fit takes one"
