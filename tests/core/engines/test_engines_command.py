import json

import numpy as np
import pytest

from tests.core.engines import naive
from tests.core.project.test_release_1 import COMMANDS, differences
from tests.reference import DATA, REFERENCE, reference_file

NAMES = (
    "unit,cycle,setting1,setting2,setting3,T2,T24,T30,T50,P2,P15,P30,Nf,Nc,epr,Ps30,phi,NRf,NRc,"
    "BPR,farB,htBleed,Nf_dmd,PCNfR_dmd,W31,W32"
)
TURBOFANS = f"--names {NAMES} --response T50 --ambient T2 --pressure-out P30 --pressure-in P2"
TURBINE = "--response TIT --ambient AT --pressure-out CDP --pressure-in AP"
TURBINE_UNITS = "--temperature-unit C --pressure-out-unit bar --pressure-in-unit mbar"


@pytest.fixture
def run(command):
    def call(path, options="", *more):
        code, out, err = command("engines", path, *options.split(), *more, "--json")
        assert code == 0, err
        return json.loads(out), err

    return call


@pytest.fixture
def log(tmp_path):
    made, path = naive.columns(), tmp_path / "log.csv"
    made["tgt"][65] += 50
    made["ambient"][100] = -999
    np.savetxt(path, np.column_stack(list(made.values())), "%.8g", ",", header=",".join(made))
    path.write_text(path.read_text(encoding="utf-8").removeprefix("# "), encoding="utf-8")
    return path


def agrees(data, expected):
    assert data["flagged"] == expected["flagged"]
    for key in ("coefficients", "sigma", "max_abs_studentized", "bonferroni_limit"):
        assert data[key] == pytest.approx(expected[key], rel=1e-6)


@pytest.mark.parametrize("entry", REFERENCE["engines"])
def test_reference_answers(run, entry):
    options = TURBOFANS if "FD002" in entry else f"{TURBINE} {TURBINE_UNITS}"
    options += " --no-intercept" * entry.endswith("no intercept")
    data, err = run(reference_file(entry.split(",")[0]), options)
    agrees(data, REFERENCE["engines"][entry])
    assert ("taken as absolute and in one unit" in err) == ("FD002" in entry)


def test_reference_answer_by_column_numbers_in_rankine(run):
    entry = next(iter(REFERENCE["engines"]))
    options = "--response 9 --ambient 6 --pressure-out 12 --pressure-in 10 --no-intercept"
    path = reference_file(entry.split(",")[0])
    data, _ = run(path, f"{options} --temperature-unit R --pressure-unit psia")
    agrees(data, REFERENCE["engines"][entry])


def test_turbofans_alarm_well_before_failure_and_seldom_at_once(run):
    path = reference_file("data/engines/train_FD002.txt")
    candidates = "setting1,setting2,setting3,P2,Nf_dmd"
    data, _ = run(path, f"{TURBOFANS} --train-first 40 --candidates {candidates}")
    lives = np.bincount(np.loadtxt(path, usecols=0).astype(int))
    first = np.array([engine["first_alarm"] or np.inf for engine in data["watch_list"]])
    warning = lives[[int(engine["engine"]) for engine in data["watch_list"]]] - first
    assert len(first) == 260
    assert not any("drifts" in reason for reason in data["set_aside"].values())
    assert "P2" in data["layers"][1]["terms"]
    assert np.mean(warning >= 20) >= 0.98
    assert np.mean(first <= 60) <= 0.02


def test_the_real_turbine_monitors_its_next_year(run):
    path, later = (reference_file(f"data/engines/gt_{year}.csv") for year in (2011, 2012))
    alone, _ = run(path, f"{TURBINE} {TURBINE_UNITS}")
    data, err = run(path, f"{TURBINE} {TURBINE_UNITS} --monitor", later)
    assert data["layers"] == alone["layers"]
    (engine,), outside = data["monitor"]["watch_list"], data["monitor"]["rows_outside_range"]
    assert 7628 - outside <= engine["rows"] < data["monitor"]["rows"] == 7628
    assert "too tight" not in err
    plain, err = run(path, f"{TURBINE} {TURBINE_UNITS} --limits plain --monitor", later)
    assert plain["monitor"]["watch_list"][0]["rows"] == 7628
    assert "too tight" in err


@pytest.mark.parametrize(("name", "size"), [("rounded_copy", 8.5), ("dropouts", 8.1)])
def test_a_drift_is_found_behind_a_rounded_copy_and_behind_dropouts(run, name, size):
    data, _ = run(DATA / "misread" / f"engine_{name}.csv", "--train-first 30")
    first, *others = data["watch_list"]
    assert (first["engine"], first["alarm"], first["direction"]) == ("E3", "drift", "hot")
    assert first["size"] == pytest.approx(size, abs=0.05)
    assert [engine["alarm"] for engine in others] == ["none"] * 3
    assert ("repeats “EGT”" in data["set_aside"].get("EGT_F", "")) == (name == "rounded_copy")
    assert sum(len(gap["rows"]) for gap in data["unusable"]) == 7 * (name == "dropouts")


def test_sound_engines_with_autocorrelated_noise_stay_quiet(run):
    path, options = DATA / "misleading" / "sound_engines_ar1.csv", "--train-first 60"
    for limits, alarmed in (("measured", 0), ("plain", 36)):
        data, _ = run(path, f"{options} {TURBINE_UNITS} --limits {limits}")
        assert sum(engine["alarm"] != "none" for engine in data["watch_list"]) == alarmed


def test_the_fit_keeps_the_figures_of_release_1_under_the_new_defaults(run):
    line = "engines {here}/synthetic_engines.csv --train-first 60"
    data, _ = run(DATA / "release-1" / "synthetic_engines.csv", "--train-first 60")
    then = {key: value for key, value in COMMANDS[line].items() if key != "watch_list"}
    assert list(differences(data, then | {"drift_sigmas": data["drift_sigmas"]}, 1e-6)) == []
    assert all(set(old) <= set(data["watch_list"][0]) for old in COMMANDS[line]["watch_list"])


def test_as_of_a_date_a_marked_wash_and_a_margin(run):
    path, options = DATA / "misread" / "engine_rounded_copy.csv", "--train-first 30"
    early, _ = run(path, f"{options} --as-of 2024-02-15")
    assert {(engine["alarm"], engine["rows"]) for engine in early["watch_list"]} == {("none", 16)}
    washed, err = run(path, f"{options} --restart E3@2024-03-05 --restart E9@2024-03-05")
    last = washed["watch_list"][-1]
    assert (last["engine"], last["alarm"], last["baseline_from"]) == (
        "E3",
        "not watched",
        "2024-03-05",
    )
    assert "No baseline starts for E9" in err
    projected = run(path, f"{options} --margin 30")[0]["projection"]
    (engine,) = projected["engines"]
    assert (engine["engine"], projected["unit"]) == ("E3", "days")
    assert 0 < engine["interval"][0] < engine["estimate"]


def test_celsius_with_no_unit_is_refused_or_doubted(command, run, tmp_path):
    path = tmp_path / "frost.csv"
    rows = [f"{700 + 3 * n + n % 3},{n - 2},{30 + n % 4},1" for n in range(20)]
    path.write_text("\n".join(["TGT,OAT,P30,P20", *rows]), encoding="utf-8")
    code, out, err = command("engines", path)
    assert (code, out) == (2, "")
    assert "-2 is not an absolute temperature" in err
    _, err = run(reference_file("data/engines/gt_2011.csv"), TURBINE)
    assert "too low for an absolute temperature" in err


def test_text_output_and_saved_lists(command, log, tmp_path):
    watch, unusable = tmp_path / "watch.csv", tmp_path / "unusable.csv"
    options = "--train-first", 60, "--layers", "--watch-list", watch, "--unusable", unusable
    code, out, err = command("engines", log, *options)
    assert code == 0
    assert out.startswith("Look at engine 1 first: it spiked")
    assert all(title in out for title in ("Selection path", "own terms", "Unusable readings"))
    assert "1 of 280 rows" in err
    assert watch.read_text(encoding="utf-8").splitlines()[1].startswith("1,1,Spike,Hot,")
    assert "101,102,ambient,a logger's code for no reading (-999)" in unusable.read_text(
        encoding="utf-8"
    )


def test_training_options(run, log):
    for options, rows in (
        ("", 279),
        ("--train-share 0.1", 28),
        ("--train-from 3 --train-to 9", 28),
    ):
        assert run(log, options)[0]["layers"][0]["training_rows"] == rows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--response-unit K", "Give --ambient-unit"),
        ("--pressure-unit furlongs", "not a unit of pressure"),
        ("--response 99", "no column “99”"),
        ("--train-first 9 --train-to 9", "Give one of"),
        ("--train-share 30", "at most 1"),
        ("--ewma-sigmas nan", "above 0"),
        ("--force s0 --keep-out s0", "both forced in and kept out"),
        ("--candidates tgt", "not a variable"),
    ],
)
def test_refusals(command, log, options, message):
    code, out, err = command("engines", log, *options.split())
    assert (code, out) == (2, "")
    assert message in err
