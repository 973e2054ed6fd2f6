import json
import math

import pytest

from core.likelihood.checks import checks
from tests.reference import AWKWARD, REFERENCE, reference_file

OPTIONS = {
    "": (),
    "found": ("--failures", "found"),
    "exact": ("--failures", "exact"),
    "without tubes 102 and 189": ("--exclude", "102,189"),
    "Mode1": ("--mode", "Mode1"),
    "Mode2": ("--mode", "Mode2"),
}
ENTRIES = [name for name in REFERENCE["weibull"] if "ramp" not in name]
FANS = reference_file("examples/generator_fans.csv")


@pytest.fixture
def fit(command):
    def call(*arguments):
        code, out, err = command("fit", *arguments, "--json")
        assert code == 0, err
        return json.loads(out) | {"stderr": err}

    return call


def assert_same_fit(found, known):
    assert (found["units"], found["failures"]) == (known["units"], known["failures"])
    for key in ("shape", "scale"):
        assert found[key] == pytest.approx(known[key], rel=1e-4)
    assert found["loglik"] == pytest.approx(known["loglik"], abs=1e-5)


@pytest.mark.parametrize("entry", ENTRIES)
def test_reference_fits(fit, entry):
    name, _, variant = entry.partition(", ")
    arguments, known = (reference_file(name), *OPTIONS[variant]), REFERENCE["weibull"][entry]
    found = fit(*arguments)
    assert_same_fit(found, known)
    assert not found["misfit"]
    assert ("rests on only" in found["stderr"]) == (known["failures"] < 10)
    if "shape_lr_95" in known:
        assert found["shape_bounds"] == pytest.approx(known["shape_lr_95"], rel=1e-4)
    if "lognormal_loglik" in known:
        other = fit(*arguments, "--family", "lognormal")
        assert other["loglik"] == pytest.approx(known["lognormal_loglik"], abs=1e-5)
        assert (other["mu"], other["sigma"]) == pytest.approx(
            (math.log(other["scale"]), 1 / other["shape"])
        )


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_files(fit, command, name):
    path = reference_file(f"awkward/{name}")
    if isinstance(AWKWARD[name], str):
        code, out, err = command("fit", path)
        assert (code, out, len(err.splitlines())) == (2, "", 1)
        assert AWKWARD[name] in err
    else:
        assert_same_fit(found := fit(path, "--methods", "--b-life", 1), AWKWARD[name])
        assert not found["misfit"]


@pytest.mark.parametrize("name", ["defective_sample", "electronics"])
def test_a_plain_misfit_is_warned_of(fit, name):
    found = fit(reference_file(f"data/life/{name}.csv"))
    assert found["misfit"]
    assert "warning: One Weibull life plainly misses" in found["stderr"]


def test_all_modes_at_once(fit):
    found = fit(reference_file("data/life/shockabsorber.csv"), "--by-mode")
    hazard = 0
    for part in found["parts"]:
        assert_same_fit(part, REFERENCE["weibull"][f"data/life/shockabsorber.csv, {part['name']}"])
        hazard += (found["combined_b10"] / part["scale"]) ** part["shape"]
    assert math.exp(-hazard) == pytest.approx(0.9)


def test_groups(fit):
    found = fit(reference_file("data/life/bleed.csv"), "--by", "base")
    gain = sum(part["loglik"] for part in found["parts"]) - found["loglik"]
    assert found["tests"][0]["p"] == pytest.approx(math.exp(-gain))


def test_weibayes_with_no_failures(fit):
    found = fit(reference_file("awkward/no_failures.csv"), "--fixed-shape", 2, "--confidence", 90)
    least = math.sqrt((300**2 + 450**2 + 800**2) / math.log(10))
    assert (found["scale"], found["scale_bounds"]) == (None, [pytest.approx(least), None])


def test_the_text_names_its_bounds(command):
    _, out, _ = command("fit", FANS, "--family", "lognormal", "--bounds", "fisher", "--age", 8000)
    for words in (
        "Mu (of log age)",
        "Sigma",
        "95 % two-sided Fisher bounds",
        "Reliability at 8,000",
    ):
        assert words in out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--family", "gamma"), "no life family"),
        (("--mode", "x"), "--mode-column"),
        (("--by", "nothing"), "no column"),
        (("--confidence", "0.4"), "above 50 %"),
        (("--age", "nan"), "--age"),
        (("--b-life", "100"), "below 100 %"),
        (("--fixed-shape", "0"), "fixed shape"),
        (("--fixed-shape", "2", "--family", "lognormal"), "only to the Weibull"),
    ],
)
def test_bad_options_are_refused(command, options, cause):
    code, _, err = command("fit", FANS, *options)
    assert code == 2
    assert cause in err


def test_the_validation_checks_pass():
    assert [check.name for check in checks() if not check.passed] == []
