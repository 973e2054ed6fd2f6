"""One Open, by mouse."""

from PySide6.QtWidgets import QApplication, QMessageBox

from core.opening.kinds import KINDS
from core.records.source import life_data
from tests.reference import DATA, reference_file

FOLDER = DATA / "misread"


def open_files(driver, *paths):
    driver.window.open_files(paths)
    driver.settle()
    return driver.window.pages.currentWidget()


def answer_prompt(driver, button):
    driver.find("", QMessageBox).button(button).click()
    driver.settle()


def test_each_kind_goes_to_its_tab_under_its_own_title(driver):
    window = driver.window
    for path, kind, said in (
        (FOLDER / "engine_flight_number.csv", "log", "E3"),
        (FOLDER / "repairs_with_end_rows.csv", "repairs", "one every 800"),
        (reference_file("examples/insulating_fluid.csv"), "stress", "power law"),
        (reference_file("examples/generator_fans.csv"), "lives", "wear out"),
    ):
        tab = open_files(driver, path)
        assert (window.page_name, driver.document.title) == (KINDS[kind].tab, path.stem)
        assert list(driver.document.project.tables) == [KINDS[kind].table]
        assert KINDS[kind].title in window.opener.bar.said.text()
        assert said in tab.answer.text()


def test_one_click_changes_the_kind_and_the_next_file_follows(driver):
    path = reference_file("examples/insulating_fluid.csv")
    open_files(driver, path)
    driver.click("No, lives")
    assert driver.window.page_name == "Likelihood"
    driver.tab("Data")
    assert driver.find("role:voltage").currentText() == "Stress (in Models)"
    open_files(driver, path)
    assert (driver.window.page_name, driver.window.tabs["Data"].views.currentIndex()) == (
        "Likelihood",
        0,
    )
    driver.click("Ask again")
    assert driver.window.page_name == "Models"


def test_an_answer_is_remembered_until_the_user_wants_to_be_asked(driver):
    tab = open_files(driver, FOLDER / "removal_reasons.csv")
    (question,) = tab.messages.problems
    driver.click(question.cures[0].label)
    assert life_data(driver.document.project).failures == 10
    open_files(driver, FOLDER / "removal_reasons.csv")
    answer_prompt(driver, QMessageBox.Discard)
    assert "wear out" in tab.answer.text()
    assert "with the answers that you gave" in driver.window.opener.bar.said.text()
    driver.click("Ask again")
    assert tab.messages.problems == [question]


def test_a_question_about_repeated_units_offers_repairs(driver):
    open_files(driver, FOLDER / "repairs_with_end_rows.csv")
    driver.click("No, lives")
    driver.click("Repairs of one unit")
    assert driver.window.page_name == "Depot"
    assert "a repair history" in driver.window.opener.bar.said.text()
    assert "one every 800" in driver.window.tabs["Depot"].answer.text()


def test_a_logs_question_is_answered_by_a_button(driver):
    tab = open_files(driver, FOLDER / "engine_counter_reset.csv")
    driver.click("The rows are in order")
    assert (tab.spec.title, tab.analysis.watch.engines[0].name) == ("Watch list", "E3")


def test_pasted_work_is_not_lost_to_the_next_file(driver):
    QApplication.clipboard().setText("hours\tstatus\n10\tF\n20\tS\n30\tF\n")
    driver.click("Paste from a spreadsheet")
    pasted = driver.document.project
    open_files(driver, FOLDER / "repairs_list.csv")
    answer_prompt(driver, QMessageBox.Cancel)
    assert (driver.document.project, driver.window.page_name) == (pasted, "Likelihood")


def test_the_data_tab_passes_on_a_table_that_is_plainly_anothers(driver):
    driver.tab("Data").open_file(FOLDER / "engine_flight_number.csv")
    driver.settle()
    assert driver.window.page_name == "Engines"


def test_a_parts_list_joins_the_orders_and_a_saved_project_keeps_its_view(driver, tmp_path):
    orders, parts, saved = (tmp_path / name for name in ("orders.csv", "parts.csv", "a.wearout"))
    rows = (f"2023-{1 + n % 12:02}-{1 + n // 3:02},T{n % 5},{'AB'[n % 2]}" for n in range(60))
    orders.write_text("\n".join(["date,truck,part", *rows]))
    parts.write_text("part,price,lead time (days)\nA,10,30\nB,25,60\n")
    tab = open_files(driver, orders, parts)
    assert (len(driver.document.project.tables), tab.spec.title) == (2, "What to buy")
    driver.view("Demand")
    driver.window.files.save_to(saved)
    driver.settle()
    driver.view("What to buy")
    assert not driver.document.modified
    open_files(driver, FOLDER / "repairs_list.csv")
    assert open_files(driver, saved.rename(tmp_path / "sent on.wearout")).spec.title == "Demand"
