"""The `--term` option of the commands that fit a regression."""

from typing import Any, get_args

from core.models.settings import TemperatureUnit, Term, TermLaw
from core.project.project import Project
from core.records.source import life_table


def term_option(project: Project, text: str) -> Term:
    """COLUMN, COLUMN:LAW or COLUMN:arrhenius:UNIT. A column's own name may hold a colon."""
    parts: list[Any] = text.split(":")
    unit = parts.pop() if len(parts) > 2 and parts[-1] in get_args(TemperatureUnit) else None
    law = parts.pop() if len(parts) > 1 and parts[-1] in get_args(TermLaw) else None
    return Term(life_table(project).column(":".join(parts)).name, law, unit)
