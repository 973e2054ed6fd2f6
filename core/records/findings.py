"""Collects what is wrong with a table, so that the user sees all of it at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

from core.arrays import Ints
from core.errors import Problem, Severity
from core.formatting import counted
from core.tables.table import Table

_MOST_LISTED = 500
_MOST_IN_BRIEF = 3


class Unreadable(Exception):
    """The errors found so far leave nothing more to read."""


@dataclass
class Findings:
    """`listed` is for the problem list, and `brief`, a few of each kind, for every other place."""

    table: Table
    command_line: bool
    listed: list[Problem] = field(default_factory=list)
    brief: list[Problem] = field(default_factory=list)

    def cure(self, window: str, option: str) -> str:
        return option if self.command_line else window

    def say(
        self, message: str, severity: Severity, row: int | None = None, column: str | None = None
    ) -> None:
        problem = Problem(message.strip(), severity, row, column, code="table-fault")
        self.listed.append(problem)
        self.brief.append(problem)

    def refuse(self, message: str, column: str | None = None) -> Unreadable:
        self.say(message, "error", column=column)
        return Unreadable()

    def at(
        self,
        rows: Ints,
        column: str | None,
        cause: str | Callable[[int], str],
        severity: Severity = "error",
    ) -> None:
        """One kind of problem in several rows. `cause` is given the position within `rows`."""
        problems = []
        for i, row in enumerate(rows[:_MOST_LISTED].tolist()):
            place = self.table.place(row) + (f", column “{column}”" if column else "")
            text = cause if isinstance(cause, str) else cause(i)
            problems.append(
                Problem(f"{place}: {text}".strip(), severity, row, column, code="table-fault")
            )
        for kept, most in ((self.listed, _MOST_LISTED), (self.brief, _MOST_IN_BRIEF)):
            kept += problems[:most]
            if len(rows) > most:
                rest, where = counted(len(rows) - most, "more row"), int(rows[most])
                message = f"The same goes for {rest}, starting with row {where + 1}."
                kept.append(Problem(message, severity, where, column, code="table-fault"))

    def stop_at_errors(self) -> None:
        if any(problem.severity == "error" for problem in self.brief):
            raise Unreadable
