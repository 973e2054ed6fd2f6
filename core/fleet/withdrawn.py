"""Units that left service while sound. They tell of life, but can fail no more."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Flags, Ints
from core.life.data import LifeData
from core.records.headings import phrase, vocabulary, words
from core.records.levels import levels_of
from core.records.roles import Roles
from core.records.status import status_values
from core.tables.table import Column, Table

# Leaving out a unit that is still in use hides failures, so only words beyond doubt count.
_GONE = vocabulary(
    "removed, retired, scrapped, withdrawn, decommissioned, disposed, disposed of, sold, "
    "written off, removed from service, withdrawn from service, retired from service"
)
# Outside the status column, these may speak of some lesser part of the unit.
_GONE_BY_STATUS = _GONE | vocabulary("replaced, removal, preventive removal, planned removal")
_HEADINGS = _GONE | vocabulary("removal, withdrawal, disposal")
_DATING = vocabulary("date, on, of, at, is, was")
_YES = vocabulary("1, yes, y, true")


def withdrawals(data: LifeData, table: Table, roles: Roles) -> tuple[Flags, tuple[str, ...]]:
    """Which records are of units withdrawn while sound, and the columns that say so.

    In an inspection log only a unit's latest inspection counts, since it may have been refitted.
    """
    rows = np.arange(len(data)) if data.rows is None else data.rows
    gone, names = np.zeros(len(data), dtype=bool), []
    for name, marked in _marks(data, table, roles.in_order_of(table), rows):
        if (marked := marked & data.running).any():
            gone |= marked
            names.append(name)
    return gone, tuple(names)


def _marks(data: LifeData, table: Table, roles: Roles, rows: Ints) -> Iterator[tuple[str, Flags]]:
    inspections = [table.column(name) for name in roles.columns("inspection_status")]
    if inspections:
        # The columns need not be in order of time, but a unit's latest has its highest age.
        ages = [table.numbers_where_readable(n)[0][rows] for n in roles.columns("inspection_age")]
        latest = np.array(ages) == data.lower
        says = np.array([_reads(column, _GONE_BY_STATUS)[rows] for column in inspections])
        last = len(ages) - 1 - latest[::-1].argmax(axis=0)
        for at, column in enumerate(inspections):
            yield column.name, says[at] & (last == at)
    for column in table.columns:
        role = roles.of(column.name)
        if role == "removed":
            yield column.name, ~column.blanks()[rows]
        elif role == "status":
            yield column.name, _reads(column, _GONE_BY_STATUS)[rows]
        elif role in (None, "unused", "mode", "group"):
            yield column.name, _remarked(column, data, rows)


def _remarked(column: Column, data: LifeData, rows: Ints) -> Flags:
    """What a column that the life data do not read says of each record."""
    headed = " ".join(word for word in words(column.name) if word not in _DATING) in _HEADINGS
    if column.kind != "date":
        return _reads(column, _GONE | _YES if headed else _GONE)[rows]
    if not headed:
        return np.zeros(len(rows), dtype=bool)
    dates = column.values[rows]
    if data.seen is None or np.isnat(data.seen).all():
        return ~np.isnat(dates)
    # A date after the records close may be only a plan.
    return np.asarray(dates <= np.nanmax(data.seen))


def _reads(column: Column, wanted: frozenset[str]) -> Flags:
    """The rows whose whole cell is one of these phrases, with no question mark or sign."""
    values = status_values(column)
    if values is None:
        return np.zeros(len(column.values), dtype=bool)
    plain = ["?" not in v and v[:1] != "-" and phrase(v) in wanted for v in values]
    return np.array(plain, dtype=bool)[levels_of(column).codes]
