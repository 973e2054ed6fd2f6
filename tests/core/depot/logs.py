"""Small tables from text, as the importer would read them."""

from core.depot.settings import OrderSettings
from core.depot.source import with_depot_table
from core.project.project import Project
from core.tables.reading import TableReader


def table(text):
    return TableReader("\n".join(line.strip() for line in text.strip().splitlines())).read()


def project_of(orders, assets=None, parts=None, **settings):
    project = with_depot_table(Project(), table(orders), "orders")
    for kind, text in (("assets", assets), ("parts", parts)):
        if text:
            project = with_depot_table(project, table(text), kind)
    return project.changing(OrderSettings, **settings)


def codes(problems):
    return {problem.code for problem in problems}


def cured(project, problems, code):
    return next(p for p in problems if p.code == code).cures[0].edit(project)
