"""Gathers from a project everything that the fleet results start from."""

import math
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from core.arrays import Floats
from core.errors import Cure, InputError, Problem
from core.fleet.bookkeeping.books import fleet_books, fleet_rates
from core.fleet.caveats import first_year_cure, plug_in_notes, reach_problems
from core.fleet.clock import ForecastClock, spelt
from core.fleet.forecasts.residual import residual_life
from core.fleet.inventory import Inventory, Rates
from core.fleet.learning.choices import prior_inputs
from core.fleet.learning.learnt_life import (
    LearntLife,
    Method,
    family_notes,
    learn_life,
    site_column,
)
from core.fleet.settings import MOST_YEARS, FleetSettings
from core.fleet.units import FEW_ROWS, MOST_ROWS, Fleet
from core.formatting import counted, number, percent
from core.life.data import LifeData
from core.life.lives import Lives
from core.likelihood.settings import LikelihoodSettings
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.link import followed
from core.records.mixed_stresses import mixed_stress_problems, stress_column
from core.records.settings import LifeSettings
from core.records.source import life_inputs, life_reading
from core.units import DAYS_A_YEAR
from core.wording import quoted_list

_USAGE_STEPS = 10


@dataclass(frozen=True, eq=False)
class FleetStudy:
    """`fleet` has a row for each entry of `inventory`, at the usage factor; no rate counts as zero.

    The results average over `lives`, which `life` accounts for.
    `basis` says from when, and from what, time runs. `usual_ahead` is the further usage if none is
    chosen: about a fifth of the oldest running age.
    `mentions_idle` is whether sentences count the idle and the withdrawn units, which a report
    needs only once.
    """

    settings: FleetSettings
    data: LifeData
    inventory: Inventory
    rates: Rates
    fleet: Fleet
    clock: ForecastClock
    life: LearntLife
    method: Method
    reading: str
    basis: str
    problems: tuple[Problem, ...]
    usual_ahead: float
    mentions_idle: bool = True

    @property
    def lives(self) -> Lives:
        return self.life.lives

    @property
    def plug_in(self) -> Lives | None:
        """The best fit of the same family, for the views to set beside the forecast."""
        return self.life.plug_in if self.life.family else None

    @property
    def unit(self) -> str:
        return self.data.usage_unit

    @property
    def rate_unit(self) -> str:
        return f"{self.unit or 'usage'}/year"

    @property
    def factor(self) -> float:
        return self.settings.usage_factor if self.clock.yearly else 1.0

    @property
    def unrated_units(self) -> int:
        """Units that a yearly forecast cannot cover."""
        return int(self.inventory.counts[self.rates.unknown].sum()) if self.clock.yearly else 0

    @property
    def idle_units(self) -> int:
        return int(self.inventory.counts[self.rates.idle].sum())

    @property
    def withdrawn_units(self) -> int:
        """Sound units left out of the fleet because they have left service."""
        return 0 if self.settings.include_withdrawn else self.inventory.withdrawn

    @property
    def empty_sentence(self) -> str:
        """What to say of a fleet with no units."""
        gone = self.withdrawn_units
        but = f" ({number(gone)} withdrawn while sound)" if gone else ""
        return f"No unit is still running{but}, so there is nothing to forecast."

    @property
    def level_text(self) -> str:
        return percent(self.settings.level)

    @property
    def interval_note(self) -> str:
        doubt = "chance and the doubt about the life together"
        if self.method == "plug-in":
            doubt = "chance alone, taking the fitted life as exact"
        return f"Low to high is a {self.level_text} prediction interval, for {doubt}."

    def named(self, entry: int) -> str:
        """'unit 156', 'Frigate 2', or 'row 25' for an entry with no serial."""
        name = self.inventory.listed(np.array([entry]))
        if name == f"Row {self.inventory.rows[entry] + 1}":
            return name.lower()
        word = name.partition(" ")[0]
        return name if len(word) > 2 and word.isalpha() else f"unit {name}"

    def said(self, sentence: str) -> str:
        """The sentence with what qualifies every count: the usage factor and the units not used."""
        if self.factor != 1:
            lead = f"At {number(self.factor)} × usage"
            sentence = f"{lead}, {sentence[0].lower()}{sentence[1:]}"
        if unrated := self.unrated_units:
            sentence += f" Not forecast: {counted(unrated, 'unit')} with no rate."
        if self.mentions_idle and (idle := self.idle_units):
            sentence += f" {counted(idle, 'unit')} {'is' if idle == 1 else 'are'} idle."
        if self.mentions_idle and self.withdrawn_units:
            sentence += f" Left out: {number(self.withdrawn_units)} withdrawn."
        return sentence


def study_inputs(project: Project) -> tuple[Any, ...]:
    """All that `fleet_study` depends on. Cheap, and comparable."""
    settings = prior_inputs(project), project.get(FleetSettings)
    fitted = project.get(LikelihoodSettings)
    chosen = fitted.family, fitted.other_modes
    return life_inputs(project), stress_column(project), chosen, *settings


def fleet_study(
    project: Project, progress: Progress = SILENT, method: Method = "posterior"
) -> FleetStudy:
    """The project's running units, their rates, and the life learnt from its data."""
    project = followed(project, progress)
    settings, reading = project.get(FleetSettings), life_reading(project, progress)
    check_settings(settings)
    data, books = reading.data, fleet_books(project, site_column(project), progress)
    inventory, rates = books.inventory, fleet_rates(project, books)
    life = learn_life(project, data, method, progress)
    usual = _usual_ahead(inventory, life)
    if rates.unknown.all():
        fleet, clock, basis = _by_usage(inventory, data, float(settings.ahead or usual))
    else:
        fleet, clock, basis = _by_year(inventory, rates, books.data, settings)

    if life.linked:
        groups, new_groups = life.linked.groups, life.linked.new_groups
        fleet = replace(fleet, groups=groups[inventory.rows], new_groups=new_groups[inventory.rows])
    elif life.records:
        fleet = fleet.in_groups(life.records.groups_of(inventory.sites))
    problems = [*mixed_stress_problems(project), *life.problems]
    if life.bound is None and life.linked is None:
        few = fleet.at_risk(progress, FEW_ROWS)
        problems += plug_in_notes(few, life, clock, progress)
        problems += reach_problems(data, few, life.lives, clock, progress)
    problems += [*rates.problems, *_rate_problems(inventory, rates, settings)]
    problems += [*_withdrawn_notes(inventory, settings), *family_notes(project, life)]
    if reading.reading_matters and project.get(LifeSettings).failures_assumed:
        problems.append(
            Problem(
                f"{reading.sentence} This was assumed: check it.", "note", code="reading-assumed"
            )
        )
    problems += [*books.problems, *reading.problems]
    if len(fleet) > MOST_ROWS:
        message = "In a fleet this long, counts are computed on pools of nearly equal units."
        problems.append(Problem(message, "note", code="units-pooled"))
    return FleetStudy(
        *(settings, data, inventory, rates, fleet, clock, life, method),
        *(reading.sentence, basis, tuple(dict.fromkeys(problems)), usual),
    )


def check_settings(settings: FleetSettings) -> None:
    s = settings
    for name, value, low, high in (
        ("horizon", s.horizon, 0.01, MOST_YEARS),
        ("long horizon", s.long_horizon, 1, MOST_YEARS),
        ("lead time", s.lead_time, 0.01, MOST_YEARS),
        ("further usage", s.ahead, 1e-100, 1e100),
        ("usage factor", s.usage_factor, 0.01, 100),
        ("rate", s.common_rate, 0, 1e100),
        ("interval level", s.level, 0.5, 0.99),
        ("spares confidence", s.spares_confidence, 0.5, 0.999),
        ("inspection risk", s.inspection_risk, 1e-6, 0.5),
        ("cost ratio", s.cost_ratio, 0.01, 1e6),
        ("first year", s.start_year, 1900, 2999),
        ("number of most worn units", s.worn_units, 0, math.inf),
        ("seed", s.seed, 0, math.inf),
    ):
        if value is not None and not low <= value <= high * (1 + 1e-12):
            raise InputError(
                f"The {name} is {number(value)}. It must be from {number(low)} to {number(high)}.",
                code="bad-setting",
            )


def _usual_ahead(inventory: Inventory, life: LearntLife) -> float:
    if life.linked and len(inventory):
        # Such units may all be young, and a fifth of their age would show nothing.
        some = slice(None, None, len(inventory) // 200 + 1)
        groups = life.linked.groups[inventory.rows[some]]
        left = residual_life(life.lives, inventory.ages[some], 0.5, groups=groups)
        return float(f"{np.quantile(left, 0.25, method='lower').clip(1e-100, 1e99):.1g}")
    oldest = float(inventory.ages.max(initial=0)) or life.source.data.oldest_age or 5.0
    return float(f"{oldest / 5:.1g}")


def _by_usage(
    inventory: Inventory, data: LifeData, ahead: float
) -> tuple[Fleet, ForecastClock, str]:
    steps = np.linspace(0, ahead, _USAGE_STEPS + 1)[1:]
    clock = ForecastClock(False, None, ahead, ahead, steps, data.usage_unit)
    basis = "Further usage is counted from each unit's recorded age."
    return Fleet.of(inventory.ages, 1.0, inventory.counts), clock, basis


def _by_year(
    inventory: Inventory, rates: Rates, data: LifeData, settings: FleetSettings
) -> tuple[Fleet, ForecastClock, str]:
    start, waits, basis = _start(inventory, data, settings.start_year)
    known = np.nan_to_num(rates.values)
    # The usage factor is about the future, so usage before the start is left unscaled.
    fleet = Fleet.of(inventory.ages, known * settings.usage_factor, inventory.counts, known * waits)
    if earlier := int(inventory.counts[fleet.unseen > 0].sum()):
        basis += (
            f" For {counted(earlier, 'unit')} last seen before then, use is taken to have gone on "
            "at the same rate, and a failure since counts in the first year."
        )
    steps = np.arange(1.0, max(settings.long_horizon, math.ceil(settings.horizon)) + 1)
    horizon, lead_time = float(settings.horizon), float(settings.lead_time)
    return fleet, ForecastClock(True, start, horizon, lead_time, steps, data.usage_unit), basis


def _start(
    inventory: Inventory, data: LifeData, year: int | None
) -> tuple[date | None, Floats, str]:
    """The first day, the years from each unit's last sighting to it, and a sentence on it."""
    if data.seen is None or np.isnat(data.seen).all():
        waits = np.zeros(len(inventory))
        if year is None:
            return None, waits, "Years are counted from the day the ages were recorded."
        basis = f"Years are counted from 1 January {year}, and the ages are taken as of that day."
        return date(year, 1, 1), waits, basis
    days = data.seen.astype("M8[D]")
    latest = days[~np.isnat(days)].max().item()
    if not isinstance(latest, date) or not 1000 <= latest.year <= 9000:
        raise InputError(
            f"The latest inspection is dated {np.nanmax(days)}. Correct that date.", code="bad-date"
        )
    start = latest if year is None else date(year, 1, 1)
    if start < latest:
        raise InputError(
            f"A forecast cannot start before the latest inspection, on {spelt(latest)}. "
            f"Make the first year {latest.year + 1} or later, or leave it blank.",
            code="start-too-early",
            cures=[first_year_cure(latest.year + 1)],
        )
    seen = np.where(np.isnat(days), np.datetime64(latest), days)[inventory.records]
    waits = (np.datetime64(start) - seen).astype(float) / DAYS_A_YEAR
    why = ", the latest inspection" if year is None else ""
    return start, waits, f"Years are counted from {spelt(start)}{why}."


def _rate_problems(inventory: Inventory, rates: Rates, settings: FleetSettings) -> list[Problem]:
    unknown = np.flatnonzero(rates.unknown)
    if settings.rate_source == "none" or not len(unknown):
        return []
    if len(unknown) == len(inventory):
        message = (
            "No usage rate is known, so the forecast is over a further usage. For years and a "
            "lead time, type a usage a year or choose a column of rates."
        )
        return [Problem(message, "note", code="no-usage-rate")]
    return [
        Problem(
            f"No usage rate is known for {inventory.listed(unknown, 5)}, so failures and spares "
            "are undercounted. Give a rate for the units that have none.",
            code="rates-missing",
        )
    ]


def _withdrawn_notes(inventory: Inventory, settings: FleetSettings) -> list[Problem]:
    if not inventory.withdrawn:
        return []
    columns = quoted_list(inventory.withdrawn_by)
    which = f"{counted(inventory.withdrawn, 'unit')} withdrawn while sound, going by {columns}"
    if settings.include_withdrawn:
        return [
            Problem(f"Forecast as if still in service: {which}.", "note", code="withdrawn-included")
        ]
    message = (
        f"Left out of the fleet, but not of the fitted life: {which}. A unit fitted in the place "
        "of one needs its own row."
    )
    cure = Cure(
        "Forecast them too",
        lambda project: project.changing(FleetSettings, include_withdrawn=True),
        ("--include-withdrawn",),
    )
    return [Problem(message, "note", code="withdrawn-left-out", cures=(cure,))]


def baseline_fleet(study: FleetStudy) -> Fleet:
    """The fleet at its own rates, whatever the usage factor."""
    return replace(study.fleet, rates=np.nan_to_num(study.rates.values))
