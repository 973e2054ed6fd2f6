"""The layouts in which a row counts units: tallies, life tables, cohorts and their returns."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.records.answers import answer
from core.records.cells import FAILED, NO_END, NO_START, LifeCells
from core.records.layouts.draft import Draft, bounds_at
from core.records.layouts.rows import all_failed, ask_as_of, needed
from core.records.layouts.triangle import in_time_order, triangle_of
from core.tables.levels import levels_of
from core.tables.roles.bounded import bounded_ages
from core.tables.roles.headings import plain_unit
from core.tables.roles.periods import month_numbers, period_starts
from core.tables.table import iso_date
from core.units import DAYS, DAYS_A_YEAR, SECONDS_A_DAY


def _periods(cells: LifeCells) -> tuple[str, Floats, Floats]:
    """The column of the ages, and each row's ends. The lower is NaN for a single age."""
    if cells.roles.has("lower", "upper"):
        low_name, name = needed(cells, "lower"), needed(cells, "upper")
        low = np.nan_to_num(cells.numbers(low_name, "lower age", False, NO_START))
        high = cells.numbers(name, "upper age", False, NO_END)
        cells.faults(high < low, name, "the upper age ({}) is below the lower age.")
        return name, low, np.where(np.isnan(high), np.inf, high)
    low, high = bounded_ages(cells.column(name := needed(cells, "age")), cells.progress)
    with cells.only(np.isnan(low)):
        return name, low, np.where(np.isnan(low), cells.numbers(name, "age"), high)


def _counted(
    cells: LifeCells,
    layout: str,
    name: str,
    failures: tuple[Floats, Floats, Floats],
    survivors: tuple[Floats, Floats],
    matters: bool,
) -> Draft:
    """Two records a row: failures as (lower, upper, number), and survivors as (age, number)."""
    rows = np.flatnonzero(cells.used)
    cause = "failures cannot be placed in a period that has no end."
    cells.faults(np.isinf(failures[1]) & (failures[2] > 0), name, cause)
    running = survivors[0], np.full(len(cells), np.inf), survivors[1]
    lower, upper, count = (
        np.column_stack([first[rows], second[rows]]).ravel()
        for first, second in zip(failures, running, strict=True)
    )
    held = count != 0
    return Draft(
        layout, name, np.repeat(rows, 2)[held], lower[held], upper[held], count[held], matters
    )


def _failed_among(cells: LifeCells, total_name: str | None) -> tuple[Floats, Floats]:
    """Each row's numbers failed and running."""
    failed_name, running_name = needed(cells, "failed_count"), cells.roles.column("running_count")
    failed = cells.counts(failed_name, running_name is None and not cells.roles.has("shipped"))
    running = cells.counts(running_name, needed=False) if running_name else np.zeros(len(failed))
    if total_name is None:
        return failed, running
    total, were = cells.counts(total_name), cells.roles.of(total_name)
    cells.faults(failed > total, failed_name, f"more failed ({{}}) than were {were}.")
    if running_name:
        cause = f"the numbers failed and running do not add up to the {{}} {were}."
        cells.faults(abs(failed + running - total) > 0, total_name, cause)
    return failed, total - failed


def read_tallies(cells: LifeCells) -> Draft:
    """At each age, the number failed, and the number inspected, shipped or running."""
    name, low, high = _periods(cells)
    total_name = cells.roles.column("inspected", "shipped")
    failed, running = _failed_among(cells, total_name)
    if total_name:
        _doubt_repeated_inspection(cells, total_name, failed + running, failed)
    elif not cells.roles.has("running_count"):
        all_failed(cells)
    cells.faults(failed + running == 0, name, "this row counts no units.", "note", code="no-units")
    single = np.isnan(low)
    age = np.where(single, high, cells.mid_bin(low, high, running > 0))
    ends = bounds_at(age, np.full(len(age), FAILED), cells.settings.failures)
    # Units of which some were found failed have the bin for their age, not for their failure.
    own = single | (total_name is not None)
    failures = np.where(own, ends[0], low), np.where(own, ends[1], high), failed
    layout = "Inspected and failed at each age" if total_name else "Numbers at each age"
    layout = "Cohorts and their failures so far" if cells.roles.has("shipped") else layout
    matters = bool(failed[cells.used & own].any())
    return _counted(cells, layout, name, failures, (age, running), matters)


def _doubt_repeated_inspection(cells: LifeCells, name: str, total: Floats, failed: Floats) -> None:
    total, failed = total[cells.used], failed[cells.used]
    survivors_return = (total[1:] == (total - failed)[:-1]).all()
    accumulates = (total[1:] == total[:-1]).all() and (np.diff(failed) >= 0).all()
    if len(total) >= 3 and failed.any() and (survivors_return or accumulates):
        at_risk = answer(f"“{name}” is the number at risk in one fleet", {name: "at_risk"})
        cells.findings.say(
            "Each row is read as different units, inspected once, but these numbers look like the "
            "same units inspected again. If so, give lower and upper ages with counts instead.",
            "warning",
            code="inspected-again",
            cures=[at_risk] if survivors_return else [],
        )


def read_life_table(cells: LifeCells) -> Draft:
    """One fleet, or one for each group: the number at risk in each period, and its failures."""
    name, low, high = _periods(cells)
    risk_name, failed_name = needed(cells, "at_risk"), needed(cells, "failed_count")
    at_risk, failed = cells.counts(risk_name), cells.counts(failed_name, needed=False)
    cells.faults(failed > at_risk, failed_name, "more failed ({}) than were at risk.")
    cells.findings.stop_at_errors()
    group, rows = cells.roles.column("group"), np.flatnonzero(cells.used)
    groups = levels_of(cells.column(group)).codes if group else np.zeros(len(cells))
    rows = rows[np.lexsort((high[rows], groups[rows]))]
    single, left, again = np.isnan(low), at_risk - failed, np.zeros(len(cells), dtype=bool)
    low, high = low.copy(), high.copy()
    for fleet in np.split(rows, np.flatnonzero(np.diff(groups[rows])) + 1):
        left[fleet[:-1]] -= at_risk[fleet[1:]]
        ends = high[fleet]
        again[fleet[1:]] = ends[1:] == ends[:-1]
        if not single[fleet].all():
            low[fleet] = np.where(single[fleet], np.append(0, ends[:-1]), low[fleet])
        elif ends[0] == 0 and failed[fleet[0]] and len(fleet) > 1:
            # Nothing fails by age zero, so each row is headed by the start of its period.
            low[fleet], high[fleet] = ends, np.append(ends[1:], 2 * ends[-1] - ends[-2])
        else:
            low[fleet] = np.append(0, ends[:-1])
    cause = (
        "the age is listed twice. If these are several fleets, give their column the role Group."
    )
    cells.faults(again, name, cause)
    cause = "fewer survive this period than are at risk in the next. A life table gains no units."
    cells.faults((left < 0) & ~again.any(), risk_name, cause)
    cells.findings.say(
        f"Units that leave “{risk_name}” without failing still ran at the end of their period.",
        "note",
        code="life-table",
    )
    exact = single & (cells.settings.failures == "exact")
    failures = np.where(exact, high, low), high, failed
    survivors = np.where(np.isinf(high), low, high), left
    matters = bool(failed[cells.used & single].any())
    return _counted(cells, "Life table", name, failures, survivors, matters)


def read_cohorts(cells: LifeCells) -> Draft:
    """The units shipped in each period, and their returns: period by period, or so far."""
    total_name = cells.roles.column("inspected") or needed(cells, "shipped")
    draft = (_returns_by_period if cells.roles.has("returns") else _returns_so_far)(
        cells, total_name
    )
    if (days := DAYS.get(plain_unit(draft.usage_unit or ""))) is None:
        return draft
    return replace(draft, rates=np.full(len(draft.rows), DAYS_A_YEAR / days))


def _returns_so_far(cells: LifeCells, total_name: str) -> Draft:
    name = needed(cells, "cohort")
    failed, running = _failed_among(cells, total_name)
    shipped = cells.column(name).converted(lambda t: period_starts([t])[0], "M8[D]", cells.progress)
    cells.faults(np.isnat(shipped), name, "“{}” is not a date or a month, such as 2024-02.")
    cells.findings.stop_at_errors()
    if np.isnat(as_of := iso_date(cells.settings.as_of.strip())):
        ask_as_of(cells, f"Each cohort's age is the time since its “{name}”.")
        cells.findings.stop_at_errors()
    days = (as_of - shipped).astype("m8[s]").astype(float) / SECONDS_A_DAY
    cells.faults(days <= 0, name, "{} is not before the date of the records.")
    known = np.unique(shipped[cells.used])
    if (known == known.astype("M8[M]")).all():
        months = min(int(np.gcd.reduce(np.diff(month_numbers(known)))) or 1, 12)
        days = days - np.minimum(days, months * DAYS["months"]) / 2
        note = f"The units of each “{name}” are taken to have entered service at its middle."
        cells.findings.say(note, "note", code="mid-period-assumed")
    age = days / DAYS["months"]
    failures = np.zeros(len(age)), age, failed
    draft = _counted(
        cells, "Cohorts and their failures so far", name, failures, (age, running), False
    )
    return replace(draft, usage_unit="months")


def _returns_by_period(cells: LifeCells, total_name: str) -> Draft:
    columns = in_time_order([*map(cells.column, cells.roles.columns("returns"))])
    names, cohort = [column.name for column in columns], cells.roles.column("cohort")
    total = cells.counts(total_name)
    returned = np.column_stack([cells.counts(name, needed=False) for name in names])
    cells.findings.stop_at_errors()
    triangle = triangle_of(cells.column(cohort) if cohort else None, columns)
    if triangle is None or not triangle.watched.any():
        raise cells.findings.refuse(
            "The periods of these shipments and returns cannot be told. Head the rows and the "
            "columns of returns with consecutive months, such as 2024-02.",
            cohort,
            code="periods-unknown",
        )
    for place, name in enumerate(names):
        early = (returned[:, place] > 0) & ~triangle.watched[:, place]
        cells.faults(early, name, "units cannot be returned before they are shipped.")
    left, last = total - returned.sum(axis=1), np.flatnonzero(triangle.watched.any(axis=0))[-1]
    cells.faults(left < 0, total_name, "more were returned than the {} shipped.")
    cells.findings.say(
        "The table is read as shipments and returns. Each return failed within its period of "
        f"service, and the other units still ran at the end of “{names[last]}”.",
        "note",
        code="returns-triangle",
    )
    _doubt_running_totals(cells, np.where(triangle.watched, returned, np.nan)[cells.used])
    age = np.where(triangle.watched, triangle.upper, 0).max(axis=1)
    entry = np.where(triangle.watched, triangle.lower, age[:, None]).min(axis=1)
    count = np.column_stack([returned, left])
    at = np.nonzero((count > 0) & cells.used[:, None])
    lower = np.column_stack([triangle.lower, age])[at]
    upper = np.column_stack([triangle.upper, np.full(len(age), np.inf)])[at]
    draft = Draft("Shipments and returns", total_name, at[0], lower, upper, count[at], False)
    return replace(draft, entry=entry[at[0]], usage_unit=triangle.unit or None)


def _doubt_running_totals(cells: LifeCells, returned: Floats) -> None:
    gains = np.diff(returned, axis=1)
    if (gains > 0).sum() >= 12 and not (gains < 0).any():
        cells.findings.say(
            "No cohort's returns ever fall from one period to the next. If they are running "
            "totals, enter each period's own returns instead.",
            "warning",
            code="running-totals",
        )
