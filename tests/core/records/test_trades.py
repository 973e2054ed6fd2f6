"""Each kind of misreading, under headings that no list of words holds."""

import json
from itertools import chain

import pytest

from tests.core.records.following import fleet_of, opened, question_of
from tests.core.records.trades import AGE, STATUS, STRESS_TESTS, TABLES, seen, written
from tests.core.records.unknown_headings import DOUBTFUL, HARMLESS


def leads_to(project, truth):
    """Whether some series of answers gives these records."""
    if (question := question_of(project)) is None:
        return fleet_of(project) == truth
    found = any(lower == 0 for lower, _, _ in truth)
    cures = [c for c in question.cures if c.edit and (found or not c.label.startswith("Found"))]
    return any(leads_to(cure.edit(project), truth) for cure in cures)


@pytest.mark.parametrize(
    ("columns", "truth"),
    [pytest.param(*case, id=",".join(case[0])) for case in chain(*TABLES.values(), DOUBTFUL)],
)
def test_a_table_is_read_rightly_or_asked_about_with_the_right_answer(tmp_path, columns, truth):
    project = opened(written(columns, tmp_path / "life.csv"))
    assert leads_to(project, truth) if truth else question_of(project).code == "unit-mismatch"


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_column_raises_no_question(tmp_path, name):
    columns = {"Hours": AGE, name: HARMLESS[name], "Status": STATUS}
    assert fleet_of(opened(written(columns, tmp_path / "life.csv"))) == seen()
    del columns["Status"]
    assert fleet_of(opened(written(columns, tmp_path / "failed.csv"))) == seen(all_failed=True)


@pytest.mark.parametrize(
    ("note", "oldest_blank", "asked"),
    [("seen by", False, False), ("found cracked by", False, True), ("seen by", True, True)],
)
def test_free_notes_are_asked_about_if_they_tell_of_faults_or_go_with_age(
    tmp_path, note, oldest_blank, asked
):
    noted = [row < 60 if oldest_blank else row % 2 for row in range(120)]
    notes = [f"{note} fitter {row}" * filled for row, filled in enumerate(noted)]
    columns = {"Hours": [100 + row**2 for row in range(120)], "Notes": notes}
    assert (question_of(opened(written(columns, tmp_path / "life.csv"))) is not None) == asked


@pytest.mark.parametrize("columns", STRESS_TESTS, ids=",".join)
def test_the_stress_that_acts_is_never_left_out_in_silence(command, tmp_path, columns):
    path = written(columns, tmp_path / "test.csv")
    problems = json.loads(command("compare", path, "--json", "--decimal", "point")[1])["problems"]
    (unread,) = [problem for problem in problems if problem["code"] == "stress-unread"]
    assert unread["column"] == list(columns)[-1]
    option = unread["cures"][0]["option"]
    assert command("compare", path, "--decimal", "point", *option)[0] == 0
