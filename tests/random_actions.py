"""A seeded user who does anything at all, and the checks that the window bears it."""

import collections
import logging
import random
import sys
import time
from unittest import mock

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QCheckBox,
    QComboBox,
    QDialog,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QSlider,
)

import resources
from core.examples import EXAMPLES
from core.project.sections import settings_kinds
from core.project.settings import ViewSettings
from core.project.storage import open_project
from gui.briefing.dialog import SlidesDialog
from gui.context import Context
from gui.plots.edit_dialog import PlotDialog
from gui.plots.view import PlotView
from gui.section import TABS
from gui.tours.routes import tour_of
from gui.widgets.result_view import ResultView
from gui.widgets.table_editor import TableEditor
from tests.driver import Driver
from tests.reference import DATA

FILES = sorted([*resources.EXAMPLES.glob("*.csv"), *(DATA / "awkward").glob("*.csv")])
ENTRIES = [
    *("", "0", "1", "2", "5", "30", "0.5", "99.9", "100", "2500", "-3", "1e-9", "1e12", "1e300"),
    *("1,419", "<b>x</b>", "=1+1", "é", "2021-03-04", "failed", "nan"),
]
HANG_SECONDS = 180


class Faults(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.seen = []

    def emit(self, record):
        self.seen.append(self.format(record))


class RandomUser:
    """`run` returns the faults met: logged errors, uncaught exceptions and stale answers."""

    def __init__(self, seed, folder):
        self.random, self.folder = random.Random(seed), folder
        self.done, self.trail = collections.Counter(), ["start"]
        self.driver = Driver()
        self.weights = {
            **{self.open_example: 4, self.open_file: 2, self.reopen: 1, self.save: 2},
            **{self.switch_tab: 9, self.switch_view: 9, self.type: 18, self.choose: 12},
            **{self.click: 14, self.slide: 3, self.edit_cell: 6, self.touch_result: 4},
            **{self.undo: 6, self.redo: 2, self.brief: 1, self.restart: 1, self.start_stop: 3},
            **{self.cancel: 1, self.report: 0.5, self.acknowledge: 2, self.edit_plot: 2},
            **{self.edit_slides: 2, self.tour: 1},
        }

    def run(self, actions):
        faults, log = Faults(), logging.getLogger()
        log.addHandler(faults)

        def picked(*_, **__):
            return str(self.random.choice(FILES)), ""

        def picked_several(*_, **__):
            return [picked()[0]], ""

        def typed(*_, **__):
            return self._entry(), True

        with (
            mock.patch.object(sys, "excepthook", lambda *e: log.error("Uncaught", exc_info=e)),
            mock.patch.object(QFileDialog, "getOpenFileName", picked),
            mock.patch.object(QFileDialog, "getOpenFileNames", picked_several),
            mock.patch.object(QFileDialog, "exec", return_value=1),
            mock.patch.object(QFileDialog, "selectedFiles", self._save_name),
            mock.patch.object(QInputDialog, "getText", typed),
            mock.patch("gui.report.dialog.QDesktopServices.openUrl", return_value=True),
        ):
            self.open_example()
            for _ in range(actions):
                before = len(faults.seen)
                self._act(log)
                if len(faults.seen) > before:
                    faults.seen[-1] += f"\nafter {self.trail[-8:]}"
            self.driver.close()
        log.removeHandler(faults)
        return faults.seen

    @property
    def _save_name(self):
        return lambda dialog: [str(self.folder / f"saved.{dialog.defaultSuffix()}")]

    def _act(self, log):
        action = self.random.choices(list(self.weights), list(self.weights.values()))[0]
        self.trail.append(action.__name__)
        self.done[action.__name__] += 1
        action()
        self._answer_dialogs()
        if self.random.random() < 0.5:
            # The next action lands in mid-job.
            self.driver.app.processEvents()
            return
        self._settle()
        if self.random.random() < 0.4 and (stale := self.stale_answer()):
            log.error(stale)

    def _settle(self):
        """A sampler may run, or be paused, for as long as its user likes."""
        jobs, sampler = self.window.jobs, self.window.tabs.get("Sampler")
        patience = time.monotonic() + 1.5

        def quiet():
            self._answer_dialogs()
            if sampler and sampler.running and time.monotonic() > patience:
                sampler.stop()
            return jobs.idle

        for _ in range(3):
            self.driver.wait(quiet, HANG_SECONDS)
            self.driver.app.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _answer_dialogs(self):
        for menu in self.window.findChildren(QMenu):
            menu.hide()
        for dialog in self.window.findChildren(QDialog):
            if dialog.isVisible() and isinstance(dialog, QMessageBox):
                (dialog.button(QMessageBox.Discard) or dialog.buttons()[0]).click()
            elif dialog.isVisible():
                buttons = [b for b in dialog.findChildren(QAbstractButton) if self._usable(b)]
                self.random.choice(buttons).click()
                dialog.reject() if dialog.isVisible() and self.random.random() < 0.3 else None

    def stale_answer(self):
        """The answer on the screen must be the one that a new tab gives for the same project."""
        tab = self._tab()
        if tab is None or "ancelled" in tab.messages.text() or getattr(tab, "shows_run", False):
            return None
        self.done["compared with a new tab"] += 1
        context = Context()
        context.document.open(self.driver.document.project)
        twin = type(tab)(context)
        twin.resize(tab.size())
        twin.setAttribute(Qt.WA_DontShowOnScreen)
        twin.show()
        for _ in range(3):
            self.driver.wait(lambda: context.jobs.idle, HANG_SECONDS)
            twin.views.setCurrentIndex(tab.views.currentIndex())
        ours, fresh = (self._shown(t) for t in (tab, twin))
        context.jobs.close()
        twin.hide()
        twin.deleteLater()
        differing = [(a, b) for a, b in zip(ours, fresh, strict=False) if a != b]
        return (
            f"Stale on {self.window.page_name}: {differing or (ours, fresh)}"
            if ours != fresh
            else None
        )

    @staticmethod
    def _shown(tab):
        tables = [view.table for view in tab.findChildren(ResultView) if view.isVisible()]
        return [tab.answer.text(), *sorted(table.as_text(8) for table in tables if table.headings)]

    @property
    def window(self):
        return self.driver.window

    def _tab(self):
        tab = self.window.tabs.get(self.window.page_name)
        return tab if tab and tab.isVisible() else None

    def _entry(self):
        return self.random.choice(ENTRIES)

    @staticmethod
    def _usable(widget):
        return widget.isVisible() and widget.isEnabled()

    def _any(self, kind):
        page = self.window.pages.currentWidget()
        found = [widget for widget in page.findChildren(kind) if self._usable(widget)]
        if not found:
            return None
        widget = self.random.choice(found)
        self.trail[-1] += (
            f" {self.window.page_name}/{widget.objectName() or widget.accessibleName()}"
        )
        return widget

    def _note(self, detail):
        self.trail[-1] += f" {detail!r}"
        return detail

    def open_example(self):
        self.window.open_example(self._note(self.random.choice(list(EXAMPLES))))

    def open_file(self):
        path = self.random.choice(FILES)
        self._note(path.name)
        self.window.open_files([path])

    def save(self):
        project, path = self.driver.document.project, self.folder / "project.wearout"
        saved = []
        self.window.files.save_to(path)
        self.window.context.status.connect(saved.append)
        self.driver.wait(lambda: self.window.jobs.job(("save", path)) is None, HANG_SECONDS)
        self.window.context.status.disconnect(saved.append)
        assert f"Saved {path.name}" in saved, self.window.messages.text()
        reopened = open_project(path)
        kinds = set(settings_kinds().values()) - {ViewSettings}
        assert all(reopened.get(kind) == project.get(kind) for kind in kinds)

    def reopen(self):
        self.window.open_files([self.folder / "project.wearout"])

    def report(self):
        self.window.show_report()

    def restart(self):
        """Close in mid-job, discarding the changes, and start again."""
        self.type()
        self.window.close()
        self._answer_dialogs()
        assert not self.window.isVisible()
        self.window.deleteLater()
        self.driver = Driver(self.random.choice(["light", "dark"]))
        self.open_example()

    def switch_tab(self):
        self.window.show_tab(self._note(self.random.choice(TABS)))

    def switch_view(self):
        if tab := self._tab():
            tab.views.setCurrentIndex(self._note(self.random.randrange(tab.views.count())))

    def type(self):
        if field := self._any(QLineEdit):
            field.selectAll()
            field.insert(self._note(self._entry()))
            QTest.keyClick(field, Qt.Key_Return)

    def choose(self):
        if (box := self._any(QComboBox)) and box.count():
            box.setCurrentIndex(self.random.randrange(box.count()))
            self._note(box.currentText())
            box.activated.emit(box.currentIndex())

    def click(self):
        if button := self._any(QAbstractButton):
            button.click()

    def slide(self):
        if slider := self._any(QSlider):
            slider.setValue(self.random.randint(slider.minimum(), slider.maximum()))

    def edit_cell(self):
        if (editor := self._any(TableEditor)) and (model := editor.model()).rowCount():
            at = self.random.randrange(model.rowCount()), self.random.randrange(model.columnCount())
            editor.setCurrentIndex(model.index(*self._note(at)))
            if model.flags(model.index(*at)) & Qt.ItemIsEditable:
                model.setData(model.index(*at), self._note(self._entry()))

    def touch_result(self):
        if (view := self._any(ResultView)) and len(view.table):
            view.select_row(self.random.randrange(len(view.table)))
        if plot := self._any(PlotView):
            port = plot.canvas.viewport()
            at = QPoint(self.random.randrange(port.width()), self.random.randrange(port.height()))
            QTest.mouseMove(port, at)
            QTest.mouseClick(port, Qt.LeftButton, pos=at)
            plot.box.scaleBy([self.random.choice([0.3, 3])] * 2)
            plot.box.sigRangeChangedManually.emit([True, True])

    def acknowledge(self):
        if tab := self._tab():
            tab.messages.acknowledged_button.click()
            buttons = tab.messages.findChildren(QAbstractButton)
            wanted = [b for b in buttons if b.text() in ("Acknowledge", "Bring back")]
            if wanted := [button for button in wanted if self._usable(button)]:
                self.random.choice(wanted).click()

    def edit_plot(self):
        if plot := self._any(PlotView):
            plot.edit()
        for dialog in filter(self._usable, self.window.findChildren(PlotDialog)):
            self.random.choice(dialog.findChildren(QLineEdit)).setText(self._note(self._entry()))
            self.random.choice(dialog.findChildren(QCheckBox)).click()
            dialog.findChild(QAbstractButton, "Apply").click()

    def undo(self):
        self.driver.document.undo()

    def redo(self):
        self.driver.document.redo()

    def brief(self):
        self.window.toggle_briefing()
        for _ in range(4):
            self.driver.app.processEvents()
            if self.window.briefing:
                QTest.keyClick(self.window.briefing, self.random.choice([Qt.Key_Right, Qt.Key_Up]))
        self._settle()
        self.window.end_briefing()

    def edit_slides(self):
        self.window.add_to_briefing()
        self.window.show_slides()
        dialog = next(d for d in self.window.findChildren(SlidesDialog) if d.isVisible())
        for _ in range(4):
            self.driver.wait(lambda: not self.window.jobs.job((dialog, "list")), HANG_SECONDS)
            dialog.list.setCurrentRow(self.random.randrange(max(dialog.list.count(), 1)))
            controls = [*dialog.findChildren(QPushButton), *dialog.findChildren(QLineEdit)]
            if not (controls := [c for c in controls if c.isVisible() and c.isEnabled()]):
                break
            if isinstance(control := self.random.choice(controls), QLineEdit):
                control.insert(self._entry())
            else:
                control.click()
            if not dialog.isVisible():
                break
        else:
            dialog.reject()
        self._settle()
        self.window.end_briefing()

    def tour(self):
        """It stays open, so that the next actions fall in the middle of it."""
        tour = self.window.tour
        if not tour.steps:
            tour.start(tour_of(self.random.choice(list(EXAMPLES))))
        tour.go(self.random.randrange(len(tour.steps) + 1))

    def start_stop(self):
        self.window.show_tab("Sampler")
        self.driver.app.processEvents()
        names = ("Start", "Pause", "Resume", "Stop", "Run more")
        buttons = self.window.pages.findChildren(QAbstractButton)
        if buttons := [b for b in buttons if b.text() in names and self._usable(b)]:
            button = self.random.choice(buttons)
            self._note(button.text())
            button.click()

    def cancel(self):
        self.window.jobs.abandon_all()
