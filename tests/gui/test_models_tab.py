from dataclasses import replace

import numpy as np
import pytest

from core.bayes.settings import SamplerSettings
from core.examples import EXAMPLES
from core.models.planning.starts import STRAND_PLAN
from core.models.settings import ModelsSettings, PlannerSettings, Term
from core.progress import SILENT
from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import with_life_table
from core.tables.reading import read_table
from gui.tabs.models.section import is_used, sections
from tests.core.models import naive
from tests.reference import reference_file
from tests.sliders import slider_of


def answer(tab):
    return tab.answer.text().replace("\u00a0", " ")


def few_runs(project):
    return project.with_settings(replace(STRAND_PLAN, runs=20))


def test_the_strand_study_from_start_to_finish(driver):
    tab = driver.example("strands")
    assert answer(tab).startswith("Use the rigorous model")
    assert "Block 1 stands apart" in tab.messages.text()
    driver.view("Blocks")
    driver.click("Drop and refit")
    assert driver.document.project.get(LifeSettings).exclusions == ()
    driver.type("drop_reason", "grips slipped")
    driver.click("Drop and refit")
    assert driver.document.project.get(LifeSettings).exclusions[0].reason == "grips slipped"
    assert answer(tab).startswith("The 3 blocks agree")
    table = driver.view("Compare").tables[0].table.as_text()
    assert all(aic in table for aic in ("933.014", "937.439", "1111.996"))
    assert "0.67" in tab.pair_result.text()
    driver.choose("second_model", "Left-censored")
    assert tab.pair_result.text().startswith("Invalid test")
    driver.view("Estimates")
    assert "rho 111" in answer(tab)
    driver.view("Ramp")
    assert "broke on the ramp" in answer(tab)
    driver.view("Service")
    assert "87,600 h at target ratio 0.6 is 99.983 %" in answer(tab)
    assert "This extrapolates" in tab.messages.text()
    driver.view("Blocks")
    driver.click("Bring back")
    assert answer(tab).startswith("Block 1 stands apart")


def test_kevlar_leads_from_a_rejected_law_to_a_service_answer(driver):
    table = read_table(reference_file("data/stress/kevlarvessels.csv"))
    tab = driver.open(with_life_table(Project(), table), "Models")
    assert "law in use: p\u00a0=\u00a00.00053" in tab.page.tables[0].note
    for view in ("Compare", "Estimates", "Service"):
        driver.view(view)
        said = " is rejected" if view == "Compare" else ", which these data reject"
        assert f"power law{said}" in answer(tab)
        assert tab.frame.doubt.isVisible() == (view != "Compare")
    driver.view("Compare")
    driver.click("Use this one")
    assert answer(tab).startswith("Use the lognormal power law with varying scatter")
    table, row = tab.page.tables[0], tab.page.selected
    assert (table.text(row, 1), table.text(row, 4)) == ("In use", "1342.829")
    assert not driver.find("Use this one").isEnabled()
    driver.view("Service")
    driver.type("service_stress", "3000")
    assert answer(tab).startswith("The 99 % target is met")
    assert not tab.frame.doubt.isVisible()
    assert tab.page.tables[1].columns[0] == ("B1", "B10", "B50")


def test_choosing_terms_and_service_conditions(driver):
    columns = naive.stress_test() | {"site": ["east", "west"] * 30, "oven": [40, 60, 80] * 20}
    tab = driver.open(naive.project_of(columns), "Models")
    driver.click("Further terms")
    driver.choose("term_1_column", "site")
    driver.choose("term_2_column", "oven")
    driver.choose("term_2_law", "Arrhenius")
    driver.choose("term_2_temperature_unit", "°F")
    driver.view("Service")
    driver.type("service_stress", "5")
    driver.choose("term_1_service_level", "west")
    driver.type("term_2_service", "50")
    assert "stress 5, site west, 50 °F" in answer(tab)
    driver.type("service_stress", "-5")
    assert answer(tab) == ""
    assert "positive stress" in tab.messages.text()
    driver.choose("stress", "None")
    driver.choose("term_1_column", "None")
    driver.choose("term_1_column", "None")
    driver.view("Compare")
    assert "family" in answer(tab)


def test_the_planner_starts_blank_and_needs_no_data(driver):
    tab = driver.open(Project().with_settings(PlannerSettings(runs=20)), "Models")
    driver.click("Plan a test")
    assert (answer(tab), tab.messages.problems) == ("", [])
    assert "enter stress levels" in tab.page.aside
    driver.choose("plan_question", "How many to show a reliability?")
    driver.type("plan_mission_life", "4000")
    assert answer(tab).startswith("Test 22 units for 4,000 h: if none fails")
    driver.choose("plan_question", "Which of two plans is better?")
    driver.click("Example: the 975-strand plan")
    driver.type("plan_level_4_stress", "0.95")
    driver.type("plan_level_4_units_a", "10")
    assert len(driver.document.project.get(PlannerSettings).levels) == 4
    assert tab.page.aside.startswith("Plan A expects 91 failures")
    assert "strand example" in tab.messages.problems[-1].message


def test_planning_from_the_fit_and_testing_a_pilot(driver):
    tab = driver.open(few_runs(EXAMPLES["fluid"].added_to(Project())), "Models")
    driver.view("Test planner")
    driver.click("plan_test_pilot")
    assert "contradict" in answer(tab)
    driver.click("Start from the open data")
    assert driver.document.project.get(PlannerSettings).sensitivity == 17.87
    driver.click("plan_test_pilot")
    assert "fitted to these very data" in tab.messages.problems[0].message


def test_sending_the_regression_to_the_sampler(driver):
    tab = driver.example("fluid")
    driver.view("Service")
    wanted = []
    tab.context.tab_wanted.disconnect()
    tab.context.tab_wanted.connect(wanted.append)
    driver.click("Sample with NUTS")
    assert wanted == ["Sampler"]
    assert driver.document.project.get(SamplerSettings).target == "regression"


def awkward_projects():
    """Each with what Compare says, and the code with which each further view refuses, if it does.

    The order is Estimates, Service and Blocks.
    """
    plain, role = naive.stress_test() | {"block": [1, 2, 3, 4] * 15}, "role-missing"

    def refused(code, blocks=None):
        return code, code, blocks or code

    answered = refused(None, role)
    one_level = naive.stress_test(levels=[14])
    yield naive.project_of(one_level), "tested at stress 14", refused("single-stress", role)
    yield (
        naive.project_of(naive.stress_test(levels=[0.5, 14, 20])),
        "Use the Weibull power law",
        answered,
    )
    singles = naive.stress_test(levels=np.linspace(10, 20, 60), each=1)
    yield naive.project_of(singles), "the power law is rejected", answered
    negative = plain | {"stress": plain["stress"] - 14}
    yield naive.project_of(negative), "power law cannot be fitted", refused("bad-value")
    running = plain | {"status": ["running"] * 60}
    yield naive.project_of(running), "model-not-fitted", refused("no-failures")
    by_block = naive.project_of(plain, stress="", terms=(Term("block"),), mission_life=1.0)
    yield by_block, "do not show that life depends on block", refused(None)
    yield naive.project_of(plain, stress="gone"), "column-missing", ("column-missing",) * 3
    for key in ("wheels", "barrels"):
        yield EXAMPLES[key].added_to(Project()), "The Weibull family fits best", answered


def test_every_view_answers_or_explains(driver):
    def errors():
        return [problem.code for problem in tab.messages.problems if problem.severity == "error"]

    for project, compared, refusals in awkward_projects():
        tab = driver.open(project, "Models")
        assert compared in answer(tab) or (answer(tab), errors()) == ("", [compared])
        assert "nan" not in answer(tab)
        for title, refusal in zip(list(tab.pages)[1:-2], refusals, strict=True):
            view = driver.view(title)
            if (title, refusal) == ("Blocks", "role-missing"):
                assert (answer(tab), errors()) == ("", [])
                assert "choose the column" in tab.page.aside
            elif refusal:
                assert (answer(tab), errors()) == ("", [refusal])
            else:
                assert (errors(), answer(tab)[-1]) == ([], ".")
                assert view.plots[0].figure.layers
            assert "nan" not in answer(tab)
            assert answer(tab) != "Fitting…"
    assert tab.minimumSizeHint().width() < 1000
    assert tab.minimumSizeHint().height() < 560


def test_a_view_never_shows_another_datas_result(driver):
    tab = driver.example("fluid")
    driver.view("Service")
    driver.view("Compare")
    driver.choose("family", "Lognormal")
    tab.views.setCurrentWidget(tab.pages["Service"])
    assert (tab.pages["Service"].page, answer(tab)) == (None, "Fitting…")
    driver.settle()
    assert "Lognormal" in tab.pages["Service"].page.figures[1].title


@pytest.mark.parametrize("key", ["strands", "fluid"])
def test_sections_and_the_what_if(key):
    project = few_runs(EXAMPLES[key].added_to(Project()))
    models, service, plan = sections(project, SILENT)
    for section in (models, service, plan):
        assert 2 <= len(section.findings) <= 5
        assert all(finding.figure for finding in section.findings)
    what_if = slider_of(project, "Models", "Service")
    raised = what_if.applied(project, what_if.high)
    assert raised.get(ModelsSettings).service_stress == what_if.high
    again = sections(raised, SILENT)[1]
    assert again.tables[0].columns[2][0] > service.tables[0].columns[2][0]
    moved = slider_of(raised, "Models", "Service")
    assert (moved.low, moved.high) == (what_if.low, what_if.high)


def test_the_tab_is_left_out_of_reports_that_do_not_use_it():
    assert not is_used(Project())
    assert not is_used(EXAMPLES["fans"].added_to(Project()))
    reopened = EXAMPLES["fans"].added_to(Project()).with_settings(PlannerSettings())
    assert not is_used(reopened.with_settings(ModelsSettings()))
    assert is_used(few_runs(Project()))
    assert is_used(Project().with_settings(STRAND_PLAN))
