"""The opening view: from what fails, by what mechanism and under what load, to the right tool."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from core.damage.settings import View
from core.project.project import Project
from gui.tabs.damage.analyses import BY_KEY
from gui.widgets.text import button, label

SENTENCE = "Say what fails, by what mechanism, and under what load. That leads to the right tool."
_Step = tuple[str, str, View, str]
_WHAT_FAILS: tuple[_Step, ...] = (
    ("Many things do", "Repair records, or an FMECA sheet", "modes", "the five that matter most"),
    ("One failure is feared", "Its causes", "tree", "the causes that matter most"),
)
_MECHANISMS: tuple[_Step, ...] = (
    ("Any wear that you measure", "Bores, cracks or pads, against usage", "measured", "life left"),
    ("Wear by sliding", "A load and a sliding distance", "wear", "wear, and the use left"),
    ("Wear over the ground", "The distance on each kind of ground", "terrain", "service intervals"),
    ("Fatigue", "A record of stress or load", "cycles", "life used, and left"),
    ("Creep, or heat and fatigue", "Hours at each power setting", "power", "service intervals"),
    ("The same, in a blade", "Its speed and temperatures", "blade", "damage an hour"),
    ("Not known", "Failures, with hours, cycles or distance", "clocks", "the usage that matters"),
)


class Route(QWidget):
    def __init__(self, chosen: Callable[[View], object]) -> None:
        super().__init__()
        self._gives: dict[View, tuple[QLabel, str]] = {}
        grid, line = QGridLayout(self), 0
        grid.setContentsMargins(8, 4, 8, 0)
        grid.setHorizontalSpacing(18)
        for headings, steps in (
            (("1. What fails?", "What you have", "Tool", "It gives"), _WHAT_FAILS),
            (("2. By what mechanism?", "3. Under what load?", "Tool", "It gives"), _MECHANISMS),
        ):
            for at, heading in enumerate(headings):
                grid.addWidget(label(heading, "group"), line, at)
            for case, given, key, gives in steps:
                line += 1
                self._gives[key] = label(), gives
                tool = button(BY_KEY[key].title, partial(chosen, key))
                cells = label(case, "heading"), label(given), tool, self._gives[key][0]
                for at, cell in enumerate(cells):
                    grid.addWidget(cell, line, at)
                grid.setRowMinimumHeight(line, 34)
            grid.setRowMinimumHeight(line + 1, 12)
            line += 2
        for at, stretch in enumerate((3, 4, 2, 3)):
            grid.setColumnStretch(at, stretch)
        grid.setRowStretch(line, 1)

    def sync(self, project: Project) -> None:
        for key, (shown, gives) in self._gives.items():
            shown.setText(gives + "  (in use)" * BY_KEY[key].is_filled(project))
