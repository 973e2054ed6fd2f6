"""The Data tab's plots."""

from collections.abc import Callable

import numpy as np

from core.arrays import Flags, Ints
from core.formatting import counted, labelled, quantity, span
from core.records.exploring.scatter import ColumnScatter, Side
from core.records.exploring.usage import FleetUsage, Gains
from gui.palette import Colour
from gui.plots.figure import (
    MARKERS,
    Axis,
    Band,
    Bars,
    Figure,
    Guide,
    Layer,
    Line,
    Marker,
    Points,
    Text,
)

_GROUP_COLOURS = (0, 2, 3, 4, 6, 5, 7)
_MOST_LABELLED = 8


def point_rows(scatter: ColumnScatter) -> dict[str, Ints]:
    """The table's rows behind each clickable layer of the scatter plot, by the layer's key."""
    shown = scatter.shown
    counts = shown & ~scatter.excluded
    return {
        "running": np.flatnonzero(counts & ~scatter.failed),
        "failed": np.flatnonzero(counts & scatter.failed),
        "excluded": np.flatnonzero(shown & scatter.excluded),
    }


def _axis(side: Side) -> Axis:
    if side.categories:
        ticks = [(float(i), name or "(blank)") for i, name in enumerate(side.categories)]
        return Axis(side.title, limits=(-0.6, len(ticks) - 0.4), ticks=ticks)
    return Axis(side.title, style="date" if side.is_date else "number")


def scatter_figure(scatter: ColumnScatter) -> Figure:
    x, y, table = scatter.across.values, scatter.up.values, scatter.table
    sides = [s.name for s in (scatter.across, scatter.up) if s.name in table.names]

    def describer(rows: Ints) -> Callable[[int], str]:
        def describe(index: int) -> str:
            row = int(rows[index])
            cells = [f"{name}: {table.column(name).text(row)}" for name in sides]
            return "\n".join([scatter.name_of(row), *cells])

        return describe

    layers: list[Layer] = []
    if trend := scatter.trend:
        known = x[scatter.shown & (x > 0 if trend.in_logs else True)]
        along = np.linspace(known.min(), known.max(), 120)
        low, high = trend.at(along, -1), trend.at(along, 1)
        layers += [
            Band(along, low, high, 0.15, name="Usual scatter", colour="faint", frames=False),
            Line(along, trend.at(along), width=1.5, name="Trend", colour="muted", frames=False),
        ]
    looks: dict[str, tuple[str, Marker, Colour]] = {
        "running": ("Not failed" if scatter.judged else "Rows", "circle", 0),
        "failed": ("Failed", "cross", 1),
        "excluded": ("Excluded", "square", "muted"),
    }
    for key, rows in point_rows(scatter).items():
        if rows.size:
            name, marker, colour = looks[key]
            layers.append(
                Points(
                    x[rows],
                    y[rows],
                    marker,
                    9 if key == "failed" else 7,
                    hollow=key != "failed",
                    describe=describer(rows),
                    key=key,
                    name=name,
                    colour=colour,
                )
            )
    if (far := scatter.outliers).size:
        layers.append(Points(x[far], y[far], size=17, hollow=True, name="Outlier", colour="alarm"))
    if 0 < len(far) <= _MOST_LABELLED:
        middle = (np.nanmin(x) + np.nanmax(x)) / 2
        for row in far:
            text, side = f"    {scatter.name_of(row)}    ", float(x[row] > middle)
            layers.append(Text(x[row], y[row], text, (side, 0.5), colour="ink"))
    title = f"“{scatter.up.name}” against “{scatter.across.name}”"
    return Figure(title, _axis(scatter.across), _axis(scatter.up), layers)


def ranking_figure(usage: FleetUsage) -> Figure:
    data, ages, running = usage.data, usage.data.ages, usage.data.running

    def points(chosen: Flags, name: str, colour: Colour, marker: int | None) -> list[Layer]:
        records = np.flatnonzero(chosen)

        def describe(index: int) -> str:
            at = records[index]
            serial = "" if data.serials is None else data.serials[at]
            lines = [
                f"Serial {serial}" if serial else counted(data.count[at], "unit"),
                f"{'Running at' if running[at] else 'Failed by'} "
                f"{quantity(ages[at], data.usage_unit, 6)}",
            ]
            group = [f"{usage.column}: {usage.names[usage.group[at]]}"] if usage.column else []
            return "\n".join(lines + group)

        layer = Points(
            usage.rank[records],
            ages[records],
            "cross" if marker is None else MARKERS[marker % len(MARKERS)],
            10 if marker is None else 7,
            describe=describe,
            name=name,
            colour=colour,
        )
        return [layer] if records.size else []

    if not usage.column:
        layers = points(running, "Still running", 0, 0) + points(~running, "Failed", 1, None)
    else:
        groups: list[tuple[Flags, str, Colour, int]] = [
            (usage.group == i, str(usage.names[i]), _GROUP_COLOURS[i], i)
            for i in range(usage.named)
        ]
        groups.append((usage.group >= usage.named, "Smaller groups", "faint", 0))
        # The key is drawn apart from the points, since a group may hold only crosses.
        layers = [
            Points([], [], MARKERS[marker], name=name, colour=colour)
            for members, name, colour, marker in groups
            if members.any()
        ]
        for members, _, colour, marker in groups[-1:] + groups[:-1]:
            layers += points(members & running, "", colour, marker)
        for members, _, colour, _ in groups[-1:] + groups[:-1]:
            layers += points(members & ~running, "", "muted" if colour == "faint" else colour, None)
        if data.failures:
            layers.append(Points([], [], "cross", 10, name="Failed", colour="ink"))
    return Figure(
        "Units ranked by usage" + (f", coloured by “{usage.column}”" if usage.column else ""),
        Axis("Rank, from the most used unit", style="whole", limits=(0, None)),
        Axis(labelled("Age", data.usage_unit), limits=(0, None)),
        layers,
    )


def gains_figure(gains: Gains, unit: str) -> Figure:
    edges = gains.edges
    width = float(edges[1] - edges[0])

    def readout(x: float, _: float) -> str:
        if not 0 <= (bar := int(x // width)) < len(gains.counts):
            return ""
        return f"{span(edges[bar], edges[bar + 1], unit)}: {gains.counts[bar]:,}"

    return Figure(
        "Usage between inspections",
        Axis(labelled("Usage gained", unit), limits=(0, None)),
        Axis("Inspections", style="whole", limits=(0, None)),
        [
            Bars(edges[:-1] + width / 2, gains.counts, 0.92 * width, name="Units last seen sound"),
            Guide(x=gains.median, name=f"Median, {quantity(gains.median, unit)}", colour="ink"),
        ],
        readout,
    )
