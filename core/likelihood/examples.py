"""The built-in examples of life data."""

from core.bayes.settings import PriorSettings
from core.project.acknowledged import with_acknowledged
from core.project.project import Project
from core.records.exclusions import with_scope
from core.records.settings import LifeSettings
from core.records.source import excluding, life_review, with_life_table
from core.tables.examples import example_table

_RATED = PriorSettings(rated_life=7500.0)
_UNLIKE_THE_FLEET = "trials tube: far more EFC a round than the fleet"


def barrels(project: Project) -> Project:
    project = with_life_table(project, example_table("barrel_inspections.csv"), failures="found")
    for tube in ("102", "189"):
        project = excluding(project, "tube", tube, _UNLIKE_THE_FLEET)
    project = with_scope(project, project.get(LifeSettings).exclusions, "both")
    # Tube 34 was failed and then passed at one usage: a false finding, and no replacement.
    for problem in life_review(project).problems:
        if problem.code == "sound-after-failure":
            project = with_acknowledged(project, problem)
    return project.with_settings(_RATED)


def barrels_2020(project: Project) -> Project:
    table = example_table("barrel_2020.csv")
    return with_life_table(project, table, failures="found").with_settings(_RATED)


def wheels(project: Project) -> Project:
    table = example_table("turbine_wheels.csv")
    return with_life_table(project, table, failures="found", usage_unit="hundred hours")


def fans(project: Project) -> Project:
    return with_life_table(project, example_table("generator_fans.csv"), failures="exact")
