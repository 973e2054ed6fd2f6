import json

import numpy as np
import pytest
from scipy import stats

from tests.reference import REFERENCE, reference_file

STRANDS = "examples/strand_rupture.csv"
OPTIONS = {
    "data/stress/kevlarvessels.csv": "--stress pressure",
    "examples/insulating_fluid.csv": "--stress voltage",
    "data/stress/devicea.csv": "--stress celsius --law arrhenius --family lognormal",
    "data/stress/mylarsub.csv": "--stress ratio --family lognormal",
    f"{STRANDS}, blocks 2-4, fit-to-hold": "--stress target_ratio --drop-block 1",
    f"{STRANDS}, blocks 2-4, left-censored at 1 h": "--stress target_ratio --drop-block 1",
}


@pytest.fixture
def compare(command):
    def run(file, options):
        code, out, err = command("compare", reference_file(file), *options.split(), "--json")
        assert code == 0, err
        return json.loads(out), err

    return run


@pytest.mark.parametrize("entry", list(REFERENCE["regression"]))
def test_reference_regressions(compare, entry):
    expected, (found, _) = (
        REFERENCE["regression"][entry],
        compare(entry.split(",")[0], OPTIONS[entry]),
    )
    models = {model["name"]: model for model in found["models"]}
    model = models["left-censored" if "left-censored" in entry else "law"]
    assert model["coefficients"] == pytest.approx(expected["coefficients"], rel=1e-4)
    assert model["sigma"] == pytest.approx(expected["sigma"], rel=1e-4)
    assert model["loglik"] == pytest.approx(expected["loglik"], abs=1e-5)
    assert model["aic"] == pytest.approx(expected["aic"], abs=1e-4)
    assert (found["coefficients"], found["sigma"]) == (
        models["law"]["coefficients"],
        models["law"]["sigma"],
    )
    if "lr_p" in expected:
        assert models["full"]["loglik"] == pytest.approx(expected["full_loglik"], abs=1e-5)
        assert models["full"]["aic"] == pytest.approx(expected["full_aic"], abs=1e-4)
        assert found["lr_p"] == pytest.approx(expected["lr_p"], rel=1e-4)
        assert found["lr_df"] == expected["lr_df"]


def test_the_rejected_law_taints_the_prediction(compare):
    options = "--stress pressure --service-stress 3000 --mission-life 1000"
    found, _ = compare("data/stress/kevlarvessels.csv", options)
    assert (found["law_rejected"], found["use"]) == (True, "full")
    assert "power law is rejected" in found["sentence"]
    assert "power law, which these data reject" in found["service"]["sentence"]


def test_a_tested_level_answers_for_itself_when_the_law_is_rejected(compare):
    options = "--stress pressure --service-stress 4300 --mission-life 10"
    rows = np.loadtxt(reference_file("data/stress/kevlarvessels.csv"), delimiter=",", skiprows=1)
    shape, _, scale = stats.weibull_min.fit(rows[rows[:, 0] == 4300, 1], floc=0)
    expected = 100 * stats.weibull_min.sf(10, shape, scale=scale)
    assert f"reliability of {expected:.1f}" in compare("data/stress/kevlarvessels.csv", options)[1]


def test_a_model_that_cannot_be_fitted_has_nulls_and_a_reason(compare):
    found, err = compare("data/stress/devicea.csv", OPTIONS["data/stress/devicea.csv"])
    full = found["models"][-1]
    assert (full["loglik"], full["aic"], full["weight"], found["lr_p"]) == (None,) * 4
    assert "no failures at 10\u00a0°C" in full["reason"]
    assert full["reason"] in err


def test_blocks_terms_and_tests(compare):
    found, err = compare(STRANDS, "--stress target_ratio --test rigorous,left-censored")
    assert found["blocks"]["apart"] == "1"
    assert "Block 1 stands apart" in err
    assert found["test"]["p"] is None
    assert "different data" in found["test"]["invalid"]
    found, _ = compare(STRANDS, "--term block:category --service block=3 --service-stress 0.6")
    assert len(found["coefficients"]) == 5
    assert "block 3" in found["service"]["sentence"]


def test_text_output(command):
    code, out, _ = command("compare", reference_file("examples/insulating_fluid.csv"))
    assert code == 0
    assert out.startswith("Use the Weibull power law")
    assert "327.640" in out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--stress volts", "no column “volts”"),
        ("--family gamma", "no life family"),
        ("--drop-block 1", "needs a column of blocks"),
        ("--term voltage --stress voltage", "chosen twice"),
        ("--test law,best", "no model “best”"),
        ("--confidence 100", "confidence must be"),
        ("--target-reliability 99", "between 0 and 1"),
        ("--mission-life nan", "not a number"),
        ("--service-stress -1", "positive stress"),
    ],
)
def test_refusals(command, options, cause):
    code, out, err = command(
        "compare", reference_file("examples/insulating_fluid.csv"), *options.split()
    )
    assert (code, out) == (2, "")
    assert cause in err
