"""Today's figures beside release 1's. Release 1 itself wrote all of tests/data/release-1.

Its projects are the examples (the engine log cut down) and variants with other settings. Those
files are never rewritten: where a new default would move a figure, the migration pins the old.
"""

import json
import math
import shlex
import zipfile

import numpy as np
import pytest

import resources
from core.project.migrations import migrated
from core.project.sections import encode_settings
from core.project.storage import open_project, save_project
from tests.core.project import tab_figures
from tests.reference import DATA

FOLDER = DATA / "release-1"
PROJECTS = json.loads((FOLDER / "projects.json").read_text(encoding="utf-8"))
COMMANDS = json.loads((FOLDER / "commands.json").read_text(encoding="utf-8"))
WORDING = {"sentence", "reason", "title", "invalid", "cause", "bounds"}
# These hang on the clock, or on a chain's very path, which rounding changes.
UNREPEATABLE = {"sampling_seconds", "ess", "ess_tail", "acceptance", "mean_life_mode"}
EXACT, SAMPLED = 1e-6, 0.03


def differences(now, then, tolerance, place=""):
    """Every place in `then` that `now` lacks or differs at. `now` may have further keys."""
    now = now.tolist() if isinstance(now, np.ndarray | np.generic) else now
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key not in now:
                yield f"{place}.{key} is gone"
            elif key not in UNREPEATABLE and not (key in WORDING and isinstance(value, str)):
                yield from differences(now[key], value, tolerance, f"{place}.{key}")
    elif isinstance(then, list) and isinstance(now, list | tuple) and len(now) == len(then):
        for at, pair in enumerate(zip(now, then, strict=True)):
            yield from differences(*pair, tolerance, f"{place}[{at}]")
    elif now != (pytest.approx(then, tolerance, nan_ok=True) if isinstance(then, float) else then):
        yield f"{place} is {now}, and was {then}"


def test_a_difference_is_noticed():
    then = {"a": [1.0, math.nan], "b": None, "c": "x", "sentence": "Old."}
    assert not list(differences(then | {"sentence": "New.", "d": 1}, then, EXACT))
    assert len(list(differences({"a": [1.00001, 0], "b": 1, "c": "y"}, then, EXACT))) == 5


@pytest.mark.parametrize("name", PROJECTS)
def test_a_project_keeps_its_settings_and_figures(name, tmp_path):
    path = FOLDER / f"{name}.wearout"
    save_project(open_project(path), tmp_path / path.name)
    project = open_project(tmp_path / path.name)
    with zipfile.ZipFile(path) as archive:
        saved = json.loads(archive.read("project.json"))
    assert saved["version"] == 1
    assert list(differences(encode_settings(project), migrated(saved["settings"], 1), 0)) == []
    for part, then in PROJECTS[name].items():
        now = getattr(tab_figures, part)(project)
        assert list(differences(now, then, SAMPLED if part == "sampler" else EXACT, part)) == []


@pytest.mark.parametrize("line", COMMANDS)
def test_every_json_key_keeps_its_figure(command, line):
    words = [w.format(examples=resources.EXAMPLES, here=FOLDER) for w in shlex.split(line)]
    if words[0] == "forecast" and not {"plug-in", "--shape-prior", "--scale-prior"} & set(words):
        words += ["--life", "study"]
    # Engine alarms have new defaults; their own tests hold the fit's keys under those.
    words += ["--limits", "plain"] * (words[0] == "engines")
    code, out, _ = command(*words, "--json")
    now, sampled = json.loads(out), words[0] == "sample" and "grid" not in words
    assert list(differences(now, COMMANDS[line], SAMPLED if sampled else EXACT)) == []
    assert (code, [p for p in now["problems"] if p["code"] == "other"]) == (0, [])
