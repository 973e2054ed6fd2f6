"""Pens, markers and the legend, shared by the screen and the page."""

from collections.abc import Iterator

import numpy as np
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
    QTransform,
)

from core.arrays import Array
from gui.palette import Colour, Palette
from gui.plots.figure import Band, Bars, Cells, Figure, Guide, Layer, Line, Points, Span


def _gate(is_and: bool) -> QPainterPath:
    """The standard outline, with its output to the left: flat-backed for AND, a shield for OR."""
    path = QPainterPath(QPointF(0.5, -0.4))
    if is_and:
        path.arcTo(QRectF(-0.5, -0.4, 0.8, 0.8), 90, 180)
        path.lineTo(0.5, 0.4)
    else:
        path.quadTo(-0.2, -0.42, -0.5, 0)
        path.quadTo(-0.2, 0.42, 0.5, 0.4)
        path.quadTo(0.1, 0, 0.5, -0.4)
    path.closeSubpath()
    return path


SYMBOLS: dict[str, str | QPainterPath] = {
    "and": _gate(True),
    "or": _gate(False),
    "circle": "o",
    "cross": "x",
    "square": "s",
    "triangle": "t1",
    "diamond": "d",
    "plus": "+",
    "star": "star",
    "down": "t",
}
_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dash": Qt.PenStyle.DashLine,
    "dot": Qt.PenStyle.DotLine,
}
SPAN_OPACITY = 0.12
_MOST_ENTRIES = 16
NO_PEN = QPen(Qt.PenStyle.NoPen)


def font(zoom: float) -> QFont:
    made = QFont()
    made.setPixelSize(round(12 * zoom))
    return made


def shade(palette: Palette, colour: Colour, opacity: float = 1.0) -> QColor:
    made = QColor(palette.of(colour))
    made.setAlphaF(opacity)
    return made


def line_pen(palette: Palette, line: Line | Guide, zoom: float) -> QPen:
    pen = QPen(shade(palette, line.colour), line.width * zoom, _DASHES[line.dash])
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return pen


def marker_style(palette: Palette, points: Points, zoom: float) -> tuple[QPen, QBrush]:
    colour = shade(palette, points.colour, points.opacity)
    if points.hollow:
        return QPen(colour, 1.3 * zoom), QBrush(Qt.BrushStyle.NoBrush)
    return QPen(NO_PEN), QBrush(colour)


def marker_size(points: Points, zoom: float) -> float:
    """Thin shapes are drawn larger, to carry the same weight as a circle."""
    return points.size * zoom * (1.0 if points.marker in ("circle", "square") else 1.35)


def marker_path(points: Points, zoom: float) -> QPainterPath:
    size = marker_size(points, zoom)
    symbol = SYMBOLS[points.marker]
    outline: QPainterPath = Symbols[symbol] if isinstance(symbol, str) else symbol
    return QTransform.fromScale(size, size).map(outline)


def cell_colours(palette: Palette, cells: Cells) -> Array:
    """RGBA bytes for each cell."""
    colour = shade(palette, cells.colour)
    image = np.empty((*cells.shares.shape, 4), dtype=np.uint8)
    image[..., :3] = colour.red(), colour.green(), colour.blue()
    tint = 0.04 + 0.58 * np.clip(np.nan_to_num(cells.shares), 0, 1)
    image[..., 3] = np.where(np.isnan(cells.shares), 0, 255 * tint)
    return image


def look_of(layer: Layer | None) -> tuple[object, ...]:
    """All that decides how a layer's sample in the legend is drawn."""
    styles = ("colour", "dash", "marker", "hollow", "opacity")
    width = layer.width if isinstance(layer, Line | Guide) else None
    return type(layer), width, *(getattr(layer, style, None) for style in styles)


def legend_entries(figure: Figure) -> list[tuple[str, Layer | None]]:
    named: dict[str, Layer | None] = {}
    for layer in figure.layers:
        if layer.name:
            named.setdefault(layer.name, layer)
    entries = list(named.items())
    if len(entries) > _MOST_ENTRIES:
        return [
            *entries[: _MOST_ENTRIES - 1],
            (f"and {len(entries) - _MOST_ENTRIES + 1} more", None),
        ]
    return entries


def _flow(
    figure: Figure, metrics: QFontMetricsF, width: float
) -> Iterator[tuple[QRectF, str, Layer | None]]:
    height, x, y = metrics.height() * 1.1, 0.0, 0.0
    for name, layer in legend_entries(figure):
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, max(width - 2 * height, 20))
        needs = 1.6 * height + metrics.horizontalAdvance(text) + 2
        if x and x + needs > width:
            x, y = 0.0, y + height
        yield QRectF(x, y, needs, height), text, layer
        x += needs + 0.7 * height


def legend_height(figure: Figure, metrics: QFontMetricsF, width: float) -> float:
    return max((box.bottom() for box, _, _ in _flow(figure, metrics, width)), default=0.0)


def paint_legend(
    painter: QPainter, figure: Figure, area: QRectF, palette: Palette, zoom: float
) -> None:
    for box, text, layer in _flow(figure, QFontMetricsF(painter.font()), area.width()):
        box.translate(area.topLeft())
        size = box.height()
        sample = QRectF(box.left(), box.top() + 0.22 * size, 1.3 * size, 0.56 * size)
        if isinstance(layer, Line | Guide):
            pen = line_pen(palette, layer, zoom)
            pen.setWidthF(max(pen.widthF(), 1.5 * zoom))
            painter.setPen(pen)
            y = sample.center().y()
            painter.drawLine(QPointF(sample.left(), y), QPointF(sample.right(), y))
        elif isinstance(layer, Points):
            solid = Points((), (), layer.marker, 7.0, layer.hollow, colour=layer.colour)
            pen, brush = marker_style(palette, solid, zoom)
            painter.setPen(pen)
            painter.setBrush(brush)
            painter.drawPath(marker_path(solid, zoom).translated(sample.center()))
        elif isinstance(layer, Band | Bars | Span | Cells):
            opacity = layer.opacity if isinstance(layer, Band | Bars) else 2 * SPAN_OPACITY
            painter.fillRect(sample, shade(palette, layer.colour, opacity))
        painter.setPen(shade(palette, "ink"))
        flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
        painter.drawText(box.adjusted(1.6 * size, 0, 0, 0), flags, text)
