"""Units that left service while sound. They tell of life, but can fail no more."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Flags, Ints
from core.life.data import LifeData
from core.records.roles import LifeRoles
from core.tables.roles.withdrawal import WITHDRAWAL, says_withdrawn
from core.tables.table import Column, Table


def withdrawals(data: LifeData, table: Table, roles: LifeRoles) -> tuple[Flags, tuple[str, ...]]:
    """Which records are of units withdrawn while sound, and the columns that say so.

    In an inspection log only a unit's latest inspection counts, since it may have been refitted.
    """
    rows = np.arange(len(data)) if data.rows is None else data.rows
    gone, names = np.zeros(len(data), dtype=bool), []
    for name, marked in _marks(data, table, roles.in_order_of(table), rows):
        if (marked := marked & data.running).any():
            gone |= marked
            names.append(name)
    if data.replaced is not None and (swapped := data.replaced & data.running).any():
        # Only a usage that starts again shows that a sound part was replaced.
        gone |= swapped
        names += roles.columns("age", "inspection_age")
    return gone, tuple(names)


def _marks(
    data: LifeData, table: Table, roles: LifeRoles, rows: Ints
) -> Iterator[tuple[str, Flags]]:
    inspections = [table.column(name) for name in roles.columns("inspection_status")]
    if inspections:
        # The columns need not be in order of time, but a unit's latest has its highest age.
        ages = [table.numbers_where_readable(n)[0][rows] for n in roles.columns("inspection_age")]
        latest = np.array(ages) == data.lower
        says = np.array([says_withdrawn(column, is_status=True)[rows] for column in inspections])
        last = len(ages) - 1 - latest[::-1].argmax(axis=0)
        for at, column in enumerate(inspections):
            yield column.name, says[at] & (last == at)
    for column in table.columns:
        role = roles.of(column.name)
        if role == "removed":
            yield column.name, ~column.blanks()[rows]
        elif role == "status":
            yield column.name, says_withdrawn(column, is_status=True)[rows]
        elif role in (None, "unused", "mode", "group"):
            yield column.name, _remarked(column, data, rows)


def _remarked(column: Column, data: LifeData, rows: Ints) -> Flags:
    """What a column that the life data do not read says of each record."""
    if column.kind != "date":
        return says_withdrawn(column, is_status=False)[rows]
    if not WITHDRAWAL(column):
        return np.zeros(len(rows), dtype=bool)
    dates = column.values[rows]
    if data.seen is None or np.isnat(data.seen).all():
        return ~np.isnat(dates)
    # A date after the records close may be only a plan.
    return np.asarray(dates <= np.nanmax(data.seen))
