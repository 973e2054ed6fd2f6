"""Short ways to write a table and to read its records."""

import math

import pytest

from core.errors import InputError
from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import life_data, life_review, with_life_table
from core.tables.editing import with_cells
from core.tables.table import Source, Table

INF = math.inf


def table(text, name="made.csv"):
    """Rows end at semicolons. Made without the importer, so that only the roles are on test."""
    head, *rows = [[cell.strip() for cell in line.split(",")] for line in text.split(";")]
    return with_cells(Table.of({heading: [] for heading in head}, [Source(name)]), 0, 0, rows)


def project(text, roles=None, failures=None, **settings):
    made = with_life_table(Project(), table(text), roles=roles, failures=failures)
    return made.changing(LifeSettings, **settings)


def records(made):
    """(lower, upper) for each record, followed by its count where that is not 1."""
    data = life_data(made)
    rows = zip(data.lower.tolist(), data.upper.tolist(), data.count.tolist(), strict=True)
    return [row[:2] if row[2] == 1 else row for row in rows]


def refusal(made):
    with pytest.raises(InputError) as caught:
        life_data(made)
    return caught.value.problem


def said(made, severity):
    return [problem for problem in life_review(made).problems if problem.severity == severity]
