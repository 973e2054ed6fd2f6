from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.project.project import Project
from core.records.answers import with_role
from core.records.settings import LifeSettings
from core.records.source import life_data, life_review, life_roles, with_life_table
from core.tables.table import Table
from tests.core.records.tables import INF, project, records, refusal, said


@given(st.lists(st.tuples(st.integers(3, 12), st.booleans()), min_size=2), st.randoms())
def test_one_fleet_reads_alike_in_every_layout(units, random):
    units = [*units, (5, True), (7, False)]
    random.shuffle(units)
    expected = Counter((age, age if failed else INF) for age, failed in units)
    grouped, ages = Counter(units), sorted({age for age, _ in units})
    lists = [[age for age, failed in units if failed == kind] for kind in (True, False)]
    longest = max(map(len, lists))
    layouts = [
        {"age": [a for a, _ in units], "status": ["F" if f else "S" for _, f in units]},
        {"Censored": [int(not f) for _, f in units], "km": [a for a, _ in units]},
        {"lower": [a for a, _ in units], "upper": [a if f else None for a, f in units]},
        {
            "time": [a for a, _ in grouped],
            "event": [int(f) for _, f in grouped],
            "qty": list(grouped.values()),
        },
        {
            "hours": ages,
            "failures": [grouped[age, True] for age in ages],
            "suspensions": [grouped[age, False] for age in ages],
        },
        {
            name: cells + [None] * (longest - len(cells))
            for name, cells in zip(("Failures", "Survivors"), lists, strict=True)
        },
    ]
    for columns in layouts:
        data, read = life_data(with_life_table(Project(), Table.of(columns))), Counter()
        for lower, upper, count in zip(data.lower, data.upper, data.count, strict=True):
            read[lower, upper] += count
        assert read == expected, list(columns)


def test_lower_and_upper_without_a_status():
    made = project("from,to; 5,5; 0,6; ,7; 3,8; 9,; 10,Inf; NA,11")
    assert records(made) == [(5, 5), (0, 6), (0, 7), (3, 8), (9, INF), (10, INF), (0, 11)]


def test_a_status_says_what_lower_and_upper_mean():
    made = project("lower,upper,event; 1,1,Left; 1,2,Interval; 3,3,Right; 4,4,Failed; ,5,Right")
    assert records(made) == [(0, 1), (1, 2), (3, INF), (4, 4), (5, INF)]


def test_nines_for_no_end_are_doubted():
    assert said(project("lower,upper; 5,7; 9,99999"), "warning")[0].row == 1


def test_tallies_follow_the_reading():
    text = "hours,inspected,failed; 4,39,0; 10,53,4; 20,2,2"
    assert records(project(text)) == [(4, INF, 39), (0, 10, 4), (10, INF, 49), (0, 20, 2)]
    assert records(project(text, failures="exact"))[1] == (10, 10, 4)
    assert life_data(project(text)).rows.tolist() == [0, 1, 1, 2]


@pytest.mark.parametrize("rows", ["1,100,2; 2,98,5; 3,93,1", "1,100,2; 2,100,7; 3,100,8"])
def test_tallies_of_the_same_units_are_doubted(rows):
    made = project(f"years,inspected,failed; {rows}")
    assert "same units inspected again" in said(made, "warning")[0].message


@pytest.mark.parametrize("heading", ["Number failed", "No. of failures", "Failures", "Defects"])
def test_a_number_of_failures_is_not_read_as_one(heading):
    assert records(project(f"hours,{heading}; 5,4; 7,1")) == [(5, 5, 4), (7, 7)]


@pytest.mark.parametrize("headings", ["Inspected,Cracks found", "Units,Cracked", "n,failed"])
def test_other_names_for_tallies(headings):
    assert records(project(f"hours,{headings}; 5,10,3")) == [(0, 5, 3), (5, INF, 7)]


def test_late_entry():
    made = project("hours,status,entry age; 50,failed,20; 60,running,")
    assert life_data(made).entry.tolist() == [20, 0]


def test_service_dates_ask_when_the_records_end():
    text = "serial,Installed,Removal date; a,2020-01-01,2020-03-01; b,2020-01-01,"
    assert "Up to what date" in refusal(project(text)).message
    made = project(text, as_of="2021-01-01")
    assert records(made) == [(60, 60), (366, INF)]
    assert life_data(made).usage_unit == "days"
    assert "every removal counts as a failure" in said(made, "note")[0].message
    in_years = life_data(made.changing(LifeSettings, usage_unit="years"))
    assert (in_years.lower[1], in_years.rates[1]) == pytest.approx((366 / 365.25, 1))
    assert life_data(made.changing(LifeSettings, usage_unit="km")).usage_unit == "days"


def test_a_removal_that_was_no_failure():
    text = "in service,removed,status; 2020-01-01,2020-01-11,failed; 2020-01-01,2020-01-21,ok"
    assert records(project(text)) == [(10, 10), (20, INF)]


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        ("hours,status; 5,F; -3,S", 1, "hours", "negative"),
        ("hours,status; 5,F; 6,S; 7h,S", 2, "hours", "“7h” is not a number"),
        ("hours,status,load; 5 h,F,3; 6 h,S,4", 0, "hours", "is not a number"),
        ("hours,status; 5,F; ,S", 1, "hours", "blank"),
        ("hours,status; 5,S; 0,F", 1, "hours", "age zero"),
        ("hours,status; 5,failed; 6,interval", 1, "status", "lower and an upper"),
        ("hours,status,count; 5,F,1; 6,S,2.5", 1, "count", "whole number"),
        ("hours,status,count; 5,F,1; 6,S,", 1, "count", "blank"),
        ("hours,status,entry; 5,F,5; 6,S,0", 0, "entry", "below the age"),
        ("lower,upper; 1,2; 5,3", 1, "upper", "below the lower"),
        ("lower,upper; 1,2; inf,3", 1, "lower", "not a number"),
        ("lower,upper,count; 1,2,1; ,,3", 1, "lower", "blank"),
        ("lower,upper,event; 1,2,Interval; 3,4,Right", 1, "event", "does not agree"),
        ("lower,upper,event; 1,2,Left; 3,3,Right", 0, "event", "does not agree"),
        ("hours,inspected,failed; 5,3,4", 0, "failed", "more failed"),
        ("failures,survivors; 5,7; 0,8", 1, "failures", "age zero"),
        ("installed,removed; 2020-02-01,2020-01-01", 0, "removed", "before entry"),
        ("installed,removed; 2020-02-01,2021-01-01; soon,2021-01-01", 1, "installed", "not a date"),
        ("serial,hours,status; a,5,F; A,6,S", 1, "serial", "more than once"),
    ],
)
def test_bad_input_names_its_cell_and_cause(text, row, column, cause):
    problem = refusal(project(text))
    assert (problem.row, problem.column) == (row, column)
    assert problem.message.startswith(f"Row {row + 1}")
    assert cause in problem.message


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("hours,status", "no rows"),
        ("hours,cycles,status; 5,6,F; 7,8,S", "Which column holds the age?"),
        ("a,b; 5,60; 7,80", "Which column holds the age?"),
        ("hours,left,right; 5,3,4; 7,5,8", "Which column holds the age?"),
        ("hours,n,failed; 5,20,1; 7,30,0", "count the units"),
        ("hours,quantity,failures; 5,20,1; 7,30,0", "count the units"),
        ("hours,status,weight; 5,F,3; 7,S,9", "count the units"),
        ("start,hours,event; 3,5,1; 4,7,0", "from which each unit was watched"),
        ("last inspected,hours,status; 3,5,F; 4,7,S", "last seen sound"),
        ("hours,failed this year; 5,4; 7,6", "count the failures"),
        ("hours,wheels inspected,failures; 5,40,3; 7,60,4", "count the units inspected"),
        ("hours,failures,weight; 5,3,40; 7,4,60", "count the units"),
        ("lower hours,upper km; 1,2", "share one unit"),
    ],
)
def test_a_table_that_could_be_read_two_ways_is_asked_about(text, question):
    assert question in refusal(project(text)).message


def test_survivors_in_a_column_of_their_own_are_not_forgotten():
    rows = "; ".join(f"{age},{age + 100},{age % 7 + 20}" for age in range(1, 60))
    assert "units that still run" in refusal(project(f"hours,survivors,load; {rows}")).message


def test_every_fault_is_listed_and_long_lists_are_counted():
    made = project("hours,status; -1,F; x,S; 5,S; 6,F; ,F")
    assert sorted(problem.row for problem in said(made, "error")) == [0, 1, 4]
    review = life_review(with_life_table(Project(), Table.of({"hours": [-1.0] * 700})))
    assert "200 more rows" in review.problems[500].message
    assert "697 more rows" in review.brief[3].message


def test_no_row_is_passed_over_in_silence():
    made = project("hours,status,count,remark; 5,F,1,; ,,,lost; 0,S,2,; 8,S,0,")
    assert records(made) == [(5, 5), (0, INF, 2)]
    assert sorted(problem.row for problem in life_review(made).problems) == [1, 2, 3]


def test_a_role_from_another_layout_displaces_those_it_cannot_go_with():
    made = with_role(project("hours,status,before; 5,F,3; 7,F,4; 9,S,9"), "before", "lower")
    assert life_roles(made).pairs == (("status", "status"), ("lower", "before"))
    assert records(with_role(made, "hours", "upper")) == [(3, 5), (4, 7), (9, INF)]


def test_the_unit_follows_the_age_column():
    made = project("efc,rounds,status; 5,20,F; 7,30,S")
    assert life_data(made).usage_unit == "EFC"
    assert life_data(with_role(made, "rounds", "age")).usage_unit == "rounds"
    assert life_data(project("thousand km; 5; 7")).usage_unit == "thousand km"
