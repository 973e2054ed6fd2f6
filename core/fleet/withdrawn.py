"""Units that left service while sound. They tell of life, but can fail no more."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Flags, Ints
from core.errors import Cure, Problem
from core.fleet.settings import FleetSettings
from core.formatting import counted
from core.life.data import LifeData
from core.records.roles import LifeRoles
from core.tables.roles.withdrawal import WITHDRAWAL, gives_a_reason, says_withdrawn
from core.tables.table import Column, Table
from core.wording import quoted_list


def withdrawals(
    data: LifeData, table: Table, roles: LifeRoles, by_reason: bool = True
) -> tuple[Flags, tuple[str, ...]]:
    """Which records are of units withdrawn while sound, and the columns that say so.

    In an inspection log only a unit's latest inspection counts, since it may have been refitted.
    With `by_reason`, a reason for a removal says so too, but in a log it may be that of the visit.
    """
    rows = np.arange(len(data)) if data.rows is None else data.rows
    gone, names = np.zeros(len(data), dtype=bool), []
    marks = list(_marks(data, table, roles.in_order_of(table), rows))
    if by_reason and not (roles.has("serial") and roles.has("date")):
        for column in table.columns:
            if (role := roles.of(column.name)) in (None, "status", "mode"):
                marks.append((column.name, gives_a_reason(column, role is not None)[rows]))
    for name, marked in marks:
        if (marked := marked & data.running).any():
            gone |= marked
            names.append(name)
    if data.replaced is not None and (swapped := data.replaced & data.running).any():
        # Only a usage that starts again shows that a sound part was replaced.
        gone |= swapped
        names += roles.columns("age", "inspection_age")
    return gone, tuple(dict.fromkeys(names))


def kept_removals(data: LifeData, table: Table, roles: LifeRoles) -> list[Problem]:
    """For a project that goes by no reasons, a warning of the units that this keeps in service."""
    (gone, names), (plainly, _) = (withdrawals(data, table, roles, by) for by in (True, False))
    if not (units := round(float(data.count @ (gone & ~plainly)))):
        return []
    message = (
        f"Forecast as if still in service: {counted(units, 'unit')} with a reason for removal in "
        f"{quoted_list(names)}."
    )
    cure = Cure("Leave them out", lambda p: p.changing(FleetSettings, removal_reasons=True))
    return [Problem(message, code="removed-in-service", cures=(cure,))]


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
