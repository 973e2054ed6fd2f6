"""A figure's layers in plot coordinates, where a log axis holds log10 of the value."""

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints
from gui.plots.figure import Axis, Band, Bars, Cells, Figure, Guide, Layer, Line, Points, Span, Text

Range = tuple[float, float]


def placed(axis: Axis, values: ArrayLike) -> Floats:
    """Plot coordinates; NaN for what the axis cannot show."""
    given = np.array(values, dtype=float, ndmin=1, copy=None)
    if axis.scale == "log":
        with np.errstate(divide="ignore", invalid="ignore"):
            given = np.log10(given)
    infinite = np.isinf(given)
    return np.where(infinite, np.nan, given) if infinite.any() else given


def value_at(axis: Axis, position: float) -> float:
    return 10.0 ** min(max(position, -300), 300) if axis.scale == "log" else position


def _floored(axis: Axis, values: ArrayLike) -> Floats:
    """As `placed`, for the edge of an area: zero on a log axis, or infinity, is far off it."""
    given = np.array(values, dtype=float, ndmin=1)
    position = placed(axis, given)
    far = 100 * (1 + np.abs(position[np.isfinite(position)]).max(initial=0))
    return np.where(np.isnan(position) & ~np.isnan(given), np.where(given > 0, far, -far), position)


def line_points(figure: Figure, line: Line | Points) -> tuple[Floats, Floats]:
    x, y = placed(figure.x, line.x), placed(figure.y, line.y)
    if isinstance(line, Line) and line.step:
        return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    return x, y


def band_outline(figure: Figure, band: Band) -> tuple[Floats, Floats]:
    x, low, high = np.broadcast_arrays(
        placed(figure.x, band.x), _floored(figure.y, band.low), _floored(figure.y, band.high)
    )
    keep = np.isfinite(x + low + high)
    return np.concatenate([x[keep], x[keep][::-1]]), np.concatenate([low[keep], high[keep][::-1]])


def bar_edges(figure: Figure, bars: Bars) -> tuple[Floats, ...]:
    """x0, x1, y0, y1."""
    across, along = (figure.y, figure.x) if bars.horizontal else (figure.x, figure.y)
    at, half = np.asarray(bars.at, dtype=float), np.asarray(bars.width, dtype=float) / 2
    sides = placed(across, at - half), placed(across, at + half)
    ends = _floored(along, bars.base), _floored(along, bars.to)
    edges = np.array(
        np.broadcast_arrays(*((*ends, *sides) if bars.horizontal else (*sides, *ends)))
    )
    return tuple(edges[:, np.isfinite(edges).all(axis=0)])


def _extent(layer: Layer) -> tuple[list[ArrayLike], list[ArrayLike]]:
    match layer:
        case Line() | Points() | Text():
            return [layer.x], [layer.y]
        case Band():
            return [layer.x], [layer.low, layer.high]
        case Bars():
            at, half = np.asarray(layer.at, dtype=float), np.asarray(layer.width, dtype=float) / 2
            sides: list[ArrayLike] = [at - half, at + half]
            ends = [layer.base, layer.to]
            return (ends, sides) if layer.horizontal else (sides, ends)
        case Guide():
            return [] if layer.x is None else [layer.x], [] if layer.y is None else [layer.y]
        case Span():
            return [[layer.low, layer.high]], []
        case Cells():
            rows, columns = layer.shares.shape
            return [[-0.5, columns - 0.5]], [[-0.5, rows - 0.5]]


def view_ranges(figure: Figure) -> tuple[Range, Range]:
    extents = [_extent(layer) for layer in figure.layers if layer.frames]
    return (
        _range(figure.x, [values for xs, _ in extents for values in xs], 0.025),
        _range(figure.y, [values for _, ys in extents for values in ys], 0.05),
    )


def _range(axis: Axis, arrays: list[ArrayLike], margin: float) -> Range:
    fixed = placed(axis, [np.nan if limit is None else limit for limit in axis.limits])
    low, high = np.inf, -np.inf
    free = [] if np.isfinite(fixed).all() else [placed(axis, values) for values in arrays]
    for position in (fixed, *free):
        low = np.fmin.reduce(position, axis=None, initial=low)
        high = np.fmax.reduce(position, axis=None, initial=high)
    if low > high:
        low, high = 0.0, 1.0
    room = (high - low) * margin if high - low > 1e-12 * abs(high) else abs(high) * 0.1 or 0.5
    low, high = np.where(np.isfinite(fixed), fixed, [low - room, high + room])
    return float(low), float(high if high > low else low + room)


def envelope(x: Floats, y: Floats, columns: int) -> tuple[Floats, Floats]:
    """A long series thinned to each column's lowest and highest point, so no spike is lost."""
    size = len(x) // columns
    if size < 4:
        return x, y
    whole = size * (len(x) // size)
    blocks, starts = y[:whole].reshape(-1, size), np.arange(0, whole, size)
    gaps = np.isnan(blocks)
    lows = np.where(gaps, np.inf, blocks).argmin(axis=1)
    highs = np.where(gaps, -np.inf, blocks).argmax(axis=1)
    breaks = gaps.argmax(axis=1)
    picks = [starts + lows, starts + highs, starts + breaks, np.arange(whole - 1, len(x))]
    keep = np.unique(np.concatenate(picks))
    return x[keep], y[keep]


def distinct_points(x: Floats, y: Floats, view: tuple[Range, Range], cells: int = 220) -> Ints:
    """Indices of the points in view, one for each occupied cell of a grid, so outliers stay."""
    (x0, x1), (y0, y1) = view
    inside = np.flatnonzero((x >= x0) & (x <= x1) & (y >= y0) & (y <= y1))
    across = ((x[inside] - x0) * (cells / (x1 - x0))).astype(np.int64)
    up = ((y[inside] - y0) * (cells / 2 / (y1 - y0))).astype(np.int64)
    taken = np.full((cells + 1) ** 2, -1)
    taken[across * (cells + 1) + up] = inside
    return taken[taken >= 0]


def is_long_series(x: Floats) -> bool:
    """Whether a line has so many points, in order of x, that it is thinned for drawing."""
    return len(x) > 6000 and bool((x[1:] >= x[:-1]).all())


def series_in_view(x: Floats, y: Floats, view: Range, columns: int = 700) -> tuple[Floats, Floats]:
    first, last = np.searchsorted(x, view)
    part = slice(max(first - 1, 0), last + 1)
    return envelope(x[part], y[part], columns)


def line_in_view(x: Floats, y: Floats, view: Range) -> tuple[Floats, Floats]:
    return series_in_view(x, y, view) if is_long_series(x) else (x, y)
