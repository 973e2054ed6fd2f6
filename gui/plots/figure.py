"""A figure as plain data, in the data's own units. No Qt, so workers can build one.

`PlotView` draws it on the screen and `paint_figure` on a page. Layers that share a `name`
share one entry in the legend; a layer with no name has none.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from numpy.typing import ArrayLike

from core.arrays import Floats
from gui.palette import Colour

Marker = Literal[
    "circle", "cross", "square", "triangle", "diamond", "plus", "star", "down", "and", "or"
]
MARKERS: tuple[Marker, ...] = ("circle", "square", "triangle", "diamond", "down", "plus", "star")
"""One for each series, so that colour is never the only cue. The cross is kept for failures."""
Dash = Literal["solid", "dash", "dot"]


@dataclass(frozen=True)
class Axis:
    """`title` carries the unit. A "date" axis is in seconds since 1970; "plain" suits years.

    A limit left as None follows the data. `ticks`, as (position, text), replace the automatic ones.
    """

    title: str
    scale: Literal["linear", "log"] = "linear"
    limits: tuple[float | None, float | None] = (None, None)
    style: Literal["number", "percent", "plain", "whole", "date"] = "number"
    ticks: Sequence[tuple[float, str]] | None = None
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class _Layer:
    _: KW_ONLY
    name: str = ""
    colour: Colour = 0
    frames: bool = True
    """Whether the automatic limits make room for this layer."""


@dataclass(frozen=True, eq=False)
class Line(_Layer):
    """NaN breaks the line. With `step`, each y holds until the next x."""

    x: ArrayLike
    y: ArrayLike
    dash: Dash = "solid"
    width: float = 2.0
    step: bool = False


@dataclass(frozen=True, eq=False)
class Points(_Layer):
    """`describe(index)` is the hover text. A click is reported with `key`, if there is one."""

    x: ArrayLike
    y: ArrayLike
    marker: Marker = "circle"
    size: float = 7.0
    hollow: bool = False
    opacity: float = 1.0
    describe: Callable[[int], str] | None = None
    key: str = ""


@dataclass(frozen=True, eq=False)
class Band(_Layer):
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    opacity: float = 0.2


@dataclass(frozen=True, eq=False)
class Bars(_Layer):
    """Bars centred `at`, running from `base` to `to`."""

    at: ArrayLike
    to: ArrayLike
    width: ArrayLike = 0.8
    base: ArrayLike = 0.0
    horizontal: bool = False
    opacity: float = 0.85


@dataclass(frozen=True, eq=False)
class Guide(_Layer):
    """A line right across the plot, at `x` or at `y`."""

    x: float | None = None
    y: float | None = None
    dash: Dash = "dash"
    width: float = 1.5


@dataclass(frozen=True, eq=False)
class Span(_Layer):
    """A shaded range of x. With a `key`, the user can drag it."""

    low: float
    high: float
    key: str = ""


@dataclass(frozen=True, eq=False)
class Text(_Layer):
    """`anchor` is the point of the text placed at (x, y): (0, 0) top left, (1, 1) bottom right."""

    x: float
    y: float
    text: str
    anchor: tuple[float, float] = (0.5, 0.5)
    boxed: bool = False


@dataclass(frozen=True, eq=False)
class Cells(_Layer):
    """A heat map: `shares[i, j]`, from 0 to 1, tints the unit square centred on x = j, y = i.

    NaN leaves a cell blank. The tint stays light enough for `Text` in ink to be read on it.
    """

    shares: Floats


Layer = Line | Points | Band | Bars | Guide | Span | Text | Cells


@dataclass(frozen=True, eq=False)
class Figure:
    """`readout(x, y)` is the hover text. `aspect` is the height over the width on a page."""

    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    readout: Callable[[float, float], str] | None = None
    aspect: float = 0.52
