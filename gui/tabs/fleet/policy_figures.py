"""Figures of what might be done: inspections, replacement ages, scenarios and levelled usage."""

from dataclasses import replace

import numpy as np

from core.arrays import Array, Floats
from core.fleet.forecasts.counts import CountLaw, summary_of
from core.fleet.policies.maintenance import Inspections, ReplacementAge
from core.fleet.policies.scenarios import WhatIfs
from core.fleet.study import FleetStudy
from core.formatting import (
    estimate,
    labelled,
    percent,
    quantity,
    three_digits,
)
from gui.palette import Colour
from gui.plots.figure import MARKERS, Axis, Band, Figure, Guide, Layer, Line, Points
from gui.tabs.fleet.figures import time_axis

_SCENARIO_STYLES: dict[str, tuple[Colour, int]] = {
    "baseline": ("ink", 0),
    "scaled": (1, 1),
    "retire": (2, 2),
    "cap": (3, 3),
    "level": (0, 4),
}


def _spread(ages: Floats) -> Array:
    """Up to 500 entries, evenly spread from the youngest to the oldest."""
    return np.argsort(ages)[np.unique(np.linspace(0, len(ages) - 1, 500).astype(int))]


def inspection_figure(study: FleetStudy, plan: Inspections) -> Figure:
    """Usage to go depends on age alone, so a spread of the units shows the whole curve."""
    ages, names = study.inventory.ages, study.inventory.names
    shown = _spread(ages)
    shown = shown[np.isfinite(plan.usage[shown])]
    late = plan.overdue[shown]
    soon = (plan.times[shown] <= 1) & ~late

    def points(entries: Array, name: str, series: int) -> Points:
        def describe(index: int) -> str:
            usage = quantity(plan.usage[entries[index]], study.unit, 3)
            return f"{names[entries[index]]}: inspect {usage} after its recorded age"

        x, y = ages[entries], plan.usage[entries]
        return Points(x, y, MARKERS[2 * series], describe=describe, name=name, colour=series)

    layers = [points(shown[~soon & ~late], "Running units", 0)]
    if soon.any():
        layers.append(points(shown[soon], f"Due {study.clock.by(1)}", 1))
    if late.any():
        layers.append(replace(points(shown[late], "Overdue", 2), colour="alarm"))
    return Figure(
        f"Usage to a risk of {percent(study.settings.inspection_risk)}",
        Axis(labelled("Recorded age", study.unit), limits=(0, None)),
        Axis(labelled("Usage to go", study.unit), limits=(0, None)),
        layers,
    )


def cost_figure(study: FleetStudy, made: ReplacementAge) -> Figure:
    curve, ceiling = made.curve, 1.6
    layers: list[Layer] = [Line(curve.ages, curve.costs, name="Forecast")]
    if made.plug_in:
        ages, costs = made.plug_in.ages, made.plug_in.costs
        layers.append(Line(ages, costs, "dash", 1.5, name="Plug-in", colour="muted", frames=False))
    layers.append(Guide(y=1, name="Run to failure", colour="ink", dash="dot"))
    # Without an optimum the curve can take many decades of age to come down to 100 %.
    first = float(curve.ages[0])
    last = min(float(curve.ages[-1]), 1000 * max(study.data.oldest_age, first))
    x = Axis(labelled("Age at planned replacement", study.unit), "log", (first, last))
    if curve.best_age is not None:
        name = f"Best: {estimate(curve.best_age, 3, study.unit)}"
        layers.append(Points([curve.best_age], [1 - curve.saving], "diamond", 12, name=name))
        x = Axis(x.title, limits=(0, min(curve.ages[-1], 4 * curve.best_age)))

    def readout(age: float, _: float) -> str:
        age = float(np.clip(age, curve.ages[0], curve.ages[-1]))
        cost = percent(round(float(np.interp(age, curve.ages, curve.costs)), 2))
        return f"Replacing at {quantity(age, study.unit, 3)} costs {cost} of running to failure"

    y = Axis("Relative cost", limits=(0, ceiling), style="percent")
    return Figure("Long-run cost of each replacement age", x, y, layers, readout)


def scenario_figures(study: FleetStudy, made: WhatIfs) -> tuple[Figure, Figure]:
    """Expected failures, cumulative and in each year."""

    def figure(title: str, axis: str, laws: list[tuple[CountLaw, ...]], banded: bool) -> Figure:
        clock, curves = study.clock, [np.array([law.expected for law in one]) for one in laws]
        layers: list[Layer] = []
        if banded:
            _, low, high = summary_of(laws[0], study.settings.level)
            name = f"Baseline, {study.level_text}"
            layers.append(Band(clock.marks, low, high, 0.15, name=name, colour="muted"))
        for scenario, y in zip(made.scenarios, curves, strict=True):
            colour, marker = _SCENARIO_STYLES[scenario.key]
            name, every = scenario.name.split(" at ")[0].split(",")[0], max(len(y) // 6, 1)
            x, marked = clock.marks, slice(marker % every, None, every)
            layers.append(Line(x, y, name=name, colour=colour))
            layers.append(Points(x[marked], y[marked], MARKERS[marker], name=name, colour=colour))
        horizon = clock.origin + clock.horizon
        layers.append(Guide(x=horizon, dash="dot", name="Horizon", colour="muted"))

        def readout(x: float, _: float) -> str:
            at = int(np.abs(clock.marks - x).argmin())
            parts = [
                f"{s.name}: {three_digits(y[at])}"
                for s, y in zip(made.scenarios, curves, strict=True)
            ]
            return "\n".join([clock.show_mark(clock.marks[at]), *parts])

        return Figure(title, time_axis(study), Axis(axis, limits=(0, None)), layers, readout)

    forecasts = [scenario.projection.forecast for scenario in made.scenarios]
    return (
        figure("Cumulative failures", "Failures so far", [f.cumulative for f in forecasts], True),
        figure("Failures in each year", "Expected failures", [f.periods for f in forecasts], False),
    )


def plan_figure(study: FleetStudy, planned: Floats) -> Figure:
    inventory, present = study.inventory, study.fleet.rates
    rated = np.flatnonzero(~study.rates.unknown)
    shown = rated[_spread(inventory.ages[rated])]

    def describe(index: int) -> str:
        entry = shown[index]
        rate = quantity(planned[entry], study.rate_unit, 3)
        return f"{inventory.names[entry]}: from {three_digits(present[entry])} to {rate}"

    x = inventory.ages[shown]
    return Figure(
        "Rates by age" + ("" if len(shown) == len(rated) else f", for {len(shown)} of the units"),
        Axis(labelled("Recorded age", study.unit), limits=(0, None)),
        Axis(labelled("Rate", study.rate_unit)),
        [
            Points(x, present[shown], hollow=True, describe=describe, name="Now", colour="muted"),
            Points(x, planned[shown], "down", describe=describe, name="Planned"),
        ],
    )
