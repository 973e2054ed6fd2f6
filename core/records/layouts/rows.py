"""The layouts in which a row stands for its own units.

A single age is in ages.py, inspection logs are in logs.py, and numbers of units in cohorts.py.
"""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.formatting import counted
from core.records.answers import AS_OF_CURE, QUESTIONS, SURVIVORS_CURE, answer
from core.records.cells import (
    EXACT,
    FAILED,
    FOUND,
    INTERVAL,
    NO_END,
    NO_START,
    RAMP,
    RUNNING,
    LifeCells,
)
from core.records.layouts.draft import Draft, bounds_at
from core.records.roles import LIFE, LISTS
from core.tables.roles.findings import TableFaults
from core.tables.roles.headings import plain_unit
from core.tables.table import iso_date
from core.units import DAYS, DAYS_A_YEAR

# What people write for "no end" where a program wants a number.
_STAND_INS = (*(10.0**digits - 1 for digits in range(3, 13)), 1e9, 1e10, 1e20, 1e30, 1e99, 1e100)
# Databases write 9999-12-31 or 2099-12-31 for a removal that has not happened.
_NEVER = np.datetime64("2099-01-01")


def needed(cells: LifeCells, role: str) -> str:
    """The column that has a role which the layout cannot do without."""
    if (name := cells.roles.column(role)) is not None:
        return name
    cells.findings.add(QUESTIONS.which(cells.table, cells.roles, LIFE[role]))
    raise TableFaults(cells.findings.listed)


def all_failed(cells: LifeCells, ages: Floats | None = None) -> None:
    message = (
        "There is no status column, so every age is read as a failure. "
        "If other units still run, add them: without them life comes out too short."
    )
    if ages is not None and len(ages) >= 10 and (np.diff(ages) > 0).all():
        message += (
            " If these rising ages are the running total of one repaired machine, "
            "use the gaps between them instead."
        )
    cells.findings.say(message, "note", code="all-failed", cures=[SURVIVORS_CURE])


def ask_as_of(cells: LifeCells, reason: str) -> None:
    """Today is never assumed, but the latest date in the table is offered."""
    cures = [AS_OF_CURE]
    dated = [c.values for c in cells.table.columns if c.kind == "date"]
    past = [dates[dates < _NEVER] for dates in dated]
    if latest := max((dates.max() for dates in past if len(dates)), default=None):
        day = str((latest + np.timedelta64(86_399, "s")).astype("M8[D]"))
        if not cells.roles.has("cohort"):
            cures.insert(0, answer(f"Up to {day}, the latest date in the table", as_of=day))
    message = f"{reason} Up to what date are the records complete? Give it as year-month-day."
    cells.findings.say(message, "error", code="as-of-missing", cures=cures)


def seen_once(cells: LifeCells, layout: str, name: str, age: Floats, status: Ints) -> Draft:
    cause = "“{}” needs a lower and an upper age, and this table gives one age."
    cells.faults(status == INTERVAL, cells.status_column, cause)
    rows = np.flatnonzero(cells.used & (status != RAMP))
    return Draft(
        layout,
        name,
        rows,
        *bounds_at(age[rows], status[rows], cells.settings.failures),
        cells.counts(cells.roles.column("count"))[rows],
        bool((status[rows] == FAILED).any()),
        ramp_rows=np.flatnonzero(cells.used & (status == RAMP)),
    )


def read_bounds(cells: LifeCells) -> Draft:
    """A lower and an upper age. A status, if there is one, says what a single age means."""
    low_name, high_name = needed(cells, "lower"), needed(cells, "upper")
    column = cells.roles.column("status")
    status = cells.statuses(column) if column else None
    aged = np.full(len(cells.table), True) if status is None else status != RAMP
    low = cells.numbers(low_name, "lower age", aged & cells.blanks(high_name), NO_START)
    high = cells.numbers(high_name, "upper age", False, NO_END)
    cells.faults(high < low, high_name, "the upper age ({}) is below the lower age.")
    if not cells.findings.has_errors:
        cells.faults(aged & np.isnan(low) & np.isnan(high), low_name, "the row has no age.")
    lower, upper = np.nan_to_num(low), np.where(np.isnan(high), np.inf, high)
    matters = False
    cells.faults(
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
        cells.faults(contradicted, column, "“{}” does not agree with the lower and upper ages.")
        one_age = single | np.isin(status, (RUNNING, EXACT))
        ends = bounds_at(np.fmax(low, high), status, cells.settings.failures)
        lower, upper = np.where(one_age, ends[0], lower), np.where(one_age, ends[1], upper)
        matters = bool((single & (status == FAILED) & cells.used).any())
    rows, count = np.flatnonzero(cells.used & aged), cells.counts(cells.roles.column("count"))
    draft = Draft(
        "Lower and upper ages", high_name, rows, lower[rows], upper[rows], count[rows], matters
    )
    return replace(draft, ramp_rows=np.flatnonzero(cells.used & ~aged))


def read_lists(cells: LifeCells) -> Draft:
    """Columns of failures' ages and of survivors' ages, of any lengths."""
    rows, ages, statuses = [], [], []
    for name in cells.roles.columns(*LISTS):
        age, failures = cells.numbers(name, "age", False), cells.roles.of(name) == "failure_ages"
        if failures:
            cells.faults(age == 0, name, "a unit cannot fail at age zero.")
        rows.append(np.flatnonzero(cells.used & ~np.isnan(age)))
        ages.append(age[rows[-1]])
        statuses.append(np.full(len(rows[-1]), FAILED if failures else RUNNING))
    cells.findings.stop_at_errors()
    order = np.argsort(np.concatenate(rows), kind="stable")
    row, status = np.concatenate(rows)[order], np.concatenate(statuses)[order]
    age = np.concatenate(ages)[order]
    if not cells.roles.has("survivor_ages"):
        all_failed(cells, age)
    name = cells.roles.column("survivor_ages") or name
    ends = bounds_at(age, status, cells.settings.failures)
    matters = bool((status == FAILED).any())
    return Draft("Columns of ages", name, row, *ends, np.ones(len(row)), matters)


def read_service(cells: LifeCells) -> Draft:
    """In-service and removal dates. Age is calendar time."""
    start_name, column = needed(cells, "in_service"), cells.status_column
    seen_only = column and not cells.roles.has("removed") and cells.roles.column("date")
    end_name = seen_only or needed(cells, "removed")
    start, end = cells.dates(start_name, True), cells.dates(end_name, False)
    if (never := end >= _NEVER).any():
        stand_in = cells.table.column(end_name).text(int(never.argmax()))
        cells.findings.say(
            f"In “{end_name}”, {stand_in} is read as not yet removed.",
            "note",
            code="not-yet-removed",
        )
    fitted = cells.blanks(end_name) | never
    if column:
        status = cells.statuses(column)
        undated = fitted & np.isin(status, (FAILED, EXACT, FOUND))
        cells.faults(undated, end_name, "a failed unit needs its removal date.")
    else:
        status = np.where(fitted, RUNNING, FAILED)
        cells.findings.say(
            "There is no status column, so every removal counts as a failure.",
            "note",
            code="all-failed",
        )
    as_of = np.full(len(end), iso_date(cells.settings.as_of.strip()))
    if seen_name := cells.roles.column("date"):
        seen = cells.dates(seen_name, False)
        as_of = np.where(np.isnat(seen), as_of, seen)
    end = np.where(fitted, as_of, end)
    if open_ended := int((fitted & np.isnat(end) & cells.used & (status == RUNNING)).sum()):
        ask_as_of(cells, f"No removal date is given for {counted(open_ended, 'unit')}.")
    cells.faults(~fitted & (end < start), end_name, "the removal ({}) is before entry to service.")
    cells.faults(fitted & (end < start), start_name, "{} is after the date of the records.")
    cells.faults(end > as_of, end_name, "{} is after the date of the records.", "warning")
    unit = cells.settings.usage_unit if plain_unit(cells.settings.usage_unit) in DAYS else "days"
    if unit != cells.settings.usage_unit:
        cells.findings.say(
            f"Ages from dates are in days, or in {', '.join(DAYS)} if typed.",
            "note",
            code="unit-assumed",
        )
    cells.findings.say(
        f"Ages are the calendar time since “{start_name}”.", "note", code="calendar-ages"
    )
    days = DAYS[plain_unit(unit)]
    age = (end - start) / np.timedelta64(1, "D") / days
    draft = seen_once(cells, "In-service and removal dates", end_name, age, status)
    rates = np.full(len(draft.rows), DAYS_A_YEAR / days)
    return replace(draft, rates=rates, seen=end[draft.rows], usage_unit=unit)
