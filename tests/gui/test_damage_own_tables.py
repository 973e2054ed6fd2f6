"""Each tool, from an empty project to an answer, with numbers that are not its example's."""

import pytest
from PySide6.QtWidgets import QTabBar

from core.damage import forms
from core.damage.measured.columns import READINGS
from core.project.project import Project
from tests.core.damage.test_wear import PUMPS
from tests.gui.test_damage_tab import fault_at, type_cell


def start(driver, tool):
    tab = driver.open(Project(), "Damage")
    assert tab.view is None
    driver.click(tool)
    return tab


def paste(driver, text, table=None):
    if table:
        driver.choose("input_table", table)
    driver.app.clipboard().setText("\n".join(map(str.strip, text.replace(",", "\t").splitlines())))
    driver.click("Paste table")


def said(tab):
    assert all(problem.severity != "error" for problem in tab.messages.problems)
    return tab.answer.text().replace("\u00a0", " ")


def test_the_row_of_views_stays_short_and_a_control_chooses_the_tool(driver):
    tab = start(driver, "Terrain")
    bar = tab.frame.bar
    for tool in ("Load history", "Measured wear"):
        driver.choose("tool", tool)
        shown = [bar.tabText(at) for at in range(bar.count()) if bar.isTabVisible(at)]
        assert shown == ["Which tool?", "Failure modes", tool, "Best clock"]
        assert bar.tabText(bar.currentIndex()) == tool
    assert [b for b in tab.findChildren(QTabBar) if b.isVisible()] == [bar]
    assert not driver.document.modified


@pytest.mark.parametrize(
    "tool",
    [
        "Failure modes",
        "Fault tree",
        "Measured wear",
        "Sliding wear",
        "Terrain",
        "Load history",
        "Power settings",
        "Turbine blade",
    ],
)
def test_an_empty_table_is_an_invitation(driver, tool):
    tab = start(driver, tool)
    driver.click("Type a table")
    assert (said(tab)[:5], tab.messages.problems) == ("Type,", [])


def test_measured_wear_typed_in_and_sent_to_fleet(driver):
    tab = start(driver, "Measured wear")
    driver.click("Type a table")
    rows = [("Left", 0, 12), ("Left", 5, 11), ("Left", 10, 10), ("Right", 5, 10), ("Right", 10, 8)]
    rows += [("Right", 7.5, 9), ("Right", 2.5, 11)]
    for at, row in enumerate(rows):
        for column, cell in zip(("Unit", "Usage", "Measurement"), row, strict=True):
            type_cell(driver, READINGS, at, column, str(cell))
            assert said(tab)
    assert said(tab).startswith("Enter the limit")
    assert tab.calculator.plots[0].figure.title == "Readings"
    driver.type("limit", "4")
    assert "Replace Right within" in said(tab)
    assert "reaches 4 in about 10 " in said(tab)
    driver.click("Forecast from these paths")
    assert driver.window.page_name == "Fleet"
    assert "within a further 10 " in said(driver.window.tabs["Fleet"])


def test_a_load_history(driver):
    tab = start(driver, "Load history")
    paste(driver, "Strain\n0\n500\n0\n250\n0")
    assert said(tab).startswith("Enter the stress range")
    for name, text in (
        ("factor", "0.2"),
        ("stress_range", "100"),
        ("cycles", "900"),
        ("runs", "400"),
    ):
        driver.type(name, text)
    assert said(tab) == (
        "The part has used 50 % of its fatigue life, and the rest lasts about 400 more runs of its "
        "record."
    )


def test_pumps_whose_ages_follow_the_wear_rate_and_undo_with_it(driver):
    tab = start(driver, "Sliding wear")
    paste(driver, PUMPS)
    driver.type("wear_rate", "1e-6")
    assert "Replace P4 next" in said(tab)
    driver.click("Use wear as the age")
    driver.tab("Damage")
    driver.type("wear_rate", "2e-6")
    assert driver.document.project.tables["life"].numbers("Wear")[2] == 5
    driver.document.undo()
    driver.settle()
    assert driver.document.project.tables["life"].numbers("Wear")[2] == 2.5


def test_terrain_names_each_class_once(driver):
    tab = start(driver, "Terrain")
    paste(driver, "Roughness,Sand,Rock\nLevel,50,25\nSteep,0,25")
    assert "under “Surfaces”" in said(tab)
    type_cell(driver, forms.SURFACES, 0, "Factor", "1")
    type_cell(driver, forms.ROUGHNESS, 0, "Factor", "1")
    assert said(tab) == "Fill in the marked cells."
    assert "blank" in fault_at(driver, forms.ROUGHNESS, 1, "Factor")
    type_cell(driver, forms.ROUGHNESS, 1, "Factor", "3")
    type_cell(driver, forms.SURFACES, 1, "Factor", "2")
    driver.type("interval", "5000")
    assert "service every 2,000 km, not 5,000" in said(tab)
    paste(driver, "Truck,km,Surface,Roughness\nT1,100,Rock,Level\nT2,100,Ice,Level", "Fleet")
    driver.click("Add the new classes")
    type_cell(driver, forms.SURFACES, 2, "Factor", "4")
    assert said(tab).startswith("Service T2 every 1,200 km, not 5,000")


def test_power_settings_name_each_setting_once(driver):
    tab = start(driver, "Power settings")
    paste(driver, "Tug,Idle,Towing\nMaker,900,100\nAnna,500,400\nBerit,100,50")
    assert "under “Damage rates”" in said(tab)
    cells = {
        "Component": "Liner",
        "Damage per hour at Idle": "0",
        "Damage per hour at Towing": "1e-3",
    }
    for column, text in cells.items():
        type_cell(driver, forms.RATES, 0, column, text)
    assert said(tab) == (
        "Service Anna 4 times as often as the maker says. Counted in operating hours, it is too "
        "long for Berit."
    )
    driver.type("interval_years", "6")
    assert said(tab).startswith("Service Anna every 1.5 years, not 6.")
    driver.click("Use damage as the age")
    assert "Anna" in said(driver.window.tabs["Fleet"])


def test_a_blade(driver):
    tab = start(driver, "Turbine blade")
    paste(driver, "Setting,Speed (rad/s),Outside (K),Inside (K)\nCruise,1000,1000,900")
    assert driver.find("blade_diagram")
    given = {"mass": 0.1, "radius": 0.2, "area": 100, "expansion": 10}
    given |= {f"{wall}_{of}": 50 for wall in ("outer", "inner") for of in ("area", "modulus")}
    for name, value in given.items():
        assert said(tab).startswith("Enter the")
        driver.type(name, str(value))
    assert "a stress of 200 MPa, with a thermal strain of 0.05 %" in said(tab)


def test_failure_modes_and_the_best_clock(driver):
    tab = start(driver, "Failure modes")
    paste(driver, "Defect,Qty\nBelt slips,3\nChain snaps,1")
    assert said(tab) == "“Belt slips” accounts for 75 % of the failures."
    driver.view("Which tool?")
    driver.click("Sliding wear")
    rows = [f"R{n},{1000 / load + n},{load},yes" for n, load in enumerate((1, 2, 5, 10, 1, 4, 8))]
    paste(driver, "\n".join(["Ram,Sliding (m),Load (kN),Failed", *rows]))
    driver.type("wear_rate", "1e-6")
    driver.view("Best clock")
    assert said(tab).startswith("“Wear” predicts failure better than “Sliding”")
