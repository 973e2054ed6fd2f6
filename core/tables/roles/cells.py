"""Reads a table's cells as numbers, dates and names, and gathers every cell at fault."""

import math
import sys
from collections.abc import Mapping, Sequence

import numpy as np

from core.arrays import Array, Dates, Flags, Floats, Ints, Texts
from core.errors import Cure, Severity
from core.formatting import number
from core.progress import SILENT, Progress
from core.tables.levels import Classes, classes_of, folded
from core.tables.parsing.cells import NO_VALUE
from core.tables.roles.findings import MOST_LISTED, Cause, Findings
from core.tables.table import Column
from core.wording import capitalised

Key = str | tuple[str]
"""What picks a column: see `CellReader.name_of`."""

CAUSES = {
    "not-a-number": "“{}” is not a number. {mend}",
    "no-value": "the formula was never calculated. Open the workbook in a spreadsheet program and "
    "save it again.",
    "not-a-date": "“{}” is not a date (year-month-day).",
    "blank-cell": "the {what} is blank. Fill it in.",
    "negative": "the {what} is negative ({}). {mend}",
    "too-small": "“{}” is below {limit}. {mend}",
    "too-large": "“{}” is above {limit}. {mend}",
    "zero": "“{}” must be above zero.",
    "fractional-count": "a count must be a whole number, not {}.",
}
"""What can be wrong with a cell, by its problem's code. `{}` stands for the cell's text."""
_MOST_UNITS = 1e12


class CellReader:
    """Every array, given or returned, has an entry for each of `rows`: by default, the table's.

    Only the cells of `used` entries are complained of. Faults go to `findings`, and `finish`
    raises them. An area may put its own `causes` in place of any of `CAUSES`.
    """

    largest = math.inf
    """Of any number, unless a call gives its own limit."""
    mend = "Correct it."

    def __init__(
        self,
        findings: Findings,
        rows: Ints | None = None,
        progress: Progress = SILENT,
        causes: Mapping[str, str] | None = None,
    ) -> None:
        self.table, self.findings, self.progress = findings.table, findings, progress
        self._rows, self._causes = rows, {**CAUSES, **(causes or {})}
        self._blanks: dict[str, Flags] = {}
        self.used: Flags = np.ones(len(self), dtype=bool)

    def __len__(self) -> int:
        return len(self.table if self._rows is None else self._rows)

    @property
    def rows(self) -> Ints:
        return np.arange(len(self.table)) if self._rows is None else self._rows

    def keep(self, entries: Flags) -> None:
        """Read only these entries from now on."""
        self._rows, self.used = self.rows[entries], self.used[entries]

    def name_of(self, key: Key) -> str:
        """A key is a column's name."""
        return key if isinstance(key, str) else key[0]

    def column(self, key: Key) -> Column:
        return self.table.column(self.name_of(key))

    def finish(self) -> None:
        self.findings.stop_at_errors()

    def report(
        self,
        cause: str,
        key: Key | None = None,
        severity: Severity = "error",
        *,
        code: str = "table-fault",
    ) -> None:
        """A problem with the whole table, or with a whole column."""
        name = None if key is None else self.name_of(key)
        self.findings.say(self._about(name, cause), severity, column=name, code=code)

    def fault(self, at: int, key: Key, cause: str, severity: Severity = "error") -> None:
        """A problem at one entry's cell."""
        self.findings.at(self.rows[at : at + 1], self.name_of(key), cause, severity)

    def faults(
        self,
        where: Flags,
        key: Key | None,
        cause: Cause,
        severity: Severity = "error",
        *,
        code: str = "bad-cell",
        cures: Sequence[Cure] = (),
    ) -> None:
        """`cause` is given the entry's index, or is a text in which `{}` stands for the cell."""
        entries = np.flatnonzero(where & self.used)
        if not entries.size:
            return
        rows, column = self.rows[entries], None if key is None else self.column(key)

        def explain(i: int) -> str:
            if not isinstance(cause, str):
                return cause(entries[i])
            return cause.replace("{}", column.text(rows[i]), 1) if column else cause

        name = column.name if column else None
        self.findings.at(rows, name, explain, severity, code=code, cures=cures)

    def shared_fault(
        self, where: Flags, keys: Sequence[Key], cause: str, severity: Severity = "error"
    ) -> None:
        """One message, marked at several cells that are only wrong together."""
        names = [self.name_of(key) for key in keys]
        message = self._about(names[0] if len(names) == 1 else None, cause)
        for row in self.rows[where][:MOST_LISTED].tolist():
            for name in names:
                self.findings.say(message, severity, row, name, code="cells-disagree")

    def blanks(self, key: Key) -> Flags:
        column = self.column(key)
        if column.name not in self._blanks:
            self._blanks[column.name] = column.blanks()
        return self._picked(self._blanks[column.name])

    def texts(self, key: Key) -> Texts:
        return self._picked(self.column(key).texts())

    def numbers(
        self,
        key: Key,
        what: str = "number",
        needed: Flags | bool = True,
        as_blank: tuple[str, ...] = (),
        *,
        low: float = 0.0,
        high: float | None = None,
        zero: bool = True,
    ) -> Floats:
        """Finite numbers from `low` to `high`, and NaN for the rest. They may be read-only.

        A blank is a fault where a value is `needed`. The words `as_blank` count as blanks.
        """
        column, high = self.column(key), self.largest if high is None else high
        values = self._picked(column.as_numbers(self.progress))
        self.progress.check()
        good = (values >= max(low, -sys.float_info.max)) & (values <= min(high, sys.float_info.max))
        if not zero:
            good &= values != 0
        if good.all():
            return values
        blank = self.blanks(key)
        if as_blank and column.kind == "text":
            spelled = column.converted(lambda text: folded(text) in as_blank, "?", self.progress)
            blank = blank | self._picked(spelled)
        elif "inf" in as_blank:
            blank = blank | (values == np.inf)
        below, above = values < low, values > high
        unreadable = ~np.isfinite(values) & ~(blank | below | above)
        self._check(unreadable & ~self.uncalculated(key), key, "not-a-number", what)
        or_zero = ", 0 for none" if zero and not low else ""
        self._check(blank & needed, key, "blank-cell", what, or_zero=or_zero)
        self._check(below, key, "too-small" if low else "negative", what, low)
        self._check(above, key, "too-large", what, high)
        self._check((values == 0) & (not zero), key, "zero", what)
        return np.where(good, values, np.nan)

    def counts(self, key: Key | None, needed: bool = True) -> Floats:
        """Numbers of units: 1 where there is no such column, and 0 for a blank not `needed`."""
        if key is None:
            return np.ones(len(self))
        values = self.numbers(key, "count", needed)
        self._check(values % 1 > 0, key, "fractional-count")
        cause = "{} is too large to be a count of units."
        self.faults(values > _MOST_UNITS, key, cause, code="too-large")
        return values if needed else np.nan_to_num(values)

    def dates(self, key: Key, needed: Flags | bool = True) -> Dates:
        """NaT for a blank, and for any cell at fault."""
        values, blank = self._picked(self.column(key).as_dates(self.progress)), self.blanks(key)
        self._check(np.isnat(values) & ~blank & ~self.uncalculated(key), key, "not-a-date")
        self._check(blank & needed, key, "blank-cell", "date")
        return values

    def uncalculated(self, key: Key) -> Flags:
        """The formulas without a result, each of which is a fault."""
        column = self.column(key)
        if column.kind != "text":
            return np.zeros(len(self), dtype=bool)
        found: Flags = self._picked(column.values == NO_VALUE)
        self._check(found, key, "no-value")
        return found

    def require_filled(self, key: Key, what: str) -> None:
        self._check(self.blanks(key), key, "blank-cell", what)

    def classes(self, key: Key, needed: bool = True, unique: bool = False) -> Classes:
        """Names. A blank is a fault if one is `needed`, and a repeat is one if `unique`."""
        found = classes_of(self.texts(key), self.progress)
        if needed:
            self._check(found.of_row < 0, key, "blank-cell", "name")
        if unique:
            self.forbid_repeats(found, key)
        return found

    def forbid_repeats(self, found: Classes, key: Key) -> None:
        repeated = found.of_row >= 0
        repeated[found.first_rows()] = False
        self.faults(
            repeated,
            key,
            lambda at: f"“{found.names[found.of_row[at]]}” is listed twice. Keep one row for it.",
            code="listed-twice",
        )

    def _check(
        self,
        wrong: Flags,
        key: Key,
        code: str,
        what: str = "",
        limit: float = math.nan,
        or_zero: str = "",
    ) -> None:
        cause = self._causes[code].format(
            "{}", what=what, limit=number(limit), mend=self.mend, or_zero=or_zero
        )
        self.faults(wrong, key, cause, code=code)

    def _about(self, name: str | None, cause: str) -> str:
        return capitalised(": ".join(filter(None, [self.findings.place(None, name), cause])))

    def _picked(self, values: Array) -> Array:
        return values if self._rows is None else values[self._rows]
