"""A fault tree drawn from left to right, which leaves each name a line of its own."""

import math

import numpy as np

from core.damage.fault_tree import Event, FaultTree
from core.formatting import percent
from gui.palette import Colour
from gui.plots.figure import Axis, Figure, Layer, Line, Marker, Points, Text

_MOST_LINES = 16
_KINDS: dict[str, tuple[str, Marker, Colour]] = {
    "and": ("AND gate", "square", 0),
    "or": ("OR gate", "triangle", 2),
    "basic": ("Basic event", "circle", "ink"),
    "repeated": ("Repeated event", "diamond", 1),
    "folded": ("Causes not drawn", "plus", "muted"),
}


def tree_figure(tree: FaultTree) -> Figure:
    """A tree too large to read is drawn down to the deepest level that fits."""
    events = tree.events

    def ends_at(depth: int) -> list[int]:
        return [
            r
            for r, e in enumerate(events)
            if e.depth == depth or (e.depth < depth and not e.causes)
        ]

    deepest = max(event.depth for event in events)
    fitting = [d for d in range(1, min(deepest, 5) + 1) if len(ends_at(d)) <= _MOST_LINES]
    depth = max(fitting, default=min(deepest, 1))
    ends = ends_at(depth)
    y = {row: -float(line) for line, row in enumerate(ends[:_MOST_LINES])}
    drawn_ends, links = set(y), list[tuple[float, float]]()
    for row in reversed(range(len(events))):
        causes, x = [cause for cause in events[row].causes if cause in y], events[row].depth
        if causes:
            y[row] = (y[causes[0]] + y[causes[-1]]) / 2
            for cause in causes:
                links += [(x, y[row]), (x, y[cause]), (x + 1, y[cause]), (math.nan, math.nan)]
    layers: list[Layer] = [Line(*np.transpose(links), width=1.5, colour="muted")] if links else []

    def kind(row: int) -> str:
        if events[row].causes:
            return "folded" if row in drawn_ends else events[row].gate
        return "repeated" if events[row].repeated else "basic"

    for key, (name, marker, colour) in _KINDS.items():
        if rows := [row for row in y if kind(row) == key]:
            hover = [_described(events[row], "\n", 200) for row in rows]
            at = [events[row].depth for row in rows], [y[row] for row in rows]
            size = 14 if key in ("and", "or") else 10
            layers.append(
                Points(*at, marker, size, describe=hover.__getitem__, name=name, colour=colour)
            )
    for row, height in y.items():
        event = events[row]
        if row in drawn_ends:
            text = _described(event, ": ", 26)
        else:
            text = f"{_shortened(event.name, 84 // (depth + 1))}\n{event.gate.upper()}"
            text += "" if math.isnan(event.probability) else f": {percent(event.probability)}"
        text = "\n".join(f"   {line}" for line in text.split("\n"))
        layers.append(Text(event.depth, height, text, (0, 0.5), colour="ink"))
    title = "Fault tree"
    if depth < deepest or len(ends) > _MOST_LINES:
        title += f": {len(y):,} of its {len(events):,} events"
    return Figure(
        title,
        Axis("", limits=(-0.15, depth + 0.45 * max(depth, 1) + 0.1), hidden=True),
        Axis("", limits=(0.4 - len(drawn_ends), 0.6), hidden=True),
        layers,
        lambda x, y: "",
    )


def _shortened(name: str, width: int) -> str:
    name = " ".join(name.split())
    return name if len(name) <= width else f"{name[: width - 1]}…"


def _described(event: Event, between: str, width: int) -> str:
    chance = "" if math.isnan(event.probability) else f"{between}{percent(event.probability)}"
    return _shortened(event.name, width) + chance
