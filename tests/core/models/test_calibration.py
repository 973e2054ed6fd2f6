import json
import math

import numpy as np
import pytest
from scipy import stats

from core.life.data import LifeData
from core.models.examples import fluid
from core.models.regression.covariates import Covariate
from core.models.regression.fit import fit_regression
from core.models.results.service import bound_problems
from core.models.risk import Risk
from core.models.service import service_reliability
from core.project.project import Project
from tests.reference import reference_file


@pytest.mark.parametrize(("each", "confidence"), [(2, 0.95), (4, 0.9), (10, 0.99)])
def test_the_bound_has_the_level_that_the_noncentral_t_gives_it(each, confidence):
    stresses = np.repeat([1.0, 1.3, 1.7], each)
    logs = np.random.default_rng(1).normal(-3 * np.log(stresses), 0.5)
    data, x = LifeData.of(np.exp(logs), np.exp(logs)), np.vander(np.log(stresses), 2)
    fit = fit_regression(data, [Covariate.stress("stress", stresses)], "lognormal")
    (slopes, (squares,), *_), at = np.linalg.lstsq(x, logs), np.array([math.log(0.8), 1])
    reach, freedom = math.sqrt(at @ np.linalg.inv(x.T @ x) @ at), len(logs) - 2
    t = (math.log(0.6) - at @ slopes) / math.sqrt(squares / freedom) / reach

    def missed(calibrated):
        z = stats.norm.ppf(math.exp(Risk(fit, None, calibrated).bound((0.8,), 0.6, confidence)))
        return stats.nct.cdf(t, freedom, z / reach)

    assert missed(True) == pytest.approx(1 - confidence, rel=0.25)
    assert missed(False) > 1.5 * (1 - confidence)


def test_many_survivors_are_thinned_without_moving_the_bound(monkeypatch):
    random = np.random.default_rng(2)
    life, seen = random.weibull(2, 400), random.uniform(0.05, 0.3, 400)
    data = LifeData.of(np.minimum(life, seen), np.where(life < seen, life, np.inf), seen / 100)
    thinned = Risk(fit_regression(data, ())).bound((), 0.02, 0.95)
    monkeypatch.setattr("core.models.regression.calibration._MOST_STOPS", 400)
    assert thinned == pytest.approx(Risk(fit_regression(data, ())).bound((), 0.02, 0.95), abs=0.1)


def test_inspected_failures_keep_the_plain_bound_and_say_so():
    fit = fit_regression(LifeData.of([1, 2, 4, 5], [2, 4, 5, np.inf]), ())
    assert Risk(fit).bound((), 1, 0.95) == Risk(fit, calibrated=False).bound((), 1, 0.95)
    assert "Add a margin" in bound_problems(Risk(fit))[0].message


def test_the_command_names_its_bound_and_offers_the_plain_one(command):
    line = "compare", reference_file("examples/insulating_fluid.csv"), "--json"
    line += "--service-stress", "20", "--mission-life", "1440"
    usual = json.loads(command(*line)[1])["service"]
    plain = json.loads(command(*line, "--service-bound", "likelihood-ratio")[1])
    assert usual["reliability_bound"] < plain["service"]["reliability_bound"]
    assert usual["bound_method"] == "calibrated"
    assert plain["service"]["bound_method"] == "likelihood-ratio"
    assert "bound-rough" in [problem["code"] for problem in plain["problems"]]
    service = service_reliability(fluid(Project()))
    assert service.reliability_bound == pytest.approx(usual["reliability_bound"])
    assert "calibrated by simulation" in service.table.note
