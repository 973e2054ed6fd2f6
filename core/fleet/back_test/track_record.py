"""Chooses the past dates to forecast from, and remembers how those forecasts fared."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import special

from core.arrays import Dates
from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.fleet.back_test.history import DAY, History, day_ending, history_of
from core.fleet.back_test.trial import CountScore, Trial, run_trial
from core.fleet.bookkeeping.books import fleet_books
from core.fleet.clock import spelt
from core.fleet.learning.choices import chosen_life, uses_gamma_priors
from core.fleet.learning.learnt_life import Method, site_column
from core.fleet.settings import FleetSettings
from core.fleet.study import check_settings, study_inputs
from core.fleet.units import FEW_ROWS
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent

UNDATED = (
    "A back-test needs to know how each unit stood on past dates: give in-service and removal "
    "dates, or a log of dated inspections."
)
MOST_CUTS = 5
# Each cut learns the life afresh, so a long table gets fewer.
_RECORDS_IN_ALL = 100_000
_FAILURES_AT_FIRST_CUT = 3
_BEYOND_CHANCE = 0.025
_OF_THE_FUTURE = (
    *("unit_rates", "usage_factor", "start_year", "horizon", "long_horizon", "ahead", "seed"),
    *("replace_failed", "required_units", "lead_time", "spares_confidence", "inspection_risk"),
    *("cost_ratio", "worn_units", "worn_rate_cap", "share_usage", "levelling_cap"),
    "level_idle_units",
)


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """`trials` follow one another in time. `refusals` say why other dates gave no forecast."""

    trials: tuple[Trial, ...]
    refusals: tuple[str, ...]
    life: str
    level: float

    @property
    def misses(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.missed]

    @property
    def life_fails(self) -> bool:
        """Whether, for the time really run, the misses are more than chance would give."""
        return self._beyond_chance([trial.time_run for trial in self.trials])

    @property
    def forecast_fails(self) -> bool:
        """The same for the forecasts as they would have been made."""
        return self._beyond_chance([s for trial in self.trials if (s := trial.judged_forecast)])

    def _beyond_chance(self, scores: list[CountScore]) -> bool:
        """By their number, or by the worst of them."""
        if not (missed := [score for score in scores if score.missed]):
            return False
        as_many = special.bdtrc(len(missed) - 1, len(scores), 1 - self.level)
        return bool(min(as_many, len(scores) * min(s.chance for s in missed)) < _BEYOND_CHANCE)


_records = Recent[TrackRecord | None](3)


def track_inputs(project: Project) -> tuple[Any, ...]:
    """All that `track_record` depends on. Cheap, and comparable."""
    return study_inputs(_of_the_past(project))


def track_record(
    project: Project, progress: Progress = SILENT, method: Method = "posterior"
) -> TrackRecord | None:
    """Equal periods from the third failure to the end of the records. None if they are undated."""

    def run() -> TrackRecord | None:
        if (history := history_of(_of_the_past(project), progress)) is None:
            return None
        trials, refusals = [], []
        for cut, until in pairwise(_cuts(history, _last_day(history, progress)).tolist()):
            try:
                trials.append(run_trial(history, cut, until, method, progress, FEW_ROWS))
            except InputError as refusal:
                refusals.append(f"There is no forecast from {spelt(cut)}. {refusal}")
        return _record(project, trials, refusals)

    return _records.get((track_inputs(project), method), run)


def back_test(
    project: Project,
    cut: date,
    days: int,
    progress: Progress = SILENT,
    method: Method = "posterior",
) -> TrackRecord:
    """The one trial that forecasts so many days from 00:00 on the day `cut`."""
    if (history := history_of(_of_the_past(project), progress)) is None:
        raise InputError(UNDATED, code="undated")
    day, last = np.datetime64(cut, "D"), _last_day(history, progress)
    if not history.first < day < last:
        first = (history.first + DAY).astype("M8[D]")
        raise InputError(
            f"The records run from {first} to {last}. A back-test needs a date with some of them "
            f"before it and some after, and {day} is not one.",
            code="cut-outside-records",
        )
    if not 1 <= days <= (date.max - cut).days:
        raise InputError(f"A back-test cannot cover {days:,} days.", code="bad-setting")
    return _record(project, [run_trial(history, cut, cut + timedelta(days), method, progress)], [])


def _record(project: Project, trials: list[Trial], refusals: list[str]) -> TrackRecord:
    level = project.get(FleetSettings).level
    return TrackRecord(tuple(trials), tuple(refusals), chosen_life(project), level)


def _of_the_past(project: Project) -> Project:
    """Without the settings that cannot bear on a past forecast, so that they start no new one."""
    settings, usual = project.get(FleetSettings), FleetSettings()
    settings = replace(settings, **{name: getattr(usual, name) for name in _OF_THE_FUTURE})
    if settings.rate_source == "none":
        settings = replace(settings, rate_source="data")
    if not (settings.rated_as or uses_gamma_priors(project)):
        project = project.with_settings(PriorSettings())
    return project.with_settings(settings)


def _last_day(history: History, progress: Progress) -> np.datetime64:
    project = history.project
    check_settings(project.get(FleetSettings))
    seen = np.asarray(fleet_books(project, site_column(project), progress).data.seen)
    return day_ending(seen).max()


def _cuts(history: History, last: np.datetime64) -> Dates:
    """With the end of the records last. Only dates decide them, never how a forecast fares."""
    dates = np.sort(day_ending(history.failure_dates))
    if not (earlier := int((dates < last).sum())):
        return dates[:0]
    first = dates[min(_FAILURES_AT_FIRST_CUT, earlier) - 1]
    periods = int(np.clip(_RECORDS_IN_ALL // len(history.data), 1, MOST_CUTS))
    steps = np.round(np.linspace(0, (last - first) / DAY, MOST_CUTS + 1)).astype(np.int64)
    return np.unique(history.on_record(first + steps * DAY))[-periods - 1 :]
