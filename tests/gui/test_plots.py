from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from gui.palette import LIGHT
from gui.plots import geometry
from gui.plots.export import figure_image, save_figure
from gui.plots.figure import Axis, Band, Bars, Cells, Figure, Guide, Line, Points, Span, Text
from gui.plots.ticks import ticks
from gui.plots.view import PlotView


def texts(axis, low, high, most):
    return [text for _, text in ticks(axis, low, high, most)]


def test_ticks_are_round_and_readable():
    assert texts(Axis("", "log"), 2.9, 4.1, 3) == ["1,000", "2,000", "5,000", "10,000"]
    assert texts(Axis("", style="plain"), 2019.6, 2022.2, 8) == ["2020", "2021", "2022"]
    assert texts(Axis("", style="percent"), 0, 0.31, 3) == ["0 %", "10 %", "20 %", "30 %"]
    assert texts(Axis("", style="date"), 1.57e9, 1.66e9, 5) == ["2020", "2021", "2022"]


@given(st.floats(-200, 200), st.floats(1e-6, 90), st.sampled_from(["linear", "log"]))
def test_any_range_has_a_few_distinct_ticks(low, width, scale):
    found = texts(Axis("", scale), low, low + width, 8)
    assert 2 <= len(set(found)) == len(found) <= 12


def test_thinning_keeps_a_lone_spike():
    x, y = np.arange(1e6), np.random.default_rng(1).normal(size=10**6)
    y[[123_457, 999_999]] = 40, -40
    thin_x, thin_y = geometry.line_in_view(x, y, (0, 1e6))
    assert len(thin_x) < 5000
    assert thin_x[np.abs(thin_y) == 40].tolist() == [123_457, 999_999]
    kept = geometry.distinct_points(x, y, ((0, 1e6), (-50, 50)))
    assert {123_457, 999_999} <= set(kept.tolist())


def every_layer(values, scale):
    layers = [
        *(Line(values, values, step=True), Points(values, values), Band(values, 0, values)),
        *(Bars(values, values), Span(0, 1), Cells(np.array([values], dtype=float))),
        *(Guide(x=value) for value in values),
        *(Text(value, value, "a") for value in values),
    ]
    return Figure("Odd", Axis("x", scale), Axis("y", scale), layers)


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("values", [[], [5], [0, -1], [np.nan, np.inf], [1e-300, 1e300]])
def test_odd_values_give_a_finite_view_on_screen_and_page(qtbot, values, scale):
    figure, view = every_layer(values, scale), PlotView()
    qtbot.addWidget(view)
    view.show()
    view.show_figure(figure)
    view.grab()
    figure_image(figure)
    assert np.isfinite(view.box.viewRange()).all()


def test_hover_and_zoom_speak_in_the_data_units(qtbot):
    points = Points([10, 1000], [1, 2], describe=lambda i: f"<b>unit {i}</b>")
    figure = Figure("", Axis("Age", "log"), Axis("y"), [points], lambda x, y: f"{x:.0f} {y:.1f}")
    view = PlotView()
    qtbot.addWidget(view)
    view.resize(600, 400)
    view.show()
    view.show_figure(figure)
    view.grab()
    for at, text in (((3, 2), "<b>unit 1</b>"), ((2, 1.5), "100 1.5")):
        view.canvas.scene().sigMouseMoved.emit(view.box.mapViewToScene(QPointF(*at)))
        assert view.readout.text() == text
    view.box.setRange(xRange=(1, 2), yRange=(0, 1), padding=0)
    with qtbot.waitSignal(view.zoomed) as zoomed:
        view.box.sigRangeChangedManually.emit([True, True])
    assert zoomed.args[0] == ((10, 100), (0, 1))
    view.show_figure(figure)
    assert view.box.viewRange()[0] == [1, 2]


def test_saved_pictures_hold_the_data_and_the_users_text(qapp, tmp_path):
    bars = Bars([0], [1], width=1, opacity=1, colour=1, name="<i>A & B</i>")
    figure = Figure("T", Axis("Age (h)"), Axis("y"), [bars])
    save_figure(figure, tmp_path / "a.png")
    assert QImage(str(tmp_path / "a.png")).pixelColor(960, 540).name() == LIGHT.series[1]
    save_figure(figure, tmp_path / "a.svg")
    words = {text.strip() for text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()}
    assert {"Age (h)", "<i>A & B</i>"} <= words
