"""The built-in stress tests, each with service conditions so that it answers at once."""

from dataclasses import replace

from core.models.settings import ModelsSettings
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.examples import example_table


def strands(project: Project) -> Project:
    """Block 1, the weak one, is left in for the user to find. The mission is ten years."""
    project = with_life_table(project, example_table("strand_rupture.csv"), usage_unit="h")
    return project.with_settings(
        ModelsSettings(service_stress=0.6, mission_life=87600.0, target_reliability=0.999)
    )


def fluid(project: Project) -> Project:
    """The mission is one day at 20 kV."""
    table = example_table("insulating_fluid.csv")
    table = table.with_column(replace(table.column("voltage"), unit="kV"))
    project = with_life_table(project, table, usage_unit="min")
    return project.with_settings(ModelsSettings(service_stress=20.0, mission_life=1440.0))
