import json
import math
from datetime import date, timedelta

import numpy as np
import pytest

from core.bayes.settings import PriorSettings
from core.fleet.back_test.history import history_of
from core.fleet.back_test.track_record import back_test, track_inputs, track_record
from core.fleet.back_test.wording import miss_problems, qualifier, record_problems
from core.fleet.forecasts.register import risk_register
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.life.distributions.families import FAMILIES
from core.life.fit import fit_life
from core.progress import SILENT
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table
from core.tables.table import Table
from tests.core.fleet.dated_fleets import (
    dated,
    log_columns,
    opened,
    service_columns,
    still_in_service,
    sudden_wear,
)
from tests.core.records.tables import project
from tests.reference import reference_file

# SciPy's fits, which R survreg confirms. The counts are units, failures before the cut, units in
# service, failures after it and units withdrawn. Then, for the Weibull and the lognormal: expected,
# its 5 % and 95 % points, expected for the time really run, and the log-likelihood.
TITAN = [
    (
        "2015-07-01",
        "2016-01-01",
        (18758, 13, 18720, 103, 4),
        (3.178, 1, 6, 3.1728, -188.2998),
        (2.6878, 0, 6, 2.6833, -188.829),
    ),
    (
        "2016-01-01",
        "2016-07-01",
        (18837, 117, 18691, 609, 63),
        (141.9106, 123, 162, 140.2488, -1415.7244),
        (67.5684, 54, 81, 66.7219, -1447.3674),
    ),
    (
        "2016-07-01",
        "2017-01-01",
        (18837, 726, 18019, 1348, 2689),
        (1421.399, 1362, 1481, 1373.5458, -7311.3195),
        (577.9345, 539, 617, 550.5818, -7512.6648),
    ),
    (
        "2017-01-01",
        "2018-01-01",
        (18837, 2074, 13982, 1275, 3194),
        (5968.4201, 5872, 6065, 5756.4161, -19066.1371),
        (2575.7746, 2501, 2651, 2146.5943, -19403.0487),
    ),
    (
        "2018-07-01",
        "2019-07-01",
        (18837, 3766, 9072, 1160, 260),
        (2032.3836, 1967, 2098, 2114.8709, -35108.8496),
        (1463.6083, 1406, 1521, 1472.1555, -35003.7197),
    ),
]
CUT = date(2010, 1, 1) + timedelta(5 * 365)


@pytest.fixture(scope="module")
def titan():
    table = read_table(reference_file("data/backtest/titan_gpu_old_dates.csv"))
    return with_life_table(Project(), table)


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize(("cut", "until", "counts", "weibull", "lognormal"), TITAN)
def test_titan_against_the_reference(titan, family, cut, until, counts, weibull, lognormal):
    expected, low, high, for_time_run, loglik = weibull if family == "weibull" else lognormal
    cut, until = map(date.fromisoformat, (cut, until))
    made = titan.changing(FleetSettings, life=family)
    (t,) = back_test(made, cut, (until - cut).days, method="plug-in").trials
    assert (t.units, t.failures_before, t.in_service, t.forecast.actual, t.withdrawn) == counts
    assert t.forecast.expected == pytest.approx(expected, 1e-3)
    assert (t.forecast.low, t.forecast.high) == pytest.approx((low, high), abs=1)
    assert t.time_run.expected == pytest.approx(for_time_run, 1e-3)
    assert t.missed
    known, _ = history_of(titan, SILENT).cut(np.datetime64(cut), np.datetime64(until))
    assert fit_life(known.data, FAMILIES[family]).loglik == pytest.approx(loglik, abs=1e-3)


def figures(made, days=730):
    (trial,) = back_test(made, CUT, days).trials
    return trial.forecast.expected, trial.forecast.low, trial.forecast.high, trial.in_service


@pytest.mark.parametrize("life", ["average", "study"])
def test_later_service_dates_cannot_move_the_forecast(life):
    random = np.random.default_rng(1)
    columns = service_columns(random, 120, sites=3)
    later = columns["removed"] > np.datetime64(CUT)
    changed = columns | {
        "removed": np.where(later, dated(random.uniform(1900, 3000, 120)), columns["removed"]),
        "status": np.where(later, "failed", columns["status"]).tolist(),
    }
    entrant = ["new"], dated([1900]), dated([1901]), ["failed"], ["Site 9"]
    changed = {k: np.append(v, more) for (k, v), more in zip(changed.items(), entrant, strict=True)}
    one, other = (opened(c).changing(FleetSettings, life=life) for c in (columns, changed))
    assert figures(one) == figures(other)
    assert len({back_test(p, CUT, 730).trials[0].forecast.actual for p in (one, other)}) == 2


def test_a_log_gives_the_forecast_of_its_earlier_rows_whatever_came_later():
    columns = log_columns(np.random.default_rng(2), 60)
    later = columns["date"] > np.datetime64(CUT)
    changed = columns | {
        "hours": columns["hours"] * np.where(later, 3, 1),
        # This clears the cracks that were found before the cut, too.
        "status": np.where(later, "sound", columns["status"]).tolist(),
    }
    cracked = next(i for i, s in enumerate(columns["status"]) if s == "cracked" and not later[i])
    again = [columns["serial"][cracked]], dated([2500]), [1e4], ["sound"]
    changed = {k: np.append(v, more) for (k, v), more in zip(changed.items(), again, strict=True)}
    assert figures(opened(columns)) == figures(opened(changed))
    then = with_life_table(Project(), Table.of(columns).take(~later))
    made = risk_register(fleet_study(then.changing(FleetSettings, horizon=730 / 365.25))).failures
    assert figures(opened(columns))[:3] == pytest.approx((made.expected, *made.interval()))


def test_a_log_by_algebra():
    """At the cut one of two units had cracked within 100 hours, so each 100 hours halves them."""
    rows = (
        "a,2020-01-01,100,cracked; b,2019-01-01,0,ok; b,2020-01-01,100,ok;"
        "b,2020-06-01,200,ok; b,2021-01-01,400,cracked; c,2020-06-01,50,cracked"
    )
    long = project(f"tube,date,hours,status; {rows}")
    wide = project(
        "tube,date 1,hours 1,status 1,date 2,hours 2,status 2,date 3,hours 3,status 3,"
        "date 4,hours 4,status 4,fate; a,2020-01-01,100,cracked; b,2019-01-01,0,ok,2020-01-01,100,"
        "ok,2020-06-01,200,ok,2021-01-01,400,cracked,scrapped; c,2020-06-01,50,cracked"
    )
    for made in long, wide:
        made = made.changing(FleetSettings, life="exponential")
        (trial,) = back_test(made, date(2020, 1, 1), 366, method="plug-in").trials
        assert (trial.units, trial.in_service, trial.time_run.actual) == (2, 1, 1)
        assert trial.forecast.expected == pytest.approx(1 - 0.5 ** (366 / 365))
        assert trial.time_run.expected == pytest.approx(1 / 2 + 3 / 4)


def test_failures_not_yet_looked_for_are_no_miss():
    made = opened(log_columns(np.random.default_rng(3), 600))
    record = back_test(made, CUT, 360, method="plug-in")
    (trial,) = record.trials
    assert (trial.forecast.actual, trial.time_run.expected) == (0, 0)
    assert trial.forecast.missed
    assert not trial.missed
    assert [p.code for p in record_problems(record)] == ["back-test-incomplete"]


def test_sudden_wear_is_missed_and_qualifies_the_forecast(command, tmp_path):
    random = np.random.default_rng(4)
    made = still_in_service(service_columns(random, lives=sudden_wear(random)))
    record = track_record(made.changing(FleetSettings, life="study"))
    assert len(record.trials) == 5
    assert [t.until for t in record.trials[:-1]] == [t.cut for t in record.trials[1:]]
    assert record.trials[-1].time_run.actual > 2 * record.trials[-1].time_run.high
    assert [problem.code for problem in miss_problems(record)] == ["back-test-missed"]

    table, path = made.tables["life"], tmp_path / "fleet.csv"
    rows = zip(*(table.texts(name) for name in table.names), strict=True)
    path.write_text("\n".join(map(",".join, [table.names, *rows])))
    options = "forecast", path, "--as-of", "2018-03-20", "--life", "study"
    assert qualifier(record) in command(*options, "--years", 1)[1]
    listed = json.loads(command(*options, "--years", 1, "--json")[1])["back_tests"]
    last = record.trials[-1]
    asked = "--back-test", last.cut, "--days", (last.until - last.cut).days, "--json"
    told = json.loads(command(*options, *asked)[1])["back_test"]
    assert told == listed[-1]
    assert (told["actual"], told["missed"]) == (last.forecast.actual, True)
    assert math.isclose(told["expected_for_time_run"], last.time_run.expected)


def test_only_what_moves_a_past_forecast_starts_a_new_back_test():
    made = opened(service_columns(np.random.default_rng(5), 40))
    dragged = made.changing(FleetSettings, usage_factor=2.0, cost_ratio=9.0, inspection_risk=0.2)
    assert track_inputs(dragged.changing(PriorSettings, rated_life=9.0)) == track_inputs(made)
    for change in {"life": "study"}, {"rated_as": "mean"}:
        chosen = made.changing(FleetSettings, **change)
        rated = chosen.changing(PriorSettings, rated_life=9.0)
        assert track_inputs(made) != track_inputs(chosen) != track_inputs(rated)


@pytest.mark.parametrize(
    ("file", "arguments", "words"),
    [
        ("generator_fans", "--back-test 2015-01-01 --days 9", "in-service and removal dates"),
        ("barrel_inspections", "--back-test 2015-01-01", "go together"),
        ("barrel_inspections", "--years 2 --days 5", "go together"),
        ("barrel_inspections", "--back-test 1/2/2015 --days 9", "year-month-day"),
        ("barrel_inspections", "--back-test 2014-06-14 --days 9", "2014-06-15 to 2020-06-15"),
        ("barrel_inspections", "--back-test 2020-06-15 --days 9", "2014-06-15 to 2020-06-15"),
        ("barrel_inspections", "--back-test 2015-01-01 --days 0", "0 days"),
        ("barrel_inspections", "--back-test 2015-01-01 --days 99999999", "days"),
        ("barrel_inspections", "--back-test 2015-01-01 --days 9 --replace", "does not go with"),
    ],
)
def test_refusals(command, file, arguments, words):
    code, _, err = command("forecast", reference_file(f"examples/{file}.csv"), *arguments.split())
    assert code == 2
    assert words in err


def test_a_log_with_no_rates_yet_is_tested_for_the_time_run(command):
    options = reference_file("examples/barrel_inspections.csv"), "--back-test", "2014-06-15"
    plain, rated = (
        json.loads(command("forecast", *options, "--days", 2192, *more, "--json")[1])["back_test"]
        for more in ((), ("--rate", 30))
    )
    assert (plain["expected"], plain["actual"]) == (None, 1)
    assert rated["expected"] > 0
    assert rated["expected_for_time_run"] == plain["expected_for_time_run"]
