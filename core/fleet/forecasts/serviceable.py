"""How many units stay serviceable if none is replaced, and when too few are left."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.fleet.forecasts.counts import Forecast, summary_of
from core.fleet.forecasts.register import Columns
from core.fleet.study import FleetStudy
from core.formatting import counted, number, percent, span, three_digits
from core.results import Heading, ResultTable


@dataclass(frozen=True, eq=False)
class Serviceable:
    """Arrays follow the clock's steps. `short` is the chance of having fewer than required.

    `shortfall` gives the first marks at which that chance reaches the interval's lower tail,
    one half, and its upper tail; None for one that the forecast does not reach.
    """

    expected: Floats
    low: Ints
    high: Ints
    short: Floats | None
    shortfall: tuple[float | None, ...]
    table: ResultTable
    sentence: str


def serviceable_units(study: FleetStudy, present: Forecast) -> Serviceable:
    """`present` is the forecast without replacement. Idle and unrated units stay serviceable."""
    clock, level = study.clock, study.settings.level
    units, required = study.fleet.units, study.settings.required_units
    failed, fewest, most = summary_of(present.cumulative, level)
    expected, low, high = units - failed, units - most, units - fewest
    columns: Columns = [
        (Heading(clock.title, clock.show_mark), clock.marks),
        (Heading("Serviceable, expected", lambda left: three_digits(round(left, 3))), expected),
        ("Low", low),
        ("High", high),
    ]
    short: Floats | None = None
    shortfall: tuple[float | None, ...] = ()
    if required is None:
        left = "next to none" if expected[-1] < 0.05 else f"about {number(expected[-1], 2)}"
        sentence = (
            f"With no replacements, {counted(units, 'serviceable unit')} fall to "
            f"{left} ({study.level_text} range {span(low[-1], high[-1])}) "
            f"{clock.by(clock.steps[-1])}."
        )
    else:
        short = np.array([1 - law.at_most(units - required) for law in present.cumulative])
        shortfall = tuple(
            next(map(float, clock.marks[short >= chance]), None)
            for chance in ((1 - level) / 2, 0.5, (1 + level) / 2)
        )
        columns.append((Heading(f"Chance of fewer than {number(required)}", _chance), short))
        sentence = _shortfall_sentence(study, required, float(short[-1]), shortfall)
    note = f"Failed units are not replaced. {study.interval_note} {study.basis}"
    table = ResultTable.of_columns("Serviceable units", columns, note)
    return Serviceable(expected, low, high, short, shortfall, table, study.said(sentence))


def _shortfall_sentence(
    study: FleetStudy, required: int, chance: float, marks: tuple[float | None, ...]
) -> str:
    clock, units = study.clock, study.fleet.units
    if units < required:
        return f"The fleet is already short: {number(units)} running, {number(required)} required."
    (early, median, late), target = marks, f"the required {counted(required, 'unit')}"
    if median is None:
        sentence = (
            f"With no replacements, the chance of falling below {target} "
            f"{clock.by(clock.steps[-1])} is {_chance(chance)}."
        )
        if early is None:
            return sentence
        return f"{sentence} It could happen as soon as {_when(study, early)}."
    end = f"beyond {clock.show_mark(clock.marks[-1])}" if late is None else clock.show_mark(late)
    return (
        f"With no replacements, the fleet more likely than not falls below {target} "
        f"{clock.by(median - clock.origin)} ({study.level_text} range "
        f"{clock.show_mark(early or median)} to {end})."
    )


def _chance(chance: float) -> str:
    """The far tails of a count are beyond the accuracy of the forecast."""
    return "<\u00a00.01\u00a0%" if chance < 1e-4 else percent(chance)


def _when(study: FleetStudy, mark: float) -> str:
    clock = study.clock
    return clock.show_mark(mark) if clock.start else f"{clock.length(mark)} ahead"
