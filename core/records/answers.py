"""The user's answers about how the life table is read, as edits and as cures."""

from functools import partial

from core.errors import Cure
from core.project.project import Project
from core.records.guessing import guess_unit, with_assumed_reading
from core.records.roles import AGES, DESCRIBING, TAKES, LifeRoles, option_for
from core.records.settings import LIFE_TABLE, LifeSettings
from core.tables.levels import folded
from core.tables.roles.questions import RoleQuestions
from core.tables.roles.status import MEANINGS, Meaning
from core.tables.table import Table


def with_reading(project: Project, table: Table, **fields: object) -> Project:
    """With this table and these fields of `LifeSettings`, and what they imply about the ages."""
    changed = project.changing(LifeSettings, **fields).get(LifeSettings)
    return project.with_table(LIFE_TABLE, table).with_settings(with_assumed_reading(table, changed))


def _with_roles(project: Project, roles: LifeRoles) -> Project:
    table, settings = project.tables[LIFE_TABLE], project.get(LifeSettings)
    old, roles = LifeRoles(settings.roles), roles.in_order_of(table)
    statuses = [set(r.columns("status", "inspection_status")) for r in (old, roles)]
    same_ages = set(old.columns(*AGES)) & set(roles.columns(*AGES)) or (
        old.layout == roles.layout and old.columns(*AGES) == roles.columns(*AGES)
    )
    return with_reading(
        project,
        table,
        roles=roles.pairs,
        # What 1 meant in one column says nothing about 1 in another.
        meanings=settings.meanings if statuses[0] & statuses[1] else (),
        usage_unit=settings.usage_unit if same_ages else guess_unit(table, roles),
    )


def with_role(project: Project, column: str, role: str) -> Project:
    """Other columns lose the roles that cannot go with this one."""
    old = LifeRoles(project.get(LifeSettings).roles)
    name = project.tables[LIFE_TABLE].column(column).name
    roles = old.assigning(name, role)
    if role not in (*DESCRIBING, *TAKES[old.layout]):
        takes = (*DESCRIBING, *TAKES[LifeRoles(((role, name),)).layout])
        roles = LifeRoles(tuple(pair for pair in roles.pairs if pair[0] in takes))
    if role == "status" and (before := old.column("status")) not in (None, name):
        roles = roles.assigning(str(before), "unused")
    return _with_roles(project, roles)


def with_meaning(project: Project, value: str, meaning: Meaning) -> Project:
    meanings = {**dict(project.get(LifeSettings).meanings), folded(value): meaning}
    return project.changing(LifeSettings, meanings=tuple(meanings.items()))


def with_repeats(project: Project, repeats: str | None) -> Project:
    return with_reading(project, project.tables[LIFE_TABLE], repeats=repeats)


QUESTIONS = RoleQuestions(with_role, option_for)
REPEATS_CURES = tuple(
    Cure(label, partial(with_repeats, repeats=kind), ("--repeats", kind))
    for kind, label in (("inspections", "Inspections of one unit"), ("separate", "Separate units"))
)
SURVIVORS_CURE = Cure("Add a file of survivors", option=("--survivors", "FILE"))
AS_OF_CURE = Cure("Give the date", option=("--as-of", "DATE"))


def meaning_cures(value: str) -> list[Cure]:
    meanings: tuple[Meaning, ...] = "failed", "running"
    return [
        Cure(
            MEANINGS[m], partial(with_meaning, value=value, meaning=m), ("--means", f"{value}={m}")
        )
        for m in meanings
    ]


def same_usage_cure(missed: bool) -> Cure:
    """The other reading of a unit seen sound and then failed at one usage."""
    other, label = ("exact", "It failed right then") if missed else ("missed", "It was missed")
    edit = partial(Project.changing, kind=LifeSettings, same_usage=other)
    return Cure(label, edit, ("--same-usage", other))
