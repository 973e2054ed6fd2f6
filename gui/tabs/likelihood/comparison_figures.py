"""Groups or failure modes, overlaid."""

import numpy as np

from core.arrays import Floats
from core.formatting import labelled
from core.life import measures
from core.life.competing import combined_reliability
from core.likelihood.comparison import LifeComparison, Part
from gui.plots.figure import MARKERS, Axis, Band, Figure, Layer, Line, Points
from gui.tabs.likelihood.contour_figures import parameter_readout
from gui.tabs.likelihood.figures import probability_frame, probability_points, sound_axis


def drawn_parts(comparison: LifeComparison) -> list[Part]:
    """Those with failures; where there are more than there are markers, those with the most."""
    failed = [part for part in comparison.parts if part.failures]
    most = sorted(failed, key=lambda part: -part.failures)[: len(MARKERS)]
    return [part for part in failed if part in most]


def overlaid_contours(comparison: LifeComparison) -> Figure:
    layers: list[Layer] = []
    across, up = [], []
    for series, part in enumerate(drawn_parts(comparison)):
        if part.fit and part.outline:
            (scales, shapes), scale, shape = part.outline, part.fit.scale, part.fit.shape
            layers += [
                Line(
                    np.clip(scales, scale / 1e9, scale * 1e9), shapes, name=part.name, colour=series
                ),
                Points([scale], [shape], MARKERS[series], 9, name=part.name, colour=series),
            ]
            # A heavy tail is cut off, or it would leave no room for the rest.
            across += [max(scales.min(), scale / 30), min(scales.max(), scale * 30)]
            up += [shapes.min(), min(shapes.max(), 5 * shape)]
    x: tuple[float | None, float | None] = (None, None)
    y = x
    if across:
        wide, tall = (max(across) / min(across)) ** 0.05, 0.06 * (max(up) - min(up) or max(up))
        x, y = (min(across) / wide, max(across) * wide), (max(min(up) - tall, 0), max(up) + tall)
    family, unit = comparison.family, comparison.unit
    return Figure(
        f"{comparison.confidence.percent} confidence regions",
        Axis(labelled("Scale", unit), "log", x),
        Axis("Shape" if family.power_law_hazard else "Shape (1 / sigma)", limits=y),
        _markers_first(layers),
        parameter_readout(family, unit),
    )


def overlaid_probability(comparison: LifeComparison, ages: Floats) -> Figure:
    family, unit = comparison.family, comparison.unit
    layers: list[Layer] = []
    heights = [np.empty(0)]
    for series, part in enumerate(drawn_parts(comparison)):
        if part.fit and part.outline:
            z = measures.standard_age(ages).at(part.fit.shape, part.fit.scale)
            layers.append(Line(ages, np.clip(z, -60, 60), name=part.name, colour=series))
            heights.append(z[-1:])
        if part.points and len(part.points.ages):
            marker = MARKERS[series]
            layers.append(probability_points(family, part.points, part.name, marker, series, unit))
            heights[0] = np.append(heights[0], family.quantile(part.points.shares))
    title = f"{family.title} probability plot"
    return probability_frame(title, family, ages, heights, _markers_first(layers), unit)


def combined_figure(comparison: LifeComparison, ages: Floats) -> Figure:
    together = combined_reliability(comparison.fitted, ages, comparison.confidence)
    name = f"{comparison.confidence.percent} Fisher bounds"
    layers: list[Layer] = [Band(ages, together.low, together.high, 0.15, name=name, colour="muted")]
    for series, part in enumerate(drawn_parts(comparison)):
        if part.fit and part.outline:
            alone = measures.reliability(comparison.family, ages).at(part.fit.shape, part.fit.scale)
            layers += [
                Line(ages, alone, width=1.5, name=part.name, colour=series),
                Points(ages[15::20], alone[15::20], MARKERS[series], name=part.name, colour=series),
            ]
    layers.append(Line(ages, together.value, width=2.5, name="Combined", colour="ink"))
    return Figure(
        "Reliability: each mode, and combined",
        Axis(labelled("Age", comparison.unit), limits=(0, float(ages[-1]))),
        sound_axis(float(np.fmin.reduce(together.low, initial=1.0))),
        _markers_first(layers),
    )


def _markers_first(layers: list[Layer]) -> list[Layer]:
    """The legend shows the first layer of each name, and a marker tells more than a colour."""
    return sorted(layers, key=lambda layer: not isinstance(layer, Points))
