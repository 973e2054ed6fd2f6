"""What a cell looks like, before its column says what it is."""

import functools
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from core.arrays import Array

BLANK, MISSING, VALUE, WORD, TOTAL = range(5)
"""Kinds of cell. A value is a number or a date; MISSING is a word such as n/a."""

JOINT = "\0"
"""Between the cells of a strand: part of one column, held as one string to save memory."""
STORED = "\2"
"""Before a number that a workbook stored as a number, so that its spelling is not in doubt."""
VISIBLE = {JOINT: "␀", STORED: "␂"}
"""What stands for those two characters where a file holds them."""

NO_VALUE = "#NO VALUE"
"""Stands for a formula whose result was never saved."""
MARK_BEFORE, MARK_AFTER = r"(?:[<>]=?|[≤≥]) ?", r" ?\+"
"""Around a number that is only a bound, as in >655 and 655+."""

MISSING_WORDS = frozenset(
    {"na", "n/a", "n.a.", "n.a", "<na>", "nan", "nat", "null", "none", "\\n", "(blank)", "."}
    | {"-", "--", "–", "—"}
)
UNITS = (
    r"(?:h|hrs?|hours?|fh|min|minutes?|sec|seconds?|days?|weeks?|months?|years?|yrs?|km|mi|miles?"
    r"|nm|mm|cycles?|efc|rounds?|rds|landings?|starts?|kg|kn|kv|kw|mw|rpm|psia?|m?bar|[kmh]pa"
    r"|°\s?[cfr]|%)"
)
"""Units that cannot be mistaken for a status letter or the end of a serial number."""
CURRENCY = "[$€£¥₹]"
"""The signs that may stand before or after a sum of money."""

MONTH_NAMES = (
    "january januar janvier janv enero ene januari gennaio gen janeiro jän jänner",
    "february februar février févr fév febrero februari febbraio fevereiro fev",
    "march märz mär mrz mars marzo maart mrt março",
    "april avril avr abril abr aprile",
    "may mai mayo mei maggio mag maio maj",
    "june juni juin junio giugno giu junho",
    "july juli juillet juil julio luglio lug julho",
    "august août agosto ago augustus",
    "september sept septembre septiembre settembre set setembro",
    "october oktober okt octobre octubre ottobre ott outubro out",
    "november novembre noviembre novembro",
    "december dezember dez décembre déc diciembre dic dicembre dezembro",
)
MONTHS = {
    name: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in (names[:3], *names.split())
}

_MONTH = f"(?:{'|'.join(MONTHS)})\\.?"
_NUMBER = r"[+\-−]?(?:9+(?:[.,'’ ]99+9|,99(?=,))*(?:[.,]9*)?|[.,]9+)(?:e[+\-−]?9+)?"
_DAY = (
    rf"(?:[a-z]{{3,9}},? )?(?:9+ ?[-/.年] ?9+ ?[-/.月] ?9+[.日]?"
    rf"|9+(?:st|nd|rd|th|\.)?[-/ ]?{_MONTH}[-/ ,]*9+|{_MONTH}[-/ ]?9+(?:st|nd|rd|th)?[-/ ,]+9+)"
)
_VALUE = re.compile(
    rf"{STORED}.*|{_NUMBER}(?: ?{UNITS}|{MARK_AFTER})?|{MARK_BEFORE}{_NUMBER}"
    rf"|-?{CURRENCY} ?{_NUMBER}|{_NUMBER} ?{CURRENCY}"
    rf"|{_DAY}(?:[t ,]+9+:99.*)?|9+(?:[.,'’ ]999)*:99(?::99)?",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"(?:(?:grand|sub)[- ]?)?(?:totals?|totaal|totale|totaux|totalt|sum|summe|summa|suma|som|somme"
    r"|gesamt|gesamtsumme|gesamtergebnis|insgesamt|zwischensumme|итого|всего|合计|合計|σ)\b.{0,40}"
    r"|.{1,40} (?:sub)?total:?",
    re.IGNORECASE,
)
_RULER = re.compile(r"[-=_+:| ]*(?:---|===|___)[-=_+:| ]*")

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NINES = str.maketrans("0123456789", "9" * 10)
_SPACES = re.compile("[\u00a0\u2007\u2009\u202f\u3000]")
_UNSEEN = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_WIDE_LETTERS = re.compile("[０-９Ａ-Ｚａ-ｚ]+")
_PADDED = re.compile(r"[\s␀]")
_PADDING = " \t\n\r\v\f␀"
_GUARDED = re.compile(r"""(?<![^\0])(?:="([^"\0]*)"(?![^\0])|'(?=\s*[=+\-@]))""")


def shape(text: str) -> str:
    """With 9 for every digit, so that the cells of a column have few shapes between them."""
    return text.translate(_NINES)


@functools.lru_cache(maxsize=4096)
def _kind_of_shape(text: str) -> int:
    if not text or _RULER.fullmatch(text[:200]):
        return BLANK if not text else MISSING
    if len(text) > 400:
        return WORD
    if text.lower() in MISSING_WORDS:
        return MISSING
    if _VALUE.fullmatch(text if text.isascii() else shape(text.translate(FULL_WIDTH))):
        return VALUE
    return TOTAL if _TOTAL.fullmatch(text) else WORD


def kind_of(cell: str) -> int:
    return _kind_of_shape(shape(cell))


def is_plain(strand: str) -> bool:
    """Whether it holds only digits, points, signs and exponents, as most large columns do."""
    return strand.isascii() and not strand.encode().translate(None, b"0123456789.+-eE\0")


def strand_of(cells: Sequence[str]) -> tuple[str, Array | int]:
    """The cells, trimmed and joined, and their kinds (one kind if they are all alike)."""
    strand = JOINT.join(cells)
    if not (strand.isascii() and not strand.encode().translate(None, b"0123456789.\0")):
        strand = _tidied(strand)
    elif "" not in cells and "." not in cells:
        return strand, VALUE
    shapes = shape(strand).split(JOINT)
    kinds = {text: _kind_of_shape(text) for text in set(shapes)}
    if len(alike := set(kinds.values())) == 1:
        return strand, alike.pop()
    return strand, np.fromiter(map(kinds.__getitem__, shapes), np.uint8, len(shapes))


def _tidied(strand: str) -> str:
    if not strand.isascii():
        strand = unicodedata.normalize("NFC", _UNSEEN.sub("", _SPACES.sub(" ", strand)))
        strand = _WIDE_LETTERS.sub(lambda match: match[0].translate(FULL_WIDTH), strand)
    if _PADDED.search(strand):
        strand = JOINT.join([cell.strip(_PADDING) for cell in strand.split(JOINT)])
    # ="007" keeps Excel from dropping zeros, and '=x keeps it from running a formula.
    if '="' in strand or "'" in strand:
        strand = _GUARDED.sub(r"\1", strand)
    return strand


def without_markers(text: str) -> str:
    return text.replace(JOINT, VISIBLE[JOINT]).replace(STORED, VISIBLE[STORED])
