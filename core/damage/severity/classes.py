"""Keeps each class in one place: a surface, a roughness or a power setting is named only once.

A table that is yet to be typed starts with the classes that the others have, a new name in one
table can be added to its own with a click, and a class that is renamed is renamed everywhere.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.damage.forms import HOURS, PROFILES, RATES, ROUGHNESS, SURFACES, VEHICLES, Form
from core.damage.severity.rates import setting_name, setting_names
from core.errors import Cure, Problem
from core.project.project import Project
from core.tables.editing import with_cells
from core.tables.levels import classes_of, name_key
from core.tables.roles.findings import CellProblem
from core.tables.table import Column, Table

_MOST_ROWS = 2000
_MOST_GROUNDS = 200
_HOMES = {"surface": SURFACES, "roughness": ROUGHNESS, "profile": PROFILES}
_USERS = PROFILES, VEHICLES


def names_in(project: Project, form: Form, role: str) -> tuple[str, ...]:
    """A column's different names. Only the first rows are read, to keep this quick."""
    table, name = project.tables.get(form.key), form.columns(project).get(role, "")
    if table is None or name not in table.names:
        return ()
    return classes_of(Column(name, table.column(name).values[:_MOST_ROWS]).texts()).names


def offered_classes(project: Project, form: Form) -> dict[str, tuple[str, ...]]:
    """By column of this table, the names that another table defines for it."""
    roles = form.columns(project) if form in _USERS else {}
    homes = {role: home for role, home in _HOMES.items() if home is not form and role in roles}
    return {roles[role]: names_in(project, home, role) for role, home in homes.items()}


def starting_table(project: Project, form: Form) -> Table:
    """What the user sees, and types into, where the project has no such table."""
    if form is HOURS:
        further = tuple(f"Hours at {setting}" for setting in dict.fromkeys(setting_names(project)))
        return replace(HOURS, further=further or HOURS.further).blank()
    if form is RATES:
        further = tuple(f"Damage per hour at {setting}" for setting in _hours_settings(project))
        return replace(RATES, further=further or RATES.further).blank()
    rows: list[list[str]] = []
    if form is PROFILES and VEHICLES.key not in project.tables:
        grounds = (names_in(project, _HOMES[role], role) for role in ("surface", "roughness"))
        rows = [["Usage", *ground, "0"] for ground in itertools.product(*grounds)]
    elif form in (SURFACES, ROUGHNESS):
        rows = [[name] for name in _used(project, form.roles[0].key)]
    return with_cells(form.blank(), 0, 0, rows) if 0 < len(rows) <= _MOST_GROUNDS else form.blank()


def _hours_settings(project: Project) -> list[str]:
    table, taken = project.tables.get(HOURS.key, Table(())), HOURS.columns(project).values()
    numeric = (c for c in table.columns if c.kind == "number" and c.name not in taken)
    return list(dict.fromkeys(setting_name(column.name) for column in numeric))


def _used(project: Project, role: str) -> tuple[str, ...]:
    """The classes that the profiles and the fleet name, down a column or across a matrix."""
    names = [name for form in _USERS for name in names_in(project, form, role)]
    table, roles = project.tables.get(PROFILES.key, Table(())), PROFILES.columns(project)
    if roles and role not in roles and "share" not in roles:
        across = (name for name in table.names if name not in roles.values())
        names += [name for name in across if name_key(name) not in ("total", "sum")]
    return classes_of(names).names


def with_cures(project: Project, problems: Sequence[Problem]) -> list[Problem]:
    """A table's fault gains a button where adding the classes that are missing would bear on it."""
    offers = {
        PROFILES.key: Cure("Add the new classes", _with_missing_classes),
        VEHICLES.key: Cure("Add the new classes", _with_missing_classes),
        HOURS.key: Cure("Add it with 0 hours", _with_missing_hours),
    }
    for at, problem in enumerate(problems):
        cure = offers.get(problem.table) if isinstance(problem, CellProblem) else None
        if cure and cure.edit and problem.code in ("unknown-name", "setting-without-hours"):
            if cure.edit(project).same_as(project):
                break
            return [*problems[:at], replace(problem, cures=(cure,)), *problems[at + 1 :]]
    return list(problems)


def _with_missing_classes(project: Project) -> Project:
    """With a row, its factor blank, for each surface and roughness that is used but not listed."""
    for role in ("surface", "roughness"):
        home = _HOMES[role]
        known = set(map(name_key, names_in(project, home, role)))
        if missing := [[name] for name in _used(project, role) if name_key(name) not in known]:
            table = project.tables[home.key]
            at = table.names.index(home.columns(project)[role])
            project = project.with_table(home.key, with_cells(table, len(table), at, missing))
    return project


def _with_missing_hours(project: Project) -> Project:
    """With a column of zero hours for each setting that only the damage rates have."""
    table = project.tables[HOURS.key]
    known = {name_key(setting_name(name)) for name in table.names}
    for setting in (s for s in setting_names(project) if name_key(s) not in known):
        table = table.with_column(Column(f"Hours at {setting}", np.zeros(len(table))))
    return project.with_table(HOURS.key, table)


def with_typed_table(project: Project, form: Form, table: Table) -> Project:
    """After typing. If that renamed a class in its own table, the other tables follow."""
    changed = project.with_table(form.key, table)
    role = next((role for role, home in _HOMES.items() if home is form), None)
    if form is RATES:
        before, after = setting_names(project), setting_names(changed)
    elif role:
        before, after = (list(names_in(p, form, role)) for p in (project, changed))
    else:
        return changed
    renamed = [(old, new) for old, new in zip(before, after, strict=False) if old != new]
    if len(before) != len(after) or len(renamed) != 1:
        return changed
    for user in _USERS if role else (HOURS,):
        if user is not form and user.key in project.tables:
            column = user.columns(project).get(role or "")
            renamed_in = _renamed(
                project.tables[user.key], column, *renamed[0], user is not VEHICLES
            )
            changed = changed.with_table(user.key, renamed_in)
    return changed


def _renamed(table: Table, column: str | None, old: str, new: str, in_headings: bool) -> Table:
    """In this column's cells or, if there is none, in the heading that names the class."""
    if column is not None and column in table.names:
        cells = table.column(column)
        texts = [new if name_key(text) == name_key(old) else text for text in cells.texts()]
        return table.with_column(Column.of(column, texts, cells.unit)) if texts else table
    for at, held in enumerate(table.columns if in_headings else ()):
        named = setting_name(held.name)
        heading = held.name[: -len(named)] + new
        if name_key(named) == name_key(old) and heading not in table.names:
            columns = (*table.columns[:at], replace(held, name=heading), *table.columns[at + 1 :])
            return replace(table, columns=columns)
    return table
