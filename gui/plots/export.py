"""A figure as a picture for a slide: light, 16 by 9, with large type."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from core.files import write_atomically
from gui.palette import LIGHT
from gui.plots.figure import Figure
from gui.plots.geometry import Range
from gui.plots.page import paint_figure

_SIZE = QSize(1920, 1080)
View = tuple[Range, Range] | None


def _paint(device: QImage | QSvgGenerator, figure: Figure, view: View) -> None:
    whole = QRectF(0, 0, _SIZE.width(), _SIZE.height())
    with QPainter(device) as painter:
        painter.fillRect(whole, LIGHT.surface)
        paint_figure(painter, figure, whole.adjusted(40, 30, -20, -24), 2.6, view)


def figure_image(figure: Figure, view: View = None) -> QImage:
    image = QImage(_SIZE, QImage.Format.Format_RGB32)
    _paint(image, figure, view)
    return image


def save_figure(figure: Figure, path: Path, view: View = None) -> None:
    """SVG if the name ends so, and otherwise PNG."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        svg.setOutputDevice(buffer)
        svg.setSize(_SIZE)
        svg.setViewBox(QRect(0, 0, _SIZE.width(), _SIZE.height()))
        _paint(svg, figure, view)
    else:
        figure_image(figure, view).save(buffer, "PNG")  # type: ignore[call-overload]
    with write_atomically(path) as file:
        file.write(bytes(buffer.data().data()))
