"""Inspection logs: each unit's inspections become one record, and conflicts are reported."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Dates, Flags, Floats, Ints
from core.errors import Severity
from core.formatting import exact
from core.records.headings import year_in
from core.records.layouts.draft import Draft
from core.records.layouts.rows import DAYS_A_YEAR, needed
from core.records.levels import levels_of
from core.records.roles import WIDE
from core.records.sheet import EXACT, FAILED, RAMP, RUNNING, Sheet, mid_year


@dataclass(frozen=True, eq=False)
class _Log:
    """One entry an inspection, sorted by unit and then in time.

    `pair` says which of the `ages` and `statuses` columns it was read from.
    """

    unit: Ints
    row: Ints
    age: Floats
    status: Ints
    date: Dates | None
    pair: Ints
    ages: list[str]
    statuses: list[str]


def unit_name(sheet: Sheet, row: int) -> str:
    serial = sheet.roles.column("serial")
    text = sheet.table.column(serial).text(row) if serial else ""
    return f"{serial} {text}" if text else "this unit"


def repeated_rows(sheet: Sheet) -> Ints:
    """The used rows whose serial is that of an earlier used row."""
    if (serial := sheet.roles.column("serial")) is None:
        return np.arange(0)
    rows = np.flatnonzero(sheet.used & ~sheet.blanks(serial))
    levels = levels_of(sheet.table.column(serial), sheet.progress)
    first = np.full(len(levels), len(sheet.table))
    np.minimum.at(first, levels.codes[rows], rows)
    return rows[first[levels.codes[rows]] != rows]


def read_long_log(sheet: Sheet) -> Draft:
    """A row for each inspection. Without dates, a unit's rows are taken in order of usage."""
    serial, name, column = (needed(sheet, role) for role in ("serial", "age", "status"))
    status, age = sheet.statuses(column), sheet.numbers(name, "age", True)
    sheet.complain(sheet.blanks(serial), serial, "an inspection needs the serial of its unit.")
    sheet.complain(status == RAMP, column, "“{}” has no meaning in an inspection log.")
    if counts := sheet.roles.column("count"):
        sheet.complain(sheet.counts(counts) != 1, counts, "an inspection is of one unit, not {}.")
    dated = sheet.roles.column("date")
    when, dates = sheet.occasions(dated, True) if dated else (age, None)
    entry = sheet.entries()
    sheet.findings.stop_at_errors()
    unit, rows = levels_of(sheet.table.column(serial)).codes, np.flatnonzero(sheet.used)
    for key in (age, when, unit):
        sheet.progress.check()
        rows = rows[np.argsort(key[rows], kind="stable")]
    again = rows[1:][(np.diff(unit[rows]) == 0) & (np.diff(when[rows]) == 0)]
    if dated:
        sheet.findings.at(
            again,
            serial,
            lambda i: (
                f"{unit_name(sheet, again[i])} is listed twice for one date. Its rows are "
                "taken in order of usage, then as listed. Exclude one if it is a mistake."
            ),
            "warning",
        )
    dates = None if dates is None else dates[rows]
    pair = np.zeros(len(rows), dtype=np.int64)
    log = _Log(unit[rows], rows, age[rows], status[rows], dates, pair, [name], [column])
    starts = np.flatnonzero(np.diff(log.unit, prepend=-1))
    draft = _records(sheet, log, "Inspection log")
    return replace(draft, entry=np.minimum.reduceat(entry[rows], starts))


def read_wide_log(sheet: Sheet) -> Draft:
    """A row for each unit, with an age and a status column for each inspection."""
    ages, statuses, dated = map(sheet.roles.columns, WIDE)
    if len(ages) != len(statuses) or len(dated) not in (0, len(ages)):
        raise sheet.findings.refuse(
            "Each inspection needs one age column and one status column, and either all or none "
            f"a date column. There are {len(ages)} of ages, {len(statuses)} of statuses and "
            f"{len(dated)} of dates."
        )
    years = [year_in(name) for name in ages]
    status_years = [year_in(name) for name in statuses]
    if all(years) and all(status_years) and years != status_years:
        if sorted(map(str, years)) != sorted(map(str, status_years)) or len({*years}) < len(years):
            raise sheet.findings.refuse("The age and status columns are headed by different years.")
        statuses = [statuses[status_years.index(year)] for year in years]
    by_year = not dated and all(years) and len({*years}) == len(years)
    if by_year:
        note = (
            "The headings give only years, so each inspection is taken at the middle of its year."
        )
        sheet.findings.say(note, "note")
    size = len(sheet.table), len(ages)
    held, age, when = np.empty(size, bool), np.empty(size), np.empty(size)
    status, dates = np.empty(size, np.int64), np.full(size, np.datetime64("NaT", "s"))
    for pair, (name, column) in enumerate(zip(ages, statuses, strict=True)):
        made = held[:, pair] = ~(sheet.blanks(name) & sheet.blanks(column))
        age[:, pair] = sheet.numbers(name, "age", made)
        status[:, pair] = sheet.statuses(column, made)
        sheet.complain(status[:, pair] == RAMP, column, "“{}” has no meaning in an inspection log.")
        when[:, pair] = years[pair] if by_year else pair
        if dated:
            when[:, pair], known = sheet.occasions(dated[pair], made)
            dates[:, pair] = np.datetime64("NaT", "s") if known is None else known
        elif by_year:
            dates[:, pair] = mid_year(when[:, pair])
    sheet.complain(held.sum(axis=1) == 0, ages[0], "the unit has no inspection. Exclude the row.")
    sheet.findings.stop_at_errors()
    order = np.argsort(when, axis=1, kind="stable")
    rows, place = np.nonzero(np.take_along_axis(held, order, axis=1) & sheet.used[:, None])
    at = rows, order[rows, place]
    seen = None if np.isnat(dates).all() else dates[at]
    log = _Log(rows, rows, age[at], status[at], seen, at[1], ages, statuses)
    return _records(sheet, log, "Inspections side by side")


def _last_where(flags: Flags, starts: Ints) -> Ints:
    """For each unit, the position of its last flagged inspection, or that before its first."""
    latest = np.maximum.reduceat(np.where(flags, np.arange(len(flags)), -1), starts)
    return np.maximum(latest, starts - 1)


def _records(sheet: Sheet, log: _Log, layout: str) -> Draft:
    age, sound = log.age, log.status == RUNNING
    follows = np.diff(log.unit, prepend=-1) == 0
    starts = np.flatnonzero(~follows)
    ends, owner = np.append(starts[1:], len(age)) - 1, np.cumsum(~follows) - 1

    def report(where: Flags, columns: list[str], cause: str, severity: Severity) -> None:
        for pair, column in enumerate(columns):
            at = np.flatnonzero(where & (log.pair == pair))

            def explain(i: int, at: Ints = at) -> str:
                before, now = exact(age[at[i] - 1]), exact(age[at[i]])
                unit = unit_name(sheet, log.row[at[i]])
                return cause.format(unit=unit, before=before, now=now)

            sheet.findings.at(log.row[at], column, explain, severity)

    report(
        follows & (age < np.roll(age, 1)),
        log.ages,
        "the usage of {unit} goes down, from {before} to {now}. Correct it, or exclude the row. "
        "A replacement part needs its own serial.",
        "error",
    )
    sheet.findings.stop_at_errors()
    report(
        follows & sound & ~np.roll(sound, 1),
        log.statuses,
        "{unit} was found failed at {before} and later sound at {now}. The later inspection wins.",
        "warning",
    )
    last_sound = _last_where(sound, starts)
    failed, finding = last_sound < ends, np.minimum(last_sound + 1, ends)
    upper = np.where(failed, age[finding], np.inf)
    position = np.arange(len(age))
    is_finding = failed[owner] & (position == finding[owner])
    report(
        failed[owner] & (position == ends[owner]) & (age > upper[owner]),
        log.ages,
        "{unit} was used on, to {now}, after it had failed. Only its first failure counts.",
        "warning",
    )
    stated = log.status[finding]
    is_exact = failed & (
        (stated == EXACT) | ((stated == FAILED) & (sheet.settings.failures == "exact"))
    )
    missed = sheet.settings.same_usage == "missed"
    taken = "The first inspection is taken to have missed it" if missed else "It failed right then"
    cure = sheet.findings.cure("The Data tab offers the other reading", "See --same-usage")
    same_usage = is_finding & follows & (age == np.roll(age, 1)) & ~is_exact[owner]
    sheet.has_same_usage = bool(same_usage.any())
    report(
        same_usage,
        log.statuses,
        f"{{unit}} was seen sound and then failed at the same usage, {{now}}. {taken}. {cure}.",
        "warning",
    )
    trusted = _last_where(sound & (age < upper[owner]), starts) if missed else last_sound
    lower = np.where(is_exact, upper, np.where(trusted >= starts, age[trusted], 0.0))

    # A failed unit stands idle, so time after the finding would dilute its rate.
    rates = seen = None
    if log.date is not None:
        years = (log.date[finding] - log.date[starts]) / np.timedelta64(1, "D") / DAYS_A_YEAR
        rates = (age[finding] - age[starts]) / np.where(years > 0, years, np.nan)
        seen = log.date[ends]
    gains = np.diff(age, prepend=0.0)[follows & np.roll(sound, 1)]
    matters = bool((failed & (stated == FAILED)).any())
    count = np.ones(len(starts))
    draft = Draft(layout, log.ages[-1], log.row[ends], lower, upper, count, matters)
    return replace(draft, rates=rates, seen=seen, gains=gains)
