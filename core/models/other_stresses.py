"""Conditions that vary in a test but are left out of its model, and so could hide or fake a law."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.errors import Cure, Problem
from core.life.data import LifeData
from core.models.columns import StressColumns
from core.models.settings import ModelsSettings, Term
from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import life_roles, life_table
from core.tables.roles import concepts
from core.tables.roles.headings import age_rank
from core.wording import quoted_list

_MOST_RECORDS, _MOST_LEVELS, _MOST_NAMED = 20_000, 8, 3
_CLEAR_TREND = 3.0
"""In standard errors."""


def other_stress_problems(
    project: Project, columns: StressColumns, data: LifeData
) -> list[Problem]:
    """A question while the stress is only a guess, and a warning once it has been chosen."""
    settings = project.get(ModelsSettings)
    if settings.stress == "" or not (others := _other_stresses(project, columns, data)):
        return []
    if columns.stress is None:
        cures = [_modelling(f"Use “{name}” as the stress", name) for name in others]
        message = f"Life changes with {quoted_list(others)}, but no stress is in the model."
        return [Problem(message, column=others[0], code="stress-unread", cures=tuple(cures))]
    main = columns.stress.column
    cures = [_modelling(f"Fit {quoted_list([main, *others])} together", main, others)]
    message = f"The model has “{main}”, but {quoted_list(others)} varied too and may act on life."
    if settings.stress or settings.terms or "stress" in project.get(LifeSettings).settled:
        return [Problem(message, column=others[0], code="stress-unread", cures=tuple(cures))]
    cures += [_modelling(f"Only “{name}”", name) for name in (main, *others)]
    message += " Which are the stresses?"
    return [Problem(message, "error", column=others[0], code="stress-unread", cures=tuple(cures))]


def _modelling(label: str, stress: str, further: Sequence[str] = ()) -> Cure:
    def edit(project: Project) -> Project:
        settings = project.get(ModelsSettings)
        terms = (*settings.terms, *map(Term, further))
        return project.with_settings(replace(settings, stress=stress, terms=terms))

    option = ["--stress", stress, *(word for name in further for word in ("--term", name))]
    return Cure(label, edit, tuple(option))


def _other_stresses(project: Project, columns: StressColumns, data: LifeData) -> list[str]:
    """Those headed as stresses, and those of a few levels along which life clearly changes."""
    table, data = (
        life_table(project),
        data.take(np.arange(0, len(data), len(data) // _MOST_RECORDS + 1)),
    )
    taken = {columns.block, columns.ramp_load, *(term.column for term in columns.terms)}
    strata = np.zeros(len(data), dtype=np.int64)
    if columns.stress is not None:
        strata = np.unique(
            table.column(columns.stress.column).as_numbers()[data.rows], return_inverse=True
        )[1]
    found = []
    for column in life_roles(project).free(table):
        if column.name in taken or column.kind != "number" or age_rank(column):
            continue
        values = column.values[data.rows]
        if not np.isfinite(values).all() or concepts.LOAD_REACHED(column):
            continue
        levels, codes = np.unique(values, return_inverse=True)
        # The same stress in another unit has one value at each of its levels.
        if len(np.unique(strata * len(levels) + codes)) == strata.max() + 1:
            continue
        designed = len(levels) <= min(_MOST_LEVELS, len(values) / 3)
        if (designed and concepts.STRESS(column)) or (
            (designed or concepts.STRESS(column))
            and abs(_trend(data, strata, codes)) > _CLEAR_TREND
        ):
            found.append(column.name)
    return found[:_MOST_NAMED]


def _trend(data: LifeData, strata: Ints, ranks: Ints) -> float:
    """The log-rank score for a trend in `ranks` within strata, in standard errors."""
    if strata.max() >= _MOST_LEVELS * 3:
        strata = np.zeros_like(strata)
    score = variance = 0.0
    for stratum in np.unique(strata):
        rows = np.flatnonzero(strata == stratum)
        count, failed = data.count[rows], data.count[rows] * ~data.running[rows]
        at = np.unique(data.ages[rows], return_inverse=True)[1]
        at_risk = np.cumsum(np.bincount(at, count)[::-1])[::-1]
        expected: Floats = count * np.cumsum(np.bincount(at, failed) / at_risk)[at]
        if expected.any():
            centred = ranks[rows] - np.average(ranks[rows], weights=expected)
            score += float((failed - expected) @ centred)
            variance += float(expected @ centred**2)
    return float(score / np.sqrt(variance)) if variance > 1e-9 else 0.0
