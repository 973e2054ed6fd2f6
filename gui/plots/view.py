"""A figure on the screen: drag to pan, wheel to zoom, hover to read, right-click to copy."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QGuiApplication, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QSizePolicy, QVBoxLayout, QWidget

from core.project.settings import PlotEdit, PlotSettings
from gui.document import Document
from gui.plots import strokes
from gui.plots.axis import AxisItem
from gui.plots.edit_dialog import PlotDialog
from gui.plots.edits import edit_of, edited, with_edit
from gui.plots.enlarged import EnlargedPlot
from gui.plots.export import figure_image, save_figure
from gui.plots.figure import Axis, Figure, Points, Span
from gui.plots.geometry import Range, value_at, view_ranges
from gui.plots.items import Drawn
from gui.plots.ticks import spell
from gui.theme import theme
from gui.widgets.layouts import row
from gui.widgets.saving import in_background, save_as
from gui.widgets.text import corner_button, label, menu_button

_BLANK = Figure("", Axis("", hidden=True), Axis("", hidden=True), ())
_NEAR_PIXELS = 9
_ENLARGED_ZOOM = 1.3


class _Legend(QWidget):
    def __init__(self, zoom: float) -> None:
        super().__init__()
        self._zoom, self._figure = zoom, _BLANK
        self._drawn: object = None
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_figure(self, figure: Figure) -> None:
        self._figure = figure
        looks = [(name, strokes.look_of(layer)) for name, layer in strokes.legend_entries(figure)]
        if (drawn := (looks, self.width(), theme.palette)) == self._drawn:
            return
        self._drawn = drawn
        metrics = QFontMetricsF(strokes.font(self._zoom))
        self.setFixedHeight(int(np.ceil(strokes.legend_height(figure, metrics, self.width()))))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_figure(self._figure)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(strokes.font(self._zoom))
            strokes.paint_legend(
                painter, self._figure, QRectF(self.rect()), theme.palette, self._zoom
            )


class PlotView(QFrame):
    """Shows one `Figure` at a time, and keeps the user's zoom while the axis titles stay.

    Signals carry values in the data's units. `zoomed` gives ((x0, x1), (y0, y1)), or None when
    the view is reset. `zoom` enlarges type and lines, for a briefing. With a `document` the user
    can edit titles and axes: `figure` is then the `given` one with those edits.
    """

    point_clicked = Signal(str, int)
    span_moved = Signal(str, float, float)
    zoomed = Signal(object)
    figure_changed = Signal(object)

    def __init__(self, zoom: float = 1.0, document: Document | None = None) -> None:
        super().__init__()
        self.given, self._document, self._edits = _BLANK, document, PlotSettings()
        self.figure, self._zoom, self._user_view = _BLANK, zoom, False
        self._drawn: list[Drawn] = []
        self._linked: list[PlotView] = []
        self.axes = {side: AxisItem(side, zoom) for side in ("left", "bottom")}
        self.canvas = pg.PlotWidget(axisItems=self.axes, enableMenu=False)
        self.canvas.setMinimumSize(120, 60)
        self.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        plot = self.canvas.getPlotItem()
        plot.hideButtons()
        plot.showGrid(True, True, 0.15)
        plot.layout.setContentsMargins(0, 6 * zoom, 18 * zoom, 0)
        self.box = plot.getViewBox()
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(self._moved_by_user)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)
        self.canvas.viewport().installEventFilter(self)

        self.title, self._legend = label(role="heading"), _Legend(zoom)
        self.title.setStyleSheet(f"font-size: {round(13 * zoom)}px")
        self.readout = label(role="formula", wrap=False)
        self.readout.setParent(self.canvas)
        self.readout.setFont(strokes.font(zoom))
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()
        self.enlarge_button = corner_button("↗", "Fill the window", "Fill the window")
        self.enlarge_button.clicked.connect(lambda: self.enlarge())
        more = menu_button("Plot menu", "Edit, copy or save")
        more.clicked.connect(lambda: self._show_menu(more.mapTo(self, QPoint(0, 18))))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self.setProperty("role", "card")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 5, 4, 4)
        layout.setSpacing(1)
        layout.addWidget(row((self.title, 1), self.enlarge_button, more))
        layout.addWidget(self._legend)
        layout.addWidget(self.canvas, 1)
        theme.changed.connect(self._redraw)
        if document:
            document.changed.connect(self._follow_edits)
        self._redraw()

    def show_figure(self, figure: Figure | None) -> None:
        """Cheap enough to call for every frame. None clears the plot."""
        self.given = figure = figure or _BLANK
        old = self.figure
        if self._document:
            self._edits = self._document.project.get(PlotSettings)
            figure = edited(figure, self._document.project)
        if [(a.title, a.scale) for a in (figure.x, figure.y)] != [
            (a.title, a.scale) for a in (old.x, old.y)
        ]:
            self._user_view = False
        self.figure = figure
        self._redraw()
        self.figure_changed.emit(self.given)

    def enlarge(self) -> EnlargedPlot:
        """Fill the window with this plot."""
        large = PlotView(max(self._zoom, _ENLARGED_ZOOM), self._document)
        large.enlarge_button.hide()
        return EnlargedPlot(self, large)

    def edit(self) -> None:
        """Ask for the plot's title, axes and ranges."""
        if (document := self._document) is None or self.given is _BLANK:
            return

        def keep(edit: PlotEdit) -> None:
            document.edit("editing a plot", with_edit(document.project, edit))

        PlotDialog(self.window(), self.given, edit_of(self.given, document.project), keep).open()

    def _follow_edits(self) -> None:
        if self._document and self._document.project.get(PlotSettings) != self._edits:
            before = self.figure
            self.show_figure(self.given)
            # A zoom would hide the range that was just asked for.
            if self._user_view and (before.x, before.y) != (self.figure.x, self.figure.y):
                self.reset_view()

    def share_x_with(self, *others: "PlotView") -> None:
        """Pan and zoom these plots together, along x only, with their axes in line."""
        for view in (self, *others):
            view._linked = [v for v in (self, *others) if v is not view]
            view.box.setMouseEnabled(x=True, y=False)
            view.axes["left"].least_width = 76 * self._zoom

    def reset_view(self) -> None:
        for view in (self, *self._linked):
            view._user_view = False
            view._frame()
        self.zoomed.emit(None)

    def copy(self) -> None:
        figure, view = self.figure, self._view()
        in_background(
            self, lambda _: figure_image(figure, view), QGuiApplication.clipboard().setImage
        )

    def save(self) -> None:
        figure, view = self.figure, self._view()
        kinds = {".png": "PNG picture", ".svg": "SVG drawing"}
        save_as(self, figure.title, kinds, lambda path, _: save_figure(figure, path, view))

    def _redraw(self) -> None:
        figure, spare = self.figure, self._drawn
        self._drawn = []
        for depth, layer in enumerate(figure.layers):
            drawn = next((d for d in spare if type(d.layer) is type(layer)), None)
            if drawn:
                spare.remove(drawn)
            else:
                drawn = Drawn(layer)
                self.box.addItem(drawn.item, ignoreBounds=True)
                if isinstance(layer, Span):
                    drawn.item.sigRegionChangeFinished.connect(self._span_dragged)
            drawn.item.setZValue(depth)
            drawn.show(figure, layer, theme.palette, self._zoom)
            self._drawn.append(drawn)
        for drawn in spare:
            self.box.removeItem(drawn.item)
        if self.canvas.backgroundBrush().color().name() != theme.palette.surface:
            self.canvas.setBackground(theme.palette.surface)
        self.title.setText(figure.title)
        self.setAccessibleName(figure.title)
        self._legend.show_figure(figure)
        self.readout.hide()
        self._frame()

    def _view(self) -> tuple[Range, Range]:
        (x0, x1), (y0, y1) = self.box.viewRange()
        return (x0, x1), (y0, y1)

    def _frame(self) -> None:
        if not self._user_view or self._linked:
            x, y = view_ranges(self.figure)
            if (x, y) != self._view():
                self.box.setRange(xRange=None if self._user_view else x, yRange=y, padding=0)
        self._fit_to_view()

    def _fit_to_view(self) -> None:
        view = self._view()
        self.axes["bottom"].show_axis(self.figure.x, view[0])
        self.axes["left"].show_axis(self.figure.y, view[1])
        for drawn in self._drawn:
            if drawn.thinned:
                drawn.thin_for(view)
        # Left until the painting, the new scale would mark the plot for painting a second time.
        self.canvas.scene().prepareForPaint()

    def _moved_by_user(self, *_: Any) -> None:
        x, y = self._view()
        for view in (self, *self._linked):
            view._user_view = True
            if view is not self:
                view.box.setXRange(*x, padding=0)
            view._fit_to_view()
        ends = zip((self.figure.x, self.figure.y), (x, y), strict=True)
        self.zoomed.emit(tuple((value_at(a, low), value_at(a, high)) for a, (low, high) in ends))

    def _span_dragged(self, item: Any) -> None:
        for drawn in self._drawn:
            if drawn.item is item and isinstance(drawn.layer, Span):
                low, high = (value_at(self.figure.x, end) for end in item.getRegion())
                self.span_moved.emit(drawn.layer.key, low, high)

    def _nearest(self, at: QPointF, clickable: bool) -> tuple[Points, int] | None:
        wide, tall = self.box.viewPixelSize()
        best, found = float(_NEAR_PIXELS * self._zoom), None
        for drawn in self._drawn:
            layer = drawn.layer
            if isinstance(layer, Points) and (layer.key if clickable else layer.describe):
                close = np.flatnonzero(np.abs(drawn.x - at.x()) <= best * wide)
                gaps = np.hypot((drawn.x[close] - at.x()) / wide, (drawn.y[close] - at.y()) / tall)
                if (gaps <= best).any():
                    best, found = float(np.nanmin(gaps)), (layer, int(close[np.nanargmin(gaps)]))
        return found

    def _hover(self, position: QPointF) -> None:
        figure, at, text = self.figure, self.box.mapSceneToView(position), ""
        if self.box.sceneBoundingRect().contains(position):
            x, y = value_at(figure.x, at.x()), value_at(figure.y, at.y())
            if (near := self._nearest(at, clickable=False)) and near[0].describe:
                text = near[0].describe(near[1])
            elif figure.readout:
                text = figure.readout(x, y)
            else:
                readable = [(a, v) for a, v in ((figure.x, x), (figure.y, y)) if a.ticks is None]
                text = "\n".join(f"{a.title}: {spell(a, v)}" for a, v in readable if a.title)
        self.readout.setText(text)
        self.readout.adjustSize()
        self.readout.setVisible(bool(text))
        room, size = self.canvas.size(), self.readout.size()
        left, top = int(position.x()) + 14, int(position.y()) + 14
        if left + size.width() > room.width():
            left -= size.width() + 28
        self.readout.move(max(left, 0), max(min(top, room.height() - size.height()), 0))

    def _click(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if event.double():
            self.reset_view()
        elif near := self._nearest(self.box.mapSceneToView(event.scenePos()), clickable=True):
            self.point_clicked.emit(near[0].key, near[1])

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.readout.hide()
        return False

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self._document:
            menu.addAction("Edit title and axes…", self.edit)
        menu.addAction("Copy picture", self.copy)
        menu.addAction("Save as PNG or SVG…", self.save)
        menu.addAction("Reset view (double-click)", self.reset_view)
        menu.popup(self.mapToGlobal(at))
