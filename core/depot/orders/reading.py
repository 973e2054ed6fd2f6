"""From a table of work orders to `WorkOrders`, with all that was assumed or set aside."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.depot.orders.asset_list import assumed_periods, with_asset_list
from core.depot.orders.cells import OrderCells
from core.depot.orders.kinds import KINDS, kind_of_label
from core.depot.orders.log import FAILURE, NO_PART, REPAIR, Assets, OrderRows, WorkOrders
from core.depot.orders.naming import (
    Pairs,
    common_keywords,
    likely_merges,
    merged,
    named_by_keywords,
    names_in,
)
from core.depot.orders.usable_rows import keep_usable_rows
from core.depot.orders.watching import watched_periods
from core.depot.settings import OrderSettings, Work, WorkKind, setting_cure
from core.errors import Cure, Problem
from core.formatting import counted, percent
from core.tables.levels import Classes, folded
from core.tables.roles.headings import unit_in
from core.tables.roles.reader import RoleReader
from core.tables.roles.words import phrase
from core.wording import quoted, quoted_list

_SWAPPING = "replac", "remov", "swap", "issued", "fitted", "reason", "failure", "failed"


@dataclass(frozen=True, eq=False)
class OrderReading:
    """`problems` has a few of each kind, and `broken` every row at fault.

    `work`, `keywords` and `kinds` are those in force, whether given or assumed.
    """

    orders: WorkOrders
    work: Work
    keywords: Pairs
    kinds: tuple[tuple[str, WorkKind], ...]
    problems: tuple[Problem, ...]
    broken: tuple[Problem, ...]


def read_orders(
    cells: OrderCells, asset_list: RoleReader | None, settings: OrderSettings
) -> OrderReading:
    day, since, as_of = keep_usable_rows(cells, settings)
    cells.find_slipped_rows()
    assets = _named(cells, "asset", "The asset")
    spellings, keywords = _parts(cells, settings)
    parts, positions = merged(spellings, settings.merges), _named(cells, "position", "")
    kind, kinds = _kinds(cells, settings)
    (cost, currency), meter = cells.costs(), cells.meter(assets.of_row, day)
    rows = OrderRows(
        parts.of_row,
        assets.of_row,
        positions.of_row,
        day,
        kind,
        cells.quantities(),
        cost,
        cells.amounts("downtime", "downtime"),
        meter,
        cells.rows,
    ).in_order()
    cells.progress.check()
    work = settings.work or _likely_work(cells, kinds)
    orders = WorkOrders(
        rows,
        np.array(parts.names, dtype=object),
        _replaced(parts, kind, work, settings),
        _assumed_assets(cells, assets, day, since, as_of, settings.all_in_service),
        as_of,
        positions.names,
        currency,
        unit_in(cells.column("downtime")) if cells.has("downtime") else "",
        None if np.isnan(meter).all() else unit_in(cells.column("meter")),
    )
    if asset_list is not None:
        orders = with_asset_list(orders, asset_list, since)
    _offer_merges(cells, orders, settings)
    keep_all = setting_cure("All are still in service", ["--all-in-service"], all_in_service=True)
    broken = tuple(problem for problem in cells.findings.listed if problem.row is not None)
    problems = [
        *(problem for problem in cells.findings.brief if problem.row is None),
        *assumed_periods(orders, keep_all),
        *_broken_rows(broken),
        *(asset_list.findings.brief if asset_list is not None else ()),
    ]
    return OrderReading(orders, work, keywords, kinds, tuple(problems), broken)


def _named(cells: OrderCells, role: str, otherwise: str) -> Classes:
    """Blanks, or every row if there is no such column, go by the name `otherwise`."""
    found = Classes((), np.full(len(cells), -1))
    if cells.has(role):
        found = _in_use(names_in(cells.column(role), cells.rows, cells.progress))
    if (found.of_row >= 0).all():
        return found
    return Classes((*found.names, otherwise), np.where(found.of_row < 0, len(found), found.of_row))


def _in_use(classes: Classes) -> Classes:
    """Without the names that no row has."""
    used = np.bincount(classes.of_row + 1, minlength=len(classes) + 1)[1:] > 0
    names = tuple(name for name, kept in zip(classes.names, used, strict=True) if kept)
    return Classes(names, np.append(np.cumsum(used) - 1, -1)[classes.of_row])


def _parts(cells: OrderCells, settings: OrderSettings) -> tuple[Classes, Pairs]:
    """From the part column, and where that is blank or missing, from the description."""
    parts, keywords = Classes((), np.full(len(cells), NO_PART)), settings.keywords or ()
    if cells.has("part"):
        parts = names_in(cells.column("part"), cells.rows, cells.progress)
    if cells.has("text") and (keywords or not cells.has("part")):
        texts = names_in(cells.column("text"), cells.rows, cells.progress)
        if settings.keywords is None and (keywords := common_keywords(texts)):
            message = (
                f"No column names the part, so parts are named by the commonest words in "
                f"{quoted(cells.name_of('text'))}. Check these keywords before you order by them."
            )
            cells.say(message, "warning", "parts-from-keywords")
        found = named_by_keywords(texts, keywords, cells.progress)
        by_text = np.where(found.of_row < 0, NO_PART, found.of_row + len(parts))
        parts = Classes(
            parts.names + found.names, np.where(parts.of_row < 0, by_text, parts.of_row)
        )
    parts, unnamed = _in_use(parts), parts.of_row < 0
    if unnamed.all():
        return Classes(("All work",), np.zeros(len(cells), dtype=np.int64)), keywords
    if unnamed.any():
        message = (
            f"No part is named by {counted(int(unnamed.sum()), 'order')} "
            f"({percent(float(unnamed.mean()))}). They count for their assets, and not as demand."
        )
        cells.say(message, "warning" if unnamed.mean() > 0.05 else "note", "no-part-named")
    return parts, keywords


def _kinds(
    cells: OrderCells, settings: OrderSettings
) -> tuple[Ints, tuple[tuple[str, WorkKind], ...]]:
    if not cells.has("kind"):
        return np.full(len(cells), FAILURE), ()
    labels = _named(cells, "kind", "(blank)")
    given = {folded(label): kind for label, kind in settings.kinds}
    heading = cells.name_of("kind")
    meant = [given.get(folded(label)) or kind_of_label(label, heading) for label in labels.names]
    if unknown := [label for label, kind in zip(labels.names, meant, strict=True) if not kind]:
        message = f"In {quoted(heading)}, {quoted_list(unknown)} count as failures."
        cure = Cure("Name any planned work", option=("--planned", "LABEL,LABEL"))
        cells.say(message, "warning" if len(labels) > 1 else "note", "kinds-assumed", cure)
    kinds = tuple(
        (label, kind or "failure") for label, kind in zip(labels.names, meant, strict=True)
    )
    return np.array([KINDS[kind] for _, kind in kinds])[labels.of_row], kinds


def _likely_work(cells: OrderCells, kinds: Sequence[tuple[str, WorkKind]]) -> Work:
    said = phrase(" ".join([*cells.columns.values(), *(label for label, _ in kinds)]))
    swapped = cells.has("part") and (cells.has("quantity") or any(w in said for w in _SWAPPING))
    work: Work = "replacements" if swapped else "repairs"
    other = "repairs" if swapped else "replacements"
    message = "Each order is taken to " + ("fit a new part." if swapped else "repair its part.")
    cure = setting_cure(f"They are {other}", ["--work", other], work=other)
    cells.say(message, "note", "work-assumed", cure)
    return work


def _replaced(parts: Classes, kind: Ints, work: Work, settings: OrderSettings) -> Flags:
    """A part whose every order is a repair is never a replaced one."""
    own = {folded(name): its for name, its in settings.part_work}
    wanted = np.array([own.get(folded(name), work) == "replacements" for name in parts.names])
    return wanted & (parts.total((kind != REPAIR).astype(float)) > 0)


def _assumed_assets(
    cells: OrderCells, named: Classes, day: Floats, since: float, as_of: float, all_serve: bool
) -> Assets:
    count, groups = len(named), None
    start, end = watched_periods(named.of_row, day, count, since, min(as_of, day.max()))
    if cells.has("group"):
        found = _named(cells, "group", "")
        groups = np.array(found.names, dtype=object)[found.of_row[named.first_rows()]]
    return Assets(
        np.array(named.names, dtype=object),
        start,
        np.full(count, np.inf) if all_serve else end,
        np.full(count, np.nan),
        np.zeros(count, dtype=bool),
        np.ones(count),
        np.ones(count),
        groups,
    )


def _offer_merges(cells: OrderCells, orders: WorkOrders, settings: OrderSettings) -> None:
    if found := likely_merges(orders.parts.tolist(), orders.events.tolist()):
        message = (
            f"{counted(len(found), 'name')} may be another spelling of a part, such as "
            f"{quoted(found[0][0])} for {quoted(found[0][1])}."
        )
        options = [word for pair in found[:20] for word in ("--merge", "=".join(pair))]
        cure = setting_cure("Merge them", options, merges=settings.merges + found)
        detail = "\n".join(f"{spelling} → {name}" for spelling, name in found[:20])
        cells.say(message, "note", "spellings-alike", replace(cure, detail=detail))


def _broken_rows(broken: Sequence[Problem]) -> list[Problem]:
    if len(broken) < 2:
        return list(broken)
    more = f" {counted(len(broken) - 1, 'more fault')} will be found under Broken rows."
    return [Problem(broken[0].message + more, code="broken-rows")]
