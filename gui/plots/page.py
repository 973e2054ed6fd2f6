"""Paints a figure on a PDF page, an SVG or an image. Uses no widget, so workers may call it."""

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from core.arrays import Floats
from gui.palette import LIGHT, Palette
from gui.plots import geometry, strokes
from gui.plots.figure import Band, Bars, Cells, Figure, Guide, Layer, Line, Points, Span, Text
from gui.plots.geometry import Range, placed
from gui.plots.strokes import shade
from gui.plots.ticks import Ticks, ticks

_ALIGN = Qt.AlignmentFlag
_CENTRED = _ALIGN.AlignCenter | Qt.TextFlag.TextDontClip
_MANY_POINTS = 4000


def paint_figure(
    painter: QPainter,
    figure: Figure,
    area: QRectF,
    zoom: float = 1.0,
    view: tuple[Range, Range] | None = None,
    palette: Palette = LIGHT,
) -> None:
    """Text is 12 * `zoom` units high. `view` is the part shown, in plot coordinates."""
    painter.save()
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _Drawing(painter, figure, zoom, view or geometry.view_ranges(figure), palette).paint(area)
    finally:
        painter.restore()


class _Drawing:
    def __init__(
        self,
        painter: QPainter,
        figure: Figure,
        zoom: float,
        view: tuple[Range, Range],
        palette: Palette,
    ) -> None:
        self.painter, self.figure, self.zoom, self.palette = painter, figure, zoom, palette
        self.view = view
        self.font = QFont()
        self.font.setPixelSize(round(12 * zoom))
        self.metrics = QFontMetricsF(self.font)
        self.box = QRectF()

    def paint(self, area: QRectF) -> None:
        painter, figure, line = self.painter, self.figure, self.metrics.height()
        rest = area.adjusted(0, self._title(area), 0, 0)
        painter.setFont(self.font)
        strokes.paint_legend(painter, figure, rest, self.palette, self.zoom)
        rest.adjust(0, strokes.legend_height(figure, self.metrics, rest.width()) + line / 2, 0, 0)
        rest.adjust(0, 0, -1.5 * line, 0 if figure.x.hidden else -2.7 * line)
        up = (
            []
            if figure.y.hidden
            else ticks(figure.y, *self.view[1], int(rest.height() / line / 2.6))
        )
        widest = max((self.metrics.horizontalAdvance(text) for _, text in up), default=0)
        margin = min(widest, area.width() / 3) + (1.9 if figure.y.title else 0.5) * line
        self.box = rest.adjusted(margin, 0, 0, 0)
        most = int(self.box.width() / line / 5.5)
        self._axes([] if figure.x.hidden else ticks(figure.x, *self.view[0], most), up, area)
        painter.setClipRect(self.box, Qt.ClipOperation.IntersectClip)
        for layer in figure.layers:
            self._layer(layer)

    def _title(self, area: QRectF) -> float:
        if not self.figure.title:
            return 0
        bold = QFont(self.font)
        bold.setWeight(QFont.Weight.DemiBold)
        bold.setPixelSize(round(13.5 * self.zoom))
        self.painter.setFont(bold)
        self.painter.setPen(shade(self.palette, "ink"))
        flags = _ALIGN.AlignTop | Qt.TextFlag.TextWordWrap
        self.painter.drawText(area, flags, self.figure.title)
        return self.painter.boundingRect(area, flags, self.figure.title).height() + 3 * self.zoom

    def _x(self, position: Floats | float) -> Floats:
        low, high = self.view[0]
        share = np.clip((np.atleast_1d(position) - low) / (high - low), -500, 500)
        return self.box.left() + share * self.box.width()

    def _y(self, position: Floats | float) -> Floats:
        low, high = self.view[1]
        share = np.clip((np.atleast_1d(position) - low) / (high - low), -500, 500)
        return self.box.bottom() - share * self.box.height()

    def _axes(self, across: Ticks, up: Ticks, area: QRectF) -> None:
        painter, box, line = self.painter, self.box, self.metrics.height()
        grid, ink = (
            QPen(shade(self.palette, "faint", 0.35), self.zoom),
            shade(self.palette, "muted"),
        )
        written = QRectF()
        for vertical, marks in ((False, across), (True, up)):
            for position, text in marks:
                if vertical:
                    y, room = self._y(position)[0], box.left() - area.left() - 0.3 * line
                    rule = QLineF(box.left(), y, box.right(), y)
                    text = self.metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
                    width = self.metrics.horizontalAdvance(text)
                    place = QRectF(
                        box.left() - width - 0.3 * line, y - 0.4 * line, width, 0.8 * line
                    )
                else:
                    x, width = self._x(position)[0], self.metrics.horizontalAdvance(text) + line / 3
                    rule = QLineF(x, box.top(), x, box.bottom())
                    place = QRectF(x - width / 2, box.bottom() + 0.25 * line, width, line)
                    place.moveRight(min(place.right(), area.right()))
                painter.setPen(grid)
                painter.drawLine(rule)
                if not place.intersects(written):
                    painter.setPen(ink)
                    painter.drawText(place, _CENTRED, text)
                    written = place
        painter.setPen(QPen(ink, self.zoom))
        if not self.figure.y.hidden:
            painter.drawLine(box.topLeft(), box.bottomLeft())
        if not self.figure.x.hidden:
            painter.drawLine(box.bottomLeft(), box.bottomRight())
        painter.setPen(shade(self.palette, "ink"))
        below = QRectF(box.left(), box.bottom() + 1.5 * line, box.width(), line)
        painter.drawText(below, _CENTRED, self.figure.x.title)
        painter.save()
        painter.translate(area.left() + line / 2, box.center().y())
        painter.rotate(-90)
        painter.drawText(QRectF(-1, -1, 2, 2), _CENTRED, self.figure.y.title)
        painter.restore()

    def _layer(self, layer: Layer) -> None:
        painter, figure, palette, box = self.painter, self.figure, self.palette, self.box
        match layer:
            case Line():
                x, y = geometry.line_in_view(*geometry.line_points(figure, layer), self.view[0])
                path = arrayToQPath(self._x(x), self._y(y), connect="finite")
                painter.strokePath(path, strokes.line_pen(palette, layer, self.zoom))
            case Points():
                self._points(layer)
            case Band():
                x, y = geometry.band_outline(figure, layer)
                path = arrayToQPath(self._x(x), self._y(y))
                painter.fillPath(path, shade(palette, layer.colour, layer.opacity))
            case Bars():
                colour = shade(palette, layer.colour, layer.opacity)
                for x0, x1, y0, y1 in zip(*geometry.bar_edges(figure, layer), strict=True):
                    self._fill(x0, x1, y0, y1, colour)
            case Guide():
                painter.setPen(strokes.line_pen(palette, layer, self.zoom))
                if layer.x is not None and np.isfinite(at := self._x(placed(figure.x, layer.x))[0]):
                    painter.drawLine(QLineF(at, box.top(), at, box.bottom()))
                if layer.y is not None and np.isfinite(at := self._y(placed(figure.y, layer.y))[0]):
                    painter.drawLine(QLineF(box.left(), at, box.right(), at))
            case Span():
                low, high = placed(figure.x, [layer.low, layer.high])
                self._fill(
                    low, high, *self.view[1], shade(palette, layer.colour, strokes.SPAN_OPACITY)
                )
            case Text():
                self._text(layer)
            case Cells():
                colours = strokes.cell_colours(palette, layer)
                for i, j in np.argwhere(colours[..., 3]):
                    self._fill(j - 0.5, j + 0.5, i - 0.5, i + 0.5, QColor(*colours[i, j].tolist()))

    def _fill(self, x0: float, x1: float, y0: float, y1: float, colour: QColor) -> None:
        corners = QPointF(self._x(x0)[0], self._y(y0)[0]), QPointF(self._x(x1)[0], self._y(y1)[0])
        self.painter.fillRect(QRectF(*corners).normalized().intersected(self.box), colour)

    def _points(self, points: Points) -> None:
        x, y = geometry.line_points(self.figure, points)
        many = len(x) > _MANY_POINTS
        shown = geometry.distinct_points(x, y, self.view) if many else np.isfinite(x + y)
        pen, brush = strokes.marker_style(self.palette, points, self.zoom)
        self.painter.setPen(pen)
        self.painter.setBrush(brush)
        path = strokes.marker_path(points, self.zoom)
        for at in zip(self._x(x[shown]).tolist(), self._y(y[shown]).tolist(), strict=True):
            self.painter.drawPath(path.translated(*at))

    def _text(self, text: Text) -> None:
        x, y = self._x(placed(self.figure.x, text.x))[0], self._y(placed(self.figure.y, text.y))[0]
        if not np.isfinite(x + y):
            return
        size = self.metrics.size(0, text.text)
        width, height = size.width() + 6 * self.zoom, size.height() + 2 * self.zoom
        place = QRectF(x - width * text.anchor[0], y - height * text.anchor[1], width, height)
        if text.boxed:
            self.painter.fillRect(place, shade(self.palette, "surface", 0.85))
        self.painter.setPen(shade(self.palette, text.colour))
        self.painter.drawText(place, _CENTRED, text.text)
