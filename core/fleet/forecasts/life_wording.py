"""The lives' weights and forecasts, in a planner's words and in tables."""

from collections.abc import Sequence

import numpy as np

from core.fleet.forecasts.counts import summary_of
from core.fleet.forecasts.life_choices import LifeChoices, LifeOption
from core.fleet.forecasts.register import Columns
from core.fleet.learning.choices import LIFE_TITLES, MEANINGS
from core.fleet.settings import AVERAGE
from core.fleet.study import FleetStudy
from core.formatting import counted, number, percent, span, three_digits
from core.results import Heading, ResultTable
from core.wording import quoted

_PLAIN_WINNER = 0.9


def weight_text(weight: float) -> str:
    return "under 1\u00a0%" if weight < 0.005 else percent(round(weight, 2))


def choices_sentence(study: FleetStudy, made: LifeChoices) -> str:
    """What sets the spares, to follow the sentence that gives them."""
    spares = made.in_force.spares
    if study.life.name == AVERAGE:
        sentence = _driver(study, made)
    else:
        sentence = (
            f"The life {quoted(LIFE_TITLES[study.life.name])} needs {counted(spares, 'spare')}, "
            f"where the average of lives needs {number(made.average.spares)}."
        )
    if made.unassumed:
        saved = made.unassumed.spares - spares
        change = (
            f"{'saves' if saved > 0 else 'adds'} {number(abs(saved))}" if saved else "saves none"
        )
        sentence += f" What you have stated about the life {change}."
    return sentence


def _driver(study: FleetStudy, made: LifeChoices) -> str:
    """What sets the upper end."""
    law = made.average.failures
    upper = law.quantile(study.settings.spares_confidence)
    if made.modes:
        best = min(made.modes, key=lambda mode: (mode.spares, mode.failures.expected))
        return (
            f"The mode {quoted(best.name)} drives the upper end: without it, "
            f"{number(best.spares)} would do."
        )
    likeliest = made.forms[made.weights.argmax()].name
    if upper - made.by_chance <= max(1, (upper - law.expected) / 3):
        shown = made.weights.max() > _PLAIN_WINNER
        known = f" The records show that {MEANINGS[likeliest]}." if shown else ""
        return f"The upper end is mostly chance: knowing the life better saves little.{known}"
    tails = made.weights * [1 - form.failures.at_most(upper - 1) for form in made.forms]
    driver, weibull = made.forms[tails.argmax()], made.forms[0]
    if driver is weibull and made.shapes:
        return (
            "The upper end comes from doubt about how fast risk grows with age: the shape may be "
            f"{span(*made.shapes, '', 2)}. If you know better, state its range."
        )
    weight = made.weights[tails.argmax()]
    if weight > _PLAIN_WINNER:
        return f"The records show that {MEANINGS[driver.name]}. Doubt about its pace adds the rest."
    return (
        f"The upper end comes mostly from the chance ({weight_text(weight)}) that "
        f"{MEANINGS[driver.name]}."
    )


def lives_table(study: FleetStudy, made: LifeChoices) -> ResultTable:
    rows, weights = [made.average, *made.forms], [1.0, *made.weights]
    if made.in_force.name not in [row.name for row in rows]:
        rows, weights = [*rows, made.in_force], [*weights, np.nan]
    columns: Columns = [
        ("Life", [LIFE_TITLES[row.name] for row in rows]),
        (Heading("Weight", lambda w: "" if np.isnan(w) else weight_text(w)), weights),
        *_forecast_columns(study, rows, made.average),
        ("Takes it that", [MEANINGS.get(row.name, "") for row in rows]),
    ]
    note = (
        f"Failures and spares are {study.clock.by(study.clock.lead_time)}, with each life as if "
        "pinned. A weight is how well the records support that life. Pin one only if you know "
        "more than the records tell."
    )
    return ResultTable.of_columns("Lives", columns, f"{note} {study.interval_note}")


def modes_table(study: FleetStudy, made: LifeChoices) -> ResultTable | None:
    if not made.modes:
        return None
    columns: Columns = [
        ("Without the mode", [mode.name for mode in made.modes]),
        ("Its failures so far", made.mode_failures),
        ("Its likeliest life", [LIFE_TITLES[name] for name in made.mode_forms]),
        *_forecast_columns(study, made.modes, made.with_every_mode),
    ]
    note = "Each row is the forecast if no unit could fail by that mode, and nothing else changed."
    return ResultTable.of_columns("Removing a failure mode", columns, note)


def _forecast_columns(
    study: FleetStudy, rows: Sequence[LifeOption], against: LifeOption
) -> Columns:
    expected, low, high = summary_of(tuple(row.failures for row in rows), study.settings.level)
    return [
        (Heading("Expected failures", three_digits), expected),
        ("Low", low),
        ("High", high),
        ("Spares", [row.spares for row in rows]),
        ("Spares saved", [against.spares - row.spares for row in rows]),
    ]
