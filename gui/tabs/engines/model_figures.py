"""Figures of the fitted model, and of how well its residuals behave."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.engines.alarms import diagnostics
from core.engines.analysis import EngineAnalysis
from core.engines.fitting.coefficients import own_effects, variance_left
from core.engines.fitting.model import FIRST_CANDIDATE, LAYER_NAMES, EngineModel
from core.engines.fitting.model_tables import degrees_of, path_table, scatter
from core.formatting import labelled, number, percent, quantity
from core.progress import Progress
from gui.plots.figure import Axis, Bars, Cells, Figure, Guide, Layer, Line, Points, Text
from gui.tabs.engines.chart import Chart
from gui.tabs.engines.figures import layer_spikes

_MOST_LABELLED_ENGINES = 30


def variance_figure(model: EngineModel) -> Figure:
    sizes, unit = scatter(model), degrees_of(model)
    removed = -np.diff(variance_left(model), prepend=1.0)
    texts = [quantity(size, unit, 2) for size in sizes]
    texts[1:] = [
        f"{text}\n({percent(share)})" for text, share in zip(texts[1:], removed, strict=True)
    ]
    labels = [
        Text(place, size, text, (0.5, 1.0), colour="ink")
        for place, (size, text) in enumerate(zip(sizes, texts, strict=True))
    ]
    return Figure(
        "Scatter left (and share of variance removed)",
        Axis("Layer", limits=(-0.5, 3.65), ticks=list(enumerate(("As logged", *LAYER_NAMES)))),
        Axis(labelled("Standard deviation", unit), limits=(0, 1.2 * max(sizes))),
        [Bars([0], sizes[:1], 0.6, colour="faint"), Bars([1, 2, 3], sizes[1:], 0.6), *labels],
    )


def path_figure(model: EngineModel) -> Figure:
    table = path_table(model)
    steps, moves, changes, _ = table.columns

    def describe(step: int) -> str:
        return f"{moves[step]}\n{table.headings[2].title}: {number(changes[step])}"

    return Figure(
        "Selection path: lower is better",
        Axis("Step", style="whole"),
        Axis(table.headings[2].title),
        [Line(steps, changes), Points(steps, changes, describe=describe)],
    )


def map_figure(model: EngineModel) -> Figure:
    """Variables down the side and engines across, tinted by degrees per standard deviation."""
    own, (_, fleet, last), unit = own_effects(model), model.layers, degrees_of(model)
    slopes = dict(
        zip(fleet.terms + last.terms, fleet.coefficients + last.coefficients, strict=True)
    )
    shared = {t: model.typical * slope for t, slope in slopes.items() if t >= FIRST_CANDIDATE}
    terms = [
        *sorted(shared, key=lambda t: -abs(shared[t])),
        *(t for t in own.terms if t not in shared),
    ]
    terms.reverse()
    common = np.outer([shared.get(term, np.nan) for term in terms], np.ones(len(own.engines)))
    extra = np.full_like(common, np.nan)
    extra[[terms.index(term) for term in own.terms]] = own.effects.T
    largest = np.fmax.reduce(np.abs([common, extra]), axis=None, initial=1e-300)
    names = [model.variables[term].name for term in terms]
    layers: list[Layer] = [
        Cells(np.where(np.isnan(extra), _tint(common, largest), np.nan), name="Every engine"),
        Cells(_tint(extra, largest), colour=1, name="This engine's own, on top"),
    ]
    rows, columns = np.nonzero(np.isfinite(extra))
    if len(own.engines) <= _MOST_LABELLED_ENGINES:
        cells = zip(rows.tolist(), columns.tolist(), strict=True)
        layers += [Text(c, r, f"{extra[r, c]:+.2g}", colour="ink") for r, c in cells]
    else:
        layers.append(Points(columns, rows, "diamond", 4, colour=1))
    across = Axis("Engine", ticks=list(enumerate(own.engines)))
    if common.size:
        wide = len(own.engines) // 25 + 1
        layers += _colour_scale(len(own.engines) + wide, wide, len(terms), float(largest), unit)
        across = replace(across, limits=(-0.5, 1.12 * (len(own.engines) + 3 * wide)))
    else:
        layers = [Text(0, 0, "No candidate variable was chosen.", colour="muted")]

    def readout(x: float, y: float) -> str:
        row, column = round(y), round(x)
        if not (0 <= row < len(terms) and 0 <= column < len(own.engines)):
            return ""
        parts = ("Every engine", common[row, column]), ("Its own", extra[row, column])
        lines = [f"{who}: {quantity(size, unit, 2)} per SD" for who, size in parts if size == size]
        return "\n".join([f"{own.engines[column]}, {names[row]}", *(lines or ["Not used"])])

    return Figure(
        f"Which variables matter for which engine ({unit} per standard deviation)",
        across,
        Axis("Variable", ticks=list(enumerate(names))),
        layers,
        readout,
    )


def _tint(effects: Floats, largest: float) -> Floats:
    return 0.1 + 0.9 * np.abs(effects) / largest


def _colour_scale(left: int, wide: int, rows: int, largest: float, unit: str) -> list[Layer]:
    """Beside the map, in its two colours: the tints of a few effects, with their sizes."""
    steps = min(max(rows, 2), 5)
    sizes = largest * np.arange(1, steps + 1) / steps
    layers: list[Layer] = [
        Text(left + 2 * wide - 0.4, row, quantity(size, unit, 2), (0.0, 0.5), colour="ink")
        for row, size in enumerate(sizes)
    ]
    for colour in (0, 1):
        shares, start = np.full((steps, left + 2 * wide), np.nan), left + colour * wide
        shares[:, start : start + wide] = _tint(sizes, largest)[:, None]
        layers.append(Cells(shares, colour=colour))
    return layers


def _scatter(
    analysis: EngineAnalysis, layer: int, at: Ints, x: Floats, title: str, across: str, guide: Layer
) -> Chart:
    log, residuals = analysis.log, analysis.scores.layers[layer]
    y, spikes = residuals.studentized[at], layer_spikes(analysis, layer)[at]

    def describe(index: int) -> str:
        position = int(at[index])
        where = f"{log.engine_title(log.engine_at(position))}, {log.when(position)}"
        return f"{where}: {number(y[index], 3)}\nClick to see the row"

    name = "Rows of the later file" if analysis.monitoring else "Training rows"
    layers = [Points(x, y, size=4, opacity=0.6, describe=describe, name=name), guide]
    if spikes.any():
        layers.append(
            Points(x[spikes], y[spikes], "cross", colour="alarm", name="Past spike limit")
        )
    return Chart(Figure(title, Axis(across), Axis("Studentized residual"), layers), at, x, y)


def quantile_chart(analysis: EngineAnalysis, layer: int) -> Chart:
    studentized = analysis.scores.layers[layer].studentized
    at, scores = diagnostics.normal_quantiles(studentized, analysis.diagnosed)
    ends = scores[[0, -1]] if len(scores) else scores
    line = Line(ends, ends, "dash", 1.5, colour="ink", name="If normal")
    title = f"Normal quantiles, layer {layer + 1}"
    return _scatter(analysis, layer, at, scores, title, "Normal score", line)


def fitted_chart(analysis: EngineAnalysis, layer: int) -> Chart:
    log, at = analysis.log, np.flatnonzero(analysis.diagnosed)
    fitted = log.as_logged(log.temperature[at] - analysis.degrees(layer)[at])
    across = labelled(f"Expected {log.roles.response}", log.degrees)
    title = f"Residual against fitted, layer {layer + 1}"
    return _scatter(analysis, layer, at, fitted, title, across, Guide(y=0, colour="ink"))


def autocorrelation_figure(analysis: EngineAnalysis, layer: int, progress: Progress) -> Figure:
    rows, studentized = analysis.diagnosed, analysis.scores.layers[layer].studentized
    correlations = diagnostics.autocorrelation(analysis.log, studentized, rows, progress)
    chance = diagnostics.chance_correlation(int(rows.sum()))
    reach = min(max(0.2, 1.15 * np.abs(correlations).max(), 1.5 * chance), 1.05)
    return Figure(
        f"Autocorrelation within engines, layer {layer + 1}",
        Axis("Lag (rows)", style="whole"),
        Axis("Correlation", limits=(-reach, reach)),
        [
            Bars(np.arange(1, len(correlations) + 1), correlations, 0.6, name="Residuals"),
            *(
                Guide(y=y, colour="ink", name="95 % range if independent")
                for y in (chance, -chance)
            ),
        ],
        aspect=0.4,
    )
