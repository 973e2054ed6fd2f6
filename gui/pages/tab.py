"""What every tab does: it builds the page of the view in front, and shows it in the frame."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QWidget

from core.errors import Problem
from core.opening.kinds import with_other_kinds
from core.progress import Progress
from core.project.acknowledged import parted, with_acknowledged
from core.project.project import Project
from gui.context import Context
from gui.jobs import CANCELLED
from gui.pages.frame import PageFrame
from gui.pages.page import Page
from gui.pages.page_view import PageView
from gui.pages.spec import Needs, ViewSpec
from gui.widgets.controls import Controls
from gui.widgets.layouts import column

R = TypeVar("R")
CONTROLS_WIDTH = 272
# Quicker work is not marked as pending, so that dragging a slider does not flicker.
_PENDING_AFTER_MS = 200
_STARTS_AGAIN = Problem(
    "Cancelled. It starts again when you next open this tab.", "note", code="cancelled"
)


class Tab(QWidget):
    """A subclass fills `controls`, calls `add_views`, and says what it `needs`.

    For what is special to it, it may override `view_opened`, `completed`, `page_shown`,
    `page_lost` and `start_afresh`, and `compute` on channels of its own.
    """

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context, self.document = context, context.document
        self.controls, self.frame = Controls(self.document), PageFrame()
        self.views, self.answer = self.frame.views, self.frame.answer
        self.messages = self.frame.caveats
        self.pages: dict[str, PageView] = {}
        self._specs: list[ViewSpec] = []
        self._opened: ViewSpec | None = None
        self._built: dict[ViewSpec, tuple[object, Page]] = {}
        self._inputs: dict[str, Any] = {}
        self._problems: dict[str, list[Problem]] = {}
        self._behind = False
        self._pending = QTimer(self, singleShot=True, interval=_PENDING_AFTER_MS)
        self._pending.timeout.connect(self._mark_pending)

        self.side = QScrollArea(widgetResizable=True)
        self.side.setFrameShape(QScrollArea.Shape.NoFrame)
        self.side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.side.setFixedWidth(CONTROLS_WIDTH)
        held = column(self.controls, None)
        held.setContentsMargins(0, 6, 6, 0)
        self.side.setWidget(held)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 2, 10, 2)
        layout.addWidget(self.side)
        layout.addWidget(self.frame, 1)
        self.document.changed.connect(self._edited)
        self.document.replaced.connect(self.start_afresh)
        self.frame.view_changed.connect(self.update_from_project)
        self.frame.example_wanted.connect(context.example_wanted)
        self.messages.cure_chosen.connect(context.edits.cure)
        self.messages.acknowledged.connect(self._acknowledge)

    def add_views(self, *specs: ViewSpec) -> None:
        for spec in specs:
            self._specs.append(spec)
            self.pages[spec.title] = PageView(spec.arrange, self.document)
            self.frame.add_view(spec.title, self.pages[spec.title])
            if spec.controls:
                spec.controls(self.controls.group(self.on(spec.title)))

    @property
    def spec(self) -> ViewSpec:
        """That of the view in front."""
        return self._specs[self.views.currentIndex()]

    @property
    def page(self) -> Page | None:
        """The page on show, as it was built."""
        return self._built[self.spec][1] if self.spec in self._built else None

    def on(self, *titles: str) -> Callable[[Project], bool]:
        """A field's `when`, for one that shows on these views."""
        return lambda _: self.spec.title in titles

    def open_view(self, title: str) -> None:
        self.views.setCurrentWidget(self.pages[title])

    def needs(self, project: Project) -> Needs | None:
        """What the view in front lacks, or None if it can be built."""
        return None

    def view_opened(self) -> None:
        """Another view has come to the front, and its page is yet to be shown."""

    def completed(self, page: Page) -> Page:
        """The page with what the window alone knows, such as a run's live frames. Keep it quick."""
        return page

    def page_shown(self, page: Page) -> None:
        """For controls and editors that follow a result."""

    def page_lost(self, refusal: Problem | None) -> None:
        """There is no result: it was refused, or with None there is nothing to compute from."""

    def start_afresh(self) -> None:
        """Other data has come, which opens on the first view with nothing of the old."""
        self.frame.turn_to(0)
        self._drop_pages()

    def update_from_project(self) -> None:
        self._behind = False
        if self.isVisible():
            self.controls.sync(self.document.project)
            self._show_caveats()
            self.refresh(self.document.project)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.update_from_project()

    def offer_views(self, project: Project) -> None:
        self.frame.offer([spec.offered(project) for spec in self._specs])

    def refresh(self, project: Project) -> None:
        """Runs after each edit or change of view, while the tab is visible."""
        self.offer_views(project)
        if needs := self.needs(project):
            self._drop_pages()
            self.controls.sync(project)
            self.frame.show_notice(needs)
            return
        spec = self.spec
        inputs = spec.inputs(project)
        if spec is not self._opened and self._open(spec, inputs):
            return

        def show(page: Page) -> None:
            if spec is self._opened:
                self._built[spec] = inputs, page
                self.redraw()
                self.page_shown(page)

        self.compute(inputs, partial(spec.build, project, **spec.options()), show)

    def redraw(self) -> None:
        """Show the page again, as `completed` now makes it."""
        if self.page is not None:
            self._present(self.completed(self.page))

    @property
    def busy(self) -> bool:
        """Whether another page is on its way."""
        return self.context.jobs.job((self, "main")) is not None

    def compute(
        self,
        inputs: Any,
        work: Callable[[Progress], R],
        show: Callable[[R], None],
        channel: str = "main",
        failed: Callable[[Problem], None] | None = None,
    ) -> None:
        """Run `work` in a worker and `show` its result, unless `inputs` equal the last ones.

        `inputs` must hold all that `work` depends on. The main channel builds the page, which
        gives way to a refusal. On another channel `failed` must clear what that one had shown.
        """
        if channel in self._inputs and self._inputs[channel] == inputs:
            return
        self._inputs[channel] = inputs

        def done(result: R) -> None:
            self._settle(channel)
            # First, so that the next frame of a drag is computed while this one is drawn.
            self._catch_up()
            if channel in self._inputs:
                # Redrawn only afterwards, or the tab would be laid out twice for each result.
                self._problems[channel] = []
                show(result)
                self.show_problems(self._problems.get(channel, ()), channel)

        def refused(problem: Problem) -> None:
            self._settle(channel)
            if problem is CANCELLED:
                # Forgotten, so that the next edit or visit tries again.
                self._inputs.pop(channel, None)
                problem = _STARTS_AGAIN
            if channel == "main":
                self._clear_page("")
            self.show_problems([problem], channel)
            if lost := self.page_lost if channel == "main" else failed:
                lost(problem)
            self._catch_up()

        self.context.jobs.submit((self, channel), work, done, refused)
        if channel == "main" and not self._pending.isActive():
            self._pending.start()

    def forget(self, channel: str) -> None:
        """Cancel a channel's work and drop its problems."""
        self.context.jobs.cancel((self, channel))
        self._inputs.pop(channel, None)
        self._settle(channel)
        self.show_problems((), channel)

    def show_problems(self, problems: Iterable[Problem], channel: str) -> None:
        self._problems[channel] = [with_other_kinds(problem) for problem in problems]
        self._show_caveats()

    def _show_caveats(self) -> None:
        every = (problem for listed in self._problems.values() for problem in listed)
        self.messages.show_problems(*parted(self.document.project, every))

    def _acknowledge(self, problem: Problem, acknowledged: bool) -> None:
        step = "acknowledging a caveat" if acknowledged else "bringing back a caveat"
        self.document.edit(step, with_acknowledged(self.document.project, problem, acknowledged))

    def _open(self, spec: ViewSpec, inputs: object) -> bool:
        """Bring a view forward, and say whether the page that it holds is for these inputs."""
        self._opened = spec
        self.forget("main")
        if spec.takes_input:
            self.pages[spec.title].arrange()
        self.view_opened()
        self.controls.sync(self.document.project)
        if spec not in self._built or self._built[spec][0] != inputs:
            self._clear_page(spec.working)
            return False
        self._inputs["main"] = inputs
        self.redraw()
        self.page_shown(self._built[spec][1])
        return True

    def _present(self, page: Page) -> None:
        self.frame.show_answer(page.sentence, page.trusted)
        self.show_problems(page.problems, "main")
        self.pages[self.spec.title].show_page(page, hurried=self.busy)
        self._show_body(page)

    def _clear_page(self, headline: str) -> None:
        self._built.pop(self.spec, None)
        self.frame.show_answer(headline)
        self.pages[self.spec.title].show_page(None)
        self._show_body(Page())

    def _show_body(self, page: Page) -> None:
        if page.is_blank and not self.spec.takes_input:
            self.frame.show_notice(Needs(page.aside))
        else:
            self.frame.show_view()

    def _drop_pages(self) -> None:
        for channel in {*self._inputs, *self._problems}:
            self.forget(channel)
        for spec in self._built:
            self.pages[spec.title].show_page(None)
        self._opened, self._built = None, {}
        self.frame.show_answer("")
        self.page_lost(None)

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

    def _mark_pending(self) -> None:
        self._catch_up()
        if self.busy and self.page:
            self.frame.mark_pending(True)
        elif self.busy:
            self.frame.show_answer(self.spec.working)

    def _settle(self, channel: str) -> None:
        if channel == "main":
            self._pending.stop()
            self.frame.mark_pending(False)
