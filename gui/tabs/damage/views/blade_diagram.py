"""A sketch of a cooled blade, which shows what its radius and areas are."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from gui.plots.strokes import font, shade
from gui.theme import theme

_WIDTH, _HEIGHT = 250, 104
_DESCRIPTION = (
    "The radius r runs from the engine's axis to the blade's centre of mass. Cut across, the blade "
    "has a hot outer wall of area A₁ round a cooled inner wall of area A₂. A carries the pull."
)


def _aerofoil(inset: float) -> QPainterPath:
    nose, tail, thick = 92 + 8 * inset, 246 - 30 * inset, 36 - 10.5 * inset
    path = QPainterPath(QPointF(tail, 52))
    path.cubicTo(170, 52 - thick, nose, 52 - 1.25 * thick, nose, 52)
    path.cubicTo(nose, 52 + 1.1 * thick, 170, 52 + 0.6 * thick, tail, 52)
    return path


class BladeDiagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("blade_diagram")
        self.setAccessibleName(_DESCRIPTION)
        self.setToolTip(f"<qt>{_DESCRIPTION}</qt>")
        self.setFixedHeight(_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, colours = QPainter(self), theme.palette
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(*[min(1, self.width() / _WIDTH)] * 2)
        painter.setFont(font(0.92))
        ink = QPen(shade(colours, "ink"), 1)
        painter.setPen(ink)
        for inset, fill in enumerate(
            (shade(colours, 1), shade(colours, 5), shade(colours, "surface"))
        ):
            painter.setBrush(fill)
            painter.drawPath(_aerofoil(inset))
        painter.setBrush(shade(colours, "faint"))
        painter.drawRect(QRectF(24, 10, 16, 48))
        painter.drawRect(QRectF(18, 58, 28, 32))
        painter.setBrush(shade(colours, "ink"))
        painter.drawEllipse(QPointF(32, 34), 2.5, 2.5)
        for line in ((32, 34, 58, 34), (55, 34, 55, 90), (168, 16, 160, 36), (140, 88, 140, 65)):
            painter.drawLine(*line)
        painter.drawLine(20, 50, 44, 50)
        for x, y, text in (
            (6, 38, "m"),
            (8, 55, "A"),
            (60, 66, "r"),
            (22, 102, "axis"),
            (140, 13, "A₁ outer, hot"),
            (112, 100, "A₂ inner, cooled"),
        ):
            painter.drawText(x, y, text)
        painter.setPen(QPen(ink.color(), 1, Qt.PenStyle.DashDotLine))
        painter.drawLine(2, 90, 76, 90)
