"""What a column can be for, and the layout that a set of roles makes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, Self

from core.records.settings import LIFE_TABLE, Topic
from core.tables.roles import concepts as named
from core.tables.roles import headings
from core.tables.roles.questions import UNUSED
from core.tables.roles.reasons import mode_is_status
from core.tables.roles.schema import Role, RoleMap, Schema
from core.tables.roles.status import Meaning, is_status_heading
from core.tables.roles.values import ValueKind
from core.tables.roles.words import Concept, Names
from core.tables.table import Table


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
        _role("fitted_at", "Meter at fitting", "number", headings.names_a_start),
        _role("meter_now", "Meter now", "number", named.NOW),
        _role("since", "Running since", "date", headings.names_a_start),
        _role("at_risk", "Number at risk", "number", named.AT_RISK),
        _role("shipped", "Number shipped", "number", named.SHIPPED),
        _role("cohort", "Period shipped", "text"),
        _role(
            "returns",
            "Returns in a period",
            "number",
            many=True,
            hints=(headings.is_numbered,),
            purpose="count the returns in a further period",
        ),
    ),
)
ROLES = LIFE.titles

WIDE = ("inspection_age", "inspection_status", "inspection_date")
LISTS = ("failure_ages", "survivor_ages")
TALLIES = ("inspected", "shipped", "failed_count", "running_count")
METERS = ("fitted_at", "meter_now")
DESCRIBING = ("unused", "group", "mode", "rate")
"""Roles that leave the records as they are."""
AGES = ("age", "lower", "upper", *LISTS, "inspection_age")

Layout = Literal["ages", "bounds", "tallies", "lists", "wide", "service", "at risk", "cohorts"]
_MARKS: dict[Layout, tuple[str, ...]] = {
    "wide": WIDE,
    "lists": LISTS,
    "service": ("in_service", "removed"),
    "cohorts": ("cohort", "returns"),
    "at risk": ("at_risk",),
    "tallies": TALLIES,
    "bounds": ("lower", "upper"),
}
TAKES: dict[Layout, tuple[str, ...]] = {
    "ages": ("age", "status", "count", "entry", "serial", "date", *METERS, "since"),
    "bounds": ("lower", "upper", "status", "count", "entry", "serial", "date"),
    "tallies": ("age", "lower", "upper", *TALLIES, "entry", "date"),
    "at risk": ("age", "lower", "upper", "at_risk", "failed_count", "running_count", "date"),
    "cohorts": ("cohort", "returns", "shipped", "inspected", "failed_count"),
    "lists": (*LISTS, "serial"),
    "wide": (*WIDE, "entry", "serial"),
    "service": ("in_service", "removed", "status", "count", "serial", "date"),
}
"""The roles that each layout reads, besides those that only describe."""
_TOPICS: dict[Topic, tuple[str, ...]] = {
    "age": (*AGES, *METERS, "entry", "in_service", "cohort"),
    "count": ("count", "at_risk", "shipped", "inspected", "running_count"),
    "status": ("status",),
}


def topics_of(roles: Iterable[str]) -> set[Topic]:
    """What a user settles by naming the columns for these roles."""
    named = set(roles)
    return {topic for topic, its_own in _TOPICS.items() if named.intersection(its_own)}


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

    @property
    def has_ages(self) -> bool:
        return self.has(*AGES, "in_service", "cohort", "returns")

    @property
    def ages_by_date(self) -> bool:
        """Whether any age runs up to the date of the records."""
        return self.has("in_service", "since", "cohort") and not self.has("returns")

    def giving(self, column: str, role: str) -> Self:
        """Other columns lose the roles that cannot go with this one."""
        roles = self.assigning(column, role)
        if role not in (*DESCRIBING, *TAKES[self.layout]) or role in ("cohort", "at_risk"):
            takes = (*DESCRIBING, *TAKES[LifeRoles(((role, column),)).layout])
            roles = type(self)(tuple(pair for pair in roles.pairs if pair[0] in takes))
        for rivals in (("age", "lower"), ("age", "upper"), ("inspected", "shipped")):
            if role in rivals:
                roles = type(self)(tuple(p for p in roles.pairs if p[0] not in {*rivals} - {role}))
        if role == "status" and (before := self.column("status")) not in (None, column):
            roles = roles.assigning(str(before), "unused")
        return roles

    def status_column(
        self, table: Table, meanings: Iterable[tuple[str, Meaning]] = ()
    ) -> str | None:
        """That of the status, or else that of the failure modes if it marks the survivors too."""
        mode = self.column("mode")
        if self.has("status") or mode is None or self.layout not in ("ages", "service"):
            return self.column("status")
        return mode if mode_is_status(table.column(mode), dict(meanings)) else None
