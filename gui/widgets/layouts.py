"""Short ways to arrange widgets with the program's spacing."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QScrollArea, QSplitter, QWidget

Part = QWidget | tuple[QWidget, int] | None
"""A widget, a widget with its share of spare room, or None for empty room."""


def row(*parts: Part) -> QWidget:
    return _box(QBoxLayout.Direction.LeftToRight, parts)


def column(*parts: Part) -> QWidget:
    return _box(QBoxLayout.Direction.TopToBottom, parts)


def _box(direction: QBoxLayout.Direction, parts: Sequence[Part]) -> QWidget:
    holder = QWidget()
    layout = QBoxLayout(direction, holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(6)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(*part if isinstance(part, tuple) else (part,))
    return holder


def split(*parts: tuple[QWidget, int], vertical: bool = True) -> QSplitter:
    """Panes with a handle between them, starting at the given shares."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(6)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([1000 * share for _, share in parts])
    return splitter


class _Filled(QWidget):
    """Has no layout, through which wrapped labels would claim their preferred height."""

    def __init__(self, inner: QWidget) -> None:
        super().__init__()
        self._inner = inner
        inner.setParent(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._inner.resize(self.size())


def scrolling_below(widget: QWidget, width: int, height: int) -> QScrollArea:
    """The widget fills the room it is given, and below this size scrolls instead of shrinking."""
    filled, area = _Filled(widget), QScrollArea(widgetResizable=True)
    filled.setMinimumSize(width, height)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(filled)
    return area
