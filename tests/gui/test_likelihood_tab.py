import numpy as np
import pytest

from core.bayes.settings import PriorSettings
from core.examples import EXAMPLES
from core.likelihood.settings import LikelihoodSettings
from core.progress import SILENT
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table
from core.tables.table import Table
from gui.plots.export import figure_image
from gui.section import build_sections
from tests.reference import AWKWARD, REFERENCE, reference_file
from tests.sliders import slider_of

VIEWS = ("Contours", "Probability plot", "Survival and hazard", "Calculator", "Groups and modes")


def project_of(name):
    return with_life_table(Project(), read_table(reference_file(name)))


def row(view, label, table=0):
    rows = zip(*view.tables[table].table.columns, strict=True)
    return next(cells[1:] for cells in rows if cells[0].startswith(label))


def names(plot):
    return {layer.name for layer in plot.figure.layers}


def test_the_first_view_answers_and_builds_nothing_else(driver):
    tab = driver.example("barrels-2020", "Likelihood")
    view, known = tab.pages["Contours"], REFERENCE["weibull"]["examples/barrel_2020.csv, found"]
    assert "wear out" in tab.answer.text()
    assert "short of the rated 7,500" in tab.answer.text()
    assert row(view, "Shape") == pytest.approx((known["shape"], *known["shape_lr_95"]), rel=1e-4)
    assert {"Best fit", "Shape 1", "Rated life"} <= names(view.plots[0])
    assert (
        view.plots[1].figure.readout(1000, 1)
        == "Shape 1\nScale 1,000\xa0EFC\nMean life 1,000\xa0EFC"
    )
    assert not any(tab.pages[title].plots for title in VIEWS[1:])
    driver.choose("failures", "When it failed")
    assert row(view, "Shape")[0] == pytest.approx(3.7109529)


def test_a_drag_keeps_the_fit_and_ends_on_the_last_value(driver):
    tab = driver.example("barrels-2020", "Likelihood")
    view, slider = tab.pages["Contours"], driver.find("rated_life_slider")
    table, prior = view.tables[0].table, view.plots[2].figure
    for step in range(200, 60, -10):
        slider.setValue(step)
    driver.settle()
    rated = driver.document.project.get(PriorSettings).rated_life
    assert f"beyond the rated {rated:,.0f}" in tab.answer.text()
    assert f"above the rated {rated:,.0f}" in view.aside.text()
    assert (view.tables[0].table, view.plots[2].figure) == (table, prior)


def test_zooming_recomputes_both_plots(driver):
    left, right = driver.example("barrels-2020", "Likelihood").pages["Contours"].plots[:2]
    whole = left.figure.x.limits
    left.box.setRange(xRange=np.log10([2600, 3000]), yRange=(3, 6), padding=0)
    left.box.sigRangeChangedManually.emit((True, True))
    driver.settle()
    assert right.figure.x.limits == pytest.approx((2600, 3000))
    assert np.nanmax(left.figure.layers[0].x) == pytest.approx(3000)
    right.reset_view()
    driver.settle()
    assert 10 ** np.array(left.box.viewRange()[0]) == pytest.approx(whole)


def test_no_maximum_is_explained_and_weibayes_still_answers(driver):
    tab = driver.open(project_of("awkward/no_failures.csv"), "Likelihood")
    assert "no unit has failed" in tab.messages.text()
    assert "With the prior" in tab.answer.text()
    assert "Likeliest" in names(tab.pages["Contours"].plots[1])
    assert "Best fit" not in names(tab.pages["Contours"].plots[0])
    view = driver.view("Calculator")
    assert "Weibayes" in tab.messages.text()
    assert not tab.answer.text()
    driver.choose("family", "Weibayes")
    least = np.sqrt((300**2 + 450**2 + 800**2) / np.log(20) * -np.log(0.9))
    assert row(view, "B10")[1] == pytest.approx(least)


def test_the_calculator_names_its_bounds(driver):
    tab = driver.example("fans", "Likelihood")
    view = driver.view("Calculator")
    driver.type("share_failed", "50")
    assert row(view, "B50")[0] == pytest.approx(26296.845 * np.log(2) ** (1 / 1.0584458))
    driver.choose("one_sided", "One-sided")
    for method in ("Fisher", "Bayesian"):
        driver.choose("bounds", method)
        assert f"one-sided {method} bounds" in view.tables[0].note.text()
    driver.choose("family", "Lognormal")
    assert "need the Weibull family" not in tab.messages.text()
    driver.choose("family", "Exponential")
    assert "need the Weibull family" in tab.messages.text()
    assert not view.tables[0].isVisible()


def test_rank_regression_and_the_misfit_warning(driver):
    tab = driver.open(project_of("data/life/defective_sample.csv"), "Likelihood")
    assert "does not describe these data" in tab.answer.text()
    assert "plainly misses" in tab.messages.text()
    view = driver.view("Probability plot")
    driver.choose("second_line", "Rank regression, Y on X")
    assert "Rank regression, Y on X" in names(view.plots[0])


def test_failure_modes_are_fitted_apart(driver):
    driver.open(project_of("data/life/shockabsorber.csv"), "Likelihood")
    view = driver.view("Groups and modes")
    assert row(view, "Mode2")[:4] == pytest.approx((38, 4, 2.822211, 40865.861), rel=1e-4)
    assert {"Mode1", "Mode2", "Combined"} <= names(view.plots[2])


def test_views_of_earlier_data_are_cleared(driver):
    tab = driver.example("fans", "Likelihood")
    calculator = driver.view("Calculator")
    driver.view("Contours")
    driver.example("wheels", "Likelihood")
    assert not calculator.tables[0].table.headings
    driver.open(
        with_life_table(Project(), Table.of({"age": [5, -1], "failed": [1, 1]})), "Likelihood"
    )
    assert "Row 2" in tab.messages.text()
    assert not tab.views.isVisible()


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_files_get_a_sentence_or_a_reason_in_every_view(driver, name):
    tab = driver.open(project_of(f"awkward/{name}"), "Likelihood")
    unfitted = name.startswith("no_")
    said = {
        "Contours": "The data alone cannot say" if unfitted else "units wear out",
        "Probability plot": "units wear out",
        "Survival and hazard": "One unit in ten fails by",
        "Calculator": "10\u00a0% of new units fail by",
        "Groups and modes": "To compare sites, batches or failure modes, the data need",
    }
    for title in VIEWS:
        driver.view(title)
        errors = [problem.code for problem in tab.messages.problems if problem.severity == "error"]
        if unfitted and title in VIEWS[1:4]:
            assert (tab.answer.text(), errors) == ("", ["no-maximum"])
        else:
            assert said[title] in tab.answer.text()
            assert not errors


@pytest.mark.usefixtures("qtbot")
def test_the_section_has_findings_and_a_what_if():
    project = EXAMPLES["barrels"].added_to(Project())
    (section,) = build_sections("Likelihood", project, SILENT)
    assert len(section.findings) == 5
    assert all(not figure_image(found.figure, None).isNull() for found in section.findings)
    rated = slider_of(project, "Likelihood", "Contours")
    moved = rated.applied(project, 2500).changing(LikelihoodSettings, split_column="site")
    life, groups = build_sections("Likelihood", moved, SILENT)
    assert "does not rule out the rated 2,500" in life.findings[0].sentence
    assert "cannot tell whether they differ" in groups.findings[0].sentence


def test_too_many_intervals_give_estimates_without_contours(driver, monkeypatch):
    monkeypatch.setattr("core.likelihood.contour_maps.MOST_INTERVALS", 2)
    tab = driver.open(project_of("awkward/decade_intervals.csv"), "Likelihood")
    assert "Contours are not drawn" in tab.messages.text()
    assert row(tab.pages["Contours"], "Shape")[0] == pytest.approx(0.55329314)
