import math
from dataclasses import replace

import pytest

from core.damage import examples
from core.damage.forms import BLADE, CREEP, RATES
from core.damage.settings import BladeSettings
from core.damage.severity.blade import blade_damage, with_blade_rates
from core.damage.severity.power import power_damage
from core.errors import InputError
from core.project.project import Project
from core.tables.editing import with_column_renamed
from tests.core.damage.building import faults_of, project_of, typed

EXAMPLE = examples.blade(Project())
# 240 MPa and a strain of 0.0009, so an amplitude of 0.00105, which these constants reach at
# 10,000 reversals. The curve gives 25,300 at 240 MPa, which at 1,100 K is 1,000 h.
CONSTANTS = BladeSettings(
    mass=0.2,
    radius=0.3,
    area=250.0,
    expansion=18.0,
    outer_area=150.0,
    outer_modulus=200.0,
    inner_area=100.0,
    inner_modulus=100.0,
    fatigue_strength=1000.0,
    strength_exponent=-0.25,
    fatigue_ductility=0.055,
    ductility_exponent=-0.5,
)
METRIC = {
    BLADE: "setting,speed (rad/s),outside (°C),inside (K),cycles\nFull,1000,826.85,900,2",
    CREEP: "stress (MPa),LMP (K)\n480,24300\n120,26300",
}
AMERICAN = {
    BLADE: "setting,speed (rpm),outer_F,inner (°R),cycles\nFull,9549.296585514,1520.33,1620,2",
    CREEP: "stress (ksi),LMP (°R)\n69.61811411,43740\n17.40452853,47340",
}


@pytest.mark.parametrize("tables", [METRIC, AMERICAN], ids=["metric", "American"])
def test_a_blade_worked_by_hand(tables):
    result = blade_damage(project_of(tables, CONSTANTS))
    assert (result.stress[0], result.strain[0]) == pytest.approx((240, 9e-4))
    assert (result.creep[0], result.cycles[0]) == pytest.approx((1e-3, 5000))
    assert result.damage[0] == pytest.approx(1e-3 + 2 / 5000)
    assert not result.problems


def test_mean_stress_and_mean_temperature():
    changed = replace(
        CONSTANTS, mean_stress=True, fatigue_strength=1120.0, creep_temperature="mean"
    )
    result = blade_damage(project_of(METRIC, changed))
    assert (result.cycles[0], result.creep[0]) == pytest.approx((5000, 10**-5.3))


def test_no_material_constants_are_assumed():
    bare = replace(CONSTANTS, fatigue_strength=None)
    project = project_of({BLADE: METRIC[BLADE]}, bare)
    result = blade_damage(project)
    assert result.damage is None
    assert "240\u00a0MPa" in result.sentence
    with pytest.raises(InputError, match="no damage rates yet"):
        with_blade_rates(project)
    with pytest.raises(InputError, match="Enter the blade's mass"):
        blade_damage(project_of(METRIC))


def test_the_examples_constants_are_called_out_on_the_users_own_table():
    assert "illustrative" in blade_damage(EXAMPLE).problems[-1].message
    own = project_of(METRIC, EXAMPLE.get(BladeSettings))
    assert "still the example's" in blade_damage(own).problems[-1].message


def test_a_stopped_engine_takes_no_creep_and_extrapolation_is_declared():
    result = blade_damage(typed(typed(EXAMPLE, BLADE, 0, "Speed", "0"), BLADE, 1, "Speed", "3000"))
    assert result.creep[0] == 0
    assert math.isfinite(result.damage.sum())
    assert "At setting 2 the stress lies outside" in result.problems[0].message


@pytest.mark.parametrize(
    ("form", "column", "text", "says"),
    [
        (BLADE, "Speed", "-1", "negative"),
        (BLADE, "Inside", "-300", "is below"),
        (BLADE, "Setting", "1", "listed twice"),
        (CREEP, "Larson-Miller parameter", "31000", "must fall"),
        (CREEP, "Larson-Miller parameter", "25.2", "in full"),
        (CREEP, "Stress", "100", "listed twice"),
    ],
)
def test_a_fault_is_placed_at_its_cell(form, column, text, says):
    assert (
        says in faults_of(blade_damage, typed(EXAMPLE, form, 3, column, text))[form.key, 3, column]
    )


def test_a_renamed_column_cannot_hide_its_old_unit():
    table = with_column_renamed(EXAMPLE.tables[BLADE.key], "Outside", "Outside (K)")
    faults = faults_of(blade_damage, EXAMPLE.with_table(BLADE.key, table))
    assert "both" in faults[BLADE.key, None, "Outside (K)"]


def test_the_rates_fill_the_power_settings():
    damage = blade_damage(EXAMPLE).damage
    fresh = with_blade_rates(EXAMPLE).tables[RATES.key]
    assert [column.values[0] for column in fresh.columns[1:]] == pytest.approx(damage, abs=0)
    both = examples.frigates(EXAMPLE)
    filled = with_blade_rates(both)
    before, after = (power_damage(project).rates.per_hour for project in (both, filled))
    assert after[0] == pytest.approx(damage, rel=1e-12, abs=0)
    assert (after[1:] == before[1:]).all()
    assert filled.tables[RATES.key].synthetic
    added = with_blade_rates(both.changing(BladeSettings, component="Vane"))
    assert power_damage(added).rates.components[3] == "Vane"
    with pytest.raises(InputError, match="same settings"):
        with_blade_rates(typed(both, BLADE, 0, "Setting", "Idle"))
