import json
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.fleet.forecasts.spares import spares_needed
from core.fleet.policies.maintenance import inspection_plan
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.likelihood.examples import barrels
from core.project.migrations import migrated
from core.project.project import Project
from core.records.changes import excluding_rows
from core.records.source import excluding, life_data, with_life_table
from core.tables.reading import read_table
from tests.core.records.tables import project
from tests.reference import reference_file

LOG = reference_file("examples/barrel_inspections.csv")
HEAD = "tube,date,efc,status;"


def misleading(name):
    return reference_file(f"misleading/{name}.csv")


def opened(path):
    return with_life_table(Project(), read_table(path)).changing(FleetSettings, life="study")


def forecast(command, path, *options):
    code, out, err = command("forecast", path, "--years", 2, "--life", "study", *options, "--json")
    assert code == 0, err
    return json.loads(out)


def found(made, code):
    return [problem for problem in fleet_study(made).problems if problem.code == code]


def spares(made):
    return spares_needed(fleet_study(made)).needed


def test_the_rate_after_storage_is_the_latest():
    made = opened(misleading("rate_after_storage"))
    np.testing.assert_allclose(fleet_study(made).rates.values, 200, 1e-3)
    assert spares(made) == 15
    (problem,) = found(made, "rates-changed")
    assert problem.severity == "warning"
    whole = problem.cures[0].edit(made)
    np.testing.assert_allclose(fleet_study(whole).rates.values, 430 / 14, 1e-3)
    assert spares(whole) == 3


@given(st.lists(st.tuples(st.integers(1, 900), st.integers(0, 50)), min_size=1, max_size=8))
def test_the_latest_rate_matches_a_plain_twin(steps):
    seen = [(date(2000, 1, 1), 5)]
    for days, usage in steps:
        seen.append((seen[-1][0] + timedelta(days), seen[-1][1] + usage))
    rows = [f"{unit},{day},{usage},ok" for day, usage in seen for unit in "ab"]
    made = project(HEAD + ";".join([*rows, "c,2000-01-01,7,cracked"]))
    now, then = seen[-1], [s for s in seen if (seen[-1][0] - s[0]).days >= 320] or seen[:1]
    rate = (now[1] - then[-1][1]) / (now[0] - then[-1][0]).days * 365.25
    study = fleet_study(made.changing(FleetSettings, life="study"))
    np.testing.assert_allclose(study.rates.values, [rate, rate])


def test_two_days_give_no_rate():
    made = opened(misleading("rate_two_days"))
    study = fleet_study(made)
    assert study.inventory.names[study.rates.unknown].tolist() == ["N"]
    (problem,) = found(made, "short-rate-base")
    assert "2 days" in problem.message
    rates = [fleet_study(cure.edit(made)).rates.values[-1] for cure in problem.cures]
    assert rates == [200, 3652.5]


def test_a_log_that_is_short_throughout_keeps_its_rates_and_says_so():
    rows = (f"{unit},2020-01-0{day},{10 * day},ok" for unit in "abc" for day in (1, 5))
    made = project(HEAD + ";".join(rows))
    np.testing.assert_allclose(fleet_study(made).rates.values, 3652.5)
    assert "which is used" in found(made, "short-rate-base")[0].message


def test_one_late_date_is_a_question_and_does_not_age_the_fleet():
    made = opened(misleading("one_late_date"))
    study, (problem,) = fleet_study(made), found(made, "late-date")
    assert (study.clock.start, spares(made)) == (date(2020, 6, 15), 4)
    assert (problem.row, problem.column) == (105, "date")
    (tube,) = np.flatnonzero(study.inventory.names == "6")
    assert study.rates.values[tube] == pytest.approx((867 - 801) / 6, 1e-3)
    trusted, left_out = (cure.edit(made) for cure in problem.cures)
    assert (fleet_study(trusted).clock.start.year, spares(trusted)) == (2026, 12)
    assert not found(left_out, "late-date")


@pytest.mark.parametrize("late", [(), ("2031-03-01",), ("2024-01-01", "2202-01-01")])
@pytest.mark.parametrize("round_days", [0, 60, 700])
def test_late_dates_are_told_from_a_long_round_of_inspections(late, round_days):
    days = [date(2020, 1, 1) + timedelta(round_days * i // 59) for i in range(60)]
    rows = [
        f"u{i},{day},{100 + i},{'ok' if i % 9 else 'cracked'}"
        for i, day in enumerate([*days, *late])
    ]
    made = project(HEAD + ";".join(rows), failures="exact")
    made = made.changing(FleetSettings, common_rate=10.0, life="study")
    assert fleet_study(made).clock.start == days[-1]
    assert len(found(made, "late-date")) == bool(late)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("rate_after_storage", "rates-changed"),
        ("rate_two_days", "short-rate-base"),
        ("one_late_date", "late-date"),
    ],
)
def test_each_option_does_what_its_button_does(command, name, code):
    made = opened(misleading(name))
    for cure in found(made, code)[0].cures:
        study = fleet_study(cure.edit(made))
        entries = forecast(command, misleading(name), *cure.option)["register"]
        rates = {entry["unit"]: entry["rate"] for entry in entries}
        listed = np.array([rates[unit] for unit in study.inventory.names], dtype=float)
        np.testing.assert_allclose(listed, study.rates.values)


@pytest.mark.parametrize(
    ("name", "code", "then", "now"),
    [("rate_after_storage", "rates-changed", 3, 15), ("one_late_date", "late-date", 12, 4)],
)
def test_an_old_project_keeps_its_figure_and_offers_the_new(name, code, then, now):
    old = opened(misleading(name)).with_settings(FleetSettings(**migrated({}, 1)["fleet"]))
    assert (spares(old), spares(found(old, code)[0].cures[0].edit(old))) == (then, now)


def test_overdue_barrels_lead_in_order_of_risk():
    study = fleet_study(barrels(Project()).changing(FleetSettings, life="study", start_year=2027))
    plan, fleet = inspection_plan(study), study.fleet
    risks = study.lives.risk(fleet.ages, fleet.unseen)
    assert plan.overdue.tolist() == (risks > 0.05).tolist()
    late = plan.order[: plan.overdue.sum()]
    assert (np.diff(risks[late]) <= 0).all()
    names = study.inventory.names[late].tolist()
    assert set(names[:2]) == {"156", "185"}
    assert "158" in names
    assert plan.sentence.startswith(f"Overdue: inspect unit {names[0]} first, at once.")


def test_usage_since_the_last_inspection_is_not_offered_again():
    made = barrels(Project()).changing(FleetSettings, inspection_risk=0.4, life="study")
    study = fleet_study(made.changing(FleetSettings, start_year=2021))
    plan = inspection_plan(study)
    to_go = plan.times[plan.order[0]] * study.fleet.rates[plan.order[0]]
    assert f"after a further {to_go // 10 * 10:.0f}\u00a0EFC" in plan.sentence


def test_excluding_asks_whether_from_the_fit_or_the_fleet(command):
    whole = opened(LOG)
    made = excluding(excluding(whole, "tube", "156", "odd"), "tube", "185", "odd")
    units, running = life_data(whole).units, fleet_study(whole).fleet.units
    (question,) = found(made, "exclusion-scope")
    assert question.severity == "warning"
    assert "2 running units (tube 156 and tube 185)" in question.message
    plain = forecast(command, LOG, "--exclude", "156,185")
    assert (plain["running"], plain["spares"]) == (running - 2, spares(made))
    for cure, sizes in zip(question.cures, [(2, 0), (0, 2), (2, 2)], strict=True):
        study = fleet_study(answered := cure.edit(made))
        assert (units - study.data.units, running - study.fleet.units) == sizes
        assert found(answered, "exclusion-scope")[0].severity == "note"
        told = forecast(command, LOG, "--exclude", "156,185", *cure.option)
        assert (told["running"], told["spares"]) == (study.fleet.units, spares(answered))
    assert "--exclude-from fit" in command("forecast", LOG, "--years", 2, "--exclude", 156)[2]


def test_nothing_is_asked_of_exclusions_that_take_no_unit_from_the_fleet():
    made = project(
        HEAD + "a,2010-01-01,5,ok; a,2012-01-01,9,ok; b,2012-01-01,7,cracked; c,2012-01-01,x,ok"
    )
    made = excluding_rows(made, [3], "unreadable")
    assert not found(excluding(made, "tube", "b", "odd"), "exclusion-scope")
    assert not found(excluding_rows(made, [1], "odd"), "exclusion-scope")
    assert found(excluding(made, "tube", "a", "odd"), "exclusion-scope")
