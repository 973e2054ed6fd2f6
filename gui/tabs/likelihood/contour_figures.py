"""The contour plots, and the plots of the prior."""

import math
from collections.abc import Callable

import numpy as np

from core.arrays import Floats
from core.bayes.prior import Prior
from core.formatting import labelled, number, quantity
from core.life.distributions.families import WEIBULL, Family
from core.likelihood.contour_maps import ContourMap, Window, rated_curve
from core.likelihood.prior_curves import scale_density, shape_density
from core.recent import remembered
from gui.palette import Colour
from gui.plots.figure import Axis, Band, Figure, Guide, Layer, Line, Points, Text


# The caches let the window see what a drag of the prior has left unchanged.
@remembered(2)
def likelihood_figure(contours: ContourMap, rated_life: float | None, unit: str) -> Figure:
    if contours.peak is None:
        title, lines = "Likelihood: no best fit", "Share of the best in view"
    else:
        title, lines = "Likelihood: what the data alone support", "Confidence regions"
    return _contours(title, contours, (lines, "Best fit"), 0, rated_life, unit)


def posterior_figure(contours: ContourMap, rated_life: float | None, unit: str) -> Figure:
    title = "Likelihood × prior: the data and the prior together"
    return _contours(title, contours, ("Chance of being inside", "Likeliest"), 2, rated_life, unit)


def parameter_readout(family: Family, unit: str) -> Callable[[float, float], str]:
    def read(scale: float, shape: float) -> str:
        if shape <= 0:
            return ""
        mean = quantity(float(family.mean_life(shape, scale)), unit)
        return f"Shape {number(shape, 3)}\nScale {quantity(scale, unit)}\nMean life {mean}"

    return read


def _contours(
    title: str,
    contours: ContourMap,
    names: tuple[str, str],
    colour: Colour,
    rated_life: float | None,
    unit: str,
) -> Figure:
    window, layers = contours.window, [*_own_layers(contours, names, colour, unit)]
    if rated_life:
        scales, shapes = rated_curve(rated_life, window)
        if scales.max() > window.scales[0] and scales.min() < window.scales[1]:
            scales = np.maximum(scales, window.scales[0] * (window.scales[0] / window.scales[1]))
            layers.append(Line(scales, shapes, "dash", 1.5, name="Rated life", colour="ink"))
    x = Axis(labelled("Scale", unit), "log", window.scales)
    y = Axis("Shape", limits=window.shapes)
    return Figure(title, x, y, layers, parameter_readout(WEIBULL, unit), aspect=0.62)


@remembered(4)
def _own_layers(
    contours: ContourMap, names: tuple[str, str], colour: Colour, unit: str
) -> tuple[Layer, ...]:
    """`names` are those of the lines and of the peak."""
    pieces = [np.column_stack([curve, [np.nan] * 2]) for _, curve in contours.lines]
    x, y = _without_straight_runs(np.hstack(pieces), contours.window)
    layers: list[Layer] = [Line(x, y, name=names[0], colour=colour, width=1.6)]
    if contours.peak:
        scale, shape = contours.peak
        text = f"{names[1]}\n{parameter_readout(WEIBULL, unit)(scale, shape)}"
        layers.append(
            Points(
                [scale],
                [shape],
                "diamond",
                10,
                name=names[1],
                colour=colour,
                describe=lambda _: text,
            )
        )
    if contours.window.shapes[0] < 1 < contours.window.shapes[1]:
        layers.append(Guide(y=1, dash="dot", name="Shape 1", colour="muted"))
    return (*layers, *_labels(contours, colour))


def _without_straight_runs(points: Floats, window: Window) -> Floats:
    """Keep a point each time the line has turned a few degrees: Qt strokes each one slowly."""
    across = np.diff(np.log(points[0])) / math.log(window.scales[1] / window.scales[0])
    up = np.diff(points[1]) / (window.shapes[1] - window.shapes[0])
    turns = np.abs((np.diff(np.arctan2(up, 2 * across)) + math.pi) % (2 * math.pi) - math.pi)
    marks = np.cumsum(np.nan_to_num(turns + 0.7 * np.hypot(up, across)[1:], nan=1.0)) // 0.14
    keep = np.ones(points.shape[1], dtype=bool)
    keep[1:-1] = np.diff(marks, prepend=0) > 0
    return points[:, keep]


def _labels(contours: ContourMap, colour: Colour) -> list[Text]:
    """Each at the highest point of its line that is clear of the frame and of the other labels."""
    (left, right), (bottom, top) = np.log(contours.window.scales), contours.window.shapes
    labels, taken = [], []
    if contours.peak:
        taken.append((np.log(contours.peak[0]), contours.peak[1]))
    for text, (scales, shapes) in contours.lines:
        across, up = (np.log(scales) - left) / (right - left), (shapes - bottom) / (top - bottom)
        clear = (np.abs(across - 0.5) < 0.46) & (np.abs(up - 0.5) < 0.465)
        for x, y in taken:
            apart = np.abs(across - (x - left) / (right - left)) > 0.085
            clear &= apart | (np.abs(up - (y - bottom) / (top - bottom)) > 0.075)
        if clear.any():
            at = int(np.argmax(np.where(clear, up, -1)))
            labels.append(Text(scales[at], shapes[at], text, boxed=True, colour=colour))
            taken.append((np.log(scales[at]), shapes[at]))
    return labels


@remembered(4)
def shape_prior_figure(alpha: float, rate: float) -> Figure:
    shapes, density = shape_density(alpha, rate)
    layers: list[Layer] = [Band(shapes, 0, density, colour=2), Line(shapes, density, colour=2)]
    return Figure(
        "Prior on the shape",
        Axis("Shape", limits=(0, None)),
        Axis("Density", limits=(0, None)),
        [*layers, Guide(x=1, dash="dot", colour="muted", name="Shape 1")],
    )


@remembered(2)
def scale_prior_figure(prior: Prior) -> Figure:
    scales, density = scale_density(prior)
    layers: list[Layer] = [Band(scales, 0, density, colour=2), Line(scales, density, colour=2)]
    if prior.rated_life:
        layers.append(Guide(x=prior.rated_life, colour="ink", name="Rated life"))
    else:
        layers.append(Guide(x=prior.oldest_age, dash="dot", colour="muted", name="Oldest unit"))
    return Figure(
        "Weak prior on the scale" if prior.weak else "Prior on the scale",
        Axis(labelled("Scale", prior.usage_unit), "log"),
        Axis("Density", limits=(0, None)),
        layers,
    )
