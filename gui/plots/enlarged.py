"""A plot that fills the window until Esc."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.widgets.layouts import row
from gui.widgets.text import button

if TYPE_CHECKING:
    from gui.plots.view import PlotView


class EnlargedPlot(QWidget):
    """Lies over the window. `plot` follows `source`, and goes when that leaves the screen."""

    def __init__(self, source: "PlotView", plot: "PlotView") -> None:
        super().__init__(window := source.window(), autoFillBackground=True)
        self.plot, self._source = plot, source
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        layout = QVBoxLayout(self)
        layout.addWidget(plot, 1)
        layout.addWidget(row(None, button("Back (Esc)", self._leave)))
        plot.show_figure(source.given)
        source.figure_changed.connect(plot.show_figure)
        plot.point_clicked.connect(source.point_clicked)
        plot.span_moved.connect(source.span_moved)
        plot.zoomed.connect(source.zoomed)
        for watched in (source, window):
            watched.installEventFilter(self)
        self.setGeometry(window.rect())
        self.show()
        self.setFocus()

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and watched is self.window():
            self.setGeometry(watched.rect())
        elif event.type() == QEvent.Type.Hide and not event.spontaneous():
            self.close()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._leave()

    def _leave(self) -> None:
        self.close()
        self._source.enlarge_button.setFocus()
