import pytest
from PySide6.QtWidgets import QDialog

from core.project.project import Project
from core.project.settings import AxisEdit, PlotEdit
from core.project.storage import open_project, save_project
from gui.plots.edits import edited, with_edit
from gui.plots.figure import Axis, Figure, Line


def survival_plot(driver):
    driver.example("fans", "Likelihood")
    return driver.view("Survival and hazard").plots[0]


def fill(driver, fields):
    for name, text in fields.items():
        driver.find(name).setText(text)
    driver.click("Apply")


def test_an_edit_is_drawn_exported_saved_and_undone(driver, tmp_path, monkeypatch):
    plot = survival_plot(driver)
    original = plot.title.text()
    plot.edit()
    fill(driver, {"Plot title": "<b>Fans</b>", "X axis title": "Hours run", "Y axis from": "60"})
    assert plot.title.text() == "<b>Fans</b>"
    assert plot.box.viewRange()[1][0] == pytest.approx(0.6)
    driver.type("level", "80")
    assert plot.enlarge().plot.figure.x.title == "Hours run"

    monkeypatch.setattr("gui.widgets.saving.ask_save_path", lambda *_: tmp_path / "plot.svg")
    plot.save()
    driver.settle()
    assert "Hours run" in (tmp_path / "plot.svg").read_text("utf-8")
    save_project(driver.document.project, tmp_path / "a.wearout")
    assert edited(plot.given, open_project(tmp_path / "a.wearout")).title == "<b>Fans</b>"
    driver.document.undo()
    driver.document.undo()
    assert plot.title.text() == original


@pytest.mark.parametrize(
    ("fields", "log", "words"),
    [
        ({"X axis from": "9", "X axis to": "2"}, False, "must start below its end"),
        ({"X axis from": "0"}, True, "must be above 0"),
        ({"X axis to": "soon"}, False, "is not a number"),
    ],
)
def test_a_range_that_cannot_be_drawn_is_refused(driver, fields, log, words):
    survival_plot(driver).edit()
    driver.find("X axis logarithmic").setChecked(log)
    fill(driver, fields)
    assert words in driver.window.findChild(QDialog).fault.text()
    assert not driver.document.modified


def test_a_probability_axis_is_cut_at_its_own_marks(driver):
    driver.example("fans", "Likelihood")
    plot = driver.view("Probability plot").plots[0]
    plot.edit()
    driver.choose("Y axis to", "10\u00a0%")
    driver.click("Apply")
    # A Weibull plot's height is log(-log(1 - 0.1)).
    assert plot.box.viewRange()[1][1] == pytest.approx(-2.250367)


def test_an_edit_keeps_to_its_plot_and_overrules_the_limits_in_its_way():
    x, y = Axis("Age", limits=(0, 10)), Axis("Risk", limits=(0, 1))
    figure, other = (Figure(f"Unit {n}", x, y, [Line([1, 50], [0, 1])]) for n in (1, 2))
    edit = PlotEdit(("Unit 1", "Age", "Risk"), "Mine", AxisEdit(low=20), AxisEdit(log=True))
    project = with_edit(Project(), edit)
    made = edited(figure, project)
    assert (made.x.limits, made.y.limits, made.y.scale) == ((20, None), (None, 1), "log")
    assert edited(other, project) is other
