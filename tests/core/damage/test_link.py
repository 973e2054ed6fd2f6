import pytest

from core.damage import examples
from core.damage.checks import checks
from core.damage.forms import HOURS, RATES
from core.damage.link import NO_STATUS, with_damage_as_age
from core.damage.settings import PowerSettings
from core.damage.severity.power import power_damage
from core.damage.wear.usage_log import unit_wear
from core.project.project import Project
from core.records.source import life_data, life_reading, role_column
from tests.core.damage.building import faults_of, project_of

ENGINES = {
    RATES: "part,Idle,Full\nLiner,0.0001,0.001\nBearing,0.0002,0.0002",
    HOURS: """engine,year,Idle,Full,failed
        OEM,,100,100,
        A,2024,0,300,yes
        A,2023,0,100,no
        B,2024,1000,0,no""",
}


def test_wear_becomes_the_age():
    project = examples.absorbers_in_service(Project())
    sent = with_damage_as_age(project, "wear")
    data = life_data(sent)
    assert data.ages == pytest.approx(unit_wear(project).wear)
    assert (data.usage_unit, data.units, int(data.exact.sum())) == ("mm³", 15, 11)
    assert (data.serials[0], role_column(sent, "group")) == ("SA-01", "Group")
    assert sent.tables["life"].synthetic
    assert all(problem.severity == "note" for problem in life_reading(sent).problems)


def test_damage_is_summed_over_years_without_the_what_if():
    project = project_of(ENGINES, PowerSettings(move_hours=50.0))
    sent = with_damage_as_age(project, "power")
    data = life_data(sent)
    assert data.ages == pytest.approx([0.4, 0.2])
    assert sent.tables["life"].numbers(role_column(sent, "rate")) == pytest.approx([0.2, 0.2])
    assert data.running.tolist() == [False, True]
    assert not sent.tables["life"].synthetic
    bearing = with_damage_as_age(project.changing(PowerSettings, sent_component="Bearing"), "power")
    assert life_data(bearing).ages == pytest.approx([0.08, 0.2])


def test_a_year_after_a_failure_is_refused():
    later = {**ENGINES, HOURS: ENGINES[HOURS].replace("2023", "2025")}
    assert list(faults_of(power_damage, project_of(later))) == [(HOURS.key, 2, "engine")]


def test_without_a_status_the_units_go_as_running_and_the_table_says_so():
    sent = with_damage_as_age(examples.frigates(Project()), "power")
    assert life_data(sent).running.all()
    assert NO_STATUS in sent.tables["life"].notes


def test_equivalent_distance_becomes_the_age():
    data = life_data(with_damage_as_age(examples.terrain_fleet(Project()), "terrain"))
    assert (data.ages[0], data.failures) == (pytest.approx(1710 * 1.7925), 7)
    assert data.usage_unit == "equivalent km"


def test_the_known_answers():
    assert [check.name for check in checks() if not check.passed] == []
