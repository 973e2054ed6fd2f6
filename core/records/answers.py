"""The user's answers about how the life table is read, as edits and as cures."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from core.errors import Cure, InputError
from core.project.project import Project
from core.records.guessing import guess_unit, with_assumed_reading
from core.records.roles import AGES, LifeRoles, option_for, topics_of
from core.records.settings import LIFE_TABLE, Exclusion, LifeSettings
from core.tables.levels import folded, levels_of
from core.tables.roles.questions import RoleQuestions
from core.tables.roles.status import MEANINGS, Meaning
from core.tables.table import Table
from core.wording import quoted


def with_reading(project: Project, table: Table, **fields: object) -> Project:
    """With this table and these fields of `LifeSettings`, and what they imply about the ages."""
    changed = project.changing(LifeSettings, **fields).get(LifeSettings)
    return project.with_table(LIFE_TABLE, table).with_settings(with_assumed_reading(table, changed))


def _with_roles(project: Project, given: Mapping[str, str]) -> Project:
    """`given` holds roles by column."""
    table, settings = project.tables[LIFE_TABLE], project.get(LifeSettings)
    old = roles = LifeRoles(settings.roles)
    for column, role in given.items():
        roles = roles.giving(table.column(column).name, role)
    roles = roles.in_order_of(table)
    statuses = [
        set(r.columns("status", "inspection_status") or r.columns("mode")) for r in (old, roles)
    ]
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
        settled=tuple(sorted({*settings.settled, *topics_of(given.values())})),
    )


def with_role(project: Project, column: str, role: str) -> Project:
    """Other columns lose the roles that cannot go with this one."""
    return _with_roles(project, {column: role})


def with_meaning(project: Project, value: str, meaning: Meaning) -> Project:
    meanings = {**dict(project.get(LifeSettings).meanings), folded(value): meaning}
    return project.changing(LifeSettings, meanings=tuple(meanings.items()))


def with_repeats(project: Project, repeats: str | None) -> Project:
    return with_reading(project, project.tables[LIFE_TABLE], repeats=repeats)


def answer(
    label: str,
    roles: Mapping[str, str] | None = None,
    meanings: Sequence[tuple[str, Meaning]] = (),
    **fields: Any,
) -> Cure:
    """An answer that gives `roles` by column, `meanings`, and `fields` of `LifeSettings`.

    Each field has an option of its own name.
    """

    def edit(project: Project) -> Project:
        project = _with_roles(project, roles) if roles else project
        for value, meaning in meanings:
            project = with_meaning(project, value, meaning)
        said = {"failures_assumed": False} if "failures" in fields else {}
        return project.changing(LifeSettings, **fields, **said)

    pairs = [(option_for(role), column) for column, role in (roles or {}).items()]
    pairs += [("--means", f"{value}={meaning}") for value, meaning in meanings]
    pairs += [(f"--{name.replace('_', '-')}", value) for name, value in fields.items()]
    return Cure(label, edit, option_words(pairs))


def leaving_out(label: str, column: str, values: Sequence[str], reason: str) -> Cure:
    """An answer that excludes the rows which hold any of these values."""

    def edit(project: Project) -> Project:
        added = [Exclusion(((column, value),), reason) for value in values]
        return project.changing(
            LifeSettings, exclusions=(*project.get(LifeSettings).exclusions, *added)
        )

    return Cure(label, edit, option_words([("--exclude-where", f"{column}={v}") for v in values]))


def with_only(project: Project, column: str, value: str) -> Project:
    """Without the rows that hold any other value in this column."""
    table = project.tables[LIFE_TABLE]
    cells = table.column(column)
    values = [cells.text(row) for row in levels_of(cells).first]
    if folded(value) not in map(folded, values):
        raise InputError(f"No row has “{value}” in column “{cells.name}”.", code="unknown-name")
    others = [other for other in values if folded(other) != folded(value)]
    added = [Exclusion(((cells.name, v),), f"only {value} is wanted", scope="both") for v in others]
    return project.changing(
        LifeSettings, exclusions=(*project.get(LifeSettings).exclusions, *added)
    )


def keeping_only(column: str, value: str) -> Cure:
    edit = partial(with_only, column=column, value=value)
    return Cure(f"Only {quoted(value)}", edit, option_words([("--only", f"{column}={value}")]))


def option_words(pairs: Sequence[tuple[str, str]]) -> tuple[str, ...]:
    """A value that opens with a dash is joined to its flag, or it would be taken for one."""
    spelled = ([f"{flag}={value}"] if value[:1] == "-" else [flag, value] for flag, value in pairs)
    return tuple(word for words in spelled for word in words)


QUESTIONS = RoleQuestions(with_role, option_for)
REPEATS_CURES = tuple(
    Cure(label, partial(with_repeats, repeats=kind), ("--repeats", kind))
    for kind, label in (("inspections", "Inspections of one unit"), ("separate", "Separate units"))
)
SURVIVORS_CURE = Cure("Add a file of survivors", option=("--survivors", "FILE"))
AS_OF_CURE = Cure("Give the date", option=("--as-of", "DATE"))


def meaning_cures(value: str, meanings: Sequence[Meaning]) -> list[Cure]:
    return [answer(MEANINGS[meaning], meanings=[(value, meaning)]) for meaning in meanings]


def same_usage_cure(missed: bool) -> Cure:
    """The other reading of a unit seen sound and then failed at one usage."""
    other, label = ("exact", "It failed right then") if missed else ("missed", "It was missed")
    edit = partial(Project.changing, kind=LifeSettings, same_usage=other)
    return Cure(label, edit, ("--same-usage", other))
