"""Signs, in the cells rather than the headings, that a table means something other than it seems.

A column that has been given any role, even "Not used", is not suspected.
"""

import numpy as np

from core.records.guessing import could_count, units_named
from core.records.headings import age_rank, plain_unit
from core.records.levels import levels_of
from core.records.roles import ROLES, TAKES, option_for
from core.records.sheet import RUNNING, Sheet, numbers_in
from core.records.status import status_rank
from core.tables.table import Column

_MOST_SEARCHED = 3
"""A serial stands near the left, and each column searched for one costs a sort."""


def _free(sheet: Sheet) -> list[Column]:
    return [column for column in sheet.table.columns if sheet.roles.of(column.name) is None]


def role_cure(sheet: Sheet, name: str, role: str) -> str:
    """How to answer the question whether a column has this role."""
    return sheet.findings.cure(
        f"In the Data tab, give it the role “{ROLES[role]}” or “{ROLES['unused']}”.",
        f'If so, add {option_for(role)} "{name}"; if not, --ignore "{name}".',
    )


def refuse_mixed_units(sheet: Sheet) -> None:
    """A column that says km in one row and miles in the next."""
    for column in _free(sheet):
        if units := [plain_unit(unit) for unit in units_named(column)]:
            unit = np.array(units)[levels_of(column).codes]
            stated = sheet.used & (unit != "")
            first = int(stated.argmax())
            cure = sheet.findings.cure(
                f"give this column the role “{ROLES['unused']}”", f'add --ignore "{column.name}"'
            )
            cause = (
                f"the unit is “{{}}”, and “{column.text(first)}” in row {first + 1}. Convert the "
                f"ages to one unit, or {cure} if it is not their unit."
            )
            sheet.complain(stated & (unit != unit[first]), column.name, cause)


def refuse_serials_written_once(sheet: Sheet) -> None:
    """A log that names each unit only on the first of its rows."""
    serial, name = sheet.roles.column("serial"), sheet.roles.column("age")
    if not (serial and name and sheet.roles.has("date")) or sheet.settings.repeats == "separate":
        return
    blank = sheet.blanks(serial) & sheet.used
    falls = np.diff(numbers_in(sheet.table.column(name), sheet.progress), prepend=np.inf) < 0
    if blank.sum() >= 3 and not (blank & falls).any():
        cause = (
            "the serial is blank, and the row looks like a further inspection of the unit above. "
            "Write the serial in every row."
        )
        sheet.complain(blank, serial, cause)


def warn_of_suspicions(sheet: Sheet) -> None:
    _lost_zeros(sheet)
    _other_statuses(sheet)
    _two_ages_of_one_unit(sheet)
    roles = sheet.roles
    if not roles.has("serial", "count") and "count" in TAKES[roles.layout]:
        _unread_serial_or_counts(sheet)


def _lost_zeros(sheet: Sheet) -> None:
    """A spreadsheet turns serial 007 into 7, and one unit would then be counted as two."""
    if serial := sheet.roles.column("serial"):
        levels = levels_of(sheet.table.column(serial))
        known = levels.by_text
        padded = ((text.lstrip("0"), i) for text, i in known.items() if text[:1] == "0")
        twins = [i for bare, i in padded if bare and bare in known]
        cause = (
            "“{}” also appears without its leading zeros, and the two are counted as different "
            "units. If they are one unit, write both alike."
        )
        sheet.complain(np.isin(levels.codes, twins), serial, cause, "warning")


def _other_statuses(sheet: Sheet) -> None:
    if (status := sheet.roles.column("status")) is not None:
        for column in _free(sheet):
            if status_rank(column) >= 2:
                message = (
                    f"The status is read from “{status}”, though “{column.name}” looks like one."
                )
                sheet.findings.say(message, "warning", column=column.name)


def _two_ages_of_one_unit(sheet: Sheet) -> None:
    failures, survivors = map(sheet.roles.column, ("failure_ages", "survivor_ages"))
    if failures and survivors and sheet.roles.has("serial"):
        cause = (
            "the row has a failure's age and a survivor's, and counts as two units. "
            "If it is one unit, clear the age that does not apply."
        )
        sheet.complain(
            ~sheet.blanks(failures) & ~sheet.blanks(survivors), survivors, cause, "warning"
        )


def _unread_serial_or_counts(sheet: Sheet) -> None:
    def ask(column: Column, role: str, question: str) -> None:
        cure = role_cure(sheet, column.name, role)
        message = f"Each row is read as one unit. Does column “{column.name}” {question}? {cure}"
        sheet.findings.say(message, "warning", column=column.name)

    free = [c for c in _free(sheet) if c.kind != "date" and not c.unit and not age_rank(c)]
    for position, column in enumerate(free):
        if position < _MOST_SEARCHED and _tells_histories(sheet, column):
            ask(column, "serial", "name units that were inspected more than once")
        elif could_count(column):
            ask(column, "count", "count the units in each row")


def _tells_histories(sheet: Sheet, column: Column) -> bool:
    """Whether rows that share a value are sound until a last one that failed, as in a log."""
    name = sheet.roles.column("age")
    if name is None or sheet.status is None:
        return False
    rows = np.flatnonzero(sheet.used & ~sheet.blanks(column.name))
    unit = levels_of(column, sheet.progress).codes
    rows = rows[
        np.lexsort((numbers_in(sheet.table.column(name), sheet.progress)[rows], unit[rows]))
    ]
    failed, same = sheet.status[rows] != RUNNING, np.diff(unit[rows]) == 0
    ending, going_on = (same & failed[1:] & ~failed[:-1]).sum(), (same & failed[:-1]).sum()
    return bool(ending >= 3 and ending >= 5 * going_on and 4 * same.sum() >= len(rows))
