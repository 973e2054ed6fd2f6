"""Recognises a table of lives or a stress test, and puts it in a project."""

import numpy as np

from core.areas import FULL_LIVES
from core.progress import Progress
from core.project.project import Project
from core.recent import Attached
from core.records.guessing import guess_roles, life_score
from core.records.roles import LifeRoles
from core.records.settings import LIFE_TABLE, LifeSettings
from core.records.source import with_life_table
from core.records.stresses import condition_columns
from core.records.weighing.evidence import sample_of
from core.tables.table import Table

_LEAST, _MOST_LEVELS = 0.35, 12
_scores = Attached[float]()


def lives_evidence(table: Table) -> float:
    """More than any kind that is merely possible, and never plain: most tables could hold ages."""
    return FULL_LIVES - (FULL_LIVES - _LEAST) * (1 - _scores.get(table, lambda: life_score(table)))


def stress_evidence(table: Table) -> float:
    """A little more than for lives if a stress was set at a few levels, and otherwise less."""
    sample = sample_of(table)
    roles = guess_roles(sample, LifeRoles())
    project = Project({LIFE_TABLE: sample}).changing(LifeSettings, roles=roles.pairs)
    if not (name := condition_columns(project)["stress"]):
        return 0.0
    stresses = sample.column(name).as_numbers()
    levels = len(np.unique(stresses[np.isfinite(stresses)]))
    is_set = levels <= min(_MOST_LEVELS, len(sample) / 2)
    return (levels > 1) * (lives_evidence(table) + (0.02 if is_set else -0.02))


def with_lives(project: Project, table: Table, progress: Progress) -> Project:
    return with_life_table(project, table, progress=progress)
