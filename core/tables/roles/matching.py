"""Gives columns their roles, by the evidence for each."""

from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from core.tables.roles.schema import RoleMap
from core.tables.table import Column, Table

Score = Callable[[Column], float]
M = TypeVar("M", bound=RoleMap)


def likeliest(columns: Iterable[Column], score: Score) -> list[Column]:
    """The columns that share the highest score above zero, in their order."""
    scored = [(score(column), column) for column in columns]
    top = max((value for value, _ in scored), default=0)
    return [column for value, column in scored if top and value == top]


class Matcher(Generic[M]):
    """Builds one reading of a table, in `roles`, from those given. Rival readings take one each.

    With `by_headings` no cell is looked at, which suits a table that is being typed.
    """

    def __init__(self, table: Table, given: M, by_headings: bool = False) -> None:
        self.table, self.roles, self._by_headings = table, given, by_headings

    @property
    def free(self) -> list[Column]:
        return self.roles.free(self.table)

    def evidence(self, role: str) -> Score:
        declared = self.roles.schema[role]
        return declared.heading_score if self._by_headings else declared.score

    def candidates(self, role: str) -> list[Column]:
        """The free columns with any evidence for the role."""
        return list(filter(self.evidence(role), self.free))

    def take(self, role: str, *columns: Column) -> None:
        for column in columns:
            self.roles = self.roles.assigning(column.name, role)

    def choose(self, role: str, score: Score | None = None) -> None:
        """Fill an empty role. `score` replaces its declared evidence, where other columns bear."""
        if self.roles.has(role):
            return
        declared = self.roles.schema[role]
        if declared.many:
            self.take(role, *filter(score or self.evidence(role), self.free))
            return
        tied = likeliest(self.free, score or self.evidence(role))
        if len(tied) == 1 or not declared.asks_on_tie:
            self.take(role, *tied[:1])

    def complete(self) -> M:
        """Choose for every role in its declared order, and then fall back for those that may."""
        for role in self.roles.schema.roles:
            self.choose(role.key)
        for role in self.roles.schema.roles:
            if role.fallback and not self.roles.has(role.key):
                kind = role.holds if role.holds in ("number", "date") else "text"
                self.take(role.key, *[column for column in self.free if column.kind == kind][:1])
        return self.roles
