"""Reads the table of readings: a row for each, a column for each unit, or one for each usage."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Dates, Floats, Ints
from core.damage.forms import note_unused
from core.damage.measured.columns import READINGS, usage_heading
from core.damage.settings import MeasuredSettings, StressLaw
from core.errors import Cure, Problem
from core.formatting import counted, number
from core.models.regression.covariates import Covariate
from core.progress import Progress
from core.project.project import Project
from core.tables.levels import Classes
from core.tables.roles import concepts as named
from core.tables.roles.headings import temperature_unit_in, unit_in
from core.tables.roles.reader import LARGEST, RoleReader
from core.tables.table import Column
from core.units import DAYS_A_YEAR
from core.wording import quoted_list

_SHORTEST_BASE_DAYS = 30
_LENGTHS = {"mm": "mm", "um": "µm", "µm": "µm", "cm": "cm", "in": "in", "inches": "in"}
_SIZE_UNITS = {**_LENGTHS, "percent": "%", "%": "%"}


@dataclass(frozen=True, eq=False)
class ReadingLog:
    """Arrays have an entry for each reading, in order of unit and usage; `rows` are the table's.

    `noun` is the user's word for a unit. `stress`, `rates` (the usage a year) and `seen` (the date
    of the latest reading) are by unit.
    """

    names: tuple[str, ...]
    noun: str
    units: Ints
    usage: Floats
    sizes: Floats
    rows: Ints
    usage_unit: str
    size_name: str
    size_unit: str
    stress: Covariate | None
    rates: Floats | None
    seen: Dates | None


def read_log(project: Project, problems: list[Problem], progress: Progress) -> ReadingLog:
    cells, spread = READINGS.reader(project, problems, progress), READINGS.spread_columns(project)
    across = "usage" not in cells.columns and "date" not in cells.columns
    headed = [usage_heading(name) for name in spread]
    if across and (not spread or None in headed):
        READINGS.ask_for(cells, "usage")
    if not spread:
        READINGS.ask_for(cells, "size")
    cells.require("the readings: a row for each, with the unit, its usage and what was measured")
    cells.finish()

    columns, entries = spread or [cells.columns["size"]], np.arange(len(cells))
    named_units = Classes(("This unit",), np.zeros(len(cells), dtype=np.int64))
    if "unit" in cells.columns:
        named_units = cells.classes("unit", unique=across)
    elif across:
        named_units = Classes(tuple(f"Row {row + 1}" for row in cells.rows), entries)
    sizes = np.concatenate([cells.numbers((n,), needed=False, low=-LARGEST) for n in columns])
    entries, column = np.tile(entries, len(columns)), np.arange(len(columns)).repeat(len(cells))
    by_column = bool(spread) and not across
    units = column if by_column else named_units.of_row[entries]
    names, read = (tuple(spread) if by_column else named_units.names), ~np.isnan(sizes)
    needed = np.bincount(entries, read) > 0
    days = np.full(len(cells), np.nan)
    if "date" in cells.columns:
        dates = cells.dates("date", needed & ("usage" not in cells.columns))
        days = (dates - np.datetime64("2000-01-01")) / np.timedelta64(1, "D")
    if "usage" in cells.columns:
        usage = cells.numbers("usage", "usage", needed)[entries]
    else:
        usage = np.array(headed)[column] if across else days[entries]
    if not read.any():
        cells.report("type, paste or import the measurements.", code="no-rows")
    cells.finish()

    order = np.flatnonzero(read)[np.lexsort((usage[read], units[read]))]
    present, first, units = np.unique(units[order], return_index=True, return_inverse=True)
    usage, entries = usage[order], entries[order]
    _note_layout(cells, spread, across, int((~read).sum()))
    latest, rates, seen = np.append(first[1:], len(usage)) - 1, None, None
    if cells.has("date"):
        rates, seen = _rates(usage, days[entries], first, latest), dates[entries[latest]]
    if across:
        usage_unit = unit_in(Column(re.sub(r"\d", " ", spread[0]), usage[:0]))
    elif "usage" in cells.columns:
        usage_unit = unit_in(cells.column("usage")) or _words(cells.columns["usage"]).lower()
    else:
        usage, usage_unit = usage - usage[first][units], "days"
        rates = np.full(len(first), DAYS_A_YEAR)
        cells.report("usage is the days since each unit's first reading.", "date", "note")
    stress = _stress(project, cells, units, entries, first)
    note_unused(cells, *spread)
    cells.finish()
    size_name, size_unit = _name_and_unit(cells.table.column(columns[0]))
    return ReadingLog(
        tuple(names[at] for at in present),
        _words(cells.columns.get("unit", "unit")),
        units=units,
        usage=usage,
        sizes=sizes[order],
        rows=cells.rows[entries],
        usage_unit="" if usage_unit == "usage" else usage_unit,
        size_name="Measurement" if spread else size_name,
        size_unit=size_unit,
        stress=stress,
        rates=rates,
        seen=seen,
    )


def _name_and_unit(column: Column) -> tuple[str, str]:
    """A heading's last word may be the unit, as in "drift percent"."""
    *said, last = _words(column.name).split() or [""]
    if not column.unit and last.lower() in _SIZE_UNITS:
        return " ".join(said) or "Measurement", _SIZE_UNITS[last.lower()]
    return _words(column.name), column.unit


def _words(heading: str) -> str:
    return " ".join(re.sub(r"\(.*\)|_", " ", heading).split())


def _note_layout(cells: RoleReader, spread: list[str], across: bool, blank: int) -> None:
    if spread:
        each = "the readings at the usage in its heading" if across else "a unit"
        cause = f"each of {quoted_list(spread)} is read as {each}."
        cells.report(cause, severity="note", code="columns-as-series")
    elif "unit" not in cells.columns:
        cause = "no column names the units, so all the readings are taken as one unit's."
        cells.report(cause, severity="note", code="one-unit")
    if blank:
        cause = f"passed over as not measured: {counted(blank, 'blank cell')}."
        cells.report(cause, severity="note", code="blank-readings")


def _rates(usage: Floats, days: Floats, first: Ints, latest: Ints) -> Floats:
    """Between each unit's first and latest reading. NaN where those are too close to tell."""
    between = days[latest] - days[first]
    between[~(between >= _SHORTEST_BASE_DAYS)] = np.nan
    return DAYS_A_YEAR * (usage[latest] - usage[first]) / between


def stress_law(project: Project) -> StressLaw:
    """As chosen; else Arrhenius for a temperature, and the power law for any other stress."""
    name = READINGS.columns(project).get("stress", "")
    table = project.tables.get(READINGS.key)
    hot = table is not None and name in table.names and named.TEMPERATURE(table.column(name))
    return project.get(MeasuredSettings).law or ("arrhenius" if hot else "power")


def _stress(
    project: Project, cells: RoleReader, units: Ints, entries: Ints, first: Ints
) -> Covariate | None:
    if "stress" not in cells.columns:
        _offer_stress(cells, units, entries, first)
        return None
    column, law = cells.column("stress"), stress_law(project)
    values = cells.numbers("stress", "stress", low=-LARGEST)
    cells.finish()
    scale = temperature_unit_in(column)
    if law == "arrhenius" and not scale:
        cells.report("it names no scale, so it is read in °C.", "stress", "warning")
    letter = (scale or "°C")[-1]
    stress = Covariate.stress(column.name, values[entries[first]], law, column.unit, letter)  # type: ignore[arg-type]
    cells.faults(~stress.allows(values), "stress", lambda at: stress.why_not(values[at]))
    usual = values.copy()
    usual[entries] = stress.values[units]
    cells.faults(
        values != usual,
        "stress",
        lambda at: f"this unit began at {number(usual[at])}. A unit's stress must stay the same.",
    )
    if np.ptp(stress.values) == 0:
        cells.report("every unit has the same stress, so its effect is unknown.", "stress")
    return stress


def _offer_stress(cells: RoleReader, units: Ints, entries: Ints, first: Ints) -> None:
    """Warn of a column that looks like the stress that each unit was held at."""
    for column in cells.roles.free(cells.table):
        if column.kind == "number" and named.STRESS(column):
            values = column.values[cells.rows[entries]]
            if (values == values[first][units]).all() and np.ptp(values) > 0:
                edit = partial(READINGS.choosing, role="stress", column=column.name)
                cells.findings.say(
                    f"The units differ in “{column.name}”, which is not allowed for.",
                    "warning",
                    code="stress-unused",
                    cures=[Cure("Use it as the stress", edit, ("--stress", column.name))],
                )
