"""The built-in depot example."""

from core.depot.settings import DepotSettings, OrderSettings
from core.depot.source import with_depot_table
from core.depot.synthetic import synthetic_depot
from core.project.project import Project


def trucks(project: Project) -> Project:
    orders, assets, parts = synthetic_depot()
    project = with_depot_table(project, orders, "orders")
    project = with_depot_table(with_depot_table(project, assets, "assets"), parts, "parts")
    return project.changing(OrderSettings, work="replacements").changing(
        DepotSettings, budget=100_000.0
    )
