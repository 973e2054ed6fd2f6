"""Inspection logs: each unit's inspections become one record, and conflicts are reported."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Dates, Flags, Floats, Ints
from core.errors import Cure, Severity
from core.formatting import exact
from core.records.answers import same_usage_cure
from core.records.cells import EXACT, FAILED, RAMP, RUNNING, LifeCells, mid_year
from core.records.layouts.draft import Draft
from core.records.layouts.rows import needed
from core.records.roles import WIDE
from core.tables.levels import levels_of
from core.tables.roles.headings import year_in
from core.units import DAYS_A_YEAR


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


def unit_name(cells: LifeCells, row: int) -> str:
    serial = cells.roles.column("serial")
    text = cells.table.column(serial).text(row) if serial else ""
    return f"{serial} {text}" if text else "this unit"


def repeated_rows(cells: LifeCells) -> Ints:
    """The used rows whose serial is that of an earlier used row."""
    if (serial := cells.roles.column("serial")) is None:
        return np.arange(0)
    rows = np.flatnonzero(cells.used & ~cells.blanks(serial))
    levels = levels_of(cells.table.column(serial), cells.progress)
    first = np.full(len(levels), len(cells.table))
    np.minimum.at(first, levels.codes[rows], rows)
    return rows[first[levels.codes[rows]] != rows]


def read_long_log(cells: LifeCells) -> Draft:
    """A row for each inspection. Without dates, a unit's rows are taken in order of usage."""
    serial, name, column = (needed(cells, role) for role in ("serial", "age", "status"))
    status, age = cells.statuses(column), cells.numbers(name, "age", True)
    cells.faults(cells.blanks(serial), serial, "an inspection needs the serial of its unit.")
    cells.faults(status == RAMP, column, "“{}” has no meaning in an inspection log.")
    if counts := cells.roles.column("count"):
        cells.faults(cells.counts(counts) != 1, counts, "an inspection is of one unit, not {}.")
    dated = cells.roles.column("date")
    when, dates = cells.occasions(dated, True) if dated else (age, None)
    entry = cells.entries()
    cells.findings.stop_at_errors()
    unit, rows = levels_of(cells.table.column(serial)).codes, np.flatnonzero(cells.used)
    for key in (age, when, unit):
        cells.progress.check()
        rows = rows[np.argsort(key[rows], kind="stable")]
    again = rows[1:][(np.diff(unit[rows]) == 0) & (np.diff(when[rows]) == 0)]
    if dated:
        cells.findings.at(
            again,
            serial,
            lambda i: (
                f"{unit_name(cells, again[i])} is listed twice for one date. Its rows are "
                "taken in order of usage, then as listed. Exclude one if it is a mistake."
            ),
            "warning",
            code="listed-twice",
        )
    dates = None if dates is None else dates[rows]
    pair = np.zeros(len(rows), dtype=np.int64)
    log = _Log(unit[rows], rows, age[rows], status[rows], dates, pair, [name], [column])
    starts = np.flatnonzero(np.diff(log.unit, prepend=-1))
    draft = _records(cells, log, "Inspection log")
    return replace(draft, entry=np.minimum.reduceat(entry[rows], starts))


def read_wide_log(cells: LifeCells) -> Draft:
    """A row for each unit, with an age and a status column for each inspection."""
    ages, statuses, dated = map(cells.roles.columns, WIDE)
    if len(ages) != len(statuses) or len(dated) not in (0, len(ages)):
        raise cells.findings.refuse(
            "Each inspection needs one age column and one status column, and either all or none "
            f"a date column. There are {len(ages)} of ages, {len(statuses)} of statuses and "
            f"{len(dated)} of dates.",
            code="role-clash",
        )
    years = [year_in(name) for name in ages]
    status_years = [year_in(name) for name in statuses]
    if all(years) and all(status_years) and years != status_years:
        if sorted(map(str, years)) != sorted(map(str, status_years)) or len({*years}) < len(years):
            raise cells.findings.refuse(
                "The age and status columns are headed by different years.", code="role-clash"
            )
        statuses = [statuses[status_years.index(year)] for year in years]
    by_year = not dated and all(years) and len({*years}) == len(years)
    if by_year:
        note = (
            "The headings give only years, so each inspection is taken at the middle of its year."
        )
        cells.findings.say(note, "note", code="mid-year-assumed")
    size = len(cells.table), len(ages)
    held, age, when = np.empty(size, bool), np.empty(size), np.empty(size)
    status, dates = np.empty(size, np.int64), np.full(size, np.datetime64("NaT", "s"))
    for pair, (name, column) in enumerate(zip(ages, statuses, strict=True)):
        made = held[:, pair] = ~(cells.blanks(name) & cells.blanks(column))
        age[:, pair] = cells.numbers(name, "age", made)
        status[:, pair] = cells.statuses(column, made)
        cells.faults(status[:, pair] == RAMP, column, "“{}” has no meaning in an inspection log.")
        when[:, pair] = years[pair] if by_year else pair
        if dated:
            when[:, pair], known = cells.occasions(dated[pair], made)
            dates[:, pair] = np.datetime64("NaT", "s") if known is None else known
        elif by_year:
            dates[:, pair] = mid_year(when[:, pair])
    cells.faults(held.sum(axis=1) == 0, ages[0], "the unit has no inspection. Exclude the row.")
    cells.findings.stop_at_errors()
    order = np.argsort(when, axis=1, kind="stable")
    rows, place = np.nonzero(np.take_along_axis(held, order, axis=1) & cells.used[:, None])
    at = rows, order[rows, place]
    seen = None if np.isnat(dates).all() else dates[at]
    log = _Log(rows, rows, age[at], status[at], seen, at[1], ages, statuses)
    return _records(cells, log, "Inspections side by side")


def _last_where(flags: Flags, starts: Ints) -> Ints:
    """For each unit, the position of its last flagged inspection, or that before its first."""
    latest = np.maximum.reduceat(np.where(flags, np.arange(len(flags)), -1), starts)
    return np.maximum(latest, starts - 1)


def _records(cells: LifeCells, log: _Log, layout: str) -> Draft:
    age, sound = log.age, log.status == RUNNING
    follows = np.diff(log.unit, prepend=-1) == 0
    starts = np.flatnonzero(~follows)
    ends, owner = np.append(starts[1:], len(age)) - 1, np.cumsum(~follows) - 1

    def report(
        where: Flags, columns: list[str], cause: str, severity: Severity, code: str, *cures: Cure
    ) -> None:
        for pair, column in enumerate(columns):
            at = np.flatnonzero(where & (log.pair == pair))

            def explain(i: int, at: Ints = at) -> str:
                before, now = exact(age[at[i] - 1]), exact(age[at[i]])
                unit = unit_name(cells, log.row[at[i]])
                return cause.format(unit=unit, before=before, now=now)

            cells.findings.at(log.row[at], column, explain, severity, code=code, cures=cures)

    report(
        follows & (age < np.roll(age, 1)),
        log.ages,
        "the usage of {unit} goes down, from {before} to {now}. Correct it, or exclude the row. "
        "A replacement part needs its own serial.",
        "error",
        "usage-falls",
    )
    cells.findings.stop_at_errors()
    report(
        follows & sound & ~np.roll(sound, 1),
        log.statuses,
        "{unit} was found failed at {before} and later sound at {now}. The later inspection wins.",
        "warning",
        "sound-after-failure",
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
        "used-after-failure",
    )
    stated = log.status[finding]
    is_exact = failed & (
        (stated == EXACT) | ((stated == FAILED) & (cells.settings.failures == "exact"))
    )
    missed = cells.settings.same_usage == "missed"
    taken = "The first inspection is taken to have missed it" if missed else "It failed right then"
    same_usage = is_finding & follows & (age == np.roll(age, 1)) & ~is_exact[owner]
    cells.has_same_usage = bool(same_usage.any())
    report(
        same_usage,
        log.statuses,
        f"{{unit}} was seen sound and then failed at the same usage, {{now}}. {taken}.",
        "warning",
        "same-usage",
        same_usage_cure(missed),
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
