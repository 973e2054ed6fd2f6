"""Inspection logs: each unit's inspections become records, and conflicts are reported."""

from dataclasses import replace
from functools import partial

import numpy as np

from core.arrays import Flags, Ints
from core.errors import Cure, Severity
from core.formatting import counted, exact
from core.project.project import Project
from core.records.answers import same_usage_cure
from core.records.cells import FAILED, RAMP, LifeCells, mid_year
from core.records.layouts.draft import Draft
from core.records.layouts.inspections import (
    InspectionLog,
    PartLives,
    part_lives,
    usage_between,
    usage_gained,
)
from core.records.layouts.rows import needed
from core.records.roles import WIDE
from core.records.settings import LifeSettings
from core.tables.levels import levels_of
from core.tables.roles.headings import year_in
from core.units import DAYS_A_YEAR

REPLACED_CURE, KEPT_CURE = (
    Cure(
        label,
        partial(Project.changing, kind=LifeSettings, after_failure=answer),
        ("--after-failure", answer),
    )
    for label, answer in (("It was replaced", "replaced"), ("It is the same part", "kept"))
)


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
    serial, name = needed(cells, "serial"), needed(cells, "age")
    column = cells.status_column or needed(cells, "status")
    status, age = cells.statuses(column), cells.since_fitting(name, cells.numbers(name, "age"))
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
    found = unit[rows], rows, age[rows], status[rows], dates, pair, entry[rows]
    log = InspectionLog(cells.settings, *found)
    return _records(cells, log, "Inspection log", [name], [column])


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
    entry = cells.entries()
    cells.findings.stop_at_errors()
    order = np.argsort(when, axis=1, kind="stable")
    rows, place = np.nonzero(np.take_along_axis(held, order, axis=1) & cells.used[:, None])
    at = rows, order[rows, place]
    seen = None if np.isnat(dates).all() else dates[at]
    log = InspectionLog(cells.settings, rows, rows, age[at], status[at], seen, at[1], entry[rows])
    return _records(cells, log, "Inspections side by side", ages, statuses)


def _records(
    cells: LifeCells, log: InspectionLog, layout: str, ages: list[str], statuses: list[str]
) -> Draft:
    parts = part_lives(log)
    _report_conflicts(cells, log, parts, ages, statuses)
    gained, rates, seen = usage_gained(log, parts), None, None
    if log.date is not None:
        # A failed unit stands idle, so time after the finding would dilute its rate.
        first, last = np.searchsorted(log.unit, log.unit[parts.starts]), parts.finding
        years = (log.date[last] - log.date[first]) / np.timedelta64(1, "D") / DAYS_A_YEAR
        used = usage_between(log, parts, first, last)
        rates, seen = used / np.where(years > 0, years, np.nan), log.date[parts.ends]
    matters = bool((log.status[parts.finding] == FAILED).any())
    rows, count = log.row[parts.ends], np.ones(len(parts.ends))
    draft = Draft(layout, ages[-1], rows, parts.lower, parts.upper, count, matters, parts.entry)
    gains = gained[log.follows & np.roll(log.sound, 1) & ~log.falls]
    return replace(draft, rates=rates, seen=seen, replaced=parts.replaced, gains=gains, log=log)


def _ask_about_erased(
    cells: LifeCells, erased: Flags, log: InspectionLog, parts: PartLives, column: str
) -> None:
    """One finding in many may be a false alarm, but a quarter of them point to new parts."""
    lost, kept = int(erased.sum()), int(np.isfinite(parts.upper).sum())
    if cells.settings.after_failure or "kind" in cells.settings.settled or lost < max(2, kept / 3):
        return
    cells.findings.say(
        f"Later rows of “{column}” erase {lost:,} of {counted(lost + kept, 'failure')}, by calling "
        "the unit sound again. Was each failed part replaced?",
        "error",
        int(log.row[erased.argmax()]),
        column,
        code="failures-erased",
        cures=[REPLACED_CURE, KEPT_CURE],
    )


def _report_conflicts(
    cells: LifeCells, log: InspectionLog, parts: PartLives, ages: list[str], statuses: list[str]
) -> None:
    usage, sound, part, position = log.usage, log.sound, parts.part, np.arange(len(log.unit))
    same_part = np.diff(part, prepend=-1) == 0
    after_failure = log.follows & ~np.roll(sound, 1)

    def report(
        where: Flags, columns: list[str], cause: str, severity: Severity, code: str, *cures: Cure
    ) -> None:
        for pair, column in enumerate(columns):
            at = np.flatnonzero(where & (log.pair == pair))

            def explain(i: int, at: Ints = at) -> str:
                before, now = exact(usage[at[i] - 1]), exact(usage[at[i]])
                unit = unit_name(cells, log.row[at[i]])
                return cause.format(unit=unit, before=before, now=now)

            cells.findings.at(log.row[at], column, explain, severity, code=code, cures=cures)

    falls = "the usage of {unit} goes down, from {before} to {now}."
    cause = f"{falls} Correct it or exclude the row, unless the part was replaced."
    report(log.falls & same_part, ages, cause, "error", "usage-falls", REPLACED_CURE)
    cells.findings.stop_at_errors()
    cause = f"{falls} The part is taken to have been replaced while sound."
    report(log.falls & ~after_failure, ages, cause, "warning", "replaced-while-sound")
    if replaced := int(parts.replaced.sum()):
        since = "is the usage as written" if parts.own_counters else "counts from that finding"
        message = (
            f"A part found failed is taken to have been replaced then, and the new part's age "
            f"{since}. In all, {counted(replaced, 'part')} gave way to a new one."
        )
        cells.findings.say(message, "note", code="parts-replaced", cures=[KEPT_CURE])
    _ask_about_erased(cells, same_part & sound & after_failure, log, parts, statuses[-1])
    report(
        same_part & sound & after_failure,
        statuses,
        "{unit} was found failed at {before} and later sound at {now}. The later inspection wins, "
        "so that failure does not count. Was the part replaced?",
        "warning",
        "sound-after-failure",
        REPLACED_CURE,
    )
    report(
        (position == parts.ends[part]) & (parts.age > parts.upper[part]),
        ages,
        "{unit} was used on, to {now}, after it had failed. Only its first failure counts.",
        "warning",
        "used-after-failure",
        REPLACED_CURE,
    )
    missed = cells.settings.same_usage == "missed"
    taken = "The first inspection is taken to have missed it" if missed else "It failed right then"
    is_finding = ~sound & (position == parts.finding[part])
    same_usage = is_finding & same_part & (usage == np.roll(usage, 1)) & ~log.timed
    cells.has_same_usage = bool(same_usage.any())
    report(
        same_usage,
        statuses,
        f"{{unit}} was seen sound and then failed at the same usage, {{now}}. {taken}.",
        "warning",
        "same-usage",
        same_usage_cure(missed),
    )
