"""The assets: as the user's list gives them, and otherwise as their orders suggest."""

from dataclasses import replace

import numpy as np

from core.arrays import Flags, Floats
from core.depot.orders.log import Assets, WorkOrders, dates_of
from core.depot.orders.part_lives import daily_usage
from core.depot.orders.watching import days_of
from core.errors import Cure, Problem
from core.formatting import counted
from core.tables.levels import name_key
from core.tables.roles.reader import RoleReader
from core.units import DAYS_A_YEAR
from core.wording import listed, quoted_list

_LOG_LAG = 31
"""Days by which a fleet may have entered service before its log shows any order."""


def with_asset_list(orders: WorkOrders, reader: RoleReader, since: float) -> WorkOrders:
    """The list's dates replace those assumed, and assets that it alone names are added."""
    import pandas as pd

    names, blank = reader.classes("asset", unique=True), np.full(len(reader), np.nan)
    given = {
        role: days_of(reader.dates(role, needed=False)) if reader.has(role) else blank
        for role in ("in_service", "retired")
    } | {
        role: reader.numbers(role, "usage", False, zero=role == "planned")
        if reader.has(role)
        else blank
        for role in ("usage", "planned")
    }
    reader.faults(given["retired"] < given["in_service"], None, "it is retired before it serves.")
    reader.finish()
    old, rows = orders.assets, orders.rows
    own = pd.DataFrame(given | {"name": names.names, "group": reader.texts("group")})
    own.index, keys = own.name.map(name_key), pd.Index(map(name_key, old.names))
    own = own.reindex(keys.append(own.index.difference(keys, sort=False)))
    extra, is_listed = len(own) - len(old), own.name.notna().to_numpy()
    every = np.concatenate([old.names, own.name.to_numpy(object)[len(old) :]])
    in_service, retired = own.in_service.to_numpy(), own.retired.to_numpy()
    start = np.where(in_service >= since - _LOG_LAG, in_service, since)
    start = np.where(np.isnan(in_service), np.append(old.start, [since] * extra), start)
    end = np.where(np.isnan(retired), np.inf, retired)
    end = np.where(is_listed, end, np.append(old.end, [np.inf] * extra))
    seen = pd.Series(rows.day).groupby(rows.asset).agg(["min", "max"]).reindex(range(len(own)))
    first, last = seen.to_numpy().T
    doubts = (
        (~is_listed, "asset-unlisted", "it lacks {}, whose dates are judged from the orders."),
        (
            (first < start) | (last > end),
            "order-outside-service",
            "orders for {} fall outside its dates, which are widened.",
        ),
    )
    for where, code, cause in doubts:
        if where.any():
            reader.report(cause.format(quoted_list(every[where])), None, "warning", code=code)
    start = np.fmin(start, first)
    groups = None if old.groups is None else np.append(old.groups, [""] * extra)
    if reader.has("group"):
        groups = own.group.fillna("").str.strip().to_numpy(object)
    ones, end = np.ones(len(own)), np.maximum(np.fmax(end, last), start)
    in_service = np.where(first < in_service, np.nan, in_service)
    assets = Assets(every, start, end, in_service, is_listed, ones, ones, groups)
    orders = replace(orders, assets=assets)
    usage, planned = own.usage.to_numpy(), own.planned.to_numpy()
    if orders.meter_unit is not None:
        usage = np.where(np.isnan(usage), daily_usage(orders) * DAYS_A_YEAR, usage)
    if not (usage > 0).any():
        if reader.has("planned"):
            cause = "it is not used, for want of past usage. Add a “Usage a year” column."
            reader.report(cause, "planned", "warning", code="no-past-usage")
        return orders
    typical = usage[usage > 0].mean()
    use = np.where(usage > 0, usage / typical, 1.0)
    plan = np.where(np.isnan(planned), use, planned / typical)
    return replace(orders, assets=replace(assets, use=use, planned_use=plan))


def assumed_periods(orders: WorkOrders, keep_all: Cure) -> list[Problem]:
    """What was taken for granted about the assets that no list dates."""
    assets, problems = orders.assets, []
    first, assumed = assets.start.min(), ~assets.listed
    gone, late = assumed & (assets.end < orders.as_of), assumed & (assets.start > first)

    def each(which: Flags, days: Floats) -> str:
        dates = dates_of(days[which]).astype("M8[M]")
        return listed(f"{n} ({d})" for n, d in zip(assets.names[which], dates, strict=True))

    if assumed.all():
        who = "the asset is" if len(assets) == 1 else f"all {len(assets):,} assets are"
        but = f" These are taken to have come later: {each(late, assets.start)}." * bool(late.any())
        message = (
            f"With no asset list, {'the assets are' if (gone | late).any() else who} taken as "
            f"watched from {dates_of(first)} to {dates_of(orders.as_of)}.{but}"
        )
        problems.append(Problem(message, "note", code="periods-assumed"))
    if gone.any():
        message = (
            f"{counted(int(gone.sum()), 'asset')} had no order for so long as to seem retired, "
            f"and no demand is forecast for {each(gone, assets.end)}."
        )
        problems.append(Problem(message, code="seems-retired", cures=(keep_all,)))
    return problems
