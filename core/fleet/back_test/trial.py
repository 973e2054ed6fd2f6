"""One forecast from a past date, and how it fared."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy import special

from core.errors import InputError
from core.fleet.back_test.history import Aftermath, History, Known
from core.fleet.clock import spelt
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.learning.learnt_life import Method, learn_life
from core.fleet.settings import FleetSettings
from core.fleet.units import MOST_ROWS, Fleet
from core.life.lives import Lives
from core.progress import Progress
from core.units import DAYS_A_YEAR

_MOST_COUNT = 2**40


@dataclass(frozen=True)
class CountScore:
    """A forecast count beside the `actual` one. `chance` is that of one as far out, either way."""

    expected: float
    low: int
    high: int
    actual: int
    chance: float

    @property
    def missed(self) -> bool:
        return not self.low <= self.actual <= self.high


@dataclass(frozen=True, eq=False)
class Trial:
    """The failures after `cut` and up to `until`, among the units in service at the cut.

    `forecast` is as it would have been made: None if no unit then had a rate, and otherwise with
    the median rate for the `unrated`. `time_run` is from the same life, for the usage that each
    unit really had.
    """

    cut: date
    until: date
    units: int
    failures_before: int
    in_service: int
    unrated: int
    withdrawn: int
    complete: bool
    forecast: CountScore | None
    time_run: CountScore

    @property
    def judged_forecast(self) -> CountScore | None:
        """None where too few failures were found, but the units were not all looked at."""
        score = self.forecast
        return None if score and score.actual < score.low and not self.complete else score

    @property
    def missed(self) -> bool:
        return any(score and score.missed for score in (self.judged_forecast, self.time_run))


def run_trial(
    history: History,
    cut: date,
    until: date,
    method: Method,
    progress: Progress,
    most_rows: int = MOST_ROWS,
) -> Trial:
    """The days mean midnight. A fleet longer than `most_rows` has nearly equal units pooled."""
    level = history.project.get(FleetSettings).level
    known, outcome = history.cut(np.datetime64(cut), np.datetime64(until))
    data, inventory = known.data, known.inventory
    if not len(inventory):
        raise InputError(f"No unit was in service on {spelt(cut)}.", code="no-running-units")
    life = learn_life(history.project, data, method, progress)
    if life.bound:
        raise InputError(
            f"No unit had failed by {spelt(cut)}, so a forecast then would have needed an "
            "assumption. Make one, or choose a later date.",
            code="assumption-needed",
            cures=life.problems[0].cures,
        )
    units = Fleet.of(inventory.ages, 0, inventory.counts)
    if life.records:
        units = units.in_groups(life.records.groups_of(inventory.sites))
    unrated, forecast = np.isnan(known.rates), None
    if not unrated.all():
        fleet = _at_rates(units, known).at_risk(progress, most_rows)
        years = (until - cut).days / DAYS_A_YEAR
        law = forecast_failures(fleet, life.lives, years, progress).cumulative[0]
        forecast = _score(law.expected, law.at_most, outcome.failures, level)
    ran = units.take(outcome.entries)
    spells = Fleet.of(outcome.ages, outcome.usage, ran.counts, 0, ran.groups)
    time_run = _for_time_run(
        spells.at_risk(progress, most_rows), life.lives, outcome, level, progress
    )
    return Trial(
        *(cut, until, data.units, data.failures, units.units),
        *(int(inventory.counts @ unrated), outcome.withdrawn, outcome.complete),
        *(forecast, time_run),
    )


def _at_rates(units: Fleet, known: Known) -> Fleet:
    rates = np.where(np.isnan(known.rates), np.nanmedian(known.rates), known.rates)
    return Fleet.of(units.ages, rates, units.counts, rates * known.waits, units.groups)


def _score(
    expected: float, at_most: Callable[[int], float], actual: int, level: float
) -> CountScore:
    """`at_most` gives the chance of so many failures or fewer."""
    ends = (1 - level) / 2, (1 + level) / 2
    low, high = (bisect_left(range(_MOST_COUNT), end - 1e-12, key=at_most) for end in ends)
    chance = 2 * min(at_most(actual), 1 - at_most(actual - 1) if actual else 1)
    return CountScore(expected, low, high, actual, min(chance, 1.0))


def _for_time_run(
    spells: Fleet, lives: Lives, outcome: Aftermath, level: float, progress: Progress
) -> CountScore:
    """Under the true life, failures less the hazard met have mean 0 and a Poisson's variance.

    Where a failure is only found, a spell's chance of failure stands for its hazard.
    """
    totals, risks = np.zeros(len(lives)), np.zeros(len(spells))
    for block, model in lives.for_units(len(spells), spells.groups):
        progress.check()
        hazards = model.added_hazard(spells.ages, spells.rates)
        chances = -np.expm1(-hazards)
        totals[block] = (
            np.minimum(hazards if outcome.timed else chances, _MOST_COUNT) @ spells.counts
        )
        risks += lives.weights[block] @ chances
    # The hazard of the averaged life: a mean of hazards would be ruled by the steepest draw.
    met = -np.log1p(-np.minimum(risks, 1 - 1e-15)) if outcome.timed else risks

    def at_most(count: int) -> float:
        return float(lives.weights @ special.pdtr(count, totals))

    return _score(float(spells.counts @ met), at_most, outcome.failures, level)
