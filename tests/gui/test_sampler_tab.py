import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtWidgets import QLabel, QPushButton, QSlider

from core.bayes.settings import PriorSettings, SamplerSettings
from core.progress import SILENT
from core.project.project import Project
from core.records.mixed_stresses import mixed_stress_problems
from core.records.source import with_life_table
from core.tables.reading import read_table
from core.tables.table import Table
from gui.section import build_sections
from tests.reference import AWKWARD, reference_file
from tests.sliders import slider_of


@pytest.fixture
def tab(driver):
    made = driver.example("barrels-2020", "Sampler")
    driver.type("draws", "20000")
    return made


def settings(driver):
    return driver.document.project.get(SamplerSettings)


def start_slowly(driver, tab):
    """Returns with the run still going, and some draws kept."""
    driver.type("warm_up", "50")
    driver.choose("watch", "Over a minute")
    driver.click("Start", settle=False)
    driver.wait(lambda: tab.runner.moment and tab.runner.moment.traces.total > 100)


def assert_the_report_repeats_the_run(driver, tab):
    (section,) = build_sections("Sampler", driver.document.project, SILENT)
    shown = tab.runner.sample.diagnostics_table()
    assert [t.columns for t in section.tables if t.title == shown.title] == [shown.columns]
    return section


def test_an_empty_tab_offers_examples(driver):
    tab = driver.open(Project(), "Sampler")
    assert not driver.find("Start", QPushButton).isEnabled()
    driver.click("Example: Turbine wheels")
    assert tab.answer.text().startswith("Mean life is about")


def test_the_grid_answers_before_any_run(driver, tab):
    assert tab.answer.text().startswith(
        "99.9\u00a0% likely that mean life is below the rated 7,500"
    )
    assert list(tab.pages["Answer"].tables[0].table.columns[0]) == ["Grid"]
    assert not tab.shows_run
    assert tab.minimumSizeHint().width() < 1000
    assert tab.minimumSizeHint().height() < 560
    shortest = tab.answer.text()
    driver.click("More settings")
    driver.choose("interval", "Equal-tailed")
    assert tab.answer.text() != shortest
    driver.choose("failures", "When it failed")
    assert "about 3,900" in tab.answer.text()
    assert round(tab.pages["Answer"].tables[0].table.columns[5][0]) == 3859


@pytest.mark.parametrize("method", ["Metropolis", "NUTS"])
def test_a_run_fills_every_view(driver, tab, method):
    driver.choose("method", method)
    driver.click("Start")
    assert tab.views.currentWidget() is tab.pages["Chains"]
    assert len(tab.pages["Chains"].plots[0].figure.layers) == 1 + 4
    assert "Checks passed" in driver.find("run_status", QLabel).text()
    driver.view("Diagnostics")
    assert tab.answer.lead.text().startswith("The run can be trusted")
    table = driver.view("Answer").tables[0].table
    assert list(table.columns[0]) == [f"{method}, 20,000 draws", "Grid"]
    assert table.columns[5][0] == pytest.approx(table.columns[5][1], rel=0.01)
    section = assert_the_report_repeats_the_run(driver, tab)
    assert dict(section.repeat)["Seed"] == "1"
    rated = slider_of(driver.document.project, "Sampler", "Answer")
    dragged = rated.applied(driver.document.project, 3000)
    assert "3,000" in build_sections("Sampler", dragged, SILENT)[0].findings[0].sentence


def test_pause_resume_and_run_more_give_one_unbroken_run(driver, tab):
    start_slowly(driver, tab)
    driver.click("Pause")
    assert tab.running
    assert tab.runner.sample is None
    assert "paused" in driver.find("run_status", QLabel).text()
    driver.choose("watch", "Full speed")
    driver.click("Resume")
    assert tab.runner.sample.draws.total == 20_000
    driver.click("Run more")
    assert tab.runner.sample.draws.total == settings(driver).draws == 40_000
    assert_the_report_repeats_the_run(driver, tab)


@pytest.mark.parametrize("paused", [False, True])
def test_stopping_keeps_the_draws_and_the_settings_follow(driver, tab, paused):
    start_slowly(driver, tab)
    if paused:
        driver.click("Pause")
    driver.click("Stop")
    assert 100 < tab.runner.sample.draws.total == settings(driver).draws < 20_000
    assert "out of date" not in tab.messages.text()
    assert_the_report_repeats_the_run(driver, tab)


def test_stopping_in_the_warm_up_leaves_no_result(driver, tab):
    driver.choose("watch", "Step by step")
    driver.click("Start", settle=False)
    driver.wait(lambda: tab.runner.moment)
    assert "left" in driver.find("run_status", QLabel).text()
    driver.click("Stop")
    assert "no result" in tab.messages.text()
    assert settings(driver).draws == 20_000


def test_a_run_goes_stale_and_undo_restores_it(driver, tab):
    driver.click("Start")
    driver.type("rated_life", "3000")
    assert "out of date" in tab.messages.text()
    assert tab.pages["Chains"].plots[4].figure.title.startswith("Out of date")
    assert not driver.find("Run more", QPushButton).isEnabled()
    driver.view("Diagnostics")
    assert "earlier inputs" in tab.answer.lead.text()
    assert len(driver.view("Answer").tables[0].table) == 1
    assert "3,000" in tab.answer.text()
    driver.document.undo()
    driver.settle()
    assert not tab.messages.text()
    assert len(tab.pages["Answer"].tables[0].table) == 2


def test_an_edit_stops_a_run_and_other_data_drops_it(driver, tab):
    start_slowly(driver, tab)
    driver.type("seed", "2")
    assert not tab.running
    assert "out of date" in tab.messages.text()
    assert settings(driver).draws == 20_000
    driver.click("Start", settle=False)
    driver.example("fans", "Sampler")
    assert not tab.running
    assert not tab.shows_run


def test_the_papers_start_with_a_bad_step_fails(driver, tab):
    driver.click("More settings")
    driver.choose("walk", "Fixed")
    driver.type("step", "0.0001")
    answer = tab.answer.text()
    driver.click("Start")
    first = tab.runner.sample.traces.series
    np.testing.assert_allclose([first["Shape"][:, 0], first["Scale"][:, 0] / 7500], 1, rtol=1e-3)
    assert "Do not rely on this run" in tab.messages.text()
    assert tab.answer.text() == answer


def test_one_click_compares_methods_and_another_readings_and_priors(driver, tab):
    assert len(driver.view("Compare methods").tables[0].table) == 3
    assert "agree within Monte Carlo error" in tab.answer.text()
    cases = driver.view("Sensitivity").tables[0].table.columns[0]
    assert list(cases) == ["As set", "Age is when it failed", "Weaker prior", "Stronger prior"]


def test_a_drag_ends_on_its_last_value_and_the_prior_can_be_reset(driver, tab):
    slider = driver.find("rated_life_slider", QSlider)
    slider.setSliderDown(True)
    for position in range(200, 99, -10):
        slider.setValue(position)
    slider.setSliderDown(False)
    driver.settle()
    assert "rated 2,370" in tab.answer.text()
    driver.click("Prior")
    driver.type("shape_alpha", "500")
    assert "conflict" in tab.messages.text()
    driver.click("Reset the prior")
    assert driver.document.project.get(PriorSettings) == PriorSettings(2370)
    driver.type("rated_life", "")
    assert "rated" not in tab.answer.text()


def test_draws_are_saved(driver, tab, tmp_path, monkeypatch):
    monkeypatch.setattr("gui.widgets.saving.ask_save_path", lambda *_: tmp_path / "draws.csv")
    driver.click("Start")
    driver.click("Save draws…")
    assert len((tmp_path / "draws.csv").read_bytes().splitlines()) == 20_001


def test_a_regression_runs_when_it_arrives(driver):
    driver.example("fluid", "Sampler")
    driver.document.change("sampling the regression", SamplerSettings, target="regression")
    tab = driver.tab("Sampler")
    assert tab.answer.text().startswith("Reliability")
    assert tab.runner.sample.draws.method == "nuts"
    driver.view("Chains")
    driver.choose("lower_quantity", "log")
    assert tab.pages["Chains"].plots[1].figure.title.startswith("log")
    driver.click("Run more")
    assert settings(driver).regression_draws == 8000
    assert assert_the_report_repeats_the_run(driver, tab).findings[0].sentence == tab.answer.text()
    driver.choose("target", "One Weibull")
    assert tab.answer.text().startswith("Mean life")
    assert tab.messages.problems[0] == mixed_stress_problems(driver.document.project)[0]


def test_a_sampled_law_that_is_rejected_is_in_doubt(driver):
    project = with_life_table(
        Project(), read_table(reference_file("data/stress/kevlarvessels.csv"))
    )
    tab = driver.open(project.changing(SamplerSettings, target="regression"), "Sampler")
    assert tab.runner.sample.verdict.passed
    assert "power law, which these data reject" in tab.answer.text()
    assert tab.frame.doubt.isVisible()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", [n for n in AWKWARD if n.startswith(("no_", "huge", "two"))])
def test_awkward_records_show_in_every_view(driver, name):
    project = with_life_table(Project(), read_table(reference_file(f"awkward/{name}")))
    tab = driver.open(project.changing(SamplerSettings, draws=2000), "Sampler")
    assert "prior" in tab.messages.text()
    driver.type("rated_life", "5")
    driver.click("Start")
    for title in ("Answer", "Chains", "Diagnostics", "Sensitivity"):
        driver.view(title).grab()
        assert "mean life" in tab.answer.text()


CLOSING = """
import sys
from tests.driver import Driver
driver = Driver()
tab = driver.example("barrels-2020", "Sampler")
driver.type("draws", "5000000")
driver.choose("watch", "Over a minute")
driver.click("Start", settle=False)
driver.wait(lambda: tab.runner.moment)
if sys.argv[1] == "paused":
    driver.click("Pause")
assert tab.runner.state == sys.argv[1]
driver.document.mark_saved(driver.document.project, __import__("pathlib").Path("kept.wearout"))
assert driver.window.close()
"""


@pytest.mark.parametrize("state", ["running", "paused"])
def test_closing_in_mid_run_exits_cleanly(state):
    root = Path(__file__).parents[2]
    ended = subprocess.run([sys.executable, "-c", CLOSING, state], cwd=root, capture_output=True)
    assert ended.returncode == 0, ended.stderr
    assert b"Traceback" not in ended.stderr


def test_another_family_has_its_own_answer_and_run(driver, tab):
    weibull = tab.answer.text()
    driver.choose("family", "Log-logistic")
    assert tab.answer.text() != weibull
    driver.click("Start")
    assert tab.runner.sample.verdict.passed
    assert tab.runner.sample.summary.family.name == "loglogistic"


def test_an_infinite_mean_life_gives_way_to_the_scale_in_the_plots(driver):
    ages = 100 * np.exp(np.linspace(-8, 8, 40))
    project = with_life_table(Project(), Table.of({"hours": ages, "status": ["failed"] * 40}))
    project = project.changing(SamplerSettings, family="loglogistic", method="grid")
    assert "likely to be infinite" in driver.open(project, "Sampler").answer.text()
    (section,) = build_sections("Sampler", project, SILENT)
    assert [section.findings[i].figure.x.title for i in (0, 2, 3)] == ["Scale (hours)"] * 3
