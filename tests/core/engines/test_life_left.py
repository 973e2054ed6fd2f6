import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.engines.fitting.model import Noise
from core.engines.remaining.calibration import HIGH, LEVELS, LOW
from core.engines.remaining.learning import learn, validation
from core.engines.remaining.outlook import learnt_outlook, removals
from core.engines.remaining.projection import drift_line
from core.engines.remaining.sentences import rough
from core.engines.remaining.study import learn_life_left, life_left
from core.errors import InputError
from core.tables.table import Column, Table
from tests.benchmarks.life_left import scored, turbofan_tables
from tests.core.engines.fleets import SENSORS, table_of, worn
from tests.reference import reference_file

HISTORIES, (RUNNING, LEFT) = worn(1, 40)[0], worn(2, 150, running=True)


@pytest.fixture(scope="module")
def model():
    return learn_life_left(table_of(HISTORIES))


def codes(life):
    return {problem.code for problem in life.problems}


@pytest.mark.parametrize(
    ("options", "regimes", "drivers"),
    [
        ({}, 1, {"load", "air"}),
        ({"conditions": "regimes"}, 3, set()),
        ({"conditions": "none"}, 1, set()),
        ({"missing": 0.15}, 1, {"load", "air"}),
        ({"life": 20}, 1, {"load", "air"}),
    ],
)
def test_conditions_and_sensors_are_found_and_the_intervals_hold(options, regimes, drivers):
    learnt, cap = learn(worn(1, 60, **options)[0]), 0.6 * options.get("life", 150)
    found, (running, left) = learnt.conditions, worn(2, 300, running=True, **options)
    assert (len(found.centres), set(found.named(found.drivers))) == (regimes, drivers)
    assert set(found.named(found.sensors)) == SENSORS
    rmse, coverage, _ = scored(learnt_outlook(learnt, running)[0], left, cap)
    assert rmse < 0.55 * np.minimum(left, cap).std()
    assert 0.82 <= coverage <= 0.97
    assert validation(learnt, cap).figures()[0] == pytest.approx(rmse, rel=0.3)


@pytest.mark.parametrize(
    ("name", "coverage", "width"), [("FD001", (0.82, 0.97), 76), ("FD002", (0.85, 0.96), 87)]
)
def test_the_simulated_turbofans(name, coverage, width):
    histories, running, left = turbofan_tables(reference_file("data/rul"), name)
    figures = scored(life_left(learn_life_left(histories), running).outlook, left, 125)
    assert figures[0] <= 12.5
    assert coverage[0] <= figures[1] <= coverage[1]
    assert figures[2] <= width


def test_an_estimate_uses_only_the_engines_past(model):
    table = table_of(RUNNING.of(np.arange(150) == 0, list(range(8))))
    trail = life_left(model, table).outlook.trail(0)
    then = life_left(model, table, as_of=trail.time[9]).outlook
    assert (then.low[0], then.high[0]) == pytest.approx((trail.low[9], trail.high[9]))


def test_dates_in_place_of_cycles_other_names_and_shuffled_rows_change_nothing(model):
    def disguised(runs):
        days = np.datetime64("2020-01-01") + (2 * runs.time + 17 * runs.engine).astype("m8[D]")
        sensors = {f"x{n}": 3 * values - 7 for n, values in enumerate(runs.readings.T)}
        table = Table.of({"id": table_of(runs).texts("unit"), "Date": days, **sensors})
        return table.take(np.random.default_rng(0).permutation(len(table)))

    dated = life_left(learn_life_left(disguised(HISTORIES)), disguised(RUNNING)).outlook
    counted = life_left(model, table_of(RUNNING)).outlook
    assert (dated.unit, counted.unit, dated.engines) == ("days", "cycles", counted.engines)
    assert np.median(np.abs(dated.estimates() / 2 - counted.estimates())) < 1.5
    with pytest.raises(InputError, match="count life in cycles, and this log in days"):
        life_left(
            model,
            table_of(RUNNING).with_column(replace(disguised(RUNNING).column("Date"), name="cycle")),
        )


def test_the_true_life_left_in_a_column_is_not_learnt_from(model):
    leaky = table_of(
        HISTORIES,
        RUL=HISTORIES.left,
        row=np.arange(len(HISTORIES.time)),
        log=np.log1p(HISTORIES.left),
    )
    learnt = learn_life_left(leaky, table_of(RUNNING, RUL=RUNNING.left, row=RUNNING.time))
    assert {"RUL", "row", "log"} <= {column.name for column in learnt.set_aside}
    assert learnt.scorer == model.scorer


def test_few_histories_are_owned_up_to_and_fewer_refused():
    def first(count):
        return table_of(HISTORIES.of(np.arange(40) < count, list(range(8))))

    life = life_left(learn_life_left(first(4)), table_of(RUNNING))
    assert "too-few-histories" in codes(life)
    assert life.doubtful
    assert scored(life.outlook, LEFT, 90)[1] > 0.8
    with pytest.raises(InputError, match="hold 2 engines"):
        learn_life_left(first(2))


def test_with_no_sensor_that_shows_wear_age_alone_is_used():
    life = life_left(learn_life_left(table_of(worn(1, 40, wear=0)[0])), table_of(RUNNING))
    assert "no-sensor-shows-wear" in codes(life)
    assert scored(life.outlook, LEFT, 90)[1] > 0.8


def test_a_history_that_stops_short_of_failure_is_named():
    table = table_of(HISTORIES).take((HISTORIES.engine != 6) | (HISTORIES.time < 50))
    assert learn_life_left(table).ended_sound == ("U7",)


def test_a_log_of_the_latest_cycles_alone_gets_wider_intervals_that_hold(model):
    whole, late = (life_left(model, table_of(RUNNING).take(RUNNING.left < n)) for n in (1e9, 20))
    assert "log-starts-late" in codes(late) - codes(whole)
    _, coverage, width = scored(late.outlook, LEFT, 90)
    assert coverage >= 0.82
    assert width > scored(whole.outlook, LEFT, 90)[2]


def test_logs_unlike_the_histories_are_doubted_or_refused(model):
    table = table_of(RUNNING)
    assert not life_left(model, table).doubtful
    assert life_left(model, table.with_column(Column("a", table.numbers("a") + 40))).doubtful
    assert "read-less-often" in codes(life_left(model, table.take(RUNNING.left % 5 == 0)))
    windows = learn_life_left(table_of(HISTORIES).take(HISTORIES.left < 50))
    assert "histories-of-one-length" in codes(life_left(windows, table))
    washed = table_of(RUNNING, Overhaul=(RUNNING.time == 30) * 1.0)
    assert "life-left-spans-restarts" in codes(life_left(model, washed))
    blank = np.where((RUNNING.engine == 0) & (RUNNING.left < 12), np.nan, table.numbers("load"))
    assert "no-recent-readings" in codes(life_left(model, table.with_column(Column("load", blank))))
    with pytest.raises(InputError, match="no column “b”"):
        life_left(model, Table(tuple(c for c in table.columns if c.name != "b")))


def test_removals_are_poisson_binomial_and_match_what_happens(model):
    # SciPy's distribution takes no more than about 60 chances.
    outlook = life_left(model, table_of(RUNNING).take(RUNNING.engine < 50)).outlook
    due = removals(outlook, 20.0)
    for end, total, low, high in zip(due.ends, due.total, due.low, due.high, strict=True):
        count = stats.poisson_binom((outlook.quantiles <= end).mean(axis=1))
        assert (total, low, high) == pytest.approx((count.mean(), *count.ppf([0.05, 0.95])))
        assert total == pytest.approx((end >= LEFT[:50]).sum(), abs=4)


def test_a_projection_reaches_the_margin_when_its_band_does_and_holds_the_truth():
    time, random, held = np.arange(200.0), np.random.default_rng(0), []
    for noise in random.standard_normal((300, 260)):
        degrees = 0.06 * np.maximum(time - 99, 0) + noise[60:] - noise[:60].mean()
        line = drift_line(time, degrees, 1.0, Noise(), 60)
        times = line.times_to(10)
        held.append(times[LOW] <= 200 / 3 <= times[HIGH])
        for place in (LOW, 100, HIGH):
            if np.isfinite(times[place]):
                assert line.at(times[place], 1 - LEVELS[place]) == pytest.approx(10)
    assert 0.85 <= np.mean(held) <= 0.96
    assert line.times_to(3)[HIGH] == 0
    assert np.isinf(drift_line(time, 5 + noise[:200], 1.0, Noise(), 60).times_to(10)[HIGH])


def test_rounding():
    assert [rough(t) for t in (0, 0.234, 7.4, 94.4, 1234, np.inf)] == [
        "0",
        "0.23",
        "7",
        "94",
        "1,200",
        "never",
    ]


def test_the_command(command, tmp_path):
    for name, runs in (("failed", HISTORIES), ("fleet", RUNNING)):
        cells = np.column_stack([runs.engine + 1, runs.time, runs.readings])
        header = ",".join(("unit", "cycle", *runs.columns))
        np.savetxt(tmp_path / f"{name}.csv", cells, "%.6g", ",", header=header, comments="")
    words = "remaining", tmp_path / "fleet.csv", "--history", tmp_path / "failed.csv"
    code, out, _ = command(*words, "--cap", "60", "--json")
    engines = json.loads(out)["engines"]
    assert (code, [e["engine"] for e in engines]) == (0, [str(n) for n in range(1, 151)])
    assert max(e["estimate"] for e in engines) <= 60 < max(e["interval"][0] for e in engines)
    code, out, _ = command(*words, "--conditions", "load,air", "--keep-out", "d")
    assert out.startswith("Plan to remove engine ")
    assert "by 3 sensors, allowing for load and air" in out
    code, _, err = command(*words[:2])
    assert (code, "--margin" in err) == (2, True)
