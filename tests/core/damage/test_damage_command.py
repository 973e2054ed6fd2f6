import json

import pytest

import resources
from core.damage import examples
from core.damage.wear.archard import fleet_wear
from core.project.project import Project


@pytest.fixture
def answer(command):
    def call(*arguments):
        code, out, err = command("damage", *arguments, "--json")
        assert code == 0, err
        return json.loads(out)

    return call


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_the_examples(answer, command):
    terrain = answer("terrain", "--example", "--interval", "1434")
    assert (terrain["effective_distance"], terrain["severity"]) == pytest.approx((1434, 1.7925))
    assert (terrain["profiles"][0]["interval"], terrain["synthetic"]) == (pytest.approx(800), False)
    power = answer("power", "--example", "--move-hours", "10")
    assert power["rows"][5]["factor_per_hour"] == pytest.approx(1.71, abs=0.005)
    assert power["what_if"]["rows"][5]["factor_per_hour"] < 1
    wear = answer("wear", "--example")
    assert [group["threshold"] for group in wear["groups"]] == pytest.approx([30, 50], abs=1)
    assert wear["clocks"][-1]["name"] == "Flight hours"
    code, out, err = command("damage", "wear", "--example")
    assert code == 0
    assert "about 30 mm³" in out
    assert "synthetic" in err


def test_files(answer, file):
    terrain = answer(
        "terrain",
        *("--surfaces", file("s.csv", "surface,factor\nsand,3\n")),
        *("--roughness", file("r.csv", "roughness,factor\nflat,1\nsteep,2\n")),
        *("--profiles", file("p.csv", "surface,kind,share\nsand,flat,75\nsand,steep,25\n")),
        *("--fleet", file("f.csv", "vehicle,km,profile\nA,100,Usage\n")),
        *("--column", "profiles.roughness=kind", "--distance", "10"),
    )
    assert terrain["effective_distance"] == pytest.approx(37.5)
    assert terrain["fleet"][0]["effective_distance"] == pytest.approx(375)
    power = answer(
        "power",
        *("--rates", resources.EXAMPLES / "turbine_damage_rates.csv"),
        *("--hours", resources.EXAMPLES / "frigate_hours.csv"),
        *("--interval-hours", "1708"),
    )
    assert power["rows"][5]["interval_hours"] == pytest.approx(1000, abs=0.5)
    assert power["rows"][5]["interval_years"] is None
    constants = "--wear-rate", "2e-4", "--load", "1500"
    log = "--log", resources.EXAMPLES / "absorber_landings.csv", "--stiffness", "400"
    assert answer("wear", *constants, *log)["units"] == answer("wear", "--example")["units"]
    assert answer("wear", *constants, "--distance", "100") == {
        "wear": pytest.approx(30),
        "problems": [],
    }


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ([], "required"),
        (["terrain"], "--surfaces"),
        (["power"], "--rates"),
        (["wear", "--wear-rate", "1", "--load", "1"], "--log"),
        (["wear", "--example", "--load", "nan"], "not a number"),
        (["wear", "--example", "--load", "-3"], "normal load"),
        (["wear", "--example", "--distance", "3"], "without a log"),
        (["wear", "--example", "--column", "log.colour=x"], "log.mass"),
        (["power", "--example", "--move-from", "9"], "no setting “9”"),
        (["terrain", "--example", "--profiles", "absent.csv"], "absent.csv"),
    ],
)
def test_refusals(command, arguments, says):
    code, out, err = command("damage", *arguments)
    assert (code, out) == (2, "")
    assert says in err


def test_a_faulty_cell_is_named_with_its_line(command, file):
    profile = file("p.csv", "surface,roughness,share\nPaved road,Flat,50\nIce,Flat,50\n")
    code, _, err = command("damage", "terrain", "--example", "--profiles", profile)
    assert code == 2
    assert "row 2 (line 3 of the file), column “surface”: “Ice”" in err


def test_early_failures_can_be_counted_by_their_cure(command):
    project = examples.absorbers(Project())
    (cure,) = {
        c for p in fleet_wear(project).problems if p.code == "early-failures" for c in p.cures
    }
    counted = [group.threshold.wear for group in fleet_wear(cure.edit(project)).groups]
    assert counted == [group.with_early for group in fleet_wear(project).groups]
    out = command("damage", "wear", "--example", *cure.option, "--json")[1]
    assert [group["threshold"] for group in json.loads(out)["groups"]] == counted
