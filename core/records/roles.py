"""What a column can be for, and the layout that a set of roles makes."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from core.records.settings import LIFE_TABLE
from core.tables.roles import concepts as named
from core.tables.roles import headings
from core.tables.roles.questions import UNUSED
from core.tables.roles.schema import Role, RoleMap, Schema
from core.tables.roles.status import is_status_heading
from core.tables.roles.values import ValueKind
from core.tables.roles.words import Concept, Names


def _role(key: str, title: str, holds: ValueKind, *concepts: Concept, **details: Any) -> Role:
    """A wrong guess would change the answer, so a tie is left to the user."""
    return Role(key, title, holds, concepts, asks_on_tie=True, **details)


def _tally(key: str, title: str, units: Names, what: str) -> Role:
    hints = (partial(headings.hints_at_number_of, units),)
    return _role(key, title, "number", units, hints=hints, purpose=f"count the {what} at each age")


LIFE = Schema(
    LIFE_TABLE,
    "Life data",
    (
        UNUSED,
        _role("age", "Age", "number", headings.age_rank),
        _role("status", "Status", "status", is_status_heading, purpose="say which units failed"),
        _role(
            "serial",
            "Serial",
            "name",
            named.ANY_SERIAL,
            named.EQUIPMENT,
            named.IDENTIFIER,
            purpose="name units that were inspected more than once",
        ),
        _role(
            "count",
            "Count",
            "number",
            named.COUNT,
            hints=(named.COUNT, headings.hints_at_count),
            purpose="count the units in each row",
        ),
        _role("date", "Date seen", "occasion", headings.names_a_date),
        Role("group", "Group", "text", (named.SITE, named.GROUP)),
        _role("mode", "Failure mode", "text", named.MODE),
        _role("rate", "Usage a year", "number", named.YEARLY_USAGE),
        _role(
            "entry",
            "Entry age",
            "number",
            named.ENTRY,
            hints=(named.ENTRY, headings.hints_at_entry),
            purpose="hold the age from which each unit was watched",
        ),
        _role(
            "lower",
            "Lower age",
            "number",
            named.LOWER,
            purpose="hold the age at which each unit was last seen sound",
        ),
        _role(
            "upper",
            "Upper age",
            "number",
            named.UPPER,
            purpose="hold the age by which each unit had failed",
        ),
        _tally("inspected", "Number inspected", named.INSPECTED, "units inspected"),
        _tally("failed_count", "Number failed", named.FAILURES, "failures"),
        _tally("running_count", "Number running", named.SURVIVORS, "units still running"),
        _role(
            "failure_ages",
            "Ages of failures",
            "number",
            partial(headings.ages_of, named.FAILURES),
            many=True,
        ),
        _role(
            "survivor_ages",
            "Ages of survivors",
            "number",
            partial(headings.ages_of, named.SURVIVORS),
            many=True,
            purpose="hold the ages of units that still run",
        ),
        _role("in_service", "In-service date", "date", named.IN_SERVICE),
        _role("removed", "Removal date", "date", named.REMOVED),
        _role("inspection_age", "Inspection: age", "number", headings.age_rank, many=True),
        _role("inspection_status", "Inspection: status", "status", is_status_heading, many=True),
        _role("inspection_date", "Inspection: date", "date", headings.names_a_date, many=True),
    ),
)
ROLES = LIFE.titles

WIDE = ("inspection_age", "inspection_status", "inspection_date")
LISTS = ("failure_ages", "survivor_ages")
TALLIES = ("inspected", "failed_count", "running_count")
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
class LifeRoles(RoleMap):
    pairs: tuple[tuple[str, str], ...] = ()
    schema: Schema = LIFE

    @property
    def layout(self) -> Layout:
        return next((layout for layout, marks in _MARKS.items() if self.has(*marks)), "ages")
