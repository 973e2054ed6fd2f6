"""A plain repair history: a row for each repair of a unit, and one for the end of its watching."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Dates, Flags, Floats, Ints, Texts
from core.errors import Cure, Problem
from core.formatting import counted, number
from core.progress import SILENT, Progress
from core.records.events.history import EventHistory
from core.tables.levels import Classes
from core.tables.roles import concepts
from core.tables.roles import maintenance as named
from core.tables.roles.headings import age_rank, unit_in
from core.tables.roles.questions import UNUSED
from core.tables.roles.reader import RoleReader
from core.tables.roles.schema import Role, RoleMap, Schema
from core.tables.roles.status import guess_meaning
from core.tables.roles.words import WHOLE, phrase
from core.tables.table import Column, Table
from core.wording import quoted, quoted_list

_END = re.compile(r"(observation |watch )?(end|ended|stop)( of .*)?|e|retired|last seen|current")
_START = re.compile(r"(observation |watch )?(start|started|begin)( of .*)?|commissioned|installed")
_MOST_EVENTS = 5_000_000


def marks_ends(column: Column) -> float:
    return WHOLE * any(_END.fullmatch(label) for label in named.labels_of(column))


REPAIRS = Schema(
    "depot.repairs",
    "Repair history",
    (
        Role("event", "Event", "text", (marks_ends, named.EVENT_LABEL)),
        Role("asset", "Unit", "name", named.ASSET_CONCEPTS, fallback=True),
        Role("age", "Age", "number", (age_rank, named.AGE_IN_THOUSANDS)),
        Role("date", "Date", "date", (named.event_date,)),
        Role("cost", "Cost", "number", (named.money_spent,)),
        Role("count", "Count", "number", (concepts.COUNT, named.EVENTS)),
        Role("group", "Group", "name", (concepts.GROUP, concepts.SITE, named.ASSET_GROUP)),
        UNUSED,
    ),
)


@dataclass(frozen=True, eq=False)
class RepairReading:
    history: EventHistory
    currency: str
    problems: tuple[Problem, ...]


def read_repairs(
    table: Table,
    roles: RoleMap,
    watched_to: float | None = None,
    cures: Sequence[Cure] = (),
    progress: Progress = SILENT,
) -> RepairReading:
    """A unit without an End row is watched to age `watched_to`, which `cures` tell how to give."""
    reader = RoleReader(table, roles, [], progress)
    reader.require("a row for each repair")
    reader.finish()
    single = Classes(("The unit",), np.zeros(len(reader), dtype=np.int64))
    units = reader.classes("asset") if reader.has("asset") else single
    by_age = roles.has("age")
    ages = reader.numbers("age", "age") if by_age else _days(reader.dates("date"))
    counts = reader.counts("count" if reader.has("count") else None, needed=False)
    is_end, is_start = end_and_start_rows(reader)
    if reader.has("count"):
        reader.faults(reader.blanks("count") & ~is_end & ~is_start, "count", "the count is blank.")
    reader.finish()
    unit, clock = units.of_row, "age" if by_age else "date"
    is_event = ~is_end & ~is_start
    start, end = (_marked(reader, units, ages, marked) for marked in (is_start, is_end))
    last = np.zeros(len(units))
    np.maximum.at(last, unit, ages)
    reader.faults(ages > end[unit], clock, "it comes after its unit's End row.")
    reader.faults(ages < start[unit], clock, "it comes before its unit's Start row.")
    is_open = np.isnan(end)
    if watched_to is not None:
        cause = f"it is later than {number(watched_to)}, to which the units are said to be watched."
        reader.faults(is_open[unit] & (ages > watched_to), clock, cause)
    if counts[is_event].sum() > _MOST_EVENTS:
        reader.report(f"it has more than {number(_MOST_EVENTS)} events.", code="too-large")
    reader.finish()
    ends_at_event = is_open & (watched_to is None) & (by_age or len(units) == 1)
    taken_end = watched_to if watched_to is not None else last if by_age else ages.max()
    end, start = np.where(is_open, taken_end, end), np.nan_to_num(start)
    if watched_to is None and is_open.any():
        reader.findings.add(_open_ends(int(is_open.sum()), len(units), by_age, cures))
    if not by_age:
        start, end, ages = 0 * start, end - start, ages - start[unit]
        cause = "ages are days from a unit's Start row, or else from just before the first date."
        reader.report(cause, "date", "note", code="ages-from-dates")
    events = np.repeat(np.flatnonzero(is_event), counts[is_event].astype(np.int64))
    cost = None
    if reader.has("cost"):
        cost = reader.numbers("cost", "cost", is_event)[events] / counts[events]
    names, groups = np.array(units.names, dtype=object), _groups(reader, units)
    reader.finish()
    history = EventHistory(
        unit[events],
        ages[events],
        names,
        start,
        end,
        ends_at_event,
        cost,
        groups,
        _usage_unit(reader.column("age")) if by_age else "days",
    )
    currency = "" if cost is None else named.currency_in(reader.column("cost"))
    return RepairReading(history, currency, tuple(reader.findings.brief))


def _usage_unit(column: Column) -> str:
    return unit_in(column) or (phrase(column.name) if column.name[:4].lower() == "kilo" else "")


def _days(dates: Dates) -> Floats:
    """From one mean gap before the first: watching seldom begins on the day of a repair."""
    days = (dates - np.datetime64(0, "s")) / np.timedelta64(1, "D")
    known = np.unique(days[np.isfinite(days)])
    return days - known[0] + max(np.diff(known).mean(), 1) if len(known) > 1 else 0 * days + 1


def end_and_start_rows(reader: RoleReader) -> tuple[Flags, Flags]:
    """Which rows end a unit's watching, and which start it. Every other row is an event."""
    if not reader.has("event"):
        return np.zeros(len(reader), dtype=bool), np.zeros(len(reader), dtype=bool)
    labels, column = reader.classes("event"), reader.column("event")
    said = [name.casefold() for name in labels.names]
    ends = [
        bool(_END.fullmatch(phrase(word))) or guess_meaning(column, word, said) == "running"
        for word in said
    ]
    starts = [bool(_START.fullmatch(phrase(word))) for word in said]
    events = [
        name for name, *marks in zip(labels.names, ends, starts, strict=True) if not any(marks)
    ]
    if len(events) > 1:
        cause = f"{quoted_list(events)} all count as events."
        reader.report(cause, "event", "note", code="event-labels")
    return np.array([*ends, False])[labels.of_row], np.array([*starts, False])[labels.of_row]


def _marked(reader: RoleReader, units: Classes, ages: Floats, marked: Flags) -> Floats:
    """Each unit's age in its one marked row, or NaN."""
    rows: Ints = np.flatnonzero(marked)
    again = marked.copy()
    again[rows[np.unique(units.of_row[rows], return_index=True)[1]]] = False
    reader.faults(
        again,
        "event",
        lambda at: (
            f"{quoted(units.names[units.of_row[at]])} has such a row already. A unit's watching "
            "starts once and ends once. Keep one, or name the column that tells the units apart."
        ),
        code="listed-twice",
    )
    found = np.full(len(units), np.nan)
    np.fmax.at(found, units.of_row[rows], ages[rows])
    return found


def _groups(reader: RoleReader, units: Classes) -> Texts | None:
    if not reader.has("group"):
        return None
    groups = reader.classes("group", needed=False)
    of_unit = np.full(len(units), -1)
    np.maximum.at(of_unit, units.of_row, groups.of_row)
    if ((groups.of_row >= 0) & (groups.of_row != of_unit[units.of_row])).any():
        cause = "it changes within a unit, so the units are not compared by it."
        reader.report(cause, "group", "note", code="group-varies")
        return None
    return np.array([*groups.names, "(blank)"], dtype=object)[of_unit]


def _open_ends(count: int, units: int, by_age: bool, cures: Sequence[Cure]) -> Problem:
    if units == 1:
        message = "There is no End row, so watching is taken to have stopped at the last repair."
        return Problem(message, "note", code="ends-at-failure", cures=tuple(cures))
    lacking = f"{counted(count, 'unit')} of {number(units)} {'has' if count == 1 else 'have'}"
    if not by_age:
        message = f"{lacking} no End row, and so count as watched up to the table's last date."
        return Problem(message, "note", code="ends-assumed")
    message = (
        f"{lacking} no End row, so watching is taken to have stopped at the last repair. Running "
        "since then, and any unit never repaired, is missing, which overstates the repair rate."
    )
    return Problem(message, code="ends-at-failure", cures=tuple(cures))
