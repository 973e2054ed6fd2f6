import numpy as np
import pytest
from scipy import stats

from core.damage import examples
from core.damage.checks import checks
from core.damage.failure_life import failure_lives
from core.damage.fatigue.study import fatigue_damage
from core.damage.forms import HOURS, RATES
from core.damage.link import NO_STATUS, with_damage_as_age
from core.damage.measured.study import measured_wear
from core.damage.settings import MeasuredSettings, PowerSettings, WearSettings
from core.damage.severity.power import power_damage
from core.damage.wear.usage_log import unit_wear
from core.errors import InputError
from core.fleet.forecasts.register import risk_register
from core.fleet.study import fleet_study
from core.life.data import LifeData
from core.likelihood.study import chosen_bounds, life_posterior
from core.project.project import Project
from core.project.storage import open_project, save_project
from core.records.answers import with_role
from core.records.changes import excluding_rows, with_edited_table
from core.records.link import followed, link_inputs, linked_life
from core.records.source import (
    life_data,
    life_inputs,
    life_reading,
    reading_doubts,
    role_column,
    with_life_table,
)
from core.sampler.study import project_sampling
from core.tables.editing import with_cells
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


def even_odds(project):
    study = fleet_study(project)
    return dict(zip(study.inventory.names, risk_register(study).even_times, strict=True))


def test_frigate_2_reaches_even_odds_when_its_damage_reaches_1_with_nothing_typed():
    sent = with_damage_as_age(examples.frigates(Project()), "power")
    used = life_data(sent).ages[1]
    assert even_odds(sent)["Frigate 2"] == pytest.approx((1 - used) / (used / 2), rel=0.03)
    assert 2.5 < even_odds(sent)["Frigate 2"] < 3.5
    assert any("scatter of 30" in problem.message for problem in fleet_study(sent).problems)


@pytest.mark.parametrize("answer", [life_posterior, chosen_bounds, project_sampling])
def test_no_prior_answers_in_place_of_the_life_that_fleet_is_given(answer):
    for example, clock in ((examples.frigates, "power"), (examples.bores, "measured")):
        sent = with_damage_as_age(example(Project()), clock)
        with pytest.raises(InputError, match="Open Fleet"):
            answer(sent)
        assert "life-for-fleet" in [problem.code for problem in reading_doubts(sent)]


def test_a_change_of_load_changes_the_ages_even_after_saving(tmp_path):
    sent = with_damage_as_age(examples.absorbers_in_service(Project()), "wear")
    save_project(excluding_rows(sent, [0], "Odd"), tmp_path / "sent.wearout")
    doubled = open_project(tmp_path / "sent.wearout").changing(WearSettings, load=3000.0)
    assert life_data(doubled).ages == pytest.approx(2 * life_data(sent).ages[1:])
    assert life_inputs(sent.changing(WearSettings, load=3000.0)) != life_inputs(sent)
    assert followed(sent) is sent
    yearly = fleet_study(sent.changing(WearSettings, per_year=100.0))
    units = unit_wear(sent)
    assert yearly.fleet.rates == pytest.approx((100 * units.wear / units.landings)[~units.failed])


def test_a_calculator_with_no_result_gives_no_old_ages():
    sent = with_damage_as_age(examples.absorbers(Project()), "wear")
    broken = sent.changing(WearSettings, load=None)
    with pytest.raises(InputError, match="Enter the normal load") as refusal:
        life_data(broken)
    kept = refusal.value.problem.cures[0].edit(broken)
    assert life_data(kept).ages == pytest.approx(life_data(sent).ages)


def test_an_edit_in_the_data_tab_is_kept_and_ends_the_link_with_a_warning():
    sent = with_damage_as_age(examples.frigates(Project()), "power")
    edited = with_edited_table(sent, with_cells(sent.tables["life"], 0, 1, [["0.5"]]))
    reading = life_reading(edited)
    assert (reading.data.ages[0], reading.problems[0].code) == (0.5, "link-edited")
    assert linked_life(edited, reading.data) is None
    again = reading.problems[0].cures[0].edit(edited)
    assert life_data(again).ages == pytest.approx(life_data(sent).ages)
    other_age = with_role(sent, "Hours", "age")
    assert linked_life(other_age, life_data(other_age)) is None
    assert link_inputs(with_life_table(sent, sent.tables["life"])) == ()


@pytest.mark.parametrize("scatter", [0.05, 0.3, 1.0])
def test_with_no_record_life_scatters_as_the_user_said(scatter):
    lives = failure_lives(2.0, scatter, LifeData.of([0.0], [np.inf]), np.zeros(1, int), 1)
    stated = stats.lognorm(np.sqrt(np.log1p(scatter**2)), scale=2)
    chances = [0.05, 0.25, 0.5, 0.75, 0.95]
    assert lives.risk(0, stated.ppf(chances)) == pytest.approx(chances, abs=0.025)


def test_failures_correct_the_life_of_their_own_group():
    ages = np.append(np.random.default_rng(1).lognormal(np.log(0.3), 0.1, 60), 0.01)
    data = LifeData.of(ages, np.append(ages[:60], np.inf))
    lives = failure_lives(1.0, 0.3, data, np.append(np.zeros(60, int), 1), 2)
    fitted = stats.lognorm(np.log(ages[:60]).std(), scale=stats.gmean(ages[:60]))
    assert lives.risk(0, fitted.ppf([0.1, 0.5])) == pytest.approx([0.1, 0.5], abs=0.035)
    assert lives.risk(0, 1.0, groups=1) == pytest.approx(0.5, abs=0.02)
    three = failure_lives(1.0, 0.3, data.take(np.arange(3)), np.zeros(3, int), 1)
    assert three.risk(0, 0.45) > 0.8


def test_measured_wear_gives_fleet_each_units_own_life_before_any_failure():
    project = examples.bores(Project())
    result, study = measured_wear(project), fleet_study(with_damage_as_age(project, "measured"))
    register = risk_register(study)
    assert (study.data.failures, study.clock.yearly) == (0, True)
    ours = np.array([register.lows, register.medians, register.highs])
    assert ours == pytest.approx(result.left, rel=0.01)
    assert study.fleet.rates == pytest.approx(result.log.rates)
    assert study.clock.start.isoformat() == "2025-10-01"
    replacement = study.lives.risk(0, result.share.half, groups=study.fleet.new_groups)
    assert replacement == pytest.approx(0.5, abs=0.03)


def test_units_past_the_limit_go_as_failed_where_their_paths_reached_it():
    project = examples.bores(Project()).changing(MeasuredSettings, limit=156.3)
    result, study = measured_wear(project), fleet_study(with_damage_as_age(project, "measured"))
    assert study.data.failures == result.worn_out.sum() > 0
    assert 1300 < study.data.ages[0] < 1500
    assert "worn-out-already" in [problem.code for problem in study.problems]


def test_fatigue_damage_becomes_the_age():
    project = examples.booms(Project())
    result, sent = fatigue_damage(project), with_damage_as_age(project, "cycles")
    assert life_data(sent).ages == pytest.approx(result.so_far)
    assert even_odds(sent)["North crane"] == pytest.approx(result.runs_left[0] / 250, rel=0.06)


def test_the_known_answers():
    assert [check.name for check in checks() if not check.passed] == []
