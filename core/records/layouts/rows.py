"""The layouts in which a row stands for its own units. Inspection logs are in logs.py."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.formatting import counted
from core.records.headings import plain_unit
from core.records.layouts.draft import Draft, bounds_at
from core.records.roles import LISTS, ROLES, option_for
from core.records.sheet import (
    EXACT,
    FAILED,
    FOUND,
    INTERVAL,
    NO_END,
    NO_START,
    RAMP,
    RUNNING,
    Sheet,
)
from core.tables.table import iso_date

DAYS_A_YEAR = 365.25
# What people write for "no end" where a program wants a number.
_STAND_INS = (*(10.0**digits - 1 for digits in range(3, 13)), 1e9, 1e10, 1e20, 1e30, 1e99, 1e100)
# Databases write 9999-12-31 or 2099-12-31 for a removal that has not happened.
_NEVER = np.datetime64("2099-01-01")
_DAYS = {
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": DAYS_A_YEAR / 12,
    "years": DAYS_A_YEAR,
}


def needed(sheet: Sheet, role: str) -> str:
    """The column that has a role which the layout cannot do without."""
    if (name := sheet.roles.column(role)) is not None:
        return name
    names = sheet.table.names
    listed = ", ".join(names[:12]) + (" and more" if len(names) > 12 else "")
    cure = sheet.findings.cure(
        f"Give it the role “{ROLES[role]}” in the Data tab.",
        f"Name it with {option_for(role)}. The columns are: {listed}.",
    )
    raise sheet.findings.refuse(f"Which column holds the {ROLES[role].lower()}? {cure}")


def _all_failed(sheet: Sheet, ages: Floats) -> None:
    message = "There is no status column, so every age is read as a failure. " + (
        sheet.findings.cure(
            "If other units still run, add them: without them life comes out too short.",
            "If other units still run, add them with --survivors FILE.",
        )
    )
    if len(ages) >= 10 and (np.diff(ages) > 0).all():
        message += (
            " If these rising ages are the running total of one repaired machine, "
            "use the gaps between them instead."
        )
    sheet.findings.say(message, "note")


def _seen_once(sheet: Sheet, layout: str, name: str, age: Floats, status: Ints) -> Draft:
    cause = "“{}” needs a lower and an upper age, and this table gives one age."
    sheet.complain(status == INTERVAL, sheet.roles.column("status"), cause)
    rows = np.flatnonzero(sheet.used & (status != RAMP))
    return Draft(
        layout,
        name,
        rows,
        *bounds_at(age[rows], status[rows], sheet.settings.failures),
        sheet.counts(sheet.roles.column("count"))[rows],
        bool((status[rows] == FAILED).any()),
        ramp_rows=np.flatnonzero(sheet.used & (status == RAMP)),
    )


def read_ages(sheet: Sheet) -> Draft:
    """An age and a status, or a bare list of ages at failure."""
    if column := sheet.roles.column("status"):
        status, name = sheet.statuses(column), needed(sheet, "age")
        age = sheet.numbers(name, "age", status != RAMP)
        return _seen_once(sheet, "Age and status", name, age, status)
    age, plus = sheet.ages_with_plus(name := needed(sheet, "age"))
    if plus.any():
        sheet.findings.say("An age followed by + is read as that of a running unit.", "note")
    else:
        _all_failed(sheet, age[sheet.used])
    layout = "Age and status" if plus.any() else "List of failures"
    return _seen_once(sheet, layout, name, age, np.where(plus, RUNNING, FAILED))


def read_bounds(sheet: Sheet) -> Draft:
    """A lower and an upper age. A status, if there is one, says what a single age means."""
    low_name, high_name = needed(sheet, "lower"), needed(sheet, "upper")
    column = sheet.roles.column("status")
    status = sheet.statuses(column) if column else None
    aged = np.full(len(sheet.table), True) if status is None else status != RAMP
    low = sheet.numbers(low_name, "lower age", aged & sheet.blanks(high_name), NO_START)
    high = sheet.numbers(high_name, "upper age", False, NO_END)
    sheet.complain(high < low, high_name, "the upper age ({}) is below the lower age.")
    if not any(problem.severity == "error" for problem in sheet.findings.brief):
        sheet.complain(aged & np.isnan(low) & np.isnan(high), low_name, "the row has no age.")
    lower, upper = np.nan_to_num(low), np.where(np.isnan(high), np.inf, high)
    matters = False
    sheet.complain(
        np.isin(high, _STAND_INS) & (high > 10 * lower.max(initial=0)),
        high_name,
        "{} is read as an age by which the unit had failed. Leave it blank if the unit still runs.",
        "warning",
    )
    if status is not None:
        single = np.isnan(high) | (low == high)
        from_new = (lower == 0) & ~single
        contradicted = (
            (np.isin(status, (RUNNING, EXACT)) & ~single & ~np.isnan(low))
            | ((status == FOUND) & ~single & ~from_new)
            | ((status == INTERVAL) & single)
        )
        sheet.complain(contradicted, column, "“{}” does not agree with the lower and upper ages.")
        one_age = single | np.isin(status, (RUNNING, EXACT))
        ends = bounds_at(np.fmax(low, high), status, sheet.settings.failures)
        lower, upper = np.where(one_age, ends[0], lower), np.where(one_age, ends[1], upper)
        matters = bool((single & (status == FAILED) & sheet.used).any())
    rows, count = np.flatnonzero(sheet.used & aged), sheet.counts(sheet.roles.column("count"))
    draft = Draft(
        "Lower and upper ages", high_name, rows, lower[rows], upper[rows], count[rows], matters
    )
    return replace(draft, ramp_rows=np.flatnonzero(sheet.used & ~aged))


def read_tallies(sheet: Sheet) -> Draft:
    """At each age, the number failed, and the number inspected or the number running."""
    name, failed_name = needed(sheet, "age"), needed(sheet, "failed_count")
    total_name, running_name = map(sheet.roles.column, ("inspected", "running_count"))
    age = sheet.numbers(name, "age", True)
    failed = sheet.counts(failed_name, needed=running_name is None)
    running = sheet.counts(running_name, needed=False) if running_name else np.zeros(len(age))
    rows = np.flatnonzero(sheet.used)
    if total_name:
        total = sheet.counts(total_name)
        sheet.complain(failed > total, failed_name, "more failed ({}) than were inspected.")
        if running_name:
            cause = "the numbers failed and running do not add up to the {} inspected."
            sheet.complain(abs(failed + running - total) > 0, total_name, cause)
        running = total - failed
        _doubt_repeated_inspection(sheet, total[rows], failed[rows])
    elif not running_name:
        _all_failed(sheet, age[:0])
    both, status = np.repeat(rows, 2), np.tile([FAILED, RUNNING], len(rows))
    count = np.column_stack([failed[rows], running[rows]]).ravel()
    held = count != 0
    ends = bounds_at(age[both][held], status[held], sheet.settings.failures)
    layout = "Inspected and failed at each age" if total_name else "Numbers at each age"
    sheet.complain(failed + running == 0, name, "this row counts no units.", "note")
    return Draft(layout, name, both[held], *ends, count[held], bool(failed[rows].any()))


def _doubt_repeated_inspection(sheet: Sheet, total: Floats, failed: Floats) -> None:
    survivors_return = (total[1:] == (total - failed)[:-1]).all()
    accumulates = (total[1:] == total[:-1]).all() and (np.diff(failed) >= 0).all()
    if len(total) >= 3 and failed.any() and (survivors_return or accumulates):
        sheet.findings.say(
            "Each row is read as different units, inspected once, but these numbers look like the "
            "same units inspected again. If so, give lower and upper ages with counts instead.",
            "warning",
        )


def read_lists(sheet: Sheet) -> Draft:
    """Columns of failures' ages and of survivors' ages, of any lengths."""
    rows, ages, statuses = [], [], []
    for name in sheet.roles.columns(*LISTS):
        age, failures = sheet.numbers(name, "age", False), sheet.roles.of(name) == "failure_ages"
        if failures:
            sheet.complain(age == 0, name, "a unit cannot fail at age zero.")
        rows.append(np.flatnonzero(sheet.used & ~np.isnan(age)))
        ages.append(age[rows[-1]])
        statuses.append(np.full(len(rows[-1]), FAILED if failures else RUNNING))
    sheet.findings.stop_at_errors()
    order = np.argsort(np.concatenate(rows), kind="stable")
    row, status = np.concatenate(rows)[order], np.concatenate(statuses)[order]
    age = np.concatenate(ages)[order]
    if not sheet.roles.has("survivor_ages"):
        _all_failed(sheet, age)
    name = sheet.roles.column("survivor_ages") or name
    ends = bounds_at(age, status, sheet.settings.failures)
    matters = bool((status == FAILED).any())
    return Draft("Columns of ages", name, row, *ends, np.ones(len(row)), matters)


def read_service(sheet: Sheet) -> Draft:
    """In-service and removal dates. Age is calendar time."""
    start_name, end_name = needed(sheet, "in_service"), needed(sheet, "removed")
    start, end = sheet.dates(start_name, True), sheet.dates(end_name, False)
    if (never := end >= _NEVER).any():
        stand_in = sheet.table.column(end_name).text(int(never.argmax()))
        sheet.findings.say(f"In “{end_name}”, {stand_in} is read as not yet removed.", "note")
    fitted = sheet.blanks(end_name) | never
    if column := sheet.roles.column("status"):
        status = sheet.statuses(column)
        undated = fitted & np.isin(status, (FAILED, EXACT, FOUND))
        sheet.complain(undated, end_name, "a failed unit needs its removal date.")
    else:
        status = np.where(fitted, RUNNING, FAILED)
        sheet.findings.say(
            "There is no status column, so every removal counts as a failure.", "note"
        )
    as_of = np.full(len(end), iso_date(sheet.settings.as_of.strip()))
    if seen_name := sheet.roles.column("date"):
        seen = sheet.dates(seen_name, False)
        as_of = np.where(np.isnat(seen), as_of, seen)
    end = np.where(fitted, as_of, end)
    if open_ended := int((fitted & np.isnat(end) & sheet.used & (status == RUNNING)).sum()):
        cure = sheet.findings.cure("Enter it in the Data tab", "Give it with --as-of")
        sheet.findings.say(
            f"No removal date is given for {counted(open_ended, 'unit')}. Up to what date are "
            f"the records complete? {cure}, as year-month-day.",
            "error",
        )
    sheet.complain(
        ~fitted & (end < start), end_name, "the removal ({}) is before entry to service."
    )
    sheet.complain(fitted & (end < start), start_name, "{} is after the date of the records.")
    sheet.complain(end > as_of, end_name, "{} is after the date of the records.", "warning")
    unit = sheet.settings.usage_unit if plain_unit(sheet.settings.usage_unit) in _DAYS else "days"
    if unit != sheet.settings.usage_unit:
        sheet.findings.say(
            f"Ages from dates are in days, or in {', '.join(_DAYS)} if typed.", "note"
        )
    sheet.findings.say(f"Ages are the calendar time since “{start_name}”.", "note")
    days = _DAYS[plain_unit(unit)]
    age = (end - start) / np.timedelta64(1, "D") / days
    draft = _seen_once(sheet, "In-service and removal dates", end_name, age, status)
    rates = np.full(len(draft.rows), DAYS_A_YEAR / days)
    return replace(draft, rates=rates, seen=end[draft.rows], usage_unit=unit)
