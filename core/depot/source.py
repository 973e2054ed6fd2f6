"""The depot's tables in a project: recognising them, putting them in, and reading them."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from core.depot.orders.cells import OrderCells
from core.depot.orders.parts_list import PartsList, read_parts
from core.depot.orders.reading import OrderReading, read_orders
from core.depot.orders.roles import ASSETS, ORDERS, PARTS
from core.depot.settings import DepotColumns, DepotSettings, OrderSettings
from core.errors import Cure, InputError, Problem
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.records.events.reading import REPAIRS, RepairReading, marks_ends, read_repairs
from core.tables.levels import find_levels, levels_of
from core.tables.parsing.cells import CURRENCY
from core.tables.roles import concepts
from core.tables.roles.headings import age_rank
from core.tables.roles.maintenance import currency_in, labels_of
from core.tables.roles.matching import Matcher
from core.tables.roles.questions import UNUSED, RoleQuestions
from core.tables.roles.reader import RoleReader
from core.tables.roles.schema import RoleMap, Schema
from core.tables.roles.status import is_status_heading
from core.tables.roles.values import is_sum
from core.tables.roles.words import phrase, words
from core.tables.table import Column, Table

DepotKind = Literal["orders", "repairs", "parts", "assets"]
SCHEMAS: dict[DepotKind, Schema] = {
    "orders": ORDERS,
    "repairs": REPAIRS,
    "parts": PARTS,
    "assets": ASSETS,
}
GivenRoles = Mapping[str, str | Sequence[str]]
_orders, _repairs = Recent[OrderReading](2), Recent[RepairReading](2)
_parts = Recent[tuple[PartsList, tuple[Problem, ...]]](2)


def depot_kind(table: Table) -> DepotKind | None:
    """What the table plainly is, or None. It reads the cells: call it in a worker.

    Work orders have dates, and parts that recur or descriptions. A repair history has units that
    recur, and speaks of repairs or has End rows. A parts list has prices, and lead times or demand.
    """
    orders, repairs, parts = (guess_roles(table, schema) for schema in (ORDERS, REPAIRS, PARTS))

    def recurs(roles: RoleMap, role: str) -> bool:
        name = roles.column(role)
        return name is not None and len(levels_of(table.column(name))) < 0.9 * len(table)

    if parts.has("price") and parts.has("lead", "rate", "on_hand") and not recurs(parts, "part"):
        return "parts"
    aged = any(map(age_rank, orders.free(table))) and any(map(is_status_heading, table.columns))
    spans = all(any(map(end, table.columns)) for end in (concepts.IN_SERVICE, concepts.REMOVED))
    if orders.has("date") and not aged and not (spans and not orders.has("text")):
        part = orders.column("part")
        several = part is not None and len(levels_of(table.column(part))) > 1
        worded = orders.has("text") and orders.has("kind", "cost", "downtime")
        if worded or (several and recurs(orders, "part")):
            return "orders"
    event = repairs.column("event")
    said = " ".join([*map(phrase, table.names), *(labels_of(table.column(event)) if event else ())])
    ended = event is not None and marks_ends(table.column(event))
    if repairs.has("age", "date") and (ended or "repair" in said or "replacement" in said):
        return "repairs" if recurs(repairs, "asset") or not repairs.has("asset") else None
    return None


def with_depot_table(
    project: Project,
    table: Table,
    kind: DepotKind | None = None,
    roles: GivenRoles | None = None,
    progress: Progress = SILENT,
) -> Project:
    """With the table as that `kind`, by default what it looks like, or else work orders.

    A log takes the place of any other, and resets the choices made for that. Lists are kept,
    unless they are an example's. `roles` names columns, and the rest are recognised, which reads
    the table: call this in a worker.
    """
    find_levels(table, progress)
    schema = SCHEMAS[kind or depot_kind(table) or "orders"]
    found = guess_roles(table, schema, RoleMap((), schema).with_given(table, roles or {}))
    is_log = schema in (ORDERS, REPAIRS)
    for other in SCHEMAS.values() if is_log or found.has("rate") else ():
        old = project.tables.get(other.key)
        if old is not None and (old.synthetic or (is_log and other in (ORDERS, REPAIRS))):
            project = without_table(project, other)
    if is_log:
        project = project.without_settings(OrderSettings.SECTION, DepotSettings.SECTION)
    return _with_roles(project.with_table(schema.key, table), found)


def without_table(project: Project, schema: Schema) -> Project:
    return _with_roles(project.with_table(schema.key, None), RoleMap((), schema))


def with_blank_list(project: Project, schema: Schema, progress: Progress = SILENT) -> Project:
    """With a parts or asset list to type into, which names those in the log, the busiest first."""
    names: list[str] = []
    if ORDERS.key in project.tables:
        orders = order_reading(project, progress).orders
        ranked = orders.parts[np.argsort(-orders.events, kind="stable")]
        names = list(ranked if schema is PARTS else orders.assets.names)
    offered = [r for r in schema.roles if r.offered or (r.key == "rate" and not names)]
    blanks = {"date": np.full(len(names), "NaT", "M8[s]"), "number": np.full(len(names), np.nan)}
    columns = [Column(r.title, blanks.get(r.holds, blanks["number"]), r.unit) for r in offered[1:]]
    table = Table((Column(offered[0].title, np.array(names, dtype=object)), *columns))
    roles = RoleMap(tuple((role.key, role.title) for role in offered), schema)
    return _with_roles(project.with_table(schema.key, table), roles)


def guess_roles(table: Table, schema: Schema, given: RoleMap | None = None) -> RoleMap:
    given = given or RoleMap((), schema)
    roles = Matcher(table, given).complete()
    costs = [table.column(name) for name in roles.columns("cost")]
    for total in costs if len(costs) > 1 and not given.has("cost") else ():
        others = [column for column in costs if column is not total]
        if "total" in words(total.name) or is_sum(total, others):
            for column in others:
                roles = roles.assigning(column.name, UNUSED.key)
            break
    return roles


def saved_roles(project: Project, schema: Schema) -> RoleMap:
    """Cheap. A column that has been added since is recognised only as the table is read."""
    pairs = tuple((r, c) for key, r, c in project.get(DepotColumns).roles if key == schema.key)
    return RoleMap(pairs, schema).in_order_of(project.tables.get(schema.key, Table(())))


def assigning(project: Project, schema: Schema, column: str, role: str) -> Project:
    return _with_roles(project, saved_roles(project, schema).assigning(column, role))


def _with_roles(project: Project, roles: RoleMap) -> Project:
    key = roles.schema.key
    others = tuple(saved for saved in project.get(DepotColumns).roles if saved[0] != key)
    return project.changing(DepotColumns, roles=others + tuple((key, *p) for p in roles.pairs))


def table_inputs(project: Project, *schemas: Schema) -> object:
    return [(project.tables.get(s.key), saved_roles(project, s).pairs) for s in schemas]


def log_inputs(project: Project) -> object:
    """All that the reading of work orders or repairs depends on. Cheap to compare."""
    return table_inputs(project, ORDERS, ASSETS, REPAIRS), project.get(OrderSettings)


def _table_and_roles(project: Project, schema: Schema) -> tuple[Table, RoleMap]:
    """Only the lists are typed into, so only their new columns are looked at."""
    if schema.key not in project.tables:
        raise InputError(f"The project has no {schema.title.lower()}.", code="no-data")
    table, roles = project.tables[schema.key], saved_roles(project, schema)
    return table, guess_roles(table, schema, roles) if schema in (PARTS, ASSETS) else roles


def _questions(schema: Schema) -> RoleQuestions:
    return RoleQuestions(
        lambda project, column, key: assigning(project, schema, column, key),
        lambda key: f"--{key.replace('_', '-')}-column",
    )


def _which(table: Table, roles: RoleMap, role: str) -> Problem:
    return _questions(roles.schema).which(table, roles, roles.schema[role])


def _unread_money(table: Table, roles: RoleMap, role: str) -> list[Problem]:
    """Where no column has this role, a warning for each that is headed so or is in a currency."""
    wanted, money = roles.schema[role], f"{CURRENCY}|[A-Z]{{3}}"
    return [
        Problem(
            f"Column “{column.name}” is not used, though it may hold the {wanted.title.lower()}.",
            code="role-in-doubt",
            cures=(
                _questions(roles.schema).answer(f"Use “{column.name}”", column.name, role),
                _questions(roles.schema).ignoring(column.name),
            ),
        )
        for column in ([] if roles.has(role) else roles.free(table))
        if wanted.heading_score(column) or re.fullmatch(money, currency_in(column))
        if not column.blanks().all()
    ]


def _has_rows(project: Project, schema: Schema) -> bool:
    table = project.tables.get(schema.key)
    return table is not None and not all(column.blanks().all() for column in table.columns)


def order_reading(project: Project, progress: Progress = SILENT) -> OrderReading:
    def read() -> OrderReading:
        table, roles = _table_and_roles(project, ORDERS)
        if not roles.has("date"):
            raise InputError.of(_which(table, roles, "date"))
        progress(0.0, "Reading the work orders")
        cells, asset_list = OrderCells(table, roles, [], progress), None
        if _has_rows(project, ASSETS):
            asset_list = RoleReader(*_table_and_roles(project, ASSETS), [], progress)
            asset_list.require("a row for each asset")
            asset_list.finish()
        lacking = {
            "asset": "No column names the asset, so all orders are taken as one asset's.",
            "part": "No column names the part, so all orders are counted together.",
        }
        for role, message in lacking.items():
            if not roles.has(role) and not (role == "part" and roles.has("text")):
                spare = any(column.kind == "text" for column in roles.free(table))
                cures = _which(table, roles, role).cures if spare else ()
                cells.say(message, "warning" if spare else "note", "role-missing", *cures)
        for doubt in _unread_money(table, roles, "cost"):
            cells.say(doubt.message, doubt.severity, doubt.code, *doubt.cures)
        return read_orders(cells, asset_list, project.get(OrderSettings))

    return _orders.get(log_inputs(project), read)


def repair_reading(project: Project, progress: Progress = SILENT) -> RepairReading:
    def read() -> RepairReading:
        table, roles = _table_and_roles(project, REPAIRS)
        if not roles.has("age", "date"):
            raise InputError.of(_which(table, roles, "age"))
        cure = Cure("Give the age that they reached", option=("--watched-to", "AGE"))
        return read_repairs(table, roles, project.get(OrderSettings).watched_to, [cure], progress)

    return _repairs.get(log_inputs(project), read)


def parts_list(
    project: Project, progress: Progress = SILENT
) -> tuple[PartsList | None, tuple[Problem, ...]]:
    """With its warnings. None if the project has none, or a blank one."""

    def read() -> tuple[PartsList, tuple[Problem, ...]]:
        table, roles = _table_and_roles(project, PARTS)
        reader = RoleReader(table, roles, [], progress)
        return read_parts(reader), (*_unread_money(table, roles, "price"), *reader.findings.brief)

    return (
        _parts.get(table_inputs(project, PARTS), read) if _has_rows(project, PARTS) else (None, ())
    )
