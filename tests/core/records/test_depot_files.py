"""Files as clerks and other programs write them, from the text to the records."""

import pytest

from core.project.project import Project
from core.records.source import life_data, with_life_table
from core.tables.options import Ambiguity
from core.tables.reading import read_table, read_text
from tests.core.records.tables import INF, project, records, refusal, said

FLEET = [(410, 410), (655, INF), (980, 980)]
COUNTED = [(410, 410), (655, INF, 7), (980, 980, 2)]
INTERVALS = [(0, 500, 2), (500, 900, 3), (900, INF, 12)]


def read(text, **roles):
    return with_life_table(Project(), read_text(text.replace(" / ", "\n")), roles=roles)


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Running hours,Status / a,410,F / b,655,S / c,980,F",
        "Running time,Failed / 410,1 / 655,0 / 980,1",
        "Serial,Hours at failure,Current hours / a,410, / b,,655 / c,980,",
        "Asset,Meter (h),Labor hours,Status / a,410,2,F / b,655,1,S / c,980,5,F",
        "Age,Unit,Status / 410,h,F / 655,hours,S / 980,h,F",
        "Betriebsstunden;Zustand / 410;ausgefallen / 655;in Betrieb / 980;defekt",
        "Laufzeit;Ausfall / 410;ja / 655;nein / 980;ja",
        "Laufzeit;Nicht ausgefallen / 410;nein / 655;ja / 980;nein",
        "Durée;Censuré / 410;non / 655;oui / 980;non",
        "Horas,Estado / 410,Falla / 655,Suspensión / 980,Falla",
        "Ausfälle;Durchläufer / 410; / ;655 / 980;",
        '"time" "status" / "1" 410 1 / "2" 655 0 / "3" 980 1',
        "time\tstatus / 1\t410\t1 / 2\t655\t0 / 3\t980\t1",
        "hours / 410 / 655+ / 980",
    ],
)
def test_one_fleet_as_others_write_it(text):
    made = read(text)
    assert (records(made), said(made, "warning")) == (FLEET, [])


@pytest.mark.parametrize("heading", ["Anzahl", "Nombre", "Cantidad", "Aantal", "Number of items"])
def test_counts_under_other_headings(heading):
    assert records(read(f"Hours,Status,{heading} / 410,F,1 / 655,S,7 / 980,F,2")) == COUNTED


def test_an_unread_column_that_could_count_units_is_warned_of():
    text = "Hours,Status,Liczba / 410,F,1 / 655,S,7 / 980,F,2"
    (warning,) = said(read(text), "warning")
    assert (warning.column, "count the units" in warning.message) == ("Liczba", True)
    assert records(read(text, count="Liczba")) == COUNTED
    assert not said(read(text, unused="Liczba"), "warning")
    assert not said(read("Hours,Status,Celsius / 410,F,80 / 655,S,40 / 980,F,60"), "warning")


def test_row_numbers_are_not_taken_for_counts():
    rows = " / ".join(f"{n},{100 * n},{'FS'[n % 2]}" for n in range(1, 7))
    assert refusal(read(f"n,Hours,Status / {rows}")).column == "n"
    assert life_data(read(f"Number,Hours,Status / {rows}")).units == 6


@pytest.mark.parametrize(
    ("heading", "start", "end"),
    [
        ("Start,End,Frequency", "*", "*"),
        ("Start Time,End Time,Count", ".", "."),
        ("left,right,n", "-Inf", "Inf"),
        ("lower,upper,n", "0", "inf"),
        ("L,R,n", "0", "+Infinity"),
        ("von,bis,Anzahl", "0", ""),
        ("Last OK (h),Found failed (h),Qty", "0", ""),
        ("Last Inspected,Time Failed,Number in State", "0", ""),
    ],
)
def test_intervals_of_other_programs(heading, start, end):
    assert records(read(f"{heading} / {start},500,2 / 500,900,3 / 900,{end},12")) == INTERVALS


def test_the_start_and_end_of_one_units_use_are_not_an_interval():
    assert "Which column" in refusal(read("Start hours,End hours / 10,500 / 40,900")).message


@pytest.mark.parametrize(
    "text",
    [
        "Stunden,Geprüft,Gerissen / 400,9,2 / 800,7,3",
        "Hours,Cracked,Not cracked / 400,2,7 / 800,3,4",
        "Hours,Pass,Fail,Total / 400,7,2,9 / 800,4,3,7",
    ],
)
def test_tallies_under_other_headings(text):
    data = life_data(read(text))
    assert data.count.tolist() == [2, 7, 3, 4]
    assert data.running.tolist() == [False, True, False, True]


@pytest.mark.parametrize(
    "text",
    [
        "Failures,Suspensions,Qty / 410,,2 / ,655,7 / 980,,3",
        "Hours left,Status / 410,F / 655,S",
        "Serial,Cost,Status / a,410,F / b,655,S",
        "Serial,Year,Status / a,2004,F / b,2009,S",
        "TSN,TSO,Status / 410,50,F / 655,70,S",
    ],
)
def test_numbers_that_may_not_be_the_ages_are_asked_about(text):
    assert "Which column holds the age" in refusal(read(text)).message


def test_a_mode_of_none_may_be_a_survivor():
    made = read("Hours,Failure mode / 410,Seal / 655,None / 980,Bearing")
    assert records(refusal(made).cures[1].edit(made)) == FLEET


def test_a_mean_time_below_the_table_is_no_unit():
    assert life_data(read("Serial,Hours / P1,410 / P2,655 / P3,981 / MTBF,682")).units == 3


def test_ages_in_two_units_are_refused():
    text = "Age,UOM,Status / 410,km,F / 655,miles,S / 980,km,F"
    assert (refusal(read(text)).row, refusal(read(text)).column) == (1, "UOM")
    assert records(read(text, unused="UOM")) == FLEET


@pytest.mark.parametrize("never", ["9999-12-31", "2099-12-31"])
def test_a_date_that_stands_for_never_is_no_removal(never):
    text = f"installed,removed; 2020-01-01,2020-01-11; 2020-01-01,{never}"
    assert records(project(text, as_of="2020-01-31")) == [(10, 10), (30, INF)]


def log(heading, again):
    rows = (
        f"T{n},2014-05-20,{100 + n},OK / {again.format(n)},2020-06-21,{900 + n},Cracked"
        for n in range(4)
    )
    return f"{heading},Date,Hours,Result / {' / '.join(rows)}"


def test_a_log_whose_serial_has_an_unknown_heading_is_warned_of():
    (warning,) = said(read(log("Lufa", "T{}")), "warning")
    assert (warning.column, "more than once" in warning.message) == ("Lufa", True)
    assert records(read(log("Seriennummer", "T{}"))) == [(100 + n, 900 + n) for n in range(4)]


def test_a_log_that_names_each_unit_once_is_refused():
    assert "further inspection" in refusal(read(log("Tube", ""))).message


def test_one_serial_with_two_ages_is_warned_of():
    (warning,) = said(read("Serial,Failure hours,Running hours / a,410,700 / b,,655"), "warning")
    assert warning.row == 0


def test_a_list_of_thousands_with_points_is_asked_about(tmp_path):
    (path := tmp_path / "a.csv").write_text("Stunden\n1.419\n2.188\n10.480\n", encoding="utf-8")
    with pytest.raises(Ambiguity, match=r"1\.419 or 1419"):
        read_table(path)
