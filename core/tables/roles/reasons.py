"""Columns that tell failures from survivors without being a status: reasons, modes and claims."""

import re
from collections.abc import Collection

import numpy as np

from core.tables.roles.status import NO_MODE, Meaning, could_be_status, known_meaning, status_values
from core.tables.roles.words import phrase
from core.tables.table import Column

_PLANNED = re.compile(
    r"(?<!non.)(?<!not )(?<!no )\b(time.?ex|expir|life.?(limit|ex)|hard.?time|end of test|"
    r"schedul|plann?ed|plan[im]|prevent|prévent|precaution|routine|overhaul|cannibal|robb|"
    r"modif|upgrad|retrofit|campaign|recall|convenience|opportun|transfer|lease|sold\b|"
    r"no fault|nff\b|no trouble|pm\b|geplant|vorbeug|wartung|umbau|program[am])"
)
_REMOVAL = re.compile(r"(?<!not )\b(remov|replac|chang|exchang|swap|pulled|ausgebaut|déposé)|^off$")


def is_planned(value: str) -> bool:
    """Whether a folded value reads as a removal that was no failure."""
    return bool(_PLANNED.search(value))


def says_removed(value: str) -> bool:
    return bool(_REMOVAL.search(value))


def _says_running(value: str) -> bool:
    # Among modes, “right” is a side.
    return known_meaning(value) == "running" and phrase(value) != "right"


def tells_no_failure(value: str) -> bool:
    return value in NO_MODE or is_planned(value) or (len(value) < 25 and _says_running(value))


def marks_by_filling(column: Column) -> bool:
    """Whether its cells are dates, or numbers of claims and the like, which are each different."""
    if (values := status_values(column)) is None:
        return True
    numbers = [value for value in values if not tells_no_failure(value)]
    written = np.isin(
        np.char.lower(Column("", column.values[:400]).texts().astype(str)), numbers
    ).sum()
    numbered = all(len(re.findall(r"\d", value)) > 1 for value in numbers)
    return numbered and len(values) > len(numbers) >= max(3, 0.8 * written)


def mode_is_status(column: Column, meant: Collection[str]) -> bool:
    """Whether a column of failure modes marks survivors too. `meant` are the user's statuses."""
    values = status_values(column) or []
    if any(value in meant for value in values):
        return True
    return could_be_status(column, True) and any(v in NO_MODE or _says_running(v) for v in values)


def meaning_as_mode(value: str) -> Meaning | None:
    """Any mode is a failure. A blank may be an unknown mode, and so is asked about."""
    if _says_running(value):
        return "running"
    return None if tells_no_failure(value) else "failed"
