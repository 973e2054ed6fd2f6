"""What a column can be for, and the layout that a set of roles makes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from core.errors import InputError
from core.tables.table import Table

ROLES = {
    "unused": "Not used",
    "age": "Age",
    "status": "Status",
    "serial": "Serial",
    "count": "Count",
    "date": "Date seen",
    "group": "Group",
    "mode": "Failure mode",
    "rate": "Usage a year",
    "entry": "Entry age",
    "lower": "Lower age",
    "upper": "Upper age",
    "inspected": "Number inspected",
    "failed_count": "Number failed",
    "running_count": "Number running",
    "failure_ages": "Ages of failures",
    "survivor_ages": "Ages of survivors",
    "in_service": "In-service date",
    "removed": "Removal date",
    "inspection_age": "Inspection: age",
    "inspection_status": "Inspection: status",
    "inspection_date": "Inspection: date",
}
"""Each role's title. The keys are saved in projects."""

WIDE = ("inspection_age", "inspection_status", "inspection_date")
LISTS = ("failure_ages", "survivor_ages")
TALLIES = ("inspected", "failed_count", "running_count")
REPEATABLE = ("unused", *LISTS, *WIDE)
DESCRIBING = ("unused", "group", "mode", "rate")
"""Roles that leave the records as they are."""
AGES = ("age", "lower", "upper", *LISTS, "inspection_age")

Layout = Literal["ages", "bounds", "tallies", "lists", "wide", "service"]
_MARKS: dict[Layout, tuple[str, ...]] = {
    "wide": WIDE,
    "lists": LISTS,
    "service": ("in_service", "removed"),
    "bounds": ("lower", "upper"),
    "tallies": TALLIES,
}
TAKES: dict[Layout, tuple[str, ...]] = {
    "ages": ("age", "status", "count", "entry", "serial", "date"),
    "bounds": ("lower", "upper", "status", "count", "entry", "serial", "date"),
    "tallies": ("age", *TALLIES, "entry", "date"),
    "lists": (*LISTS, "serial"),
    "wide": (*WIDE, "entry", "serial"),
    "service": ("in_service", "removed", "status", "count", "serial", "date"),
}
"""The roles that each layout reads, besides those that only describe."""


def option_for(role: str) -> str:
    """The command line's option for a role."""
    return "--ignore" if role == "unused" else f"--{role.replace('_', '-')}-column"


@dataclass(frozen=True)
class Roles:
    """(role, column) pairs. A column has one role at most; "unused" is the user's own word."""

    pairs: tuple[tuple[str, str], ...] = ()

    @classmethod
    def given(cls, table: Table, roles: Mapping[str, str | Sequence[str]]) -> Self:
        made = cls()
        for role, names in roles.items():
            if role not in ROLES:
                raise InputError(
                    f"“{role}” is not a role. The roles are: {', '.join(ROLES)}.",
                    code="unknown-role",
                )
            for name in [names] if isinstance(names, str) else names:
                column = table.column(name).name
                if made.of(column) not in (None, role):
                    raise InputError(
                        f"Column “{column}” was given two roles. Give it one.", code="role-clash"
                    )
                if made.has(role) and role not in REPEATABLE:
                    raise InputError(
                        f"Only one column can have the role “{ROLES[role]}”.", code="role-clash"
                    )
                made = made.assigning(column, role)
        return made

    def columns(self, *roles: str) -> list[str]:
        return [column for role, column in self.pairs if role in roles]

    def column(self, *roles: str) -> str | None:
        return next(iter(self.columns(*roles)), None)

    def has(self, *roles: str) -> bool:
        return self.column(*roles) is not None

    def of(self, column: str) -> str | None:
        return next((role for role, name in self.pairs if name == column), None)

    def assigning(self, column: str, role: str | None) -> Self:
        """A role that only one column can have is taken from the column that had it."""
        kept = [(r, c) for r, c in self.pairs if c != column and (r != role or r in REPEATABLE)]
        return type(self)((*kept, (role, column)) if role else tuple(kept))

    def in_order_of(self, table: Table) -> Self:
        """Sorted as the table's columns are, and without the columns that it lacks."""
        held = {column: role for role, column in self.pairs}
        return type(self)(tuple((held[name], name) for name in table.names if name in held))

    @property
    def layout(self) -> Layout:
        return next((layout for layout, marks in _MARKS.items() if self.has(*marks)), "ages")
