"""Briefing mode and the guided tours: one finding at a time, large enough for a room."""

from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from core.errors import InputError, Problem
from core.examples import Example
from core.formatting import quantity
from core.progress import Progress
from core.project.origin import origin_of
from core.project.project import Project
from core.project.settings import ReportSettings
from gui.context import Context
from gui.plots.view import PlotView
from gui.report.selection import left_out_tabs
from gui.section import TABS, Finding, Section, build_sections
from gui.widgets.fields import ValueSlider
from gui.widgets.layouts import row
from gui.widgets.text import button, label

_KEY = Qt.Key
_STEPS = {
    **dict.fromkeys((_KEY.Key_Right, _KEY.Key_PageDown, _KEY.Key_Space), 1),
    **dict.fromkeys((_KEY.Key_Left, _KEY.Key_PageUp, _KEY.Key_Backspace), -1),
    _KEY.Key_Home: -1000,
    _KEY.Key_End: 1000,
}
_TOUR_FINDINGS = 5
"""From the tab that an example opens on. Each further tab adds its leading one."""
_TOUR_WELCOME = (
    "Every number that follows is computed now, from this data.\n"
    "The right arrow key goes on, and Esc opens the tab behind the slide."
)


@dataclass(frozen=True)
class Slide:
    tab: str
    section: Section
    finding: Finding


def _slides(tab: str, project: Project, most: int | None, progress: Progress) -> list[Slide]:
    try:
        sections = build_sections(tab, project, progress)
    except InputError as refusal:
        sections = [Section(tab, [Finding(f"No answer: {refusal}")])]
    return [Slide(tab, s, finding) for s in sections for finding in s.findings][:most]


def _large(pixels: int, role: str = "") -> QLabel:
    made = label(role=role)
    made.setStyleSheet(f"font-size: {pixels}px")
    return made


class Briefing(QWidget):
    """Starts on `first_tab`, or follows an example's `tour`. `left` names the tab last shown."""

    left = Signal(str)

    def __init__(self, context: Context, first_tab: str, tour: Example | None) -> None:
        super().__init__()
        self.context, self._first_tab, self._tour = context, first_tab, tour
        self._order = ["", *tour.tour] if tour else list(TABS)
        self._tab = first_tab if first_tab in self._order and not tour else self._order[0]
        self._at, self._gesture = 0, object()
        self._built: dict[str, tuple[Project, list[Slide]]] = {}
        self._building: str | None = None

        scale = min(max(self.screen().size().height() / 768, 1.0), 2.0)
        small, medium = round(15 * scale), round(19 * scale)
        self.heading, self.sentence = _large(medium, "group"), _large(round(26 * scale), "answer")
        self.doubt, self.text = _large(small, "warning"), _large(round(28 * scale))
        self.text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.plot = PlotView(zoom=1.6 * scale)
        self.slider, self._setting = ValueSlider(), _large(medium)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.setMinimumHeight(28)
        self.slider.moved.connect(self._what_if_moved)
        self.slider.sliderPressed.connect(lambda: setattr(self, "_gesture", object()))
        self._what_if = row((self._setting, 2), (self.slider, 3))
        self._origin, self.position = _large(small, "hint"), _large(small, "hint")
        self._marking = _large(small, "heading")
        for short in (self.position, self._marking):
            short.setWordWrap(False)
        buttons = [
            button("◂ Back", lambda: self.step(-1)),
            button("Next ▸", lambda: self.step(1)),
            button("Leave (Esc)", lambda: self.left.emit(self._tab)),
        ]
        for control in buttons:
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(28, 6, 28, 10)
        layout.addWidget(row((self.heading, 1), self._marking))
        for part, share in ((self.sentence, 0), (self.doubt, 0), (self.plot, 1), (self.text, 1)):
            layout.addWidget(part, share)
        layout.addWidget(self._what_if)
        layout.addWidget(row((self._origin, 1), self.position, *buttons))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        context.document.changed.connect(self._update)
        self._update()

    @property
    def slides(self) -> list[Slide]:
        return [slide for tab in self._order for slide in self._slides_of(tab)]

    @property
    def slide(self) -> Slide | None:
        own = self._slides_of(self._tab)
        return own[min(self._at, len(own) - 1)] if own else None

    def step(self, by: int) -> None:
        slides = self.slides
        if slides and self.slide:
            now = next(i for i, slide in enumerate(slides) if slide is self.slide)
            goal = slides[min(max(now + by, 0), len(slides) - 1)]
            own = self._slides_of(goal.tab)
            self._tab, self._at = goal.tab, next(i for i, s in enumerate(own) if s is goal)
            self._gesture = object()
            self._update()

    def stop(self) -> None:
        self.context.document.changed.disconnect(self._update)
        self.context.jobs.cancel(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _KEY(event.key())
        if key in _STEPS:
            self.step(_STEPS[key])
        elif key in (_KEY.Key_Up, _KEY.Key_Down) and self._what_if.isVisible():
            self.slider.setValue(self.slider.value() + (10 if key == _KEY.Key_Up else -10))
        elif key == _KEY.Key_Escape:
            self.left.emit(self._tab or self._order[1])
        else:
            super().keyPressEvent(event)

    def _slides_of(self, tab: str) -> list[Slide]:
        return self._built[tab][1] if tab in self._built else []

    def _is_current(self, tab: str) -> bool:
        return tab in self._built and self._built[tab][0] is self.context.document.project

    def _update(self) -> None:
        """Show the slide, and build the tab in view before any other that is out of date."""
        project = self.context.document.project
        if self._tour:
            story = self._tour.story
            self._built[""] = project, [Slide("", Section(self._tour.title, ()), Finding(story))]
        if self._is_current(self._tab) and not self.slide:
            others = (t for t in self._order if t not in self._built or self._slides_of(t))
            self._tab = next(others, self._tab)
        wanted = next((t for t in (self._tab, *self._order) if not self._is_current(t)), None)
        # A build of the tab in view is left to finish, so that a drag shows frames on its way.
        if wanted is not None and self._building != self._tab and self._building != wanted:
            self._build(wanted, project)
        self._show()

    def _build(self, tab: str, project: Project) -> None:
        def built(slides: list[Slide]) -> None:
            self._built[tab], self._building = (project, slides), None
            self._update()

        def failed(problem: Problem) -> None:
            built([Slide(tab, Section(tab, ()), Finding(problem.message))])

        self._building = tab
        most = None if not self._tour else _TOUR_FINDINGS if tab == self._tour.tour[0] else 1
        asked_for = self._tour is not None or tab == self._first_tab

        def work(progress: Progress) -> list[Slide]:
            wanted = asked_for or tab not in left_out_tabs(project)
            return _slides(tab, project, most, progress) if wanted else []

        self.context.jobs.submit(self, work, built, failed)

    def _show(self) -> None:
        slide, slides, project = self.slide, self.slides, self.context.document.project
        figure = slide.finding.figure if slide else None
        what_if = slide.section.what_if if slide else None
        current, complete = self._is_current(self._tab), len(self._built) == len(self._order)
        title = slide.section.title if slide else "Briefing"
        self.heading.setText(title if current or not slide else f"{title} (updating…)")
        self.sentence.setText(slide.finding.sentence if slide else "")
        self.sentence.setVisible(figure is not None or not self._tab)
        self.sentence.setEnabled(current)
        doubts = (
            [p.message for p in slide.section.problems if p.severity != "note"] if slide else []
        )
        more = f" (and {len(doubts) - 1} more on the {self._tab} tab)" if len(doubts) > 1 else ""
        self.doubt.setText(f"Warning: {doubts[0]}{more}" if doubts else "")
        self.doubt.setVisible(bool(doubts))
        if figure is not self.plot.figure:
            self.plot.show_figure(figure)
        self.plot.setVisible(figure is not None)
        self.text.setVisible(figure is None)
        waiting = (
            "There are no findings yet. Open a table or an example." if complete else "Working…"
        )
        self.text.setText(
            waiting if not slide else slide.finding.sentence if slide.tab else _TOUR_WELCOME
        )
        self.text.setEnabled(current)
        self._what_if.setVisible(what_if is not None)
        if what_if and current:
            self.slider.set_value(what_if.value, what_if.low, what_if.high)
            self._setting.setText(f"{what_if.label}: {quantity(what_if.value, what_if.unit)}")
        place = next((i for i, other in enumerate(slides, 1) if other is slide), 0)
        self.position.setText(f"{place} of {len(slides)}{'' if complete else '…'}" if place else "")
        self._origin.setText(origin_of(project))
        self._marking.setText(project.get(ReportSettings).marking)

    def _what_if_moved(self, value: float) -> None:
        if self.slide and (what_if := self.slide.section.what_if):
            self._setting.setText(f"{what_if.label}: {quantity(value, what_if.unit)}")
            changed = what_if.applied(self.context.document.project, value)
            self.context.document.edit(f"change of “{what_if.label}”", changed, self._gesture)
