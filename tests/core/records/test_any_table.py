"""Whatever the cells and roles, a table is read whole or refused with a reason."""

import random

import pytest

from core.errors import InputError
from core.progress import SILENT
from core.project.project import Project
from core.records import answers, changes
from core.records.combining import with_added_table
from core.records.exploring.scatter import scatter_of
from core.records.roles import ROLES
from core.records.settings import ExploreSettings, LifeSettings
from core.records.source import life_review, life_table, with_life_table
from gui.tabs.data.figures import scatter_figure
from gui.tabs.data.section import sections
from tests.core.records.tables import table

NUMBERS, DATES = ["3", "5", "8", "13", "21", "40"], ["2014-01-01", "2016-02-03", "2020-06-15"]
WORDS = ["failed", "ok", "ok", "cracked", "left"]
ODD = ["", "", "0", "-1", "1e300", "1e-300", "2.5", "{0}", "inf", "ramp", "interval", "2020-01-01"]
KINDS = [
    {"hours": NUMBERS, "status": WORDS, "count": NUMBERS, "site": WORDS, "rounds": NUMBERS},
    {"serial": NUMBERS, "date": DATES, "efc": ["7"], "status": WORDS, "entry": ["0", "1"]},
    {"lower": ["1", "2"], "upper": NUMBERS, "id": NUMBERS},
    {"hours": NUMBERS, "inspected": ["50"], "failed": NUMBERS},
    {"failures": NUMBERS, "survivors": NUMBERS},
    {"installed": DATES[:1], "removed": DATES, "tag": NUMBERS},
    {"efc 2014": ["1"], "status 2014": WORDS, "efc 2020": NUMBERS, "status 2020": WORDS},
]


def any_table(chance, kind, name):
    odd = chance.choice([0, 0, 0.03, 0.3])
    rows = [
        ",".join(chance.choice(ODD if chance.random() < odd else pool) for pool in kind.values())
        for _ in range(chance.choice([0, 1, 2, 6, 14]))
    ]
    return table("; ".join([",".join(kind), *rows]), name)


def any_change(chance, project, kind):
    names, rows = life_table(project).names, [chance.randrange(3)]
    other = any_table(chance, chance.choice([kind, kind, *KINDS[:2]]), chance.choice("ab"))
    return chance.choice(
        [
            lambda: answers.with_role(project, chance.choice(names), chance.choice(list(ROLES))),
            lambda: answers.with_repeats(project, chance.choice(["inspections", "separate"])),
            lambda: changes.excluding_rows(project, rows, "why"),
            lambda: changes.with_refreshed_table(project, other),
            lambda: with_added_table(project, other, chance.choice([None, None, "running"])),
            lambda: project.changing(LifeSettings, as_of=chance.choice(["2021-01-01", "x"])),
            lambda: project.changing(
                ExploreSettings, **{chance.choice(["across", "up", "group"]): chance.choice(names)}
            ),
        ]
    )()


@pytest.mark.filterwarnings("error")
def test_any_table_is_read_whole_or_refused():
    read, seeds = 0, range(120)
    for seed in seeds:
        chance = random.Random(seed)
        kind = chance.choice(KINDS)
        project = with_life_table(Project(), any_table(chance, kind, "a"))
        for _ in range(4):
            review = life_review(project)
            scatter_figure(scatter_of(project))
            errors = [problem for problem in review.problems if problem.severity == "error"]
            assert (review.reading is None) == bool(errors), seed
            if review.reading:
                read += 1
                data = review.reading.data
                assert not review.excluded[data.rows].any()
                assert sections(project, SILENT)[0].findings
            try:
                project = any_change(chance, project, kind)
            except InputError:
                continue
    assert read > len(seeds) / 2
