"""Whatever columns a table has, every answer that is offered settles its question."""

import random

import numpy as np
import pytest

from core.records.source import life_review
from tests.core.records.following import fleet_of, opened
from tests.core.records.trades import AGE, BASE, CROWDS, FAILED, START, STATUS, TAG, either, written

COLUMNS = [
    (["Hours", "A/C hours", "Wert", "End"], BASE + AGE),
    (["TSI", "Cycles", "Age", "y"], AGE),
    (["Start", "Install SMU", "x", "Entry", "lower"], BASE),
    (["Status", "Zustand"], STATUS),
    (["Result", "event"], either(["Removed", "3"], ["Removed", "-1"])),
    (["Mode", "Reason", "Site"], either(["Leak", "Noise"], ["Planned", "", "Suspended"])),
    (["Claim", "z"], np.where(FAILED, BASE.astype(str), "")),
    (["Vehicles", "n", "Sold", "At risk", "Qty"], CROWDS + 5),
    (["Failed", "Returned", "k", "Failures"], AGE % 5),
    (["Installed", "Od", "Date"], START),
    (["Removed", "Do", "Failure date"], np.where(FAILED, (START + AGE).astype(str), "")),
    (["Serial"], TAG),
    (["Miles"], np.where(FAILED, AGE.astype(str), "")),
    (["UOM"], either("km", ["km", "mi"])),
]


def follow_at_random(seed, path):
    """The number of answers given on one way through the questions and warnings."""
    chance, options = random.Random(seed), ()
    picked = chance.sample(COLUMNS, chance.randint(2, 5))
    written({chance.choice(names): cells for names, cells in picked}, path)
    project = opened(path)
    given = 0
    while given < 6:
        asked = [p for p in life_review(project).brief if any(cure.edit for cure in p.cures)]
        if not asked:
            break
        problem = min(asked, key=lambda problem: problem.severity != "error")
        cure = chance.choice([cure for cure in problem.cures if cure.edit])
        options, given = options + cure.option, given + 1
        clicked, project = cure.edit(project), opened(path, *options)
        for after in clicked, project:
            assert problem not in life_review(after).problems, (seed, options)
        if None not in (fleets := (fleet_of(clicked), fleet_of(project))):
            assert fleets[0] == fleets[1], (seed, options)
    return given


@pytest.mark.filterwarnings("error")
def test_any_answer_settles_its_question_alike_by_button_and_by_option(tmp_path):
    assert sum(follow_at_random(seed, tmp_path / "life.csv") for seed in (*range(50), 422)) > 40
