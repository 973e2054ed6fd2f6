"""The rules that the frame holds for any view, tried on a tab made for the purpose."""

import threading
from itertools import pairwise

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from core.bayes.settings import PriorSettings
from core.errors import Cure, InputError, Problem
from core.project.project import Project
from core.records.source import with_life_table
from core.results import ResultTable
from core.tables.table import Table
from gui.pages.page import Page
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.plots.enlarged import EnlargedPlot
from gui.plots.figure import Axis, Figure, Line
from gui.section import TABS
from gui.widgets.controls import bind

LONG = "The records are old, and " + "there is much more to be said about it " * 12
ROWS = ResultTable.of_rows("Rows", ["n"], [(n,) for n in range(50)])


def rated(project):
    return project.get(PriorSettings).rated_life


def rate(life):
    def edit(project):
        assert threading.current_thread() is not threading.main_thread()
        return project.changing(PriorSettings, rated_life=life)

    return edit


def life_page(project, progress):
    life = rated(project)
    if life == 1:
        cures = [
            Cure("In hours", rate(100.0), detail="That is 100 hours."),
            Cure("In days", rate(2400.0), detail="That is 2,400 hours."),
            Cure("On the command line alone", option=("--unit", "h")),
        ]
        raise InputError("Which unit is it in?", code="unit-unknown", cures=cures)
    problems = {
        2: [
            Problem("A note.", "note", code="import-note"),
            Problem(LONG, code="old-records", cures=(Cure("Start today", rate(100.0)),)),
        ],
        3: [Problem(LONG, code="old-records"), Problem("The fit misses.", code="misfit")],
    }
    figure = Figure(f"Life {life:g}", Axis("Age"), Axis("Share"), [Line([0, life], [0, 1])])
    return Page(f"It lasts {life:g}.", [figure], [ROWS], problems.get(life, ()), doubtful=life == 4)


class RatedTab(Tab):
    def __init__(self, context):
        super().__init__(context)
        self.built = 0
        self.add_views(
            ViewSpec("Life", self._counted, rated, controls=self._fields),
            ViewSpec("Hidden", life_page, rated, offered=lambda _: False),
            ViewSpec("Other", lambda *_: Page("Another answer."), rated),
        )

    def needs(self, project):
        return None if rated(project) else Needs("Give a rated life.", ("fans",))

    def _counted(self, project, progress):
        self.built += 1
        return life_page(project, progress)

    def _fields(self, controls):
        controls.number("Rated life", bind(PriorSettings, "rated_life"))


@pytest.fixture
def tab(driver):
    made = RatedTab(driver.window.context)
    driver.window.pages.setCurrentIndex(driver.window.pages.addWidget(made))
    driver.settle()
    return made


def give(driver, life):
    driver.document.change("a rated life", PriorSettings, rated_life=float(life))
    driver.settle()


def place(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


def test_the_row_of_views_never_moves(driver):
    places, states = set(), set()

    def note(tab):
        driver.app.processEvents()
        assert tab.frame.bar.isVisible()
        places.add(place(tab.frame.bar).getRect())
        states.update(problem.severity for problem in tab.messages.problems)

    bad = with_life_table(Project(), Table.of({"age": [5, -1], "failed": [1, 1]}))
    for name in TABS:
        for project in (Project(), bad):
            note(tab := driver.open(project, name))
        driver.example({"Damage": "frigates", "Engines": "engines"}.get(name, "barrels"), name)
        for title in list(tab.pages)[:3]:
            tab.open_view(title)
            states.add(tab.answer.text())
            note(tab)
            driver.settle()
            note(tab)
    driver.window.show_problem(Problem("The report was saved.", "note", code="report-saved"))
    (tab := driver.tab("Engines")).row_panel.show()
    note(tab)
    assert states >= {"error", "warning", "Working…"}
    assert len(places) == 1


def test_a_declared_view_is_built_for_its_inputs_and_shows_its_controls(driver, tab):
    assert driver.find("Example: Generator fans")
    give(driver, 100)
    driver.document.change("the prior", PriorSettings, shape_alpha=3.0)
    driver.view("Other")
    assert not tab.findChild(object, "rated_life").isVisible()
    driver.view("Life")
    assert (tab.answer.text(), tab.built) == ("It lasts 100.", 1)
    assert driver.find("rated_life").text() == "100"
    driver.view("Other")
    give(driver, 200)
    tab.open_view("Life")
    assert (tab.answer.text(), tab.pages["Life"].plots[0].isVisible()) == ("Working…", False)
    driver.settle()
    assert (tab.answer.text(), tab.built) == ("It lasts 200.", 2)


def test_the_parts_come_in_order_and_the_plot_has_most_of_the_height(driver, tab):
    give(driver, 2)
    view = tab.pages["Life"]
    parts = [tab.frame.bar, tab.answer, tab.messages, view.plots[0], view.tables[0]]
    for upper, lower in pairwise(parts):
        assert place(upper).bottom() < place(lower).top()
    assert view.plots[0].height() > view.height() / 2


def test_caveats_take_one_line_that_opens_to_the_rest(driver, tab):
    def shown():
        return [w.text() for w in tab.messages.findChildren(QLabel) if w.isVisible()]

    give(driver, 2)
    (line,) = shown()
    assert line.startswith("Warning: The records are old")
    assert line.endswith("…")
    assert tab.messages.height() < 2 * tab.fontMetrics().height() + 4
    driver.click("More")
    assert shown() == [f"Warning: {LONG}", "A note."]
    driver.click("More")
    assert len(shown()) == 1


def test_a_cure_is_a_button_and_one_step(driver, tab):
    give(driver, 2)
    driver.click("Start today")
    assert (tab.answer.text(), tab.messages.isVisible()) == ("It lasts 100.", False)
    assert driver.document.history.undo_label == "“Start today”"
    driver.document.undo()
    assert rated(driver.document.project) == 2


def test_a_refusal_with_several_cures_is_a_question(driver, tab):
    give(driver, 100)
    give(driver, 1)
    assert not tab.answer.isVisible()
    assert not tab.pages["Life"].plots[0].isVisible()
    answers = [b for b in tab.messages.findChildren(QPushButton) if b.isVisible()]
    assert [answer.text() for answer in answers] == ["In hours", "In days"]
    labels = {w.text(): w for w in tab.messages.findChildren(QLabel) if w.isVisible()}
    assert place(answers[1]).bottom() < place(labels["That is 2,400 hours."]).top()
    driver.view("Other")
    assert tab.answer.text() == "Another answer."
    driver.view("Life")
    driver.click("In days")
    assert tab.answer.text() == "It lasts 2400."


def test_an_answer_that_cannot_be_trusted_looks_different(driver, tab):
    looks = []
    for life in (100, 3, 4, 2):
        give(driver, life)
        ground = tab.answer.grab().toImage().pixelColor(tab.answer.width() - 20, 10)
        looks.append((tab.frame.doubt.isVisible(), ground.name()))
    sound, misfit, doubtful, merely_warned = looks
    assert (sound, misfit) == (merely_warned, doubtful)
    assert (sound[0], misfit[0]) == (False, True)
    assert sound[1] != misfit[1]
    give(driver, 3)
    assert tab.messages.problems[0].code == "misfit"


def test_a_plot_fills_the_window_follows_the_project_and_returns(driver, tab):
    give(driver, 100)
    button = tab.pages["Life"].plots[0].enlarge_button
    QTest.mouseClick(button, Qt.LeftButton)
    give(driver, 200)
    large = driver.find("", EnlargedPlot)
    assert (large.size(), large.plot.figure.title) == (driver.window.size(), "Life 200")
    QTest.keyClick(driver.window.focusWidget(), Qt.Key_Escape)
    driver.settle()
    assert not driver.window.findChildren(EnlargedPlot)
    QTest.mouseClick(button, Qt.LeftButton)
    give(driver, 1)
    assert not driver.window.findChildren(EnlargedPlot)


def test_ctrl_tab_goes_round_the_offered_views(driver, tab):
    give(driver, 100)
    driver.window.activateWindow()
    driver.wait(driver.window.isActiveWindow, 10)
    visited = []
    for keys in (Qt.ControlModifier, Qt.ControlModifier, Qt.ControlModifier | Qt.ShiftModifier):
        QTest.keyClick(driver.find("rated_life") if not visited else tab, Qt.Key_Tab, keys)
        visited.append(tab.spec.title)
    assert visited == ["Other", "Life", "Other"]
