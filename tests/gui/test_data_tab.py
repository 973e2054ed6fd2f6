import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from core.likelihood.examples import barrels
from core.progress import SILENT
from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import life_data, with_life_table
from core.tables.table import Table
from gui.section import build_sections
from tests.reference import reference_file


@pytest.fixture
def tab(driver):
    return driver.tab("Data")


@pytest.fixture
def write(tmp_path):
    def written(text, name="fleet.csv"):
        path = tmp_path / name
        path.write_text(text.replace("; ", "\n") + "\n", encoding="utf-8")
        return path

    return written


def counts(driver):
    driver.settle()
    data = life_data(driver.document.project)
    return data.units, data.failures


def pick_file(driver, path):
    dialog = driver.window.findChild(QFileDialog)
    dialog.fileSelected.emit(str(path))
    dialog.close()
    driver.settle()


def type_cell(driver, cells, row, column, text):
    cells.setCurrentIndex(cells.model().index(row, column))
    QTest.keyClick(cells, Qt.Key_F2)
    field = cells.indexWidget(cells.currentIndex())
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key_Return)
    driver.settle()


def click_point(driver, plot, x, y):
    at = plot.canvas.mapFromScene(plot.box.mapViewToScene(QPointF(x, y)))
    QTest.mouseClick(plot.canvas.viewport(), Qt.LeftButton, pos=at)
    driver.settle()


def test_from_an_empty_tab_to_an_example(driver, tab):
    driver.click("Example: Generator fans")
    assert tab.answer.text().startswith("70 units: 12 failed and 58 still running")
    driver.choose("failures", "When it was found")
    assert "12 found failed" in tab.answer.text()
    assert tab.table.kinds.table.columns[1][:2] == (0, 12)
    assert tab.minimumSizeHint().width() < 1000
    assert tab.minimumSizeHint().height() < 560


def test_outliers_are_flagged_excluded_by_a_click_and_restored(driver, tab):
    tab.open_file(reference_file("examples/barrel_inspections.csv"))
    assert counts(driver) == (105, 11)
    plot = driver.view("Two columns").plots[0]
    assert "Tube 102 and tube 189 lie far" in tab.answer.text()
    assert "still counted" in tab.answer.text()
    click_point(driver, plot, 3685, 3350)
    driver.type("reason", "trials")
    assert counts(driver) == (104, 11)
    (exclusion,) = driver.document.project.get(LifeSettings).exclusions
    assert (exclusion.cells, exclusion.reason) == ((("tube", "102"),), "trials")
    listed = driver.view("Exclusions").tables[0]
    assert listed.table.columns == (("tube 102",), (2,), ("trials",))
    listed.select_row(0)
    driver.click("Restore")
    assert counts(driver) == (105, 11)
    driver.document.undo()
    driver.view("Two columns")
    click_point(driver, plot, 3685, 3350)
    assert counts(driver) == (105, 11)


def test_a_problem_leads_to_its_cell_and_typing_cures_it(driver, tab, write):
    tab.open_file(write("serial,hours,status; a,10,F; b,20,S; c,-30,F; d,40,S"))
    driver.settle()
    assert "Row 3" in tab.messages.text()
    listed, cells = tab.table.list, tab.table.cells
    at = listed.visualItemRect(listed.item(0)).center()
    QTest.mouseClick(listed.viewport(), Qt.LeftButton, pos=at)
    assert (cells.currentIndex().row(), cells.currentIndex().column()) == (2, 1)
    assert cells.currentIndex().data(Qt.BackgroundRole) is not None
    driver.view("Usage")
    driver.view("Table")
    type_cell(driver, cells, 2, 1, "30")
    assert (counts(driver), tab.messages.text()) == ((4, 2), "")


def test_roles_and_meanings_are_asked_for_and_answered(driver, tab, write):
    tab.open_file(write("a,b,<b>x</b>; 5,50,1; 7,60,2; 9,80,2"))
    driver.settle()
    assert "Which column holds the age?" in tab.messages.text()
    driver.choose("role:b", "Age")
    assert "“<b>x</b>” say which units failed" in tab.messages.text()
    driver.choose("role:<b>x</b>", "Status")
    assert driver.find("meaning:1").currentIndex() == -1
    driver.choose("meaning:1", "Still running")
    driver.choose("meaning:2", "Failed")
    assert counts(driver) == (3, 2)
    assert driver.view("Records").tables[0].table.text(1, 3) == "60"


def test_the_choices_about_a_log(driver, tab, write):
    tab.open_file(write("tube,efc,status; a,10,ok; a,20,ok; a,20,cracked; b,30,ok"))
    driver.settle()
    driver.choose("repeats:serial", "Inspections")
    assert life_data(driver.document.project).lower.tolist() == [10, 30]
    driver.choose("same_usage", "It failed at that usage")
    assert life_data(driver.document.project).lower.tolist() == [20, 30]


def test_typing_into_an_empty_table(driver, tab):
    driver.click("Empty table")
    for row, (age, status) in enumerate([("100", "cracked"), ("250", "ok")]):
        type_cell(driver, tab.table.cells, row, 1, age)
        type_cell(driver, tab.table.cells, row, 2, status)
    assert tab.answer.text().startswith("2 units: 1 found failed and 1 still running")


def test_tab_and_enter_move_as_in_a_spreadsheet(driver, tab):
    driver.click("Empty table")
    cells = tab.table.cells
    for key in "a\t100\tF\rb\t250\tS\rc\t300\tF\r":
        QTest.keyClick(cells.indexWidget(cells.currentIndex()) or cells, key)
        driver.settle()
    data = life_data(driver.document.project)
    assert (data.serials.tolist(), data.upper.tolist()) == (["a", "b", "c"], [100, np.inf, 300])


def test_a_column_that_could_count_units_awaits_its_role(driver, tab, write):
    tab.open_file(write("hours,status,liczba; 10,F,1; 20,S,7; 30,F,2"))
    assert counts(driver) == (3, 2)
    assert driver.find("role:liczba").currentIndex() == -1
    driver.choose("role:liczba", "Count")
    assert counts(driver) == (10, 3)


def test_pasting_a_table(driver, tab):
    driver.app.clipboard().setText("Hours\tCensored\n10\tno\n20\tyes\n30\tno\n")
    driver.click("Paste")
    assert counts(driver) == (3, 2)
    driver.click("Empty table")
    QTest.keyClick(tab.table.cells, Qt.Key_V, Qt.ControlModifier)
    assert counts(driver) == (3, 2)


def test_two_files_without_a_status_are_asked_about(driver, tab, write):
    tab.open_files([write("hours; 70; 80; 90", "a.csv"), write("hours; 10; 20", "b.csv")])
    assert counts(driver) == (3, 3)
    driver.click("The failures, and the first file holds the running units")
    assert counts(driver) == (5, 2)


def test_an_excluded_row_survives_deletion_and_refresh(driver, tab, write):
    tab.open_file(write("hours,status; 10,F; 20,S; 30,F; 40,S"))
    driver.settle()
    cells = tab.table.cells
    cells.selectRow(2)
    driver.click("Exclude rows…")
    assert not driver.find("Exclude").isEnabled()
    driver.type("reason", "misread")
    assert cells.model().index(2, 0).data(Qt.ForegroundRole) is not None
    cells.rows_removed.emit([1])
    driver.settle()
    assert life_data(driver.document.project).ages.tolist() == [10, 40]
    driver.click("Refresh…")
    pick_file(driver, write("hours,status; 30,F; 10,F; 45,S; 50,F", "newer.csv"))
    assert life_data(driver.document.project).ages.tolist() == [10, 45, 50]


def test_usage_is_coloured_by_the_chosen_column(driver):
    tab = driver.example("barrels", "Data")
    usage = driver.view("Usage")
    assert "Site A has 8 of the 11 failures" in tab.answer.text()
    assert "Smaller groups" in [layer.name for layer in usage.plots[0].figure.layers]
    driver.choose("group", "force")
    assert set(usage.tables[0].table.columns[0]) == {"Regular", "Reserve"}
    crosses = [layer for layer in usage.plots[0].figure.layers if layer.marker == "cross"]
    assert sum(len(layer.x) for layer in crosses) == 11


def test_a_large_table_is_shown_in_every_view(driver):
    random, size = np.random.default_rng(0), 60_000
    hours = random.uniform(1, 1000, size)
    columns = {"hours": hours, "rounds": 3 * hours + 9, "failed": np.arange(size) % 4 == 0}
    tab = driver.open(with_life_table(Project(), Table.of(columns)), "Data")
    assert tab.answer.text().startswith("60,000 units: 15,000 failed")
    assert len(driver.view("Records").tables[0].table) == size
    assert driver.view("Two columns").plots[0].figure.layers
    assert driver.view("Usage").plots[0].figure.layers


def test_the_section_says_how_to_repeat_the_reading():
    (section,) = build_sections("Data", barrels(Project()), SILENT)
    repeat = dict(section.repeat)
    assert (repeat["Column “efc”"], repeat["Status “cracked”"]) == ("Age", "Failed")
    assert "found failed" in repeat["Reading of the ages"]
    assert "trials" in repeat["Excluded: tube 189"]
    assert len(section.findings) == 4
    assert all(finding.figure for finding in section.findings)
    assert "tube 34" in section.problems[0].message


def test_the_width_of_bins_can_be_typed(driver):
    project = with_life_table(Project(), Table.of({"Hours": [100, 200, 200, 400]}))
    driver.open(project.changing(LifeSettings, rounded="up"), "Data")
    driver.type("bin_width", "50")
    assert list(life_data(driver.document.project).lower) == [50, 150, 150, 350]
