import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from core.errors import InputError
from core.life.data import LifeData
from core.models.chances import chance, odds, reliability, times, tiny_number
from core.models.curves import effective_loads, risk_by_stress, scaled_residuals
from core.models.examples import fluid, strands
from core.models.ramp import effective_load
from core.models.regression.fit import fit_regression
from core.models.risk import Risk, service_life
from core.models.service import service_reliability
from core.models.settings import ModelsSettings, Term
from core.models.study import project_law
from core.project.project import Project
from core.records.source import excluding
from core.sampler.regression_target import posterior_draws, regression_inputs, regression_target
from tests.core.models import naive

DROP = stats.norm.ppf(0.95) ** 2 / 2
PLAIN = {"service_bound": "likelihood-ratio"}


@pytest.fixture(scope="module")
def sound_blocks():
    return excluding(strands(Project()), "block", "1", "grips")


def reference_hazards(load, hours):
    """Cumulative hazards of ramp and hold, from R's estimates for blocks 2 to 4."""
    hold = np.exp((np.log(hours) + 2.2038259 + 110.91794 * np.log(load)) / 4.8586721)
    return (load / 0.98117509) ** 21.486867, hold


def test_reliability_is_ramp_times_hold_and_never_from_failures_only(sound_blocks):
    expected = -math.expm1(-sum(reference_hazards(0.6, 87600)))
    for ramp_fit in ("censored", "failures-only"):
        service = service_reliability(sound_blocks.changing(ModelsSettings, ramp_fit=ramp_fit))
        assert service.failure_probability == pytest.approx(expected, rel=1e-4)
    assert "88 times the longest test" in service.extrapolation
    assert "below the range with failures (0.8 to 0.9)" in service.extrapolation


def test_the_bound_without_a_ramp_against_the_plain_profile():
    service = service_reliability(fluid(Project()).changing(ModelsSettings, **PLAIN))
    data, x = service.mission.study.data, np.log(service.mission.study.stress.values / 20)
    z = math.log(-math.log(service.reliability_bound))

    def plain(v):
        return naive.loglik(data, "weibull", math.log(1440) - z * v[1] + v[0] * x, v[1])

    peak = naive.climb(plain, [-17, 1.2])[1]
    assert service.mission.risk.life.loglik - peak == pytest.approx(DROP, abs=1e-6)
    assert service.reliability_bound < service.reliability


def test_the_bound_with_a_ramp_against_a_joint_search(sound_blocks):
    service = service_reliability(sound_blocks.changing(ModelsSettings, mission_life=10.0, **PLAIN))
    risk = service.mission.risk
    x, hold, ramp = np.log(risk.life.covariates[0].values / 0.6), risk.life.data, risk.strength.data

    def spare(v):
        hold_z, slope, sigma, ramp_z, spread = v * [1, 10, 1, 1, 0.01]
        total = naive.loglik(hold, "weibull", math.log(10) - hold_z * sigma + slope * x, sigma)
        total += naive.loglik(ramp, "weibull", math.log(0.6) - ramp_z * spread, spread)
        return total - (risk.life.loglik + risk.strength.loglik - DROP)

    worst = optimize.minimize(
        lambda v: -np.logaddexp(v[0], v[3]),
        [-10.7, -11.1, 4.86, -10.5, 4.65],
        constraints={"type": "ineq", "fun": spare},
        method="SLSQP",
        options={"ftol": 1e-10},
    )
    assert worst.success
    assert -math.log(service.reliability_bound) == pytest.approx(math.exp(-worst.fun), rel=1e-4)


@pytest.mark.parametrize("law", ["power", "arrhenius", "log-linear"])
@pytest.mark.parametrize("family", list(naive.STANDARD))
def test_the_highest_loads_just_meet_the_target(law, family):
    project = naive.project_of(naive.stress_test(), law=law, family=family, mission_life=50.0)
    service = service_reliability(project)
    assert service.highest_assured_load < service.highest_load
    at_best, at_assured = (
        service_reliability(project.changing(ModelsSettings, service_stress=load))
        for load in (service.highest_load, service.highest_assured_load)
    )
    assert at_best.failure_probability == pytest.approx(0.01, rel=1e-5)
    assert 1 - at_assured.reliability_bound == pytest.approx(0.01, rel=1e-5)


def test_no_load_is_promised_where_the_effect_of_stress_is_unsure_or_reversed():
    stresses = np.repeat([13.9, 14, 14.1], 20)
    lives = np.tile(naive.stress_test(levels=[14], stop=np.inf)["hours"], 3)
    columns = {"hours": lives * (stresses / 14) ** -2.5, "stress": stresses}
    unsure = service_reliability(naive.project_of(columns, mission_life=100.0))
    assert unsure.highest_load > 0
    assert math.isnan(unsure.highest_assured_load)
    assert "No stress is shown to give" in unsure.load_sentence
    columns = naive.stress_test()
    reversed_ = service_reliability(naive.project_of(columns | {"stress": 1 / columns["stress"]}))
    assert math.isnan(reversed_.highest_load)
    assert any("life rises with" in problem.message for problem in reversed_.problems)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
@pytest.mark.parametrize("volts", [2.0, 1e-3, 1e-30])
def test_tiny_risks_stay_exact(family, volts):
    project = fluid(Project()).changing(ModelsSettings, family=family, service_stress=volts)
    service = service_reliability(project)
    life = service.mission.risk.life
    z = mpmath.mpf((math.log(1440) - life.coefficients @ [1, math.log(volts)]) / life.sigma)
    exact = {
        "weibull": -mpmath.expm1(-mpmath.exp(z)),
        "lognormal": mpmath.ncdf(z),
        "loglogistic": 1 / (1 + mpmath.exp(-z)),
    }[family]
    assert service.log_failure == pytest.approx(float(mpmath.log(exact)), rel=1e-9)
    assert service.log_failure < service.log_failure_bound < 0
    assert "100" not in service.sentence
    assert service.table.text(0, 2) != "0"


def test_chances_in_words():
    assert odds(math.log(1 / 1.96e6)) == "1 in 2\u00a0million"
    assert odds(math.log(1 / 1.96e6), at_most=True) == "1 in 1.9\u00a0million"
    assert odds(math.log(0.01201), at_most=True) == "1.3\u00a0%"
    assert odds(-math.inf) == "1 in over a trillion"
    assert times(math.log(5.3e11)) == "530\u00a0billion times"
    assert reliability(math.log(0.01)) == "99\u00a0%"
    assert reliability(math.log(1.26e-6)) == "99.99987\u00a0%"
    assert reliability(math.log(3.1e-14)) == "1\u00a0−\u00a03.1e-14"
    assert reliability(math.log(0.1004), at_least=True) == "89.9\u00a0%"
    assert reliability(math.log(3.11e-14), at_least=True) == "1\u00a0−\u00a03.2e-14"
    assert tiny_number(-1000 * math.log(10) + math.log(2.5)) == "2.5e-1000"
    assert chance(math.log(1 / 5800)) == "1 in 5,800"


@given(st.floats(1e-9, 1e6))
def test_no_reliability_reads_as_certain(minus_log_failure):
    assert not reliability(-minus_log_failure).startswith(("100", "0\u00a0"))


def test_service_values_of_further_terms():
    columns = naive.stress_test() | {"site": ["east", "west"] * 30}
    term = Term("site", service_level="west")
    project = naive.project_of(columns, terms=(term,), service_stress=5.0, mission_life=100.0)
    service = service_reliability(project)
    life = service.mission.risk.life
    z = (math.log(100) - life.coefficients @ [1, math.log(5), 1]) / life.sigma
    assert service.reliability == pytest.approx(math.exp(-math.exp(z)))
    with pytest.raises(InputError, match="No tested unit has site “north”"):
        service_reliability(
            project.changing(ModelsSettings, terms=(Term("site", None, None, None, "north"),))
        )
    with pytest.raises(InputError, match="positive stress"):
        service_reliability(project.changing(ModelsSettings, service_stress=0.0))


def test_the_plotted_bound_follows_the_exact_one(sound_blocks):
    for project in (sound_blocks, fluid(Project())):
        service = service_reliability(project)
        curve, mission = risk_by_stress(service), service.mission
        exact = [mission.risk.bound((v,), mission.life, 0.95) for v in curve.along[5::10]]
        assert curve.log_bound[5::10] == pytest.approx(exact, abs=0.05)


def test_effective_load(sound_blocks):
    study, law = project_law(sound_blocks)
    loads = effective_loads(study, law, ())
    hazard = sum(reference_hazards(0.8, loads.times))
    assert loads.loads["weibull"][0] == pytest.approx(0.98117509 * hazard ** (1 / 21.486867), 1e-5)
    strength = loads.strengths["lognormal"]
    ramp = stats.lognorm(strength.sigma, scale=math.exp(strength.coefficients[0]))
    failed = 1 - ramp.sf(0.8) * np.exp(-reference_hazards(0.8, loads.times)[1])
    assert loads.loads["lognormal"][0] == pytest.approx(ramp.ppf(failed), 1e-5)
    for strength in loads.strengths.values():
        assert effective_load(strength, law, (0.1,), np.zeros(1)) == pytest.approx(0.1)


def test_weibull_residuals_have_as_much_hazard_as_there_are_failures(sound_blocks):
    study, law = project_law(sound_blocks)
    assert study.data.count @ np.exp(scaled_residuals(law).z) == pytest.approx(study.data.failures)


def test_the_target_turns_draws_into_the_tabs_figures(sound_blocks):
    target = regression_target(sound_blocks)
    best = target.fit.maximum
    named = {name: values[0] for name, values in target.parameters(best.theta[None]).items()}
    expected = {"rho": 110.91794, "beta": 1 / 4.8586721, "log t_ref (h)": -2.2038259}
    assert named == pytest.approx(expected, rel=1e-4)
    draws = np.random.default_rng(1).multivariate_normal(best.theta, best.covariance, 20_000)
    sentence, table = target.conclusions(draws)
    service = service_reliability(sound_blocks)
    assert float(table.text(1, 4)) == pytest.approx(1 - service.reliability_bound, rel=0.25)
    assert table.text(0, 4) in sentence
    risk = target.risk(draws)
    assert np.mean(risk.log_risks <= risk.bound) == pytest.approx(0.95, abs=1e-3)
    assert f"{reliability(risk.median)}, and" in sentence
    assert regression_inputs(sound_blocks) != regression_inputs(
        sound_blocks.changing(ModelsSettings, service_stress=0.5)
    )
    with pytest.raises(InputError, match="no regression"):
        regression_target(sound_blocks.changing(ModelsSettings, stress=""))


def test_strength_draws_follow_the_exact_posterior_of_a_normal_sample():
    logs = np.random.default_rng(2).normal(0, 0.05, 40)
    project = naive.project_of({"hours": np.exp(logs)}, family="lognormal")
    shapes = posterior_draws(project_law(project)[1], 20_000)[:, 1]
    # Flat in shape * location and in log shape, the scaled sum of squares is chi-square on n.
    squares = shapes**2 * np.var(logs) * 40
    shares = [0.05, 0.5, 0.95]
    assert np.quantile(squares, shares) == pytest.approx(stats.chi2.ppf(shares, 40), rel=0.01)


def test_a_clearly_better_family_is_named_beside_the_prediction():
    columns = naive.stress_test(each=60, stop=np.inf)
    scatter = np.random.default_rng(4).lognormal(0, 0.8, 180)
    columns["hours"] = 500 * (columns["stress"] / 14) ** -2.5 * scatter

    def warned(family):
        service = service_reliability(naive.project_of(columns, family=family))
        return any("lognormal power law fits clearly better" in p.message for p in service.problems)

    assert warned("weibull")
    assert not warned("lognormal")


def test_the_verdict_on_the_target_agrees_with_the_table():
    project = naive.project_of(naive.stress_test(), service_stress=8.0, mission_life=100.0)
    found = service_reliability(project)
    between = (found.reliability + found.reliability_bound) / 2
    for target, said, cells in (
        (found.reliability_bound - 1e-6, "is met", ["Yes", "Yes"]),
        (between, "is not yet shown", ["Yes", "No"]),
        (found.reliability + 1e-6, "is missed", ["No", "No"]),
    ):
        service = service_reliability(project.changing(ModelsSettings, target_reliability=target))
        assert (said in service.sentence, service.table.columns[3]) == (True, cells)


def test_bounds_on_a_b_life_are_the_tolerance_limits_of_a_normal_sample():
    logs = np.array([-1.2, -0.7, -0.3, -0.1, 0.0, 0.2, 0.5, 0.6, 0.9, 1.2])
    risk = Risk(fit_regression(LifeData.of(np.exp(logs), np.exp(logs)), (), "lognormal"))
    life = service_life(risk, (), 0.1, 0.95)
    factor = stats.nct.ppf(0.95, 9, stats.norm.ppf(0.9) * math.sqrt(10)) / math.sqrt(10)
    assert math.log(life.low) == pytest.approx(logs.mean() - factor * logs.std(ddof=1), abs=0.04)
    assert life.low < life.life < life.high
