"""Measured wear from users' tables."""

import json
import math
import re

import numpy as np
import pytest

from core.damage import examples
from core.damage.measured.columns import READINGS
from core.damage.measured.study import measured_wear
from core.damage.opening import damage_kind, with_damage_table
from core.damage.settings import DamageSettings, MeasuredSettings
from core.damage.synthetic import boom_stresses, bore_readings
from core.errors import InputError
from core.project.project import Project
from core.tables.examples import example_table
from core.tables.reading import read_text
from core.tables.table import Table
from tests.core.damage.building import faults_of, project_of

pytestmark = pytest.mark.filterwarnings("error")
# Pad A loses 1 mm in 100 km and pad B 2 mm, so from 12 mm they reach 3 mm at 900 and 450 km.
ROWS = [
    (pad, km, 12 - rate * km / 100) for pad, rate in ((1, 1), (2, 2)) for km in (100, 150, 200, 300)
]


def project(text, limit=3.0, **settings):
    return project_of({READINGS: text}, MeasuredSettings(limit, **settings))


def table_text(head, form, rows=ROWS):
    return "\n".join([head, *(form.format(*row) for row in rows)])


def codes(result):
    return [problem.code for problem in result.problems]


@pytest.mark.parametrize(
    "text",
    [
        table_text("pad,km,thickness (mm)", "{},{},{}"),
        table_text("Belag;Laufleistung;Rest", "B{};{};{}"),
        table_text("x,y,z", "{},{},{}"),
        table_text("Lining mm,Odometer reading,Truck", "{2},{1},T{0}"),
        table_text("row id,truck,km,left", "r{0}{1},{0},{1},{2}"),
        table_text(
            "pad,visit,km,left,by",
            "{0},{3},{1},{2},Kim",
            [(*r, at % 4) for at, r in enumerate(ROWS)],
        ),
        table_text("pad,km,thickness", "{},{},{}", [ROWS[at] for at in (2, 3, 7, 0, 5, 6, 4, 1)]),
        "km,front,rear\n100,11,10\n150,10.5,9\n200,10,8\n250,,7\n300,9,6",
        "pad,At 100 km,At 150 km,At 200 km,At 300 km\nA,11,10.5,10,9\nB,10,9,8,6",
    ],
)
def test_falling_pads_with_no_noise_and_no_start_in_any_layout(text):
    result = measured_wear(project(text))
    assert result.left == pytest.approx(np.tile([600, 150], (3, 1)), rel=2e-3)
    assert result.path.name == "line"


def test_two_columns_that_could_be_the_measurement_are_asked_about():
    unsure = project(table_text("pad,km,inner,outer", "{0},{1},{2},{2}5"))
    with pytest.raises(InputError, match="Which column holds the measurement") as question:
        measured_wear(unsure)
    inner = question.value.problem.cures[0]
    assert inner.option == ("--column", "inner")
    assert measured_wear(inner.edit(unsure)).left[1] == pytest.approx([600, 150], rel=2e-3)


def test_dates_give_the_usage_or_the_rate():
    dated = [(*row, np.datetime64("2024-01-01") + row[1]) for row in ROWS]
    by_date = measured_wear(project(table_text("pad,seen,depth", "{0},{3},{2}", dated)))
    assert (by_date.left[1], by_date.log.usage_unit) == (
        pytest.approx([600, 150], rel=2e-3),
        "days",
    )
    by_km = measured_wear(project(table_text("pad,seen,km,depth", "{0},{3},{1},{2}", dated)))
    assert by_km.log.rates == pytest.approx([365.25, 365.25])


def test_one_reading_each_needs_the_size_when_new_and_says_what_it_assumes():
    text = "pad,km,thickness\nA,300,9\nB,300,6\nC,200,9\nD,100,11"
    with pytest.raises(InputError, match="size when new"):
        measured_wear(project(text))
    result = measured_wear(project(text, nominal=12.0))
    assert "noise-assumed" in codes(result)
    assert result.left[1, :3] == pytest.approx([600, 150, 400], rel=0.05)
    assert (result.left[2] > 1.15 * result.left[0]).all()


@pytest.mark.parametrize(
    "rows",
    [
        "A,12,10.1\nA,24,8.4\nB,9,10.9\nB,21,9.3\nB,30,8.2\nC,15,8.9\nC,33,5.2\nD,8,10.8",
        "A,10,10.1\nA,20,9.1\nA,30,8.1",
    ],
)
def test_a_few_readings_that_some_path_fits_exactly_leave_a_doubt(rows):
    result = measured_wear(project("truck,km,thickness\n" + rows))
    assert (result.path.name, codes(result)[0]) == ("line", "bend-unknown")
    assert (result.left[2] > 1.04 * result.left[0]).all()


def test_a_unit_read_only_when_new_takes_the_fleets_life():
    rows = [*ROWS, (3, 100, 10.4), (3, 200, 9.1), *((pad, 0, 12) for pad in (1, 2, 3, 4))]
    result = measured_wear(project(table_text("pad,km,thickness", "{},{},{}", rows)))
    low, middle, high = result.left[:, 3]
    assert low < 450 < middle < 900 < high
    assert "start-left-out" in codes(result)


def test_a_power_path_is_of_the_change_from_each_units_first_reading():
    rng, usage = np.random.default_rng(1), np.tile([0, 100, 400, 900.0], 6)
    new, rate = rng.normal(155, 0.05, 6), rng.uniform(0.02, 0.03, 6)
    bores = new.repeat(4) + rate.repeat(4) * usage**0.5 * rng.lognormal(0, 0.005, 24)
    table = Table.of({"tube": np.arange(6).repeat(4), "rounds": usage, "bore": bores})
    settings = MeasuredSettings(156.5, path="power")
    result = measured_wear(READINGS.filled(Project(), table).with_settings(settings))
    assert result.lives[1] == pytest.approx(((156.5 - new) / rate) ** 2, rel=0.03)
    assert "change-modelled" in codes(result)
    later = measured_wear(READINGS.filled(Project(), table.take(usage > 0)).with_settings(settings))
    assert later.lives[1] == pytest.approx(result.lives[1], rel=0.1)
    assert "power-on-sizes" in codes(later)


def test_a_stress_speeds_the_rate_and_is_offered_if_it_is_not_chosen():
    rng, volts = np.random.default_rng(1), np.repeat([10, 20, 40.0], 20)
    usage, units = np.tile([1, 2, 3, 4.0], 15), np.arange(15).repeat(4)
    drift = (volts / 10) ** 2 * rng.normal(1, 0.03, 15)[units] * usage + rng.normal(0, 0.02, 60)
    table = Table.of({"unit": units, "hours": usage, "voltage": volts, "drift": drift})
    plain = READINGS.filled(Project(), table).with_settings(MeasuredSettings(100.0, use_stress=5.0))
    offer = next(p for p in measured_wear(plain).problems if p.code == "stress-unused")
    assert measured_wear(offer.cures[0].edit(plain)).share.half == pytest.approx(400, rel=0.06)


def test_a_limit_given_as_a_change_is_refused_with_its_cure():
    given = examples.bores(Project()).changing(MeasuredSettings, limit=2.0, nominal=155.0)
    with pytest.raises(InputError, match="never reach 2") as refusal:
        measured_wear(given)
    assert refusal.value.problem.cures[0].edit(given).get(MeasuredSettings).limit == 157


def test_doubts_and_faults():
    head, form = "pad,km,thickness", "{},{},{}"
    renewed = measured_wear(project(table_text(head, form, [*ROWS, (2, 400, 12)])))
    assert [p.row for p in renewed.problems if p.code == "part-replaced"] == [8]
    wrong = examples.bores(Project()).changing(MeasuredSettings, path="line")
    assert "path-rejected" in codes(measured_wear(wrong))
    assert "far-extrapolation" in codes(measured_wear(project(table_text(head, form), -40.0)))
    with pytest.raises(InputError, match="all above zero"):
        measured_wear(project(table_text(head, form), -1.0, path="exponential"))
    spoilt = project(table_text(head, form, [*ROWS, (2, -5, "worn")]))
    assert set(faults_of(measured_wear, spoilt)) == {
        (READINGS.key, 8, n) for n in ("km", "thickness")
    }
    flat = measured_wear(project(table_text(head, "{},{},12")))
    assert flat.sentence == "No unit is on its way to 3."


@pytest.mark.parametrize("limit", [157.0, 156.5])
def test_the_headline_agrees_with_its_table_and_its_plot(limit):
    result = measured_wear(examples.bores(Project()).changing(MeasuredSettings, limit=limit))
    rows = list(zip(*result.tables[0].columns, strict=True))
    worn = [row[0] for row in rows if row[4] >= limit or row[1] == 0]
    assert worn == [row[0] for row in rows if row[6] == "Worn out"]
    assert bool(worn) == (limit < 157)
    assert all(name in result.sentence.partition(" now:")[0] for name in worn)
    name, middle, low, high, *_ = rows[len(worn)]
    assert middle == min(row[1] for row in rows[len(worn) :])
    said = re.search(rf"tube {name} within (\d+) .* about (\d+) .* to (\d+)\)", result.sentence)
    assert [float(v) for v in said.groups()] == pytest.approx([low, middle, high], rel=0.1)
    assert float(said[1]) <= low < high <= float(said[3])
    at_limit = result.prediction.units.sizes(result.shown, result.lives[1:2, result.shown], 0.5)
    assert at_limit == pytest.approx([limit], abs=0.005)


def test_the_command(command, tmp_path):
    (tmp_path / "pads.csv").write_text(table_text("pad,km,thickness", "{},{},{}"))
    words = "damage", "measured", str(tmp_path / "pads.csv"), "--threshold", "3", "--json"
    answer = json.loads(command(*words, "--at", "300,600")[1])
    assert [(u["name"], round(u["life_left"])) for u in answer["units"]] == [("1", 600), ("2", 150)]
    assert answer["fraction_failed"] == pytest.approx([0.00135, 0.5], abs=1e-3)
    assert math.isfinite(answer["loglik"])
    assert command(*words, "--law", "power")[0] == 2


def test_tables_are_told_apart():
    lives = np.random.default_rng(1).weibull(2, 200) * 100
    assert [damage_kind(t) for t in (bore_readings(), boom_stresses())] == ["measured", "cycles"]
    others = [
        *map(
            example_table, ("barrel_inspections.csv", "absorber_landings.csv", "frigate_hours.csv")
        ),
        *(Table.of({name: lives}) for name in ("hours", "breaking load", "x")),
        Table.of({"stress": np.repeat([10, 20], 100), "hours": lives}),
        read_text(
            "unit,date,hours\nA,2020-01-01,5\nA,2021-01-01,9\nB,2020-01-01,2\nB,2021-01-01,7"
        ),
    ]
    assert [damage_kind(table) for table in others] == [None] * len(others)
    opened = with_damage_table(examples.bores(Project()), bore_readings(), "measured")
    assert (opened.get(DamageSettings).view, opened.get(MeasuredSettings).limit) == (
        "measured",
        None,
    )
