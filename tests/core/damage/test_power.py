import numpy as np
import pytest

from core.damage import examples
from core.damage.forms import HOURS, RATES
from core.damage.settings import PowerSettings
from core.damage.severity.power import power_damage
from core.errors import InputError
from core.project.project import Project
from core.tables.editing import with_column_renamed, without_column
from tests.core.damage.building import faults_of, project_of, typed

FRIGATES = examples.frigates(Project())
OWN = {
    RATES: "part,Idle,Base load\nLiner,0.0001,0.001\nBearing,0.0002,0.0002",
    HOURS: """engine,year,Base load,Idle
        OEM,,100,100
        A,2024,20,0
        B,2024,0,1000""",
}


def test_table_1():
    result = power_damage(FRIGATES)
    assert result.dominant == ("Turbine disk",) * 4 + ("Combustor can", "Turbine blade")
    relative = next(table for table in result.tables if table.title == "Relative damage")
    assert relative.columns[1] == pytest.approx([0.2, 0.4, 0.6, 1, 17.8, 1120.2])


def test_table_2_and_the_two_factors_of_frigate_4():
    result = power_damage(FRIGATES)
    now = result.exposure
    assert now.per_year == pytest.approx([0.1, 0.1, 2.1, 2.9, 1.6, 0.9, 1.2], abs=0.1)
    assert result.labels[5] == "Frigate 4 (2009)"
    assert (now.per_year[5], now.per_hour[5]) == pytest.approx((0.89, 1.71), abs=0.005)
    years, hours = result.intervals(now)
    assert years[5] > 5
    assert hours[5] < 2800


def test_any_components_by_any_settings_worked_by_hand():
    result = power_damage(project_of(OWN, PowerSettings(interval_years=2.0, interval_hours=400.0)))
    assert result.maker_damage == pytest.approx([0.11, 0.04])
    assert result.exposure.damage.ravel() == pytest.approx([0.02, 0.004, 0.1, 0.2, 0.06, 0.102])
    assert result.exposure.per_year == pytest.approx([2 / 11, 20 / 11, 10.2 / 11])
    assert result.exposure.per_hour == pytest.approx([20 / 11, 4 / 11, 4 / 11])
    years, hours = result.intervals(result.exposure)
    assert (years[0], hours[0]) == pytest.approx((11, 220))
    # Either interval ends at the damage that the maker's does.
    assert years * result.exposure.worst == pytest.approx([0.22] * 3)


def test_moving_hours_keeps_their_total_and_takes_no_more_than_there_are():
    result = power_damage(FRIGATES.changing(PowerSettings, move_hours=20.0))
    move = result.moved
    assert (move.source, move.target) == ("6", "5")
    assert move.moved == pytest.approx([0.4, 0, 20, 20, 20, 16.8])
    assert move.exposure.hours.sum(axis=1) == pytest.approx(result.exposure.hours.sum(axis=1))
    saved = result.exposure.damage[3, 0] - move.exposure.damage[3, 0]
    assert saved == pytest.approx(20 * 3.6e-6 * (1120.2 - 17.8))
    assert "from 1.25 to 0.651" in result.sentence


def test_moving_one_units_hours():
    project = FRIGATES.changing(
        PowerSettings, move_unit="Frigate 4", move_from="5", move_to="6", move_hours=500.0
    )
    result = power_damage(project)
    assert result.moved.moved == pytest.approx([0, 0, 0, 0, 0, 123.1])
    assert "No more than 123.1" in result.problems[0].message
    with pytest.raises(InputError, match="negative"):
        power_damage(FRIGATES.changing(PowerSettings, move_hours=-1.0))


def test_without_a_makers_profile_there_is_damage_but_no_factor():
    result = power_damage(project_of(OWN, PowerSettings(maker="")))
    assert np.isnan(result.exposure.per_year).all()
    assert "B (2024) uses life fastest: 20\u00a0% of its Bearing" in result.sentence
    assert result.sentence.endswith("lasts about 5\u00a0years.")


def test_relative_rates_alone_cannot_name_a_dominant_component():
    table = without_column(FRIGATES.tables[RATES.key], "damage_per_hour_at_4")
    faults = faults_of(power_damage, FRIGATES.with_table(RATES.key, table))
    assert "these rates are relative" in faults[RATES.key, None, None]


def test_an_unknown_setting_is_marked_at_its_column():
    table = with_column_renamed(FRIGATES.tables[HOURS.key], "hours_at_6", "hours_at_7")
    faults = faults_of(power_damage, FRIGATES.with_table(HOURS.key, table))
    assert "“7” is not a setting" in faults[HOURS.key, None, "hours_at_7"]
    assert "Hours at 6" in faults[HOURS.key, None, None]


@pytest.mark.parametrize(
    ("form", "row", "column", "text", "at", "says"),
    [
        (HOURS, 2, "hours_at_5", "-3", "hours_at_5", "negative"),
        (HOURS, 2, "hours_at_5", "", "hours_at_5", "0 for none"),
        (HOURS, 6, "hours_at_1", "150 h", "hours_at_1", "not a number"),
        (HOURS, 1, "year", "2009", "ship", "listed twice"),
        (RATES, 1, "component", "turbine blade", "component", "listed twice"),
        (RATES, 1, "relative_at_4", "2", "relative_at_4", "must be 1"),
    ],
)
def test_a_fault_is_placed_at_its_cell(form, row, column, text, at, says):
    faults = faults_of(power_damage, typed(FRIGATES, form, row, column, text))
    assert list(faults) == [(form.key, row, at)]
    assert says in faults[form.key, row, at]


def test_more_hours_than_a_year_holds_are_doubted():
    (problem,) = power_damage(typed(FRIGATES, HOURS, 0, "hours_at_1", "9000")).problems
    assert (problem.severity, problem.row) == ("warning", 0)


def test_each_ship_gets_an_interval_and_the_headline_is_the_first_of_them():
    project = examples.frigates(Project())
    result = power_damage(project)
    names, years, hours, *_ = result.tables[0].columns
    assert names == ["Frigate 2", "Frigate 3", "Frigate 4", "Frigate 1"]
    assert years == pytest.approx(5 / np.array([2.9, 1.6, 0.9, 0.1]), rel=0.05)
    assert result.sentence.startswith("Service Frigate 2 every 1.7\u00a0years, not 5.")
    assert list(years < 5) == [True, True, False, False]
    assert "Frigate 3 as well. Counted in operating hours, it is too long for Frigate 4." in (
        result.sentence
    )
    by_hours = power_damage(project.changing(PowerSettings, interval_years=None)).sentence
    assert by_hours.startswith(
        f"Service Frigate 2 every {hours[0] // 10 * 10:.0f}\u00a0h, not 2,800."
    )
