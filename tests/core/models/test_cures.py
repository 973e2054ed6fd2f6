"""Each cure removes its problem, as an edit and as an option."""

import json

import numpy as np
import pytest

from core.models.blocks import block_warning
from core.models.settings import ModelsSettings
from core.models.verdict import compare_models
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table
from tests.reference import reference_file

STRANDS = reference_file("examples/strand_rupture.csv")


def problems(project, code):
    found = (*compare_models(project).problems, *block_warning(project))
    return [problem for problem in found if problem.code == code]


@pytest.mark.parametrize(
    ("code", "strands", "chosen"),
    [
        ("blocks-differ", True, {}),
        ("ramp-failures-only", True, {"ramp_fit": "failures-only"}),
        ("better-family", False, {}),
        ("power-law-on-temperature", False, {"law": "power"}),
    ],
)
def test_a_cure_removes_its_problem(command, tmp_path, code, strands, chosen):
    path, heat = STRANDS if strands else tmp_path / "a.csv", np.repeat([40, 60, 80], 80)
    if not strands:
        hours = np.random.default_rng(1).lognormal(8 - heat / 30, 1)
        np.savetxt(path, np.c_[hours, heat], "%.5g", ",", header="hours,celsius", comments="")
    project = with_life_table(Project(), read_table(path)).changing(ModelsSettings, **chosen)
    options = [w for name, value in chosen.items() for w in (f"--{name.replace('_', '-')}", value)]

    def codes(*more):
        status, out, _ = command("compare", path, *options, *more, "--json")
        assert status == 0
        return {problem["code"] for problem in json.loads(out)["problems"]}

    (problem,) = problems(project, code)
    assert (code in codes(), bool(problem.cures)) == (True, True)
    for cure in problem.cures:
        assert not problems(cure.edit(project), code)
        assert code not in codes(*cure.option)
