"""Each kind of misreading, under headings that no list of words holds."""

import json

import pytest

from tests.core.records.following import fleet_of, opened, question_of
from tests.core.records.trades import STRESS_TESTS, TABLES, written


def leads_to(project, truth):
    """Whether some series of answers gives these records."""
    if (question := question_of(project)) is None:
        return fleet_of(project) == truth
    found = any(lower == 0 for lower, _, _ in truth)
    cures = [c for c in question.cures if c.edit and (found or not c.label.startswith("Found"))]
    return any(leads_to(cure.edit(project), truth) for cure in cures)


@pytest.mark.parametrize(
    ("columns", "truth"),
    [pytest.param(*case, id=",".join(case[0])) for cases in TABLES.values() for case in cases],
)
def test_a_table_is_read_rightly_or_asked_about_with_the_right_answer(tmp_path, columns, truth):
    project = opened(written(columns, tmp_path / "life.csv"))
    assert leads_to(project, truth) if truth else question_of(project).code == "unit-mismatch"


@pytest.mark.parametrize("columns", STRESS_TESTS, ids=",".join)
def test_the_stress_that_acts_is_never_left_out_in_silence(command, tmp_path, columns):
    path = written(columns, tmp_path / "test.csv")
    problems = json.loads(command("compare", path, "--json", "--decimal", "point")[1])["problems"]
    (unread,) = [problem for problem in problems if problem["code"] == "stress-unread"]
    assert unread["column"] == list(columns)[-1]
    option = unread["cures"][0]["option"]
    assert command("compare", path, "--decimal", "point", *option)[0] == 0
