"""A figure's layers as pyqtgraph items, which are reused from one figure to the next."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QGuiApplication, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from gui.palette import Palette
from gui.plots import geometry, strokes
from gui.plots.figure import Band, Bars, Cells, Figure, Guide, Layer, Line, Points, Span, Text
from gui.plots.geometry import Range, placed
from gui.plots.strokes import NO_PEN, shade

_MANY_POINTS = 4000
# Qt strokes a wide or smoothed line slowly, so long jagged ones are drawn thin and plain.
_SMOOTH_POINTS = 6000


class _FillsView:
    """Claims the whole view. pyqtgraph would search the data for its bounds at each change."""

    def boundingRect(self: Any) -> QRectF:
        view = self.getViewBox()
        return view.viewRect() if isinstance(view, pg.ViewBox) else QRectF()


class _CurveItem(_FillsView, pg.PlotCurveItem):
    pass


class _Scatter(_FillsView, pg.ScatterPlotItem):
    def updateSpots(self, dataSet: Any = None) -> None:
        """All the points of a layer look alike, so only the first one's marker is looked up."""
        points = self.data if dataSet is None else dataSet
        super().updateSpots(points[:1])
        points["sourceRect"] = points["sourceRect"][:1]


_ITEMS = {
    Line: _CurveItem,
    Points: _Scatter,
    Band: QGraphicsPathItem,
    Bars: lambda: pg.BarGraphItem(x0=[0], x1=[0], y0=[0], y1=[0], pen=NO_PEN),
    Guide: pg.InfiniteLine,
    Span: pg.LinearRegionItem,
    Text: pg.TextItem,
    Cells: lambda: pg.ImageItem(axisOrder="row-major"),
}


def _cosmetic(pen: QPen) -> QPen:
    """Its width is then in the screen's own pixels, which are finer on a scaled screen."""
    pen.setCosmetic(True)
    pen.setWidthF(pen.widthF() * QGuiApplication.primaryScreen().devicePixelRatio())
    return pen


class Drawn:
    """One layer on the screen. Large layers are thinned anew for each view."""

    def __init__(self, layer: Layer) -> None:
        self.layer = layer
        self.item: Any = _ITEMS[type(layer)]()
        self.x = self.y = np.empty(0)
        self.thinned = False
        self._style: dict[str, Any] = {}
        self._shown: object = None
        self._words: object = None

    def show(self, figure: Figure, layer: Layer, palette: Palette, zoom: float) -> None:
        # A span is always redrawn, since the user may have dragged it from where it belongs.
        shown = layer, figure.x.scale, figure.y.scale, palette
        if shown == self._shown and not isinstance(layer, Span):
            return
        self._shown = shown
        self.layer, self.thinned, item = layer, False, self.item
        match layer:
            case Line():
                self.x, self.y = geometry.line_points(figure, layer)
                self.thinned = geometry.is_long_series(self.x)
                pen = _cosmetic(strokes.line_pen(palette, layer, zoom))
                smooth = layer.width > 1 and len(self.x) <= _SMOOTH_POINTS
                if layer.width <= 1 and len(self.x) > 200:
                    pen.setWidthF(1)
                self._style = {"pen": pen, "antialias": smooth, "connect": "finite"}
                if not self.thinned:
                    item.setData(self.x, self.y, **self._style)
            case Points():
                self.x, self.y = geometry.line_points(figure, layer)
                self.thinned = len(self.x) > _MANY_POINTS
                pen, brush = strokes.marker_style(palette, layer, zoom)
                item.setPen(_cosmetic(pen), update=False)
                item.setBrush(brush, update=False)
                item.setSymbol(strokes.SYMBOLS[layer.marker], update=False)
                item.setSize(strokes.marker_size(layer, zoom), update=False)
                self._style = {"antialias": True}
                if not self.thinned:
                    finite = np.isfinite(self.x + self.y)
                    item.setData(self.x[finite], self.y[finite], **self._style)
            case Band():
                item.setPath(pg.arrayToQPath(*geometry.band_outline(figure, layer)))
                item.setPen(_cosmetic(QPen(NO_PEN)))
                item.setBrush(shade(palette, layer.colour, layer.opacity))
            case Bars():
                x0, x1, y0, y1 = geometry.bar_edges(figure, layer)
                item.setVisible(len(x0) > 0)
                if len(x0):
                    fill = shade(palette, layer.colour, layer.opacity)
                    item.setOpts(x0=x0, x1=x1, y0=y0, y1=y1, brush=fill)
            case Guide():
                axis, value = (figure.y, layer.y) if layer.x is None else (figure.x, layer.x)
                at = placed(axis, np.nan if value is None else value)[0]
                item.setVisible(math.isfinite(at))
                item.setAngle(0 if layer.x is None else 90)
                item.setPos(float(at) if math.isfinite(at) else 0.0)
                item.setPen(_cosmetic(strokes.line_pen(palette, layer, zoom)))
            case Span():
                self._span(figure, layer, palette)
            case Text():
                self._text(figure, layer, palette, zoom)
            case Cells():
                rows, columns = layer.shares.shape
                item.setVisible(layer.shares.size > 0)
                if layer.shares.size:
                    item.setImage(strokes.cell_colours(palette, layer), levels=(0, 255))
                    item.setRect(QRectF(-0.5, -0.5, columns, rows))

    def thin_for(self, view: tuple[Range, Range]) -> None:
        if isinstance(self.layer, Line):
            self.item.setData(*geometry.series_in_view(self.x, self.y, view[0]), **self._style)
        else:
            shown = geometry.distinct_points(self.x, self.y, view)
            self.item.setData(self.x[shown], self.y[shown], **self._style)

    def _span(self, figure: Figure, span: Span, palette: Palette) -> None:
        item = self.item
        item.blockSignals(True)
        item.setMovable(bool(span.key))
        item.setRegion(np.nan_to_num(placed(figure.x, [span.low, span.high])).tolist())
        item.blockSignals(False)
        item.setBrush(shade(palette, span.colour, strokes.SPAN_OPACITY))
        item.setHoverBrush(shade(palette, span.colour, 2 * strokes.SPAN_OPACITY))
        for edge in item.lines:
            edge.setPen(shade(palette, span.colour, 0.7 if span.key else 0), width=2)
            edge.setHoverPen(shade(palette, span.colour), width=4)

    def _text(self, figure: Figure, text: Text, palette: Palette, zoom: float) -> None:
        item, x, y = self.item, placed(figure.x, text.x)[0], placed(figure.y, text.y)[0]
        item.setVisible(placeable := math.isfinite(x + y))
        if placeable:
            item.setPos(float(x), float(y))
        if (words := (text.text, text.colour, text.boxed, text.anchor, palette)) == self._words:
            return
        self._words = words
        item.textItem.document().setDocumentMargin(2)
        item.setFont(strokes.font(zoom))
        item.setText(text.text, shade(palette, text.colour))
        item.fill = pg.mkBrush(shade(palette, "surface", 0.85) if text.boxed else None)
        item.setAnchor(text.anchor)
