"""Asks which part is meant, where one table holds the lives of several part numbers."""

import numpy as np

from core.errors import Cure, Problem, Severity
from core.records.answers import answer, keeping_only
from core.records.cells import LifeCells
from core.tables.levels import levels_of
from core.tables.roles.maintenance import PART_NUMBER
from core.wording import quoted, quoted_list

_MOST_OFFERED = 5


def several_parts(cells: LifeCells, severity: Severity) -> Problem | None:
    """A column that is often blank names what failed, and one that seldom recurs names units."""
    for column in filter(PART_NUMBER, cells.roles.free(cells.table)):
        levels, named = levels_of(column), cells.used & ~column.blanks()
        rows = np.bincount(levels.codes[named], minlength=len(levels))
        parts = np.argsort(-rows, kind="stable")[: np.count_nonzero(rows)]
        if not 1 < len(parts) <= named.sum() / 2 or named.sum() < 0.9 * cells.used.sum():
            continue
        names = [column.text(levels.first[part]) for part in parts]
        cures = [keeping_only(column.name, name) for name in names[:_MOST_OFFERED]]
        if len(names) > _MOST_OFFERED:
            cures.append(Cure("Name another", option=("--only", f"{column.name}=VALUE")))
        cures.append(answer("They are all one design", {column.name: "unused"}))
        message = (
            f"{quoted(column.name)} holds {len(names):,} different parts ({quoted_list(names)}). "
            "Each has its own life, and one fit to them all holds for none. Which is wanted?"
        )
        return Problem(
            message, severity, column=column.name, code="several-parts", cures=tuple(cures)
        )
    return None
