"""A load history and its cycles as figures."""

import numpy as np

from core.arrays import Floats
from core.damage.fatigue.history import LoadRecords
from core.damage.results.fatigue import FatigueDamage
from core.formatting import counted, labelled, number, percent, span
from core.wording import shortened
from gui.plots.figure import Axis, Bars, Cells, Figure, Layer, Line, Text

_STRETCHES = 1000


def stresses(result: FatigueDamage) -> Figure:
    return _history(result.records, result.shown, result.factor, "Stress", result.stress_unit)


def bare_loads(records: LoadRecords) -> Figure:
    return _history(records, 0, 1.0, "Load", records.load_unit)


def _history(records: LoadRecords, unit: int, factor: float, name: str, measure: str) -> Figure:
    """A long record is drawn by the extremes of each stretch, so that no peak is lost."""
    loads = records.loads[unit]
    rows = np.arange(len(loads))
    if (length := len(loads) // _STRETCHES) > 2:
        whole = len(loads) // length * length
        blocks, starts = loads[:whole].reshape(-1, length), rows[:whole:length]
        rows = np.union1d(starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1))
        rows = np.append(rows, np.arange(whole, len(loads)))
    x = records.times[unit][rows] if records.times else rows + 1.0
    across = Axis(labelled("Time", records.time_unit) if records.times else "Sample")
    title = name + f": {shortened(records.names[unit], 30)}" * (len(records.names) > 1)
    line = Line(x, factor * loads[rows], width=1)
    return Figure(title, across, Axis(labelled(name, measure)), [line])


def _edge_axis(title: str, edges: Floats) -> Axis:
    """Cell i is centred on i, so edge i lies half a cell before it."""
    ticks = [(at - 0.5, number(edge, 7)) for at, edge in enumerate(edges.tolist())]
    return Axis(title, limits=(-0.5, len(edges) - 1.5), ticks=ticks[:: 1 + (len(ticks) > 7)])


def cycle_matrix(result: FatigueDamage) -> Figure:
    matrix, unit = result.matrix, result.stress_unit
    counts, rows, columns = matrix.counts, *matrix.counts.shape
    tints = np.log1p(counts) / (np.log1p(counts.max()) or 1)
    layers: list[Layer] = [Cells(np.where(counts > 0, 0.12 + 0.88 * tints, np.nan))]
    for y, x in np.argwhere(counts > 0).tolist():
        count = counts[y, x]
        text = number(count) if count < 10 else f"{count:.0f}"
        for size, letter in ((1e3, "k"), (1e6, "M")):
            text = f"{count / size:.0f}{letter}" if count >= size else text
        layers.append(Text(x, y, text, colour="ink"))

    def readout(x: float, y: float) -> str:
        row, column = round(y), round(x)
        if not (0 <= row < rows and 0 <= column < columns):
            return ""
        ranges, means = matrix.ranges[row : row + 2], matrix.means[column : column + 2]
        return (
            f"{counted(counts[row, column], 'cycle')}\nRange: {span(ranges[0], ranges[1], unit)}\n"
            f"Mean: {span(means[0], means[1], unit)}"
        )

    across, up = _edge_axis(labelled("Mean", unit), matrix.means), labelled("Range", unit)
    return Figure("Rainflow cycles", across, _edge_axis(up, matrix.ranges), layers, readout)


def damaging_cycles(result: FatigueDamage) -> Figure:
    matrix, unit = result.matrix, result.stress_unit
    cycles, damage, edges = matrix.cycle_shares, matrix.damage_shares, matrix.ranges
    y = np.arange(len(cycles), dtype=float)

    def readout(_: float, at: float) -> str:
        if not 0 <= (row := round(at)) < len(y):
            return ""
        shares = f"{percent(cycles[row])} of the cycles, {percent(damage[row])} of the damage"
        return f"{span(edges[row], edges[row + 1], unit)}\n{shares}"

    layers = [
        Bars(y + 0.2, damage, 0.4, horizontal=True, name="Damage", colour=1),
        Bars(y - 0.2, cycles, 0.4, horizontal=True, name="Cycles", colour="faint"),
    ]
    across = Axis("Share", limits=(0, 1.05 * max(cycles.max(), damage.max(), 0.1)), style="percent")
    up = _edge_axis(labelled("Range", unit), edges)
    return Figure("Which cycles do the damage", across, up, layers, readout)
