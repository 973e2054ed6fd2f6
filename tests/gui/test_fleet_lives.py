from core.fleet.settings import FleetSettings
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table
from tests.reference import reference_file


def fleet_tab(driver, name):
    table = read_table(reference_file(f"misleading/{name}.csv"))
    driver.window.document.edit("opening", with_life_table(Project(), table))
    return driver.tab("Fleet")


def test_the_lives_view_shows_modes_and_follows_what_is_stated(driver):
    tab = fleet_tab(driver, "two_modes")
    page = driver.view("How sure")
    assert "“wear” drives the upper end" in tab.answer.text()
    assert [plot.figure.y.title for plot in page.plots] == ["Life and weight", "Mode removed"]
    driver.choose("life", "Lognormal")
    assert "where the average of lives needs" in tab.answer.text()
    driver.type("most_shape", "8")
    assert "What you have stated" in tab.answer.text()


def test_with_no_failures_a_button_turns_the_bound_into_spares(driver):
    tab = fleet_tab(driver, "no_failures")
    for view in ("Maintenance", "Spares and risks"):
        driver.view(view)
        assert "at least 86.1" in tab.answer.text()
    driver.click("Suppose gentle wear")
    assert "Hold" in tab.answer.text()
    assert driver.window.document.project.get(FleetSettings).most_shape == 3


def test_the_studys_life_offers_the_average_in_one_click(driver):
    tab = driver.example("barrels-2020", "Fleet")
    assert driver.find("life").currentText() == "Barrel study"
    driver.click("Use the average of lives")
    assert tab.page.result.study.life.name == "average"
