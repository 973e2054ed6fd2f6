"""Problems in one line that opens to the rest, each with its cures as buttons."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QScrollArea, QSizePolicy, QToolButton, QWidget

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
_PASSING = frozenset({"cancelled", "run-outdated"})
"""These tell the state of the window, which must show each time."""
_ACKNOWLEDGE = "Put this out of the way until its facts change. The report keeps it."


def _gravity(problem: Problem) -> tuple[int, bool]:
    """Lowest is gravest. Among warnings, one that puts the answer in doubt comes first."""
    return _ORDER[problem.severity], problem.code not in UNDERMINING


def _edits(problem: Problem) -> list[Cure]:
    return [cure for cure in problem.cures if cure.edit]


def _distinct(problems: Iterable[Problem]) -> list[Problem]:
    """Gravest first. One fault that is marked at several cells is listed once."""
    distinct: dict[str, Problem] = {}
    for problem in sorted(problems, key=_gravity):
        distinct.setdefault(problem.message, problem)
    return list(distinct.values())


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
    stand below it as its answers. Acknowledged problems take no room until they are asked for
    with `acknowledged_button`, which the owner places. `acknowledged` gives a problem and True, or
    False to bring it back.
    """

    cure_chosen = Signal(object)
    acknowledged = Signal(object, bool)

    def __init__(self, acknowledges: bool = False) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self.settled: list[Problem] = []
        self._acknowledges = acknowledges
        self.acknowledged_button = QToolButton(self, autoRaise=True)
        self.acknowledged_button.setCheckable(True)
        self.acknowledged_button.hide()
        self.acknowledged_button.setObjectName("acknowledged")
        self.acknowledged_button.clicked.connect(lambda: self._rebuild())
        self._opened = False
        self._more = button("More", self._toggle)
        self._content = QWidget()
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self._content, 1)
        self._layout.addWidget(self._more, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_problems(self, problems: Iterable[Problem], settled: Iterable[Problem] = ()) -> None:
        before = self.problems, self.settled
        self.problems, self.settled = _distinct(problems), _distinct(settled)
        if (self.problems, self.settled) != before:
            self._opened &= bool(self.problems)
            toggle = self.acknowledged_button
            toggle.setChecked(toggle.isChecked() and bool(self.settled))
            toggle.setText(f"{len(self.settled):,} acknowledged")
            toggle.setVisible(bool(self.settled))
            self._rebuild()

    def text(self) -> str:
        return "\n".join(problem.message for problem in self.problems)

    def _toggle(self) -> None:
        self._opened = not self._opened
        self._rebuild()

    def _rebuild(self) -> None:
        content = self._list() if self._opened else self._gravest()
        if reviewing := bool(self.settled) and self.acknowledged_button.isChecked():
            content = column(content, self._scrolled([*map(self._settled_line, self.settled)]))
        self._layout.replaceWidget(self._content, content)
        self._layout.setStretch(0, 1)
        self._content.hide()
        self._content.deleteLater()
        self._content = content
        others = max(len(self.problems) - 1, 0)
        self._more.setText("Fewer" if self._opened else f"{others:,} more" if others else "More")
        self._offer_more(False)
        self.setVisible(bool(self.problems) or reviewing)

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
        return row((line, 1), *self._buttons(0)[:_CURES_IN_LINE], *self._acknowledge(problem))

    def _list(self) -> QWidget:
        lines = [self._whole(at) for at in range(min(len(self.problems), _MOST))]
        if len(self.problems) > _MOST:
            lines.append(label(f"and {len(self.problems) - _MOST:,} more", "note"))
        return self._scrolled(lines)

    def _scrolled(self, lines: list[QWidget]) -> QWidget:
        listed, scroll = column(*lines, None), QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(listed)
        # While hidden, this widget has not been given its width.
        sized = self.parentWidget() if self.isHidden() else None
        room = (sized or self).width() - self._more.sizeHint().width() - _PADDING
        height = listed.heightForWidth(room) if listed.hasHeightForWidth() else 0
        scroll.setFixedHeight(min(height, _LIST_HEIGHT))
        return scroll

    def _acknowledge(self, problem: Problem) -> list[QWidget]:
        if not self._acknowledges or problem.severity == "error" or problem.code in _PASSING:
            return []
        made = button("Acknowledge", partial(self.acknowledged.emit, problem, True))
        made.setToolTip(tooltip(_ACKNOWLEDGE))
        return [made]

    def _settled_line(self, problem: Problem) -> QWidget:
        back = button("Bring back", partial(self.acknowledged.emit, problem, False))
        return row((label(f"Acknowledged: {problem.message}", "note"), 1), back)

    def _whole(self, at: int) -> QWidget:
        problem = self.problems[at]
        text = label(_PREFIX[problem.severity] + problem.message, problem.severity)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons, acknowledge = self._buttons(at), self._acknowledge(problem)
        explained = problem.severity == "error" and any(cure.detail for cure in _edits(problem))
        if len(buttons) < 2 and not explained:
            return row((text, 1), *buttons, *acknowledge)
        if not any(cure.detail for cure in _edits(problem)):
            return column(text, row(*buttons, None, *acknowledge))
        answers = [
            column(row(answer, None), *([label(cure.detail, "hint")] if cure.detail else []))
            for answer, cure in zip(buttons, _edits(problem), strict=True)
        ]
        return column(row((text, 1), *acknowledge), *answers)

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
