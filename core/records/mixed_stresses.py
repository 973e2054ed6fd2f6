"""Warns when units tested at different stresses are fitted as if they had one life."""

import numpy as np

from core.errors import Problem
from core.formatting import span
from core.models.columns import chosen_columns
from core.project.project import Project
from core.records.settings import WordingSettings
from core.records.source import life_data, life_table

POOLED = "Several stresses are pooled here, which hides whether these units wear out."
"""Takes the place of a verdict on wear-out: a mixture of lives looks like early failure."""


def stress_column(project: Project) -> str | None:
    """The column that the Models tab reads as the stress. Cheap: all that the warning adds to
    `life_inputs`.
    """
    stress = chosen_columns(project).stress
    return stress.column if stress and stress.column in life_table(project).names else None


def pooling_problems(project: Project) -> list[Problem]:
    """A warning if the stress varies among the records in use. It reads them: use a worker."""
    if (name := stress_column(project)) is None:
        return []
    table, rows = life_table(project), life_data(project).rows
    stresses = table.numbers_where_readable(name)[0][slice(None) if rows is None else rows]
    stresses = stresses[np.isfinite(stresses)]
    if not stresses.size or stresses.min() == stresses.max():
        return []
    cure = "Use the Models tab, or exclude all stresses but one in the Data tab."
    if project.get(WordingSettings).command_line:
        cure = f'Use wearout compare --stress "{name}", or exclude all stresses but one.'
    reach = span(stresses.min(), stresses.max(), table.column(name).unit)
    message = (
        f"These units ran at different stresses (“{name}”, {reach}) and are pooled here, so the "
        f"figures hold for no one stress. {cure}"
    )
    return [Problem(message, column=name, code="mixed-stresses")]
