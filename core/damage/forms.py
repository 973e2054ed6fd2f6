"""The input tables: their keys, the roles of their columns, and how those are recognised."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from core.damage.settings import ColumnChoice, ColumnSettings
from core.project.project import Project
from core.records.status import is_status_heading
from core.tables.table import Column, Table

_Pairs = tuple[tuple[str, str], ...]


def plain_name(name: str) -> str:
    """Lower-case words with single spaces, so that "Landing_Mass" matches "landing mass"."""
    return " ".join(re.findall(r"[^\W_]+|%", name.casefold()))


def name_key(text: str) -> str:
    return " ".join(text.casefold().split())


@dataclass(frozen=True)
class Role:
    """`names` lists regular expressions, best first, one of which must match whole words.

    Where none does, the role takes the first free column of the kind `fallback`. A blank table
    has a column, headed `title`, for each role that is `offered`.
    """

    key: str
    title: str
    names: str
    required: bool = True
    fallback: Literal["text", "number"] | None = None
    unit: str = ""
    offered: bool = True


@dataclass(frozen=True)
class Form:
    """One kind of input table. `further` heads a blank table's columns that play no role."""

    key: str
    title: str
    roles: tuple[Role, ...]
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
        heads = [(role.title, role.unit) for role in self.roles if role.offered]
        heads += [(name, "") for name in self.further]
        return Table(tuple(Column(name, np.empty(0), unit) for name, unit in heads))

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
        roles = tuple(replace(role, fallback=None) for role in self.roles)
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


@lru_cache(maxsize=64)
def _recognised(roles: tuple[Role, ...], headings: _Pairs, chosen: _Pairs) -> _Pairs:
    """(role, column) pairs, from (name, kind) headings. Cached: every field asks at each edit."""
    found = dict(chosen)
    for by_name in (True, False):
        for role in roles:
            free = {name: kind for name, kind in headings if name not in found.values()}
            fits = (
                _named(role, [*free]) if by_name else [n for n in free if free[n] == role.fallback]
            )
            if role.key not in found and fits:
                found[role.key] = fits[0]
    return tuple((role, name) for role, name in found.items() if name)


def _named(role: Role, headings: list[str]) -> list[str]:
    if role.key == "status":
        return [heading for heading in headings if is_status_heading(Column(heading, np.empty(0)))]
    patterns = [re.escape(plain_name(role.title)), *role.names.split(", ")]
    names = [(plain_name(heading), heading) for heading in headings]
    whole = [h for p in patterns for name, h in names if re.fullmatch(p, name)]
    within = [h for p in patterns[1:] for name, h in names if re.search(f"(^| )({p})( |$)", name)]
    return whole or within


_UNIT_NAMES = "serial, unit, tail, id"
_STATUS = Role("status", "Status", "status", False)
_SURFACE = Role("surface", "Surface", "surface, ground")
_ROUGHNESS = Role("roughness", "Roughness", "roughness, relief, slope")
_FACTOR = Role("factor", "Factor", "factor, severity", fallback="number")

TREE = Form(
    "damage.tree",
    "Fault tree",
    (
        Role("level", "Level", "level, depth, indent"),
        Role("event", "Event", "event, name, description", fallback="text"),
        Role("gate", "Gate", "gate, logic, type"),
        Role("probability", "Probability", "probability, prob, chance, p", False),
    ),
)
MODES = Form(
    "damage.modes",
    "Failure modes",
    (
        Role("mode", "Failure mode", "failure mode, mode, fault, defect, failure", True, "text"),
        Role("item", "Component", "component, item, part, subsystem", False, offered=False),
        Role("count", "Count", "count, quantity, qty, failures, events", False),
        Role("cost", "Cost", "cost, costs, price", False),
        Role("downtime", "Downtime", "downtime, down time, outage", False, unit="h"),
        Role("severity", "Severity", "severity, sev, ^s$", False, offered=False),
        Role("occurrence", "Occurrence", "occurrence, occ, ^o$", False, offered=False),
        Role("detection", "Detection", "detection, detectability, det, ^d$", False, offered=False),
        Role("rpn", "RPN", "rpn, risk priority number", False, offered=False),
    ),
)
_FMECA_ROLES = ("mode", "severity", "occurrence", "detection")
FMECA = replace(MODES, roles=tuple(replace(r, offered=r.key in _FMECA_ROLES) for r in MODES.roles))
"""The same table, with the blank columns of an FMECA sheet."""
WEAR_LOG = Form(
    "damage.wear_log",
    "Usage log",
    (
        Role("unit", "Unit", f"{_UNIT_NAMES}, absorber, aircraft", fallback="text"),
        Role("group", "Group", "group, seal, type, design, variant, batch", False),
        Role("hours", "Hours", "flight hours, hours, hrs, fh", False),
        Role("mass", "Landing mass", "mass, weight", False, unit="kg"),
        Role("sliding", "Sliding distance", "sliding, distance, travel", False, offered=False),
        Role("landings", "Landings", "landings, cycles, count", False, offered=False),
        _STATUS,
    ),
)
BLADE = Form(
    "damage.blade",
    "Power settings",
    (
        Role("setting", "Setting", "setting, rating, zone", fallback="text"),
        Role("speed", "Speed", "speed, rpm", unit="rpm"),
        Role("outer", "Outside", "outside, outer, t ?out, hot", unit="°C"),
        Role("inner", "Inside", "inside, inner, t ?in, cold", unit="°C"),
        Role("cycles", "Cycles", "cycles, starts", False, unit="per h"),
    ),
)
CREEP = Form(
    "damage.creep",
    "Creep curve",
    (
        Role("stress", "Stress", "stress, sigma", unit="MPa"),
        Role("parameter", "Larson-Miller parameter", "larson miller, lmp, parameter, p", unit="K"),
    ),
)
RATES = _RatesForm(
    "damage.rates",
    "Damage rates",
    (
        Role("component", "Component", "component, part, item, name", fallback="text"),
        Role("absolute", "Absolute rate", "absolute", False, offered=False),
    ),
    ("Damage per hour at 1", "Damage per hour at 2", "Damage per hour at 3"),
)
HOURS = Form(
    "damage.hours",
    "Hours a year",
    (
        Role("unit", "Unit", f"ship, vessel, engine, {_UNIT_NAMES}, name", fallback="text"),
        Role("year", "Year", "year, period", False),
        _STATUS,
    ),
    ("Hours at 1", "Hours at 2", "Hours at 3"),
)
SURFACES = Form("damage.surfaces", "Surfaces", (replace(_SURFACE, fallback="text"), _FACTOR))
ROUGHNESS = Form("damage.roughness", "Roughness", (replace(_ROUGHNESS, fallback="text"), _FACTOR))
PROFILES = _ProfilesForm(
    "damage.profiles",
    "Profiles",
    (
        Role("profile", "Profile", "profile, mission, name", False),
        _SURFACE,
        _ROUGHNESS,
        Role("share", "Share", "share, percent, percentage, %", fallback="number", unit="%"),
    ),
)
VEHICLES = Form(
    "damage.vehicles",
    "Fleet",
    (
        Role("unit", "Vehicle", f"vehicle, {_UNIT_NAMES}, name", fallback="text"),
        Role("distance", "Distance", "distance, km, miles, mi, mileage"),
        Role("profile", "Profile", "profile, mission", False),
        replace(_SURFACE, required=False),
        replace(_ROUGHNESS, required=False),
        _STATUS,
    ),
)
