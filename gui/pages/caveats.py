"""Problems in one line that opens to the rest, each with its cures as buttons."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QScrollArea, QSizePolicy, QWidget

from core.errors import Cure, Problem
from gui.pages.page import UNDERMINING
from gui.widgets.layouts import column, row
from gui.widgets.text import button, label, tooltip

_ORDER = {"error": 0, "warning": 1, "note": 2}
_PREFIX = {"error": "", "warning": "Warning: ", "note": ""}
_MOST = 200
_CURES_IN_LINE = 2
_LIST_HEIGHT = 160
_PADDING = 36


def _gravity(problem: Problem) -> tuple[int, bool]:
    """Lowest is gravest. Among warnings, one that puts the answer in doubt comes first."""
    return _ORDER[problem.severity], problem.code not in UNDERMINING


def _edits(problem: Problem) -> list[Cure]:
    return [cure for cure in problem.cures if cure.edit]


class _OneLine(QLabel):
    """Ends in an ellipsis where it has no room. `cut` says whether it does."""

    cut = Signal(bool)

    def __init__(self, text: str, role: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._whole = " ".join(text.splitlines())
        self.setProperty("role", role)
        self.setText(self._whole)
        self.setToolTip(tooltip(text))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def resizeEvent(self, event: QResizeEvent) -> None:
        room = self.width() - _PADDING
        self.setText(self.fontMetrics().elidedText(self._whole, Qt.TextElideMode.ElideRight, room))
        self.cut.emit(self.text() != self._whole)


class Caveats(QWidget):
    """The gravest problem, and the rest behind a button. Hidden when there are none.

    An error is no caveat, and is shown whole. One with several cures is a question, and they
    stand below it as its answers.
    """

    cure_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self._opened = False
        self._more = button("More", self._toggle)
        self._content = QWidget()
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self._content, 1)
        self._layout.addWidget(self._more, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_problems(self, problems: Iterable[Problem]) -> None:
        """One fault that is marked at several cells is listed once."""
        distinct: dict[str, Problem] = {}
        for problem in sorted(problems, key=_gravity):
            distinct.setdefault(problem.message, problem)
        before, self.problems = self.problems, list(distinct.values())
        if self.problems != before:
            self._opened &= bool(self.problems)
            self._rebuild()

    def text(self) -> str:
        return "\n".join(problem.message for problem in self.problems)

    def _toggle(self) -> None:
        self._opened = not self._opened
        self._rebuild()

    def _rebuild(self) -> None:
        content = self._list() if self._opened else self._gravest()
        self._layout.replaceWidget(self._content, content)
        self._layout.setStretch(0, 1)
        self._content.hide()
        self._content.deleteLater()
        self._content = content
        others = len(self.problems) - 1
        self._more.setText("Fewer" if self._opened else f"{others:,} more" if others else "More")
        self._offer_more(False)
        self.setVisible(bool(self.problems))

    def _offer_more(self, cut: bool) -> None:
        folded_cures = any(
            p.severity != "error" and len(_edits(p)) > _CURES_IN_LINE for p in self.problems[:1]
        )
        self._more.setVisible(cut or folded_cures or self._opened or len(self.problems) > 1)

    def _gravest(self) -> QWidget:
        if not self.problems:
            return QWidget()
        if (problem := self.problems[0]).severity == "error":
            return self._whole(0)
        line = _OneLine(_PREFIX[problem.severity] + problem.message, problem.severity)
        line.cut.connect(self._offer_more)
        return row((line, 1), *self._buttons(0)[:_CURES_IN_LINE])

    def _list(self) -> QWidget:
        lines = [self._whole(at) for at in range(min(len(self.problems), _MOST))]
        if len(self.problems) > _MOST:
            lines.append(label(f"and {len(self.problems) - _MOST:,} more", "note"))
        listed, scroll = column(*lines, None), QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(listed)
        room = self.width() - self._more.sizeHint().width() - _PADDING
        scroll.setFixedHeight(min(listed.heightForWidth(room), _LIST_HEIGHT))
        return scroll

    def _whole(self, at: int) -> QWidget:
        problem = self.problems[at]
        text = label(_PREFIX[problem.severity] + problem.message, problem.severity)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = self._buttons(at)
        if len(buttons) < 2:
            return row((text, 1), *buttons)
        if not any(cure.detail for cure in _edits(problem)):
            return column(text, row(*buttons, None))
        answers = [
            column(row(answer, None), *([label(cure.detail, "hint")] if cure.detail else []))
            for answer, cure in zip(buttons, _edits(problem), strict=True)
        ]
        return column(text, *answers)

    def _buttons(self, at: int) -> list[QWidget]:
        problem = self.problems[at]
        made: list[QWidget] = []
        for which, cure in enumerate(_edits(problem)):
            chosen = partial(self._choose, at, which)
            made.append(button(cure.label, chosen, primary=problem.severity == "error"))
            made[-1].setToolTip(tooltip(cure.detail))
        return made

    def _choose(self, at: int, which: int) -> None:
        # Looked up now: a problem can read the same as before, and bring a newer edit.
        self.cure_chosen.emit(_edits(self.problems[at])[which])
