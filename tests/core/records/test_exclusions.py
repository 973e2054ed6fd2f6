import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.records import answers, changes
from core.records.settings import LifeSettings
from core.records.source import excluding, life_data, life_table, with_life_table
from core.tables import editing
from tests.core.records.tables import INF, project, records, refusal, said, table

FLEET = "serial,hours,status,site; a,10,F,x; b,20,S,x; c,30,F,y; d,40,S,y"


def serials(made):
    return "".join(life_data(made).serials)


def test_excluding_and_restoring():
    made = changes.excluding_rows(excluding(project(FLEET), "site", "X", "sand"), [2], "typo")
    assert serials(made) == "d"
    assert serials(changes.restoring_rows(made, [0])) == "abd"
    assert serials(changes.restoring(made, made.get(LifeSettings).exclusions)) == "abcd"
    assert "Every row is excluded" in refusal(excluding(made, "hours", "40.0", "why")).message


def test_an_exclusion_needs_a_match_and_a_reason():
    with pytest.raises(InputError, match="No row has “e”"):
        excluding(project(FLEET), "serial", "e", "why")
    with pytest.raises(InputError, match="needs a reason"):
        excluding(project(FLEET), "serial", "a", " ")
    with pytest.raises(InputError, match="no row 5"):
        changes.excluding_rows(project(FLEET), [4], "why")


def test_a_bad_row_that_is_excluded_is_no_longer_an_error():
    made = project("hours,status; 10,failed; lost,unclear; 20,ok")
    assert records(changes.excluding_rows(made, [1], "illegible")) == [(10, 10), (20, INF)]


@given(st.sets(st.integers(0, 7)), st.sets(st.integers(0, 7)), st.randoms())
def test_row_exclusions_follow_their_rows_through_deletion_and_refresh(excluded, deleted, random):
    rows = [f"{10 + row},failed" for row in range(9)]
    made = changes.excluding_rows(
        project("hours,status; " + "; ".join(rows)), sorted(excluded), "x"
    )
    after = changes.without_life_rows(made, sorted(deleted)) if deleted else made
    expected = [10 + row for row in range(9) if row not in excluded | deleted]
    assert life_data(after).upper.tolist() == expected
    assert not said(after, "warning")

    newer = [line for row, line in enumerate(rows) if row not in deleted] + ["99,failed"]
    random.shuffle(newer)
    after = changes.with_refreshed_table(made, table("Hours,Status; " + "; ".join(newer)))
    assert sorted(life_data(after).upper) == [*expected, 99]
    assert len(said(after, "warning")) == len(excluded & deleted)


def test_of_identical_rows_only_the_chosen_one_is_excluded():
    made = changes.excluding_rows(project("hours; 5; 5; 5; 9"), [1], "entered twice")
    assert life_data(made).rows.tolist() == [0, 2, 3]
    assert life_data(changes.with_refreshed_table(made, table("hours; 9; 5; 5; 5"))).units == 3
    assert life_data(changes.without_life_rows(made, [1])).units == 3


def test_an_exclusion_never_passes_to_the_row_that_took_its_place():
    made = changes.excluding_rows(project(FLEET), [1], "why")
    made = made.with_table("life", editing.without_rows(life_table(made), [1]))
    assert serials(made) == "acd"
    assert "matches no row" in said(made, "warning")[0].message


def test_edits_keep_roles_and_exclusions():
    made = excluding(changes.excluding_rows(project(FLEET), [1], "why"), "serial", "c", "why")
    for edit in (
        lambda t: editing.with_cells(t, 1, 1, [["25"]]),
        lambda t: editing.with_column_renamed(t, "serial", "tag"),
        lambda t: editing.with_column_renamed(t, "hours", "use"),
        lambda t: editing.without_column(t, "site"),
        lambda t: editing.with_blank_column(t, "remark"),
    ):
        made = changes.with_edited_table(made, edit(life_table(made)))
        assert (serials(made), said(made, "warning")) == ("ad", [])


def test_refresh_keeps_the_choices_that_opening_resets():
    made = project("id,a,b,state; p,1,10,x; q,2,20,y; r,3,30,y", roles={"age": "b"})
    made = answers.with_meaning(answers.with_meaning(made, "x", "failed"), "y", "running")
    made = excluding(made, "id", "r", "why").with_settings(PriorSettings(rated_life=50.0))
    newer = table("state,b,a,id; y,35,3,r; x,25,2,q; x,10,1,p")
    refreshed = changes.with_refreshed_table(made, newer)
    assert records(refreshed) == [(25, 25), (10, 10)]
    assert refreshed.get(PriorSettings).rated_life == 50
    assert with_life_table(made, newer).get(PriorSettings).rated_life is None
    with pytest.raises(InputError, match="no column “state”"):
        changes.with_refreshed_table(made, table("id,b; p,10"))


def test_refresh_minds_a_status_that_reads_the_other_way():
    made = project("hours,failed; 10,1; 20,0")
    newer = table("hours,censored; 10,0; 30,1")
    assert records(changes.with_refreshed_table(made, newer)) == [(10, 10), (30, INF)]


def test_refresh_asks_again_when_the_records_end():
    text = "installed,removed; 2020-01-01,2020-03-01; 2020-01-01,"
    made = changes.with_refreshed_table(project(text, as_of="2021-01-01"), table(text))
    assert "Up to what date" in refusal(made).message


def test_settings_are_saved_whole_and_equal_inputs_share_their_records():
    made = changes.excluding_rows(excluding(project(FLEET), "serial", "a", "why"), [1], "why")
    settings = answers.with_meaning(made, "S", "running").get(LifeSettings)
    again = msgspec.json.decode(msgspec.json.encode(settings), type=LifeSettings)
    assert again == settings
    assert life_data(made.with_settings(again)) is life_data(made.with_settings(settings))
