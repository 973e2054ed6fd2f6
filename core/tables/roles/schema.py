"""The roles that a kind of table has, and which columns play them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from core.errors import InputError
from core.tables.roles.values import FITS, ValueKind
from core.tables.roles.words import Concept
from core.tables.table import Column, Table

_A_LESS_LIKELY_CONCEPT = 0.02


@dataclass(frozen=True)
class Role:
    """What an area wants of a column. `key` is saved in projects.

    `concepts` are what its heading may speak of, likeliest first. `hints`, by default the
    same, are reason enough to ask whether the column does what `purpose` says. With `many`,
    several columns may play it. Of columns that tie, the first is taken unless `asks_on_tie`.
    With `fallback`, a role that no heading names takes the first free column of its kind.
    A blank table has a column, headed `title` and in `unit`, for each role that is `offered`.
    """

    key: str
    title: str
    holds: ValueKind
    concepts: tuple[Concept, ...] = ()
    _: KW_ONLY
    required: bool = False
    many: bool = False
    asks_on_tie: bool = False
    fallback: bool = False
    hints: tuple[Concept, ...] = ()
    purpose: str = ""
    unit: str = ""
    offered: bool = True

    def heading_score(self, column: Column) -> float:
        scores = enumerate(concept(column) for concept in self.concepts)
        return max((s - _A_LESS_LIKELY_CONCEPT * place for place, s in scores if s), default=0.0)

    def value_score(self, column: Column) -> float:
        return float(FITS[self.holds](column))

    def score(self, column: Column) -> float:
        """The evidence that the column plays this role; 0 if its heading or its cells deny it."""
        heading = self.heading_score(column)
        return heading and heading * self.value_score(column)

    def is_hinted_by(self, column: Column) -> bool:
        return any(concept(column) for concept in self.hints or self.concepts)


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table, kept in a project under `key`. Earlier roles choose their columns first."""

    key: str
    title: str
    roles: tuple[Role, ...]

    def __getitem__(self, key: str) -> Role:
        return self.by_key[key]

    @cached_property
    def by_key(self) -> dict[str, Role]:
        return {role.key: role for role in self.roles}

    @property
    def titles(self) -> dict[str, str]:
        return {role.key: role.title for role in self.roles}

    def blank(self) -> Table:
        return Table(tuple(Column(r.title, np.empty(0), r.unit) for r in self.roles if r.offered))


@dataclass(frozen=True)
class RoleMap:
    """One reading of a table's columns, as (role, column) pairs. A column has one role at most."""

    pairs: tuple[tuple[str, str], ...]
    schema: Schema

    def with_given(self, table: Table, roles: Mapping[str, str | Sequence[str]]) -> Self:
        """With the columns that a user has named, which are checked."""
        made, known = self, self.schema.by_key
        for role, names in roles.items():
            if role not in known:
                raise InputError(
                    f"“{role}” is not a role. The roles are: {', '.join(known)}.",
                    code="unknown-role",
                )
            for name in [names] if isinstance(names, str) else names:
                column = table.column(name).name
                if made.of(column) not in (None, role):
                    raise InputError(
                        f"Column “{column}” was given two roles. Give it one.", code="role-clash"
                    )
                if made.has(role) and not known[role].many:
                    raise InputError(
                        f"Only one column can have the role “{known[role].title}”.",
                        code="role-clash",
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

    def free(self, table: Table) -> list[Column]:
        """The columns without a role."""
        taken = {name for _, name in self.pairs}
        return [column for column in table.columns if column.name not in taken]

    def lacking(self) -> list[Role]:
        """The required roles that no column plays."""
        return [role for role in self.schema.roles if role.required and not self.has(role.key)]

    def assigning(self, column: str, role: str | None) -> Self:
        """A role that only one column can have is taken from the column that had it."""
        many = any(r.many for r in self.schema.roles if r.key == role)
        kept = [(r, c) for r, c in self.pairs if c != column and (r != role or many)]
        return replace(self, pairs=(*kept, (role, column)) if role else tuple(kept))

    def in_order_of(self, table: Table) -> Self:
        """Sorted as the table's columns are, and without the columns that it lacks."""
        held = {column: role for role, column in self.pairs}
        return replace(self, pairs=tuple((held[n], n) for n in table.names if n in held))
