"""No command declares wear-out on the prior's word, and each names the other's answer."""

import json

import pytest

from tests.reference import reference_file

GRID = "--method", "grid"


def test_the_bearing_cage_gets_one_explanation_from_fit_and_sample(command):
    cages = reference_file("data/life/bearingcage.csv")
    for _, out, err in (command("fit", cages), command("sample", cages, *GRID)):
        assert "cannot tell whether these units wear out" in out
        assert all(words in err for words in ("“fit”", "“sample”", "95.1"))


@pytest.mark.parametrize(
    ("name", "options", "chance"),
    [("three_failures", (), None), ("rated_life_is_b10", ("--rated-life", 3160), 0.9997)],
)
def test_a_verdict_is_withheld_and_its_figure_kept(command, name, options, chance):
    arguments = "sample", reference_file(f"misleading/{name}.csv"), *GRID, *options
    assert "likely that these units wear out" not in command(*arguments)[1]
    made = json.loads(command(*arguments, "--json")[1])
    assert "prior-gives-verdict" in [problem["code"] for problem in made["problems"]]
    assert made["p_wear_out"] == pytest.approx(chance or 0.95, abs=1e-4 if chance else 0.05)


def test_a_verdict_that_the_records_support_stands(command):
    _, out, err = command("sample", reference_file("misleading/steep_wearout.csv"), *GRID)
    assert "likely that these units wear out" in out
    assert "“fit”" not in err
