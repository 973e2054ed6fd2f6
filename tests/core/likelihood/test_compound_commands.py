"""`fit` and `compare` with the compound lives."""

import json
import math

import pytest
from scipy import stats

from core.life.compound.forms import COMPOUNDS
from tests.core.life.compound_cases import TRUTHS, csv_of
from tests.reference import reference_file


@pytest.fixture
def table(tmp_path):
    def written(name, size=300):
        (path := tmp_path / "lives.csv").write_text(csv_of(name, size))
        return path

    return written


def answer(command, *words):
    code, out, _ = command(*words, "--json")
    assert code == 0
    return json.loads(out)


@pytest.mark.parametrize("name", COMPOUNDS)
def test_fit_finds_the_truth_within_its_bounds(command, table, name):
    found = answer(command, "fit", table(name), "--family", name, "--confidence", "99.9")
    assert (found["family"], found["reduces_to"], found["misfit"]) == (name, None, False)
    assert tuple(found["parameters"]) == COMPOUNDS[name].names
    for (low, high), truth in zip(found["parameter_bounds"].values(), TRUTHS[name], strict=True):
        assert 0 < low < truth < high < math.inf


def test_a_misfit_names_an_option_that_cures_it(command, table):
    path = table("limited", 1000)
    (misfit,) = (p for p in answer(command, "fit", path)["problems"] if p["code"] == "misfit")
    assert "--family limited" in command("fit", path)[2]
    assert len(misfit["cures"]) == 1
    assert not answer(command, "fit", path, "--family", "limited")["misfit"]


def test_a_share_that_never_fails_has_no_life(command, table):
    found = answer(command, "fit", table("limited"), "--family", "limited", "--b-life", 60)
    assert (found["b_life"], found["mean_life"]) == (None, None)
    assert found["reliability"] == pytest.approx(1 - found["parameters"]["p"], abs=1e-4)


def test_a_simpler_life_and_no_maximum_are_said(command):
    shocks = reference_file("data/life/shockabsorber.csv")
    found = answer(command, "fit", shocks, "--family", "competing")
    assert found["reduces_to"] == "weibull"
    assert found["parameters"]["shape1"] == pytest.approx(found["shape"])
    assert found["parameters"]["shape2"] is None
    assert "reduces-to-simpler" in {problem["code"] for problem in found["problems"]}
    fatigue = reference_file("data/life/bkfatigue10.csv")
    code, out, err = command("fit", fatigue, "--family", "threshold")
    assert (code, out) == (2, "")
    assert "has no maximum" in err


def test_compare_ranks_all_eight_and_tests_only_what_can_be_tested(command):
    path = reference_file("data/life/at7987.csv")
    found = answer(command, "compare", path, "--test", "weibull,mixture")
    lives = {life["name"]: life for life in found["lives"]}
    assert (len(lives), len(found["models"]), next(iter(lives))) == (8, 4, "threshold")
    assert sum(life["weight"] or 0 for life in lives.values()) == pytest.approx(1)
    assert (lives["competing"]["reduces_to"], lives["competing"]["weight"]) == ("weibull", None)
    gain = 2 * (lives["limited"]["loglik"] - lives["weibull"]["loglik"])
    assert lives["limited"]["p_against_weibull"] == pytest.approx(stats.chi2.sf(gain, 1) / 2)
    assert lives["mixture"]["p_against_weibull"] is None
    assert "one part against two" in found["test"]["invalid"]
    assert found["sentence"].startswith("A three-parameter Weibull fits clearly better")
