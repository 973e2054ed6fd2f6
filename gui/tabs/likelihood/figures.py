"""Probability, survival, hazard and risk plots of one fitted life."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import Floats
from core.formatting import labelled, number, percent, quantity
from core.life import measures
from core.life.bounds.methods import Bounded, Bounds
from core.life.distributions.families import Family
from core.life.other_estimates import LifeLine
from core.likelihood.curves import Curve, Observed
from gui.palette import Colour
from gui.plots.figure import Axis, Band, Figure, Guide, Layer, Line, Marker, Points
from gui.plots.probability import probability_axis

Fitted = tuple[Bounds, Curve]


def probability_figure(
    family: Family,
    ages: Floats,
    points: Observed,
    fitted: Fitted | None,
    second: tuple[str, LifeLine] | None,
    rated_life: float | None,
    unit: str,
) -> Figure:
    layers = _fit_layers(fitted, far=60.0)
    if second:
        z = measures.standard_age(ages).at(second[1].shape, second[1].scale)
        layers.append(Line(ages, z, "dash", name=second[0], colour=2))
    if len(points.ages):
        name = f"Failures: {points.method}"
        layers.append(probability_points(family, points, name, "cross", 1, unit))
    heights = [family.quantile(points.shares)]
    if fitted:
        curve = fitted[1].heights
        line = curve.high if np.isnan(curve.value).all() else curve.value
        heights.append(line[-1:] if len(points.ages) > 1 else line)
    layers += _rated(rated_life, ages)
    return probability_frame(
        f"{family.title} probability plot", family, ages, heights, layers, unit
    )


def probability_points(
    family: Family, points: Observed, name: str, marker: Marker, colour: Colour, unit: str
) -> Points:
    def describe(index: int) -> str:
        return f"{name}\n{percent(points.shares[index])} by {quantity(points.ages[index], unit)}"

    z, size = family.quantile(points.shares), 8 if len(points.ages) < 200 else 5
    return Points(points.ages, z, marker, size, name=name, colour=colour, describe=describe)


def probability_frame(
    title: str,
    family: Family,
    ages: Floats,
    heights: Sequence[Floats],
    layers: Sequence[Layer],
    unit: str,
) -> Figure:
    """Probability paper over these ages, tall enough for these values of z."""
    z = np.concatenate([np.empty(0), *heights])
    z = z[np.isfinite(z)] if np.isfinite(z).any() else family.quantile(np.array([0.01, 0.9]))
    room = 0.08 * np.ptp(np.clip(z, -20, 3)) + 0.2
    low, high = family.failure(np.array([z.min() - room, z.max() + room]))
    ceiling = max(0.999, float(family.failure(heights[0].max(initial=-9) + 0.1)))
    y = probability_axis(family, "Share failed", min(max(low, 1e-9), 0.3), min(high, ceiling))

    def read(age: float, height: float) -> str:
        return f"{percent(float(family.failure(height)))} failed by {quantity(age, unit)}"

    x = Axis(labelled("Age", unit), "log", (float(ages[0]), float(ages[-1])))
    return Figure(title, x, y, layers, read)


def survival_figure(
    fitted: Fitted | None, seen: Observed | None, marks: Sequence[Layer], unit: str
) -> Figure:
    layers, lowest = _fit_layers(fitted), [1.0]
    if seen:
        name = f"Observed: {seen.method}"
        layers.append(Line(seen.ages, seen.shares, width=1.5, name=name, colour=1))
        lowest.append(float(seen.shares.min()))
    if fitted:
        lowest.append(float(np.fmin.reduce(fitted[1].heights.low, initial=1.0)))
    return Figure(
        "Survival: the share still sound",
        Axis(labelled("Age", unit), limits=(0, float(fitted[1].ages[-1]) if fitted else None)),
        sound_axis(min(lowest)),
        [*layers, *marks],
        _reader(fitted, unit, "sound at"),
    )


def sound_axis(lowest: float) -> Axis:
    depth = max(1 - lowest, 1e-6)
    return Axis("Share sound", limits=(max(1 - 1.05 * depth, 0), 1 + 0.03 * depth), style="percent")


def hazard_figure(fitted: Fitted, unit: str) -> Figure:
    ages, heights = fitted[1].ages, fitted[1].heights
    # A falling hazard is unbounded at age zero, and an upper bound may dwarf the estimate.
    later = slice(len(ages) // 25, None)
    value, bound = (np.fmax.reduce(v[later], initial=0.0) for v in (heights.value, heights.high))
    top = float(min(1.05 * bound, 2 * value or np.inf))
    top = top if 1e-290 < top < 1e290 else 1.0
    # Over a round amount of usage, so that the axis reads 2 and 4 rather than 2e-5 and 4e-5.
    usage = 10.0 ** (math.ceil(-math.log10(top)) or 1)
    per, top = f"per {quantity(usage, unit or 'of age')}", top * usage
    with np.errstate(over="ignore"):
        scaled = Bounded(heights.value * usage, heights.low * usage, heights.high * usage)
    fitted = fitted[0], Curve(ages, scaled)

    def read(age: float, _: float) -> str:
        low, value, high = (number(v, 3) for v in _at(fitted[1], age))
        return f"Hazard {value} {per} at {quantity(age, unit)}\nBounds {low} to {high}"

    return Figure(
        "Hazard: how fast the sound units fail",
        Axis(labelled("Age", unit), limits=(0, float(ages[-1]))),
        Axis(f"Hazard ({per})", limits=(0, top)),
        _fit_layers(fitted, far=20 * top),
        read,
    )


def risk_figure(fitted: Fitted, age: float, marks: Sequence[Layer], unit: str) -> Figure:
    return Figure(
        f"Risk for a unit sound at {quantity(age, unit, 6)}",
        Axis(labelled("Further usage", unit), limits=(0, float(fitted[1].ages[-1]))),
        Axis("Chance of failing", limits=(0, None), style="percent"),
        [*_fit_layers(fitted), *marks],
        _reader(fitted, unit, "fail within"),
    )


def rated_guide(rated_life: float | None, fitted: Fitted | None) -> list[Layer]:
    return _rated(rated_life, fitted[1].ages) if fitted else []


def _rated(rated_life: float | None, ages: Floats) -> list[Layer]:
    shown = rated_life and ages[0] < rated_life < ages[-1]
    return [Guide(x=rated_life, name="Rated life", colour="ink")] if shown else []


def _fit_layers(fitted: Fitted | None, far: float = np.inf) -> list[Layer]:
    """`far` is well off the plot. Qt draws nothing at all of a shape that is vastly too large."""
    if fitted is None:
        return []
    bounds, curve = fitted
    heights = curve.heights
    value, low, high = np.clip([heights.value, heights.low, heights.high], -far, far)
    band = Band(curve.ages, low, high, name=bounds.name)
    if np.isnan(value).all():
        limit = low if np.ptp(low) > np.ptp(high) else high
        return [band, Line(curve.ages, limit, "dash", name="At worst")]
    name = "Posterior median" if bounds.method == "Bayesian" else f"{bounds.title} fit"
    return [band, Line(curve.ages, value, name=name)]


def _at(curve: Curve, age: float) -> list[float]:
    each = curve.heights.low, curve.heights.value, curve.heights.high
    return [float(np.interp(age, curve.ages, v, left=np.nan, right=np.nan)) for v in each]


def _reader(fitted: Fitted | None, unit: str, verb: str) -> Callable[[float, float], str] | None:
    if fitted is None:
        return None

    def read(age: float, _: float) -> str:
        low, value, high = map(percent, _at(fitted[1], age))
        return f"{value} {verb} {quantity(age, unit)}\nBounds {low} to {high}"

    return read
