import pytest

from core.records.answers import with_meaning, with_role
from core.records.source import failures_reading, life_reading, with_failures_reading
from core.tables.roles.status import guess_meanings
from core.tables.table import Column
from tests.core.records.tables import INF, project, records, refusal, said


@pytest.mark.parametrize(
    ("heading", "failed", "running"),
    [
        ("status", "F", "S"),
        ("State", "f", "C"),
        ("anything", "F", "S"),
        ("status", "1", "0"),
        ("event", "1", "0"),
        ("Failed?", "Yes", "NO"),
        ("failed", "TRUE", "false"),
        ("failed", "T", "F"),
        ("leaked", "y", "n"),
        ("censored", "0", "1"),
        ("Censored", "no", "yes"),
        ("is_censored", "F", "T"),
        ("right censored", "0", "1"),
        ("suspended", "0", "1"),
        ("OK", "no", "yes"),
        ("running", "0", "1"),
        ("not failed", "0", "1"),
        ("Status (0 = failed)", "0", "1"),
        ("Status (failed: 0)", "0", "1"),
        ("status [1=running 2=failed]", "2", "1"),
        ("result", "Failure", "Suspension"),
        ("outcome", "broken", "in service"),
    ],
)
def test_words_in_ordinary_use(heading, failed, running):
    made = project(f"hours,{heading}; 10,{failed}; 20,{running}; 30,{failed}")
    assert records(made) == [(10, 10), (20, INF), (30, 30)]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("status", "1 2"),
        ("event", "-1 1"),
        ("status", "-1 0 1"),
        ("status", "0 1 2"),
        ("status", "yes no"),
        ("state", "0 1"),
        ("censor", "0 1"),
        ("cens", "0 1"),
        ("censoring status", "0 1"),
        ("failed/censored", "0 1"),
        ("Status (censored)", "0 1"),
        ("status 0=dead=1", "0 1"),
        ("status", "C U"),
        ("status", "removed scrapped"),
        ("status", "failed? maybe"),
    ],
)
def test_codes_that_could_mean_either_are_asked_about(heading, values):
    assert set(guess_meanings(Column.of(heading, values.split()))) == {None}
    rows = "; ".join(f"{10 * age},{value}" for age, value in enumerate(values.split(), 1))
    assert refusal(project(f"hours,{heading}; {rows}")).column == heading


def test_c_is_not_taken_for_censored_where_it_could_be_cracked():
    assert guess_meanings(Column.of("status", ["F", "OK", "C"])) == ["failed", "running", None]


def test_an_unknown_word_is_named_with_its_row_until_it_is_given_a_meaning():
    made = project("hours,status; 10,failed; 20,ok; 30,Removed; 40,removed; 50,")
    assert [(p.row, p.column) for p in said(made, "error")] == [(2, "status"), (4, "status")]
    assert "“Removed”" in refusal(made).message
    made = with_meaning(with_meaning(made, "REMOVED", "running"), "", "failed")
    assert records(made) == [(10, 10), (20, INF), (30, INF), (40, INF), (50, 50)]


def test_meanings_do_not_follow_the_role_to_another_column():
    made = project("hours,status,censored; 10,1,0; 20,2,1", roles={"status": "status"})
    made = with_meaning(with_meaning(made, "1", "failed"), "2", "running")
    assert records(with_role(made, "censored", "status")) == [(10, 10), (20, INF)]


@pytest.mark.parametrize(
    "text",
    [
        "hours,x; 10,1; 20,0; 30,1",
        "hours,x; 10,1; 20,2; 30,1",
        "hours,etat; 10,HS; 20,ES; 30,HS",
        "hours,mark; 10,x; 20,; 30,x",
        "hours,side; 10,left; 20,right; 30,left",
        "hours,removal date; 10,2020-01-01; 20,; 30,2021-01-01",
    ],
)
def test_a_column_that_could_be_the_status_is_never_passed_over(text):
    problem = refusal(project(text))
    assert "say which units failed" in problem.message
    assert records(with_role(project(text), problem.column, "unused")) == [
        (10, 10),
        (20, 20),
        (30, 30),
    ]


def test_a_blank_mode_may_be_a_survivor_or_an_unknown_mode():
    made = project("hours,mode; 10,Seal; 20,; 30,Shaft")
    assert [records(cure.edit(made))[1] for cure in refusal(made).cures] == [(20, 20), (20, INF)]


def test_two_columns_that_are_both_statuses_are_asked_about():
    made = project("hours,failed,cracked; 10,yes,no; 20,no,no; 30,no,yes")
    assert {problem.column for problem in said(made, "error")} == {"failed", "cracked"}


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("hours,status; 10,cracked; 20,OK", "found"),
        ("hours,cracked; 10,1; 20,0", "found"),
        ("hours,result; 10,fail; 20,pass", "found"),
        ("hours,inspected,failed; 10,5,2", "found"),
        ("hours,status; 10,failed; 20,OK", "exact"),
        ("hours,status; 10,failed; 15,left; 20,right", "exact"),
    ],
)
def test_the_reading_assumed(text, reading):
    assert failures_reading(project(text)) == reading
    assert life_reading(project(text)).reading_matters


def test_left_and_right_do_not_depend_on_the_reading():
    made = project("years,event; 5,Left; 6,Right")
    assert records(with_failures_reading(made, "exact")) == [(0, 5), (6, INF)]
    assert not life_reading(made).reading_matters
