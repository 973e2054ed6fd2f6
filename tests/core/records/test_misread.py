"""Synthetic life and stress tables whose meaning is easy to mistake."""

import json

import pytest

from core.life.fit import fit_life
from core.project.project import Project
from core.project.storage import open_project, save_project
from core.records.guessing import life_score
from core.records.settings import TOPICS, LifeSettings
from core.records.source import life_data, with_life_table
from core.tables.reading import read_table
from core.tables.table import Table
from tests.core.records.following import answered, fleet_of, opened, question_of
from tests.core.records.tables import said
from tests.reference import DATA, reference_file

FOLDER = DATA / "misread"
ANSWERS = json.loads((FOLDER / "life_answers.json").read_text(encoding="utf-8"))
UNAIDED = [
    "failure_date_as_status.csv",
    "hours_minutes_grouped.csv",
    "hours_shown_as_clock.xlsx",
    "life_table_at_risk.csv",
    "only_number_is_not_age.csv",
    "start_end_stars.csv",
    "warranty_cohorts.csv",
    "warranty_triangle.csv",
]
ASKED = [
    "claim_only_if_failed.csv",
    "count_by_other_name.csv",
    "host_hours_beside_part_hours.csv",
    "left_censored_code.csv",
    "marked_survivors.csv",
    "meter_at_fitting.csv",
    "removal_reasons.csv",
    "test_log_fail_pass.csv",
]


def assert_right(found, right):
    assert {key: found[key] for key in right} == pytest.approx(right, rel=1e-4)


@pytest.mark.parametrize("name", UNAIDED)
def test_a_table_with_one_sensible_reading_needs_no_question(command, name):
    for options in {(), tuple(ANSWERS[name]["args"])}:
        code, out, _ = command("fit", FOLDER / name, "--json", *options)
        assert (code, said(opened(FOLDER / name, *options), "warning")) == (0, [])
        assert_right(json.loads(out), ANSWERS[name]["right"])
    assert life_score(read_table(FOLDER / name)) > 0.8


@pytest.mark.parametrize("name", ASKED)
def test_the_first_answer_to_one_question_is_the_right_one(command, name):
    code, _, err = command("fit", FOLDER / name)
    assert code == 2
    assert all(word in err for word in ANSWERS[name]["or_exit_2_naming"])
    question = question_of(opened(FOLDER / name))
    details = [cure.detail for cure in question.cures]
    assert all(details)
    assert len(set(details)) == len(details)
    options, project = next(answered(FOLDER / name))
    assert options == question.cures[0].option
    assert_right(vars(fit_life(life_data(project))), ANSWERS[name]["right"])
    assert not said(project, "warning")


@pytest.mark.parametrize("name", [*ASKED, "mixed_usage_units.csv"])
def test_every_answer_leads_to_records(name):
    ways = [options for options, _ in answered(FOLDER / name, depth=2)]
    cures = question_of(opened(FOLDER / name)).cures
    for cure in cures:
        assert any(way[: len(cure.option)] == cure.option for way in ways), cure


def test_an_answer_shows_the_users_own_rows():
    cure = question_of(opened(FOLDER / "meter_at_fitting.csv")).cures[0]
    shown = cure.detail.replace("\u00a0", " ")
    assert shown.startswith("K310 failed at 2,050 hours. K313 still ran at 2,101 hours.")


@pytest.mark.parametrize("name", ["mode_is_also_status.csv", "modes_all_failed.csv"])
@pytest.mark.parametrize("more", [(), ("--status-column", "mode")])
def test_each_mode_is_fitted(command, name, more):
    found = json.loads(command("fit", FOLDER / name, "--json", *ANSWERS[name]["args"], *more)[1])
    assert {part["name"] for part in found["parts"]} == set(ANSWERS[name]["right"]["parts"])
    for part in found["parts"]:
        assert_right(part, ANSWERS[name]["right"]["parts"][part["name"]])


@pytest.mark.parametrize("name", [name for name in ANSWERS if "exit_2_naming" in ANSWERS[name]])
def test_a_refusal_names_the_columns(command, name):
    code, _, err = command(ANSWERS[name]["command"], FOLDER / name)
    assert code == 2
    assert all(word in err for word in ANSWERS[name]["exit_2_naming"])


def test_two_stresses_are_fitted_together_or_one_is_chosen(command):
    path = FOLDER / "two_stresses.csv"
    (question,) = json.loads(command("compare", path, "--json")[1])["problems"]
    both, celsius, volts = (
        json.loads(command("compare", path, "--json", *cure["option"])[1])
        for cure in question["cures"]
    )
    # Life was made to follow volts to the power -2.5.
    assert both["coefficients"][-1] == pytest.approx(-2.5, abs=2 * both["standard_errors"][-1])
    unread = [
        [p["column"] for p in found["problems"] if p["code"] == "stress-unread"]
        for found in (both, celsius, volts)
    ]
    assert unread == [[], ["volts"], ["celsius"]]


def test_survivors_without_usage_are_never_to_be_dropped(command):
    path = FOLDER / "survivors_have_no_usage.csv"
    code, _, err = command("fit", path)
    assert (code, "all 14 running units lack an age" in err, "xclu" in err) == (2, True, False)
    code, _, err = command("fit", path, "--exclude-where", "Mileage=")
    assert (code, "warning: Every running unit is left out" in err) == (0, True)
    assert "xclu" not in command("fit", FOLDER / "marked_survivors.csv")[2]


def test_a_row_of_units():
    table = read_table(FOLDER / "engine_units_row.csv")
    assert [column.unit for column in table.columns] == ["", "", "degC", "degC", "kPa", "kPa"]
    assert (len(table), table.numbers("OAT")[0]) == (280, -6.4)


@pytest.mark.parametrize("name", ["meter_at_fitting.csv", "count_by_other_name.csv"])
def test_given_roles_stand_with_a_warning(name):
    project = with_life_table(Project(), read_table(FOLDER / name), roles={"status": "Status"})
    assert life_data(project).units == 24
    assert [problem.code for problem in said(project, "warning")] == ["role-in-doubt"]


def test_given_roles_leave_the_one_column_of_numbers_as_the_ages():
    table = Table.of({"look": [5, 10, 15] * 8, "x": ["failed", "running"] * 12})
    assert question_of(with_life_table(Project(), table, roles={"status": "x"})) is None
    assert question_of(with_life_table(Project(), table)).code == "role-missing"


def test_a_project_of_the_first_format_is_asked_nothing_new():
    assert open_project(DATA / "format-1.wearout").get(LifeSettings).settled == TOPICS


def test_answers_are_saved(tmp_path):
    _, project = next(answered(FOLDER / "marked_survivors.csv"))
    save_project(project, tmp_path / "a.wearout")
    assert fleet_of(open_project(tmp_path / "a.wearout")) == fleet_of(project)


@pytest.mark.parametrize(
    ("name", "questions", "units", "failures"),
    [
        ("life/voltageendurance.csv", 1, 58, 45),
        ("life/at7987.csv", 0, 72, 67),
        ("life/bkfatigue10.csv", 0, 63, 63),
        ("pooling/drives_wdc.csv", 0, 3530, 178),
        ("pooling/parta.csv", 0, 60, 60),
        ("pooling/titan_gpu_old.csv", 0, 18837, 5027),
        ("backtest/titan_gpu_old_dates.csv", 0, 18837, 5027),
    ],
)
def test_public_files_reach_their_records(name, questions, units, failures):
    options, project = next(answered(reference_file(f"data/{name}"), depth=questions))
    assert bool(options) == bool(questions)
    assert (life_data(project).units, life_data(project).failures) == (units, failures)
