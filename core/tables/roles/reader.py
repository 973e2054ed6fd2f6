"""Reads a table by its declared roles."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from core.arrays import Floats, Ints, Texts
from core.errors import Problem
from core.progress import SILENT, Progress
from core.tables.levels import Classes, name_key
from core.tables.roles.cells import CellReader, Key
from core.tables.roles.findings import Findings
from core.tables.roles.schema import RoleMap
from core.tables.roles.words import plain_name
from core.tables.table import Table
from core.wording import listed

LARGEST = 1e15
"""Of any input, so that products of a few inputs cannot overflow."""
_CAUSES = {
    "not-a-number": "“{}” is not a number. Type the number alone, with no unit.",
    "blank-cell": "it is blank. Type a {what}{or_zero}.",
}


class RoleReader(CellReader):
    """Methods take a role's key, or a column's name in a 1-tuple. Blank rows are passed over.

    Faults are added to `problems`, which the readers of several tables may share. `needed`
    replaces the schema's required roles.
    """

    largest = LARGEST

    def __init__(
        self,
        table: Table,
        roles: RoleMap,
        problems: list[Problem],
        progress: Progress = SILENT,
        needed: Collection[str] | None = None,
    ) -> None:
        filled, schema = np.zeros(len(table), dtype=bool), roles.schema
        for column in table.columns:
            progress.check()
            filled |= ~column.blanks()
        findings = Findings(table, problems, schema.title, schema.key)
        super().__init__(findings, np.flatnonzero(filled), progress, _CAUSES)
        self.roles, self.columns = roles, dict(roles.pairs)
        self._lacking = [r for r in roles.lacking() if needed is None or r.key in needed]

    def name_of(self, key: Key) -> str:
        return self.columns[key] if isinstance(key, str) else key[0]

    def has(self, role: str) -> bool:
        """Whether a column plays this role and has anything in it."""
        name = self.columns.get(role, "")
        return name in self.table.names and not self.table.column(name).blanks().all()

    def require(self, wanted: str) -> None:
        """Refuse a table with no rows, asking for what is `wanted`, or without a needed column."""
        if not len(self):
            self.report(f"type, paste or import {wanted}.", code="no-rows")
        for role in self.roles.schema.roles if len(self) else ():
            name, title = self.columns.get(role.key), role.title
            if role in self._lacking:
                cause = f"no column is recognised as “{title}”. Choose one, or rename it so."
                self.report(cause, code="role-missing")
            elif name is not None and name not in self.table.names:
                cause = f"there is no column “{name}”. Choose another as “{title}”."
                self.report(cause, code="column-missing")

    def texts(self, key: Key) -> Texts:
        """All blank where no column plays the role."""
        if isinstance(key, str) and key not in self.columns:
            return np.full(len(self), "", dtype=object)
        return super().texts(key)

    def looked_up(self, role: str, known: Sequence[str], where: str, needed: bool = True) -> Ints:
        """Each row's index in `known`, the names in the table `where`; -1 if it has none."""
        found, index = self.classes(role, needed), {name_key(n): i for i, n in enumerate(known)}
        codes = np.array([*(index.get(name_key(n), -1) for n in found.names), -1])[found.of_row]
        cure = f"Use {listed(known, last='or')}, or add it there." if known else "Add it there."
        self.faults(
            (codes < 0) & (found.of_row >= 0),
            role,
            lambda at: f"“{found.names[found.of_row[at]]}” is not in the {where} table. {cure}",
            code="unknown-name",
        )
        return codes

    def stated_unit(self, role: str, known: Iterable[str]) -> str:
        """The unit in the column's heading, or one of the `known` that ends its name."""
        column = self.column(role)
        ending = plain_name(column.name).rpartition(" ")[2]
        named, unit = next((u for u in known if u.casefold() == ending), ""), column.unit.strip()
        if named and unit and column.name.endswith(")") and ending not in plain_name(unit).split():
            cause = f"it is headed both {named} and {unit}. Use a new column for {named}."
            self.report(cause, role, code="unit-mismatch")
        return unit or named

    def unit_among(self, role: str, spellings: Mapping[str, str], default: str) -> str:
        """The column's unit. `spellings` maps each way to write one, in lower case, to it."""
        stated = self.stated_unit(role, spellings)
        if stated and stated.casefold() not in spellings:
            units = listed(dict.fromkeys(spellings.values()), last="or")
            cause = f"the unit “{stated}” is not known here. Use {units}."
            self.report(cause, role, code="unit-unknown")
        return spellings.get(stated.casefold(), default)

    def doubt_running_total(self, role: str, units: Classes, values: Floats) -> None:
        """Warn of amounts that are about to be summed but look like a meter's readings."""
        order = np.argsort(units.of_row, kind="stable")
        steps = np.diff(values[order])[np.diff(units.of_row[order]) == 0]
        if (steps > 0).sum() >= 10 and (steps >= 0).all():
            cause = "it never falls, like a running total, but its rows are being added up."
            self.report(
                f"{cause} Give each row's own amount.", role, "warning", code="running-total"
            )
