import numpy as np
import pytest

from core.progress import Cancelled, Progress
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.levels import levels_of
from core.tables.table import Column, Table


def test_a_word_that_first_appears_late_gets_the_next_level():
    cells = ["ok", "OK"] * 30_000 + ["Failed", "Ok", "failed", "lost"]
    levels = levels_of(Column("status", np.array(cells, dtype=object)))
    assert levels.codes[-5:].tolist() == [0, 1, 0, 1, 2]
    assert levels.first.tolist() == [0, 60_000, 60_003]


def test_guessing_the_roles_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    table = Table.of({"hours": [1.0, 2.0], "status": ["failed", "running"]})
    with pytest.raises(Cancelled):
        with_life_table(Project(), table, progress=progress)
