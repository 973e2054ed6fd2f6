"""The input tables: their keys, the roles of their columns, and how those are recognised."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.damage.settings import ColumnChoice, ColumnSettings
from core.errors import Problem
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import remembered
from core.tables.levels import name_key
from core.tables.roles import concepts as named
from core.tables.roles.matching import Matcher
from core.tables.roles.reader import RoleReader
from core.tables.roles.schema import Role, RoleMap, Schema
from core.tables.roles.status import is_status_heading
from core.tables.roles.values import ValueKind
from core.tables.roles.words import Concept, Names, as_written, plain_name
from core.tables.table import Column, Table
from core.wording import quoted_list

_Pairs = tuple[tuple[str, str], ...]
_DTYPES = {"number": "f8", "date": "M8[s]", "text": "O"}


@dataclass(frozen=True, eq=False)
class Form(Schema):
    """One kind of input table. `further` heads a blank table's columns that play no role."""

    further: tuple[str, ...] = ()

    def chosen(self, project: Project) -> dict[str, str]:
        choices = project.get(ColumnSettings).chosen
        return {choice.role: choice.column for choice in choices if choice.table == self.key}

    def columns(self, project: Project) -> dict[str, str]:
        """Role to column name, as chosen or else as recognised. Reads only the headings."""
        table = project.tables.get(self.key, Table(()))
        headings = tuple((column.name, column.kind) for column in table.columns)
        return dict(_recognised(self.roles, headings, tuple(self.chosen(project).items())))

    def needed(self, project: Project) -> set[str]:
        """The roles that some column must play."""
        return {role.key for role in self.roles if role.required}

    def choosing(self, project: Project, role: str, column: str) -> Project:
        """With `column` playing `role` and no other; with "", none plays it."""
        kept = tuple(
            c
            for c in project.get(ColumnSettings).chosen
            if c.table != self.key or (c.role != role and (not column or c.column != column))
        )
        choice = ColumnChoice(self.key, role, column)
        return project.changing(ColumnSettings, chosen=(*kept, choice))

    def filled(self, project: Project, table: Table | None) -> Project:
        """With another table, or none, and without the column choices made for the old one."""
        settings = project.get(ColumnSettings)
        kept = tuple(c for c in settings.chosen if c.table != self.key)
        if kept != settings.chosen:
            project = project.with_settings(replace(settings, chosen=kept))
        return project.with_table(self.key, table)

    def blank(self) -> Table:
        return Table((*super().blank().columns, *(Column(n, np.empty(0)) for n in self.further)))

    def reader(
        self, project: Project, problems: list[Problem], progress: Progress = SILENT
    ) -> RoleReader:
        """Of the project's table. Its faults are added to `problems`."""
        table = project.tables.get(self.key, Table(()))
        roles = RoleMap(tuple(self.columns(project).items()), self)
        return RoleReader(table, roles, problems, progress, self.needed(project))

    def inputs(self, project: Project) -> tuple[Table | None, dict[str, str]]:
        """All that reading this table depends on. Cheap to compare."""
        return project.tables.get(self.key), self.chosen(project)


class _RatesForm(Form):
    def columns(self, project: Project) -> dict[str, str]:
        """Among columns of relative rates, a single one that is not holds the absolute rate."""
        found, table = super().columns(project), project.tables.get(self.key, Table(()))
        rest = [name for name in table.names if name not in found.values()]
        others = [name for name in rest if "relative" not in name.casefold()]
        if "absolute" not in found | self.chosen(project) and len(others) == 1 < len(rest):
            found["absolute"] = others[0]
        return found


class _ProfilesForm(Form):
    """A row for each share, or a matrix: one kind of class down, and the other across."""

    def columns(self, project: Project) -> dict[str, str]:
        return self._matrix(project) or super().columns(project)

    def needed(self, project: Project) -> set[str]:
        return set() if self._matrix(project) else super().needed(project)

    def _matrix(self, project: Project) -> dict[str, str]:
        """A matrix's label columns by role. Empty if the table is a list."""
        table, chosen = project.tables.get(self.key, Table(())), self.chosen(project)
        if chosen.get("share") or (chosen.get("surface") and chosen.get("roughness")):
            return {}
        heads = {
            role: [name for name in table.names if name_key(name) in known]
            for role, form in (("surface", SURFACES), ("roughness", ROUGHNESS))
            for known in [_class_keys(project, form, role)]
        }
        rest = [c for c in table.columns if not any(c.name in h for h in heads.values())]
        roles = tuple(replace(role, fallback=False) for role in self.roles)
        found = dict(_recognised(roles, tuple((c.name, c.kind) for c in rest), (*chosen.items(),)))
        labels = [c.name for c in rest if c.name != found.get("profile")]
        if not labels or ("share" in found and not any(heads.values())):
            return {}
        named = [role for role in heads if found.get(role) == labels[0] or chosen.get(role)]
        numeric = [c for c in rest if c.kind == "number" and c.name in labels[1:]]
        texts = {c.name for c in rest if c.kind == "text"}
        if {found.get(role) for role in heads} <= texts or not (
            any(heads.values()) or (len(numeric) >= 2 and len(numeric) == len(labels) - 1)
        ):
            return {}
        down = "surface" if len(heads["roughness"]) > len(heads["surface"]) else "roughness"
        if named and (chosen.get(named[0]) or not any(heads.values())):
            down = named[0]
        profile = {"profile": found["profile"]} if "profile" in found else {}
        return profile | {down: chosen.get(down) or labels[0]}


def _class_keys(project: Project, form: Form, role: str) -> set[str]:
    """The first of a table's classes, which are more than the calculator accepts."""
    table, name = project.tables.get(form.key, Table(())), form.columns(project).get(role, "")
    if name not in table.names:
        return set()
    return {name_key(text) for text in Column(name, table.column(name).values[:200]).texts()}


@remembered(64)
def _recognised(roles: tuple[Role, ...], headings: _Pairs, chosen: _Pairs) -> _Pairs:
    """(role, column) pairs, from (name, kind) headings. Cached: every field asks at each edit."""
    table = Table(tuple(Column(name, np.empty(0, _DTYPES[kind])) for name, kind in headings))
    found = Matcher(table, RoleMap(chosen, Schema("", "", roles)), by_headings=True).complete()
    return tuple((role, name) for role, name in found.pairs if name)


def titled(key: str, title: str, holds: ValueKind, *concepts: Concept, **details: Any) -> Role:
    """The title heads the column of a blank table, and so is the likeliest name."""
    return Role(
        key, title, holds, (Names(re.escape(plain_name(title)), as_written), *concepts), **details
    )


def note_unused(cells: RoleReader, *also_used: str) -> None:
    """Name the columns with anything in them that were not read."""
    free = cells.roles.free(cells.table)
    unused = [c.name for c in free if c.name not in also_used and not c.blanks().all()]
    if unused:
        cause = f"not used: {quoted_list(unused, 8)}. To use a column, give it a role."
        cells.report(cause, severity="note", code="unused-columns")


def _label(key: str, title: str, *concepts: Concept) -> Role:
    """What a row is about."""
    return titled(key, title, "name", *concepts, required=True, fallback=True)


def _serial(column: Column) -> float:
    """Below every other name: roles are not saved, so a saved project must keep the one it had."""
    return named.SERIAL(column) / 4


STATUS = Role("status", "Status", "status", (is_status_heading,))
_SURFACE = titled("surface", "Surface", "name", named.SURFACE, required=True)
_ROUGHNESS = titled("roughness", "Roughness", "name", named.ROUGHNESS, required=True)
_FACTOR = titled("factor", "Factor", "number", named.FACTOR, required=True, fallback=True)

TREE = Form(
    "damage.tree",
    "Fault tree",
    (
        titled("level", "Level", "number", named.LEVEL, required=True),
        _label("event", "Event", named.EVENT),
        titled("gate", "Gate", "text", named.GATE, required=True),
        titled("probability", "Probability", "number", named.PROBABILITY),
    ),
)
MODES = Form(
    "damage.modes",
    "Failure modes",
    (
        _label("mode", "Failure mode", named.FAULT),
        titled("item", "Component", "name", named.FAILED_ITEM, offered=False),
        titled("count", "Count", "number", named.EVENT_COUNT),
        titled("cost", "Cost", "number", named.COST),
        titled("downtime", "Downtime", "number", named.DOWNTIME, unit="h"),
        titled("severity", "Severity", "number", named.SEVERITY, offered=False),
        titled("occurrence", "Occurrence", "number", named.OCCURRENCE, offered=False),
        titled("detection", "Detection", "number", named.DETECTION, offered=False),
        titled("rpn", "RPN", "number", named.RISK_PRIORITY, offered=False),
    ),
)
_FMECA_ROLES = ("mode", "severity", "occurrence", "detection")
FMECA = replace(MODES, roles=tuple(replace(r, offered=r.key in _FMECA_ROLES) for r in MODES.roles))
"""The same table, with the blank columns of an FMECA sheet."""
WEAR_LOG = Form(
    "damage.wear_log",
    "Usage log",
    (
        _label("unit", "Unit", named.UNIT_LABEL, named.LANDING_GEAR, _serial),
        titled("group", "Group", "name", named.VARIANT, offered=False),
        titled("hours", "Hours", "number", named.HOURS, offered=False),
        titled("mass", "Landing mass", "number", named.MASS, offered=False),
        titled("sliding", "Sliding distance", "number", named.SLIDING, unit="m"),
        titled("landings", "Landings", "number", named.LANDINGS, offered=False),
        titled("load", "Load", "number", named.NORMAL_LOAD, unit="N"),
        STATUS,
        titled("events", "Other events", "number", named.EVENTS, offered=False),
    ),
)
BLADE = Form(
    "damage.blade",
    "Power settings",
    (
        _label("setting", "Setting", named.POWER_SETTING),
        titled("speed", "Speed", "number", named.SPEED, required=True, unit="rpm"),
        titled("outer", "Outside", "number", named.OUTSIDE, required=True, unit="°C"),
        titled("inner", "Inside", "number", named.INSIDE, required=True, unit="°C"),
        titled("cycles", "Cycles", "number", named.STARTS, unit="per h"),
    ),
)
CREEP = Form(
    "damage.creep",
    "Creep curve",
    (
        titled("stress", "Stress", "number", named.MATERIAL_STRESS, required=True, unit="MPa"),
        titled(
            "parameter",
            "Larson-Miller parameter",
            "number",
            named.LARSON_MILLER,
            required=True,
            unit="K",
        ),
    ),
)
RATES = _RatesForm(
    "damage.rates",
    "Damage rates",
    (
        _label("component", "Component", named.COMPONENT, named.NAME),
        titled("absolute", "Absolute rate", "number", named.ABSOLUTE, offered=False),
    ),
    ("Damage per hour at 1", "Damage per hour at 2", "Damage per hour at 3"),
)
HOURS = Form(
    "damage.hours",
    "Hours a year",
    (
        _label("unit", "Unit", named.SHIP, named.UNIT_LABEL, named.NAME, _serial),
        titled("year", "Year", "text", named.YEAR),
        STATUS,
    ),
    ("Hours at 1", "Hours at 2", "Hours at 3"),
)
SURFACES = Form("damage.surfaces", "Surfaces", (replace(_SURFACE, fallback=True), _FACTOR))
ROUGHNESS = Form("damage.roughness", "Roughness", (replace(_ROUGHNESS, fallback=True), _FACTOR))
PROFILES = _ProfilesForm(
    "damage.profiles",
    "Profiles",
    (
        titled("profile", "Profile", "name", named.PROFILE, named.NAME),
        _SURFACE,
        _ROUGHNESS,
        titled("share", "Share", "number", named.SHARE, required=True, fallback=True, unit="%"),
    ),
)
VEHICLES = Form(
    "damage.vehicles",
    "Fleet",
    (
        _label("unit", "Vehicle", named.VEHICLE, named.UNIT_LABEL, named.NAME, _serial),
        titled("distance", "Distance", "number", named.DISTANCE, required=True),
        titled("profile", "Profile", "name", named.PROFILE),
        replace(_SURFACE, required=False),
        replace(_ROUGHNESS, required=False),
        STATUS,
    ),
)
