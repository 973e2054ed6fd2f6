"""Says what the last file was taken for, and offers the other kinds of table."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from core.opening.kinds import KINDS
from core.wording import capitalised
from gui.widgets.layouts import row
from gui.widgets.text import button, label, tooltip

if TYPE_CHECKING:
    from core.opening.arrival import Arrival


class KindBar(QWidget):
    kind_chosen = Signal(str)
    ask_again = Signal()
    dismissed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.said, self._rivals = label(role="hint"), QWidget()
        self._again = button("Ask again", self.ask_again.emit)
        self._again.setToolTip(tooltip("Forget the answers for these headings."))
        others, self.menu = button("Read it as", lambda: None), QMenu(self)
        others.setMenu(self.menu)
        for key, kind in KINDS.items():
            action = self.menu.addAction(capitalised(kind.title))
            action.setData(key)
            action.setCheckable(True)
            action.triggered.connect(lambda _=False, key=key: self.kind_chosen.emit(key))
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(10, 0, 10, 0)
        self._layout.addWidget(self.said, 1)
        for widget in (self._again, self._rivals, others, button("OK", self.dismissed.emit)):
            self._layout.addWidget(widget)
        self.hide()

    def show_arrival(self, arrival: "Arrival") -> None:
        self.said.setText(arrival.sentence)
        self._again.setVisible(arrival.memory is not None)
        for action in self.menu.actions():
            action.setChecked(action.data() == arrival.kind.key)
        rivals = row(
            *(
                button(f"No, {kind.title}", partial(self.kind_chosen.emit, kind.key))
                for kind in arrival.rivals
            )
        )
        self._layout.replaceWidget(self._rivals, rivals)
        self._rivals.hide()
        self._rivals.deleteLater()
        self._rivals = rivals
        self.show()
