"""Warns when units tested at different stresses are fitted as if they had one life."""

import numpy as np

from core.errors import Problem
from core.formatting import span
from core.project.project import Project
from core.records.source import life_data, life_table
from core.records.stresses import condition_columns

MIXED_STRESSES = "Several stresses are pooled here, which hides whether these units wear out."
"""Takes the place of a verdict on wear-out: a mixture of lives looks like early failure."""


def stress_column(project: Project) -> str | None:
    """The column that the Models tab reads as the stress. Cheap: all that the warning adds to
    `life_inputs`.
    """
    name = condition_columns(project)["stress"]
    return name if name and name in life_table(project).names else None


def mixed_stress_problems(project: Project) -> list[Problem]:
    """A warning if the stress varies among the records in use. It reads them: use a worker."""
    if (name := stress_column(project)) is None:
        return []
    table, rows = life_table(project), life_data(project).rows
    stresses = table.numbers_where_readable(name)[0][slice(None) if rows is None else rows]
    stresses = stresses[np.isfinite(stresses)]
    if not stresses.size or stresses.min() == stresses.max():
        return []
    reach = span(stresses.min(), stresses.max(), table.column(name).unit)
    message = (
        f"These units ran at different stresses (“{name}”, {reach}) and are pooled here, so the "
        "figures hold for no one stress. Use the Models tab (wearout compare), or exclude all "
        "stresses but one."
    )
    return [Problem(message, column=name, code="mixed-stresses")]
