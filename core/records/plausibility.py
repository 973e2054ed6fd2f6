"""Signs, in the cells rather than the headings, that a table means something other than it seems.

A column that has been given any role, even "Not used", is not suspected.
"""

from collections.abc import Iterator

import numpy as np

from core.arrays import Flags, Texts
from core.errors import Cure
from core.records.answers import QUESTIONS, leaving_out
from core.records.asking import severity_of
from core.records.cells import RUNNING, LifeCells
from core.records.roles import LIFE, TAKES
from core.tables.levels import levels_of
from core.tables.roles.concepts import DESCRIPTION
from core.tables.roles.headings import age_rank, is_unit, plain_unit, unit_in
from core.tables.roles.status import status_rank, status_values
from core.tables.roles.values import could_count, units_named
from core.tables.table import Column

_MOST_SEARCHED = 3
"""A serial stands near the left, and each column searched for one costs a sort."""
_APART = 5
"""Ages that differ by such a factor are likelier to be in two units than of two makes."""


def refuse_mixed_units(cells: LifeCells) -> None:
    """A column that says km in one row and miles in the next."""
    for column in cells.roles.free(cells.table):
        named = units_named(column) or _parting_the_ages(cells, column)
        if units := [plain_unit(unit) for unit in named]:
            unit = np.array(units)[levels_of(column).codes]
            stated = cells.used & (unit != "")
            first = int(stated.argmax())
            cause = (
                f"the unit is “{{}}”, and “{column.text(first)}” in row {first + 1}. Convert the "
                "ages to one unit, or leave this column out if it is not their unit."
            )
            if (mixed := stated & (unit != unit[first])).any():
                cures = [*_one_unit_cures(column, unit, stated), QUESTIONS.ignoring(column.name)]
                known = all(is_unit(name) for name in units if name)
                severity = "error" if known else severity_of(cells, "kind")
                cells.faults(mixed, column.name, cause, severity, code="unit-mismatch", cures=cures)


def _parting_the_ages(cells: LifeCells, column: Column) -> list[str]:
    """Its few words, if it stands beside ages of no stated unit, which differ in size by it."""
    name, names = cells.roles.column("age"), list(cells.table.names)
    if (
        name is None
        or abs(names.index(column.name) - names.index(name)) > 1
        or column.kind != "text"
    ):
        return []
    age, values = cells.table.column(name), status_values(column) or []
    worded = 2 <= len(values) <= 4 and all(value.isalpha() for value in values)
    if not worded or unit_in(age) or DESCRIPTION(column):
        return []
    ages, codes = age.as_numbers(cells.progress), levels_of(column).codes
    each = [ages[(codes == code) & (ages > 0)] for code in range(len(values))]
    middles = [np.median(some) for some in each if len(some) >= 3]
    return values if middles and max(middles) >= _APART * min(middles) else []


def _one_unit_cures(column: Column, unit: Texts, stated: Flags) -> Iterator[Cure]:
    firsts = [row for row in levels_of(column).first.tolist() if unit[row]]
    for kept in dict.fromkeys(unit[stated].tolist()):
        others = [column.text(row) for row in firsts if unit[row] != kept]
        written = next(column.text(row) for row in firsts if unit[row] == kept)
        yield leaving_out(f"Only the rows in {written}", column.name, others, "another unit of age")


def refuse_serials_written_once(cells: LifeCells) -> None:
    """A log that names each unit only on the first of its rows."""
    serial, name = cells.roles.column("serial"), cells.roles.column("age")
    if not (serial and name and cells.roles.has("date")) or cells.settings.repeats == "separate":
        return
    blank = cells.blanks(serial) & cells.used
    falls = np.diff(cells.table.column(name).as_numbers(cells.progress), prepend=np.inf) < 0
    if blank.sum() >= 3 and not (blank & falls).any():
        cause = (
            "the serial is blank, and the row looks like a further inspection of the unit above. "
            "Write the serial in every row."
        )
        cells.faults(blank, serial, cause, code="serial-written-once")


def warn_of_other_readings(cells: LifeCells) -> None:
    _lost_zeros(cells)
    _other_statuses(cells)
    _two_ages_of_one_unit(cells)
    roles = cells.roles
    if not roles.has("serial", "count") and "count" in TAKES[roles.layout]:
        _unread_serial_or_counts(cells)


def _lost_zeros(cells: LifeCells) -> None:
    """A spreadsheet turns serial 007 into 7, and one unit would then be counted as two."""
    if serial := cells.roles.column("serial"):
        levels = levels_of(cells.table.column(serial))
        known = levels.by_text
        # Comparing whole texts is several times as quick as taking their first letters.
        padded = [text for text in known if text < "1" and text.startswith("0")]
        twins = [known[text] for text in padded if (bare := text.lstrip("0")) and bare in known]
        cause = (
            "“{}” also appears without its leading zeros, and the two are counted as different "
            "units. If they are one unit, write both alike."
        )
        cells.faults(np.isin(levels.codes, twins), serial, cause, "warning", code="lost-zeros")


def _other_statuses(cells: LifeCells) -> None:
    if (status := cells.roles.column("status")) is not None:
        for column in cells.roles.free(cells.table):
            if status_rank(column) >= 2:
                message = (
                    f"The status is read from “{status}”, though “{column.name}” looks like one."
                )
                use = QUESTIONS.answer(f"Use “{column.name}” as the status", column.name, "status")
                cures = use, QUESTIONS.ignoring(column.name)
                cells.findings.say(
                    message, "warning", column=column.name, code="second-status", cures=cures
                )


def _two_ages_of_one_unit(cells: LifeCells) -> None:
    failures, survivors = map(cells.roles.column, ("failure_ages", "survivor_ages"))
    if failures and survivors and cells.roles.has("serial"):
        cause = (
            "the row has a failure's age and a survivor's, and counts as two units. "
            "If it is one unit, clear the age that does not apply."
        )
        cells.faults(
            ~cells.blanks(failures) & ~cells.blanks(survivors),
            survivors,
            cause,
            "warning",
            code="two-ages",
        )


def _unread_serial_or_counts(cells: LifeCells) -> None:
    def ask(column: Column, role: str) -> None:
        opening = "Each row is read as one unit."
        cells.findings.add(QUESTIONS.whether(column.name, LIFE[role], "warning", opening))

    asked = {problem.column for problem in cells.findings.brief if problem.code == "role-in-doubt"}
    free = [
        c
        for c in cells.roles.free(cells.table)
        if c.kind != "date" and not c.unit and not age_rank(c) and c.name not in asked
    ]
    for position, column in enumerate(free):
        if position < _MOST_SEARCHED and _tells_histories(cells, column):
            ask(column, "serial")
        elif could_count(column):
            ask(column, "count")


def _tells_histories(cells: LifeCells, column: Column) -> bool:
    """Whether rows that share a value are sound until a last one that failed, as in a log."""
    name = cells.roles.column("age")
    if name is None or cells.status is None:
        return False
    rows = np.flatnonzero(cells.used & ~cells.blanks(column.name))
    unit = levels_of(column, cells.progress).codes
    rows = rows[np.lexsort((cells.table.column(name).as_numbers(cells.progress)[rows], unit[rows]))]
    failed, same = cells.status[rows] != RUNNING, np.diff(unit[rows]) == 0
    ending, going_on = (same & failed[1:] & ~failed[:-1]).sum(), (same & failed[:-1]).sum()
    return bool(ending >= 3 and ending >= 5 * going_on and 4 * same.sum() >= len(rows))
