"""Which row names the columns, and where the data begins."""

import re
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.tables.options import Alternative, Ambiguity
from core.tables.parsing.cells import BLANK, MISSING, UNITS, VALUE, WORD, kind_of, shape
from core.tables.parsing.grid import Region
from core.tables.parsing.names import split_unit
from core.tables.places import on_lines
from core.units import USAGE_SPELLINGS, pressure_unit, temperature_unit
from core.wording import quoted

_SEARCHED_ROWS = 300
_USUAL_NAME = re.compile(
    r"(?<![a-z])(?:ages?|times?|hours|cycles|miles|km|efc|life|usage|status|state|event|censored"
    r"|serial|s/n|id|units?|tube|item|part|date|count|qty|quantity|site|lower|upper|name)(?![a-z])",
    re.IGNORECASE,
)
_UNIT_CELL = re.compile(rf"[(\[].*[)\]]|{UNITS}|[smkcnv]|pa|units?|text|#", re.IGNORECASE)
_LONGEST_UNIT = 16
_PERIOD = re.compile(r"(?:19[5-9]|20[0-6])\d|\d+[-/.]\d+[-/.]\d+|.*[a-z]{3}.*\d\d", re.IGNORECASE)
_MISTYPED_NUMBER = re.compile(
    r"#[A-Z/0]+[!?]?|#N/A|#NO VALUE|[+-]?(?i:inf(?:inity)?|unknown|tbd)|\?+"
    r"|(?i:[<>~≈]=? ?|(?:ca?|circa|approx|about|around|est|over|under)\.? )?[\d.,]+\D{0,2}[\d.,]*"
)


@dataclass(frozen=True)
class Header:
    """`titles` and `units` have an entry for each column; the data begins at the row `body`.

    `row` is the header's own row and `fields` the number of cells on its line, if there is one.
    """

    titles: list[str]
    units: list[str]
    body: int
    row: int | None = None
    fields: int | None = None


class _Top:
    """The first rows of a region, measured against its rows of values."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.kinds = kinds = region.kinds[:_SEARCHED_ROWS]
        self.size = len(kinds)
        self.counts = (kinds != BLANK).sum(axis=1)
        self.valued = (kinds == VALUE).any(axis=1)
        body = kinds[self.valued] if self.valued.any() else kinds
        if region.grid.separator == " ":
            # Spaces part the words of a title too, so only lines of the usual length count.
            lengths = (body != BLANK).sum(axis=1)
            body = body[lengths == np.bincount(lengths).argmax()]
        values, words = (body == VALUE).sum(axis=0), (body >= WORD).sum(axis=0)
        self.value_columns = (values >= np.maximum(words, 1)) & ((values > 1) | (len(body) < 4))
        if not self.value_columns.any():
            self.value_columns = values > 0
        self.typical = float(np.median((body != BLANK).sum(axis=1)))
        self.width = int(((body != BLANK).sum(axis=0) >= min(2, len(body))).sum())
        self.over_values = (kinds[:, self.value_columns] >= WORD).sum(axis=1)

    def filled(self, row: int) -> list[str]:
        return [cell for cell in self.region.cells(row) if cell]

    def usual_names(self, row: int) -> int:
        return sum(len(c.split()) < 4 and bool(_USUAL_NAME.search(c)) for c in self.filled(row))

    def is_detail(self, row: int) -> bool:
        """A comment, or a line such as “Exported: 2024-01-31”."""
        first = self.filled(row)[0]
        if kind_of(first) < WORD or _MISTYPED_NUMBER.fullmatch(first):
            return False
        commented = re.match(r"```|//|#(?:\s|#|$)|#[a-z]", first) and first != "#"
        return bool(commented or (first.endswith(":") and self.counts[row] <= 2))

    def is_caption(self, row: int) -> bool:
        """A lone cell that would not head a column even if it stood just above a bare list."""
        text = self.filled(row)[0]
        if self.counts[row] > 1 or self.valued[row] or self.usual_names(row):
            return False
        apart = row + 1 < self.size and self.region.after_gap(row + 1)
        return text.startswith("```") or ": " in text or (apart and " " in text)

    def is_title(self, row: int) -> bool:
        if self.is_detail(row) or self.is_caption(row) or "---" in self.filled(row)[0]:
            return True
        if self.region.grid.separator == " " and self.counts[row] != self.width:
            return self.kinds[row, 0] >= WORD and self.value_columns[0]
        if (self.kinds[row, self.value_columns] == VALUE).any():
            return False
        return self.counts[row] <= self.typical / 2 and not self.names_values(row)

    def names_values(self, row: int) -> bool:
        """Whether it is all words, and names most of the columns of values."""
        # The first column of an export from pandas or R has no name.
        unnamed = int(self.kinds[row, 0] == BLANK)
        if self.is_caption(row):
            return False
        if self.valued[row] or 2 * self.over_values[row] + unnamed <= self.value_columns.sum():
            return False
        return bool(self.over_values[row] and self.counts[row] + unnamed > self.typical / 2)

    def is_data(self, row: int) -> bool:
        if self.over_values[row] or not (self.kinds[row, self.value_columns] == VALUE).any():
            return False
        above_names = row + 1 < self.size and self.names_values(row + 1)
        if above_names and (self.counts[row] <= self.typical / 2 or self.has_periods(row)):
            return False
        return not self.is_detail(row)

    def is_units(self, row: int) -> bool:
        cells = [cell for cell in self.filled(row) if kind_of(cell) != MISSING]
        if self.valued[row]:
            return False
        if not all(map(_UNIT_CELL.fullmatch, cells)):
            return self.is_partly_units(row)
        dashes = set(self.filled(row)) == {"-"} and self.width > 1
        return bool(self.over_values[row] or dashes)

    def is_partly_units(self, row: int) -> bool:
        """Short words under a full row of names, some of which are no unit that is known."""
        said, cells = self.kinds[row] >= WORD, self.region.cells(row)
        over = [cells[c] for c in np.flatnonzero(said & self.value_columns)]
        beside = [cells[c] for c in np.flatnonzero(said & ~self.value_columns)]
        if not over or (said & (self.kinds[row - 1] < WORD)).any() or any(self.likeness(row)[:2]):
            return False
        unknown = [cell for cell in over + beside if not _is_unit(cell)]
        if any(len(c) > _LONGEST_UNIT or _MISTYPED_NUMBER.fullmatch(c) for c in unknown):
            return False
        # Over a column of text, a plain word is its name; a legend such as F/S is not.
        if any(_USUAL_NAME.fullmatch(c) or (c in beside and c.isalpha()) for c in unknown):
            return False
        if self.usual_names(row) > self.usual_names(row - 1):
            return False
        text_is_bare = not beside and ((self.kinds[row - 1] >= WORD) & ~self.value_columns).any()
        return 3 * sum(map(_is_unit, over)) >= len(over) or bool(text_is_bare and len(over) > 1)

    def has_periods(self, row: int) -> bool:
        """Whether its values could head columns: years, dates, or 1, 2, 3."""
        cells = self.region.cells(row)
        values = [cells[c] for c in np.flatnonzero(self.kinds[row] == VALUE)]
        counting = len(values) > 2 and values == [str(n + 1) for n in range(len(values))]
        return len(values) > 1 and (counting or all(map(_PERIOD.fullmatch, values)))

    def likeness(self, row: int) -> tuple[int, int, int]:
        """How many of its words recur below, look like the serial numbers below, or do neither."""
        below = [r for r in range(row + 1, self.size) if self.valued[r] or not self.valued.any()]
        recurring = serials = unlike = 0
        for c in np.flatnonzero((self.kinds[row] >= WORD) & ~self.value_columns)[:30].tolist():
            grid, column = self.region.grid, int(self.region.columns[c])
            cell = grid.cell(int(self.region.rows[row]), column).casefold()
            others = {grid.cell(int(self.region.rows[r]), column).casefold() for r in below}
            pattern = re.sub("9+", "9", shape(cell))
            if cell in others:
                recurring += 1
            elif "9" in pattern and pattern in {re.sub("9+", "9", shape(o)) for o in others}:
                serials += 1
            else:
                unlike += 1
        return recurring, serials, unlike


def find_header(region: Region, line: int | None, notes: list[str]) -> Header:
    """`line` is the user's word on the header's line, with 0 for none."""
    top = _Top(region)
    if line:
        row, headed = _row_on_line(region, line), True
    else:
        row = _first_row(top, line is None)
        headed = line is None and _is_header(top, row)
    blanks = [""] * len(region.columns)
    titles, units, body, above = blanks, blanks, row, row
    if headed:
        titles, body = region.cells(row), row + 1
        if body < top.size and top.is_units(body):
            units = [_unit(cell) for cell in region.cells(body)]
            notes.append(f"Line {region.line(body)} was read as the units of the columns.")
            body += 1
        if row and not region.after_gap(row) and (joined := _grouped(region, row)):
            titles, above = joined, row - 1
            notes.append(
                f"The column names join {on_lines([region.line(above), region.line(row)])}."
            )
    else:
        notes.append("There is no header: the first row is data.")
    if above:
        text = " / ".join(region.quote(index) for index in range(min(above, 5)))
        lines = on_lines(region.grid.lines[region.rows[:above]])
        notes.append(f"Set aside {lines}, above the table: {quoted(text)}.")
    if not headed:
        return Header(titles, units, body)
    return Header(titles, units, body, row, int(region.grid.fields[region.rows[row]]))


def _row_on_line(region: Region, line: int) -> int:
    found = np.flatnonzero(region.grid.lines[region.rows] == line)
    if not len(found):
        raise InputError(
            f"Line {line} is empty or outside the table, so it cannot be the header.",
            code="bad-header-line",
        )
    return int(found[0])


def _first_row(top: _Top, may_be_header: bool) -> int:
    """The header if there is one, and otherwise the first row of data."""
    data = next((row for row in range(top.size) if top.is_data(row)), top.size)
    candidates = [row for row in range(data) if top.names_values(row)] if may_be_header else []
    if not candidates:
        return next((row for row in range(top.size) if not top.is_title(row)), 0)
    header = candidates[0]
    for row in candidates[1:]:
        if _displaces(top, row, header):
            header = row
    # Below a title, a header that holds years is not all words.
    for row in range(header + 1, min(data + 1, top.size)):
        if top.counts[row] > top.counts[header] and top.has_periods(row) and top.usual_names(row):
            return row
    return header


def _displaces(top: _Top, row: int, header: int) -> bool:
    """Whether a later row of words is the header, and the earlier one a title."""
    names, later = top.filled(header), top.filled(row)
    if top.is_detail(header) or top.region.after_gap(header + 1):
        return not any(top.likeness(row)[:2]) or top.usual_names(row) > 0
    if top.is_units(row) and row == header + 1 and (top.width > 1 or top.usual_names(header)):
        return False
    if top.usual_names(row) > top.usual_names(header):
        return True
    if any(top.likeness(row)[:2]) or any(map(_MISTYPED_NUMBER.fullmatch, later)):
        return False
    misfit = [abs(top.counts[r] - top.width) for r in (header, row)]
    if misfit[1] != misfit[0]:
        return bool(misfit[1] < misfit[0])
    if top.usual_names(row) and top.usual_names(row) == top.usual_names(header):
        return True
    sentence = len(names) == 1 and len(names[0].split()) > 2 and not top.usual_names(header)
    with_unit = len(later) == 1 and bool(split_unit(later[0])[1])
    return sentence or with_unit or len(set(names)) < len(set(later))


def _is_header(top: _Top, row: int) -> bool:
    verdict = _verdict(top, row)
    if verdict is not None:
        return verdict
    line = top.region.line(row)
    raise Ambiguity(
        f"Does line {line}, {quoted(top.region.quote(row))}, name the columns, or is it data?",
        "header_line",
        [Alternative(line, "column names"), Alternative(0, "a row of data")],
    )


def _verdict(top: _Top, row: int) -> bool | None:
    """Whether the row is a header; None if the evidence points both ways."""
    cells, kinds = top.region.cells(row), top.kinds[row]
    recurring, serials, unlike = top.likeness(row)
    usual, values = top.usual_names(row), int((kinds == VALUE).sum())
    over = [cells[c] for c in np.flatnonzero((kinds >= WORD) & top.value_columns)]
    names = sum(not _MISTYPED_NUMBER.fullmatch(cell) for cell in over)
    if not values:
        if usual > recurring + serials or names > recurring + serials or (usual and names):
            return True
        if over:
            return None
        return not (recurring or serials or top.valued.any())
    if recurring or serials:
        return False if names <= values else None
    if top.has_periods(row) and row + 1 < top.size and not top.has_periods(row + 1):
        if usual or names:
            return True
        periods = all(_PERIOD.fullmatch(cell) for cell in top.filled(row) if kind_of(cell) == VALUE)
        if periods and not _is_like_the_rest(top, row):
            return None
    if names > values or (names and usual):
        return True
    return None if names or (usual and unlike and values > 1) else False


def _is_like_the_rest(top: _Top, row: int) -> bool:
    """Whether the columns hold other years or dates, so that this row's are nothing special."""
    columns = np.flatnonzero(top.kinds[row] == VALUE)[:10].tolist()
    below = [top.region.cells(r) for r in range(row + 1, min(row + 20, top.size))]
    return all(any(_PERIOD.fullmatch(cells[c]) for cells in below) for c in columns)


def _is_unit(cell: str) -> bool:
    spelled = cell.casefold() in USAGE_SPELLINGS or temperature_unit(cell) or pressure_unit(cell)
    return bool(spelled or _UNIT_CELL.fullmatch(cell))


def _unit(cell: str) -> str:
    return "" if kind_of(cell) == MISSING else cell.strip("()[] -")


def _grouped(region: Region, row: int) -> list[str] | None:
    """Names such as “2014 EFC”, where the header needs the row above to tell its columns apart."""
    groups, names = region.cells(row - 1), region.cells(row)
    filled = [name.casefold() for name in names if name]
    repeats = len(set(filled)) < len(filled)
    if sum(map(bool, groups)) < 2 or not (repeats or len(filled) < len(names)):
        return None
    if groups[0].endswith(":") or region.grid.separator == " ":
        return None
    joined, group = [], ""
    for own, name in zip(groups, names, strict=True):
        group = own or (group if name else "")
        needed = group != name and (not name or filled.count(name.casefold()) > 1)
        joined.append(f"{group} {name}".strip() if needed else name)
    return joined if joined != names else None
