from PySide6.QtWidgets import QWidget

from gui.widgets.layouts import column
from gui.widgets.quiet_tabs import QuietTabs
from gui.widgets.text import label


class Counted(QWidget):
    paints = 0

    def paintEvent(self, event):
        self.paints += 1


def test_new_text_repaints_no_neighbour_and_new_needs_still_count(qtbot):
    tabs, plot, words = QuietTabs(), Counted(), label("First")
    plot.setMinimumWidth(200)
    tabs.addTab(column((plot, 1), words), "View")
    qtbot.addWidget(holder := column(tabs))
    holder.resize(300, 200)
    holder.show()
    for text in ("Second", "Third"):
        qtbot.wait(30)
        before = plot.paints
        words.setText(text)
    qtbot.wait(30)
    assert plot.paints == before > 0
    plot.setMinimumHeight(400)
    qtbot.waitUntil(lambda: holder.height() > 400)
