"""The small pictures on the start page: the shape of an example's main plot, and none of its data.

They are drawn from formulas with Qt alone, so that launch waits for no fit and no plot library.
"""

import math
from collections.abc import Callable, Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from core.areas import SketchKind
from gui.palette import Colour
from gui.theme import theme

_STEPS = 48


class _Pen:
    """Draws in a unit square whose y runs upward."""

    def __init__(self, painter: QPainter, room: QRectF) -> None:
        self._painter, self._room = painter, room

    def _at(self, x: float, y: float) -> QPointF:
        room = self._room
        return QPointF(room.left() + x * room.width(), room.bottom() - y * room.height())

    def line(self, points: Iterable[tuple[float, float]], colour: Colour, width: float = 2) -> None:
        pen = QPen(QColor(theme.palette.of(colour)), width)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        self._painter.setPen(pen)
        self._painter.drawPolyline([self._at(x, y) for x, y in points if 0 <= y <= 1])

    def curve(self, height: Callable[[float], float], colour: Colour = 0, width: float = 2) -> None:
        self.line(((i / _STEPS, height(i / _STEPS)) for i in range(_STEPS + 1)), colour, width)

    def limit(self, y: float) -> None:
        self.line([(0, y), (1, y)], "muted", 1)

    def dots(self, points: Iterable[tuple[float, float]]) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(theme.palette.of(1)))
        for x, y in points:
            self._painter.drawEllipse(self._at(x, y), 2, 2)


def _scatter(at: float) -> float:
    """From -1 to 1, irregular, and the same at every launch."""
    return (math.sin(131 * at) + math.sin(77 * at + 1)) / 2


def _draw(kind: SketchKind, pen: _Pen) -> None:
    along = [0.08 + 0.14 * i for i in range(7)]
    match kind:
        case "spares":
            for i, x in enumerate(along):
                pen.line([(x, 0), (x, 1 - 0.82 * 0.55**i)], 0 if i == 4 else "faint", 8)
        case "budget":
            pen.curve(lambda x: 0.08 + 0.9 * math.exp(-4 * x))
            pen.dots([(0.4, 0.26)])
        case "ranking":
            for i, length in enumerate((0.95, 0.65, 0.45, 0.25)):
                pen.line([(0, 0.88 - i / 4), (length, 0.88 - i / 4)], "faint" if i else 1, 6)
        case "contours":
            turns = [math.tau * i / _STEPS for i in range(_STEPS + 1)]
            for size in (0.15, 0.3, 0.45):
                ring = [(size * math.cos(t), size * math.cos(t + 2.2)) for t in turns]
                pen.line([(0.5 + x, 0.52 + y) for x, y in ring], 0, 1.5)
        case "probability":
            pen.curve(lambda x: x)
            pen.dots((x, x + 0.12 * _scatter(x)) for x in along)
        case "survival":
            pen.curve(lambda x: math.exp(-((1.6 * x) ** 3)))
        case "stress":
            pen.curve(lambda x: 0.88 - 0.75 * x)
            pen.dots((x, 0.88 - 0.75 * x + y) for x in (0.3, 0.6, 0.85) for y in (-0.17, 0, 0.2))
        case "wear":
            pen.limit(0.85)
            for rate in (0.45, 0.7, 1.3):
                pen.line([(0, 0), (min(1, 1 / rate), min(1, rate))], int(rate > 1), 1.5)
        case "cycles":
            pen.curve(lambda x: 0.5 + 0.48 * _scatter(x / 3), 0, 1.5)
        case "drift":
            pen.limit(0.65)
            pen.curve(lambda x: 0.25 + 0.12 * _scatter(x) + 0.65 * x**5, 0, 1.5)
    pen.line([(0, 1), (0, 0), (1, 0)], "faint", 1)


class Sketch(QWidget):
    def __init__(self, kind: SketchKind) -> None:
        super().__init__()
        self._kind = kind
        self.setFixedSize(84, 42)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            _draw(self._kind, _Pen(painter, QRectF(self.rect()).adjusted(1, 2, -2, -1)))
