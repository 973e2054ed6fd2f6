import json
import math

import numpy as np
import pytest
from scipy import optimize, stats

from core.errors import InputError
from core.models.blocks import block_effect
from core.models.regression.covariates import Covariate
from core.models.regression.estimates import estimates, scatter_line
from core.models.regression.fit import fit_regression
from core.models.results.scatter import crossing_stress
from core.models.risk import Risk, service_life
from core.models.service import mission_of, service_reliability
from core.models.settings import ModelsSettings
from core.models.verdict import compare_models
from core.sampler.regression_target import regression_target
from tests.core.models import naive
from tests.reference import reference_file


def mixed_fit(family):
    data, stresses = naive.mixed_rows(3, 60)
    terms = [Covariate.stress("stress", stresses)]
    return data, np.log(stresses / 14), fit_regression(data, terms, family, varying_scatter=True)


def widening(slope, **settings):
    """Log sigma has this slope against log stress."""
    stress = np.repeat([10.0, 14.0, 20.0], 60)
    noise = np.random.default_rng(2).normal(size=180) * 0.5 * (stress / 14) ** slope
    columns = {"hours": 500 * (stress / 14) ** -2.5 * np.exp(noise), "stress": stress}
    return naive.project_of(columns | {"block": [1, 2, 3] * 60}, family="lognormal", **settings)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
def test_every_kind_of_record_against_the_plain_likelihood(family):
    data, x, fit = mixed_fit(family)

    def plain(v):
        return naive.loglik(data, family, v[0] + v[1] * x, np.exp(v[2] + v[3] * x))

    ours = [fit.log_scale([14]), fit.coefficients[1], -math.log(fit.shape_at([14]))]
    ours.append(fit.scatter_slope)
    assert plain(ours) == pytest.approx(fit.loglik, abs=1e-8)
    assert -optimize.minimize(lambda v: -plain(v), ours).fun < fit.loglik + 1e-7
    likelihood, theta = fit.at([6]).likelihood, fit.at([6]).maximum.theta
    assert likelihood.evaluate(theta)[0] == pytest.approx(fit.loglik)
    bends = [likelihood.evaluate(theta + 1e-6 * e)[1] / 1e-6 for e in np.eye(4)]
    assert np.linalg.inv(-np.array(bends)) == pytest.approx(fit.at([6]).maximum.covariance, 2e-3)


def test_bounds_lie_where_the_plain_profile_has_fallen_far_enough():
    data, x, fit = mixed_fit("lognormal")
    risk, u = Risk(fit), x - math.log(7 / 14)
    z = stats.norm.ppf(math.exp(risk.bound([7.0], 300.0, 0.95)))

    def held(v):
        location = math.log(300) - z * math.exp(v[1]) + v[0] * u
        return naive.loglik(data, "lognormal", location, np.exp(v[1] + v[2] * u))

    best = -optimize.minimize(lambda v: -held(v), [-2.5, 0.0, 0.0]).fun
    assert 2 * (fit.loglik - best) == pytest.approx(stats.norm.ppf(0.95) ** 2, abs=1e-4)
    life = service_life(risk, (7.0,), 0.1, 0.95)
    assert math.exp(risk.estimate([7.0], life.life)) == pytest.approx(0.1)
    assert math.exp(risk.bound([7.0], life.low, 0.95)) == pytest.approx(0.1, 1e-5)
    slope = next(e for e in estimates(fit) if e.name == "Scatter slope")
    assert slope.low < slope.value == scatter_line(fit)[1] < slope.high


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_the_kevlar_vessels_match_the_reference(command, family):
    answers = json.loads(reference_file("data/answers.json").read_text(encoding="utf-8"))
    expected = answers["stress/kevlarvessels.csv"]["varying_scatter"][family]
    path = reference_file("data/stress/kevlarvessels.csv")
    found = json.loads(
        command("compare", path, "--scatter", "varying", "--family", family, "--json")[1]
    )
    (b0, b1), (c0, c1), at = found["coefficients"], found["scatter_coefficients"], math.log(4000)
    ours = {"b0": b0 + b1 * at, "b1": b1, "c0": c0 + c1 * at, "c1": c1}
    assert ours | {"loglik": found["models"][1]["loglik"]} == pytest.approx(expected, abs=1e-4)
    assert (found["lr_df"], found["sigma"]) == (4, None)


def test_the_ranking_leads_to_varying_scatter_only_where_it_varies():
    assert compare_models(widening(0)).recommended is None
    found = compare_models(project := widening(-2))
    assert found.recommended == "lognormal-power-varying"
    assert found.test("law", found.recommended).df == 1
    aics = [score.aic for score in found.ranked]
    assert (aics, len(aics)) == (sorted(aics), 17)
    changed = compare_models(project := found.choice(found.recommended).edit(project))
    assert (changed.recommended, changed.ladder.law_rejected) == (None, False)
    assert [score.aic for score in changed.ranked] == pytest.approx(aics)
    assert (block_effect(project).df, block_effect(project).p > 0.05) == (2, True)


def test_service_beyond_the_crossing_gets_no_verdict():
    project = widening(-2, scatter="varying", mission_life=200.0, service_stress=3.0)
    mission = mission_of(project)
    turn = crossing_stress(mission)
    risks = [mission.risk.estimate([turn * step], 200.0) for step in (0.99, 1, 1.01)]
    assert risks[0] > risks[1] < risks[2]
    service = service_reliability(project)
    assert service.problems[0].code == "service-past-crossing"
    assert service.sentence.startswith("By a model whose curves cross")
    inside = service_reliability(project.changing(ModelsSettings, service_stress=20.0))
    assert inside.sentence.startswith("The 99\u00a0% target is missed")


def test_what_cannot_have_varying_scatter_says_so():
    project = widening(-2, scatter="varying")
    with pytest.raises(InputError, match="Sampler cannot run") as refusal:
        regression_target(project)
    assert not regression_target(refusal.value.problem.cures[0].edit(project)).fit.varying_scatter
    with pytest.raises(InputError, match="exponential"):
        service_reliability(project.changing(ModelsSettings, family="exponential"))
