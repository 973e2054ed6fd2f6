"""Meters, life tables, cohorts, marks and bins, against records worked out by hand."""

import pytest

from core.fleet.withdrawn import withdrawals
from core.records.changes import with_refreshed_table
from core.records.source import life_data, life_roles, life_table
from core.tables.reading import read_table
from tests.core.records.following import answered, fleet_of, opened, question_of
from tests.core.records.tables import INF, records, said


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "life.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return path

    return write


FLEET = [(410, 410), (655, INF), (1980, 1980)]
TRIANGLE = [
    (0, 1),
    (1, 2, 2),
    (2, 3, 4),
    (3, INF, 93),
    (1, 2, 3),
    (2, INF, 197),
    (0, 1),
    (1, INF, 49),
]
LIFE_TABLE = [(0, 10, 2), (10, INF, 18), (10, 20, 5), (20, INF, 25), (20, 30, 4), (30, INF, 46)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Odometer on,Odometer off,Status / 100,510,F / 0,655,S / 20,2000,F", FLEET),
        ("Meter fitted,Meter removed,Meter now / 100,510,900 / 45,,700 / 20,2000,2600", FLEET),
        ("hours / 410 / >655 / 1980", FLEET),
        ("hours;load / 410,0;1,5 / ≥ 655,0;2,5 / 1.980;3,5", FLEET),
        ("hours,status / 410,F / 655+,S / 1980,F", FLEET),
        ("hours / <200 / 410 / 655+", [(0, 200), (410, 410), (655, INF)]),
        ("hours,cause / 410,Seal / 655,Suspended / 1980,Shaft", FLEET),
        ("hours,failed on / 410,2020-01-01 / 655, / 1980,2021-05-05", FLEET),
        ("Hours,At risk,Failed / 10,100,2 / 20,80,5 / 30,50,4", LIFE_TABLE),
        (
            "Failed,Hours,At risk / 4,30,50 / 5,20,80 / 2,10,100",
            [*LIFE_TABLE[4:], *LIFE_TABLE[2:4], *LIFE_TABLE[:2]],
        ),
        ("Hours,At risk,Failed / 0,100,2 / 10,80,5 / 20,50,4", LIFE_TABLE),
        ("From,To,At risk,Failed / 0,10,100,2 / 10,20,80,5 / 20,30,50,4", LIFE_TABLE),
        ("Hours,At risk,Failed / 0-10,100,2 / 10-20,80,5 / 20-30,50,4", LIFE_TABLE),
        (
            "Months,Shipped,Claims / 3,40,1 / 6,50,4",
            [(0, 3), (3, INF, 39), (0, 6, 4), (6, INF, 46)],
        ),
        (
            "Lot,Sold,Feb-24,Mar-24,Apr-24 / Jan-24,100,1,2,4 / Feb-24,200,0,0,3 / Mar-24,50,0,0,1",
            TRIANGLE,
        ),
        ("Lot,Sold,Jan,Feb,Mar / a,100,1,2,4 / b,200,,0,3 / c,50,,,1", TRIANGLE),
        ("Lot,Sold,Month 1,Month 2,Month 3 / a,100,1,2,4 / b,200,0,3, / c,50,1,,", TRIANGLE),
        (
            "Lot,Sold,2024-01,2024-02,2024-03,2024-04 / 2024-01,100,1,2,4, / "
            "2024-02,200,,,3, / 2024-03,50,,,1,",
            TRIANGLE,
        ),
        ("Hours,Count / 0-99,3 / 100-199,5 / 200+,7", [(0, 100, 3), (100, 200, 5), (200, INF, 7)]),
        ("Months,Count / 1-3,3 / 4-6,5 / >6,7", [(0, 3, 3), (3, 6, 5), (6, INF, 7)]),
        (
            "Hours,Failures,Suspensions / 0-100,3,2 / 100-200,5,0",
            [(0, 100, 3), (50, INF, 2), (100, 200, 5)],
        ),
        (
            "2024-04,2024-03,2024-02,Sold,Lot / 4,2,1,100,2024-01 / "
            "3,0,,200,2024-02 / 1,,,50,2024-03",
            TRIANGLE,
        ),
        ("Start,End / *,500 / 500,900 / 900,*", [(0, 500), (500, 900), (900, INF)]),
    ],
)
def test_a_layout_is_read_unaided(file, text, expected):
    assert records(opened(file(text))) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Start hours,End hours,Status / 100,510,F / 0,655,S / 20,2000,F", FLEET),
        ("Wiek,Ile,Padło / 10,100,2 / 20,80,5 / 30,50,4", LIFE_TABLE),
        ("Hours,Uwaga / 410,A-17 / 655, / 1980,A-31", FLEET),
        ("Hours,Status,Why / 410,Removed,Leak / 655,Removed,Scheduled / 1980,Removed,Noise", FLEET),
        ("Hours,Cause / 410,Leak / 655,Planned overhaul / 1980,Noise", FLEET),
        ("Hours,Status / 410,1 / 655,0 / 200,-1", [(410, 410), (655, INF), (0, 200)]),
        ("Od,Do,Status / 2020-01-01,2020-01-11,F / 2020-02-01,2020-02-06,S", [(10, 10), (5, INF)]),
        (
            "Year laid,Bore,Year out,Status / 1990,80,2004,F / 1995,100,2020,S",
            [(14, 14), (25, INF)],
        ),
        ("hours / 410 / (655) / 1980", FLEET),
        ("Od,Do / 0,500 / 500,900 / 900,", [(0, 500), (500, 900), (900, INF)]),
    ],
)
def test_the_right_reading_is_among_the_answers(file, text, expected):
    path = file(text)
    assert question_of(opened(path)) is not None
    assert expected in [records(project) for _, project in answered(path, depth=3)]


def test_a_kaplan_meier_table_has_exact_ages(file):
    rows = " / ".join(f"{age},{20 - 2 * n},1" for n, age in enumerate((3, 7, 12, 20, 31, 37, 50)))
    data = life_data(opened(file(f"time,n.risk,failures / {rows}")))
    assert (data.units, data.count[data.exact].sum()) == (20, 7)


def test_each_group_of_a_life_table_is_its_own_fleet(file):
    path = file("Site,Years,At risk,Failed / a,1,50,1 / a,2,30,2 / b,1,80,3 / b,2,70,4")
    assert life_data(opened(path, "--at-risk-column", "At risk")).units == 130
    refused = opened(path, "--at-risk-column", "At risk", "--ignore", "Site")
    assert "listed twice" in question_of(refused).message


def test_a_further_month_in_a_newer_triangle_is_not_passed_over(file):
    project = opened(file("Lot,Sold,2024-02,2024-03,Total / 2024-01,90,1,2,3 / 2024-02,80,,1,1"))
    assert life_data(project).failures == 4
    newer = read_table(
        file("Lot,Sold,2024-02,2024-03,2024-04 / 2024-01,90,1,2,5 / 2024-02,80,,1,2")
    )
    project = with_refreshed_table(project, newer)
    assert life_data(question_of(project).cures[0].edit(project)).failures == 11


def test_an_interval_between_services_is_not_taken_for_the_age(file):
    rows = (f"{(250, 500)[n % 2]},2020-01-01,2020-02-{n + 10},{'FS'[n % 2]}" for n in range(12))
    path = file("Service hours,Installed,Removed,Status / " + " / ".join(rows))
    assert [records(project)[0] for _, project in answered(path)] == [(40, 40), (250, 250)]


def test_failures_that_pile_up_at_the_highest_age_are_doubted(file):
    assert [p.code for p in said(opened(file("h / 4 / 6 / 9 / 9 / 9")), "warning")] == [
        "ties-at-end"
    ]
    assert not said(opened(file("h / 4 / 4 / 6 / 9 / 9 / 9")), "warning")


@pytest.mark.parametrize(
    ("failed", "sound", "severity"), [("fail", "pass", "error"), ("cracked", "sound", "warning")]
)
def test_a_few_young_failures_put_the_reading_in_doubt(file, failed, sound, severity):
    rows = " / ".join(f"{100 * n},{failed if n < 5 else sound}" for n in range(1, 13))
    assert [p.code for p in said(opened(file(f"Hours,Result / {rows}")), severity)] == [
        "reading-in-doubt"
    ]


def test_cohorts_are_aged_from_the_middle_of_their_month(file):
    path = file("Built,Shipped,Returns / 2024-01,40,3 / 2024-02,50,1")
    assert question_of(opened(path)).code == "as-of-missing"
    data = life_data(opened(path, "--as-of", "2024-07-01"))
    assert data.ages.tolist() == pytest.approx([5.5, 5.5, 4.5, 4.5], abs=0.05)
    assert (data.usage_unit, data.count.tolist(), data.rates[0]) == ("months", [3, 37, 1, 49], 12)


def test_survivors_are_aged_from_their_dates_and_a_rate(file):
    path = file("Sold,Miles,Status / 2020-01-01,900,F / 2020-01-01,,S / 2022-01-01,,S")
    (cure,) = question_of(opened(path)).cures
    options = *cure.option, "--as-of", "2024-01-01"
    assert question_of(opened(path, *options)).cures[0].option[0] == "--survivor-rate"
    project = opened(path, *options, "--survivor-rate", "1000")
    assert life_data(project).ages.tolist() == pytest.approx([900, 4000, 2000], rel=1e-3)
    assert [problem.code for problem in said(project, "warning")] == ["survivors-aged"]


def test_ages_that_look_rounded_can_be_read_as_bins(file):
    path = file("Hours,Status,Count / 500,F,12 / 1000,F,9 / 1500,F,4 / 1200,S,30")
    project = opened(path)
    (warning,) = said(project, "warning")
    first = [records(cure.edit(project))[0][:2] for cure in warning.cures]
    assert first == [(0, 500), (250, 750), (500, 1000), (500, 500)]
    for cure in warning.cures:
        assert fleet_of(opened(path, *cure.option)) == fleet_of(cure.edit(project))
        assert not said(cure.edit(project), "warning")
    assert records(opened(path, "--rounded", "up", "--bin-width", "100"))[::3] == [
        (400, 500, 12),
        (1200, INF, 30),
    ]


@pytest.mark.parametrize("heading", ["Truncation", "Right truncated at", "Longest observable"])
def test_right_truncated_data_are_refused(file, heading):
    problem = question_of(opened(file(f"Days,{heading} / 40,300 / 75,120 / 12,90")))
    assert (problem.code, problem.column) == ("right-truncated", heading)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("On,Hours / 900,400 / 10,80", ["--fitted-at-column", "On"], "runs backward"),
        ("Hours,N,Failed / 10,50,2 / 20,60,1", ["--at-risk-column", "N"], "gains no units"),
        ("Hours,Status / 410,F / >655,F", [], "says that it failed"),
        ("hours,mode / ,Seal / 655,Suspended", [], "the age is blank"),
        (
            "Lot,Sold,2024-02,2024-03 / 2024-01,90,1,2 / 2024-02,many,,1 / 2024-01,70,0,1",
            [],
            "“many” is not a number",
        ),
        ("Size,Status / 100,F / 150,S / 100,S / 150,F / 100,S", [], "Which column"),
        (
            "X,Status / 100,F / 150,S / 100,S / 150,F / 100,S / "
            "200,S / 200,S / 150,S / 100,S / 200,F / 150,S / 100,S",
            [],
            "Which column",
        ),
        (
            "Lot,Sold,2024-02,2024-03 / 2024-01,90,1,2 / 2024-02,80,4,1 / 2024-03,70,3,1",
            [],
            "before they are shipped",
        ),
    ],
)
def test_what_cannot_be_read_is_refused(file, text, options, cause):
    assert cause in question_of(opened(file(text), *options)).message


def test_a_unit_that_was_last_seen_running_is_still_in_service(file):
    project = opened(
        file("First seen,Last seen,Status / 2020-01-01,2020-03-01,F / 2020-01-01,2021-01-01,S")
    )
    assert records(project) == [(60, 60), (366, INF)]
    assert not withdrawals(life_data(project), life_table(project), life_roles(project))[0].any()
