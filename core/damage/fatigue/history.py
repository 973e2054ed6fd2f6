"""The table of loads: a row for each sample, with a unit column or a column for each unit."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.damage.forms import STATUS, note_unused, titled
from core.damage.outcomes import failed_units
from core.damage.series import SeriesForm, SeriesMatcher
from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.tables.levels import Classes, levels_of
from core.tables.roles import concepts as named
from core.tables.roles.headings import unit_in
from core.tables.roles.reader import LARGEST, RoleReader
from core.tables.roles.values import holds_dates, holds_numbers
from core.tables.table import Column
from core.units import MEGAPASCALS, NEWTONS
from core.wording import quoted_list

_FEWEST_SAMPLES = 3


def _labels(column: Column) -> bool:
    """Whether it has few enough values to name records."""
    whole = column.kind != "number" or (column.values % 1 == 0).all()
    return bool(whole) and _FEWEST_SAMPLES * len(levels_of(column)) <= len(column.values)


def _guess(found: SeriesMatcher) -> list[str]:
    def rises(column: Column) -> bool:
        steps = found.steps(column)
        return len(found.numeric) > 1 and len(steps) > 2 and bool((steps > 0).all())

    found.by_heading("unit", lambda c: _labels(c) and len(found.numeric) > holds_numbers(c))
    found.by_heading("status")
    found.choose("time", holds_dates)
    found.choose("unit", lambda column: _labels(column) and not holds_numbers(column))
    found.by_heading(
        "time", lambda column: (found.steps(column) < 0).sum() < len(column.values) / 10
    )
    found.choose("time", rises)
    return found.settle_values("load", found.numeric)


HISTORY = SeriesForm(
    "damage.history",
    "Load history",
    (
        titled(
            "unit",
            "Unit",
            "name",
            *(named.ANY_SERIAL, named.EQUIPMENT, named.UNIT_LABEL, named.CHANNEL),
        ),
        titled("time", "Time", "number", named.CLOCK, offered=False),
        titled("load", "Load", "number", named.VARYING_LOAD),
        STATUS,
    ),
    guess=_guess,
)


@dataclass(frozen=True, eq=False)
class LoadRecords:
    """Each unit's loads, and their times if the table has any. `noun` is the word for a unit."""

    names: tuple[str, ...]
    noun: str
    loads: tuple[Floats, ...]
    times: tuple[Floats, ...] | None
    load_unit: str
    time_unit: str
    failed: Flags | None


def read_records(project: Project, problems: list[Problem], progress: Progress) -> LoadRecords:
    cells, spread = HISTORY.reader(project, problems, progress), HISTORY.spread_columns(project)
    if not spread:
        HISTORY.ask_for(cells, "load")
    cells.require("a record of load or stress: a row for each sample, in order of time")
    cells.finish()
    time, time_unit = _times(cells)
    columns, failed = spread or [cells.columns["load"]], None
    if spread:
        cause = f"each of {quoted_list(spread)} is read as a unit's record."
        cells.report(cause, severity="note", code="columns-as-series")
        # Records side by side may differ in length.
        ends = [len(cells) - int(cells.blanks((name,))[::-1].argmin()) for name in spread]
        names, rows = tuple(spread), [np.arange(end) for end in ends]
        loads = [
            cells.numbers((name,), "load", np.arange(len(cells)) < end, low=-LARGEST)[:end]
            for name, end in zip(spread, ends, strict=True)
        ]
    else:
        values = cells.numbers("load", "load", low=-LARGEST)
        units, rows = (
            Classes(("The part",), np.zeros(len(cells), dtype=np.int64)),
            [np.arange(len(cells))],
        )
        if cells.has("unit"):
            units = cells.classes("unit")
            cells.finish()
            order = np.argsort(units.of_row, kind="stable")
            rows = np.split(order, np.bincount(units.of_row).cumsum()[:-1])
        names, loads, failed = (
            units.names,
            [values[own] for own in rows],
            failed_units(cells, units),
        )
    times = None if time is None else tuple(time[own] for own in rows)
    back = np.zeros(len(cells), dtype=bool)
    for own, ticks in zip(rows, times or (), strict=False):
        back[own] = np.diff(ticks, prepend=ticks[0]) < 0
    cause = "the time goes back here. Put each unit's rows in order, or choose no time column."
    cells.faults(back, "time" if times else None, cause, code="time-goes-back")
    note_unused(cells, *spread)
    cells.finish()
    load = cells.table.column(columns[0])
    ending = load.name.replace("_", " ").rpartition(" ")[2].casefold()
    unit = load.unit or next((u for u in (*MEGAPASCALS, *NEWTONS) if u.casefold() == ending), "")
    noun = cells.columns.get("unit", "")
    return LoadRecords(names, noun, tuple(loads), times, unit, time_unit, failed)


def _times(cells: RoleReader) -> tuple[Floats | None, str]:
    if not cells.has("time"):
        return None, ""
    if holds_dates(column := cells.column("time")):
        dates = cells.dates("time")
        return (dates - dates[0]) / np.timedelta64(1, "h"), "hours"
    return cells.numbers("time", "time", low=-LARGEST), unit_in(column) or cells.stated_unit(
        "time", ("s", "ms", "min")
    )
