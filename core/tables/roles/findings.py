"""Collects what is wrong with a table, so that the user sees all of it at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from core.arrays import Ints
from core.errors import Cure, InputError, Problem, Severity
from core.formatting import counted
from core.tables.table import Table

MOST_LISTED = 500
_MOST_IN_BRIEF = 3

Cause = str | Callable[[int], str]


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
        place = first.row, first.column
        super().__init__(first.message + more, *place, code=first.code, cures=first.cures)
        self.problems = tuple(problems)


@dataclass
class Findings:
    """`listed` is for the problem list, and `brief`, a few of each kind, for every other place.

    Tables that are read together share one `listed`, and each gives its `title` and its `key`.
    """

    table: Table
    listed: list[Problem] = field(default_factory=list)
    title: str = ""
    key: str = ""
    brief: list[Problem] = field(default_factory=list)

    @property
    def has_errors(self) -> bool:
        return any(problem.severity == "error" for problem in self.listed)

    def add(self, problem: Problem) -> None:
        self.listed.append(problem)
        self.brief.append(problem)

    def say(
        self,
        message: str,
        severity: Severity,
        row: int | None = None,
        column: str | None = None,
        *,
        code: str,
        cures: Sequence[Cure] = (),
    ) -> None:
        self.add(self._problem(message, severity, row, column, code, cures))

    def refuse(self, message: str, column: str | None = None, *, code: str) -> TableFaults:
        """To raise, after an error that leaves nothing more to read."""
        self.say(message, "error", column=column, code=code)
        return TableFaults(self.listed)

    def at(
        self,
        rows: Ints,
        column: str | None,
        cause: Cause,
        severity: Severity = "error",
        *,
        code: str = "bad-cell",
        cures: Sequence[Cure] = (),
    ) -> None:
        """One kind of problem in several rows. `cause` is given the position within `rows`."""
        problems = []
        for i, row in enumerate(rows[:MOST_LISTED].tolist()):
            text = f"{self.place(row, column)}: {cause if isinstance(cause, str) else cause(i)}"
            problems.append(self._problem(text, severity, row, column, code, cures))
        for kept, most in ((self.listed, MOST_LISTED), (self.brief, _MOST_IN_BRIEF)):
            kept += problems[:most]
            if len(rows) > most:
                rest, where = counted(len(rows) - most, "more row"), int(rows[most])
                message = f"The same goes for {rest}, starting with row {where + 1}."
                kept.append(self._problem(message, severity, where, column, code, ()))

    def place(self, row: int | None, column: str | None) -> str:
        """'Row 3, column “age”', after the table's title if it has one."""
        line = "" if row is None else self.table.place(row)
        parts = self.title, line.lower() if self.title else line, column and f"column “{column}”"
        return ", ".join(filter(None, parts))

    def stop_at_errors(self) -> None:
        if self.has_errors:
            raise TableFaults(self.listed)

    def _problem(
        self,
        message: str,
        severity: Severity,
        row: int | None,
        column: str | None,
        code: str,
        cures: Sequence[Cure],
    ) -> Problem:
        said = message.strip(), severity, row, column
        if self.key:
            return CellProblem(*said, self.key, code=code, cures=tuple(cures))
        return Problem(*said, code=code, cures=tuple(cures))
