import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from core.damage import examples, forms
from core.damage.criticality.fault_tree import fault_tree
from core.damage.settings import PowerSettings, WearSettings
from core.examples import EXAMPLES
from core.progress import SILENT
from core.project.project import Project
from core.project.storage import open_project, save_project
from core.records.source import has_life_data, life_data
from gui.plots.export import figure_image
from gui.plots.figure import Text
from gui.section import build_sections
from gui.tabs.damage.section import is_used
from gui.tabs.damage.tree_figure import branches_apart, tree_figure
from tests.core.damage.building import project_of, typed
from tests.sliders import slider_of

VIEWS = ("tree", "modes", "measured", "wear", "cycles", "blade", "power", "terrain", "clocks")
CLOCKS = "Best clock"


def cell(driver, form, row, column):
    inputs = driver.window.tabs["Damage"].calculator.inputs
    if inputs.form is not form:
        driver.choose("input_table", form.title)
    editor = driver.find(form.key)
    return editor, editor.model().index(row, editor.table.names.index(column))


def type_cell(driver, form, row, column, text):
    editor, index = cell(driver, form, row, column)
    editor.model().setData(index, text)
    driver.settle()


def fault_at(driver, form, row, column):
    return cell(driver, form, row, column)[1].data(Qt.ToolTipRole)


def everything():
    project = Project()
    for example in (
        examples.fault_tree,
        examples.maintenance_export,
        examples.absorbers_in_service,
        examples.bores,
        examples.booms,
        examples.blade,
        examples.terrain_fleet,
        examples.frigates,
    ):
        project = example(project)
    return project


def test_each_example_opens_on_its_view_with_only_its_controls(driver):
    for key, view, says, field in (
        ("terrain", "terrain", "1,434", "interval"),
        ("frigates", "power", "Frigate 2 every 1.7", "move_hours"),
        ("bores", "measured", "Replace tube", "limit"),
        ("booms", "cycles", "Inspect Dock crane", "slope"),
        ("absorbers", "wear", "about 30", "wear_rate"),
    ):
        tab = driver.example(key)
        assert tab.view == view
        assert says in tab.answer.text()
        assert driver.find(field)
    assert not tab.findChild(object, "move_hours").isVisible()


def test_changing_the_view_is_no_edit_and_a_new_example_turns_to_its_own(driver):
    tab = driver.example("absorbers")
    driver.view(CLOCKS)
    assert "better than “Flight hours”" in tab.answer.text()
    assert (driver.document.modified, driver.document.history.undo_label) == (False, None)
    driver.window.context.example_wanted.emit("terrain")
    driver.settle()
    assert tab.view == "terrain"


def test_every_empty_view_offers_an_example_that_gives_a_result_and_fits(driver):
    for view in VIEWS:
        tab = driver.open(Project(), "Damage")
        tab.open_calculator(view)
        driver.settle()
        assert not tab.answer.text()
        offers = [b for b in tab.findChildren(QPushButton) if b.isVisible()]
        driver.click(next(b.objectName() for b in offers if b.text().startswith("Example")))
        assert tab.view == view
        assert tab.answer.text() == tab.calculator.result.sentence
        labels = [w for w in tab.findChildren(QLabel) if w.isVisible()]
        assert tab.calculator.analysis.formula in [w.text() for w in labels]
        assert tab.side.widget().width() <= tab.side.viewport().width()
    assert tab.minimumSizeHint().width() < 1000
    assert tab.minimumSizeHint().height() < 560


def test_a_fault_is_marked_at_its_cell_and_the_old_result_goes(driver):
    tab = driver.example("terrain")
    type_cell(driver, forms.PROFILES, 1, "Share", "7")
    assert "sum to 102" in fault_at(driver, forms.PROFILES, 1, "Share")
    assert len(tab.messages.problems) == 1
    assert "1,434" not in tab.answer.text()
    assert not tab.calculator.plots[1].figure.layers
    assert not tab.calculator.results.tables
    assert not driver.find("Use distance as the age").isEnabled()
    type_cell(driver, forms.PROFILES, 0, "Share", "0")
    assert fault_at(driver, forms.PROFILES, 1, "Share") is None
    assert "1,442" in tab.answer.text()
    driver.type("distance", "400")
    assert "721" in tab.answer.text()


def test_a_fault_on_another_page_can_be_reached(driver):
    project = typed(examples.frigates(Project()), forms.RATES, 2, "relative_at_5", "-1")
    driver.open(project, "Damage")
    driver.click("Go to the first fault")
    editor, index = cell(driver, forms.RATES, 2, "relative_at_5")
    assert editor.currentIndex() == index
    assert "negative" in fault_at(driver, forms.RATES, 2, "relative_at_5")


def test_a_one_off_and_then_a_pasted_log_with_a_column_to_choose(driver):
    tab = driver.open(Project(), "Damage")
    driver.click("Sliding wear")
    for name, text in (("wear_rate", "2,5e-3"), ("load", "1000"), ("distance", "4")):
        driver.type(name, text)
    assert "wears away 10\u00a0mm³" in tab.answer.text()
    driver.click("Type a table")
    driver.app.clipboard().setText("Heli\tAUW\nH1\t10000\nH1\t10000\nH2\t5000\n")
    driver.click("Paste table")
    assert "no column is recognised" in tab.messages.text()
    driver.click("Columns: Usage log")
    driver.choose("damage.wear_log.mass", "AUW")
    assert "Enter the strut stiffness" in tab.answer.text()
    driver.type("stiffness", "980.665")
    assert "H1 has worn most, by 1\u00a0mm³" in tab.answer.text()


def test_a_fault_tree_from_nothing(driver):
    tab = driver.open(Project(), "Damage")
    for name in ("Fault tree", "Type a table", "Add a cause", "Add a cause", "Add beside"):
        driver.click(name)
    type_cell(driver, forms.TREE, 1, "Probability", "0.1")
    type_cell(driver, forms.TREE, 2, "Probability", "0.2")
    assert "is 28\u00a0%" in tab.answer.text()
    driver.find(forms.TREE.key).go_to(0)
    driver.click("AND / OR")
    assert "is 2\u00a0%" in tab.answer.text()
    driver.document.undo()
    driver.settle()
    assert "is 28\u00a0%" in tab.answer.text()


def test_a_large_tree_is_drawn_branch_by_branch(driver):
    rows = ["level,event,gate", "1,Top,OR"]
    for gate in range(6):
        rows += [f"2,Gate {gate},AND", *(f"3,Part {gate}{n}," for n in range(5))]
    project = project_of({forms.TREE: "\n".join(rows)})
    tree = fault_tree(project)
    figures = [tree_figure(tree, root) for root in (0, *branches_apart(tree))]
    drawn = {layer.text for f in figures for layer in f.layers if isinstance(layer, Text)}
    assert drawn >= set(tree.basic)
    plot = driver.open(project, "Damage").calculator.plots[0]
    plot.point_clicked.emit("row 1", 0)
    assert "Gate 0" in plot.figure.title
    plot.point_clicked.emit("row 1", 0)
    assert plot.figure.title == "Fault tree"


def test_the_top_five_keep_their_causes_and_open_their_calculators(driver):
    tab = driver.open(examples.maintenance_export(Project()), "Damage")
    driver.type("load_5", "Rotor speed")
    driver.choose("decision_5", "Redesign")
    driver.choose("rank_by", "Cost")
    assert driver.find("load_1").text() == "Rotor speed"
    assert driver.find("decision_1").currentText() == "Redesign"
    driver.click("open_1")
    assert tab.view == "blade"


def test_the_blade_fills_the_next_calculator(driver):
    tab = driver.open(examples.blade(examples.frigates(Project())), "Damage")
    damage = tab.calculator.result.damage
    driver.click("Fill in the damage rates")
    assert tab.view == "power"
    assert tab.calculator.result.rates.per_hour[0] == pytest.approx(damage, rel=1e-12, abs=0)


def test_the_what_if_follows_the_slider(driver):
    tab = driver.example("frigates")
    QTest.keyClick(driver.find("move_hours_slider"), Qt.Key_End)
    driver.settle()
    assert driver.document.project.get(PowerSettings).move_hours == 56.6
    assert tab.answer.text().startswith("Moving up to 56.6")


def test_one_click_sends_wear_to_the_data_tab_in_one_step(driver):
    tab = driver.example("absorbers")
    driver.click("Use wear as the age")
    assert driver.window.page_name == "Data"
    assert life_data(driver.document.project).usage_unit == "mm³"
    driver.tab("Damage")
    driver.view(CLOCKS)
    driver.choose("source", "The Data tab")
    driver.find("clock_columns").item(1).setCheckState(Qt.Unchecked)
    driver.settle()
    assert tab.answer.text().startswith("“Wear” predicts failure better than “Hours”")
    driver.click("reported")
    ranked = build_sections("Damage", driver.document.project, SILENT)[-1]
    assert ranked.findings[0].sentence == tab.answer.text()
    for _ in range(4):
        driver.document.undo()
    assert not has_life_data(driver.document.project)
    assert not driver.document.modified


def test_all_of_it_is_saved_and_reported(tmp_path, qapp):
    save_project(everything(), tmp_path / "all.wearout")
    reopened = open_project(tmp_path / "all.wearout")
    sections, again = (build_sections("Damage", p, SILENT) for p in (everything(), reopened))
    assert len(sections) == len(VIEWS)
    assert [f.sentence for s in sections for f in s.findings] == [
        f.sentence for s in again for f in s.findings
    ]
    assert all(
        not figure_image(f.figure).isNull() for s in sections for f in s.findings if f.figure
    )
    assert all(2 <= len(section.findings) <= 5 for section in sections)
    what_if = slider_of(everything(), "Damage", "Power settings")
    moved = build_sections("Damage", what_if.applied(everything(), 20), SILENT)[0]
    assert "to 0.651" in moved.findings[0].sentence


def test_one_faulty_calculator_does_not_hide_the_others_from_the_report():
    project = EXAMPLES["frigates"].added_to(examples.terrain(Project()))
    sections = build_sections("Damage", typed(project, forms.HOURS, 0, "hours_at_1", "-1"), SILENT)
    assert [section.title for section in sections] == ["Terrain", "Power settings"]
    assert "negative" in sections[1].findings[0].sentence


def test_a_reopened_log_without_failures_reports_no_clock_ranking(tmp_path):
    project = project_of(
        {forms.WEAR_LOG: "tail,mass_kg\nA,9000"}, WearSettings(1e-4, 900.0, None, 300.0)
    )
    save_project(project, tmp_path / "log.wearout")
    sections = build_sections("Damage", open_project(tmp_path / "log.wearout"), SILENT)
    assert [section.title for section in sections] == ["Sliding wear"]


@pytest.mark.parametrize("key", ["barrels", "barrels-2020", "wheels", "fans"])
def test_life_data_alone_does_not_use_this_tab(key):
    assert not is_used(EXAMPLES[key].added_to(Project()))
