"""Rival readings of which units failed: by a reason, a claim or a date that is left unread."""

import math
import re
from collections.abc import Iterator

import numpy as np

from core.records.weighing.doubt import (
    BEYOND_DOUBT,
    WORTH_A_QUESTION,
    WORTH_A_WARNING,
    Doubt,
    Rival,
)
from core.records.weighing.evidence import Hearing, ages_in, are_years, comes_by_chance
from core.tables.levels import folded, levels_of
from core.tables.roles import concepts, headings
from core.tables.roles.reasons import is_planned, marks_by_filling, says_removed, tells_no_failure
from core.tables.roles.status import Meaning, guess_meaning, known_meaning, status_values
from core.tables.roles.values import holds_numbers, units_named
from core.tables.roles.words import words
from core.tables.table import Column
from core.wording import listed


def statuses(hearing: Hearing) -> Iterator[Doubt]:
    """Where every removal counts as a failure, and another column may say that some were not."""
    roles, table = hearing.roles, hearing.table
    if roles.layout not in ("ages", "service") or roles.has("meter_now"):
        return
    status = roles.status_column(table, hearing.meanings)
    if status is not None and not _says_only_removed(table.column(status)):
        return
    for column in table.columns:
        role = roles.of(column.name)
        if role in (None, "mode", "date") and column.name != status:
            support = _support(hearing, column, role, beside_status=status is not None)
            if support:
                yield _doubt(column, role, support, status)


def _says_only_removed(status: Column) -> bool:
    return any(map(says_removed, status_values(status) or ()))


def _support(hearing: Hearing, column: Column, role: str | None, beside_status: bool) -> float:
    blank = float(column.blanks().mean()) if len(column.values) else 1.0
    if blank == 1:
        return 0.0
    worded = column.kind == "text" and not holds_numbers(column)
    if worded and _holds_reasons(hearing.sample.column(column.name), role):
        return WORTH_A_QUESTION
    if not worded and role is None and concepts.REASON(column):
        codes = status_values(hearing.sample.column(column.name)) or ()
        if 1 < len(codes) <= min(12, len(column.values) / 3):
            return WORTH_A_QUESTION
    if role is None and not beside_status and _holds_codes(hearing.sample.column(column.name)):
        return WORTH_A_QUESTION
    if column.kind == "number" and marks_by_filling(sampled := hearing.sample.column(column.name)):
        # A sum paid on a claim is zero where there was none.
        blank += float((sampled.values == 0).mean()) if len(sampled.values) else 0.0
    if beside_status or hearing.roles.layout == "service" or not blank:
        return 0.0
    if column.kind == "date" and concepts.FAILURE_DATE(column) and blank >= 0.1:
        return BEYOND_DOUBT
    if concepts.CLAIM(column):
        return WORTH_A_QUESTION
    # A few blanks are gaps in the records, and so may any be under a heading such as “Notes”.
    remarks = concepts.DESCRIPTION(column) and not _remarks_on_failures(hearing, column.name)
    return (blank >= 0.15) * (WORTH_A_WARNING if remarks else WORTH_A_QUESTION)


def _remarks_on_failures(hearing: Hearing, name: str) -> bool:
    """Whether remarks speak of faults, or the rows without one differ in age, as survivors do."""
    column, age = hearing.sample.column(name), hearing.holder("age")
    silent = column.blanks()
    written = column.texts()[~silent][:200]
    if 3 * sum("failed" in map(known_meaning, words(text)) for text in written) > len(written):
        return True
    if age is None or min(silent.sum(), (~silent).sum()) < 3:
        return False
    # Wilcoxon's rank sum, beyond its two-sided 5 % point.
    ages = ages_in(age)
    ordered = np.sort(ages)
    ranks = (np.searchsorted(ordered, ages) + np.searchsorted(ordered, ages, "right")) / 2
    spread = np.sqrt(silent.sum() * (~silent).sum() * (len(ages) + 1) / 12)
    return bool(abs((ranks[silent] - len(ages) / 2).sum()) > 1.96 * spread)


def _holds_codes(column: Column) -> bool:
    """A few short values in no order. Round numbers are the levels of a test."""
    values = status_values(column) or []
    if not 2 <= len(values) <= min(12, len(column.values) / 3) or column.unit:
        return False
    if not headings.is_unexplained(column) or headings.age_rank(column) or units_named(column):
        return False
    if not comes_by_chance(column):
        return False
    if all(value.isdecimal() and len(value) <= 4 for value in values):
        return math.gcd(*map(int, values)) < 5 and not are_years(column)
    stems = {re.sub(r"[\d\W]", "", value) for value in values}
    return len(stems) > 1 and all(1 < len(value) <= 4 for value in values)


def _holds_reasons(column: Column, role: str | None) -> bool:
    values = [value for value in levels_of(column).by_text if value]
    if len(values) < 2 and not column.blanks().any():
        return False
    if any(map(is_planned, values)):
        return True
    if role is not None or concepts.DESCRIPTION(column) or units_named(column):
        return False
    # Names of places and makes tend to be numbered, or to share a word.
    wordy = not any(re.search(r"\d", value) or len(value) < 3 for value in values)
    shared = set.intersection(*(set(value.split()) for value in values or [""]))
    recurring = len(values) <= 0.6 * len(column.values)
    return bool(concepts.REASON(column) or (wordy and recurring and not shared))


def _doubt(column: Column, role: str | None, support: float, status: str | None) -> Doubt:
    name, values = column.name, status_values(column)
    roles = {name: "status"} | ({status: "unused"} if status else {})
    reason = (
        "Every unit is read as failed." if status is None else "A removal need not be a failure."
    )
    question = f"Does column “{name}” say which units failed?"
    if values is None or marks_by_filling(column):
        planned = column.kind == "text" and any(map(is_planned, levels_of(column).by_text))
        label = f"A unit failed if “{name}” " + ("names a fault" if planned else "is filled in")
        label += " and not 0" * bool(column.kind == "number" and (column.values == 0).any())
        rivals = [Rival(label, roles, support)]
    else:
        rivals = [*_sorted_out(column, values, roles)]
        rivals.append(Rival(f"Say what each value of “{name}” means", roles, support))
    if role == "mode" and values and not status:
        every: tuple[tuple[str, Meaning], ...] = tuple(
            (v, "failed") for v in values if is_planned(v)
        )
        rivals.append(Rival("Every unit failed", {name: "mode"}, meanings=every))
        return Doubt("status", (), reason, question, tuple(rivals))
    return Doubt("status", (name,), reason, question, tuple(rivals), f"Do not use “{name}”")


def _sorted_out(column: Column, values: list[str], roles: dict[str, str]) -> Iterator[Rival]:
    """The likeliest meaning of every value at once, if some are failures and some are not."""
    known = {value: guess_meaning(column, value, values) for value in values}
    meant: dict[str, Meaning] = {
        value: known[value] or ("running" if tells_no_failure(value) else "failed")
        for value in values
    }
    written = (column.text(row) for row in levels_of(column).first)
    failures = [text for text in written if meant[folded(text)] != "running"]
    if 0 < len(failures) < len(values):
        meanings = tuple((value, meant[value]) for value in values if not known[value])
        label = f"Only these failed: {listed(failures, 8)}"
        yield Rival(label, roles, WORTH_A_QUESTION + 0.5, meanings)
