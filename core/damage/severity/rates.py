"""The table of damage per hour: any components by any power settings."""

import re
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.damage.forms import RATES
from core.errors import InputError, Problem
from core.formatting import exact
from core.project.project import Project
from core.tables.editing import with_cells
from core.tables.levels import name_key
from core.tables.roles.reader import RoleReader
from core.tables.roles.words import plain_name
from core.tables.table import Column, Source, Table
from core.wording import listed

_LEAD = re.compile(
    r"(?:(?:relative|damage|rates?|per|hours?|hrs|at|in|power|setting)[\s_]+)*", re.IGNORECASE
)
_MOST = 100


def setting_name(heading: str) -> str:
    """The setting 4 may be headed hours_at_4, Relative at 4, Setting 4 or just 4."""
    return _LEAD.sub("", heading.strip(), 1).replace("_", " ").strip() or heading


@dataclass(frozen=True, eq=False)
class DamageRates:
    """`per_hour[component, setting]` is the share of life used in an hour.

    `unit_setting` is the setting at which a table of relative rates is 1, if there is one.
    """

    components: tuple[str, ...]
    settings: tuple[str, ...]
    per_hour: Floats
    unit_setting: int | None


def rate_columns(project: Project) -> tuple[str | None, list[str]]:
    """The column of absolute rates, if the others are relative to it, and those others."""
    table, roles = project.tables.get(RATES.key, Table(())), RATES.columns(project)
    return roles.get("absolute"), [name for name in table.names if name not in roles.values()]


def setting_names(project: Project) -> list[str]:
    """Reads only the headings."""
    return [setting_name(name) for name in rate_columns(project)[1]]


def read_rates(project: Project, cells: RoleReader) -> DamageRates:
    """Faults are left in the reader's problems."""
    absolute, columns = rate_columns(project)
    settings = tuple(map(setting_name, columns))
    if not columns or max(len(columns), len(cells)) > _MOST:
        cells.report(f"give it 1 to {_MOST} components, and a column for each power setting.")
        cells.finish()
    components = cells.classes("component", unique=True)
    keys = [name_key(setting) for setting in settings]
    for at, name in enumerate(columns):
        if keys[at] in keys[:at]:
            cells.report(f"the setting “{settings[at]}” has two columns. Keep one.", (name,))
    given = np.column_stack([cells.numbers((name,)) for name in columns])
    ones = np.flatnonzero((given == 1).all(axis=0))
    unit_setting = int(ones[0]) if len(ones) else None
    if absolute is None:
        if len(ones) or any("relative" in plain_name(name) for name in columns):
            cells.report(
                "these rates are relative, each to its own component, so they cannot say which "
                "component fails first. Add a column “Absolute rate”: each component's damage "
                "per hour at the setting where its relative rate is 1."
            )
            cells.finish()
    else:
        if (key := name_key(setting_name(absolute))) in keys:
            unit_setting = keys.index(key)
            cells.faults(
                np.abs(given[:, unit_setting] - 1) > 1e-9,
                (columns[unit_setting],),
                f"this must be 1, since “{absolute}” gives the rate at this setting.",
            )
        given = given * cells.numbers((absolute,), zero=False)[:, None]
    for at, name in enumerate(columns):
        cause = "this uses up more than a whole life in an hour. Damage is 1 at failure."
        cells.faults(given[:, at] > 1, (name,), cause, "warning")
    return DamageRates(components.names, settings, given, unit_setting)


def with_component_rates(
    project: Project,
    component: str,
    settings: tuple[str, ...],
    per_hour: Floats,
    sources: tuple[Source, ...],
) -> Project:
    """With this component's row of the rates table added or replaced.

    `sources` are those of the rates' own inputs, so that a synthetic label goes with them.
    """
    cells = RATES.reader(project, list[Problem]())
    if not len(cells):
        headings = [f"Damage per hour at {setting}" for setting in settings]
        columns = [Column.of(h, [rate]) for h, rate in zip(headings, per_hour, strict=True)]
        table = Table((Column.of("Component", [component]), *columns), sources)
        return RATES.filled(project, table)
    cells.require("the damage rates")
    cells.finish()
    rates = read_rates(project, cells)
    cells.finish()
    ours = {name_key(setting_name(s)): rate for s, rate in zip(settings, per_hour, strict=True)}
    if set(ours) != set(map(name_key, rates.settings)):
        raise InputError(
            f"The blade's settings are {listed(settings, 12)}, but the damage rates have "
            f"{listed(rates.settings, 12)}. Give both tables the same settings.",
            code="settings-mismatch",
        )
    absolute, names = rate_columns(project)
    values = np.array([ours[name_key(setting)] for setting in rates.settings])
    texts = {cells.columns["component"]: component}
    if absolute is not None:
        base = values.max() if rates.unit_setting is None else values[rates.unit_setting]
        if not base > 1e-15 * values.max():
            raise InputError(
                "The blade takes next to no damage at the setting that the other rates are "
                "relative to. Give the damage rates as damage per hour instead.",
                code="no-damage",
            )
        texts[absolute], values = exact(base), values / base
    texts |= {name: exact(value) for name, value in zip(names, values, strict=True)}
    known = [name_key(name) for name in rates.components]
    table = cells.table
    row = cells.rows[known.index(name_key(component))] if name_key(component) in known else None
    table = with_cells(
        table, len(table) if row is None else int(row), 0, [[texts[n] for n in table.names]]
    )
    sources = tuple(dict.fromkeys(table.sources + sources))
    return project.with_table(RATES.key, replace(table, sources=sources))
