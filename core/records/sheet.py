"""Reads the cells of a life table as ages, counts, dates and statuses, and reports bad ones."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from core.arrays import Array, Dates, Flags, Floats, Ints
from core.errors import InputError, Severity
from core.formatting import typed_number
from core.progress import Progress
from core.records.findings import Findings
from core.records.levels import folded, levels_of
from core.records.roles import Roles
from core.records.settings import LifeSettings, Meaning
from core.records.status import MEANINGS, MOST_WORDS, guess_meaning, status_values
from core.tables.table import Column, Table, iso_date

FAILED, RUNNING, EXACT, FOUND, INTERVAL, RAMP = range(len(MEANINGS))
UNKNOWN = -1
_CODES = {meaning: code for code, meaning in enumerate(MEANINGS)}
_NO_AGE = ("na", "n/a", "nan", "*", "-", "–")
NO_START = (*_NO_AGE, "-inf", "-infinity", "-∞")
NO_END = (*_NO_AGE, "inf", "+inf", "infinity", "+infinity", "∞", "+∞")
# 1.419+ is left out: the importer has not settled the decimal mark of a cell with a plus.
_WITH_PLUS = re.compile(r"(?![1-9]\d{0,2}\.\d{3}(?!\d))(\d{1,15}(?:\.\d+)?) ?\+", re.ASCII)
_MEND = "Correct it, or exclude the row."
_MOST_UNITS = 1e12


@dataclass(frozen=True)
class StatusWord:
    """A value of the status column, the number of rows that hold it, and its meaning, if any."""

    text: str
    rows: int
    meaning: Meaning | None


def _number(text: str) -> float:
    try:
        return typed_number(text)
    except InputError:
        return math.nan


def _before_plus(text: str) -> float:
    return float(match[1]) if (match := _WITH_PLUS.fullmatch(text)) else math.nan


def numbers_in(column: Column, progress: Progress) -> Floats:
    """NaN for each cell that is not a number."""
    if column.kind == "number":
        return column.values
    return _converted(column, _number, "f8", progress)


def _converted(
    column: Column, read: Callable[[str], object], kind: str, progress: Progress
) -> Array:
    levels = levels_of(column, progress)
    values = np.empty(len(levels), dtype=kind)
    for level, row in enumerate(levels.first):
        if level % 5000 == 0:
            progress.check()
        values[level] = read(column.text(row))
    return values[levels.codes]


def mid_year(years: Array) -> Dates:
    return (np.asarray(years, dtype=np.int64) - 1970).astype("M8[Y]").astype("M8[s]") + 182 * 86400


@dataclass
class Sheet:
    """Every array is as long as the table. Only the cells of `used` rows are complained of."""

    table: Table
    settings: LifeSettings
    roles: Roles
    used: Flags
    findings: Findings
    progress: Progress
    words: list[StatusWord] = field(default_factory=list)
    status: Ints | None = None
    has_same_usage: bool = False

    def complain(
        self, wrong: Flags, name: str | None, cause: str, severity: Severity = "error"
    ) -> None:
        """`{}` in the cause stands for the cell's text."""
        rows = np.flatnonzero(wrong & self.used)
        column = self.table.column(name) if name else None
        self.findings.at(
            rows,
            name,
            lambda i: cause.replace("{}", column.text(rows[i]), 1) if column else cause,
            severity,
        )

    def blanks(self, name: str) -> Flags:
        column = self.table.column(name)
        if column.kind != "text":
            return column.blanks()
        levels = levels_of(column, self.progress)
        return (column.values[levels.first] == "")[levels.codes]

    def numbers(
        self, name: str, what: str, needed: Flags | bool, as_blank: tuple[str, ...] = ()
    ) -> Floats:
        """Numbers of zero or more; NaN for the rest. The words `as_blank` count as blanks."""
        column, blank = self.table.column(name), self.blanks(name)
        values = numbers_in(column, self.progress)
        if as_blank and column.kind == "text":
            blank = blank | _converted(column, lambda t: folded(t) in as_blank, "?", self.progress)
        elif "inf" in as_blank:
            blank = blank | (values == np.inf)
        self.complain(~np.isfinite(values) & ~blank, name, f"“{{}}” is not a number. {_MEND}")
        self.complain(blank & needed, name, f"the {what} is blank. Fill it in or exclude the row.")
        self.complain(values < 0, name, f"the {what} is negative ({{}}). {_MEND}")
        return np.where((values >= 0) & np.isfinite(values), values, np.nan)

    def ages_with_plus(self, name: str) -> tuple[Floats, Flags]:
        """Ages, and which of them are written 655+, as textbooks and R mark a survivor's."""
        column, marked = self.table.column(name), np.full(len(self.table), np.nan)
        if column.kind == "text":
            marked = _converted(column, _before_plus, "f8", self.progress)
        plus = ~np.isnan(marked)
        others = replace(self, used=self.used & ~plus).numbers(name, "age", True)
        return np.where(plus, marked, others), plus

    def counts(self, name: str | None, needed: bool = True) -> Floats:
        if name is None:
            return np.ones(len(self.table))
        values = self.numbers(name, "count", needed)
        self.complain(values % 1 > 0, name, "a count must be a whole number, not {}.")
        self.complain(values > _MOST_UNITS, name, "{} is too large to be a count of units.")
        return values if needed else np.nan_to_num(values)

    def entries(self) -> Floats:
        if (name := self.roles.column("entry")) is None:
            return np.zeros(len(self.table))
        if (self.blanks(name) & self.used).any():
            self.findings.say(f"A blank in “{name}” is read as watched from new.", "note")
        return np.nan_to_num(self.numbers(name, "entry age", False))

    def dates(self, name: str, needed: Flags | bool) -> Dates:
        column, blank = self.table.column(name), self.blanks(name)
        values = column.values
        if column.kind != "date":
            values = _converted(column, iso_date, "M8[s]", self.progress)
        self.complain(np.isnat(values) & ~blank, name, "“{}” is not a date (year-month-day).")
        self.complain(blank & needed, name, "the date is blank. Fill it in or exclude the row.")
        return values

    def occasions(self, name: str, needed: Flags | bool) -> tuple[Floats, Dates | None]:
        """Numbers that put inspections in order, and their dates if the column tells them."""
        column = self.table.column(name)
        if column.kind != "number":
            dates = self.dates(name, needed)
            return np.where(np.isnat(dates), np.nan, dates.astype(np.int64)), dates
        order = self.numbers(name, "date", needed)
        known = order[np.isfinite(order)]
        if not known.size or ((known < 1900) | (known > 2200) | (known % 1 > 0)).any():
            return order, None
        self.findings.say(f"“{name}” gives only years, so each is taken at its middle.", "note")
        dates = mid_year(np.nan_to_num(order, nan=1970))
        return order, np.where(np.isnan(order), np.datetime64("NaT", "s"), dates)

    def statuses(self, name: str, needed: Flags | bool = True) -> Ints:
        """Each row's meaning, as FAILED, RUNNING and so on."""
        column = self.table.column(name)
        values = status_values(column)
        if values is None:
            raise self.findings.refuse(
                f"Column “{name}” cannot be the status: it holds dates, or more than {MOST_WORDS} "
                "different values. Add a column that says “failed” or “running”.",
                name,
            )
        company = {*values}
        for other in self.roles.columns("inspection_status"):
            company.update(status_values(self.table.column(other)) or ())
        chosen, levels = dict(self.settings.meanings), levels_of(column)
        wanted = self.used & needed
        sizes = np.bincount(levels.codes[wanted], minlength=len(levels))
        meanings = [chosen.get(v) or guess_meaning(column, v, company) for v in values]
        for level in np.flatnonzero(sizes):
            word = StatusWord(column.text(levels.first[level]), int(sizes[level]), meanings[level])
            self.words.append(word)
            if word.meaning is None:
                self._ask_about(word, wanted & (levels.codes == level), name)
        coded = [
            f"“{column.text(row)}” means {MEANINGS[meaning].lower()}"
            for row, value, meaning in zip(levels.first, values, meanings, strict=True)
            if meaning and len(value) == 1 and value not in chosen
        ]
        if coded and self.findings.command_line:
            self.findings.say(f"In “{name}”, {' and '.join(coded)} (--means changes it).", "note")
        status = np.array([_CODES[m] if m else UNKNOWN for m in meanings], np.int64)[levels.codes]
        if self.roles.of(name) == "status":
            self.status = status
        return status

    def _ask_about(self, word: StatusWord, rows: Flags, name: str) -> None:
        cure = self.findings.cure(
            "Choose its meaning in the Data tab.",
            f'Say so with --means "{word.text}=failed" or --means "{word.text}=running".',
        )
        what = f"“{word.text}”" if word.text else "a blank status"
        first = np.flatnonzero(rows)[: 1 if word.text else None]
        self.findings.at(first, name, f"does {what} mean failed or still running? {cure}")
