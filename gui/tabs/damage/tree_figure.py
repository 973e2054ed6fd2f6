"""A fault tree drawn from left to right, which leaves each name a line of its own."""

import math

import numpy as np

from core.damage.results.fault_tree import Event, FaultTree
from core.formatting import percent
from gui.palette import Colour
from gui.plots.figure import Axis, Figure, Layer, Line, Marker, Points, Text

_READABLE_LINES, _MOST_LINES, _MOST_LEVELS = 14, 40, 4
_KINDS: dict[str, tuple[str, Marker, Colour]] = {
    "and": ("AND gate", "and", 0),
    "or": ("OR gate", "or", 2),
    "basic": ("Basic event", "circle", "ink"),
    "repeated": ("Repeated event", "circle", 1),
    "folded": ("Drawn apart", "triangle", "muted"),
}


def tree_figure(tree: FaultTree, root: int = 0) -> Figure:
    """The branch under the event `root`, down to the deepest level that can be read.

    A click on a marker is reported with the key "row N", N being the event's index.
    """
    events = tree.events
    depth, ends = _ends(tree, root)
    y = {row: -float(line) for line, row in enumerate(ends[:_MOST_LINES])}
    lines, links = set(y), list[tuple[float, float]]()
    x = [event.depth - events[root].depth for event in events]
    for row in reversed(range(root, ends[-1])):
        if causes := [cause for cause in events[row].causes if cause in y]:
            y[row] = (y[causes[0]] + y[causes[-1]]) / 2
            for cause in causes:
                links += [(x[row], y[row]), (x[row], y[cause]), (x[cause], y[cause])]
                links.append((math.nan, math.nan))
    corners = np.reshape(links, (-1, 2))
    layers: list[Layer] = [Line(corners[:, 0], corners[:, 1], width=1.5, colour="muted")]
    width = depth + 0.5 * max(depth, 1) + 0.1
    for row in sorted(y):
        event, folded = events[row], row in lines and events[row].causes
        kind = "folded" if folded else event.gate or ("repeated" if event.repeated else "basic")
        name, marker, colour = _KINDS[kind]
        text = _described(event, 24)
        if row not in lines:
            text = _shortened(event.name, 78 // (depth + 1))
            if len(lines) <= 8:
                text += f"\n{event.gate.upper()}{_chance(event)}"
        hover = [f"{_described(event, 120)}\n{name}"]
        layers += [
            Text(
                x[row] + 0.026 * width,
                y[row],
                text,
                (0, 0.5),
                len(event.causes) % 2 == 1,
                colour="ink",
            ),
            Points(
                [x[row] - 0.008 * width * (kind in ("and", "or"))],
                [y[row]],
                marker,
                17 if event.causes else 12,
                hollow=kind == "basic",
                describe=hover.__getitem__,
                key=f"row {row}",
                name=name,
                colour=colour,
            ),
        ]
    title = "Fault tree" + (f": branch “{_shortened(events[root].name, 40)}”" if root else "")
    if len(ends) > _MOST_LINES:
        title += f" (the first {_MOST_LINES} of {len(ends):,} causes)"
    return Figure(
        title,
        Axis("", limits=(-0.05 * width, width), hidden=True),
        Axis("", limits=(0.4 - len(lines), 0.6), hidden=True),
        layers,
        lambda x, y: "",
        max(0.52, 0.03 * len(lines)),
    )


def branches_apart(tree: FaultTree) -> list[int]:
    """The gates whose causes do not fit in the figure that shows them, in outline order."""
    found, waiting = [], [0]
    while waiting:
        folded = [row for row in _ends(tree, waiting.pop())[1] if tree.events[row].causes]
        found += folded
        waiting += folded
    return sorted(found)


def _ends(tree: FaultTree, root: int) -> tuple[int, list[int]]:
    """How many levels are drawn under `root`, and the event that ends each line."""
    depth, ends = 0, [root]
    while depth < _MOST_LEVELS:
        deeper = [cause for row in ends for cause in tree.events[row].causes or (row,)]
        if deeper == ends or (depth and len(deeper) > _READABLE_LINES):
            break
        depth, ends = depth + 1, deeper
    return depth, ends


def _shortened(name: str, width: int) -> str:
    name = " ".join(name.split())
    return name if len(name) <= width else f"{name[: width - 1]}…"


def _chance(event: Event) -> str:
    return "" if math.isnan(event.probability) else f": {percent(event.probability)}"


def _described(event: Event, width: int) -> str:
    return _shortened(event.name, width) + _chance(event)
