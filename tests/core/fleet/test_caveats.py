"""Withdrawn units, a start long past, and forecasts that outrun the records."""

from datetime import date

import numpy as np
import pytest

from core.fleet.caveats import past_start_problems
from core.fleet.forecasts.register import risk_register
from core.fleet.policies.maintenance import inspection_plan, replacement_age
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study, study_inputs
from core.likelihood.examples import barrels, fans
from core.likelihood.settings import LikelihoodSettings
from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import with_life_table
from core.tables.reading import read_text

SOUND = (("removed", "running"), ("retired", "running"), ("time expired", "running"))
WITHDRAWING_C = {
    "status": "serial,hours,status\nA,50,failed\nB,70,running\nC,90,Retired\nD,60,failed",
    "remark": "serial,hours,status,fate\nA,50,failed,scrapped\nB,70,running,scrapped?\n"
    "C,90,running,scrapped\nD,60,failed,",
    "expired": "serial,hours,status\nA,50,failed\nB,70,running\nC,90,Time expired\nD,60,failed",
    "reason": "serial,hours,status,reason\nA,50,failed,leak\nB,70,suspended,\n"
    "C,90,suspended,TBO reached\nD,60,failed,leak",
    "reason to come": "serial,hours,status,why off\nA,50,failed,leak\nB,70,running,overhaul due\n"
    "C,90,running,loaned\nD,60,failed,leak",
    "flag": "serial,hours,status,retired\nA,50,failed,yes\nB,70,running,no\nC,90,running,yes\n"
    "D,60,failed,no",
    "date": "serial,hours,status,removal date\nA,50,failed,2020-01-01\nB,70,running,\n"
    "C,90,running,2020-05-01\nD,60,failed,2020-02-01",
    "planned date": "serial,date,hours,status,removal date\nA,2021-01-01,50,failed,\n"
    "B,2021-01-01,70,running,2030-01-01\nC,2020-05-01,90,running,2020-05-01",
    "service": "serial,installed,removed,status\nA,2019-01-01,2020-01-01,failed\n"
    "B,2019-01-01,,running\nC,2018-01-01,2020-06-01,suspended\nD,2019-01-01,2020-03-01,failed",
    "log": "serial,date,hours,status\nA,2020-01-01,50,failed\nB,2019-01-01,30,removed\n"
    "B,2020-01-01,70,running\nC,2019-01-01,40,running\nC,2020-01-01,90,removed",
    "side by side": "serial,hours 2020,status 2020,hours 2018,status 2018\nA,50,failed,20,running\n"
    "B,70,running,30,removed\nC,90,removed,40,running",
}


def project_of(text, **settings):
    project = with_life_table(Project(), read_text(text)).changing(FleetSettings, **settings)
    return project.changing(LifeSettings, meanings=SOUND, as_of="2021-01-01")


def messages(result):
    return " ".join(problem.message for problem in result.problems)


@pytest.mark.parametrize("text", WITHDRAWING_C.values(), ids=WITHDRAWING_C)
def test_a_withdrawn_unit_informs_the_life_but_is_not_at_risk(text):
    without, kept = (fleet_study(project_of(text, include_withdrawn=k)) for k in (False, True))
    assert (list(without.inventory.names), list(kept.inventory.names)) == (["B"], ["B", "C"])
    assert (without.withdrawn_units, kept.withdrawn_units) == (1, 0)
    assert np.array_equal(without.lives.models[0].shapes, kept.lives.models[0].shapes)
    assert "1 unit withdrawn while sound" in messages(without)
    assert without.said("So.").endswith("Left out: 1 withdrawn.")


def test_a_project_that_goes_by_no_reasons_keeps_its_fleet_and_is_offered_the_right_one():
    project = project_of(WITHDRAWING_C["expired"], removal_reasons=False)
    study = fleet_study(project)
    (warning,) = [problem for problem in study.problems if problem.code == "removed-in-service"]
    assert list(study.inventory.names) == ["B", "C"]
    assert list(fleet_study(warning.cures[0].edit(project)).inventory.names) == ["B"]


def test_a_fleet_of_only_withdrawn_units_says_so():
    study = fleet_study(project_of("hours,status,count\n50,failed,2\n90,removed,7"))
    assert "7 withdrawn" in risk_register(study).sentence


def test_a_start_long_past_is_warned_of():
    clock = fleet_study(barrels(Project())).clock
    assert not past_start_problems(clock, date(2021, 6, 1))
    (early,), (late,) = (past_start_problems(clock, date(2026, month, 1)) for month in (2, 12))
    assert "over 5 years ago" in early.message
    assert "to 2026" in early.message
    assert "to 2027" in late.message


def test_a_forecast_far_past_the_records_is_warned_of():
    text = "hours,status,count\n3,failed,1\n6,failed,2\n8,failed,2\n9,running,500"
    near, far = (fleet_study(project_of(text, ahead=ahead, life="study")) for ahead in (4.0, 100.0))
    assert "oldest age on record" not in messages(near)
    assert "oldest age on record, 9" in messages(far)
    assert "oldest age on record" in messages(inspection_plan(near))
    assert "oldest age on record" in messages(replacement_age(near))
    usual = fleet_study(barrels(Project()))
    assert not any("oldest" in messages(r) for r in (usual, inspection_plan(usual)))


def test_units_tied_for_most_at_risk_are_counted():
    text = "serial,hours,status\nA,50,failed\nB,60,failed\n"
    text += "\n".join(f"U{unit},70,running" for unit in range(8))
    assert "U0, U1, U2 and 5 more" in risk_register(fleet_study(project_of(text))).sentence


def test_another_family_in_the_likelihood_tab_is_said_not_to_count():
    project = barrels(Project())
    other = project.changing(LikelihoodSettings, family="lognormal")
    assert study_inputs(project) != study_inputs(other)
    assert "not the family or fixed shape" in messages(fleet_study(other))
    assert "not the family or fixed shape" not in messages(fleet_study(project))


def test_a_forecast_milder_than_the_data_alone_says_so():
    project = barrels(Project()).changing(FleetSettings, life="study")
    alone = risk_register(fleet_study(project, method="plug-in")).failures.expected
    assert f"by June 2030: {alone:.0f} against 8.3" in messages(fleet_study(project))
    assert "data alone" not in messages(
        fleet_study(fans(Project()).changing(FleetSettings, life="study"))
    )


def test_no_failures_are_no_reason_to_run_to_failure():
    study = fleet_study(
        project_of("hours,status\n300,running\n450,running\n800,running", life="study")
    )
    made = replacement_age(study)
    assert "cannot show" in made.sentence
    assert made.curve.ages[-1] > 1e100
    assert made.curve.ages[1] < 1.1 * made.curve.ages[0]
