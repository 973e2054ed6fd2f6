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

from core.examples import EXAMPLES, Example
from gui.autosave import Orphan
from gui.widgets.layouts import column, row
from gui.widgets.text import button, label, tooltip


class _Card(QPushButton):
    """One click opens the example on its result."""

    def __init__(self, example: Example, tour: QPushButton) -> None:
        super().__init__()
        self.setObjectName(example.key)
        self.setAccessibleName(example.title)
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumSize(265, 106)
        self.setSizePolicy(self.sizePolicy().Policy.Ignored, self.sizePolicy().Policy.Expanding)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 6, 8, 6)
        layout.setSpacing(2)
        layout.addWidget(label(example.title, "group"))
        layout.addWidget(label(example.story), 1, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(row((label(example.origin, "hint"), 1), tour))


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
            label("Or drop a CSV, text, Excel or ODS file anywhere on this window.", "hint"),
            button("Five-minute tutorial", self.help_wanted.emit),
            label("Recent projects", "group"),
            self._none,
            (self._recent, 10),
            None,
        )
        side.setFixedWidth(300)
        cards = QWidget()
        grid = QGridLayout(cards)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(8)
        for at, example in enumerate(EXAMPLES.values()):
            tour = button("Guided tour", partial(self.tour_wanted.emit, example.key))
            tour.setObjectName(f"tour {example.key}")
            card = _Card(example, tour)
            card.clicked.connect(lambda _=False, key=example.key: self.example_wanted.emit(key))
            grid.addWidget(card, at // 2, at % 2)
        page = QWidget()
        layout = QHBoxLayout(page)
        layout.setContentsMargins(28, 14, 28, 6)
        layout.setSpacing(32)
        layout.addWidget(side)
        layout.addWidget(
            column(label("Examples: click one to see its answer", "heading"), (cards, 1)), 1
        )
        self.setWidget(page)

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
