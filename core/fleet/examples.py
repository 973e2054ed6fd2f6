"""The built-in example whose forecast is part of it."""

from core.fleet.settings import STUDY, FleetSettings
from core.likelihood.examples import barrels_2020
from core.project.project import Project


def barrels_as_studied(project: Project) -> Project:
    """The paper's own analysis, so the forecast keeps the paper's life."""
    return barrels_2020(project).changing(FleetSettings, life=STUDY)
