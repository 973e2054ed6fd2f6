"""Short ways to make and spoil the calculators' inputs."""

import pytest

from core.project.project import Project
from core.tables.editing import with_cells
from core.tables.reading import read_text
from core.tables.roles.findings import TableFaults


def project_of(tables, *settings):
    """`tables` maps forms to the text of their files."""
    project = Project()
    for form, text in tables.items():
        project = form.filled(project, read_text("\n".join(map(str.strip, text.splitlines()))))
    for section in settings:
        project = project.with_settings(section)
    return project


def typed(project, form, row, column, text):
    table = project.tables[form.key]
    return project.with_table(form.key, with_cells(table, row, table.names.index(column), [[text]]))


def faults_of(calculator, project):
    """(table, row, column) to message, for each error."""
    with pytest.raises(TableFaults) as refusal:
        calculator(project)
    errors = [p for p in refusal.value.problems if p.severity == "error"]
    return {(p.table, p.row, p.column): p.message for p in errors}
