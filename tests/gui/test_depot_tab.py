import pytest
from PySide6.QtWidgets import QFileDialog
from python_calamine import CalamineWorkbook

from core.damage.criticality.failure_modes import rank_modes
from core.depot.settings import DepotSettings
from core.examples import EXAMPLES
from core.progress import SILENT
from core.project.project import Project
from core.project.storage import open_project, save_project
from gui.section import build_sections
from gui.widgets import saving
from tests.core.depot.logs import project_of, table
from tests.core.depot.simulated import simulated_depot
from tests.reference import reference_file
from tests.sliders import slider_of

LOG = "Date,Description\n" + "\n".join(
    f"2020-{month:02}-10,{'pump seal leak' if month % 3 else 'motor hot'}" for month in range(1, 13)
)


def type_cell(driver, editor, row, column, text):
    editor.model().setData(editor.model().index(row, column), text)
    driver.settle()


def test_the_example_opens_on_its_decision_which_follows_the_budget(driver, tmp_path, monkeypatch):
    tab = driver.example("depot")
    assert list(tab.pages) == ["What hurts", "One part", "Demand", "What to buy"]
    assert tab.answer.text().startswith("Order ")
    driver.type("budget", "20000")
    cost = tab.page.result[0].plan.chosen.cost
    assert 19_950 < cost <= 20_000
    assert f"for ${cost:,.0f}." in tab.answer.text()
    monkeypatch.setattr(saving, "ask_save_path", lambda *_: tmp_path / "order.xlsx")
    driver.click("Save the order…")
    rows = CalamineWorkbook.from_path(tmp_path / "order.xlsx").get_sheet_by_index(0).to_python()
    assert "Synthetic" in rows[0][0]
    assert sum(row[3] for row in rows[3:]) == cost
    driver.choose("aim", "Meet a target")
    driver.type("target", "5")
    assert 4.99 < tab.page.result[0].plan.chosen.weighted <= 5


@pytest.mark.parametrize("name", ["excavators", "excavators_raw", "pump_work_orders"])
def test_real_orders_reach_a_ranked_list_from_the_start_page(driver, name):
    path = reference_file(f"data/depot/{name}.csv")
    tab = driver.tab("Depot")
    driver.click("Open work orders…")
    dialog = driver.window.findChild(QFileDialog)
    dialog.fileSelected.emit(str(path))
    dialog.close()
    driver.settle()
    costs = list(tab.page.listed[0].columns[2])
    assert len(costs) > 5
    assert costs == sorted(costs, reverse=True)
    driver.view("What to buy")
    assert tab.answer.text().startswith("Add prices")
    assert len(tab.page.listed[0]) == len(costs)


def test_a_parts_lives_go_to_likelihood_and_there_is_a_way_back(driver):
    tab = driver.example("depot")
    driver.view("What hurts").tables[0].select_row(1)
    tab.pages["What hurts"].row_activated.emit()
    driver.settle()
    assert tab.answer.text().startswith("“Turbocharger” wears out")
    for other in ("Likelihood", "Fleet"):
        driver.click(f"Open its lives in {other}")
        assert driver.window.page_name == other
        assert driver.window.tabs[other].page.drawn
        driver.click("Back")
        assert (driver.window.page_name, tab.spec.title) == ("Depot", "One part")
    driver.choose("part_work", "Repaired")
    assert tab.answer.text().startswith("Repairs of “Turbocharger” are coming faster with age")


def test_the_top_five_go_to_damage(driver):
    tab = driver.example("depot")
    driver.view("What hurts")
    driver.choose("measure", "Downtime")
    top = list(tab.page.listed[0].columns[0][:5])
    driver.click("Send the top five to Damage")
    assert driver.window.tabs["Damage"].view == "modes"
    assert [cause.mode for cause in rank_modes(driver.document.project).top] == top


def test_keywords_and_prices_can_be_typed(driver):
    tab = driver.open(project_of(LOG), "Depot")
    driver.click("Keywords…")
    keywords = tab.tables.editors["keywords"]
    type_cell(driver, keywords, keywords.table.texts("Part").tolist().index("Motor"), 0, "Drive")
    assert "Drive" in tab.page.listed[0].columns[0]
    driver.view("What to buy")
    driver.click("edit parts")
    type_cell(driver, tab.tables.editors["parts"], 0, 1, "lots")
    assert tab.page is None
    assert "“lots” is not a number" in tab.messages.text()
    type_cell(driver, tab.tables.editors["parts"], 0, 1, "40")
    assert tab.answer.text().startswith("Order ")


def test_a_repair_history_replaces_the_example_and_has_one_view(driver):
    tab = driver.example("depot")
    tab.open_table(table("engine,days,event\nA,5,repair\nA,8,repair\nA,9,end\nB,7,end"))
    driver.settle()
    assert list(driver.document.project.tables) == ["depot.repairs"]
    assert [tab.frame.bar.isTabVisible(at) for at in range(4)] == [False, True, False, False]
    assert "every 8\u00a0days" in tab.answer.text()


def test_a_saved_project_briefs_with_the_decision_first(tmp_path):
    project = EXAMPLES["depot"].added_to(Project()).changing(DepotSettings, budget=30_000.0)
    save_project(project, tmp_path / "depot.wearout")
    before, after = (
        build_sections("Depot", p, SILENT)
        for p in (project, open_project(tmp_path / "depot.wearout"))
    )
    said = [[f.sentence for section in made for f in section.findings] for made in (before, after)]
    assert said[0] == said[1]
    assert len(said[0]) == 4
    assert said[0][0].startswith("Order ")
    budget = slider_of(open_project(tmp_path / "depot.wearout"), "Depot", "What to buy")
    assert budget.value == 30_000
    assert budget.applied(project, 7).get(DepotSettings).budget == 7


def test_demand_rates_can_be_typed_into_an_empty_tab(driver):
    tab = driver.tab("Depot")
    driver.click("Type in demand rates…")
    editor = tab.tables.editors["parts"]
    for heading, text in {"Part": "Seal", "Price": "10", "Demand a year": "36.525"}.items():
        type_cell(driver, editor, 0, editor.table.names.index(heading), text)
    driver.type("budget", "45")
    assert tab.answer.text().startswith("Order 4 spares of 1 part for 40.")
    assert "30 days is assumed" in tab.messages.text()


def test_a_stock_list_that_demand_outruns_is_in_doubt_until_it_is_planned_for(driver):
    tab = driver.open(simulated_depot("growing", 100).project, "Depot")
    assert not tab.page.trusted
    (warning,) = [problem for problem in tab.page.problems if problem.code == "demand-outruns"]
    driver.click(warning.cures[0].label)
    assert tab.page.trusted
    assert float(driver.find("demand_factor").text()) > 1.1
