"""Synthetic repairs, measurements and engine logs whose meaning is easy to mistake."""

import json

import pytest

from core.engines import source
from core.engines.logs.questions import open_question
from core.engines.settings import EngineSettings
from core.project.project import Project
from core.project.storage import open_project
from core.tables.reading import read_table
from tests.reference import DATA, reference_file

FOLDER = DATA / "misread"
ANSWERS = json.loads((FOLDER / "other_answers.json").read_text(encoding="utf-8"))
FILES = {
    "fit": reference_file("examples/generator_fans.csv"),
    "compare": FOLDER / "two_stresses.csv",
    "repairs": FOLDER / "repairs_with_end_rows.csv",
    "damage measured": FOLDER / "degradation_readings.csv",
    "engines": FOLDER / "engine_flight_number.csv",
}
LIFE_COMMANDS = ("fit", "sample", "compare", "forecast --ahead 10")
OTHER_COMMANDS = (
    "repairs",
    "depot",
    "stock --budget 10",
    "engines",
    "damage measured --threshold 5",
    "damage cycles --curve 100,1000,3",
    "damage wear --wear-rate 1e-6 --load 500 --log",
)


def answer_of(command, *words):
    code, out, err = command(*words, "--json")
    assert code == 0, err
    return json.loads(out)


@pytest.mark.parametrize("name", [name for name in ANSWERS if name.startswith("engine_")])
def test_the_drifting_engine_comes_first(command, name):
    line, right = ["engines", FOLDER / name, *ANSWERS[name]["args"]], ANSWERS[name]["right"]
    if name == "engine_counter_reset.csv":
        code, out, err = command(*line, "--json")
        assert code == 2
        assert all(word in err for word in ANSWERS[name]["or_exit_2_naming"])
        line += json.loads(out)["problems"][0]["cures"][0]["option"]
    first, *others = answer_of(command, *line)["watch_list"]
    assert {key: first[key] for key in right["first_on_watch_list"]} == right["first_on_watch_list"]
    assert first["size"] == pytest.approx(right["size"], abs=0.05)
    assert [other["first_alarm"] for other in others] == [None] * 3


@pytest.mark.parametrize("heading", [None, "Whose"])
def test_each_answer_about_a_log_works_by_button_and_by_option(command, tmp_path, heading):
    path = FOLDER / "engine_counter_reset.csv"
    if heading:
        text = (FOLDER / "engine_position_per_aircraft.csv").read_text(encoding="utf-8")
        (path := tmp_path / "log.csv").write_text(text.replace("Aircraft", heading))
    table = read_table(path)
    project = source.with_engine_log(Project(), table).changing(EngineSettings, training="all")
    cures = open_question(table, project.get(EngineSettings)).cures
    assert len({cure.detail for cure in cures}) == 2
    for cure in cures:
        clicked, options = cure.edit(project), cure.option
        if further := open_question(table, clicked.get(EngineSettings)):
            assert (cure.label, further.code) == ("It does not", "order-in-doubt")
            clicked, options = further.cures[1].edit(clicked), options + further.cures[1].option
        assert open_question(table, clicked.get(EngineSettings)) is None
        typed = answer_of(command, "engines", path, *options)["watch_list"]
        engines = source.engine_analysis(clicked).watch.engines
        assert [(e.name, e.state) for e in engines] == [(e["engine"], e["alarm"]) for e in typed]


def test_a_project_of_the_first_format_is_asked_nothing_new_about_its_log():
    settings = open_project(DATA / "format-1.wearout").get(EngineSettings)
    assert settings.settled == ("engine", "time")


@pytest.mark.parametrize(
    "name", [name for name in ANSWERS if name.startswith(("repairs_", "degr"))]
)
def test_repairs_and_measurements_are_not_fitted_as_lives(command, name):
    expected = ANSWERS[name]
    code, _, err = command(expected["command"], FOLDER / name, *expected["args"])
    assert code == 2
    assert all(
        word in err for word in expected.get("exit_2_naming") or expected["or_exit_2_naming"]
    )
    assert ("wearout repairs" if name.startswith("repairs") else "wearout damage measured") in err


@pytest.mark.parametrize("name", [name for name in ANSWERS if name.startswith("repairs_")])
def test_the_command_that_is_named_gives_the_repair_rate(command, name):
    watched = ["--watched-to", 6000] * (name == "repairs_list.csv")
    found = answer_of(command, "repairs", FOLDER / name, *watched)
    assert (found["systems"], found["events"]) == (6, 45)
    assert found["beta"] == pytest.approx(0.7761, abs=1e-4)


def test_the_command_that_is_named_reads_the_measurements(command):
    found = answer_of(command, "damage", "measured", FILES["damage measured"], "--threshold", 5)
    assert len(found["units"]) == 6


@pytest.mark.parametrize("right", FILES)
def test_every_command_refuses_the_tables_of_the_others(command, right):
    is_life = right in LIFE_COMMANDS
    for wrong in OTHER_COMMANDS + LIFE_COMMANDS * (not is_life):
        if not wrong.startswith(right):
            words = wrong.split()
            at = len(words) if "wear" in words else 2 if words[0] == "damage" else 1
            code, _, err = command(*words[:at], FILES[right], *words[at:])
            assert (code, f"Use “wearout {right}”" in err) == (2, True), (wrong, err)
    if right in ("fit", "compare", "repairs"):
        code, _, err = command("remaining", FILES[right], "--history", FILES[right])
        assert (code, f"Use “wearout {right}”" in err) == (2, True), err


def test_the_user_can_overrule_the_kind_and_is_warned(command):
    path = FOLDER / "repairs_list.csv"
    (refusal,) = json.loads(command("fit", path, "--json")[1])["problems"]
    found = answer_of(command, "fit", path, *refusal["cures"][0]["option"])
    assert found["failures"] == 45
    assert ("wrong-kind", "warning") in [(p["code"], p["severity"]) for p in found["problems"]]


def test_quotes_escaped_with_a_backslash(command):
    found, right = (
        answer_of(command, "fit", FOLDER / "backslash_quotes.csv"),
        ANSWERS["backslash_quotes.csv"]["right"],
    )
    assert {key: found[key] for key in right} == pytest.approx(right, rel=1e-4)


def test_fit_still_answers_on_a_stress_test(command):
    found = answer_of(command, "fit", reference_file("examples/insulating_fluid.csv"))
    assert "mixed-stresses" in [problem["code"] for problem in found["problems"]]


def test_several_part_numbers_are_never_pooled_unasked(command, tmp_path):
    rows = [f"{'AAB'[n % 3]}-7,{100 + 37 * n},{'FS'[n % 4 == 0]}" for n in range(30)]
    (path := tmp_path / "parts.csv").write_text("\n".join(["P/N,hours,status", *rows]))
    code, out, _ = command("fit", path, "--json")
    (question,) = json.loads(out)["problems"]
    assert (code, question["code"]) == (2, "several-parts")
    units = [answer_of(command, "fit", path, *c["option"])["units"] for c in question["cures"]]
    assert units == [20, 10, 30]
    assert len(answer_of(command, "fit", path, "--by", "P/N")["parts"]) == 2
