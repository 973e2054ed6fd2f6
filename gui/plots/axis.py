"""An axis on the screen, with its grid lines."""

import html
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from gui.plots.figure import Axis
from gui.plots.geometry import Range
from gui.plots.strokes import font, shade
from gui.plots.ticks import ticks
from gui.theme import theme

_ALIGN = Qt.AlignmentFlag
_BELOW = _ALIGN.AlignHCenter | _ALIGN.AlignTop | Qt.TextFlag.TextDontClip
_BESIDE = _ALIGN.AlignRight | _ALIGN.AlignVCenter | Qt.TextFlag.TextDontClip
_GAP, _GRID_OPACITY = 4, 0.15


class AxisItem(pg.AxisItem):
    """Takes its marks from `ticks`, as the page does."""

    def __init__(self, side: str, zoom: float) -> None:
        super().__init__(side, maxTickLength=0)
        self.spec, self._zoom, self._styled = Axis("", hidden=True), zoom, None
        self._room = (80 if side == "bottom" else 38) * zoom
        self.least_width = 0.0
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=font(zoom))
        self.label.setFont(font(zoom))

    def show_axis(self, spec: Axis, view: Range) -> None:
        p, metrics = theme.palette, QFontMetricsF(font(self._zoom))
        if (spec.title, p) != self._styled:
            self._styled = spec.title, p  # type: ignore[assignment]
            self.setPen(p.muted)
            self.setTextPen(p.muted)
            self.setLabel(html.escape(spec.title) or None, color=p.ink)
        if spec != self.spec:
            self.spec, self.picture = spec, None
            self.update()
        if spec.hidden == self.isVisible():
            # Not `setVisible`, which would not give a hidden axis its room back.
            (self.hide if spec.hidden else self.show)()
        title = metrics.height() + 6 if spec.title else 0
        if self.orientation == "left":
            marks = ticks(spec, *view, int(max(self.height(), 120) / self._room))
            widest = max((metrics.horizontalAdvance(text) for _, text in marks), default=0)
            # In steps, so that a live plot does not shiver as its labels change.
            width = max(
                8 * np.ceil(min(widest, 220 * self._zoom) / 8) + title + 8, self.least_width
            )
            if width != self.fixedWidth:
                self.setWidth(width)
        elif (height := metrics.height() + title + 6) != self.fixedHeight:
            self.setHeight(height)

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        """The axis line, grid lines and labels. pyqtgraph's own way takes too long for a drag."""
        view = self.linkedView()
        if view is None:
            return None
        own, area = self.mapRectFromParent(self.geometry()), view.mapRectToItem(self, view.rect())
        across = self.orientation == "bottom"
        faint = QPen(shade(theme.palette, "muted", _GRID_OPACITY), 0)
        lines, labels = [], []
        for pixel, text in self._marks(own.width() if across else own.height()):
            if across:
                lines.append((faint, QPointF(pixel, area.top()), QPointF(pixel, own.top())))
                labels.append((QRectF(pixel - 1, own.top() + _GAP, 2, 2), _BELOW, text))
            else:
                y = own.height() - pixel
                lines.append((faint, QPointF(area.right(), y), QPointF(own.right(), y)))
                labels.append((QRectF(own.right() - _GAP - 2, y - 1, 2, 2), _BESIDE, text))
        edge = own.adjusted(-1, 1, 1, 0) if across else own.adjusted(0, -1, -1, 1)
        end = edge.topLeft() if across else edge.bottomRight()
        return (self.pen(), end, edge.topRight()), lines, labels

    def _marks(self, size: float) -> Iterator[tuple[float, str]]:
        """Each label that has room, with its distance in pixels from the low end."""
        (low, high), metrics, end = self.range, QFontMetricsF(font(self._zoom)), -np.inf
        across = self.orientation == "bottom"
        for position, text in sorted(ticks(self.spec, low, high, int(size / self._room))):
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, 220 * self._zoom)
            half = (metrics.horizontalAdvance(text) + 6 if across else metrics.ascent()) / 2
            pixel = (position - low) / (high - low) * size
            if pixel - half >= end and -0.5 < pixel < size + 0.5:
                end = pixel + half
                yield pixel, text

    def updateAutoSIPrefix(self) -> None:
        """Titles carry their own unit, so a new range needs only new marks."""
        self.picture = None
        self.update()

    def boundingRect(self) -> QRectF:
        room = 30 * self._zoom
        return super().boundingRect().adjusted(-room, -room, room, room)
