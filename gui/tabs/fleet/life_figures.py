"""Figures of the life behind the Fleet tab's forecasts."""

from collections.abc import Sequence

import numpy as np

from core.fleet.forecasts.counts import summary_of
from core.fleet.forecasts.life_choices import LifeChoices, LifeOption
from core.fleet.forecasts.life_wording import weight_text
from core.fleet.forecasts.register import failures_phrase
from core.fleet.learning.choices import LIFE_TITLES
from core.fleet.learning.no_failures import CONFIDENCE, SurvivalBound
from core.fleet.study import FleetStudy
from core.formatting import counted, labelled, percent, quantity
from core.wording import shortened
from gui.plots.figure import Axis, Band, Bars, Figure, Layer, Line, Points
from gui.tabs.fleet.figures import interval_name, ranking, whiskers

_MOST_STEPS = 200


def lives_figure(study: FleetStudy, made: LifeChoices) -> Figure:
    names = [
        f"{LIFE_TITLES[form.name]}, {weight_text(weight)}"
        for form, weight in zip(made.forms, made.weights, strict=True)
    ]
    names, rows = [LIFE_TITLES[made.average.name], *names], [made.average, *made.forms]
    return _compared(study, "Each life's forecast", "Life and weight", names, rows)


def modes_figure(study: FleetStudy, made: LifeChoices) -> Figure | None:
    if not made.modes:
        return None
    names = ["None", *(shortened(mode.name, 24) for mode in made.modes)]
    rows = [made.with_every_mode, *made.modes]
    return _compared(study, "What removing a failure mode buys", "Mode removed", names, rows)


def _compared(
    study: FleetStudy, title: str, label: str, names: Sequence[str], rows: Sequence[LifeOption]
) -> Figure:
    """The first row is the one that the others are set against."""
    expected, low, high = summary_of(tuple(row.failures for row in rows), study.settings.level)
    at, spares = -np.arange(len(rows), dtype=float), [row.spares for row in rows]
    across, ends = whiskers(at, low, high)
    layers: list[Layer] = [
        Bars(at[:1], expected[:1], 0.6, horizontal=True, colour=1, name="Expected"),
        Bars(at[1:], expected[1:], 0.6, horizontal=True, colour=1, opacity=0.45),
        Line(ends, across, width=1.5, name=interval_name(study), colour="ink"),
        Points(spares, at, "diamond", 10, name="Spares to hold"),
    ]

    def describe(rank: int) -> str:
        return f"{failures_phrase(study, rows[rank].failures)}; {counted(spares[rank], 'spare')}"

    x = Axis(f"Failures {study.clock.by(study.clock.lead_time)}", limits=(0, None))
    return ranking(title, (x, label), names, layers, describe)


def bound_figure(bound: SurvivalBound) -> Figure:
    picks = np.unique(np.linspace(0, len(bound.ages) - 1, _MOST_STEPS).round().astype(int))
    # What is known of one age holds for every age before it.
    ages = np.append(bound.start, bound.ages[picks]).repeat(2)[1:-1]
    least = bound.least[picks].repeat(2)

    def readout(age: float, _: float) -> str:
        at = int(np.searchsorted(bound.ages, age))
        if at == len(bound.ages):
            return "No unit has been this old"
        return f"At least {percent(bound.least[at])} last to {quantity(age, bound.unit, 3)}"

    return Figure(
        "What the records show with no failures",
        Axis(labelled("Age", bound.unit), limits=(bound.start, 1.25 * bound.ages[-1])),
        Axis("Share still sound", limits=(0, 1.03), style="percent"),
        [
            Band(ages, least, np.ones(len(ages)), name="What the records allow"),
            Line(ages, least, name=f"At least, {percent(CONFIDENCE)} sure"),
        ],
        readout,
    )
