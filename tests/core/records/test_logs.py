import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.fleet.study import fleet_study
from core.project.project import Project
from core.records.answers import with_repeats
from core.records.changes import with_refreshed_table
from core.records.combining import with_added_table
from core.records.settings import LifeSettings
from core.records.source import (
    failures_reading,
    life_data,
    life_reading,
    life_review,
    with_life_table,
)
from core.tables.reading import read_table
from core.tables.table import Table
from tests.core.records.tables import INF, project, records, refusal, said, table
from tests.reference import reference_file

HEAD = "tube,date,efc,status; "


def plain_interval(history, missed):
    """One unit's (usage, cracked) inspections, in order of time."""
    lower, upper, sound = 0, INF, []
    for usage, cracked in history:
        if not cracked:
            lower, upper = usage, INF
            sound.append(usage)
        elif upper == INF:
            upper = usage
    if lower == upper and missed:
        lower = max((usage for usage in sound if usage < upper), default=0)
    return lower, upper


steps = st.lists(st.tuples(st.integers(0, 2), st.booleans()), min_size=1, max_size=4)


@given(st.lists(steps, min_size=1, max_size=8), st.sampled_from(["missed", "exact"]), st.randoms())
def test_long_and_wide_logs_match_a_plain_twin(units, same_usage, random):
    histories = {}
    for serial, unit in enumerate([[(1, False), (1, True)], *units]):
        usages = itertools.accumulate(gain for gain, _ in unit)
        histories[f"u{serial}"] = [(1 + u, c) for u, (_, c) in zip(usages, unit, strict=True)]
    expected = {s: plain_interval(h, same_usage == "missed") for s, h in histories.items()}
    word = {True: "cracked", False: "sound"}
    rows = [
        f"{serial},{2010 + i}-05-01,{usage},{word[cracked]}"
        for serial, history in histories.items()
        for i, (usage, cracked) in enumerate(history)
    ]
    random.shuffle(rows)
    wide = {"tube": list(histories)}
    for i in random.sample(range(4), 4):
        wide[f"EFC {2010 + i}"] = [h[i][0] if i < len(h) else None for h in histories.values()]
        wide[f"Status {2010 + i}"] = [
            word[h[i][1]] if i < len(h) else "" for h in histories.values()
        ]
    for made in (project(HEAD + "; ".join(rows)), with_life_table(Project(), Table.of(wide))):
        made = made.changing(LifeSettings, same_usage=same_usage, after_failure="kept")
        assert dict(zip(life_data(made).serials, records(made), strict=True)) == expected


def test_rates_dates_rows_and_gains():
    made = project(
        HEAD + "a,2020-01-01,500,ok; b,2016-01-01,50,ok; a,2016-01-01,100,ok; c,2020-01-01,70,ok;"
        "b,2020-01-01,90,cracked; b,2024-01-01,90,cracked"
    )
    data = life_data(made)
    assert data.serials.tolist() == ["a", "c", "b"]
    assert data.rows.tolist() == [0, 3, 5]
    np.testing.assert_allclose(data.rates, [100, np.nan, 10])
    assert data.seen.astype("M8[Y]").astype(str).tolist() == ["2020", "2020", "2024"]
    assert life_reading(made).gains.tolist() == [400, 40]


def test_the_exact_reading_of_a_log():
    text = HEAD + "a,2016-01-01,100,running; a,2020-01-01,500,failed"
    assert records(project(text)) == [(100, 500)]
    assert records(project(text, failures="exact")) == [(500, 500)]


@pytest.mark.parametrize(
    ("rows", "conflict"),
    [
        ("a,2016-01-01,100,cracked; a,2020-01-01,150,ok", "The later inspection wins"),
        ("a,2016-01-01,100,ok; a,2020-01-01,100,cracked", "at the same usage"),
        ("a,2016-01-01,100,ok; a,2016-01-01,100,ok", "twice for one date"),
        ("a,2016-01-01,100,cracked; a,2020-01-01,150,cracked", "Only its first failure"),
    ],
)
def test_conflicts_are_shown_at_their_row(rows, conflict):
    (warning,) = said(project(HEAD + rows), "warning")
    assert warning.row == 1
    assert "tube a" in warning.message
    assert conflict in warning.message


def test_usage_that_goes_down_is_refused():
    problem = refusal(project(HEAD + "a,2020-01-01,90,ok; a,2016-01-01,100,ok"))
    assert (problem.row, problem.column) == (0, "efc")
    assert "from 100 to 90" in problem.message
    problem = refusal(project("tube,efc 1,status 1,efc 2,status 2; a,5,ok,9,ok; b,8,ok,7,ok"))
    assert (problem.row, problem.column) == (1, "efc 2")


def cured(made, code):
    problem = next(p for p in life_review(made).problems if p.code == code)
    return problem.cures[0].edit(made)


def test_swapped_parts_keep_their_failures_once_the_user_says_so(command):
    path = reference_file("misleading/swapped_parts.csv")
    made = with_life_table(Project(), read_table(path))
    assert "erase 6 of 8 failures" in refusal(made).message
    replaced, made = (cure.edit(made) for cure in refusal(made).cures)
    assert life_data(made).failures == 2
    data = life_data(replaced)
    assert (data.failures, data.units) == (8, 36)
    assert records(replaced)[:2] == [(400, 600), (200, INF)]
    assert records(cured(replaced, "parts-replaced")) == records(made)
    fleet = fleet_study(replaced).inventory
    assert (len(fleet), fleet.names[0], fleet.ages[0]) == (28, "U0", 200)
    assert "[It was replaced: --after-failure replaced]" in command("fit", path)[2]
    out = command("fit", path, "--after-failure", "replaced", "--json")[1]
    assert json.loads(out)["failures"] == 8


@pytest.mark.parametrize(
    ("history", "code", "expected"),
    [
        ("60 cracked, 140 cracked, 150 ok", "sound-after-failure", [(0, 60), (0, 80), (10, INF)]),
        ("60 cracked, 60 cracked, 90 ok", "sound-after-failure", [(0, 60), (30, INF)]),
        ("40 ok, 60 cracked, 90 cracked", "used-after-failure", [(40, 60), (0, 30)]),
        ("60 cracked, 20 cracked, 30 ok", "usage-falls", [(0, 60), (0, 20), (30, INF)]),
        ("60 ok, 20 ok, 30 ok", "usage-falls", [(60, INF), (30, INF)]),
    ],
)
def test_each_replaced_part_is_a_record(history, code, expected):
    seen = [pair.split() for pair in history.split(",")]
    long = HEAD + ";".join(f"a,{2010 + i}-01-01,{u},{s}" for i, (u, s) in enumerate(seen))
    headings = ",".join(f"efc {year},status {year}" for year in (2010, 2011, 2012))
    wide = f"tube,{headings}; a,{','.join(itertools.chain(*seen))}"
    for text in long, wide:
        assert records(cured(project(text, failures="found"), code)) == expected


def test_a_part_replaced_while_sound_leaves_the_fleet_and_the_rate_runs_on():
    made = project(HEAD + "a,2012-01-01,10,ok; a,2016-01-01,410,ok; a,2020-01-01,400,ok")
    made = cured(made, "usage-falls")
    assert life_data(made).rates.tolist() == [100, 100]
    fleet = fleet_study(made).inventory
    assert (fleet.ages.tolist(), fleet.withdrawn) == ([400], 1)


def test_undated_repeats_are_asked_about():
    made = project("serial,hours,status; a,9,failed; a,5,running")
    assert "inspections of one unit, or separate units" in refusal(made).message
    assert records(with_repeats(made, "inspections")) == [(5, 9)]
    assert records(with_repeats(made, "separate")) == [(9, 9), (5, INF)]


def test_a_wide_log_pairs_its_columns_by_year_and_takes_dates():
    made = project("tube,efc 2014,efc 2020,status 2020,status 2014; a,10,70,cracked,ok")
    assert records(made) == [(10, 70)]
    assert life_data(made).rates[0] == pytest.approx(10, rel=1e-3)
    made = project(
        "tube,date 1,efc 1,status 1,date 2,efc 2,status 2; a,2020-01-01,90,ok,2016-01-01,10,ok"
    )
    assert (records(made), life_data(made).rates[0]) == ([(90, INF)], 20)


def opened(text, name):
    return with_life_table(Project(), table(text, name))


def test_one_file_for_each_inspection_joins_by_serial():
    first = opened("Tube,EFC,status; 1,10,running; 2,20,running; 3,5,running", "check 2020.csv")
    earlier = table("serial no,efc,censored; 2,8,1; 1,4,1; 9,3,0", "check 2014.csv")
    made = with_added_table(first, earlier)
    made = with_added_table(made, table("tube,efc,status; 1,30,failed", "check 2023.csv"))
    assert failures_reading(made) == "found"
    read = dict(zip(life_data(made).serials, records(made), strict=True))
    assert read == {"1": (10, 30), "2": (20, INF), "3": (5, INF), "9": (0, 3)}
    assert life_data(made).rates[0] == pytest.approx(2, rel=1e-3)


def test_serials_that_lost_their_zeros_are_doubted():
    made = opened("tube,efc,status; 007,10,ok; 105,20,ok", "a.csv")
    made = with_added_table(made, table("tube,efc,status; 7,15,ok; 105,25,cracked", "b.csv"))
    assert "“007” also appears without" in said(made, "warning")[0].message
    assert "1 of 2" in made.tables["life"].notes[0]


def test_undated_files_are_taken_in_the_order_given_and_give_no_rates():
    made = opened("tube,efc,status; 1,10,ok", "a.csv")
    made = with_added_table(made, table("tube,efc,status; 1,15,cracked", "b.csv"))
    assert (records(made), life_data(made).rates) == ([(10, 15)], None)
    assert "inspection 2" in made.tables["life"].notes[-1]


@pytest.mark.parametrize(
    ("other", "holds", "cause"),
    [
        ("km; 5; 6", "running", "one unit"),
        ("hours,status; 5,F; 6,S", "running", "says for itself"),
        ("hours,x; 5,1; 6,0", "running", "may say which units failed"),
        ("a,b; 5,7; 6,9", "running", "no column that matches"),
        ("hours,state; 5,1; 6,0", None, "cannot be matched"),
    ],
)
def test_files_that_do_not_fit_are_refused(other, holds, cause):
    with pytest.raises(InputError, match=cause):
        with_added_table(project("hours,failed; 1,1; 2,0"), table(other, "b.csv"), holds)


def test_survivors_cannot_vanish_into_a_table_of_tallies():
    made = project("hours,failures,suspensions; 5,2,3; 6,1,4")
    with pytest.raises(InputError, match="no column that matches"):
        with_added_table(made, table("hours; 7; 8", "b.csv"), "running")


def test_counted_survivors_join_a_bare_list_and_are_refreshed_alone():
    made = opened("ttf; 5; 6", "failed.csv")
    made = with_added_table(made, table("hours,qty; 9,4", "running.csv"), "running")
    assert records(made) == [(5, 5), (6, 6), (9, INF, 4)]
    made = with_refreshed_table(made, table("hours,qty; 11,3; 12,2", "running.csv"))
    made = with_refreshed_table(made, table("ttf; 5; 6; 10", "failed.csv"))
    assert sorted(records(made)) == [(5, 5), (6, 6), (10, 10), (11, INF, 3), (12, INF, 2)]
    with pytest.raises(InputError, match="same name"):
        with_refreshed_table(made, table("hours; 1", "other.csv"))
