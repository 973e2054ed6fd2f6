"""The cells that only a life table has: statuses, marked ages, entry ages and occasions."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from core.arrays import Array, Dates, Flags, Floats, Ints
from core.errors import Cure
from core.progress import Progress
from core.records.answers import QUESTIONS, answer, meaning_cures
from core.records.roles import LifeRoles
from core.records.settings import LifeSettings
from core.tables.levels import levels_of
from core.tables.roles.cells import CellReader
from core.tables.roles.findings import Findings
from core.tables.roles.reasons import (
    is_planned,
    marks_by_filling,
    meaning_as_mode,
    tells_no_failure,
)
from core.tables.roles.status import MEANINGS, MOST_WORDS, Meaning, guess_meaning, status_values
from core.tables.table import Column
from core.wording import quoted_list

FAILED, RUNNING, EXACT, FOUND, INTERVAL, RAMP = range(len(MEANINGS))
UNKNOWN = -1
_CODES = {meaning: code for code, meaning in enumerate(MEANINGS)}
_NO_AGE = ("na", "n/a", "nan", "*", "-", "–")
NO_START = (*_NO_AGE, "-inf", "-infinity", "-∞")
NO_END = (*_NO_AGE, "inf", "+inf", "infinity", "+infinity", "∞", "+∞")
_CODES_OF_R: dict[str, Meaning] = {"0": "running", "1": "exact", "2": "found", "3": "interval"}
_CAUSES = {"blank-cell": "the {what} is blank. Fill it in or exclude the row."}


@dataclass(frozen=True)
class StatusWord:
    """A value of the status column, the number of rows that hold it, and its meaning, if any."""

    text: str
    rows: int
    meaning: Meaning | None
    column: str = field(default="", compare=False)


def mid_year(years: Array) -> Dates:
    return (np.asarray(years, dtype=np.int64) - 1970).astype("M8[Y]").astype("M8[s]") + 182 * 86400


class LifeCells(CellReader):
    """Every array is as long as the table, and columns are picked by name."""

    mend = "Correct it, or exclude the row."

    def __init__(
        self, findings: Findings, settings: LifeSettings, used: Flags, progress: Progress
    ) -> None:
        super().__init__(findings, progress=progress, causes=_CAUSES)
        self.settings, self.used, self.excluded = settings, used, ~used
        self.roles = LifeRoles(settings.roles).in_order_of(self.table)
        self.status_column = self.roles.status_column(self.table, settings.meanings)
        self.words: list[StatusWord] = []
        self.status: Ints | None = None
        self.has_same_usage = False

    @contextmanager
    def only(self, rows: Flags) -> Iterator[None]:
        """Within it, no other rows are complained of."""
        used, self.used = self.used, self.used & rows
        try:
            yield
        finally:
            self.used = used

    def since_fitting(self, name: str, readings: Floats) -> Floats:
        """The ages that these readings of a meter give: less that at fitting, if there is one."""
        if (fitted := self.roles.column("fitted_at")) is None:
            return readings
        ages = readings - self.numbers(fitted, "meter at fitting")
        cause = (
            f"the meter runs backward: it stood at {{}} at fitting, and is lower in “{name}”. "
            "Correct it, or add what the meter showed when it was reset."
        )
        self.faults(
            ages < 0, fitted, cause, code="meter-runs-backward", cures=[QUESTIONS.ignoring(fitted)]
        )
        self.findings.say(f"Ages are “{name}” less “{fitted}”.", "note", code="meter-ages")
        return ages

    def mid_bin(self, low: Floats, high: Floats, running: Flags) -> Floats:
        """The age of a running unit that is known only by its bin, or by its lower end."""
        if (running & self.used & np.isfinite(high) & (low < high)).any():
            note = "A running unit whose age is given as a bin is taken at its middle."
            self.findings.say(note, "note", code="mid-bin-assumed")
        return np.where(np.isinf(high), low, (low + high) / 2)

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
        if self.uncalculated(name).any():
            self.findings.stop_at_errors()
        values = status_values(column)
        status = (
            self._by_filling(column) if values is None else self._by_word(column, values, needed)
        )
        if name == self.status_column:
            self.status = status
        return status

    def _by_filling(self, column: Column) -> Ints:
        """A date of failure, or the number of a claim, marks a failure by being there."""
        running = column.blanks() | (column.kind == "number" and column.values == 0)
        if column.kind == "text":
            levels = levels_of(column)
            running = np.array([*map(tells_no_failure, levels.by_text)], dtype=bool)[levels.codes]
        if self.roles.of(column.name) != "status" or not (running.any() or column.kind == "date"):
            self.findings.say(
                f"Column “{column.name}” cannot be the status: it holds dates or more than "
                f"{MOST_WORDS} different values, and marks no unit as running.",
                "error",
                column=column.name,
                code="not-a-status",
                cures=[QUESTIONS.ignoring(column.name)],
            )
            self.findings.stop_at_errors()
        self._note_filling(column, running)
        return np.where(running, RUNNING, FAILED)

    def _note_filling(self, column: Column, running: Flags) -> None:
        """Words for planned work are only a guess, so they are shown in a warning."""
        written = [
            *dict.fromkeys(map(column.text, np.flatnonzero(running & ~column.blanks())[:500]))
        ]
        others = f" or reads {quoted_list(written, last='or')}" if written else ""
        self.findings.say(
            f"A unit is read as running where “{column.name}” is blank{others}, and otherwise as "
            "failed.",
            "warning" if any(is_planned(text.casefold()) for text in written) else "note",
            code="failed-if-filled",
        )

    def _by_word(self, column: Column, values: list[str], needed: Flags | bool) -> Ints:
        name, company = column.name, {*values}
        for other in self.roles.columns("inspection_status"):
            company.update(status_values(self.table.column(other)) or ())
        chosen, levels = dict(self.settings.meanings), levels_of(column)
        if self.roles.of(name) == "mode":
            meanings = [chosen.get(v) or meaning_as_mode(v) for v in values]
            note = f"Each mode in “{name}” is read as a failure, but for those that mean running."
            self.findings.say(note, "note", code="mode-as-status")
        else:
            meanings = [chosen.get(v) or guess_meaning(column, v, company) for v in values]
        if None in meanings and self.roles.of(name) == "status" and marks_by_filling(column):
            usual: list[Meaning] = ["running" if tells_no_failure(v) else "failed" for v in values]
            meanings = [meant or other for meant, other in zip(meanings, usual, strict=True)]
            self._note_filling(column, np.array([m == "running" for m in meanings])[levels.codes])
        wanted = self.used & needed
        sizes = np.bincount(levels.codes[wanted], minlength=len(levels))
        at_once = self._all_at_once(name, dict(zip(values, meanings, strict=True)))
        for level in np.flatnonzero(sizes):
            text = column.text(levels.first[level])
            word = StatusWord(text, int(sizes[level]), meanings[level], name)
            self.words.append(word)
            if word.meaning is None:
                self._ask_about(word, wanted & (levels.codes == level), at_once)
        return np.array([_CODES[m] if m else UNKNOWN for m in meanings], np.int64)[levels.codes]

    def _all_at_once(self, name: str, meanings: dict[str, Meaning | None]) -> list[Cure]:
        """An answer for every unknown value together, where they follow a known custom."""
        unknown = [value for value, meaning in meanings.items() if meaning is None]
        if len(unknown) < 2 or self.roles.of(name) != "status":
            return []
        if self.roles.layout == "bounds" and "3" in unknown and set(meanings) <= set(_CODES_OF_R):
            label = "R's codes: 0 running, 1 exact, 2 found failed, 3 between"
            return [answer(label, meanings=[(code, _CODES_OF_R[code]) for code in unknown])]
        modes = not self.roles.has("mode") and self.roles.layout in ("ages", "service")
        if modes and any(meaning_as_mode(v) == "running" for v in meanings):
            return [answer("The other values are failure modes", {name: "mode"})]
        return []

    def _ask_about(self, word: StatusWord, rows: Flags, at_once: list[Cure]) -> None:
        what = f"“{word.text}”" if word.text else "a blank status"
        first = np.flatnonzero(rows)[: 1 if word.text else None]
        meanings: list[Meaning] = ["failed", "running", "found"]
        if not word.text or self.roles.of(word.column) == "mode":
            meanings.remove("found")
        if self.roles.has("lower") and self.roles.has("upper"):
            low, high = (
                self.column(n).as_numbers()[rows]
                for n in map(self.roles.column, ("lower", "upper"))
                if n
            )
            if ((low > 0) & (low < high) & np.isfinite(high)).any():
                meanings = ["failed"]
        cures = [*at_once, *meaning_cures(word.text, meanings)]
        question = f"does {what} mean failed or still running?"
        self.findings.at(first, word.column, question, code="status-unknown", cures=cures)
