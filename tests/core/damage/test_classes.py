"""A surface, a roughness or a power setting is named in one place."""

import pytest

from core.damage import examples
from core.damage.forms import HOURS, PROFILES, RATES, ROUGHNESS, SURFACES
from core.damage.severity.classes import starting_table, with_cures, with_typed_table
from core.damage.severity.power import power_damage
from core.damage.severity.terrain import terrain_severity
from core.project.project import Project
from core.tables.editing import with_cells, with_column_renamed, without_column
from core.tables.roles.findings import TableFaults
from tests.core.damage.building import project_of, typed

FRIGATES, FLEET = examples.frigates(Project()), examples.terrain_fleet(Project())
MATRIX = "Roughness,Sand,Rock\nLevel,50,20\nSteep,20,10"


def cured(calculator, project):
    with pytest.raises(TableFaults) as faults:
        calculator(project)
    (cure,) = (c for problem in with_cures(project, faults.value.problems) for c in problem.cures)
    return cure.edit(project)


@pytest.mark.parametrize(
    "text", [MATRIX, "surface,roughness,share\nSand,Level,60\nRock,Steep,30\nsand,Steep,10"]
)
def test_the_factors_start_with_the_classes_of_the_profiles(text):
    project = project_of({PROFILES: text})
    names = [
        starting_table(project, form).columns[0].values.tolist() for form in (SURFACES, ROUGHNESS)
    ]
    assert names == [["Sand", "Rock"], ["Level", "Steep"]]


def test_the_other_tables_start_with_the_classes_too():
    assert len(starting_table(PROFILES.filled(examples.terrain(Project()), None), PROFILES)) == 15
    assert starting_table(FRIGATES, HOURS).names[-1] == "Hours at 6"
    assert starting_table(RATES.filled(FRIGATES, None), RATES).names[-1] == "Damage per hour at 6"


def test_a_class_that_is_renamed_is_renamed_everywhere():
    table = with_cells(FLEET.tables[SURFACES.key], 0, 0, [["Tarmac"]])
    before, after = (
        terrain_severity(FLEET),
        terrain_severity(with_typed_table(FLEET, SURFACES, table)),
    )
    assert (after.surfaces[0], list(after.fleet.effective)) == (
        "Tarmac",
        list(before.fleet.effective),
    )
    factors = {
        SURFACES: "surface,factor\nSand,1\nRock,2",
        ROUGHNESS: "relief,factor\nLevel,1\nSteep,2",
    }
    matrix = project_of({PROFILES: MATRIX, **factors})
    table = with_cells(matrix.tables[SURFACES.key], 1, 0, [["Scree"]])
    assert terrain_severity(with_typed_table(matrix, SURFACES, table)).surfaces == ("Sand", "Scree")
    table = with_column_renamed(FRIGATES.tables[RATES.key], "relative_at_6", "relative_at_Sprint")
    assert power_damage(with_typed_table(FRIGATES, RATES, table)).rates.settings[-1] == "Sprint"


def test_a_new_class_is_added_with_a_click():
    added = cured(terrain_severity, typed(FLEET, PROFILES, 0, "Surface", "Ice"))
    assert added.tables[SURFACES.key].columns[0].values[-1] == "Ice"
    fewer = FRIGATES.with_table(HOURS.key, without_column(FRIGATES.tables[HOURS.key], "hours_at_6"))
    assert not power_damage(cured(power_damage, fewer)).exposure.hours[:, -1].any()
