"""The Sampler tab's figures. Without a `Backdrop`, they are those of a `Subject`."""

from dataclasses import replace

import numpy as np

from core.bayes.regions import LEVELS
from core.bayes.sentences import INTERVAL_NAMES
from core.bayes.settings import IntervalKind
from core.bayes.targets import MEAN_LIFE, SCALE, SHAPE
from core.formatting import deserved_digits, estimate, labelled, number, percent, quantity, span
from core.sampler.comparison import PosteriorComparison
from core.sampler.result import Sample
from core.sampler.traces import Histogram, Traces
from gui.plots.figure import (
    MARKERS,
    Axis,
    Band,
    Bars,
    Dash,
    Figure,
    Guide,
    Layer,
    Line,
    Points,
    Span,
    Text,
)
from gui.tabs.sampler.backdrop import Backdrop

_DASHES: tuple[Dash, ...] = ("solid", "dash", "dot")
_SHARE = Axis("Probability per bin", limits=(0, None), style="percent")
_MOST_POINTS = 1200


def _axis(name: str, backdrop: Backdrop | None, traces: Traces | None = None) -> Axis:
    if backdrop is None:
        return Axis(name, "log" if traces and name in traces.positive else "linear")
    title = labelled(name, "" if name == SHAPE else backdrop.unit)
    return Axis(title, "log" if backdrop.logarithmic[name] else "linear")


def _steps(histogram: Histogram, name: str) -> Line:
    heights = np.concatenate([[0], np.repeat(histogram.shares, 2), [0]])
    return Line(np.repeat(histogram.edges, 2), heights, width=1.5, colour=1, name=name)


def _chain_name(index: int, chains: int) -> str:
    return "" if chains > 6 else str(index + 1) if index else "Chain 1"


def posterior_figure(
    name: str, backdrop: Backdrop, traces: Traces | None = None, method: str = ""
) -> Figure:
    """A half of the barrel paper's Figure 4: the grid's density, under a run's histogram."""
    values, shares = backdrop.curves[name]
    axis, rated = _axis(name, backdrop), backdrop.grid.prior.rated_life
    layers: list[Layer] = [
        Band(x, 0.0, y, opacity=0.16 if level == 95 else 0.3, name=f"{level} % interval")
        for level, (x, y) in backdrop.bands[name].items()
    ]
    layers.append(Line(values, shares, name="Grid"))
    if traces and name in traces.histograms:
        layers.append(_steps(traces.histograms[name], method))
    limit, text, title = rated, "Rated life", "How long do they last?"
    if name == SHAPE:
        family = backdrop.grid.prior.family
        limit, at = family.wear_out_shape, number(family.wear_out_shape, 3)
        text, question = f"Shape {at}: no ageing", "Do they wear out?"
        if not family.power_law_hazard:
            text, question = f"Shape {at}", "Is risk rising at mid-life?"
        title = f"{question} Shape above {at} says yes"
    if limit is not None and values[0] / 5 < limit < 3 * values[-1]:
        layers.append(Guide(x=limit, colour="ink", name=text))
    return Figure(title, axis, _SHARE, layers)


def histogram_figure(name: str, traces: Traces | None, backdrop: Backdrop | None) -> Figure:
    layers: list[Layer] = []
    if traces and (histogram := traces.histograms.get(name)):
        low, high = histogram.edges[:-1], histogram.edges[1:]
        bars = Bars(low / 2 + high / 2, histogram.shares, high - low, opacity=0.55, name="Draws")
        layers.append(bars)
    if backdrop:
        values, shares = backdrop.curves[name]
        layers.append(Line(values, shares, colour="ink", width=1.5, name="Grid"))
    return Figure(f"{name}: posterior", _axis(name, backdrop, traces), _SHARE, layers)


def trace_figure(name: str, traces: Traces | None, backdrop: Backdrop | None) -> Figure:
    layers: list[Layer] = []
    if traces:
        chains, steps = traces.series[name], traces.steps
        if traces.warm_up and len(steps):
            layers.append(Span(0, min(traces.warm_up, steps[-1]), colour="muted", name="Warm-up"))
        width = 2 if len(steps) < 120 else 1
        layers += [
            Line(steps, values, width=width, colour=i, name=_chain_name(i, len(chains)))
            for i, values in enumerate(chains)
        ]
    up = _axis(name, backdrop, traces)
    if backdrop and name != SHAPE:
        # On a linear axis one visit to the long tail would flatten the rest of the trace.
        up = replace(up, scale="log")
    return Figure(f"{name}: trace", Axis("Step", style="whole"), up, layers)


def cloud_figure(
    traces: Traces | None, backdrop: Backdrop | None, pair: tuple[str, str] = (SCALE, SHAPE)
) -> Figure:
    """Draws over the contours of a life, or of a subject's `pair` (across, up)."""
    across, up = (SCALE, SHAPE) if backdrop else pair
    layers: list[Layer] = []
    if traces:
        xs, ys, warm = traces.series[across], traces.series[up], traces.steps <= traces.warm_up
        kept = np.flatnonzero(~warm)[:: len(xs) * int((~warm).sum()) // _MOST_POINTS + 1]
        if warm.any():
            x, y = xs[:, warm].ravel()[:_MOST_POINTS], ys[:, warm].ravel()[:_MOST_POINTS]
            layers.append(Points(x, y, size=4, colour="faint", name="Warm-up"))
        layers += [
            Points(
                *(x[kept], y[kept], MARKERS[i % len(MARKERS)], 4.5),
                opacity=0.6,
                colour=i,
                name=_chain_name(i, len(xs)),
                frames=backdrop is None,
            )
            for i, (x, y) in enumerate(zip(xs, ys, strict=True))
        ]
        if len(traces.steps):
            latest = xs[:, -1], ys[:, -1]
            layers.append(Points(*latest, size=10, hollow=True, colour="ink", name="Latest"))
    if backdrop is None:
        return Figure("Draws", _axis(across, None, traces), _axis(up, None, traces), layers)
    regions = backdrop.regions
    for level, (x, y), dash in zip(LEVELS, regions.outlines, _DASHES, strict=True):
        if len(x):
            layers.append(Line(x, y, dash, 1.5, colour="ink", name=percent(level)))
    # Draws nothing: it holds the frame still while the draws come and go.
    layers.append(
        Line([*regions.scale_range, np.nan, np.nan], [np.nan, np.nan, *regions.shape_range])
    )
    x_axis, y_axis = Axis(labelled(SCALE, backdrop.unit), "log"), Axis(SHAPE, "log")
    return Figure("Draws on the contours", x_axis, y_axis, layers)


def autocorrelation_figure(sample: Sample) -> Figure:
    layers: list[Layer] = [Guide(y=0.0, colour="faint", dash="solid", width=1)]
    lags = min(len(found.autocorrelation) for found in sample.diagnostics.values())
    for i, (name, found) in enumerate(sample.diagnostics.items()):
        rho = found.autocorrelation[:lags]
        layers.append(Line(np.arange(len(rho)), rho, _DASHES[i % 3], colour=i, name=name))
    x, y = Axis("Lag (steps)", style="whole"), Axis("Autocorrelation")
    return Figure("How quickly the chains forget", x, y, layers)


def comparison_figure(comparison: PosteriorComparison, kind: IntervalKind) -> Figure:
    """Each case's mean life, or its scale if that may be infinite, with 80 % and 95 % intervals."""
    names, summaries = list(comparison.summaries), list(comparison.summaries.values())
    rows, unit, rated = -np.arange(len(names)), summaries[0].usage_unit, summaries[0].rated_life
    shown, lives = MEAN_LIFE, [summary.mean_life for summary in summaries]
    if any(summary.scale_to_quote for summary in summaries):
        shown, lives = SCALE, [summary.scale for summary in summaries if summary.scale]
    medians = np.minimum([life.median for life in lives], 1e300)
    ends = {
        level: np.clip([life.interval(level / 100, kind) for life in lives], 1e-300, 1e300).T
        for level in (95, 80)
    }
    least, most = float(ends[95].min()), float(ends[95].max())
    layers: list[Layer] = [
        Bars(rows, high, 0.26, low, True, 0.25 if level == 95 else 0.55, name=f"{level} % interval")
        for level, (low, high) in ends.items()
    ]

    def describe(i: int) -> str:
        low, high = ends[95][:, i]
        return f"{names[i]}: {quantity(medians[i], unit)}\n95 %: {span(low, high, unit)}"

    layers.append(
        Points(medians, rows, "diamond", 11, describe=describe, colour="ink", name="Median")
    )
    digits = 1 + deserved_digits(*ends[95][:, 0])
    layers += [
        Text(float(median), float(at) + 0.15, estimate(median, digits), (0.5, 1), colour="ink")
        for median, at in zip(medians, rows, strict=True)
    ]
    if rated is not None and least / 5 < rated < 3 * most:
        layers.append(Guide(x=rated, colour="ink", name="Rated life"))
    x = Axis(labelled(shown, unit), "log" if most / 30 > least else "linear")
    ticks = [(float(at), name) for at, name in zip(rows, names, strict=True)]
    y = Axis("", limits=(0.5 - len(names), 0.7), ticks=ticks)
    return Figure(f"{shown}, with {INTERVAL_NAMES[kind]} intervals", x, y, layers)
