"""Briefing mode: the project's slides, one at a time, large enough for a room."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.errors import Problem
from core.formatting import quantity
from core.progress import Progress
from core.project.origin import origin_of
from core.project.project import Project
from core.project.settings import ReportSettings, SavedSlide
from gui.briefing.deck import NO_SLIDES, Slide, build_slide, slide_list, slide_of_view, title_of
from gui.briefing.offer import SlideSlider
from gui.briefing.slide_view import SlideView, large_label
from gui.context import Context
from gui.pages.page import Page
from gui.widgets.fields import ValueSlider
from gui.widgets.layouts import row
from gui.widgets.text import button

_KEY = Qt.Key
_STEPS = {
    **dict.fromkeys((_KEY.Key_Right, _KEY.Key_PageDown, _KEY.Key_Space), 1),
    **dict.fromkeys((_KEY.Key_Left, _KEY.Key_PageUp, _KEY.Key_Backspace), -1),
    _KEY.Key_Home: -1000,
    _KEY.Key_End: 1000,
}
Start = tuple[str, str] | int
"""A tab and one of its views, or a place in the list."""


def _opening(project: Project, start: Start, progress: Progress) -> tuple[list[SavedSlide], int]:
    """The slides, and where to begin. A view that is not among them goes in front, for now."""
    slides = list(slide_list(project, progress))
    if isinstance(start, int):
        return slides, start
    views = [(slide.tab, slide.view) for slide in slides]
    if start in views:
        return slides, views.index(start)
    extra = slide_of_view(project, *start, progress)
    return slides if build_slide(project, extra, progress).fault else [extra, *slides], 0


class Briefing(QWidget):
    """Its sliders move a copy of the project. `left` names the tab and the view last shown."""

    left = Signal(str, str)

    def __init__(self, context: Context, start: Start) -> None:
        super().__init__()
        self.context, self._start = context, start
        self.slides: Sequence[SavedSlide] = ()
        self.slide: Slide | None = None
        self._at, self._project = 0, context.document.project
        self._moved: dict[str, tuple[SlideSlider, float]] = {}

        scale = min(max(self.screen().size().height() / 768, 1.0), 2.0)
        self.view = SlideView(scale)
        self.slider, self._setting = ValueSlider(), large_label(19 * scale)
        self.slider.setMinimumHeight(28)
        self.slider.moved.connect(self._slid)
        self._what_if = row((self._setting, 2), (self.slider, 3))
        self.supposing = large_label(15 * scale, "heading")
        self._reset = button("Reset", self._forget_moves)
        self._origin = large_label(15 * scale, "hint")
        self.position = large_label(15 * scale, "hint", wrap=False)
        self._marking = large_label(15 * scale, "heading")
        self._marking.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = [
            button("◂ Back", lambda: self.step(-1)),
            button("Next ▸", lambda: self.step(1)),
            button("Leave (Esc)", self._leave),
        ]
        for control in (self.slider, self._reset, *buttons):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(28, 6, 28, 10)
        layout.addWidget(self._marking)
        layout.addWidget(self.view, 1)
        layout.addWidget(self._what_if)
        turning = self._reset, self.position, *buttons
        layout.addWidget(row((self._origin, 1), (self.supposing, 2), *turning))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        context.document.changed.connect(self._list)
        self._list()

    @property
    def view_shown(self) -> tuple[str, str]:
        """The slide's tab and view, or blanks if there is no slide."""
        return (self.slides[self._at].tab, self.slides[self._at].view) if self.slides else ("", "")

    def step(self, by: int) -> None:
        if self.slides and (goal := min(max(self._at + by, 0), len(self.slides) - 1)) != self._at:
            self._go(goal)

    def stop(self) -> None:
        self.context.document.changed.disconnect(self._list)
        self.context.jobs.cancel(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _KEY(event.key())
        if key in _STEPS:
            self.step(_STEPS[key])
        elif key in (_KEY.Key_Up, _KEY.Key_Down) and self._what_if.isVisible():
            self.slider.setValue(self.slider.value() + (10 if key == _KEY.Key_Up else -10))
        elif key == _KEY.Key_Escape:
            self._leave()
        else:
            super().keyPressEvent(event)

    def _leave(self) -> None:
        self.left.emit(*self.view_shown)

    def _list(self) -> None:
        project, start = self.context.document.project, self._start
        here = self.slides[self._at] if self.slides else None
        self.slides, self.slide, self._moved = (), None, {}
        self.view.show_words("Briefing", "Working…")
        self._what_if.hide()
        self._origin.setText(origin_of(project))
        self._marking.setText(project.get(ReportSettings).marking)
        self._marking.setVisible(bool(self._marking.text()))
        self._suppose()

        def listed(found: tuple[list[SavedSlide], int]) -> None:
            self.slides, at = found
            if self.slides:
                self._go(found[0].index(here) if here in found[0] else min(at, len(found[0]) - 1))
            else:
                self.view.show_words("Briefing", NO_SLIDES)

        def failed(problem: Problem) -> None:
            self.view.show_words("Briefing", problem.message)

        self.context.jobs.submit(self, lambda p: _opening(project, start, p), listed, failed)

    def _go(self, at: int) -> None:
        self._at, self.slide = at, None
        self.position.setText(f"{at + 1} of {len(self.slides)}")
        self.view.show_words(title_of(self.slides[at]), "")
        self._what_if.hide()
        self._build()

    def _build(self) -> None:
        project, saved = self._project, self.slides[self._at]

        def built(slide: Slide) -> None:
            if behind := project is not self._project:
                self._build()
            self._show(slide)
            self.view.mark_pending(behind)

        def failed(problem: Problem) -> None:
            built(Slide(saved, Page(), fault=problem))

        self.context.jobs.submit(self, lambda p: build_slide(project, saved, p), built, failed)

    def _show(self, slide: Slide) -> None:
        self.slide = slide
        self.view.show_slide(slide)
        self._what_if.setVisible(slide.slider is not None)
        if slide.slider:
            # The ends stay as they were before the first move, or the handle would jump.
            first, value = self._moved.get(slide.slider.label, (slide.slider, slide.slider.value))
            self.slider.set_value(value, first.low, first.high)
            self._setting.setText(_setting_text(first, value))

    def _slid(self, value: float) -> None:
        if self.slide and (slider := self.slide.slider):
            first, _ = self._moved.get(slider.label, (slider, value))
            self._moved[slider.label] = first, value
            self._setting.setText(_setting_text(first, value))
            self._suppose()

    def _forget_moves(self) -> None:
        self._moved = {}
        self._suppose()

    def _suppose(self) -> None:
        """Every slide says what has been moved, since its answer is then not the project's."""
        self._project = self.context.document.project
        for slider, value in self._moved.values():
            self._project = slider.applied(self._project, value)
        moves = "; ".join(_setting_text(*move) for move in self._moved.values())
        self.supposing.setText(f"What if, not saved. {moves}" if moves else "")
        self._reset.setVisible(bool(moves))
        self.view.mark_pending(bool(self.slides))
        # A build under way is left to finish, so that a drag shows frames on its way.
        if self.slides and not self.context.jobs.job(self):
            self._build()


def _setting_text(slider: SlideSlider, value: float) -> str:
    return f"{slider.label}: {quantity(value, slider.unit)}"
