from dataclasses import replace

from core.errors import Problem
from core.fleet.settings import FleetSettings
from core.project.acknowledged import parted, with_acknowledged
from core.project.project import Project
from core.project.storage import open_project, save_project
from core.records.source import with_life_table
from core.tables.reading import read_text
from tests.gui.test_back_test_view import wearing_suddenly

LOG = """unit,date,hours,status
A,2019-01-01,100,failed
A,2020-01-01,150,running
B,2019-01-01,300,running
B,2020-01-01,500,failed
C,2019-01-01,200,running
C,2020-01-01,450,running
"""


def codes(problems):
    return [problem.code for problem in problems]


def acknowledge(driver, tab, code):
    problem = next(p for p in tab.messages.problems if p.code == code)
    tab.messages.acknowledged.emit(problem, True)
    driver.settle()


def test_an_error_cannot_be_put_away_and_new_facts_are_a_new_matter(tmp_path):
    warning = Problem("3 units have no rate.", code="no-rate")
    error, changed = replace(warning, severity="error"), replace(warning, message="4 have none.")
    save_project(with_acknowledged(Project(), warning), tmp_path / "a.wearout")
    project = open_project(tmp_path / "a.wearout")
    assert parted(project, [warning, error, changed]) == ([error, changed], [warning])


def test_the_first_example_has_its_one_matter_settled_on_every_tab(driver):
    tab = driver.example("barrels", "Likelihood")
    assert not tab.messages.isVisible()
    driver.click("acknowledged")
    driver.click("Bring back")
    assert codes(tab.messages.problems) == ["sound-after-failure"]
    assert "sound-after-failure" in codes(driver.tab("Fleet").messages.problems)
    top = driver.tab("Likelihood").frame.bar.mapTo(driver.window, tab.rect().topLeft())
    driver.click("Acknowledge")
    assert tab.frame.bar.mapTo(driver.window, tab.rect().topLeft()) == top
    for name in ("Data", "Fleet", "Likelihood"):
        messages = driver.tab(name).messages
        assert codes(messages.settled) == ["sound-after-failure"]
        assert {problem.severity for problem in messages.problems} <= {"note"}
    listed = driver.window.tabs["Data"].table.list
    assert listed.item(0).text().startswith("Acknowledged: ")
    driver.document.undo()
    assert listed.item(0).text().startswith("Warning: ")
    assert codes(tab.messages.problems) == ["sound-after-failure"]


def test_a_matter_comes_back_when_its_facts_change(driver):
    project = with_life_table(Project(), read_text(LOG))
    tab = driver.open(project.changing(FleetSettings, start_year=2021), "Fleet")
    acknowledge(driver, tab, "old-records")
    assert "old-records" not in codes(tab.messages.problems)
    driver.type("start_year", "2022")
    assert "old-records" in codes(tab.messages.problems)


def test_an_answer_in_doubt_still_looks_it(driver):
    tab = driver.open(wearing_suddenly(), "Fleet")
    driver.settle()
    acknowledge(driver, tab, "back-test-missed")
    assert codes(tab.messages.settled) == ["back-test-missed"]
    assert tab.frame.doubt.isVisible()
