"""Leads a tour through the real window: a ring round one thing at a time, and a bar of words."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QHBoxLayout, QLineEdit, QWidget

from gui.context import Context
from gui.pages.tab import Tab
from gui.theme import theme
from gui.tours.step import ANSWER, PLOT, TABLE, TourStep
from gui.widgets.text import button, label

_FOLLOW_MS, _RING = 120, 3
ShowTab = Callable[[str, Callable[[Tab], object]], object]


class _Ring(QWidget):
    """Lies over the window, and lets the mouse through."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.palette.series[1]), _RING))
            painter.drawRoundedRect(self.rect().adjusted(2, 2, -2, -2), 5, 5)


class TourBar(QFrame):
    """Hidden until `start`. `target` is what the ring is round, and `moved` that the user has
    made the step's move.
    """

    def __init__(self, window: QWidget, context: Context, show_tab: ShowTab) -> None:
        super().__init__()
        self._window, self._context, self._show_tab = window, context, show_tab
        self.steps: Sequence[TourStep] = ()
        self.at, self.moved = 0, False
        self.target: QWidget | None = None
        self._tab: Tab | None = None
        self._before: tuple[object, object] | None = None
        self.ring = _Ring(window)
        self.ring.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        # Widgets come, go and move as results arrive, with no one signal for it.
        self._timer = QTimer(self, interval=_FOLLOW_MS)
        self._timer.timeout.connect(self.follow)
        self.position, self.text = label(role="heading", wrap=False), label(role="lead")
        self._back = button("◂ Back", lambda: self.go(self.at - 1))
        self._next = button("Next ▸", lambda: self.go(self.at + 1), primary=True)
        for name, control in (("tour back", self._back), ("tour next", self._next)):
            control.setObjectName(name)
        self.setProperty("role", "tour")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 5, 10, 5)
        layout.setSpacing(10)
        layout.addWidget(self.position)
        layout.addWidget(self.text, 1)
        for control in (self._back, self._next, button("End the tour", self.end)):
            layout.addWidget(control)
        context.document.replaced.connect(self.end)
        self.end()

    def start(self, steps: Sequence[TourStep]) -> None:
        self.steps = steps
        self.show()
        self._timer.start()
        self.go(0)

    def end(self) -> None:
        self.steps, self._tab, self.target = (), None, None
        self._timer.stop()
        self.ring.hide()
        self.hide()

    def go(self, at: int) -> None:
        if at >= len(self.steps):
            return self.end()
        step = self.steps[at]
        self.at, self.moved, self._before, self._tab = at, False, None, None
        self.position.setText(f"Tour, {at + 1} of {len(self.steps)}")
        self._back.setEnabled(at > 0)
        self._next.setFocus()

        def opened(tab: Tab) -> None:
            if self.steps and self.steps[self.at] is step:
                self._tab = tab
                if step.view in tab.pages:
                    tab.open_view(step.view)

        self._show_tab(step.tab, opened)
        self.follow()

    def follow(self) -> None:
        """Put the ring and the words where the window now stands."""
        if not self.steps:
            return
        step, tab = self.steps[self.at], self._tab
        there = tab is not None and tab.isVisible() and tab.spec.title == step.view
        target = _find(tab, step.target) if tab and there else None
        if tab and target and step.move and not self.moved:
            self._watch(tab, target)
        self.target = _find(tab, ANSWER) if tab and there and self.moved else target
        self.text.setText(self._words(step, there))
        last = self.at == len(self.steps) - 1
        waits = bool(step.move) and not self.moved
        self._next.setText("Finish" if last else "Skip ▸" if waits else "Next ▸")
        self.ring.setVisible(self.target is not None)
        if self.target:
            seen = self.target.visibleRegion().boundingRect()
            corner = self.target.mapTo(self._window, QPoint()) + seen.topLeft()
            self.ring.setGeometry(QRect(corner, seen.size()).adjusted(-4, -4, 4, 4))
            self.ring.raise_()

    def _watch(self, tab: Tab, control: QWidget) -> None:
        """The move is made once this control, and with it the project, has changed."""
        project, value = self._context.document.project, _value(control)
        if self._before is None:
            self._before = project, value
            tab.side.ensureWidgetVisible(control)
            control.setFocus()
            if isinstance(control, QLineEdit):
                control.selectAll()
        self.moved = project is not self._before[0] and value != self._before[1]

    def _words(self, step: TourStep, there: bool) -> str:
        words = step.after if self.moved else step.text
        if self.target or self._tab is None or not self._context.jobs.idle:
            return words
        if step.view not in self._tab.pages:
            return f"{words} (The {step.tab} tab has no view “{step.view}”.)"
        if not there:
            return f"{words} (This is under “{step.view}” on the {step.tab} tab.)"
        return f"{words} (It is not on show with these settings.)"


def _find(tab: Tab, target: str) -> QWidget | None:
    view = tab.pages[tab.spec.title]
    places: dict[str, Sequence[QWidget]] = {
        ANSWER: [tab.answer],
        PLOT: view.plots,
        TABLE: view.tables,
    }
    among = places[target] if target in places else tab.window().findChildren(QWidget, target)
    return next((widget for widget in among if widget.isVisible()), None)


def _value(control: QWidget) -> object:
    """The text of a field or a list, or the tick of a box."""
    return (
        control.isChecked()
        if isinstance(control, QCheckBox)
        else control.property("currentText" if isinstance(control, QComboBox) else "text")
    )
