"""Status words and their meanings. A word that could mean two things is given neither."""

import re
from collections.abc import Collection
from typing import Literal

import numpy as np

from core.tables.levels import folded, levels_of
from core.tables.parsing.cells import MISSING_WORDS
from core.tables.roles import concepts, languages
from core.tables.roles.words import phrase, vocabulary, words
from core.tables.table import Column

Meaning = Literal["failed", "running", "exact", "found", "interval", "ramp"]
"""What a status says. "failed" leaves open whether the age is "exact" or when it was "found"."""
MEANINGS: dict[Meaning, str] = {
    "failed": "Failed",
    "running": "Still running",
    "exact": "Failed at that age",
    "found": "Found failed by then",
    "interval": "Failed between ages",
    "ramp": "Failed on the ramp",
}
MOST_WORDS = 40
"""A column with more distinct values than this is not a status."""

_FOUND_AT_INSPECTION = vocabulary(
    "cracked, crack, cracks, crack found, corroded, leaking, worn, worn out, defect found, rejected"
)
_SOUND_AT_INSPECTION = vocabulary(
    "uncracked, not cracked, no crack, no cracks, crack free, sound, no defect, no defects, pass, "
    "passed, no defect found, no defects found, no crack found, no cracks found"
)
_WORDS: dict[Meaning, frozenset[str]] = {
    "failed": _FOUND_AT_INSPECTION
    | vocabulary(
        "failed, failure, failures, fail, fails, broken, broke, dead, died, death, defective, "
        "defect, leaked, faulty, fractured, ruptured, burst, breakdown, event, uncensored, "
        "not censored, unserviceable, not ok, nok, en failure"
    ),
    "running": _SOUND_AT_INSPECTION
    | vocabulary(
        "running, still running, suspended, suspension, suspensions, suspend, susp, censored, "
        "censor, right, right censored, survived, survivor, survivors, surviving, alive, ok, okay, "
        "good, working, operating, operational, in service, serviceable, intact, unfailed, "
        "not failed, no failure, non failure, did not fail, unbroken, runout, run out, healthy, "
        "still in service, still working, failure free, en service, em service"
    ),
    "exact": vocabulary("exact, exact failure, hold failure, failed on hold, failed in hold"),
    "found": vocabulary("left, left censored, found, found failed, found cracked"),
    "interval": vocabulary("interval, interval censored"),
    "ramp": vocabulary("ramp, ramp failure, failed on ramp, failed on the ramp"),
}
_KNOWN = {word: meaning for meaning, listed in _WORDS.items() for word in listed}
_YES = vocabulary("1, yes, y, true, t") | languages.YES
_NO = vocabulary("0, no, n, false") | languages.NO
NO_MODE = MISSING_WORDS | vocabulary(", 0, no fault, no fault found, nff, nil, not applicable")
_NEUTRAL = vocabulary("status, state, outcome, result, condition, finding, category, f s, f c")
_FILLERS = vocabulary(
    "is, was, has, flag, indicator, ind, code, observed, occurred, unit, part, inspection, test, "
    "y, n, yes, or"
)
# JMP and SAS users write 1 for a censored unit under these headings, and R users 1 for a failure.
_TWO_FACED = vocabulary("censor, cens, censoring, censorship, cnsr")


def _heading(column: Column) -> list[str]:
    said = words(re.sub(r"\(.*\)|\[.*\]|\byes\W+no\b", "", column.name, flags=re.IGNORECASE))
    return [word for word in said if not word.isdigit() and word not in _FILLERS]


def _yes_means(column: Column) -> Meaning | None:
    """What a heading such as "failed" or "censored" says of a unit that is marked yes."""
    said = " ".join(word for word in _heading(column) if word not in _NEUTRAL)
    meaning = None if said in _TWO_FACED or said == "right" else _KNOWN.get(said)
    return meaning if meaning in ("failed", "running") else None


def _legend(column: Column) -> dict[str, Meaning | None]:
    """The codes that a heading explains, as in "Status (0 = failed)" or "Status (failed: 0)"."""
    legend = {}
    for part in re.split(r"[,;()\[\]/]|\s(?=-?\w\s*[=:])", f"{column.name}, {column.unit}"):
        sides = [folded(side) for side in re.split("[=:]", part)]
        if len(sides) == 2 and all(sides):
            code, said = sorted(sides, key=len)
            legend[code] = _KNOWN.get(phrase(said))
    return legend


def is_status_heading(column: Column) -> bool:
    said = _heading(column)
    return not concepts.COUNT(column) and bool(
        _yes_means(column)
        or (_NEUTRAL | _TWO_FACED).intersection([*said, " ".join(said)])
        or any(_legend(column).values())
    )


def _opposite(meaning: Meaning | None) -> Meaning | None:
    return "running" if meaning == "failed" else "failed" if meaning == "running" else None


def _without_digits(text: str) -> list[str]:
    return [word for word in words(text) if not word.isdigit()]


def _binary(column: Column, value: str, values: Collection[str]) -> Meaning | None:
    """The meaning of 0, 1, yes or no, which only the heading can give."""
    codes = {v for v in values if re.fullmatch(r"-?[\d.]+", v)}
    if value in codes and not codes <= {"0", "1"}:
        return None  # 1 is a survivor among R's 1 and 2, and a failure among -1, 0 and 1
    if legend := _legend(column):
        told = [(code in _YES, meaning) for code, meaning in legend.items() if code in _YES | _NO]
        yes = next((m if is_yes else _opposite(m) for is_yes, m in told), None)
    elif re.search("[=:]", column.name + column.unit):
        yes = None  # the heading explains its codes in a way that was not understood
    elif value in codes and _without_digits(f"{column.name} {column.unit}") == ["status"]:
        yes = "failed"
    else:
        yes = _yes_means(column)
    return yes if value in _YES else _opposite(yes)


def _initial(column: Column, letter: str, values: Collection[str]) -> Meaning | None:
    """A single letter is read only in company that leaves no doubt."""
    others = {v for v in values if v and v != letter}
    known = {_KNOWN.get(phrase(v)) for v in others}
    if letter == "f":
        if others & (_YES - {"0", "1"}):
            return _binary(column, letter, values)
        return "failed" if others & set("scplri") or (known - {None}) else None
    beside_failures = "f" in others or "failed" in known
    if letter in "sp":
        return "running" if beside_failures else None
    if letter == "c":  # beside OK, S or U it could stand for cracked
        return (
            "running"
            if beside_failures and not ("running" in known or others & set("spun"))
            else None
        )
    censoring: dict[str, Meaning] = {"l": "found", "r": "running", "i": "interval"}
    return censoring.get(letter) if {"r", "i"} <= {letter, *others} else None


def guess_meaning(column: Column, value: str, values: Collection[str]) -> Meaning | None:
    """The meaning of one of a column's `values` (all folded), or None if it must be asked."""
    if value in (legend := _legend(column)):
        return legend[value]
    if value in _YES or value in _NO:
        return _binary(column, value, values)
    if len(value) == 1:
        if set(values) <= {"f", ""} and value == "f" and not _yes_means(column):
            return "failed" if is_status_heading(column) else None
        return _initial(column, value, values)
    return known_meaning(value)


def known_meaning(value: str) -> Meaning | None:
    """Of a word that means one thing under any heading."""
    # A question mark or a sign in the cell is the writer's doubt, and must not be tidied away.
    return _KNOWN.get(phrase(value)) if re.fullmatch(r"[\w\s.-]*", value) else None


def status_values(column: Column) -> list[str] | None:
    """The column's distinct values, folded, or None if they are too many for a status."""
    if column.kind == "date" or len(set(column.values[:400].astype(str))) > MOST_WORDS:
        return None
    levels = levels_of(column)
    return None if len(levels) > MOST_WORDS else [folded(column.text(r)) for r in levels.first]


def guess_meanings(column: Column) -> list[Meaning | None]:
    """Each row's meaning; None for a blank or a word that is not known."""
    values = status_values(column)
    if values is None:
        return [None] * len(column.values)
    meanings = np.array([guess_meaning(column, value, values) for value in values], dtype=object)
    return list(meanings[levels_of(column).codes].tolist())


def status_rank(column: Column) -> int:
    """How surely this is the status: 3 by heading and values, 2 by values, 1 by heading."""
    values, headed = status_values(column), is_status_heading(column)
    if values is None:
        return 0
    written = [value for value in values if value]
    if written and all(guess_meaning(column, value, values) for value in written):
        if headed:
            return 3
        return 0 if set(written) <= {"left", "right", "l", "r", "i"} else 2
    return 1 if headed else 0


def could_be_status(column: Column, has_role: bool) -> bool:
    """Whether ignoring this column might count survivors as failures."""
    if column.kind == "date":
        return bool(concepts.REMOVED(column) and column.blanks().any())
    values = status_values(column)
    if values is None:
        sample = column.values[:400] if column.kind == "text" else ()
        return column.kind == "text" and (
            is_status_heading(column) or any(phrase(cell) in _KNOWN for cell in sample)
        )
    if not any(values):
        return False
    if is_status_heading(column) or any(phrase(value) in _KNOWN for value in values):
        return True
    if has_role:
        return "" in values or bool(concepts.MODE(column) and not NO_MODE.isdisjoint(values))
    if column.kind == "number":
        return set(values) <= {"", "-1", "0", "1", "2"}
    return 2 <= len(values) <= 4 and len(values) < len(column.values)


def speaks_of_inspections(column: Column, values: Collection[str]) -> bool:
    """Whether a plain failure in this column was, by its words, found at an inspection."""
    said = {phrase(value) for value in values}
    if any(_KNOWN.get(word) == "found" for word in said):
        return False  # failures that were only found have a word of their own
    heading = words(column.name)
    said |= {" ".join(_heading(column)), *heading}
    return bool(said & (_FOUND_AT_INSPECTION | _SOUND_AT_INSPECTION | {"inspection", "finding"}))
