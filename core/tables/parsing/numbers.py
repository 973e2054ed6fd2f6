"""Numbers in the spellings of many countries."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import msgspec
import numpy as np

from core.arrays import Floats
from core.formatting import exact
from core.progress import Progress
from core.tables.options import Alternative, Ambiguity, Decimal
from core.tables.parsing.cells import (
    CURRENCY,
    FULL_WIDTH,
    JOINT,
    MARK_AFTER,
    MARK_BEFORE,
    STORED,
    UNITS,
    is_plain,
    shape,
)
from core.wording import quoted

_FOLDED = FULL_WIDTH | {ord("−"): ord("-"), ord("–"): ord("-"), ord("’"): ord("'")}
_SUFFIX = re.compile(rf"(.*\d) ?({UNITS}|{CURRENCY})", re.IGNORECASE)
_PREFIX = re.compile(rf"(-?)({CURRENCY}) ?(.+)")
_JSON_NUMBERS = msgspec.json.Decoder(list[float])
_EXPONENT = r"(?:[eE][+-]?\d+)?"


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+" for mark in (thousands, " ", "'"))
    lakhs = rf"[1-9]\d?(?:{thousands}\d\d)+{thousands}\d{{3}}" if thousands == "," else "(?!)"
    whole = rf"(?:\d+|{grouped}|{lakhs})"
    return re.compile(rf"[+-]?(?:{whole}(?:{decimal}\d*)?|{decimal}\d+){_EXPONENT}", re.ASCII)


_SPELLINGS: dict[Decimal, re.Pattern[str]] = {
    "point": _spelling(r"\.", ","),
    "comma": _spelling(",", r"\."),
}
_TO_PLAIN: dict[Decimal, dict[int, str | None]] = {
    "point": {ord(mark): None for mark in ", '"},
    "comma": {ord(mark): None for mark in ". '"} | {ord(","): "."},
}
_MARK: dict[Decimal, str] = {"point": ".", "comma": ","}
_OTHER: dict[Decimal, Decimal] = {"point": "comma", "comma": "point"}


def _cells_like(pattern: str) -> re.Pattern[str]:
    """Finds whole cells in a strand that has a joint put before it."""
    before, after = f"{MARK_BEFORE}|-?{CURRENCY} ?", f" ?{UNITS}| ?{CURRENCY}|{MARK_AFTER}"
    number = rf"(?:{before})?([+\-−]?(?:{pattern}))(?:{after})?"
    return re.compile(rf"\0{number}(?![^\0])", re.ASCII | re.I)


def _proof(decimal: str, thousands: str) -> re.Pattern[str]:
    return _cells_like(
        rf"(?![1-9]\d{{0,2}}{decimal}\d{{3}}(?![\de]))(?:\d+(?:[{thousands} '’]\d{{3}})*)?"
        rf"{decimal}\d+{_EXPONENT}|[1-9]\d{{0,2}}(?:{thousands}\d{{3}}){{2,}}"
    )


_PROOFS: dict[Decimal, re.Pattern[str]] = {"point": _proof(r"\.", ","), "comma": _proof(",", r"\.")}
_TWO_WAYS = {mark: _cells_like(rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}") for mark in ".,"}
_HUNDREDS = _cells_like(r"[1-9]\d\d")
_WITH_EXPONENT = _cells_like(r"\de[+-]\d\d")
_UNGROUPED = _cells_like(r"[1-9]\d{3,}")


def plain_number(cell: str, decimal: Decimal, strictly: bool = False) -> tuple[str, str] | None:
    """The number with a decimal point and no grouping, and its unit; None if it is no number.

    A cell that only the other decimal mark can explain is read that way, unless `strictly`.
    """
    if cell.startswith(STORED):
        return (cell[1:], "") if cell[-1].isdigit() else None
    text, unit = cell if cell.isascii() else cell.translate(_FOLDED), ""
    if not text[-1:].isdigit() and len(text) < 60 and (match := _SUFFIX.fullmatch(text)):
        text, unit = match.groups()
    elif not text[:1].isdigit() and (match := _PREFIX.fullmatch(text)):
        text, unit = match[1] + match[3], match[2]
    for way in (decimal,) if strictly else (decimal, _OTHER[decimal]):
        if _SPELLINGS[way].fullmatch(text):
            plain = text.translate(_TO_PLAIN[way])
            return (plain, unit) if math.isfinite(float(plain)) else None
    return None


def strand_numbers(strand: str, decimal: Decimal) -> Floats | None:
    """All the cells at once, NaN for blanks. None if any needs to be looked at by itself."""
    if decimal == "point" and is_plain(plain := strand.replace(STORED, "")):
        text = plain
    elif _is_regular(strand, decimal):
        text = strand.translate(_TO_PLAIN[decimal])
    else:
        return None
    try:
        # JSON's numbers are a subset of ours, and msgspec parses them exactly and far faster.
        values = np.array(_JSON_NUMBERS.decode(f"[{text.replace(JOINT, ',') or 'blank'}]"))
    except msgspec.DecodeError:
        try:
            values = np.array([float(cell or "nan") for cell in text.split(JOINT)])
        except ValueError:
            return None
    return None if np.isinf(values).any() else values


def _is_regular(strand: str, decimal: Decimal) -> bool:
    shapes = set(shape(strand).split(JOINT)) - {""}
    # A shape hides the zero that shows 0.419 not to be 419.
    zero_first = re.search(rf"\0[+-]?0\d*[ '{_MARK[_OTHER[decimal]]}]", JOINT + strand)
    return all(map(_SPELLINGS[decimal].fullmatch, shapes)) and not zero_first


@dataclass
class Evidence:
    """What a column's cells show: `proofs` can be read one way only, `doubtful` in two."""

    title: str
    strands: Sequence[str]
    proofs: dict[Decimal, str] = field(default_factory=dict)
    doubtful: list[str] = field(default_factory=list)

    def gather(self, progress: Progress) -> None:
        for strand in self.strands:
            progress.check()
            points, commas = "." in strand, "," in strand
            if not (commas or points) or (not commas and list(self.proofs) == ["point"]):
                continue
            text = JOINT + (strand if strand.isascii() else strand.translate(_FOLDED))
            for way, proof in _PROOFS.items():
                possible = commas or way == "point" or not self.proofs
                if way not in self.proofs and possible and (match := proof.search(text)):
                    self.proofs[way] = match[1]
        if list(self.proofs) != ["point"] or any("," in strand for strand in self.strands):
            self.doubtful = self.found(_TWO_WAYS.values(), progress)

    def found(self, patterns: Iterable[re.Pattern[str]], progress: Progress) -> list[str]:
        """The first distinct cells that match: fifty, or a few more."""
        cells: dict[str, None] = {}
        for strand in self.strands:
            progress.check()
            text = JOINT + (strand if strand.isascii() else strand.translate(_FOLDED))
            for pattern in patterns:
                cells.update(dict.fromkeys(pattern.findall(text)))
            if len(cells) >= 50:
                break
        return list(cells)


@dataclass(frozen=True)
class Convention:
    """`strict` is set where the other mark groups thousands, so that 1,41 is a slip of the hand."""

    decimal: Decimal = "point"
    strict: bool = False


def conventions(
    columns: Sequence[Evidence],
    separator: str | None,
    wanted: Decimal | None,
    notes: list[str],
    progress: Progress,
) -> list[Convention]:
    """The decimal mark of each column, from its own cells or else from those of the others."""
    for column in columns:
        column.gather(progress)
    proved = {way for column in columns for way in column.proofs}
    settled = []
    remarks: dict[Decimal, str] = {}
    for column in columns:
        decimal = wanted or _decimal(column, proved, separator, progress)
        grouped = [cell for cell in column.doubtful if _MARK[decimal] not in cell]
        settled.append(Convention(decimal, bool(grouped)))
        assumed = not column.proofs and separator not in (",", " ")
        if column.doubtful and (grouped or assumed or decimal == "comma"):
            cell = (grouped or column.doubtful)[0]
            remarks.setdefault(decimal, f"{quoted(cell)} was read as {_value(cell, decimal)}")
        elif "comma" in column.proofs:
            cell = column.proofs["comma"]
            remarks.setdefault("comma", f"{quoted(cell)} was read as {_value(cell, 'comma')}")
        if len(column.proofs) > 1:
            notes.append(
                f"The column {quoted(column.title)} mixes decimal points and commas: "
                f"{quoted(column.proofs['point'])} and {quoted(column.proofs['comma'])}."
            )
    notes += [f"The decimal mark is a {way}: {remark}." for way, remark in remarks.items()]
    return settled


def _value(cell: str, decimal: Decimal) -> str:
    number = plain_number(cell, decimal)
    return exact(float(number[0])) if number else cell


def _decimal(
    column: Evidence, proved: set[Decimal], separator: str | None, progress: Progress
) -> Decimal:
    if len(column.proofs) == 1:
        return next(iter(column.proofs))
    if not column.doubtful:
        return "point"
    marks = {cell[-4] for cell in column.doubtful}
    # Commas that part cells speak for decimal points, whatever a quoted “1,2” elsewhere says.
    if len(proved) == 1 and not (separator == "," and proved == {"comma"} and marks == {"."}):
        return next(iter(proved))
    if marks == {"."} and not column.proofs and separator in (",", " ") and proved != {"comma"}:
        return "point"
    # What writes 2e-07 is a program, and programs do not group thousands with points.
    if marks == {"."} and not proved and column.found([_WITH_EXPONENT], progress):
        return "point"
    if len(marks) == 1 and not proved and _is_plainly_grouped(column, progress):
        return "point" if marks == {","} else "comma"
    examples = column.doubtful[:3]
    ways: list[Decimal] = ["point", "comma"]
    raise Ambiguity(
        f"In {quoted(column.title)}, does {quoted(examples[0])} mean "
        f"{' or '.join(_value(examples[0], way) for way in ways)}? Nothing in the file settles it.",
        "decimal",
        [
            Alternative(way, _meaning(way, examples[0]), tuple(_value(c, way) for c in examples))
            for way in ways
        ],
    )


def _meaning(way: Decimal, cell: str) -> str:
    if _MARK[way] in cell:
        return f"a decimal {way}"
    return f"a {_OTHER[way]} between thousands"


def _is_plainly_grouped(column: Evidence, progress: Progress) -> bool:
    """Many cells like 4,320 beside 812 and never 4320: no format writes decimals so.

    One that keeps the last zero of 4,320 would write 812,000.
    """
    return (
        len(column.doubtful) >= 30
        and any(cell.endswith("0") for cell in column.doubtful)
        and len(column.found([_HUNDREDS], progress)) >= 3
        and not column.found([_UNGROUPED], progress)
    )
