"""The first screen: open a file, a recent project or an example."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from core.areas import QUESTIONS
from core.examples import EXAMPLES, Example
from gui.autosave import Orphan
from gui.widgets.layouts import column, row
from gui.widgets.sketch import Sketch
from gui.widgets.text import button, label, tooltip

_ACROSS = 5


class _Card(QPushButton):
    """One click opens the example on its result."""

    def __init__(self, example: Example, tour: QPushButton) -> None:
        super().__init__()
        self.setObjectName(example.key)
        self.setAccessibleName(example.title)
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumSize(190, 170)
        self.setSizePolicy(self.sizePolicy().Policy.Ignored, self.sizePolicy().Policy.Expanding)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(9, 7, 7, 4)
        layout.setSpacing(2)
        layout.addWidget(row(Sketch(example.sketch), None, tour))
        layout.addWidget(label(example.title, "heading"))
        layout.addWidget(label(example.story), 1, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(label(example.origin, "hint"))


class StartPage(QScrollArea):
    open_wanted = Signal()
    paste_wanted = Signal()
    help_wanted = Signal()
    project_wanted = Signal(object)
    example_wanted = Signal(str)
    tour_wanted = Signal(str)
    recovery_wanted = Signal(object)
    discard_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._recent = QListWidget()
        self._recent.setObjectName("recent")
        self._recent.setAccessibleName("Recent projects")
        self._recent.itemClicked.connect(self._recent_chosen)
        self._recent.itemActivated.connect(self._recent_chosen)
        self._none = label("Projects that you save appear here.", "hint")
        self._orphans = QVBoxLayout()
        self._orphans.setContentsMargins(0, 0, 0, 0)
        recovery = QWidget()
        recovery.setLayout(self._orphans)
        side = column(
            label("Wearout", "title"),
            label("How long your equipment will last, and which units fail next.", "lead"),
            recovery,
            label("Your data", "group"),
            button("Open a table or project…", self.open_wanted.emit, primary=True),
            button("Paste from a spreadsheet", self.paste_wanted.emit),
            label(
                "Or drop a CSV, text, Excel or ODS file on this window: ages, a test, work orders, "
                "repairs, measurements, loads or an engine log.",
                "hint",
            ),
            button("Five-minute tutorial", self.help_wanted.emit),
            label("Recent projects", "group"),
            self._none,
            (self._recent, 10),
            None,
        )
        side.setFixedWidth(250)
        page = QWidget()
        layout = QHBoxLayout(page)
        layout.setContentsMargins(20, 8, 14, 4)
        layout.setSpacing(20)
        layout.addWidget(side)
        layout.addWidget(self._examples(), 1)
        self.setWidget(page)

    def _examples(self) -> QWidget:
        """A group starts a new row if it would not fit in the rest of one."""
        cards = QWidget()
        grid = QGridLayout(cards)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(3)
        grid.addWidget(label("Examples: click one to see its answer", "heading"), 0, 0, 1, -1)
        line, place = 1, 0
        for question in QUESTIONS:
            group = [example for example in EXAMPLES.values() if example.question == question]
            if place and place + len(group) > _ACROSS:
                line, place = line + 2, 0
            grid.addWidget(label(question, "group"), line, place, 1, len(group))
            grid.setRowStretch(line + 1, 1)
            for at, example in enumerate(group, place):
                grid.addWidget(self._card(example), line + 1, at)
                grid.setColumnStretch(at, 1)
            place += len(group)
        return cards

    def _card(self, example: Example) -> _Card:
        tour = button("Tour", partial(self.tour_wanted.emit, example.key))
        tour.setObjectName(f"tour {example.key}")
        tour.setAccessibleName(f"Guided tour of {example.title}")
        card = _Card(example, tour)
        card.clicked.connect(lambda: self.example_wanted.emit(example.key))
        return card

    def offer(self, recent: Sequence[str], orphans: Sequence[Orphan]) -> None:
        self._recent.clear()
        for name in recent:
            item = QListWidgetItem(Path(name).stem)
            item.setToolTip(tooltip(name))
            item.setData(Qt.ItemDataRole.UserRole, name)
            self._recent.addItem(item)
        self._recent.setVisible(bool(recent))
        self._none.setVisible(not recent)
        while (old := self._orphans.takeAt(0)) and (widget := old.widget()):
            widget.hide()
            widget.deleteLater()
        for orphan in orphans:
            text = f"Unsaved work on “{orphan.title}” was kept at {orphan.written:%Y-%m-%d %H:%M}."
            choices = row(
                button("Recover", partial(self.recovery_wanted.emit, orphan), primary=True),
                button("Discard", partial(self.discard_wanted.emit, orphan)),
            )
            self._orphans.addWidget(column(label(text, "warning"), choices))

    def _recent_chosen(self, item: QListWidgetItem) -> None:
        self.project_wanted.emit(Path(item.data(Qt.ItemDataRole.UserRole)))
