"""A cure settles its problem, and its button and its option do the same thing."""

import argparse

import pytest

from core.commands.options.life_options import add_life_options, life_project
from core.progress import SILENT
from core.records.settings import LifeSettings
from core.records.source import life_review
from tests.core.records.following import fleet_of


@pytest.mark.parametrize(
    ("text", "code", "answers"),
    [
        ("hours,status; 5,F; 7,gone; 9,S", "status-unknown", 3),
        ("hours,status; 5,F; 7,; 9,S", "status-unknown", 2),
        ("hours,x; 5,1; 7,1; 9,0", "role-in-doubt", 2),
        ("hours,status,weight; 5,F,2; 9,S,3", "role-in-doubt", 2),
        ("hours,cycles,status; 5,50,F; 7,60,F; 9,80,S", "role-missing", 2),
        ("id,hours,status; a,5,S; a,7,F; b,9,S", "repeated-serial", 2),
        ("age,measure,status; 5,km,F; 7,miles,F; 9,km,S", "unit-mismatch", 3),
        ("hours,status,x; 5,F,failed; 7,S,ok; 9,S,failed", "second-status", 2),
        ("id,date,hours,status; a,2020-01-01,5,ok; a,2021-01-01,5,cracked", "same-usage", 1),
    ],
)
def test_each_answer_to_a_question(tmp_path, text, code, answers):
    path, parser = tmp_path / "life.csv", argparse.ArgumentParser()
    path.write_text(text.replace("; ", "\n") + "\n", encoding="utf-8")
    add_life_options(parser)

    def opened(*options):
        return life_project(parser.parse_args([str(path), *options]), SILENT)

    project = opened()
    (problem,) = [p for p in life_review(project).problems if p.code == code]
    assert "--" not in problem.message
    assert len(problem.cures) == answers
    for cure in problem.cures:
        clicked, typed = cure.edit(project), opened(*cure.option)
        assert problem not in life_review(clicked).problems
        assert problem not in life_review(typed).problems
        assert clicked.get(LifeSettings) != project.get(LifeSettings)
        assert fleet_of(clicked) == fleet_of(typed)
        # A button also marks the old status as not used, and gives an exclusion its own reason.
        if code != "second-status" and "--exclude-where" not in cure.option:
            assert clicked.get(LifeSettings) == typed.get(LifeSettings)
