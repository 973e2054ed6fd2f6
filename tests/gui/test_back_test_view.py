import numpy as np

from core.fleet.back_test import track_record as tracking
from core.fleet.settings import FleetSettings
from core.progress import SILENT
from core.records.source import excluding
from gui.tabs.fleet.section import sections
from tests.core.fleet.dated_fleets import service_columns, still_in_service, sudden_wear

MISSED = "Tried on the past, this forecast missed"


def wearing_suddenly():
    random = np.random.default_rng(4)
    made = still_in_service(service_columns(random, lives=sudden_wear(random)))
    return made.changing(FleetSettings, life="study")


def test_misses_are_plotted_and_put_the_headline_in_doubt(driver, monkeypatch):
    driver.open(wearing_suddenly(), "Fleet")
    tab = driver.tab("Fleet")
    assert MISSED in tab.answer.text()
    assert not tab.pages["Spares and risks"].page.trusted

    trials = []
    monkeypatch.setattr(tracking, "run_trial", lambda *given: trials.append(given))
    driver.type("usage_factor", "2")
    assert MISSED in tab.answer.text()
    driver.view("How sure")
    assert not trials
    assert tab.answer.text().startswith("Past forecasts missed")
    (table, _), (figure, _) = tab.page.listed, tab.page.drawn
    crosses = next(layer for layer in figure.layers if layer.name == "Failed: missed")
    assert len(table) == 5
    assert crosses.y[-1] == int(table.text(4, 8))

    driver.example("fans", "Fleet")
    assert MISSED not in tab.answer.text()
    driver.view("How sure")
    assert "in-service and removal dates" in tab.page.aside


def test_the_report_carries_the_misses():
    forecast, _ = sections(wearing_suddenly(), SILENT)
    assert MISSED in forecast.findings[0].sentence
    assert forecast.findings[-1].figure.title == "Past forecasts against what happened"
    assert "back-test-missed" in [problem.code for problem in forecast.problems]


def test_a_button_keeps_an_excluded_unit_in_the_fleet(driver):
    driver.example("barrels", "Fleet")
    made = driver.window.document.project.changing(FleetSettings, life="study")
    driver.open(excluding(made, "tube", "156", "odd"), "Fleet")
    tab = driver.tab("Fleet")
    assert len(tab.page.listed[0]) == 91
    driver.click("Only from the fit")
    assert len(tab.page.listed[0]) == 92
