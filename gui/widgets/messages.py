"""Problems, shown inline."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from core.errors import Problem
from gui.widgets.text import button, label

_ORDER = {"error": 0, "warning": 1, "note": 2}
_PREFIX = {"error": "", "warning": "Warning: ", "note": ""}
_FOLDED = 2
_MOST = 200


class MessageBar(QWidget):
    """The gravest two at once, and the rest behind a button. Hidden when there are none."""

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self._unfolded = False
        self._more = button("More", self._toggle)
        self._list = QWidget()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.addWidget(self._list, 1)
        self._row.addWidget(self._more, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_problems(self, problems: Iterable[Problem]) -> None:
        ordered = sorted(dict.fromkeys(problems), key=lambda problem: _ORDER[problem.severity])
        if ordered != self.problems:
            self.problems = ordered
            self._rebuild()

    def text(self) -> str:
        return "\n".join(problem.message for problem in self.problems)

    def _toggle(self) -> None:
        self._unfolded = not self._unfolded
        self._rebuild()

    def _rebuild(self) -> None:
        hidden = len(self.problems) - _FOLDED
        unfolded = self._unfolded and hidden > 0
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        for problem in self.problems[: _MOST if unfolded else _FOLDED]:
            line = label(_PREFIX[problem.severity] + problem.message, problem.severity)
            line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(line)
        if unfolded:
            if len(self.problems) > _MOST:
                column.addWidget(label(f"and {len(self.problems) - _MOST:,} more", "note"))
            scroll = QScrollArea(widgetResizable=True)
            scroll.setFrameShape(QScrollArea.Shape.NoFrame)
            scroll.setWidget(holder)
            scroll.setFixedHeight(160)
            holder = scroll
        self._row.replaceWidget(self._list, holder)
        self._row.setStretch(0, 1)
        self._list.hide()
        self._list.deleteLater()
        self._list = holder
        self._more.setText("Fewer" if unfolded else f"{hidden:,} more")
        self._more.setVisible(hidden > 0)
        self.setVisible(bool(self.problems))
