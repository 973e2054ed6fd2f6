"""Synthetic repairs, measurements and engine logs, under headings from other trades."""

import json

import numpy as np
import pandas as pd
import pytest

from core.opening.kinds import weigh
from core.tables.reading import read_table

UNITS, READINGS = 4, 70


def repairs(unit, clock, date=None, status=None, shuffled=False):
    """Seven units repaired at a constant rate. `status` is its heading, then its two words."""
    random, rows = np.random.default_rng(1), []
    for n in range(7):
        ages = np.sort(random.uniform(50, 9000, random.integers(3, 8))).round()
        for age in [*ages, *[9000 + n] * bool(status)]:
            row = {unit: f"{'KLMNPQR'[n]}{20 + n}"}
            row |= {date: np.datetime64("2018-02-01") + int(age / 6)} if date else {}
            row |= {clock: age} if clock else {}
            rows.append(row | ({status[0]: status[1 + (age >= 9000)]} if status else {}))
    table = pd.DataFrame(rows)
    return table.sample(frac=1, random_state=1) if shuffled else table


def measurements(unit, clock, size, start, rate, dated=False, **constant):
    random, rows = np.random.default_rng(2), []
    for n in range(8):
        own = rate * random.lognormal(0, 0.2)
        for look in range(1, 7):
            when = np.datetime64("2021-01-10") + 60 * look + n if dated else 400 * look + 7 * n
            value = start + own * (look + random.normal(0, 0.15))
            rows.append({unit: f"W{n + 1}", clock: when, size: round(value, 3), **constant})
    return pd.DataFrame(rows)


def engine_log(labels, **further):
    """The third of four engines drifts hot. `labels` makes the first columns of (engine, row)."""
    random = np.random.default_rng(3)
    engine, row = np.divmod(np.arange(UNITS * READINGS), READINGS)
    air, ratio = random.uniform(0, 30, len(row)), random.uniform(12, 15, len(row))
    hot = (air + 273.15) * 1.65 * ratio**0.28 - 273.15 + random.normal(0, 1.5, len(row))
    hot += (engine == 2) * np.clip(row - 40, 0, None) * 0.35
    sensors = {"ITT (C)": hot, "Ambient (C)": air, "CDP (bar)": ratio, "Inlet pressure (bar)": 1.0}
    table = pd.DataFrame(labels(engine, row) | {n: np.round(v, 2) for n, v in sensors.items()})
    return table.assign(**{name: make(table) for name, make in further.items()})


def days(row):
    return np.datetime64("2023-05-01") + row


def named(engine):
    return np.array(["GT-A", "GT-B", "GT-C", "GT-D"])[engine]


def timetable(row):
    return np.random.default_rng(4).integers(100, 999, len(row))


def plain(engine, row):
    return {"Turbine": named(engine), "Date": days(row)}


def dropping(value, every):
    def spoil(table):
        return table["ITT (C)"].mask(table.index % every == 11, value(table))

    return {"ITT (C)": spoil}


REPAIRED = [
    repairs("Lift", "Trips", "Call-out date"),
    repairs("Locomotive", "km", "Date"),
    repairs("Boiler", "Running hours", status=("Event", "Breakdown", "End")),
    repairs("Asset", "Hours", status=("Outcome", "Failed", "OK"), shuffled=True),
    repairs("Scanner", None, "Repaired on"),
    repairs("Tractor", "Hour meter", "Date", ("Failed", 1, 0)),
    repairs("Chiller", "Age (days)", status=("Status", "failure", "censored")),
    repairs("Kiln", "Operating hours", "Stoppage date"),
]
MEASURED = [
    measurements("Wheelset", "km", "Flange (mm)", 32, -0.8),
    measurements("Battery", "Cycles", "Ah", 50, -1.1),
    measurements("Pipe spool", "Survey date", "Wall (mm)", 9.5, -0.2, dated=True),
    measurements("Luminaire", "Hours", "Lumens", 1200, -20),
    measurements("Cutter", "Minutes", "VB", 0, 0.04),
    measurements("Serial", "Days", "Leak rate", 0.1, 0.3, Site="North"),
    measurements("Filter", "Hours", "Pressure drop (kPa)", 2, 0.7),
    measurements("Chain", "Hours", "Elongation %", 0, 0.3, Inspector="JB"),
]
SPOILT_SENSORS = [
    engine_log(plain, **{"Exhaust degR": lambda t: ((t["ITT (C)"] + 273.15) * 1.8).round()}),
    engine_log(plain, **{"Panel gauge": lambda t: (t["ITT (C)"] / 5).round() * 5}),
    engine_log(plain, Margin=lambda t: (850 - t["ITT (C)"]).round()),
    engine_log(plain, **dropping(lambda t: 0, 37)),
    engine_log(plain, **dropping(lambda t: t["Ambient (C)"] + 3, 53)),
    engine_log(plain, **dropping(lambda t: -40, 61)),
]
MISPLACED_ROWS = [
    engine_log(lambda e, r: {"ESN": named(e), "Flight No": timetable(r), "Departed": days(r)}),
    engine_log(lambda e, r: {"Unit": named(e), "Flight": timetable(r)}),
    engine_log(lambda e, r: {"Unit": named(e), "Run hours": 8 * np.where(e == 2, r % 45, r)}),
    engine_log(lambda e, r: {"Unit": named(e), "Cycles": r % 50 + 1, "Logged": days(r)}),
    engine_log(
        lambda e, r: {
            "Vessel": named(e // 2),
            "Engine": np.where(e % 2, "Stbd", "Port"),
            "Date": days(r),
        }
    ),
    engine_log(lambda e, r: {"Tail": named(e // 2), "Pos": e % 2 + 1, "Cycle": r + 1}),
    engine_log(
        lambda e, r: {
            "Platform": named(e // 2),
            "Turbine": np.where(e % 2, "B", "A"),
            "Date": days(r),
        }
    ),
    engine_log(lambda e, r: {"Genset": named(e), "Date": days(r)}),
]


def headings(table):
    return ",".join(table.columns)


def written(table, tmp_path):
    table.to_csv(path := tmp_path / "table.csv", index=False)
    return path


@pytest.mark.parametrize("table", REPAIRED, ids=headings)
def test_repairs_are_sent_to_their_command(command, tmp_path, table):
    path = written(table, tmp_path)
    assert weigh(read_table(path)).best.key == "repairs"
    code, _, err = command("fit", path)
    assert (code, "wearout repairs" in err) == (2, True)
    found = json.loads(command("repairs", path, "--json")[1])
    assert (found["systems"], found["events"]) == (7, len(repairs("a", "b")))


@pytest.mark.parametrize("table", MEASURED, ids=headings)
def test_measurements_are_sent_to_their_command(command, tmp_path, table):
    code, _, err = command("fit", written(table, tmp_path), "--decimal", "point")
    assert (code, "wearout damage measured" in err) == (2, True)


@pytest.mark.parametrize("table", SPOILT_SENSORS + MISPLACED_ROWS, ids=headings)
def test_the_drift_is_found_unaided_or_after_the_first_answer(command, tmp_path, table):
    line = ["engines", written(table, tmp_path), "--train-first", 30, "--json"]
    code, out, _ = command(*line)
    if code:
        out = command(*line, *json.loads(out)["problems"][0]["cures"][0]["option"])[1]
    first, *others = json.loads(out)["watch_list"]
    assert first["engine"] in ("GT-C", "GT-B Port", "GT-B 1", "GT-B A")
    assert (first["alarm"], first["direction"], len(others)) == ("drift", "hot", 3)
    # It was made to end 10 degrees hot, and the smoothed size lags by about 3.
    assert 5 < first["size"] < 10


def lives(**columns):
    random = np.random.default_rng(5)
    ages = np.sort((900 * random.weibull(2, 36)).round() + 1)
    return pd.DataFrame({name: make(ages, np.arange(36)) for name, make in columns.items()})


LIVES = [
    lives(hours=lambda a, n: a, status=lambda a, n: np.where(n % 3, "Repaired", "Running")),
    lives(hours=lambda a, n: a, status=lambda a, n: np.where(n < 30, "Failed", "End of test")),
    lives(hours=lambda a, n: a, supplier=lambda a, n: named(n % 3)),
    lives(
        serial=lambda a, n: n + 700,
        usage=lambda a, n: a,
        failed=lambda a, n: n % 2,
        cost=lambda a, n: 40,
    ),
    lives(
        material=lambda a, n: named(n % 3),
        cycles=lambda a, n: a,
        stress=lambda a, n: 400 - n // 6 * 30,
    ),
    lives(machine=lambda a, n: named(n % 4), hours=lambda a, n: a),
    lives(**{"hours at replacement": lambda a, n: a}),
    lives(**{"Repair date": lambda a, n: days(n * 7 % 36), "Odometer": lambda a, n: a}),
    lives(
        ESN=lambda a, n: n + 700,
        hours=lambda a, n: a,
        status=lambda a, n: n % 2,
        EGT=lambda a, n: 600 + n,
        OAT=lambda a, n: n,
        P3=lambda a, n: 12,
    ),
]


@pytest.mark.parametrize("table", LIVES, ids=headings)
def test_lives_in_the_words_of_other_kinds_stay_lives(tmp_path, table):
    weighing = weigh(read_table(written(table, tmp_path)))
    assert weighing.best.key in ("lives", "stress")
    assert not weighing.rules_out(["lives", "stress"])
