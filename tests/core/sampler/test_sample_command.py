import json

import pytest

from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from tests.core.bayes.cases import REFERENCE_PRIOR, barrels
from tests.reference import REFERENCE, reference_file

BARRELS = reference_file("examples/barrel_2020.csv")
PRIOR = ("--rated-life", 7500, "--shape-prior", "2,1.678", "--scale-prior", "2,0.00024")


@pytest.mark.parametrize("reading", ["found", "exact"])
@pytest.mark.parametrize("method", ["grid", "metropolis", "nuts"])
def test_the_reference_posteriors(command, reading, method):
    draws = 40_000 if method == "nuts" else 200_000
    options = "--failures", reading, "--method", method, "--draws", draws, "--json"
    code, out, _ = command("sample", BARRELS, *PRIOR, *options)
    found, expected = (
        json.loads(out),
        REFERENCE["posterior"][f"examples/barrel_2020.csv, {reading}"],
    )
    assert code == 0
    for key in ("p_wear_out", "p_below_rated", "mean_life_median"):
        assert found[key] == pytest.approx(expected[key], rel=5e-3)
    assert found["mean_life_hdi_95"] == pytest.approx(expected["mean_life_hdi_95"], rel=0.015)
    assert found["sampling_seconds"] > 0
    if method == "grid":
        assert found["ess"] is found["rhat"] is None
    else:
        assert (found["draws"], found["trusted"]) == (draws, True)
        assert found["rhat"] < 1.01 < 10_000 < found["ess"]


def test_one_thread_and_two_save_the_same_draws(command, tmp_path):
    for threads in (1, 2):
        options = "--threads", threads, "--save-draws", tmp_path / f"{threads}.csv"
        code, out, err = command("sample", BARRELS, "--draws", 20_001, "--seed", 9, *options)
        assert code == 0
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "2.csv").read_bytes()
    assert "20,004 draws were kept" in err
    assert "Weak prior" in out
    assert "rated)" not in out


def test_with_no_maximum_there_is_still_a_posterior(command):
    code, out, err = command("sample", reference_file("awkward/no_failures.csv"), "--json")
    assert code == 0
    assert json.loads(out)["p_below_rated"] is None
    assert "prior decides" in err


def test_a_stuck_run_says_so(command):
    _, out, err = command("sample", BARRELS, "--step", 80, "--draws", 2000, "--json")
    assert json.loads(out)["trusted"] is False
    assert "stuck" in err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--rated-life", "0"), "--rated-life must be above zero"),
        (("--rated-life", "nan"), "not a number"),
        (("--shape-prior", "2"), "two numbers"),
        (("--scale-prior", "2,x"), "--scale-prior"),
        (("--draws", "5"), "number of draws"),
        (("--draws", "9" * 400), "number of draws"),
        (("--threads", "0"), "number of threads"),
        (("--seed", "-1"), "seed"),
        (("--method", "nuts", "--step", "1"), "--step is for"),
    ],
)
def test_bad_options_are_refused(command, options, cause):
    code, out, err = command("sample", BARRELS, *options)
    assert (code, out) == (2, "")
    assert cause in err


def test_another_family_is_sampled_and_a_fixed_shape_refused(command):
    options = BARRELS, *PRIOR, "--failures", "found", "--json", "--family"
    lognormal, data = json.loads(command("sample", *options, "lognormal")[1]), barrels()
    grid = grid_posterior(data, prior_for(data, REFERENCE_PRIOR, "lognormal")).summary
    assert (lognormal["family"], lognormal["trusted"]) == ("lognormal", True)
    assert lognormal["mean_life_median"] == pytest.approx(grid.mean_life_median, 5e-3)
    code, _, err = command("sample", *options, "exponential")
    assert code == 2
    assert "fixed shape" in err
