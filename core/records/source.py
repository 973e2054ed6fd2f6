"""The project's life data: what every life analysis calls to get its records."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.errors import InputError, Problem
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.records.answers import with_role
from core.records.exclusions import value_exclusion
from core.records.guessing import guess_roles, guess_unit, with_assumed_reading
from core.records.link import FOR_FLEET, followed, link_inputs, link_problems
from core.records.reading import LifeReading, Review, review_table
from core.records.roles import DESCRIBING, LifeRoles, topics_of
from core.records.settings import LIFE_TABLE, PLAN_SECTION, TOPICS, FailureAges, LifeSettings
from core.records.weighing.evidence import Hearing
from core.tables.levels import find_levels
from core.tables.table import Table

LifeInputs = tuple[Table | None, LifeSettings, tuple[Any, ...]]

_OF_THE_OLD_DATA = ("prior", "likelihood", "sampler", "fleet", "models", "explore", "link")
_reviews = Recent[Review](4)


def has_life_data(project: Project) -> bool:
    return LIFE_TABLE in project.tables


def life_inputs(project: Project) -> LifeInputs:
    """All that the life data depends on. Cheap, and equal for equal data."""
    return project.tables.get(LIFE_TABLE), project.get(LifeSettings), link_inputs(project)


def life_table(project: Project) -> Table:
    if not has_life_data(project):
        raise InputError(
            "There is no life data. Open a table of ages in the Data tab.", code="no-data"
        )
    return project.tables[LIFE_TABLE]


def life_review(project: Project, progress: Progress = SILENT) -> Review:
    """The table as it was understood, with every problem, even if it cannot be used yet."""
    project = followed(project, progress)
    table, settings = life_table(project), project.get(LifeSettings)
    review = _reviews.get((table, settings), lambda: review_table(table, settings, progress))
    if not (linked := link_problems(project, progress)):
        return review
    reading = review.reading and replace(
        review.reading, problems=(*linked, *review.reading.problems)
    )
    every, brief = (*linked, *review.problems), (*linked, *review.brief)
    return replace(review, reading=reading, problems=every, brief=brief)


def life_reading(project: Project, progress: Progress = SILENT) -> LifeReading:
    """The records with their warnings. The first error in the table raises `InputError`."""
    return life_review(project, progress).require_reading()


def reading_doubts(project: Project, progress: Progress = SILENT) -> list[Problem]:
    """What a fit to the records alone must show: their warnings, and that Fleet knows more."""
    problems = life_reading(project, progress).problems
    return [p for p in problems if p.severity != "note" or p.code == FOR_FLEET]


def life_data(project: Project, progress: Progress = SILENT) -> LifeData:
    return life_reading(project, progress).data


def with_life_table(
    project: Project,
    table: Table,
    *,
    roles: Mapping[str, str | Sequence[str]] | None = None,
    failures: FailureAges | None = None,
    usage_unit: str | None = None,
    progress: Progress = SILENT,
) -> Project:
    """With new life data, and the analyses of the old data back at their defaults.

    `roles` maps roles ("age", "status", "serial", "group"...) to column names. Whatever is not
    given is guessed, which reads the table: call this in a worker. With any `roles`, a rival
    reading is a warning and not a question.
    """
    project = with_answered_table(project, table, roles or {}, failures, usage_unit, progress)
    if not roles:
        return project
    numbers = Hearing(table, table, life_roles(project)).numbers
    if not life_roles(project).has_ages and len(numbers) == 1:
        project = with_role(project, numbers[0].name, "age")
        if usage_unit is not None:
            project = project.changing(LifeSettings, usage_unit=usage_unit)
    return project.changing(LifeSettings, settled=TOPICS)


def with_answered_table(
    project: Project,
    table: Table,
    roles: Mapping[str, str | Sequence[str]],
    failures: FailureAges | None = None,
    usage_unit: str | None = None,
    progress: Progress = SILENT,
) -> Project:
    """As `with_life_table`, where the `roles` answer some questions and others may still come."""
    if failures not in (None, "exact", "found"):
        raise InputError(
            f"The ages of failures are “exact” or “found”, not “{failures}”.", code="bad-setting"
        )
    find_levels(table, progress)
    found = guess_roles(table, LifeRoles().with_given(table, roles))
    settings = LifeSettings(
        roles=found.pairs,
        usage_unit=guess_unit(table, found) if usage_unit is None else usage_unit,
        failures=failures or "exact",
        failures_assumed=failures is None,
        settled=tuple(sorted(topics_of(roles))),
    )
    fresh = project.without_settings(*_OF_THE_OLD_DATA)
    # A test plan stays only if the user has asked to try it against the data to come.
    if not getattr(project.settings.get(PLAN_SECTION), "test_pilot", False):
        fresh = fresh.without_settings(PLAN_SECTION)
    return fresh.with_table(LIFE_TABLE, table).with_settings(with_assumed_reading(table, settings))


def failures_reading(project: Project) -> FailureAges:
    return project.get(LifeSettings).failures


def with_failures_reading(project: Project, reading: FailureAges) -> Project:
    return project.changing(LifeSettings, failures=reading, failures_assumed=False)


def excluding(project: Project, column: str, value: str, reason: str) -> Project:
    """Without the rows whose cell in `column` reads `value`, in any letter case."""
    added = value_exclusion(life_table(project), column, value, reason)
    kept = [e for e in project.get(LifeSettings).exclusions if e.single or e.cells != added.cells]
    return project.changing(LifeSettings, exclusions=(*kept, added))


def life_roles(project: Project) -> LifeRoles:
    return LifeRoles(project.get(LifeSettings).roles)


def role_column(project: Project, role: str) -> str | None:
    name = life_roles(project).column(role)
    return name if has_life_data(project) and name in life_table(project).names else None


def free_columns(project: Project) -> list[str]:
    """The columns that carry no ages, status, counts or serials."""
    roles = life_roles(project)
    names = life_table(project).names if has_life_data(project) else ()
    return [name for name in names if roles.of(name) in (None, *DESCRIBING)]
