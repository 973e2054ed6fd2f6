"""The two questions that the Data tab asks in a dialog: what to exclude, and what a file holds."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from gui.widgets.fields import Choice
from gui.widgets.layouts import row
from gui.widgets.text import button, label


class _Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str, question: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self.body = QVBoxLayout(self)
        self.body.addWidget(label(question))


class ExclusionDialog(_Dialog):
    """`scopes` pairs each thing that could be left out with what to call, given the reason."""

    def __init__(
        self, parent: QWidget, scopes: Sequence[tuple[str, Callable[[str], object]]], reason: str
    ) -> None:
        super().__init__(parent, "Exclude", "Leave out of every analysis:")
        self._scopes, self._scope, self._reason = scopes, Choice(), QLineEdit(reason)
        self._scope.addItems([text for text, _ in scopes])
        self._reason.setPlaceholderText("For example: used in trials, unlike the fleet")
        for field, name in ((self._scope, "scope"), (self._reason, "reason")):
            field.setObjectName(name)
            field.setAccessibleName(name)
        confirm = button("Exclude", self._confirm, primary=True)
        confirm.setDefault(True)
        confirm.setEnabled(bool(reason))
        self._reason.textChanged.connect(lambda text: confirm.setEnabled(bool(text.strip())))
        for part in (
            self._scope,
            label("The reason, which the report will give:"),
            self._reason,
            row(None, button("Cancel", self.reject), confirm),
        ):
            self.body.addWidget(part)
        self._reason.selectAll()
        self._reason.setFocus()

    def _confirm(self) -> None:
        self._scopes[self._scope.currentIndex()][1](self._reason.text())
        self.accept()


class HoldsDialog(_Dialog):
    """Asks what a file without a status holds. It is never guessed from the file's name."""

    def __init__(
        self, parent: QWidget, name: str, answers: Sequence[tuple[str, Callable[[], object]]]
    ) -> None:
        question = f"{name} does not say which units failed. What does it hold?"
        super().__init__(parent, "Add a file", question)
        for text, action in answers:
            self.body.addWidget(button(text, partial(self._answer, action)))
        self.body.addWidget(row(None, button("Cancel", self.reject)))

    def _answer(self, action: Callable[[], object]) -> None:
        self.accept()
        action()
