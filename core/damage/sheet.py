"""Reads an input table cell by cell, and gathers every fault so that all can be marked at once."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats, Ints, Texts
from core.damage.forms import Form, name_key, plain_name
from core.errors import InputError, Problem, Severity
from core.formatting import counted, number
from core.progress import SILENT, Progress
from core.project.project import Project
from core.tables.table import Source, Table
from core.wording import listed

LARGEST = 1e15
"""Of any input, so that products of a few inputs cannot overflow."""
_MOST_MARKED = 200


@dataclass(frozen=True)
class CellProblem(Problem):
    """A problem in one of several tables: `table` is its key in the project."""

    table: str = ""


class TableFaults(InputError):
    """Refused input with every fault found, in `problems`. The message names the first."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        errors = [problem for problem in problems if problem.severity == "error"]
        others = len({problem.message for problem in errors}) - 1
        more = f" ({counted(others, 'more fault')} besides.)" if others else ""
        first = errors[0]
        super().__init__(first.message + more, first.row, first.column, code=first.code)
        self.problems = tuple(problems)


@dataclass(frozen=True, eq=False)
class Classes:
    """A column's distinct texts in order of appearance, and each row's index among them.

    Letter case and spacing make no difference. A blank cell has the index -1.
    """

    names: tuple[str, ...]
    of_row: Ints

    def __len__(self) -> int:
        return len(self.names)

    def total(self, values: Floats) -> Floats:
        named = self.of_row >= 0
        return np.bincount(self.of_row[named], values[named], len(self)).astype(float)

    def first_rows(self) -> Ints:
        codes, rows = np.unique(self.of_row, return_index=True)
        return rows[codes >= 0]


def position(name: str, names: Sequence[str], kind: str) -> int:
    """Where a name chosen in the settings stands among those in a table."""
    keys = [name_key(other) for other in names]
    if name_key(name) not in keys:
        raise InputError(
            f"There is no {kind} “{name}”. Choose {listed(names, last='or')}.", code="unknown-name"
        )
    return keys.index(name_key(name))


def positive(value: float | None, name: str) -> float:
    """A setting that must be given and above zero."""
    if value is None:
        raise InputError(f"Enter the {name}.", code="setting-missing")
    if not 1 / LARGEST <= value <= LARGEST:
        raise InputError(
            f"The {name} must be between {number(1 / LARGEST)} and {number(LARGEST)}, "
            f"not {number(value)}.",
            code="bad-setting",
        )
    return float(value)


def sources_of(*tables: Table | None) -> tuple[Source, ...]:
    """For a table derived from these, so that it keeps their credit and synthetic label."""
    return tuple(dict.fromkeys(s for table in tables if table is not None for s in table.sources))


class Sheet:
    """A project's table, read by role. Rows that are wholly blank are passed over.

    Faults are added to `problems`, which several sheets may share, and `finish` raises them.
    Methods take a role's key, or a column's name in a 1-tuple.
    """

    def __init__(
        self, project: Project, form: Form, problems: list[Problem], progress: Progress = SILENT
    ) -> None:
        self.form, self.problems, self._progress = form, problems, progress
        self.table = project.tables.get(form.key, Table(()))
        self.columns, self._needed = form.columns(project), form.needed(project)
        filled = np.zeros(len(self.table), dtype=bool)
        for column in self.table.columns:
            progress.check()
            filled |= ~column.blanks()
        self.rows: Ints = np.flatnonzero(filled)

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, role: str) -> bool:
        """Whether a column plays this role and has anything in it."""
        name = self.columns.get(role, "")
        return name in self.table.names and not self.table.column(name).blanks().all()

    def require(self, wanted: str) -> None:
        """Refuse a table with no rows, asking for what is `wanted`, or without a needed column."""
        if not len(self):
            self.report(f"type, paste or import {wanted}.")
        for role in self.form.roles if len(self) else ():
            name, title = self.columns.get(role.key), role.title
            if name is None and role.key in self._needed:
                self.report(f"no column is recognised as “{title}”. Choose one, or rename it so.")
            elif name is not None and name not in self.table.names:
                self.report(f"there is no column “{name}”. Choose another as “{title}”.")

    def finish(self) -> None:
        if any(problem.severity == "error" for problem in self.problems):
            raise TableFaults(self.problems)

    def report(
        self, cause: str, role: str | tuple[str] | None = None, severity: Severity = "error"
    ) -> None:
        """A problem with the whole table, or with a whole column."""
        name = None if role is None else self._name(role)
        place = self.form.title + (f", column “{name}”" if name else "")
        self.problems.append(CellProblem(f"{place}: {cause}", severity, None, name, self.form.key))

    def fault(
        self, at: int, role: str | tuple[str], cause: str, severity: Severity = "error"
    ) -> None:
        """A problem at a cell. `at` counts the rows that are not blank."""
        row, name = int(self.rows[at]), self._name(role)
        place = self.table.place(row)
        message = f"{self.form.title}, r{place[1:]}, column “{name}”: {cause}"
        self.problems.append(CellProblem(message, severity, row, name, self.form.key))

    def faults(
        self,
        where: Flags,
        role: str | tuple[str],
        cause: str | Callable[[int], str],
        severity: Severity = "error",
    ) -> None:
        for at in np.flatnonzero(where)[:_MOST_MARKED]:
            self.fault(at, role, cause if isinstance(cause, str) else cause(at), severity)

    def shared_fault(
        self,
        where: Flags,
        roles: Sequence[str | tuple[str]],
        cause: str,
        severity: Severity = "error",
    ) -> None:
        """One message, marked at several cells that are only wrong together."""
        self.report(cause, roles[0] if len(roles) == 1 else None, severity)
        whole, rows = self.problems.pop(), self.rows[where][:_MOST_MARKED]
        self.problems += [
            replace(whole, row=int(row), column=self._name(role)) for row in rows for role in roles
        ]

    def texts(self, role: str | tuple[str]) -> Texts:
        """All blank where no column plays the role."""
        if isinstance(role, str) and role not in self.columns:
            return np.full(len(self), "", dtype=object)
        return self.table.texts(self._name(role))[self.rows]

    def numbers(
        self,
        role: str | tuple[str],
        low: float = 0.0,
        high: float = LARGEST,
        zero: bool = True,
        blank: bool = False,
    ) -> Floats:
        """NaN for a blank, which is a fault unless `blank`, and for any cell at fault."""
        column = self.table.column(self._name(role))
        read, unreadable = self.table.numbers_where_readable(column.name)
        values, unreadable = read[self.rows], unreadable[self.rows]
        self._progress.check()
        checks = (
            (unreadable, "is not a number. Type the number alone, with no unit."),
            (values < low, f"is below {number(low)}." if low else "is negative. Correct it."),
            (values > high, f"is above {number(high)}. Correct it."),
            ((values == 0) & (not zero), "must be above zero."),
        )
        for wrong, cause in checks:
            for at in np.flatnonzero(wrong)[:_MOST_MARKED]:
                self.fault(at, role, f"“{column.text(self.rows[at])}” {cause}")
        if not blank:
            cure = "Type a number, 0 for none." if zero and not low else "Type a number."
            self.faults(np.isnan(values) & ~unreadable, role, f"it is blank. {cure}")
        return np.where(np.any([wrong for wrong, _ in checks], axis=0), math.nan, values)

    def classes(self, role: str, blank: bool = False, unique: bool = False) -> Classes:
        """A blank is a fault unless `blank`, and a repeat is one if `unique`."""
        found = classes_of(self.texts(role), self._progress)
        if not blank:
            self.faults(found.of_row < 0, role, "it is blank. Type a name.")
        if unique:
            self.forbid_repeats(found, role)
        return found

    def forbid_repeats(self, found: Classes, role: str) -> None:
        repeated = found.of_row >= 0
        repeated[found.first_rows()] = False
        self.faults(
            repeated,
            role,
            lambda at: f"“{found.names[found.of_row[at]]}” is listed twice. Keep one row for it.",
        )

    def looked_up(self, role: str, known: Sequence[str], where: str, blank: bool = False) -> Ints:
        """Each row's index in `known`, the names in the table `where`; -1 if it has none."""
        found, index = self.classes(role, blank), {name_key(n): i for i, n in enumerate(known)}
        codes = np.array([*(index.get(name_key(n), -1) for n in found.names), -1])[found.of_row]
        cure = f"Use {listed(known, last='or')}, or add it there." if known else "Add it there."
        self.faults(
            (codes < 0) & (found.of_row >= 0),
            role,
            lambda at: f"“{found.names[found.of_row[at]]}” is not in the {where} table. {cure}",
        )
        return codes

    def stated_unit(self, role: str, known: Iterable[str]) -> str:
        """The unit in the column's heading, or one of the `known` that ends its name."""
        column = self.table.column(self._name(role))
        ending = plain_name(column.name).rpartition(" ")[2]
        named, unit = next((u for u in known if u.casefold() == ending), ""), column.unit.strip()
        if named and unit and column.name.endswith(")") and ending not in plain_name(unit).split():
            self.report(
                f"it is headed both {named} and {unit}. Use a new column for {named}.", role
            )
        return unit or named

    def doubt_running_total(self, role: str, units: Classes, values: Floats) -> None:
        """Warn of amounts that are about to be summed but look like a meter's readings."""
        order = np.argsort(units.of_row, kind="stable")
        steps = np.diff(values[order])[np.diff(units.of_row[order]) == 0]
        if (steps > 0).sum() >= 10 and (steps >= 0).all():
            cause = "it never falls, like a running total, but its rows are being added up."
            self.report(f"{cause} Give each row's own amount.", role, "warning")

    def unit_among(self, role: str, spellings: Mapping[str, str], default: str) -> str:
        """The column's unit. `spellings` maps each way to write one, in lower case, to it."""
        stated = self.stated_unit(role, spellings)
        if stated and stated.casefold() not in spellings:
            units = listed(dict.fromkeys(spellings.values()), last="or")
            self.report(f"the unit “{stated}” is not known here. Use {units}.", role)
        return spellings.get(stated.casefold(), default)

    def _name(self, role: str | tuple[str]) -> str:
        return self.columns[role] if isinstance(role, str) else role[0]


def classes_of(texts: Sequence[str] | Texts, progress: Progress = SILENT) -> Classes:
    names: list[str] = []
    by_key, by_text = {"": -1}, dict[str, int]()
    codes = np.empty(len(texts), dtype=np.int64)
    for start in range(0, len(texts), 50_000):
        progress.check()
        block = texts[start : start + 50_000]
        for text in dict.fromkeys(block):
            if text not in by_text:
                by_text[text] = by_key.setdefault(name_key(text), len(names))
                if by_text[text] == len(names):
                    names.append(text.strip())
        codes[start : start + 50_000] = [by_text[text] for text in block]
    return Classes(tuple(names), codes)
