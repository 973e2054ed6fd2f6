import json

import pytest

from tests.reference import REFERENCE, reference_file

BARRELS, CAGE = REFERENCE["forecast"].values()
ONCE, LOG = (reference_file(f"examples/barrel_{name}.csv") for name in ("2020", "inspections"))


def forecast(command, *arguments):
    code, out, err = command("forecast", *arguments, "--json")
    assert code == 0, err
    return json.loads(out)


def test_barrels_against_the_reference(command):
    prior = "--rated-life 7500 --shape-prior 2,1.678 --scale-prior 2,0.00024"
    made = forecast(command, ONCE, "--ahead", 500, "--failures", "found", *prior.split())
    assert made["expected"] == pytest.approx(BARRELS["expected"], 1e-4)
    assert made["register"][0]["age"] == 2563
    assert made["register"][0]["risk"] == pytest.approx(BARRELS["risk_at_age_2563"], 1e-4)


def test_bearing_cages_against_the_reference(command):
    cages = reference_file("data/life/bearingcage.csv")
    made = forecast(command, cages, "--ahead", 300, "--method", "plug-in")
    assert made["expected"] == pytest.approx(CAGE["expected"], 1e-4)
    assert made["interval"] == CAGE["quantiles_05_95"]
    assert made["running"] == sum(row["count"] for row in made["register"]) == 1697


def test_years_at_one_rate_are_the_same_as_a_further_usage(command):
    by_usage = forecast(command, ONCE, "--ahead", 500)
    by_years = forecast(command, ONCE, "--years", 5, "--rate", 50, "--usage-factor", 2)
    assert by_years["expected"] == pytest.approx(by_usage["expected"])
    assert by_years["interval"] == by_usage["interval"]


def test_years_from_an_inspection_log(command, tmp_path):
    plain = forecast(command, LOG, "--years", 30, "--out", tmp_path / "register.csv")
    assert plain["start"] == "2020-06-15"
    lines = (tmp_path / "register.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == [u["unit"] for u in plain["register"]]
    assert forecast(command, LOG, "--years", 30, "--replace")["expected"] > plain["expected"]
    assert "Risk register" in command("forecast", LOG, "--years", 30)[1]


@pytest.mark.parametrize(
    ("file", "arguments", "words"),
    [
        (ONCE, "", "--ahead"),
        (ONCE, "--ahead 0", "further usage is 0"),
        (ONCE, "--ahead nan", "not a number"),
        (ONCE, "--years 5", "No usage rate"),
        (ONCE, "--ahead 5 --rate 3", "--rate needs --years"),
        (ONCE, "--ahead 5 --confidence 100", "from 0.5 to 0.999"),
        (ONCE, "--ahead 1e12 --replace", "same unit"),
        (reference_file("awkward/no_failures.csv"), "--ahead 5 --method plug-in", "no finite max"),
        (reference_file("examples/insulating_fluid.csv"), "--ahead 5", "No unit is still running"),
    ],
)
def test_refusals(command, file, arguments, words):
    code, out, err = command("forecast", file, *arguments.split())
    assert (code, out) == (2, "")
    assert words in err


@pytest.mark.parametrize(("life", "expected"), [("lognormal", 4.5594), ("loglogistic", 5.0376)])
def test_bearing_cages_under_other_families(command, life, expected):
    cages = reference_file("data/life/bearingcage.csv")
    made = forecast(command, cages, "--ahead", 300, "--life", life, "--method", "plug-in")
    assert (made["life"], made["expected"]) == (life, pytest.approx(expected, abs=5e-5))
