import numpy as np
import pytest

from core.damage import examples
from core.damage.forms import PROFILES, ROUGHNESS, SURFACES, VEHICLES
from core.damage.settings import TerrainSettings
from core.damage.severity.terrain import terrain_severity
from core.errors import InputError
from core.project.project import Project
from core.tables.editing import with_blank_rows
from core.tables.reading import read_text
from tests.core.damage.building import faults_of, project_of, typed

PAPER, FLEET = examples.terrain(Project()), examples.terrain_fleet(Project())
CLASSES = {
    SURFACES: "ground,wear factor\nSand,3\nTarmac,2",
    ROUGHNESS: "relief,severity\nLevel,1\nSteep,1.5",
}


def test_the_papers_table_5_with_its_slip_corrected():
    result = terrain_severity(PAPER)
    assert result.cells.ravel() == pytest.approx([32, 32, 168, 100, 100, 525, 108, 180, 189])
    assert (result.profiles.effective[0], result.profiles.severity[0]) == pytest.approx(
        (1434, 1.7925)
    )
    assert "1,434\u00a0km" in result.sentence
    assert "1.8 times as often" in result.sentence
    assert all(
        "Tinga 2013" in t.sources[0].credit and not t.synthetic for t in PAPER.tables.values()
    )


def test_miles_give_the_same_severity():
    miles = PAPER.changing(TerrainSettings, distance=500.0, distance_unit="mi", interval=1434.0)
    profiles = terrain_severity(miles).profiles
    assert (profiles.effective[0], profiles.interval[0]) == pytest.approx((896.25, 800))


def test_an_interval_set_for_a_named_profile_is_unchanged_for_it():
    project = FLEET.changing(TerrainSettings, interval=1000.0, interval_profile="training AREA")
    assert terrain_severity(project).profiles.interval == pytest.approx(
        [1100 / 1.7925, 1000, 1100 / 2.55]
    )
    with pytest.raises(InputError, match="no profile “Desert”"):
        terrain_severity(FLEET.changing(TerrainSettings, profile="Desert"))


def test_a_fleet_mixes_profiles_and_single_grounds():
    fleet = terrain_severity(FLEET).fleet
    at = fleet.names.index("CV-08")
    assert (fleet.distance[at], fleet.effective[at]) == pytest.approx(
        (1200, 900 * 1.7925 + 300 * 2)
    )
    assert fleet.failed.tolist() == [True] * 7 + [False] * 3


def test_a_fleet_alone_with_the_users_own_names():
    log = "tank,km,ground,relief\nA,10,sand,steep\nB,40,Tarmac,level\nA,20,tarmac,Level"
    result = terrain_severity(project_of({**CLASSES, VEHICLES: log}))
    assert result.fleet.effective == pytest.approx([85, 80])
    assert result.cells.ravel() == pytest.approx([0, 120, 45, 0])
    assert result.fleet.failed is None
    assert result.sentence.startswith("Service A ")


def test_a_fleet_in_miles_is_not_passed_off_as_kilometres():
    project = project_of({**CLASSES, VEHICLES: "tank,miles,ground,relief\nA,10,sand,steep"})
    assert "it is in miles" in faults_of(terrain_severity, project)[VEHICLES.key, None, "miles"]
    in_miles = project.changing(TerrainSettings, distance_unit="mi")
    assert terrain_severity(in_miles).fleet.effective == pytest.approx([45])


def test_odometer_readings_are_doubted():
    rows = "".join(f"\nA,{100 * n},sand,steep" for n in range(1, 13))
    result = terrain_severity(project_of({**CLASSES, VEHICLES: f"tank,km,ground,relief{rows}"}))
    assert "running total" in result.problems[0].message


def test_shares_that_miss_100_are_marked_in_that_profile_only():
    faults = faults_of(terrain_severity, typed(FLEET, PROFILES, 9, "Share", "69.5"))
    assert set(faults) == {(PROFILES.key, row, "Share") for row in (9, 10, 11)}
    assert "sum to 99.5\u00a0%" in faults[PROFILES.key, 9, "Share"]
    assert "Add 0.5\u00a0%" in faults[PROFILES.key, 9, "Share"]


def test_fractions_headed_as_percentages_are_refused():
    profile = "ground,relief,share (%)\nsand,level,0.25\nsand,steep,0.75"
    faults = faults_of(terrain_severity, project_of({**CLASSES, PROFILES: profile}))
    assert "25, not 0.25" in faults[PROFILES.key, 0, "share"]


@pytest.mark.parametrize(
    ("form", "row", "column", "text", "says"),
    [
        (PROFILES, 3, "Surface", "Gravel", "“Gravel” is not in the Surfaces table"),
        (PROFILES, 3, "Roughness", "", "blank"),
        (PROFILES, 3, "Share", "four", "not a number"),
        (PROFILES, 3, "Share", "-4", "negative"),
        (PROFILES, 3, "Share", "", "blank"),
        (PROFILES, 3, "Surface", "Paved road", "already has this ground"),
        (SURFACES, 2, "Surface", "paved  ROAD", "listed twice"),
        (SURFACES, 2, "Factor", "0", "above zero"),
        (ROUGHNESS, 1, "Factor", "1e300", "is above"),
        (VEHICLES, 1, "Distance", "-5", "negative"),
        (VEHICLES, 1, "Profile", "Desert", "not in the Profiles table"),
        (VEHICLES, 9, "Profile", "Mixed ground", "one or the other"),
        (VEHICLES, 9, "Roughness", "", "blank"),
        (VEHICLES, 1, "Status", "perhaps", "Type Failed or Running"),
    ],
)
def test_a_fault_is_placed_at_its_cell(form, row, column, text, says):
    faults = faults_of(terrain_severity, typed(FLEET, form, row, column, text))
    assert list(faults) == [(form.key, row, column)]
    assert says in faults[form.key, row, column]


def test_blank_rows_are_passed_over_and_faults_come_together():
    project = PAPER.with_table(PROFILES.key, with_blank_rows(PAPER.tables[PROFILES.key], 2))
    assert terrain_severity(project).profiles.effective[0] == pytest.approx(1434)
    spoiled = typed(typed(project, PROFILES, 0, "Share", "x"), PROFILES, 5, "Surface", "Ice")
    assert {row for _, row, _ in faults_of(terrain_severity, spoiled)} == {0, 5}


def test_a_column_with_another_name_can_be_chosen():
    project = project_of({**CLASSES, PROFILES: "a,b,c\nsand,steep,100"})
    assert (
        "no column is recognised" in faults_of(terrain_severity, project)[PROFILES.key, None, None]
    )
    project = PROFILES.choosing(PROFILES.choosing(project, "surface", "a"), "roughness", "b")
    assert terrain_severity(project).profiles.severity == pytest.approx([4.5])
    assert PROFILES.chosen(PROFILES.filled(project, PROFILES.blank())) == {}


@pytest.mark.parametrize(
    "matrix",
    [
        "Roughness,Sand,Tarmac\nLevel,10,20\nSteep,30,40",
        ",tarmac,sand\nSteep,40 %,30 %\nLevel,20 %,10 %",
        "Surface,Level,Steep\nSand,0.1,0.3\nTarmac,0.2,0.4",
        "Class,Sand,Tarmac,Total\nLevel,10,20,30\nSteep,30,40,70\nTotal,40,60,100",
        "Roughness,Surface type,\n,Sand,Tarmac\nLevel,10,20\nSteep,30,40",
        "Mission,Relief,Sand,Tarmac\nA,Level,10,20\nA,Steep,30,40\nB,Level,0,100",
        "Surface,Roughness,Share (%)\nSand,Level,10%\nTarmac,Level,20%\nSand,Steep,30%\n"
        "Tarmac,Steep,40%",
    ],
)
def test_a_matrix_of_shares_either_way_round(matrix):
    result = terrain_severity(project_of({**CLASSES, PROFILES: matrix}))
    assert result.cells == pytest.approx(np.array([[300, 400], [1350, 1200]]))
    fractions = "%" in matrix or "0.1" in matrix
    assert any("read as fractions" in p.message for p in result.problems) == fractions


def test_the_papers_table_4_as_a_matrix():
    matrix = read_text(
        "\tPaved road\tUnpaved road\tHeavy terrain\nFlat\t2 %\t4 %\t14 %\n"
        "Hilly\t5 %\t10 %\t35 %\nMountainous\t4.5 %\t15 %\t10.5 %"
    )
    assert terrain_severity(PROFILES.filled(PAPER, matrix)).profiles.effective == pytest.approx(
        [1434]
    )


def test_a_matrix_has_its_faults_pointed_out_where_they_are():
    def faults(matrix):
        found = faults_of(terrain_severity, project_of({**CLASSES, PROFILES: matrix}))
        return {place[1:]: message for place, message in found.items()}

    short = faults("Roughness,Sand,Tarmac\nLevel,10,20\nSteep,30,39")
    assert set(short) == {(row, name) for row in (0, 1) for name in ("Sand", "Tarmac")}
    assert "sum to 99\u00a0%" in short[0, "Sand"]
    unknown = faults("Roughness,Sand,Mud\nLevel,10,20\nRocky,30,40")
    assert set(unknown) == {(None, "Mud"), (1, "Roughness")}
    assert set(faults("Roughness,Ice,Mud\nLevel,50,50")) == {(None, "Ice"), (None, "Mud")}
    assert set(faults("Roughness,Sand,Tarmac\nLevel,50,\nLevel,25,25")) == {
        (0, "Tarmac"),
        (1, "Roughness"),
    }


def test_each_vehicle_gets_an_interval_and_the_headline_is_the_first_of_them():
    result = terrain_severity(examples.terrain_fleet(Project()))
    names, intervals, *_ = result.tables[0].columns
    assert (len(names), names[0], intervals[0]) == (10, "CV-10", 2400 / (2 * 1.5))
    assert result.sentence.startswith("Service CV-10 every 800\u00a0km, not 2,400")
