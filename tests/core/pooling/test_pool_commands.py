import json

import pytest

from tests.reference import DATA, reference_file

# By adaptive Gauss-Hermite quadrature, each confirmed by R's lme4. Scales are at the median term.
KNOWN = json.loads((DATA / "pooling.json").read_text(encoding="utf-8"))
BARRELS = reference_file("examples/barrel_inspections.csv")


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: known["file"])
def test_reference_answers(command, known):
    file = reference_file(f"data/{known['file']}")
    found = json.loads(command("fit", file, *known["options"].split(), "--json")[1])
    pooled = found["pooled"]
    for key in ("loglik", "loglik_tau_0"):
        assert pooled[key] == pytest.approx(known[key], abs=1e-5)
    for key in ("shape", "mu", "slopes", "tau", "tau_bounds", "p"):
        assert pooled[key] == pytest.approx(known[key], rel=1e-4, abs=0)
    scales = {group["name"]: group["scale"] for group in pooled["groups"]}
    assert scales == pytest.approx(known["scales"], rel=1e-4)
    assert "run-unreliable" not in [problem["code"] for problem in found["problems"]]


def test_a_harsh_base_is_named_and_offered_its_own_shape(command):
    line = "fit", reference_file("data/life/bleed.csv"), "--pool", "base"
    _, out, err = command(*line)
    assert out.startswith("Life differs between the 2 groups")
    assert "in D, against" in out
    assert "--own-shape D" in err
    found = json.loads(command(*line, "--own-shape", "D", "--json")[1])
    apart = json.loads(command(*line[:2], "--by", "base", "--json")[1])
    shapes = [group["shape"] for group in found["pooled"]["groups"]]
    assert shapes == pytest.approx([part["shape"] for part in apart["parts"]], rel=0.1)


def test_the_sampler_takes_the_same_options(command, tmp_path):
    file, saved = reference_file("examples/insulating_fluid.csv"), tmp_path / "draws.csv"
    line = file, "--pool", "voltage", "--term", "voltage:power", "--json"
    fitted = json.loads(command("fit", *line)[1])["pooled"]
    found = json.loads(command("sample", *line, "--warm-up", "300", "--save-draws", saved)[1])
    assert (found["method"], found["draws"], found["rhat"] < 1.01) == ("nuts", 4000, True)
    assert found["parameters"]["shape"] == pytest.approx(fitted["shape"], rel=0.1)
    assert found["parameters"]["rho"] == pytest.approx(-fitted["slopes"][0], rel=0.1)
    assert found["pooled"]["b10"] == pytest.approx(fitted["b10"], rel=0.1)
    assert "Spread (tau)" in saved.read_text(encoding="utf-8-sig").splitlines()[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--term site", "need --pool"),
        ("--pool site --by site", "cannot be given with"),
        ("--pool site --family lognormal", "Only Weibull lives are pooled"),
        ("--pool site --term site", "cannot also be a category"),
        ("--pool site --own-shape Nowhere", "no group “Nowhere”"),
    ],
)
def test_refusals(command, options, cause):
    code, _, err = command("fit", BARRELS, *options.split())
    assert (code, cause in err) == (2, True), err
