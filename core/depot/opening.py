"""The evidence that a table is work orders, a repair history or a parts list."""

from functools import partial

import numpy as np

from core.areas import CERTAIN, LIKELY, PLAIN, POSSIBLE
from core.arrays import Dates, Floats, Ints
from core.depot.orders.roles import ORDERS, PARTS
from core.depot.source import DepotKind, depot_kind, guess_roles, with_depot_table
from core.progress import Progress
from core.project.project import Project
from core.recent import Attached
from core.records.events.reading import REPAIRS, end_and_start_rows, marks_ends
from core.tables.levels import levels_of
from core.tables.roles import concepts
from core.tables.roles.maintenance import PART_NAME, labels_of, speaks_of_repairs
from core.tables.roles.reader import RoleReader
from core.tables.roles.schema import RoleMap
from core.tables.roles.status import could_be_status, is_status_heading
from core.tables.table import Column, Table

_FEWEST_ENDS = 4
_DESCRIBING = concepts.MODE, concepts.REASON, concepts.DESCRIPTION, concepts.FAULT, PART_NAME
_kinds = Attached[DepotKind | None]()


def _kind(table: Table) -> DepotKind | None:
    return _kinds.get(table, lambda: depot_kind(table))


def orders_evidence(table: Table) -> float:
    if _kind(table) == "orders":
        return CERTAIN
    roles = guess_roles(table, ORDERS)
    if not roles.has("date") or (any(map(is_status_heading, table.columns)) and not _kind(table)):
        return 0.0
    # Dated repairs can be counted as orders too.
    if repairs_evidence(table) >= PLAIN:
        return PLAIN
    return LIKELY if roles.has("text", "part") and roles.has("asset", "cost") else POSSIBLE


def parts_evidence(table: Table) -> float:
    roles = guess_roles(table, PARTS)
    if any(map(is_status_heading, roles.free(table))) and not roles.has("lead", "on_hand"):
        return 0.0
    if _kind(table) == "parts" and roles.has("lead", "on_hand", "part"):
        return CERTAIN
    return POSSIBLE * (roles.has("price", "rate") and roles.has("part"))


def repairs_evidence(table: Table) -> float:
    """Units that fail again and again on a clock that runs on, and are sound only at the end."""
    if _kind(table) == "orders":
        return PLAIN
    roles = _repair_roles(table)
    if not roles.has("age", "date"):
        return 0.0
    age, date, asset, event = (
        table.column(name) if (name := roles.column(role)) else None
        for role in ("age", "date", "asset", "event")
    )
    unit = np.zeros(len(table), dtype=np.int64) if asset is None else levels_of(asset).codes
    ends, starts = end_and_start_rows(RoleReader(table, roles, []))
    events = np.bincount(unit[~ends & ~starts], minlength=unit.max() + 1)
    when = date.as_dates() if date else np.arange(len(table))
    order = np.lexsort((ends, age.as_numbers() if age else when, unit))
    early_ends = (ends[order][:-1] & (np.diff(unit[order]) == 0)).sum()
    if events.max() < 2 or early_ends > 0.1 * ends.sum():
        return 0.0
    worded = any(map(speaks_of_repairs, [*table.names, *(labels_of(event) if event else ())]))
    named = asset is not None and REPAIRS["asset"].score(asset) > 0
    each_ends = ends.sum() >= max(_FEWEST_ENDS, 0.9 * len(events))
    marked = named or bool(event and marks_ends(event))
    ended = each_ends or (marked and ends.sum() >= len(events) / 2)
    if not (ended and ends.sum() >= _FEWEST_ENDS):
        statuses = (c for c in roles.free(table) if could_be_status(c, has_role=False))
        unread = not ends.any() and any(_varies_within(column, unit) for column in statuses)
        if unread or (age and not _runs_on(age.as_numbers(), when, unit)):
            return LIKELY if worded and named else POSSIBLE
    if len(events) == 1:
        plain = worded and (marked or (event is None and date is not None))
    else:
        # Units that began together also age with the date, whatever describes their failures.
        describes = asset and any(concept(asset) for concept in _DESCRIBING)
        dated_meter = (named or not describes) and age and date and len(roles.free(table)) < 2
        plain = (events > 1).sum() > 1 and bool(
            ended or (worded and (named or date)) or dated_meter
        )
    return CERTAIN if plain else LIKELY if named or ended or worded else POSSIBLE


def _varies_within(column: Column, unit: Ints) -> bool:
    levels = levels_of(column)
    return len(np.unique(unit * len(levels) + levels.codes)) > int(unit.max()) + 1


def _runs_on(ages: Floats, when: Dates | Ints, unit: Ints) -> bool:
    """Whether each unit's ages nearly all move one way."""
    order = np.lexsort((when, unit))
    steps = np.diff(ages[order])[np.diff(unit[order]) == 0]
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    return bool(min(rises, falls) < 0.1 * max(rises, falls))


def _repair_roles(table: Table) -> RoleMap:
    """Any column that is headed as a status tells the repairs from the ends of watching."""
    roles = guess_roles(table, REPAIRS)
    status = next((c.name for c in table.columns if is_status_heading(c)), None)
    if roles.has("event") or status is None or roles.of(status) not in (None, "asset"):
        return roles
    return guess_roles(table, REPAIRS, RoleMap((("event", status),), REPAIRS))


def _with_table(kind: DepotKind, project: Project, table: Table, progress: Progress) -> Project:
    event = _repair_roles(table).column("event") if kind == "repairs" else None
    return with_depot_table(project, table, kind, {"event": event} if event else None, progress)


with_orders, with_repairs, with_parts = (
    partial(_with_table, kind) for kind in ("orders", "repairs", "parts")
)
