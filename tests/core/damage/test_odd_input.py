"""Whatever is typed, a calculator answers or refuses, and its result can be drawn and saved."""

import random
from dataclasses import fields
from typing import get_args

import msgspec
import pytest

from core.damage import examples
from core.damage.link import Clock, with_damage_as_age
from core.errors import InputError
from core.progress import SILENT
from core.project.project import Project
from core.records.link import linked_life
from core.records.source import life_data
from core.tables import editing
from gui.plots.geometry import view_ranges
from gui.tabs.damage import analyses
from gui.tabs.damage.section import sections

ROUNDS = 40
ODD = ["", "0", "-1", "1", "2", "1e15", "1e-300", "1e300", "x", "<b>&", "2020-01-01", "100", "yes"]
CASES = {
    "tree": (analyses.TREE, examples.fault_tree),
    "export": (analyses.MODES, examples.maintenance_export),
    "fmeca": (analyses.MODES, examples.fmeca),
    "wear": (analyses.WEAR, examples.absorbers_in_service),
    "measured": (analyses.MEASURED, examples.bores),
    "cycles": (analyses.FATIGUE, examples.booms),
    "clocks": (analyses.CLOCKS, examples.absorbers),
    "blade": (analyses.BLADE, examples.blade),
    "power": (analyses.POWER, examples.frigates),
    "terrain": (analyses.TERRAIN, examples.terrain_fleet),
}


def spoiled(project, analysis, rng):
    form = rng.choice(analysis.forms or analyses.WEAR.forms)
    table, action = project.tables[form.key], rng.random()
    if not table.columns or not len(table):
        return project
    column = rng.randrange(len(table.columns))
    if action < 0.3:
        table = editing.with_cells(table, rng.randint(0, len(table)), column, [[rng.choice(ODD)]])
    elif action < 0.45:
        table = editing.with_cells(table, 0, column, [[rng.choice(ODD)]] * len(table))
    elif action < 0.6:
        kept = rng.choice([0, 1, 2, len(table) // 2])
        rows = rng.choice([range(kept, len(table)), range(max(len(table) - kept, 0))])
        table = editing.without_rows(table, rows)
    elif action < 0.68:
        table = editing.without_column(table, table.names[column])
    elif action < 0.8:
        return form.choosing(project, rng.choice(form.roles).key, rng.choice(["", *table.names]))
    elif kind := analysis.settings:
        numeric = [f.name for f in fields(kind) if f.type in (float, float | None)]
        value = rng.choice([1e-300, 1e-15, 1e-3, 0.0, 1.0, 1e15, -0.001, -5.0])
        return project.changing(kind, **{rng.choice(numeric): value}) if numeric else project
    return project.with_table(form.key, table)


def attempt(analysis, project):
    result = analysis.compute(project, SILENT)
    assert "nan" not in result.sentence.split()
    assert all(finding.sentence for s in sections(project, SILENT) for finding in s.findings)
    for table in result.tables:
        assert len({len(column) for column in table.columns}) == 1
        assert table.as_text()
    for figure in filter(None, analysis.figures(result)):
        assert all(low < high for low, high in view_ranges(figure))
    if analysis.key in get_args(Clock):
        sent = with_damage_as_age(project, analysis.key)
        linked_life(sent, life_data(sent))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES)
def test_only_input_errors(case):
    analysis, example = CASES[case]
    start, answered = example(Project()), 0
    for seed in range(ROUNDS):
        rng, project = random.Random(seed), start
        for _ in range(rng.randint(1, 3)):
            project = spoiled(project, analysis, rng)
        try:
            attempt(analysis, project)
            answered += 1
        except InputError:
            pass
    assert 0 < answered < ROUNDS


@pytest.mark.parametrize("case", CASES)
def test_settings_round_trip(case):
    analysis, example = CASES[case]
    form = (analysis.forms or analyses.WEAR.forms)[0]
    for settings in form.choosing(example(Project()), "status", "").settings.values():
        assert msgspec.convert(msgspec.to_builtins(settings), type(settings)) == settings
