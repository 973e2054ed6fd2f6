"""The frame that every tab fills: controls on the left, the answer on top, views below it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QStackedWidget, QWidget

from core.errors import Problem
from core.examples import EXAMPLES
from core.progress import Progress
from core.project.project import Project
from gui.context import Context
from gui.jobs import CANCELLED
from gui.widgets.controls import Controls
from gui.widgets.layouts import column, row, scrolling_below
from gui.widgets.messages import MessageBar
from gui.widgets.text import button, label
from gui.widgets.view_tabs import ViewTabs

R = TypeVar("R")
CONTROLS_WIDTH = 272
# A 1366 x 768 screen leaves a little more height, and full HD at 200 % a little more width.
_LEAST_ROOM = 644, 600
# Quicker work is not marked as pending, so that dragging a slider does not flicker.
_PENDING_AFTER_MS = 200


class Tab(QWidget):
    """A subclass fills `controls`, adds pages to `views`, and implements `refresh`."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context, self.document = context, context.document
        self.controls = Controls(self.document)
        self.answer = label(role="answer")
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.messages = MessageBar()
        self.views = ViewTabs()
        self._inputs: dict[str, Any] = {}
        self._problems: dict[str, list[Problem]] = {}
        self._empty, self._behind = QWidget(), False
        self._emptiness: tuple[str, tuple[str, ...]] = "", ()
        self._pending = QTimer(self, singleShot=True, interval=_PENDING_AFTER_MS)
        self._pending.timeout.connect(self._mark_pending)
        self._updating = label("Updating: what is shown is for the earlier inputs.", "hint")

        self.side = QScrollArea(widgetResizable=True)
        self.side.setFrameShape(QScrollArea.Shape.NoFrame)
        self.side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.side.setFixedWidth(CONTROLS_WIDTH)
        held = column(self.controls, None)
        held.setContentsMargins(0, 0, 6, 0)
        self.side.setWidget(held)
        self._body = QStackedWidget()
        self._body.addWidget(self.views)
        self._body.addWidget(self._empty)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 8, 10, 2)
        layout.addWidget(self.side)
        results = column(self.answer, self._updating, self.messages, (self._body, 1))
        layout.addWidget(scrolling_below(results, *_LEAST_ROOM), 1)
        self.answer.hide()
        self._updating.hide()
        self.document.changed.connect(self._edited)
        self.document.replaced.connect(self.forget)
        self.views.currentChanged.connect(self.update_from_project)

    def refresh(self, project: Project) -> None:
        """Call `compute` or `show_empty`. Runs after each edit or change of view while visible."""
        raise NotImplementedError

    def _edited(self) -> None:
        """In a drag, quick work is left to finish: cancelled at each step, none would be seen."""
        if self.document.history.in_gesture and self._pending.isActive() and self.isVisible():
            self._behind = True
            self.controls.sync(self.document.project)
        else:
            self.update_from_project()

    def _catch_up(self) -> None:
        if self._behind:
            self.update_from_project()

    def update_from_project(self) -> None:
        self._behind = False
        if self.isVisible():
            self.controls.sync(self.document.project)
            self.refresh(self.document.project)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.update_from_project()

    def compute(
        self,
        inputs: Any,
        work: Callable[[Progress], R],
        show: Callable[[R], None],
        channel: str = "main",
        failed: Callable[[Problem], None] | None = None,
        live: Callable[[Any], None] | None = None,
    ) -> None:
        """Run `work` in a worker and `show` its result, unless `inputs` equal the last ones.

        `inputs` must hold all that `work` depends on. If the main channel refuses its input,
        the old answer and views give way to the reason; on another channel `failed` must clear
        whatever that channel had shown. `live` gets what the work publishes on the way.
        """
        if channel in self._inputs and self._inputs[channel] == inputs:
            return
        self._inputs[channel] = inputs

        def done(result: R) -> None:
            self._settle(channel)
            # First, so that the next frame of a drag is computed while this one is drawn.
            self._catch_up()
            if channel not in self._inputs:
                return
            if channel == "main":
                self._body.setCurrentWidget(self.views)
            # Redrawn only afterwards, or the tab would be laid out twice for each result.
            self._problems[channel] = []
            show(result)
            self.show_problems(self._problems.get(channel, ()), channel)

        def refused(problem: Problem) -> None:
            self._settle(channel)
            if problem is CANCELLED:
                # Forgotten, so that the next edit or visit tries again.
                self._inputs.pop(channel, None)
                problem = Problem(
                    "Cancelled. It starts again when you next open this tab.",
                    "note",
                    code="cancelled",
                )
            if failed:
                failed(problem)
            elif channel == "main":
                self._show_instead("", ())
            self.show_problems([problem], channel)
            self._catch_up()

        self.context.jobs.submit((self, channel), work, done, refused, live)
        if channel == "main" and not live and not self._pending.isActive():
            self._pending.start()

    def forget(self, channel: str | None = None) -> None:
        """Cancel a channel's work and drop its problems, or every channel's."""
        for name in list({*self._inputs, *self._problems}) if channel is None else [channel]:
            self.context.jobs.cancel((self, name))
            self._inputs.pop(name, None)
            self._settle(name)
            self.show_problems((), name)
        if channel is None:
            self._show_instead("", ())

    def show_answer(self, sentence: str) -> None:
        self.answer.setText(sentence)
        self.answer.setVisible(bool(sentence))

    def show_problems(self, problems: Iterable[Problem], channel: str = "main") -> None:
        self._problems[channel] = list(problems)
        self.messages.show_problems(p for listed in self._problems.values() for p in listed)

    def show_empty(self, needs: str, examples: Sequence[str] = ()) -> None:
        """Say what the tab needs, and offer the examples, by key, that fit it."""
        self.forget()
        self._show_instead(needs, tuple(examples))

    def show_views(self) -> None:
        """Bring the views back without a computation."""
        self._body.setCurrentWidget(self.views)

    def _show_instead(self, text: str, examples: tuple[str, ...]) -> None:
        self.show_answer("")
        if (text, examples) != self._emptiness:
            self._emptiness = text, examples
            lead = label(text, "lead")
            lead.setAlignment(Qt.AlignmentFlag.AlignCenter)
            wanted = self.context.example_wanted.emit
            offers = [
                row(None, button(f"Example: {EXAMPLES[key].title}", partial(wanted, key)), None)
                for key in examples
            ]
            self._body.removeWidget(self._empty)
            self._empty.deleteLater()
            self._empty = column(None, row(None, (lead, 4), None), *offers, None)
            self._body.addWidget(self._empty)
        self._body.setCurrentWidget(self._empty)

    def _mark_pending(self) -> None:
        self._catch_up()
        if self.answer.text():
            self.answer.setEnabled(False)
            self._updating.show()
        elif self._body.currentWidget() is self._empty:
            self._show_instead("Working…", ())

    def _settle(self, channel: str) -> None:
        if channel == "main":
            self._pending.stop()
            self.answer.setEnabled(True)
            self._updating.hide()
