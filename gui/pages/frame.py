"""A tab's right side: the row of views, the headline, the caveats and the view, in that order."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from core.examples import EXAMPLES
from gui.pages.caveats import Caveats
from gui.pages.headline import Headline
from gui.pages.spec import Needs
from gui.widgets.layouts import column, row, scrolling_below
from gui.widgets.text import button, label, no_mnemonic, tooltip

# A 1366 x 768 screen leaves a little more height, and full HD at 200 % a little more width.
_LEAST_ROOM = 644, 520
_IN_DOUBT = "Do not rely on this answer as it stands: the answer itself, or a warning, says why."


class PageFrame(QWidget):
    """Nothing stands above `bar`, so it never moves. `views` holds a widget for each of its tabs.

    `view_changed` follows a change of view, unless that came from `turn_to`.
    """

    view_changed = Signal()
    example_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.bar, self.views = QTabBar(expanding=False, drawBase=False), QStackedWidget()
        self.bar.setAccessibleName("Views")
        self.bar.currentChanged.connect(self.views.setCurrentIndex)
        self.views.currentChanged.connect(self.bar.setCurrentIndex)
        self.views.currentChanged.connect(self.view_changed)
        self.answer, self.doubt = Headline(), label("In doubt", "doubt", wrap=False)
        self.doubt.setToolTip(tooltip(_IN_DOUBT))
        self._headline = row(self.doubt, (self.answer, 1))
        self._updating = label("Updating: what is shown is for the earlier inputs.", "hint")
        self.caveats = Caveats(acknowledges=True)
        self._body, self._notice, self._needs = QStackedWidget(), QWidget(), Needs("")
        self._body.addWidget(self.views)
        self._body.addWidget(self._notice)

        below = column(self._headline, self._updating, self.caveats, (self._body, 1))
        self._across = QHBoxLayout()
        self._across.addWidget(scrolling_below(below, *_LEAST_ROOM), 7)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        # A place of its own, so that the bar keeps its size as the button comes and goes.
        corner = row(None, self.caveats.acknowledged_button)
        corner.setFixedSize(150, 22)
        layout.addWidget(row((self.bar, 1), corner))
        layout.addLayout(self._across, 1)
        self.show_answer("")
        self.mark_pending(False)

    def add_view(self, title: str, view: QWidget) -> None:
        with QSignalBlocker(self):
            self.views.addWidget(view)
            self.bar.addTab(no_mnemonic(title))

    def add_panel(self, panel: QWidget) -> None:
        """A panel at the right, below the row of views. It is hidden until it has something."""
        self._across.addWidget(panel, 4)
        panel.hide()

    def turn_to(self, index: int) -> None:
        with QSignalBlocker(self):
            self.views.setCurrentIndex(index)

    def offer(self, wanted: list[bool]) -> None:
        """List only the views that are `wanted`, and leave one that is not."""
        if not wanted[self.views.currentIndex()]:
            self.turn_to(wanted.index(True))
        for index, shown in enumerate(wanted):
            if shown != self.bar.isTabVisible(index):
                with QSignalBlocker(self.bar):
                    self.bar.setTabVisible(index, shown)
                    self.bar.setCurrentIndex(self.views.currentIndex())

    def step(self, by: int) -> None:
        """Go to the next view, or with -1 the one before, and round at the ends."""
        offered = [at for at in range(self.bar.count()) if self.bar.isTabVisible(at)]
        at = offered.index(self.views.currentIndex()) + by
        self.views.setCurrentIndex(offered[at % len(offered)])

    def show_answer(self, sentence: str, trusted: bool = True) -> None:
        self.answer.show_answer(sentence, trusted)
        self.doubt.setVisible(not trusted)
        self._headline.setVisible(bool(sentence))

    def mark_pending(self, pending: bool) -> None:
        self.answer.setEnabled(not pending)
        self._updating.setVisible(pending)

    def show_view(self) -> None:
        self._body.setCurrentWidget(self.views)

    def show_notice(self, needs: Needs) -> None:
        """Words, and examples to open, in the place of the view."""
        if needs != self._needs:
            self._needs = needs
            lead = label(needs.text, "lead")
            lead.setAlignment(Qt.AlignmentFlag.AlignCenter)
            wanted = self.example_wanted.emit
            offers = [
                row(None, button(f"Example: {EXAMPLES[key].title}", partial(wanted, key)), None)
                for key in needs.examples
            ]
            old, self._notice = (
                self._notice,
                column(None, row(None, (lead, 4), None), *offers, None),
            )
            self._body.setCurrentIndex(self._body.addWidget(self._notice))
            self._body.removeWidget(old)
            old.deleteLater()
        self._body.setCurrentWidget(self._notice)
