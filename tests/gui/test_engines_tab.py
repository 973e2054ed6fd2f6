import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from core.engines import analysis as entry_points
from core.engines import source
from core.engines.examples import fleet
from core.engines.remaining.source import project_life_left
from core.engines.settings import AlarmSettings, ChartSettings, EngineModel, EngineSettings
from core.engines.synthetic import Fault, synthetic_fleet
from core.export import save_table
from core.progress import SILENT
from core.project.project import Project
from core.project.storage import open_project, save_project
from core.results import ResultTable
from core.tables.table import Table
from gui.plots.figure import Cells, Line, Points, Span, Text
from gui.section import build_sections
from tests.core.engines import fleets, naive
from tests.reference import DATA
from tests.sliders import slider_of

VIEWS = ("Watch list", "Each engine", "Model")


def model_view(driver, shown):
    """The plots that the Model view then has on show."""
    page = driver.view("Model")
    driver.choose("model_view", shown)
    return [plot for plot in page.plots if plot.isVisible()]


def write(path, made, header=True):
    names = ",".join(made) if header else ""
    np.savetxt(path, np.column_stack(list(made.values())), "%.8g", ",", header=names, comments="")
    return path


def project_of(made, **changes):
    return source.with_engine_log(Project(), Table.of(made)).with_settings(
        naive.settings(**changes)
    )


def click_at(driver, plot, x, y):
    at = plot.canvas.mapFromScene(plot.box.mapViewToScene(QPointF(x, y)))
    QTest.mouseClick(plot.canvas.viewport(), Qt.LeftButton, pos=at)
    driver.settle()


def spans(page):
    return [
        plot.figure.y.limits[1] - plot.figure.y.limits[0] for plot in page.plots if plot.isVisible()
    ]


def test_the_example_fills_every_view_and_fits_the_screen(driver):
    tab = driver.tab("Engines")
    driver.click("Example: Jet engine fleet")
    assert tab.answer.text().startswith("Look at engine E17 first: it is running 11\u00a0°C hot")
    assert tab.pages["Watch list"].tables[0].table.columns[0][:2] == ("E17", "E05")
    assert list(tab.pages) == ["Watch list", "Life left", "Each engine", "Model", "Columns"]
    assert all(plot.figure.layers for plot in driver.view("Each engine").plots)
    driver.view("Life left")
    assert "E17 first: it is projected to reach the 20\u00a0°C margin" in tab.answer.text()
    for shown, count in (("Layers", 4), ("Diagnostics", 3), ("Terms and fit", 2)):
        assert [bool(plot.figure.layers) for plot in model_view(driver, shown)] == [True] * count
    layers = model_view(driver, "Variable map")[0].figure.layers
    cells = [layer for layer in layers if isinstance(layer, Cells)]
    assert "4\u00a0°C" in [layer.text for layer in layers if isinstance(layer, Text)]
    assert cells[0].shares.shape[1] == 24
    tab.row_panel.show()
    size = tab.minimumSizeHint()
    assert size.width() < 1000
    assert size.height() < 560


def test_picking_an_engine_and_clicking_a_point(driver):
    tab = driver.example("engines")
    tab.pages["Watch list"].tables[0].select_row(1)
    driver.settle()
    assert "Engine E05" in [layer.name for layer in tab.pages["Watch list"].plots[0].figure.layers]
    spike = tab.analysis.watch.engines[1].since
    click_at(
        driver,
        tab.pages["Watch list"].plots[1],
        311,
        tab.analysis.scores.layers[2].studentized[spike],
    )
    assert tab.row_panel.isVisible()
    assert tab.row_panel.title.text() == "Engine E05, flight 311"
    assert "past the spike limit" in tab.row_panel.sentence.text()
    assert tab.row_panel.cells.table.title == f"Row {310 * 24 + 5}"
    driver.choose("training", "Each engine's first rows")
    assert not tab.row_panel.isVisible()


def test_scales_and_pages_of_small_multiples(driver):
    tab = driver.example("engines")
    layers = driver.view("Model")
    assert spans(layers)[0] > 4 * spans(layers)[3]
    driver.click("common_scale")
    assert spans(layers) == pytest.approx([spans(layers)[0]] * 4)
    driver.choose("residuals", "Studentized")
    limit = tab.analysis.watch.spike_limit
    dashes = [x for x in layers.plots[3].figure.layers if isinstance(x, Line) and x.dash == "dash"]
    assert [line.y[-1] for line in dashes] == [limit, -limit]
    assert layers.plots[3].figure.y.title == "Sigmas"
    page = driver.view("Each engine")
    assert [p.figure.title for p in page.plots[:2]] == ["Engine E17: drift", "Engine E05: spike"]
    assert len(set(spans(page))) == 1
    driver.click("Next engines")
    driver.click("Next engines")
    last = [plot.figure.title for plot in page.plots if plot.isVisible()]
    assert last == [f"Engine {engine.name}" for engine in tab.analysis.watch.engines[18:]]


def test_the_charts_keep_their_axes_for_the_next_log(driver):
    plots = driver.example("engines").pages["Watch list"].plots
    driver.open(Project(), "Engines")
    driver.open(project_of(naive.columns()), "Engines")
    assert [plot.axes["left"].width() > 40 for plot in plots] == [True, True]


def test_dragging_the_training_period(driver):
    tab = driver.example("engines")
    plot = tab.pages["Watch list"].plots[0]
    region = next(drawn.item for drawn in plot._drawn if isinstance(drawn.layer, Span))
    region.setRegion((20.2, 199.9))
    driver.settle()
    settings = driver.document.project.get(EngineSettings)
    assert (settings.training, settings.training_from, settings.training_to) == ("period", 20, 200)
    assert tab.analysis.scores.training.sum() == 24 * 181
    driver.type("training_from", "900")
    assert "No row lies in the training period" in tab.messages.text()
    assert not tab.answer.text()
    assert not plot.isVisible()
    driver.document.undo()
    driver.settle()
    assert plot.isVisible()
    assert driver.find("training_from").text() == "20"


def test_a_headerless_file_is_named_and_its_units_are_asked_for(driver, tmp_path):
    made = naive.columns()
    tab = driver.tab("Engines")
    tab.open_file(write(tmp_path / "log.csv", made, header=False))
    driver.settle()
    assert tab.answer.text().startswith("This file has no header")
    driver.type("column_names", ",".join(made))
    assert tab.analysis is None
    assert "no unit for tgt, ambient, p30 and p20" in tab.messages.text()
    assert (
        "tgt in K, ambient in K, p30 in kPa and p20 in kPa"
        in tab.messages.problems[0].cures[0].detail
    )
    driver.click("Use these units")
    assert tab.pages["Watch list"].isVisible()
    assert (tab.analysis.log.roles, tab.analysis.log.units) == (naive.ROLES, naive.UNITS)
    driver.view("Columns")
    driver.choose("pressure_in", "s4")
    assert "no unit for s4" in tab.messages.text()


def test_forcing_in_and_keeping_out(driver):
    made = naive.columns(own=0)
    tab = driver.open(project_of(made), "Engines")
    driver.view("Columns")
    for name, action in (("s0", "Keep out"), ("s4", "Force in")):
        tab.columns.listed.select_row(list(made).index(name))
        driver.click(action)
    model = tab.analysis.model
    assert [model.variables[term].name for term in model.layers[1].terms[3:]] == ["s4", "s1"]


def test_a_kept_model_monitors_after_reopening_without_a_refit(driver, tmp_path, monkeypatch):
    made = naive.columns(cycles=120)
    made["tgt"] += 9 * ((made["engine"] == 2) & (made["cycle"] > 100))
    early, later = (
        {name: values[rows] for name, values in made.items()}
        for rows in (made["cycle"] <= 70, made["cycle"] > 70)
    )
    tab = driver.open(project_of(early), "Engines")
    model = tab.analysis.model
    tab.monitor_file(write(tmp_path / "later.csv", later))
    driver.settle()
    assert tab.answer.text().startswith("Look at engine 2 first")
    save_project(driver.document.project, tmp_path / "kept.wearout")
    with monkeypatch.context() as patch:
        patch.delattr(entry_points, "fit_layers")
        patch.delattr(entry_points, "resistant_fit")
        driver.open(open_project(tmp_path / "kept.wearout"), "Engines")
        tab.open_file(write(tmp_path / "next.csv", later | {"engine": later["engine"] + 1}))
        driver.settle()
        assert "New to the model: 1 engine (5)" in tab.messages.text()
        assert driver.document.project.get(EngineModel) == model
        assert all(driver.view(title).page for title in VIEWS)
    driver.click("Back to the training log")
    assert not tab.analysis.monitoring


def test_a_long_log_is_thinned_without_losing_its_spike(driver):
    spike = Fault("E01", 31_234, 30.0)
    table = synthetic_fleet(1, 50_000, drift=None, spike=spike)
    tab = driver.open(source.with_engine_log(Project(), table), "Engines")
    plot = driver.view("Model").plots[3]
    x, y = next(d for d in plot._drawn if isinstance(d.layer, Line)).item.getData()
    assert len(x) < 5000
    assert x[y.argmax()] == spike.flight
    click_at(driver, plot, spike.flight, y.max())
    assert tab.row_panel.title.text() == "Engine E01, flight 31,234"


def test_a_large_fleet_shows_another_engines_spike_in_its_range():
    spike = Fault("E40", 777, 30.0)
    project = source.with_engine_log(Project(), synthetic_fleet(40, 1200, spike=spike))
    layers = build_sections("Engines", project, SILENT)[0].figures[3].layers
    top = [layer for layer in layers if isinstance(layer, Line) and layer.colour == "faint"][-1]
    assert len(top.x) <= 500
    assert top.x[top.y.argmax()] == spike.flight


def test_the_report_section_and_its_what_if():
    project = fleet(Project()).changing(ChartSettings, engine="E05")
    section, projected = build_sections("Engines", project, SILENT)
    assert "projected" in projected.findings[0].sentence
    first, second, *_ = section.findings
    assert "E17" in first.sentence
    assert second.sentence.startswith("Engine E05 spiked")
    red = [x for x in second.figure.layers if isinstance(x, Points) and x.colour == "alarm"]
    assert [list(marks.x) for marks in red] == [[311]]
    assert "Engine E17" in [layer.name for layer in section.figures[0].layers]
    assert all(finding.figure for finding in section.findings)
    assert section.tables[0].title == "Watch list"
    touchy = slider_of(project, "Engines", "Watch list").applied(project, 2.0)
    assert touchy.get(AlarmSettings).drift_sigmas == 2
    assert sum(e.alarmed for e in source.engine_analysis(touchy).watch.engines) > 10
    assert build_sections("Engines", Project(), SILENT) == []


def saved(table, path):
    save_table(ResultTable.of_columns("", [(c.name, c.values) for c in table.columns]), path)
    return path


def test_life_left_is_learnt_for_a_log_with_no_temperatures_and_kept(driver, tmp_path):
    running, left = fleets.worn(2, 15, running=True)
    tab = driver.tab("Engines")
    tab.open_file(saved(fleets.table_of(running), tmp_path / "fleet.csv"))
    driver.settle()
    assert "Life left can be learnt without it" in tab.messages.text()
    assert "Learn from failed engines" in driver.view("Life left").page.aside
    tab.learn_from(saved(fleets.table_of(fleets.worn(1, 30)[0]), tmp_path / "failed.csv"))
    driver.settle()
    said, page = tab.answer.text(), tab.pages["Life left"]
    assert said.startswith(f"Plan to remove engine {running.engines[left.argmin()]} first")
    assert "Tested on 30 failed engines" in page.aside.text()
    page.tables[0].select_row(3)
    driver.settle()
    assert page.plots[1].figure.title.startswith(f"Engine {page.tables[0].table.columns[0][3]}:")
    driver.type("horizon", "40")
    assert "in the next 40 cycles" in tab.answer.text()
    save_project(project := driver.document.project, tmp_path / "kept.wearout")
    reopened = open_project(tmp_path / "kept.wearout")
    before, after = (project_life_left(p).outlook.quantiles for p in (project, reopened))
    assert np.array_equal(before, after)
    assert [s.title for s in build_sections("Engines", reopened, SILENT)] == ["Engines: life left"]


def test_the_watch_list_is_ranked_by_life_left_and_can_be_seen_as_of_a_flight(driver):
    tab = driver.example("engine-life")
    table = tab.pages["Watch list"].tables[0].table
    assert tab.answer.text().startswith(f"Plan to remove engine {table.columns[0][0]} first")
    assert list(table.columns[2][:3]) == pytest.approx(sorted(table.columns[2])[:3], abs=2)
    driver.type("as_of", "150")
    assert tab.answer.text().startswith("As of flight 150: ")
    assert min(tab.pages["Watch list"].tables[0].table.columns[2]) > 100
    assert tab.pages["Watch list"].plots[0].figure.x.limits[1] < 155


def test_a_marked_wash_closes_an_alarm(driver):
    made = naive.columns(cycles=200, own=0)
    made["tgt"] -= 9 * ((made["engine"] == 2) & (made["cycle"] >= 120))
    tab = driver.open(project_of(made, training="first"), "Engines")
    assert tab.answer.text().startswith("Look at engine 2 first")
    driver.click("Washes and overhauls")
    driver.type("restart_engine", "2")
    driver.type("restart_from", "120")
    driver.click("Start a new baseline")
    assert tab.answer.text().startswith("No engine is in alarm")
    driver.click("Clear the marks")
    assert tab.answer.text().startswith("Look at engine 2 first")


def test_retraining_while_monitoring_takes_in_the_new_conditions(driver, tmp_path):
    early, later = fleets.hot_summer()
    tab = driver.open(project_of(early), "Engines")
    tab.monitor_file(write(tmp_path / "later.csv", later))
    driver.settle()
    assert tab.answer.text().startswith("No engine can be judged")
    assert not tab.page.trusted
    driver.click("Retrain on more")
    assert tab.answer.text() == "No engine is in alarm: all 4 run as expected."
    assert len(tab.analysis.log) == 800


def test_a_project_of_release_1_keeps_its_limits_and_offers_the_new_ones(driver):
    tab = driver.open(open_project(DATA / "release-1" / "engines.wearout"), "Engines")
    assert tab.analysis.scores.noise is None
    (cure,) = next(p for p in tab.messages.problems if p.code == "plain-limits").cures
    tab.messages.cure_chosen.emit(cure)
    driver.settle()
    assert tab.analysis.scores.noise
    assert tab.analysis.model.resistant
