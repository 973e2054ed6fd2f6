"""The layout of one age a row, in all the ways that the age and its status may be written."""

from dataclasses import replace

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.errors import Cure
from core.formatting import counted, number
from core.records.answers import QUESTIONS, answer
from core.records.cells import EXACT, FAILED, FOUND, INTERVAL, RAMP, RUNNING, LifeCells
from core.records.layouts.draft import Draft
from core.records.layouts.rows import all_failed, ask_as_of, needed, seen_once
from core.tables.roles import headings
from core.tables.roles.bounded import bounded_ages, signed_ages
from core.tables.roles.values import holds_dates
from core.tables.table import iso_date
from core.units import DAYS_A_YEAR


def read_ages(cells: LifeCells) -> Draft:
    """An age and a status, or a bare list of ages at failure, in which survivors may be marked."""
    stated = cells.statuses(cells.status_column) if cells.status_column else None
    name = needed(cells, "age")
    status = np.full(len(cells), FAILED) if stated is None else stated
    if stated is None:
        # Whatever marks the survivors may be just what cannot be read.
        cells.mend = "Correct it. If the unit still runs, write its age as 655+."
    low, high = bounded_ages(cells.column(name), cells.progress)
    above, binned, given = np.isinf(high), np.isfinite(high), np.where(np.isinf(high), low, np.nan)
    if above.any():
        note = "An age followed by + or after > is read as that of a running unit."
        cells.findings.say(note, "note", code="marked-survivors")
    for found in (_signed(cells, name, stated), _from_meter_now(cells, name)):
        given = given if found is None else np.fmin(given, found)
    if stated is not None:
        failed = (status == FAILED) | (status == EXACT) | (status == FOUND)
        cause = "“{}” is the age of a unit that still runs, but its status says that it failed."
        cells.faults(above & failed, name, cause)
        unaged = _unaged_survivors(cells, name, (status == RUNNING) & np.isnan(given) & ~binned)
    else:
        status, unaged = np.where(np.isnan(given), FAILED, RUNNING), np.zeros(len(cells), bool)
    with cells.only(np.isnan(given) & ~binned & ~unaged):
        age = np.fmin(given, cells.numbers(name, "age", status != RAMP))
    age = cells.since_fitting(name, age)
    if unaged.any():
        age = np.where(unaged, _aged_from_dates(cells, name, unaged), age)
    listed = stated is None and not (status == RUNNING).any()
    if listed:
        all_failed(cells, age[cells.used])
    elif stated is None:
        cells.status = status
    layout = "List of failures" if listed else "Age and status"
    if not binned.any():
        return seen_once(cells, layout, name, age, status)
    running = status == RUNNING
    age = np.where(binned, np.where(running, cells.mid_bin(low, high, running), high), age)
    within = binned & np.isin(status, (FAILED, EXACT, INTERVAL))
    draft = seen_once(cells, "Ages in bins", name, age, np.where(within, FOUND, status))
    return replace(draft, lower=np.where(within[draft.rows], low[draft.rows], draft.lower))


def _signed(cells: LifeCells, name: str, status: Ints | None) -> Floats | None:
    """Some write a survivor's age with a minus or a star. A slip or a footnote looks the same."""
    column = cells.column(name)
    if column.kind == "number" and not (column.values < 0).any():
        return None
    ages = signed_ages(column, cells.progress)
    ages = ages if status is None else np.where(status == RUNNING, ages, np.nan)
    if not (marked := ~np.isnan(ages) & cells.used).any():
        return None
    first = int(marked.argmax())
    example = column.text(first)
    if cells.settings.marked == "running":
        note = f"An age written as “{example}” is read as that of a running unit."
        cells.findings.say(note, "note", code="marked-survivors")
    elif (cells.used & ~marked).any() and (status is None or marked.sum() > 1):
        sign = "a minus sign" if example[0] in "-−" else "a mark"
        cells.findings.at(
            np.array([first]),
            name,
            f"“{example}” has {sign}, as in {counted(int(marked.sum()), 'row')} in all. Does it "
            "mark the units that still run? If not, correct the ages.",
            code="ages-marked",
            cures=[answer("It marks a unit that still runs", marked="running")],
        )
    else:
        return None
    return ages


def _from_meter_now(cells: LifeCells, name: str) -> Floats | None:
    """A part that is still fitted has no reading at removal."""
    if (now := cells.roles.column("meter_now")) is None:
        return None
    with cells.only(blank := cells.blanks(name)):
        return np.where(blank, cells.numbers(now, "meter reading"), np.nan)


def _unaged_survivors(cells: LifeCells, name: str, running: Flags) -> Flags:
    """The running units with a blank for an age, or all of them if none has a number."""
    unknown = np.isnan(cells.column(name).as_numbers(cells.progress)) & running & cells.used
    if not unknown.any():
        return unknown
    unknown &= ~cells.uncalculated(name)
    if unknown.sum() == (running & cells.used).sum() > 1:
        return unknown
    return unknown & cells.blanks(name)


def _aged_from_dates(cells: LifeCells, name: str, unaged: Flags) -> Floats:
    """Usage estimated as the time in service by a stated rate. NaN where that is refused."""
    settings, since = cells.settings, cells.roles.column("since")
    ages, rates = np.full(len(cells), np.nan), np.full(len(cells), settings.survivor_rate or np.nan)
    if since is None:
        _refuse_unaged(cells, name, unaged)
        return ages
    with cells.only(unaged):
        start = cells.dates(since)
        if rated := cells.roles.column("rate"):
            own = cells.numbers(rated, "usage a year", settings.survivor_rate is None)
            rates = np.where(np.isnan(own), rates, own)
    if np.isnat(as_of := iso_date(settings.as_of.strip())):
        ask_as_of(cells, f"Running units with no “{name}” are aged from “{since}”.")
    elif not rated and settings.survivor_rate is None:
        cells.findings.say(
            f"How much “{name}” does a running unit gain in a year?",
            "error",
            column=name,
            code="rate-missing",
            cures=[Cure("State the usage a year", option=("--survivor-rate", "RATE"))],
        )
    else:
        ages = rates * ((as_of - start) / np.timedelta64(1, "D")) / DAYS_A_YEAR
        cells.faults(unaged & (start > as_of), since, "{} is after the date of the records.")
        rate = f"their “{rated}”" if rated else f"{number(settings.survivor_rate or 0)} a year"
        cells.findings.say(
            f"The ages of {counted(int(unaged.sum()), 'running unit')} are estimated, from "
            f"“{since}” and {rate}. The bounds do not allow for error in that rate.",
            "warning",
            code="survivors-aged",
        )
    return ages


def _refuse_unaged(cells: LifeCells, name: str, unaged: Flags) -> None:
    dated = [c for c in cells.table.columns if cells.roles.of(c.name) in (None, "date")]
    dated = [c for c in dated if holds_dates(c) and not c.blanks()[unaged].any()]
    dated.sort(key=lambda column: not headings.names_a_start(column))
    cures = [
        QUESTIONS.answer(f"Age them from “{c.name}” and a rate", c.name, "since") for c in dated[:3]
    ]
    advice = (
        "Fill it in" if cures else "Fill it in, or add a column of the dates they entered service"
    )
    advice += ": without its survivors a fleet's life comes out too short."
    assert cells.status is not None
    if (unaged == (cells.status == RUNNING) & cells.used).all() and unaged.sum() > 1:
        cause = f"all {int(unaged.sum()):,} running units lack an age. {advice}"
        cells.findings.at(
            np.flatnonzero(unaged)[:1], name, cause, code="survivors-unaged", cures=cures
        )
    else:
        cause = f"the age of a running unit is blank. {advice}"
        cells.faults(unaged, name, cause, code="blank-cell", cures=cures)
