"""Questions about a table's columns, as problems whose cures are the answers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from core.errors import Cure, Problem, Severity
from core.tables.roles.schema import Role, RoleMap
from core.tables.table import Table
from core.wording import listed

UNUSED = Role("unused", "Not used", "text", many=True, offered=False)
"""The user's own word that a column plays no part, after which it is not asked about."""
_MOST_ANSWERS = 4
_MOST_NAMED = 12


@dataclass(frozen=True)
class RoleQuestions:
    """An area's way to answer: `assign(project, column, role)`, and each role's `option`."""

    assign: Callable[[Any, str, str], Any]
    option: Callable[[str], str]

    def answer(self, label: str, column: str, role: str) -> Cure:
        option = self.option(role), column
        return Cure(label, lambda project: self.assign(project, column, role), option)

    def ignoring(self, column: str) -> Cure:
        return self.answer(f"Do not use “{column}”", column, UNUSED.key)

    def whether(
        self, column: str, role: Role, severity: Severity = "error", opening: str = ""
    ) -> Problem:
        """Does this column play the role?"""
        message = f"{opening} Does column “{column}” {role.purpose}?".strip()
        yes = self.answer(f"Use “{column}” as the {role.title.lower()}", column, role.key)
        cures = yes, self.ignoring(column)
        return Problem(message, severity, column=column, code="role-in-doubt", cures=cures)

    def which(self, table: Table, roles: RoleMap, role: Role) -> Problem:
        """Which column plays the role? The answers are the likeliest of those whose cells fit."""
        fitting = sorted(filter(role.value_score, roles.free(table)), key=role.score, reverse=True)
        cures = [self.answer(f"Use “{c.name}”", c.name, role.key) for c in fitting[:_MOST_ANSWERS]]
        if not 0 < len(fitting) <= _MOST_ANSWERS:
            cures.append(Cure("Name its column", option=(self.option(role.key), "NAME")))
        names = listed(table.names, most=_MOST_NAMED)
        message = f"Which column holds the {role.title.lower()}? The columns are: {names}."
        return Problem(message, "error", code="role-missing", cures=tuple(cures))
