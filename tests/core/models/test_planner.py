import math
from dataclasses import replace

import msgspec
import numpy as np
import pytest
from scipy import stats

from core.errors import InputError
from core.models.examples import fluid, strands
from core.models.planning.pilot import pilot_against_plan
from core.models.planning.planner import simulate_plans
from core.models.planning.plans import planning_values
from core.models.planning.starts import STRAND_PLAN, planner_from_fit
from core.models.settings import ModelsSettings, PlanLevel, PlannerSettings, Term
from core.models.study import project_law
from core.progress import Cancelled, Progress
from core.project.project import Project
from core.records.source import excluding
from tests.core.models import naive

PILOT = replace(
    STRAND_PLAN,
    sensitivity=2.5,
    shape=1.4,
    reference_stress=14.0,
    reference_life=500.0,
    time_unit="",
)


def test_the_975_strand_plan():
    outcome = simulate_plans(replace(STRAND_PLAN, runs=200)).outcomes[0]
    loads, units = np.array([0.8, 0.85, 0.9]), np.array([696, 200, 79])
    assert outcome.plan.units.sum() == 975
    assert outcome.expected_on_ramp == pytest.approx(units * (1 - np.exp(-(loads**19))))
    on_hold = units * np.exp(-(loads**19)) * (1 - np.exp(-((500 * loads**90) ** 0.22)))
    assert outcome.expected_on_hold == pytest.approx(on_hold)
    assert outcome.failures.mean() == pytest.approx(on_hold.sum(), abs=2.5)
    assert np.median(outcome.sensitivities) == pytest.approx(90, abs=4)
    assert np.median(outcome.shapes) == pytest.approx(0.22, abs=0.008)


def test_simulated_precision_is_that_of_least_squares_when_nothing_is_censored():
    levels = tuple(PlanLevel(stress, 10, 40) for stress in (10.0, 14.0, 20.0))
    settings = replace(
        PILOT, family="lognormal", ramp_shape=None, levels=levels, stop_time_a=1e9, stop_time_b=1e9
    )
    simulation = simulate_plans(replace(settings, runs=400, service_stress=5.0))
    for outcome, units in zip(simulation.outcomes, (30, 120), strict=True):
        error = 1 / 1.4 / math.sqrt(units * np.var(np.log([10, 14, 20])))
        assert stats.kstest(outcome.sensitivities, stats.norm(2.5, error).cdf).pvalue > 0.01
    assert simulation.service_sentence.startswith("Choose Plan B")


def test_runs_with_no_estimate_are_counted():
    levels = (PlanLevel(0.8, 20, 0), PlanLevel(0.9, 30, 30))
    simulation = simulate_plans(replace(STRAND_PLAN, levels=levels, runs=300, ramp_shape=None))
    sparse, single = simulation.outcomes
    none_at_the_lower = math.exp(-20 * (500 * 0.8**90) ** 0.22)
    assert sparse.lost / 300 == pytest.approx(none_at_the_lower, abs=0.08)
    assert single.lost == 300
    assert "gives no estimate in" in simulation.sentence
    assert f"{sparse.lost} of 300 runs" in simulation.problems[0].message
    assert "single stress level" in simulation.problems[1].message


def test_the_seed_decides_and_cancel_stops():
    def shapes(**fields):
        return simulate_plans(replace(STRAND_PLAN, runs=20, **fields)).outcomes[0].shapes.tolist()

    assert shapes() == shapes(time_unit="hours") != shapes(seed=2)
    progress = Progress(lambda share, _: share > 0.001 and progress.cancel())
    with pytest.raises(Cancelled):
        simulate_plans(replace(STRAND_PLAN, runs=20_000), progress)
    assert progress.fraction < 0.002


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"levels": ()}, "enter stress levels"),
        ({"levels": (PlanLevel(None, 5, 0),)}, "no stress"),
        ({"levels": (PlanLevel(-1.0, 5, 0),)}, "positive stress"),
        ({"service_stress": 0.0}, "positive stress"),
        ({"runs": 1}, "runs"),
        ({"shape": 0.0}, "The shape"),
    ],
)
def test_bad_plans_are_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        simulate_plans(replace(STRAND_PLAN, **fields))


@pytest.mark.parametrize("law", ["power", "arrhenius", "log-linear"])
@pytest.mark.parametrize("example", [fluid, strands])
def test_planning_values_from_a_fit_are_that_fit(example, law):
    project = example(Project()).changing(ModelsSettings, law=law)
    settings, (study, fit) = planner_from_fit(project), project_law(project)
    planned = planning_values(settings).log_scale(study.stress.values)
    assert planned == pytest.approx(fit.log_scales(), abs=5e-3)
    units = len(project.tables["life"])
    assert [sum(v.units_a for v in settings.levels), sum(v.units_b for v in settings.levels)] == [
        units
    ] * 2
    for plan in (settings, replace(settings, shape=2.0), replace(settings, fitted_to="")):
        with pytest.raises(InputError, match="fitted to these very data"):
            pilot_against_plan(project.with_settings(plan))
    assert msgspec.convert(msgspec.to_builtins(settings), PlannerSettings) == settings


def test_a_plan_outlasts_its_data_only_to_be_tested_against_a_pilot():
    planned = Project().with_settings(PILOT)
    assert fluid(planned).get(PlannerSettings) == PlannerSettings()
    kept = planned.changing(PlannerSettings, test_pilot=True)
    assert fluid(kept).get(PlannerSettings) == kept.get(PlannerSettings)


def test_settings_round_trip():
    settings = ModelsSettings(terms=(Term("site", "category", service_level="east"),))
    assert msgspec.convert(msgspec.to_builtins(settings), ModelsSettings) == settings


def test_the_pilot_statistic_against_the_plain_likelihood():
    project = naive.project_of(naive.stress_test()).with_settings(PILOT)
    (study, fit), pilot = project_law(project), pilot_against_plan(project)
    location = math.log(500) - 2.5 * np.log(study.stress.values / 14)
    statistic = 2 * (fit.loglik - naive.loglik(study.data, "weibull", location, 1 / 1.4))
    assert pilot.p == pytest.approx(stats.chi2.sf(statistic, 3))
    assert "agree" in pilot.sentence
    assert (
        "contradict"
        in pilot_against_plan(project.changing(PlannerSettings, sensitivity=5.0)).sentence
    )


def test_only_the_sound_blocks_agree_with_the_values_they_were_drawn_from():
    project = strands(Project()).with_settings(STRAND_PLAN)
    assert pilot_against_plan(project).p < 0.01
    sound = pilot_against_plan(excluding(project, "block", "1", "grips"))
    assert (sound.df, sound.p > 0.05) == (5, True)


def test_a_pilot_at_one_level_or_with_no_failures():
    one = naive.project_of(naive.stress_test(levels=[20])).with_settings(PILOT)
    assert pilot_against_plan(one).df == 2
    idle = naive.project_of(naive.stress_test(levels=[14], stop=1.0)).with_settings(PILOT)
    assert pilot_against_plan(idle).p == pytest.approx(math.exp(-20 * (1 / 500) ** 1.4))
