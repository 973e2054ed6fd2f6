"""Wear, damage or equivalent distance as the units' age in the life analyses."""

from dataclasses import replace
from typing import Literal

import numpy as np

from core.arrays import Flags
from core.damage import forms
from core.damage.inputs import position, sources_of
from core.damage.results.wear import WEAR_UNIT
from core.damage.settings import PowerSettings
from core.damage.severity.power import power_damage
from core.damage.severity.terrain import terrain_severity
from core.damage.wear.usage_log import unit_wear
from core.errors import InputError
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.table import Column, Table

Clock = Literal["wear", "power", "terrain"]
NO_STATUS = "With no status column, every unit goes to the Data tab as still running."

_SOURCES = {
    "wear": (forms.WEAR_LOG,),
    "power": (forms.HOURS, forms.RATES),
    "terrain": (forms.VEHICLES, forms.PROFILES, forms.SURFACES, forms.ROUGHNESS),
}
_Parts = tuple[tuple[str, ...], Column, Flags | None, list[tuple[str, Column]]]
"""The units' names, their age, whether they failed, and further columns with their life roles."""


def with_damage_as_age(project: Project, clock: Clock, progress: Progress = SILENT) -> Project:
    """With a row for each unit of that calculator as the life data, in place of any there was."""
    parts = {"wear": _wear, "power": _power, "terrain": _terrain}[clock]
    names, age, failed, further = parts(project, progress)
    ended = np.zeros(len(names), dtype=bool) if failed is None else failed
    if (unused := ended & (age.values == 0)).any():
        name = names[int(unused.argmax())]
        raise InputError(
            f"{name} failed with no usage on record. Add its usage, or delete it.",
            code="failed-without-usage",
        )
    roles = [
        ("serial", Column.of("Unit", names)),
        ("age", age),
        ("status", Column.of("Status", ["Failed" if end else "Running" for end in ended])),
        *further,
    ]
    notes = ["Computed in the Damage tab. Send it again after a change there."]
    table = Table(
        tuple(_tidied(column) for _, column in roles),
        tuple(
            # Without its digest, the source is a credit and not a file to refresh the ages from.
            replace(source, name=f"{age.name} from {source.name}", sha256="")
            for source in sources_of(*(project.tables.get(form.key) for form in _SOURCES[clock]))
        ),
        notes=(*notes, NO_STATUS) if failed is None else tuple(notes),
    )
    given = {role: [c.name for r, c in roles if r == role] for role, _ in roles}
    return with_life_table(project, table, roles=given, failures="exact", usage_unit=age.unit)


def _tidied(column: Column) -> Column:
    """Numbers to eight digits, since the Data tab shows every digit that a cell holds."""
    if column.kind != "number":
        return column
    return Column.of(column.name, [float(f"{v:.8g}") for v in column.values.tolist()], column.unit)


def _wear(project: Project, progress: Progress) -> _Parts:
    units = unit_wear(project, progress)
    further = [("unused", Column.of("Landings", units.landings))]
    if units.hours is not None:
        further.insert(0, ("unused", Column.of("Hours", units.hours, "h")))
    if len(units.group_names) > 1:
        groups = [units.group_names[at] for at in units.groups]
        further.insert(0, ("group", Column.of("Group", groups)))
    return units.names, Column.of("Wear", units.wear, WEAR_UNIT), units.failed, further


def _power(project: Project, progress: Progress) -> _Parts:
    """The hours are those that were run, never the what-if's."""
    result, component = power_damage(project, progress), project.get(PowerSettings).sent_component
    units, exposure = result.yearly.units, result.exposure
    totals = np.column_stack([units.total(damage) for damage in exposure.damage[:-1].T])
    if component is None:
        damage = totals.max(axis=1)
    else:
        damage = totals[:, position(component, result.rates.components, "component")]
    years = units.total(np.ones(len(units.of_row)))
    further = [
        ("rate", Column.of("Damage a year", damage / years)),
        ("unused", Column.of("Hours", units.total(exposure.hours[:-1].sum(axis=1)), "h")),
        ("unused", Column.of("Years", years)),
    ]
    return units.names, Column.of("Damage", damage, "lives"), result.yearly.failed, further


def _terrain(project: Project, progress: Progress) -> _Parts:
    """Without a fleet, each profile stands for a vehicle that has driven the distance."""
    result = terrain_severity(project, progress)
    usage = result.fleet or result.profiles
    age = Column.of("Equivalent distance", usage.effective, f"equivalent {result.unit}".strip())
    driven = Column.of("Distance", usage.distance, result.unit)
    return usage.names, age, usage.failed, [("unused", driven)]
