"""Cells to columns of numbers, dates or text."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import repeat
from typing import Literal

import numpy as np

from core.arrays import Array, Floats
from core.formatting import counted, exact
from core.progress import Progress
from core.tables.options import DateOrder, ReadOptions
from core.tables.parsing.cells import (
    JOINT,
    MARK_AFTER,
    MARK_BEFORE,
    MISSING_WORDS,
    STORED,
    VALUE,
    WORD,
    kind_of,
    shape,
)
from core.tables.parsing.dates import (
    DateEvidence,
    date_orders,
    is_date_title,
    numbered_date,
    read_date,
)
from core.tables.parsing.numbers import (
    Convention,
    Evidence,
    conventions,
    plain_number,
    strand_numbers,
)
from core.wording import quoted, quoted_list

_ZERO_PADDED = re.compile(r"\x000\d+(?![^\0])")
_LONG_INTEGER = re.compile(r"\0(\d{16,})(?![^\0])")
_ISO_DATES = re.compile(r"(?:\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?\0|\0)*+", re.ASCII)
_MARKED = re.compile(rf"({MARK_BEFORE})(.*\d)|(.*\d){MARK_AFTER}")
_CLOCK = re.compile(
    r"(\d{1,9}|[1-9]\d{0,2}(?:[.,'’ ]\d{3}){1,2}):([0-5]\d)(?::([0-5]\d))?", re.ASCII
)
_PAST_MIDNIGHT = re.compile(r"\0(?:2[5-9]|[3-9]\d|\d{3,}|[1-9]\d{0,2}(?:[.,'’ ]\d{3})+):\d\d")
_ZONED = re.compile(r":\d\d(?:\.\d+)? ?[+-]\d\d")
_EPOCH, _SECOND, _NO_DATE = datetime(1970, 1, 1), timedelta(seconds=1), np.iinfo(np.int64).min
_MOST_LABELS = 1000
_MOST_REMEMBERED = 50_000


@dataclass
class RawColumn:
    """`strands` hold the cells and `kinds` their kinds. `unit` is what the cells carry, if any.

    `values` and `words` count the cells of those kinds.
    """

    title: str
    strands: list[str]
    kinds: Array
    unit: str = ""
    holds: Literal["numbers", "dates", "text"] = field(init=False)
    values: int = field(init=False)
    words: int = field(init=False)

    def __post_init__(self) -> None:
        self.values = int(np.count_nonzero(self.kinds == VALUE))
        self.words = int(np.count_nonzero(self.kinds >= WORD))
        if self.words > self.values and not (self.values and self._is_values_or_a_word()):
            self.holds = "text"
            return
        sample = self._sample()
        dates = sum(any(read_date(c, order) for order in ("dmy", "mdy", "ymd")) for c in sample)
        self.holds = "dates" if dates and (2 * dates >= len(sample) or self.dated) else "numbers"

    @property
    def dated(self) -> bool:
        return is_date_title(self.title)

    def _is_values_or_a_word(self) -> bool:
        """Like removal dates among “in service”: they need respelling, however few they are."""
        words, marked = set(), False
        for strand in self.strands:
            for form in set(shape(strand).split(JOINT)):
                if kind_of(form) >= WORD:
                    words.add(form)
                elif kind_of(form) == VALUE:
                    marked |= not form.removeprefix(STORED).isdigit()
            if len(words) > 3 or any("9" in word for word in words):
                return False
        return marked

    def _sample(self) -> list[str]:
        """Some twenty values from the first strand that has any."""
        first, start = int((self.kinds == VALUE).argmax()), 0
        for strand in self.strands:
            count = strand.count(JOINT) + 1
            if start + count > first:
                cells = strand.split(JOINT)
                rows = np.flatnonzero(self.kinds[start : start + count] == VALUE)
                return [cells[row] for row in rows[:: len(rows) // 20 + 1]]
            start += count
        return []


def typed_columns(
    columns: Sequence[RawColumn],
    separator: str | None,
    options: ReadOptions,
    notes: list[str],
    progress: Progress,
) -> list[Array]:
    """The values of each column. A column with a cell that cannot be read becomes text."""
    numeric = [Evidence(c.title, c.strands) for c in columns if c.holds == "numbers"]
    dated = [DateEvidence(c.title, c.strands) for c in columns if c.holds == "dates"]
    marks = iter(conventions(numeric, separator, options.decimal, notes, progress))
    orders = iter(date_orders(dated, options.date_order, notes, progress))
    arrays = []
    for index, column in enumerate(columns):
        progress(0.6 + 0.4 * index / len(columns), "Reading the columns")
        typist = _Typist(column, notes, progress)
        if column.holds == "numbers":
            arrays.append(typist.numbers(next(marks)))
        elif column.holds == "dates":
            arrays.append(typist.dates(next(orders), Convention()))
        else:
            arrays.append(typist.text())
    return arrays


class _Typist:
    """Reads one column, strand by strand, and each distinct cell of a strand once."""

    def __init__(self, column: RawColumn, notes: list[str], progress: Progress) -> None:
        self._column, self._notes, self._progress = column, notes, progress
        self._missing: Counter[str] = Counter()
        self._unread: Counter[str] = Counter()
        self._marked = False
        self._units: dict[str, str] = {}
        self._known: dict[str, float] = {}

    def _note(self, text: str) -> None:
        self._notes.append(f"In {quoted(self._column.title)}, {text}.")

    def _strands(self) -> Iterator[str]:
        for strand in self._column.strands:
            self._progress.check()
            yield strand

    def _filled(self, dtype: str, read: Callable[[str], Array | list[str]]) -> Array:
        values, start = np.empty(len(self._column.kinds), dtype), 0
        for strand in self._strands():
            part = read(strand)
            values[start : start + len(part)] = part
            start += len(part)
        return values

    def _texts(self, spell: Callable[[str], str] | None = None) -> Array:
        known: dict[str, str] = {}

        def read(strand: str) -> list[str]:
            if len(known) > _MOST_REMEMBERED:
                known.clear()
            cells = (strand if spell else strand.replace(STORED, "")).split(JOINT)
            if spell:
                known.update({cell: spell(cell) for cell in set(cells).difference(known)})
            # Equal cells share one string.
            return list(map(known.setdefault, cells, cells))

        return self._filled("O", read)

    def _each(self, strand: str, read: Callable[[str], float | None], blank: float) -> list[float]:
        cells, known = strand.split(JOINT), self._known
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        values = {"": blank}
        for cell, count in Counter(cells).items():
            if cell in known:
                values[cell] = known[cell]
            elif cell.lower() in MISSING_WORDS:
                self._missing[cell] += count
            elif cell and (value := read(cell)) is not None:
                values[cell] = known[cell] = value
            elif self._column.holds == "numbers" and _MARKED.fullmatch(cell):
                self._marked = True
            elif cell:
                self._unread[next(iter(self._unread), cell)] += count
        return list(map(values.get, cells, repeat(blank)))

    def _report(self, what: str) -> None:
        if self._missing:
            cells = counted(self._missing.total(), "cell")
            self._note(f"{quoted_list(self._missing)} was read as blank ({cells})")
        if self._unread:
            first = next(iter(self._unread)).removeprefix(STORED)
            cells = counted(self._unread.total(), "cell")
            self._note(f"{cells} could not be read as {what}, such as {quoted(first)}")

    def text(self) -> Array:
        usual = self._usual_spellings()
        if not usual:
            return self._texts()
        return self._texts(lambda cell: usual.get(cell, cell).removeprefix(STORED))

    def _usual_spellings(self) -> dict[str, str]:
        """Among labels that recur, the commonest of those that differ only in letter case."""
        counts: Counter[str] = Counter()
        for strand in self._strands():
            counts.update(strand.split(JOINT))
            if len(counts) > _MOST_LABELS:
                return {}
        usual: dict[str, str] = {}
        for cell, _ in counts.most_common():
            usual.setdefault(cell.lower(), cell)
        changed = {cell: usual[cell.lower()] for cell in counts if usual[cell.lower()] != cell}
        if not changed or 2 * len(usual) > counts.total():
            return {}
        odd = next(iter(changed))
        self._note(f"letter case was evened out: {quoted(odd)} was read as {quoted(changed[odd])}")
        return changed

    def numbers(self, convention: Convention) -> Array:
        if serial := self._serial_number():
            self._note(f"cells such as {quoted(serial)} were kept as text, to keep every digit")
            return self._texts(lambda cell: self._respelled(cell, convention))
        if any(":" in s and _PAST_MIDNIGHT.search(JOINT + s) for s in self._strands()):
            self._column.unit = "h"
            self._note("hours and minutes such as 120:30 were read as hours, such as 120.5")
        values = self._filled("f8", lambda strand: self._floats(strand, convention))
        units = list(self._units.values())
        if len(units) > 1:
            self._note(f"the cells carry different units, {quoted_list(units)}, so they are text")
            return self.text()
        if units == ["%"]:
            self._note("percentages were read as fractions: 5 % is 0.05")
        elif units:
            self._column.unit = units[0]
            self._note(f"the {quoted(units[0])} beside the numbers was read as their unit")
        # Part numbers and times of day look like values until they are read.
        if 2 * (self._unread.total() - self._column.words) > self._column.values:
            self._column.holds = "text"
            return self.text()
        if self._column.dated and self._are_numbered_dates(values):
            self._column.holds = "dates"
            return _Typist(self._column, self._notes, self._progress).dates("ymd", convention)
        self._report("a number")
        if self._unread or self._marked:
            return self._texts(lambda cell: self._respelled(cell, convention))
        return values

    def _serial_number(self) -> str | None:
        """A cell that would not come back from a number as it was written."""
        for strand in self._strands():
            text = JOINT + strand
            if match := _ZERO_PADDED.search(text):
                return match[0][1:]
            for digits in _LONG_INTEGER.findall(text) if JOINT + "9" * 16 in shape(text) else ():
                if len(digits) > 16 or exact(float(digits)) != digits:
                    return str(digits)
        return None

    def _floats(self, strand: str, convention: Convention) -> Floats:
        if (values := strand_numbers(strand, convention.decimal)) is not None:
            return values
        return np.array(self._each(strand, lambda cell: self._number(cell, convention), np.nan))

    def _number(self, cell: str, convention: Convention) -> float | None:
        if self._column.unit == "h" and (clock := _CLOCK.fullmatch(cell)):
            hours, minutes, seconds = (int(re.sub(r"\D", "", p or "0")) for p in clock.groups())
            return (3600 * hours + 60 * minutes + seconds) / 3600
        if not (number := plain_number(cell, convention.decimal, convention.strict)):
            return None
        text, unit = number
        if unit:
            self._units.setdefault(unit.lower(), unit)
        if unit == "%":
            # Shifting the exponent gives the double nearest to 0.07, which 7 / 100 may miss.
            digits, _, exponent = text.lower().partition("e")
            return float(f"{digits}e{int(exponent[:9] or 0) - 2}")
        return float(text)

    def _respelled(self, cell: str, convention: Convention) -> str:
        """So that `Table.numbers` reads a cell as it was read here, or refuses it."""
        if cell.lower() in MISSING_WORDS:
            return ""
        if marked := _MARKED.fullmatch(cell):
            bound = self._respelled(marked[2] or marked[3], convention)
            return marked[1].strip() + bound if marked[1] else f"{bound}+"
        number = plain_number(cell, convention.decimal, convention.strict)
        if number and not number[1]:
            return number[0]
        if (value := self._number(cell, convention)) is not None:
            return exact(value)
        return f"{cell} (?)" if plain_number(cell, convention.decimal) else cell

    def _are_numbered_dates(self, values: Floats) -> bool:
        known = values[~np.isnan(values)]
        if not len(known) or self._column.unit:
            return False
        low, high = float(known.min()), float(known.max())
        return bool(numbered_date(low) and numbered_date(high)) and high < 10 * low

    def dates(self, order: DateOrder, convention: Convention) -> Array:
        numbered: list[str] = []

        def date(cell: str) -> datetime | None:
            if (found := read_date(cell, order)) or not self._column.dated:
                return found
            number = plain_number(cell, convention.decimal)
            if number and (found := numbered_date(float(number[0]))) and not numbered:
                numbered.append(f"{quoted(number[0])} is {found.date()}")
            return found

        def seconds(cell: str) -> int | None:
            return (found - _EPOCH) // _SECOND if (found := date(cell)) else None

        def read(strand: str) -> Array:
            if _ISO_DATES.fullmatch(strand + JOINT):
                try:
                    return np.array(strand.split(JOINT), "M8[s]")
                except ValueError:
                    pass
            return np.array(self._each(strand, seconds, _NO_DATE), np.int64).view("M8[s]")

        def respelled(cell: str) -> str:
            if found := date(cell):
                return found.isoformat(" ").removesuffix(" 00:00:00")
            return "" if cell.lower() in MISSING_WORDS else cell.removeprefix(STORED)

        values = self._filled("M8[s]", read)
        if numbered:
            self._note(f"numbers were read as dates: {numbered[0]}")
        if any(_ZONED.search(strand[:2000]) for strand in self._strands()):
            self._note("times with a zone were converted to UTC")
        self._report("a date")
        return self._texts(respelled) if self._unread else values
