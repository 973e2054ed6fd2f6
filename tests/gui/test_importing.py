import pytest
from PySide6.QtWidgets import QFileDialog, QPushButton

from gui.importing.dialog import ImportDialog
from gui.importing.flow import import_table
from gui.importing.preview_grid import PreviewGrid
from tests.core.tables.workbooks import contents, xlsx


@pytest.fixture
def start(driver):
    """Starts an import, and gives the list that receives its table."""

    def begin(**arguments):
        tables = []
        import_table(driver.window, lambda table: tables.append(contents(table)), **arguments)
        driver.settle()
        return tables

    return begin


def previews(driver):
    grids = driver.find("import_dialog").findChildren(PreviewGrid)
    return [contents(grid.table) for grid in grids if grid.isVisible()]


def test_a_plain_file_needs_no_dialog(driver, start, tmp_path):
    (path := tmp_path / "a.csv").write_text("age\n1.5\n", encoding="utf-8")
    tables = start()
    picker = driver.window.findChild(QFileDialog)
    picker.fileSelected.emit(str(path))
    picker.close()
    driver.settle()
    assert tables == [{"age": [1.5]}]
    assert not driver.window.findChildren(ImportDialog)


def test_each_doubt_shows_both_readings_and_must_be_answered(driver, start):
    tables = start(text="age\tseen\n1,419\t03/04/2020")
    assert "1419 or 1.419" in driver.find("import_dialog").headline.text()
    assert [shown["age"] for shown in previews(driver)] == [[1419], [1.419]]
    assert not driver.find("Import", QPushButton).isEnabled()
    driver.click("import_as_comma")
    assert [shown["seen"] for shown in previews(driver)] == [["2020-04-03"], ["2020-03-04"]]
    assert not driver.find("Import", QPushButton).isEnabled()
    driver.click("import_as_mdy")
    assert tables == []
    driver.click("Import")
    assert tables == [{"age": [1.419], "seen": ["2020-03-04"]}]


def test_choice_of_sheet_and_table(driver, start, tmp_path):
    sheets = {"Old": [["age"], [1]], "New": [["age", None, "age"], [2, None, 3]]}
    tables = start(path=xlsx(tmp_path / "a.xlsx", sheets))
    assert previews(driver) == [{"age": [1]}]
    driver.choose("import_sheet", "New")
    assert previews(driver) == [{"age": [2]}]
    driver.choose("import_table", "C1:C2")
    driver.choose("import_sheet", "Old")
    assert previews(driver) == [{"age": [1]}]
    driver.choose("import_sheet", "New")
    driver.choose("import_table", "C1:C2")
    driver.click("Import")
    assert tables == [{"age": [3]}]


def test_review_lets_decisions_be_overruled(driver, start):
    tables = start(text="<b>Depot</b>\nid,age\nA1,5\nTotal,5", review=True)
    dialog = driver.find("import_dialog")
    assert "<b>Depot</b>" in dialog.messages.text()
    driver.choose("import_totals", "Keep")
    driver.choose("import_header_line", "On a line")
    assert driver.find("import_line").value() == 2
    driver.find("import_line").setValue(9)
    driver.settle()
    assert "Line 9" in dialog.messages.text()
    assert not driver.find("Import", QPushButton).isEnabled()
    driver.find("import_line").setValue(3)
    driver.settle()
    driver.click("Import")
    assert tables == [{"A1": ["Total"], "5": [5]}]


def test_backing_out_in_mid_read_imports_nothing(driver, start):
    tables = start(text="age\n1,419")
    driver.click("import_as_point", settle=False)
    driver.find("import_dialog").reject()
    driver.settle()
    assert tables == []
    assert not driver.window.findChildren(ImportDialog)


def test_a_refusal_reaches_the_window(driver, start, tmp_path):
    problems = []
    driver.window.context.problem.connect(problems.append)
    assert start(path=tmp_path / "gone.csv") == []
    assert "“gone.csv” could not be read" in problems[0].message
