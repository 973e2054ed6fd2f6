"""The cells that only a life table has: statuses, marked ages, entry ages and occasions."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from core.arrays import Array, Dates, Flags, Floats, Ints
from core.progress import Progress
from core.records.answers import meaning_cures
from core.records.roles import LifeRoles
from core.records.settings import LifeSettings
from core.tables.levels import levels_of
from core.tables.roles.cells import CellReader
from core.tables.roles.findings import Findings
from core.tables.roles.status import MEANINGS, MOST_WORDS, Meaning, guess_meaning, status_values

FAILED, RUNNING, EXACT, FOUND, INTERVAL, RAMP = range(len(MEANINGS))
UNKNOWN = -1
_CODES = {meaning: code for code, meaning in enumerate(MEANINGS)}
_NO_AGE = ("na", "n/a", "nan", "*", "-", "–")
NO_START = (*_NO_AGE, "-inf", "-infinity", "-∞")
NO_END = (*_NO_AGE, "inf", "+inf", "infinity", "+infinity", "∞", "+∞")
# 1.419+ is left out: the importer has not settled the decimal mark of a cell with a plus.
_WITH_PLUS = re.compile(r"(?![1-9]\d{0,2}\.\d{3}(?!\d))(\d{1,15}(?:\.\d+)?) ?\+", re.ASCII)
_CAUSES = {"blank-cell": "the {what} is blank. Fill it in or exclude the row."}


@dataclass(frozen=True)
class StatusWord:
    """A value of the status column, the number of rows that hold it, and its meaning, if any."""

    text: str
    rows: int
    meaning: Meaning | None
    column: str = field(default="", compare=False)


def _before_plus(text: str) -> float:
    return float(match[1]) if (match := _WITH_PLUS.fullmatch(text)) else math.nan


def mid_year(years: Array) -> Dates:
    return (np.asarray(years, dtype=np.int64) - 1970).astype("M8[Y]").astype("M8[s]") + 182 * 86400


class LifeCells(CellReader):
    """Every array is as long as the table, and columns are picked by name."""

    mend = "Correct it, or exclude the row."

    def __init__(
        self, findings: Findings, settings: LifeSettings, used: Flags, progress: Progress
    ) -> None:
        super().__init__(findings, progress=progress, causes=_CAUSES)
        self.settings, self.used = settings, used
        self.roles = LifeRoles(settings.roles).in_order_of(self.table)
        self.words: list[StatusWord] = []
        self.status: Ints | None = None
        self.has_same_usage = False

    def ages_with_plus(self, name: str) -> tuple[Floats, Flags]:
        """Ages, and which of them are written 655+, as textbooks and R mark a survivor's."""
        column, marked = self.table.column(name), np.full(len(self.table), np.nan)
        if column.kind == "text":
            marked = column.converted(_before_plus, "f8", self.progress)
        plus = ~np.isnan(marked)
        used, self.used = self.used, self.used & ~plus
        others = self.numbers(name, "age")
        self.used = used
        return np.where(plus, marked, others), plus

    def entries(self) -> Floats:
        if (name := self.roles.column("entry")) is None:
            return np.zeros(len(self.table))
        if (self.blanks(name) & self.used).any():
            self.findings.say(
                f"A blank in “{name}” is read as watched from new.", "note", code="entry-assumed"
            )
        return np.nan_to_num(self.numbers(name, "entry age", False))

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
        self.findings.say(
            f"“{name}” gives only years, so each is taken at its middle.",
            "note",
            code="mid-year-assumed",
        )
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
                code="not-a-status",
            )
        company = {*values}
        for other in self.roles.columns("inspection_status"):
            company.update(status_values(self.table.column(other)) or ())
        chosen, levels = dict(self.settings.meanings), levels_of(column)
        wanted = self.used & needed
        sizes = np.bincount(levels.codes[wanted], minlength=len(levels))
        meanings = [chosen.get(v) or guess_meaning(column, v, company) for v in values]
        for level in np.flatnonzero(sizes):
            text = column.text(levels.first[level])
            word = StatusWord(text, int(sizes[level]), meanings[level], name)
            self.words.append(word)
            if word.meaning is None:
                self._ask_about(word, wanted & (levels.codes == level), name)
        status = np.array([_CODES[m] if m else UNKNOWN for m in meanings], np.int64)[levels.codes]
        if self.roles.of(name) == "status":
            self.status = status
        return status

    def _ask_about(self, word: StatusWord, rows: Flags, name: str) -> None:
        what = f"“{word.text}”" if word.text else "a blank status"
        first = np.flatnonzero(rows)[: 1 if word.text else None]
        question = f"does {what} mean failed or still running?"
        self.findings.at(
            first, name, question, code="status-unknown", cures=meaning_cures(word.text)
        )
