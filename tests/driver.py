"""Drives the real window as a user would. For tests, benchmarks and screenshots."""

import time

from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QWidget

from core.examples import EXAMPLES
from core.project.project import Project
from gui.theme import theme
from gui.window import PAGES, MainWindow


class Driver:
    """Widgets are found by object name: a bound field's name, or a button's text."""

    def __init__(self, look="light"):
        self.app = QApplication.instance() or QApplication([])
        self.window = MainWindow()
        theme.apply(look)
        self.window.resize(1366, 728)  # what a title bar and a task bar leave of 768, at best
        self.window.show()
        self.document = self.window.document
        self.expected_errors = 0

    def wait(self, condition, seconds=300):
        deadline = time.monotonic() + seconds
        while True:
            self.app.processEvents()
            if condition():
                return
            assert time.monotonic() < deadline, "the window never reached the awaited state"
            time.sleep(0.002)

    def settle(self):
        """Wait until no job runs."""
        for _ in range(3):
            self.wait(lambda: self.window.jobs.idle)
            self.app.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def open(self, project, tab):
        self.document.open(project)
        return self.tab(tab)

    def example(self, key, tab=None):
        return self.open(EXAMPLES[key].added_to(Project()), tab or EXAMPLES[key].tour[0])

    def tab(self, name):
        bar = self.window.bar
        if bar.isVisible():
            QTest.mouseClick(bar, Qt.LeftButton, pos=bar.tabRect(PAGES.index(name)).center())
        else:
            self.window.show_tab(name)
        self.settle()
        return self.window.tabs[name]

    def view(self, title):
        """Click one of the current tab's views."""
        tab = self.window.pages.currentWidget()
        bar = tab.frame.bar
        assert bar.isVisible()
        QTest.mouseClick(bar, Qt.LeftButton, pos=bar.tabRect(list(tab.pages).index(title)).center())
        self.settle()
        return tab.views.currentWidget()

    def find(self, name, kind=QWidget):
        found = [w for w in self.window.findChildren(kind, name) if w.isVisible()]
        assert len(found) == 1, f"{len(found)} visible widgets are named {name!r}"
        return found[0]

    def click(self, name, settle=True):
        widget = self.find(name, QAbstractButton)
        assert widget.isEnabled(), f"{name!r} is disabled"
        at = widget.rect().center()
        at.setX(min(at.x(), 8))
        QTest.mouseClick(widget, Qt.LeftButton, pos=at)
        if settle:
            self.settle()

    def type(self, name, text, settle=True):
        field = self.find(name, QLineEdit)
        field.selectAll()
        QTest.keyClicks(field, text) if text else QTest.keyClick(field, Qt.Key_Delete)
        QTest.keyClick(field, Qt.Key_Return)
        if settle:
            self.settle()

    def choose(self, name, text, settle=True):
        box = self.find(name, QComboBox)
        index = box.findText(text, Qt.MatchStartsWith)
        assert index >= 0, f"{text!r} is not in {[box.itemText(i) for i in range(box.count())]}"
        box.setCurrentIndex(index)
        box.activated.emit(index)
        if settle:
            self.settle()

    def screenshot(self, path):
        QTest.qWait(80)
        assert self.window.grab().save(str(path))

    def close(self):
        self.document.open(Project())
        self.window.close()
        self.window.deleteLater()
        self.app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
