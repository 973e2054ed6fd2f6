"""The risk register: each running unit's chance of failing, and its residual life."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.fleet.forecasts.counts import CountLaw, forecast_failures
from core.fleet.forecasts.residual import residual_life
from core.fleet.study import FleetStudy
from core.formatting import (
    counted,
    estimate,
    labelled,
    number,
    percent,
    rough_percent,
    span,
    three_digits,
)
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable

Columns = list[tuple[Heading | str, Any]]


def rate_text(rate: float) -> str:
    return "no rate" if np.isnan(rate) else "0 (idle)" if rate == 0 else three_digits(rate)


def expected_text(value: float) -> str:
    return "under 0.0001" if 0 < value < 1e-4 else number(value, 2)


def life_text(life: float, digits: int = 3) -> str:
    return "no limit" if life == np.inf else estimate(life, digits)


@dataclass(frozen=True, eq=False)
class Register:
    """Arrays follow the inventory; `order` lists its entries as `table` does, most at risk first.

    `risks` are chances of failing within the horizon, NaN for a unit with no rate. `medians`
    are residual lives from the recorded age, and `lows` to `highs` their prediction intervals.
    `even_times` are the years until the risk reaches 50 %. `failures` counts the whole fleet's.
    `watch_sentence` is about the units most at risk alone.
    """

    order: Ints
    risks: Floats
    medians: Floats
    lows: Floats
    highs: Floats
    even_times: Floats
    failures: CountLaw
    table: ResultTable
    sentence: str
    watch_sentence: str


def risk_register(study: FleetStudy, progress: Progress = SILENT) -> Register:
    fleet, clock, level = study.fleet, study.clock, study.settings.level
    progress(0, "Ranking the units")
    risks = fleet.risks(study.lives, fleet.usage_by(clock.horizon), progress)
    lows, medians, highs = (
        residual_life(study.lives, fleet.ages, chance, progress, fleet.groups)
        for chance in ((1 - level) / 2, 0.5, (1 + level) / 2)
    )
    even_times = times_to_use(study, medians)
    if clock.yearly:
        risks[study.rates.unknown] = np.nan
    order = np.lexsort((medians, -np.nan_to_num(risks, nan=-1.0)))
    failures = forecast_failures(fleet, study.lives, clock.horizon, progress).cumulative[0]

    columns = unit_columns(study, order)
    columns += [
        (Heading(f"Risk {clock.heading(clock.horizon)}", percent), risks[order]),
        (Heading(labelled("Median life left", study.unit), life_text), medians[order]),
        (Heading(labelled("Low", study.unit), life_text), lows[order]),
        (Heading("High", life_text), highs[order]),
    ]
    if clock.yearly:
        title = "Year of 50 % risk" if clock.start else "Years to 50 % risk"
        columns.append((Heading(title, clock.show_year), clock.calendar_years(even_times)[order]))
    note = (
        f"Risk is the chance of failing. A unit's own life left is {study.level_text} likely to "
        f"lie from low to high ({study.method} prediction interval). {study.basis}"
    )
    table = ResultTable.of_columns("Risk register", columns + remark_column(study, order), note)
    worst = _most_at_risk(order, risks)
    sentences = _sentence(study, failures, worst), _watch_sentence(study, worst, risks)
    return Register(order, risks, medians, lows, highs, even_times, failures, table, *sentences)


def times_to_use(study: FleetStudy, usage: Floats) -> Floats:
    """When each unit will have had this usage since its recorded age; NaN if it has no rate."""
    fleet = study.fleet
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        times = np.where(fleet.rates > 0, np.maximum(usage - fleet.unseen, 0) / fleet.rates, np.inf)
    return np.where(study.rates.unknown, np.nan, times)


def unit_columns(study: FleetStudy, order: Ints, rate_title: str = "Rate") -> Columns:
    """The columns that say which unit a row is about."""
    inventory = study.inventory
    columns: Columns = [("Unit", inventory.names[order])]
    if (inventory.counts > 1).any():
        columns.append(("Units in the row", inventory.counts[order]))
    if inventory.sites is not None:
        columns.append(("Site", inventory.sites[order]))
    columns.append((labelled("Age", study.unit), inventory.ages[order]))
    if study.clock.yearly:
        rates = study.rates.values[order] * study.factor
        columns.append((Heading(labelled(rate_title, study.rate_unit), rate_text), rates))
    return columns


def remark_column(study: FleetStudy, order: Ints) -> Columns:
    """Left out if it would only repeat the zeros among the rates."""
    remarks = study.rates.remarks
    return [("Remark", remarks[order])] if (remarks[~study.rates.idle] != "").any() else []


def failures_phrase(study: FleetStudy, law: CountLaw) -> str:
    """'8.3 failures (90 % range 3 to 15)'."""
    low, high = law.interval(study.settings.level)
    count = expected_text(law.expected)
    noun = "failure" if count == "1" else "failures"
    return f"{count} {noun} ({study.level_text} range {span(low, high)})"


def _most_at_risk(order: Ints, risks: Floats) -> Ints:
    """The first three, and any that tie with them, which only the order of the rows would part."""
    ranked = order[risks[order] > 0]
    return ranked[risks[ranked] >= risks[ranked[:3]].min(initial=1)]


def _watch_sentence(study: FleetStudy, worst: Ints, risks: Floats) -> str:
    by = study.clock.by(study.clock.horizon)
    if not len(worst):
        return f"No unit is forecast to fail {by}."
    low, high = rough_percent(risks[worst[-1]]), rough_percent(risks[worst[0]])
    chance = high if low == high else f"{low} to {high}"
    return (
        f"The units to watch: {study.inventory.listed(worst)}, each {chance} likely to fail {by}."
    )


def _sentence(study: FleetStudy, failures: CountLaw, worst: Ints) -> str:
    if not study.fleet.units:
        return study.empty_sentence
    if study.life.bound:
        return study.life.bound.sentence
    sentence = (
        f"Expect {failures_phrase(study, failures)} among "
        f"{counted(study.fleet.units, 'unit')} {study.clock.by(study.clock.horizon)}."
    )
    return f"{sentence} Most at risk: {study.inventory.listed(worst)}." if len(worst) else sentence


@dataclass(frozen=True, eq=False)
class ResidualCurve:
    """The chance that one unit is still sound after each further `usage` from its recorded age."""

    name: str
    usage: Floats
    survival: Floats
    plug_in: Floats | None
    median: float
    horizon_usage: float | None


def residual_curve(study: FleetStudy, entry: int) -> ResidualCurve:
    """For one entry of the inventory."""
    age, lives = float(study.fleet.ages[entry]), study.lives.of_group(study.fleet.groups[entry])
    median, far = (float(residual_life(lives, age, chance)[0]) for chance in (0.5, 0.98))
    # A vague posterior has a tail so long that it would flatten the part that matters.
    usage = np.linspace(0, min(far, 8 * median, 1e200), 200)
    name, at_horizon = study.named(entry), None
    if study.fleet.rates[entry] > 0:
        at_horizon = float(study.fleet.take(np.array([entry])).usage_by(study.clock.horizon)[0])
    plug_in = None if study.plug_in is None else 1 - study.plug_in.risk(age, usage)
    survival = 1 - lives.risk(age, usage)
    return ResidualCurve(name, usage, survival, plug_in, median, at_horizon)
