"""A view's answer: its first sentence in large type, and what supports that below."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QVBoxLayout

from core.wording import first_sentence
from gui.widgets.text import label


class Headline(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.lead, self.rest = label(role="headline"), label()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 4, 8, 4)
        layout.setSpacing(1)
        for part in (self.lead, self.rest):
            part.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            layout.addWidget(part)

    def text(self) -> str:
        """The whole answer."""
        return f"{self.lead.text()} {self.rest.text()}".rstrip()

    def show_answer(self, answer: str, trusted: bool) -> None:
        lead = first_sentence(answer)
        self.lead.setText(lead)
        self.rest.setText(answer[len(lead) + 1 :])
        self.rest.setVisible(lead != answer)
        if (role := "answer" if trusted else "doubted answer") != self.property("role"):
            self.setProperty("role", role)
            for part in (self, self.lead):
                part.style().unpolish(part)
                part.style().polish(part)
