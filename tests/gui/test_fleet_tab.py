import csv
from datetime import date

import pytest
from PySide6.QtWidgets import QFileDialog

from core.examples import EXAMPLES
from core.fleet.settings import FleetSettings
from core.progress import SILENT
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table, read_text
from gui.section import build_sections
from gui.tabs.fleet.views import VIEWS
from tests.reference import AWKWARD, reference_file
from tests.sliders import slider_of


def register_of(tab):
    return tab.pages["Spares and risks"].tables[0]


def opened(name):
    return with_life_table(Project(), read_table(reference_file(name)))


def test_the_example_opens_on_a_ranked_register_and_a_spares_figure(driver):
    driver.click("barrels")
    tab = driver.window.pages.currentWidget()
    spares, life = tab.pages["Spares and risks"].plots
    table = register_of(tab).table
    assert len(table) == 92
    assert f"Most at risk: {table.text(0, 0)}, {table.text(1, 0)}" in tab.answer.text()
    assert "spares for 2 years" in tab.answer.text()
    assert all(widget.isVisible() for widget in (register_of(tab), life, spares))
    assert life.figure.title == f"Life left in unit {table.text(0, 0)}"
    assert spares.figure.title == "Spares by June 2022"
    assert driver.find("failures").currentText() == "When it was found failed"
    assert tab.minimumSizeHint().width() < 1000
    assert tab.minimumSizeHint().height() < 560


def test_the_views_hold_every_table_and_count_the_idle_once(driver):
    tab, tables, idle = driver.example("barrels"), set(), 0
    for title in VIEWS:
        driver.view(title)
        tables |= {table.title for table in tab.page.listed}
        idle += "are idle" in tab.page.sentence + tab.page.aside
        assert {problem.severity for problem in tab.messages.problems} <= {"note"}
    sections = build_sections("Fleet", driver.document.project, SILENT)
    assert tables >= {table.title for section in sections for table in section.tables}
    assert idle == 1


def test_a_file_of_inspections_reaches_the_register_in_three_clicks(driver, monkeypatch):
    picked = [str(reference_file("examples/barrel_inspections.csv"))], ""
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: picked)
    driver.click("Open a table or project…")
    tab = driver.tab("Fleet")
    assert len(register_of(tab).table) >= 92
    assert "spares for 2 years" in tab.answer.text()


def test_an_edited_rate_reranks_its_unit_keeps_it_selected_and_undoes(driver):
    tab = driver.example("barrels")
    view, before = register_of(tab), tab.answer.text()
    name = view.table.text(40, 0)
    view.select_row(40)
    driver.settle()
    driver.type("unit_rate", "2000")
    assert view.table.text(0, 0) == name
    assert view.grid.currentIndex().row() == 0
    assert tab.pages["Spares and risks"].plots[1].figure.title.endswith(name)
    (typed,) = driver.document.project.get(FleetSettings).unit_rates
    assert (typed.serial, typed.rate) == (name, 2000)
    driver.document.undo()
    driver.settle()
    assert tab.answer.text() == before
    assert driver.find("unit_rate").text() == ""


def test_without_rates_the_tab_forecasts_by_usage_until_one_is_typed(driver):
    tab = driver.example("barrels-2020", "Fleet")
    assert "type a usage a year" in tab.messages.text()
    driver.type("ahead", "400")
    by_usage = tab.answer.text()
    assert "within a further 400\u00a0EFC each" in by_usage
    driver.type("common_rate", "40")
    assert "within 10 years" in tab.answer.text()
    now, before = (a.split("Expect")[1].split(" among")[0] for a in (tab.answer.text(), by_usage))
    assert now == before
    assert "type a usage a year" not in tab.messages.text()


@pytest.mark.parametrize(
    ("view", "field", "text", "words"),
    [
        ("Spares and risks", "usage_factor", "2", "At 2 × usage, hold"),
        ("Forecast", "long_horizon", "40", "by June 2060"),
        ("Sites", "horizon", "5", "by June 2025"),
        ("Forecast", "required_units", "80", "below the required 80 units"),
        ("Forecast", "required_units", "93", "already short"),
        ("Spares and risks", "spares_confidence", "99.9", "99.9\u00a0% sure"),
        ("Maintenance", "inspection_risk", "1", "risk to 1\u00a0%"),
        ("Maintenance", "cost_ratio", "1", "No replacement age pays"),
        ("What if", "horizon", "5", "cuts the expected failures by June 2025"),
        ("What if", "levelling_cap", "1", "no levelling plan"),
    ],
)
def test_each_view_answers_its_own_fields(driver, view, field, text, words):
    tab = driver.example("barrels")
    driver.view(view)
    page = tab.views.currentWidget()
    assert words not in tab.answer.text() + page.aside.text()
    driver.type(field, text)
    assert words in tab.answer.text() + page.aside.text()


def test_a_start_long_past_is_the_first_warning_until_the_year_is_moved(driver):
    tab = driver.open(opened("examples/barrel_inspections.csv"), "Fleet")
    assert "for 2 years from June 2020" in tab.answer.text()
    assert "15 June 2020" in tab.messages.problems[0].message
    driver.type("start_year", str(date.today().year + 1))
    assert "not from today" not in tab.messages.text()


def test_withdrawn_units_are_left_out_visibly_and_can_be_put_back(driver):
    text = (
        "hours,status,fate\n90,failed,\n70,failed,\n80,running,scrapped\n60,running,\n50,running,"
    )
    tab = driver.open(with_life_table(Project(), read_text(text)), "Fleet")
    assert "Left out: 1 withdrawn" in tab.answer.text()
    assert len(register_of(tab).table) == 2
    driver.click("include_withdrawn")
    assert len(register_of(tab).table) == 3


def test_the_report_leads_with_the_spares_and_the_units_to_watch():
    project = EXAMPLES["barrels"].added_to(Project()).changing(FleetSettings, life="study")
    forecast, policies = build_sections("Fleet", project, SILENT)
    spares, units = (finding.sentence for finding in forecast.findings[:2])
    assert spares.startswith("Hold 4 spares for 2 years from June 2020")
    assert units.startswith("The units to watch: 156, 185 and 85")
    assert "inspect unit 156 first" in policies.findings[0].sentence


def test_selecting_a_site_shows_its_years(driver):
    driver.example("barrels")
    page = driver.view("Sites")
    page.tables[0].select_row(3)
    driver.click("replace_failed")
    site = page.tables[0].table.text(page.tables[0].grid.currentIndex().row(), 0)
    assert page.plots[1].figure.title == f"Failures in each year, {site}"
    assert page.tables[0].table.title.endswith("failed units replaced")


def test_the_levelling_plan_is_saved(driver, monkeypatch, tmp_path):
    monkeypatch.setattr("gui.widgets.saving.ask_save_path", lambda *_: tmp_path / "plan.csv")
    driver.example("barrels")
    driver.view("What if")
    driver.type("levelling_cap", "80")
    driver.click("Save the plan…")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    now, planned = (
        [float(row[f"{when} rate (EFC/year)"]) for row in rows] for when in ("Present", "Planned")
    )
    assert (len(rows), max(planned)) == (92, 80)
    assert sum(planned) == pytest.approx(sum(now))


def test_a_scenario_that_cannot_be_made_has_a_button(driver):
    tab = driver.example("barrels")
    driver.view("What if")
    for field, text, cure in (
        ("levelling_cap", "1", "Lift the cap"),
        ("worn_units", "95", "Leave these scenarios out"),
    ):
        driver.type(field, text)
        driver.click(cure)
        assert "scenario-left-out" not in [problem.code for problem in tab.messages.problems]


def test_a_refusal_clears_the_result_and_can_be_mended(driver):
    tab = driver.example("barrels")
    driver.type("start_year", "2019")
    assert "cannot start before" in tab.messages.text()
    assert (tab.answer.text(), register_of(tab).isVisible()) == ("", False)
    driver.type("start_year", "2026")
    assert "by the end of 2035" in tab.answer.text()


def test_a_fleet_with_no_running_unit_still_gets_a_replacement_age(driver):
    tab = driver.open(opened("examples/insulating_fluid.csv"), "Fleet")
    assert "No unit is still running" in tab.answer.text()
    driver.view("Maintenance")
    assert "run units to failure" in tab.answer.text()


def test_every_view_works_without_rates_or_sites(driver):
    tab = driver.example("wheels", "Fleet")
    answers = set()
    for title in VIEWS.keys() - {"Sites"}:
        driver.view(title)
        answers.add(tab.answer.text())
    assert len(answers - {""}) == len(VIEWS) - 1
    assert not tab.frame.bar.isTabVisible(list(VIEWS).index("Sites"))


def test_the_briefing_what_if_is_the_usage_factor():
    project = EXAMPLES["barrels"].added_to(Project())
    forecast, policies = build_sections("Fleet", project, SILENT)
    assert (len(forecast.findings), len(policies.findings)) == (7, 3)
    assert sum("idle" in f.sentence for f in [*forecast.findings, *policies.findings]) == 1
    assert "Levelling plan" in [table.title for table in policies.tables]
    usage = slider_of(project, "Fleet", "Forecast")
    doubled = build_sections("Fleet", usage.applied(project, 2), SILENT)[0]
    *ahead, past = doubled.findings
    assert all(finding.sentence.startswith("At 2 × usage") for finding in ahead)
    assert past.sentence == forecast.findings[-1].sentence


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("rate", [None, 0.0, 100.0])
@pytest.mark.parametrize("name", sorted(key for key in AWKWARD if key.endswith(".csv")))
def test_awkward_data_give_whole_sentences(name, rate):
    project = opened(f"awkward/{name.removeprefix('awkward/')}")
    project = project.changing(FleetSettings, common_rate=rate, long_horizon=3, horizon=2.0)
    sentences = [f.sentence for s in build_sections("Fleet", project, SILENT) for f in s.findings]
    assert len(sentences) >= (1 if name == "no_failures.csv" else 2)
    assert not [s for s in sentences if "–" in s or "nan" in s.split()]


@pytest.mark.parametrize("family", ["Lognormal", "Log-logistic"])
def test_every_view_follows_the_chosen_family(driver, family):
    tab = driver.example("barrels", "Fleet")
    weibull = tab.answer.text()
    driver.choose("life", family)
    assert tab.answer.text().startswith("Hold")
    assert tab.answer.text() != weibull
    (section, *_) = build_sections("Fleet", driver.document.project, SILENT)
    assert dict(section.repeat)["Life"].startswith(family)
    answers = set()
    for title in VIEWS:
        driver.view(title)
        answers.add(tab.answer.text())
    assert len(answers - {""}) == len(VIEWS)
