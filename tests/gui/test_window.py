import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from core.bayes.settings import PriorSettings
from core.errors import Problem
from core.examples import EXAMPLES
from core.project.storage import open_project
from gui import project_files
from gui.help.about import AboutDialog
from gui.plots.view import PlotView
from gui.section import TABS
from gui.widgets.result_view import ResultView
from tests.driver import Driver
from tests.reference import reference_file


def trigger(driver, name):
    driver.window.findChild(QAction, name).trigger()
    driver.settle()


def answer_prompt(driver, choice):
    QTest.mouseClick(driver.find("", QMessageBox).button(choice), Qt.LeftButton)
    driver.settle()


def rated_life(project):
    return project.get(PriorSettings).rated_life


@pytest.fixture
def edited(driver):
    driver.click("barrels-2020")
    driver.type("rated_life", "3000")
    return driver


@pytest.mark.parametrize("key", EXAMPLES)
def test_one_click_takes_an_example_to_an_answer_that_fits_a_small_screen(driver, key):
    driver.click(key)
    window = driver.window
    assert window.page_name == EXAMPLES[key].tour[0]
    assert any(c.isdigit() for c in window.pages.currentWidget().answer.text())
    assert window.statusBar().origin.text()
    assert not driver.document.modified
    assert (window.width(), window.height()) == (1366, 728)
    tab = window.pages.currentWidget()
    assert tab.views.visibleRegion().boundingRect().size() == tab.views.size()


def test_a_dropped_file_is_clicked_through_to_the_answer(driver):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(reference_file("examples/barrel_2020.csv"))])
    driver.window.dropEvent(
        QDropEvent(QPointF(), Qt.CopyAction, dropped, Qt.NoButton, Qt.NoModifier)
    )
    driver.settle()
    assert driver.window.page_name == "Likelihood"
    assert "103" in driver.tab("Data").answer.text()
    driver.tab("Likelihood")
    driver.type("rated_life", "7500")
    answer = driver.tab("Sampler").answer.text()
    assert "7,500" in answer
    assert "99.8" in answer or "99.9" in answer


def test_typing_undoes_and_redoes_as_one_step(edited):
    tab = edited.window.tabs["Likelihood"]
    after = tab.answer.text()
    trigger(edited, "Undo")
    assert (edited.find("rated_life").text(), edited.document.modified) == ("7500", False)
    assert tab.answer.text() != after
    trigger(edited, "Redo")
    assert (edited.find("rated_life").text(), tab.answer.text()) == ("3000", after)


def test_a_refused_entry_leaves_the_project_as_it_was_before_the_typing(edited):
    for text in ("12x", "7,500", "-4"):
        edited.type("rated_life", text)
        assert rated_life(edited.document.project) == 3000
        assert edited.find("rated_life").text() == text


def test_closing_asks_and_saves_and_the_project_reopens_to_the_same_answer(
    edited, tmp_path, monkeypatch
):
    path, window = tmp_path / "é.wearout", edited.window
    answer = window.tabs["Likelihood"].answer.text()
    window.close()
    answer_prompt(edited, QMessageBox.Cancel)
    assert window.isVisible()
    monkeypatch.setattr(project_files, "ask_save_path", lambda *_: path)
    window.close()
    answer_prompt(edited, QMessageBox.Save)
    assert not window.isVisible()

    later = Driver()
    recent = later.find("recent")
    QTest.mouseClick(
        recent.viewport(), Qt.LeftButton, pos=recent.visualItemRect(recent.item(0)).center()
    )
    later.settle()
    assert later.tab("Likelihood").answer.text() == answer
    assert later.window.windowTitle() == "é – Wearout"
    later.close()


def test_a_failed_save_keeps_the_window_and_the_work(edited, tmp_path, monkeypatch):
    monkeypatch.setattr(project_files, "ask_save_path", lambda *_: tmp_path / "no" / "a.wearout")
    edited.window.close()
    answer_prompt(edited, QMessageBox.Save)
    assert edited.window.isVisible()
    assert edited.document.modified
    assert "could not be written" in edited.window.messages.text()


def test_a_damaged_project_leaves_the_open_one(edited, tmp_path):
    (tmp_path / "a.wearout").write_text("not a project")
    edited.window.open_files([tmp_path / "a.wearout"])
    answer_prompt(edited, QMessageBox.Discard)
    assert "is damaged" in edited.window.messages.text()
    assert rated_life(edited.document.project) == 3000


def test_work_is_recovered_after_a_crash_but_not_taken_from_a_live_window(qapp):
    script = """
from tests.driver import Driver
driver = Driver()
driver.click("barrels-2020")
driver.type("rated_life", "3000")
driver.window.files.autosave.write()
driver.settle()
print("autosaved", flush=True)
input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as first:
        assert first.stdout.readline().strip() == b"autosaved"
        second = Driver()
        assert second.window.files.autosave.orphans() == []
        second.close()
        first.kill()
    third = Driver()
    third.click("Recover")
    assert (rated_life(third.document.project), third.document.modified) == (3000, True)
    third.close()
    fourth = Driver()
    assert fourth.window.files.autosave.orphans() == []
    fourth.close()


def test_an_unexpected_error_is_explained_and_the_project_still_saves(edited, tmp_path):
    tab = edited.window.tabs["Likelihood"]
    tab.compute("new inputs", lambda _: 1 / 0, print)
    edited.settle()
    edited.expected_errors = 1
    assert "unexpected error" in tab.messages.text()
    assert not tab.answer.isVisible()
    edited.window.files.save_to(tmp_path / "a.wearout")
    edited.settle()
    assert rated_life(open_project(tmp_path / "a.wearout")) == 3000


def test_plots_and_tables_copy_to_the_clipboard(driver):
    tab, clipboard = driver.example("barrels"), driver.app.clipboard()
    register = max(tab.findChildren(ResultView), key=lambda view: len(view.table))
    register.copy()
    driver.settle()
    assert len(clipboard.text().splitlines()) == len(register.table) + 1 > 90
    next(view for view in tab.findChildren(PlotView) if view.isVisible()).copy()
    driver.settle()
    assert clipboard.image().width() == 1920


def test_f1_opens_the_page_of_each_tab(driver):
    for name in TABS:
        driver.tab(name)
        trigger(driver, "Help on this tab")
        assert name in driver.window.manual.text.toPlainText().splitlines()[0]


def test_enter_saves_the_pdf_and_esc_closes_the_manual(edited, monkeypatch):
    asked = []
    monkeypatch.setattr("gui.report.dialog.ask_save_path", lambda *given: asked.extend(given[2]))
    edited.click("Report…")
    dialog = edited.find("Save PDF…").window()
    QTest.keyClick(dialog, Qt.Key_Return)
    assert asked == [".pdf"]
    dialog.close()
    trigger(edited, "Help on this tab")
    manual = edited.window.manual
    edited.wait(manual.isActiveWindow, 10)
    QTest.keyClick(manual, Qt.Key_Escape)
    assert not manual.isVisible()


def test_a_notice_stays_neither_on_slides_nor_on_the_next_file(edited):
    window, saved = edited.window, Problem("The report was saved.", "note", code="report-saved")
    table = reference_file("awkward/late_entry.csv")
    for go_on in (lambda: window.open_files([table]), window.toggle_briefing):
        window.show_problem(saved)
        assert window.messages.isVisible()
        go_on()
        edited.settle()
        if edited.app.activeModalWidget():
            answer_prompt(edited, QMessageBox.Discard)
        assert not window.messages.isVisible()


def test_about_lists_the_libraries_and_their_licences(driver):
    trigger(driver, "About Wearout")
    table = driver.find("", ResultView).table
    assert (
        "LGPL" in dict(zip(table.columns[0], table.columns[2], strict=True))["PySide6_Essentials"]
    )


def test_an_examples_title_and_label_go_when_the_users_data_comes(driver):
    driver.click("barrels-2020")
    driver.window.open_files([reference_file("awkward/late_entry.csv")])
    driver.settle()
    assert driver.window.windowTitle() == "late_entry * – Wearout"
    assert driver.window.statusBar().origin.text() == ""
    driver.tab("Engines")
    driver.click("Example: Jet engine fleet")
    assert driver.window.statusBar().origin.text() == "Partly synthetic data"


def test_saving_asks_before_other_data_overwrites_a_project(edited, tmp_path, monkeypatch):
    first, second = tmp_path / "first.wearout", tmp_path / "second.wearout"
    edited.window.files.save_to(first)
    edited.settle()
    edited.type("rated_life", "4000")
    trigger(edited, "Save")
    assert rated_life(open_project(first)) == 4000
    edited.tab("Data").open_file(reference_file("examples/turbine_wheels.csv"))
    edited.settle()
    monkeypatch.setattr(project_files, "ask_save_path", lambda *_: second)
    trigger(edited, "Save")
    assert "barrel_2020.csv" in edited.find("", QMessageBox).text()
    answer_prompt(edited, QMessageBox.Save)
    assert [len(open_project(path).tables["life"]) for path in (first, second)] == [103, 11]


def test_about_runs_the_self_test_in_another_process(driver):
    trigger(driver, "About Wearout")
    about = driver.find("", AboutDialog)
    driver.click("Run the self-test")
    driver.wait(lambda: about.verdict.text() != "Testing…", seconds=550)
    assert about.verdict.text() == "The self-test passed."
    assert " 0 failed" in about.details.toPlainText()
