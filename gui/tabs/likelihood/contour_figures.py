"""The contour plots, and the plots of the prior."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from core.bayes.prior import Prior
from core.formatting import labelled, number, quantity
from core.life.contour_maps import ContourMap, rated_curve
from core.life.families import WEIBULL, Family
from core.life.prior_curves import scale_density, shape_density
from gui.palette import Colour
from gui.plots.figure import Axis, Band, Figure, Guide, Layer, Line, Points, Text


def likelihood_figure(contours: ContourMap, rated_life: float | None, unit: str) -> Figure:
    if contours.peak is None:
        title, lines = "Likelihood: no best fit", "Share of the highest likelihood"
    else:
        title, lines = "Likelihood: what the data alone support", "Confidence regions"
    return _contours(title, contours, lines, "Best fit", 0, rated_life, unit)


def posterior_figure(contours: ContourMap, rated_life: float | None, unit: str) -> Figure:
    title = "Likelihood × prior: the data and the prior together"
    return _contours(title, contours, "Chance of being inside", "Likeliest", 2, rated_life, unit)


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
    lines_name: str,
    peak_name: str,
    colour: Colour,
    rated_life: float | None,
    unit: str,
) -> Figure:
    window, read = contours.window, parameter_readout(WEIBULL, unit)
    pieces = [np.column_stack([curve, [np.nan] * 2]) for _, curve in contours.lines]
    layers: list[Layer] = [Line(*np.hstack(pieces), name=lines_name, colour=colour, width=1.6)]
    if peak := contours.peak:
        layers.append(
            Points(
                [peak[0]],
                [peak[1]],
                "diamond",
                10,
                name=peak_name,
                colour=colour,
                describe=lambda _: f"{peak_name}\n{read(*peak)}",
            )
        )
    if window.shapes[0] < 1 < window.shapes[1]:
        layers.append(Guide(y=1, dash="dot", name="Shape 1", colour="muted"))
    if rated_life:
        scales, shapes = rated_curve(rated_life, window)
        if scales.max() > window.scales[0] and scales.min() < window.scales[1]:
            scales = np.where(scales < window.scales[0] / 10, np.nan, scales)
            layers.append(Line(scales, shapes, "dash", 1.5, name="Rated life", colour="ink"))
    x = Axis(labelled("Scale", unit), "log", window.scales)
    y = Axis("Shape", limits=window.shapes)
    return Figure(title, x, y, [*layers, *_labels(contours, colour)], read, aspect=0.62)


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


# Cached so that the window can see that it has not changed while the rated life is dragged.
@lru_cache(maxsize=4)
def shape_prior_figure(alpha: float, rate: float) -> Figure:
    shapes, density = shape_density(alpha, rate)
    layers = [Band(shapes, 0, density, colour=2), Line(shapes, density, colour=2)]
    return Figure(
        "Prior on the shape",
        Axis("Shape", limits=(0, None)),
        Axis("Density", limits=(0, None)),
        [*layers, Guide(x=1, dash="dot", colour="muted", name="Shape 1")],
    )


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
