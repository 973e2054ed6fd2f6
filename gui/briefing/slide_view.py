"""One slide on the screen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from core.results import ResultTable
from core.wording import shortened
from gui.briefing.deck import Slide
from gui.pages.headline import Headline
from gui.plots.figure import Figure
from gui.plots.view import PlotView
from gui.widgets.layouts import row
from gui.widgets.result_view import ResultView
from gui.widgets.text import label, tooltip


def large_label(pixels: float, role: str = "", wrap: bool = True) -> QLabel:
    return _enlarge(label(role=role, wrap=wrap), pixels)


def _enlarge(words: QLabel, pixels: float) -> QLabel:
    words.setStyleSheet(f"font-size: {round(pixels)}px")
    if words.wordWrap():
        # Or one long word of the user's would push the window off the screen.
        words.setMinimumWidth(1)
    return words


class SlideView(QWidget):
    """From the top: the title, the answer, the user's note, the plot or table, and the caveat.

    At a `scale` of 1 it suits a room, on a screen 768 pixels high.
    """

    def __init__(self, scale: float) -> None:
        super().__init__()
        self.heading, self.sentence = large_label(26 * scale, "group"), Headline()
        for words, pixels in ((self.sentence.lead, 24), (self.sentence.rest, 19)):
            _enlarge(words, pixels * scale)
        self.note, self.caveat = large_label(19 * scale), large_label(15 * scale, "warning")
        self.doubt = large_label(19 * scale, "doubt", wrap=False)
        self.doubt.setText("In doubt")
        self.plot, self.table, self._blank = PlotView(zoom=1.6 * scale), ResultView(), QWidget()
        size = round(19 * scale)
        self.table.setStyleSheet(f"QTableView, QHeaderView {{ font-size: {size}px }}")
        self.table.title.setStyleSheet(f"font-size: {size}px")
        self.table.grid.verticalHeader().setDefaultSectionSize(round(1.8 * size))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (self.heading, row(self.doubt, (self.sentence, 1)), self.note):
            layout.addWidget(part)
        for exhibit in (self.plot, self.table, self._blank):
            layout.addWidget(exhibit, 1)
        layout.addWidget(self.caveat)
        # The keys turn the slides, whatever was clicked last.
        for child in self.findChildren(QWidget):
            child.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.show_words("", "")

    def show_words(self, title: str, sentence: str) -> None:
        self._show(title, sentence, True, "", None, [])

    def show_slide(self, slide: Slide) -> None:
        shown = slide.remark, slide.exhibit, slide.caveats
        self._show(slide.title, slide.sentence, slide.page.trusted, *shown)

    def mark_pending(self, pending: bool) -> None:
        """What is shown is greyed while it is for other inputs."""
        self.sentence.setEnabled(not pending)

    def _show(
        self,
        title: str,
        sentence: str,
        trusted: bool,
        note: str,
        exhibit: Figure | ResultTable | None,
        caveats: list[str],
    ) -> None:
        self.heading.setText(shortened(" ".join(title.split()), 120))
        self.sentence.show_answer(
            sentence if len(sentence) < 900 else shortened(sentence, 900), trusted
        )
        self.sentence.setVisible(bool(sentence))
        self.doubt.setVisible(not trusted)
        self.note.setText(shortened(" ".join(note.split()), 400))
        self.note.setVisible(bool(note.strip()))
        more = f" (1 of {len(caveats)})" if len(caveats) > 1 else ""
        self.caveat.setText(f"Warning{more}: {shortened(caveats[0], 400)}" if caveats else "")
        self.caveat.setToolTip(tooltip("\n\n".join(caveats)))
        self.caveat.setVisible(bool(caveats))
        self.plot.setVisible(isinstance(exhibit, Figure))
        self.table.setVisible(isinstance(exhibit, ResultTable))
        self._blank.setVisible(exhibit is None)
        self.plot.show_figure(exhibit if isinstance(exhibit, Figure) else None)
        self.table.show_table(exhibit if isinstance(exhibit, ResultTable) else None)
