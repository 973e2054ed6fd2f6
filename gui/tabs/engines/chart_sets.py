"""Charts that are read together, in a stack or a grid, and the axes that they share."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from core.engines.analysis import EngineAnalysis
from core.engines.settings import ChartSettings
from gui.plots.figure import Axis
from gui.plots.ticks import spell, ticks
from gui.tabs.engines.chart import Chart
from gui.tabs.engines.figures import (
    LAYER_TITLES,
    STUDENTIZED,
    ChartSubject,
    joint_limits,
    raw_chart,
    residual_chart,
    studentized_chart,
)


def layer_charts(subject: ChartSubject, settings: ChartSettings) -> list[Chart]:
    """The raw value, then each layer's residuals."""
    raw, in_degrees = raw_chart(subject), settings.residuals == "degrees"
    charts = [
        residual_chart(subject, layer, title, subject.analysis.degrees(layer))
        if in_degrees
        else studentized_chart(subject, layer, title)
        for layer, title in enumerate(LAYER_TITLES)
    ]
    if not settings.common_scale:
        return [raw, *charts]
    reach = max(abs(end) for chart in charts for end in _y_limits(chart))
    if in_degrees:
        low, high = _y_limits(raw)
        reach = max(reach, (high - low) / 2)
        raw = _with_axes(raw, y=((low + high) / 2 - reach, (low + high) / 2 + reach))
    return [raw, *(_with_axes(chart, y=(-reach, reach)) for chart in charts)]


def small_multiples(analysis: EngineAnalysis, settings: ChartSettings, ranks: slice) -> list[Chart]:
    """One chart for each engine in a stretch of the watch list, on one time axis."""
    charts, layer = [], settings.layer - 1
    degrees = analysis.degrees(layer)
    for engine in analysis.watch.engines[ranks]:
        subject = ChartSubject(analysis, engine.engine, overlay=False)
        remarks = [engine.state] * engine.alarmed + ["new"] * engine.new
        title = subject.name + (f": {', '.join(remarks)}" if remarks else "")
        charts.append(
            residual_chart(subject, layer, title, degrees)
            if settings.residuals == "degrees"
            else studentized_chart(subject, layer, title)
        )
    if not charts:
        return []
    x = joint_limits([chart.figure.x for chart in charts])
    y = joint_limits([chart.figure.y for chart in charts])
    return [
        _with_axes(chart, x, y if settings.multiples_common_scale else None) for chart in charts
    ]


def _y_limits(chart: Chart) -> tuple[float, float]:
    return joint_limits([chart.figure.y])


def _with_axes(
    chart: Chart, x: tuple[float, float] | None = None, y: tuple[float, float] | None = None
) -> Chart:
    old = chart.figure
    across, up = replace(old.x, limits=x or old.x.limits), replace(old.y, limits=y or old.y.limits)
    return replace(chart, figure=replace(old, x=across, y=up))


def stacked(charts: Sequence[Chart], unit: str) -> list[Chart]:
    """For low plots, one above the other: one legend, one time axis and short y titles."""
    stack = []
    for chart in charts:
        old = pared(chart, chart is charts[0], True).figure
        title = "Sigmas" if old.y.title == STUDENTIZED else unit
        # Left to itself, so low an axis may be marked at zero alone.
        up = replace(old.y, title=title, ticks=ticks(old.y, *_y_limits(chart), 5))
        across = replace(old.x, hidden=chart is not charts[-1])
        readout = partial(_readout, old.x, old.y)
        stack.append(replace(chart, figure=replace(old, x=across, y=up, readout=readout)))
    return stack


def _readout(across: Axis, up: Axis, x: float, y: float) -> str:
    return f"{across.title}: {spell(across, x)}\n{up.title}: {spell(up, y)}"


def pared(chart: Chart, legend: bool, time_title: bool) -> Chart:
    """Without what a neighbour in a stack or a grid already shows."""
    old = chart.figure
    layers = old.layers if legend else [replace(layer, name="") for layer in old.layers]
    across = old.x if time_title else replace(old.x, title="")
    return replace(chart, figure=replace(old, x=across, layers=layers))
