"""Usage a year from a dated log: over the latest year or more, or over the whole history."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Dates, Flags, Floats
from core.errors import Cure, Problem, Severity
from core.fleet.inventory import Inventory
from core.fleet.settings import FleetSettings
from core.formatting import counted, quantity
from core.records.layouts.inspections import InspectionLog, part_lives, usage_between
from core.units import DAYS_A_YEAR

# A year holds every season, and yearly inspections come some weeks early.
_RECENT_DAYS = 320
_SHORT_DAYS = 90
_SHORT_SHARE = 0.25
_DAY = np.timedelta64(1, "D")
_NOTABLE_IN_ALL, _NOTABLE_IN_ONE = 1.25, 2.0


@dataclass(frozen=True, eq=False)
class DatedRates:
    """An entry for each record of the log's life data, NaN where its dates give no rate.

    `days` is the whole history's length, and `short` marks those too short to give a rate.
    """

    latest: Floats
    whole: Floats
    days: Floats
    short: Flags

    def chosen(self, settings: FleetSettings) -> Floats:
        rates = self.latest if settings.rate_basis == "latest" else self.whole
        return rates if settings.short_rates else np.where(self.short, np.nan, rates)


def dated_rates(log: InspectionLog, dates: Dates) -> DatedRates:
    """`dates` are those of the log's inspections. A base is short only beside the others."""
    parts = part_lives(log)
    last = parts.finding[parts.in_table_order]
    first, day = np.searchsorted(log.unit, log.unit[last]), (dates - dates.min()) / _DAY
    # One rising key for all units, so that each finds its own earlier inspection in one search.
    key = np.cumsum(~log.follows) * (day.max() + 1) + day
    recent = np.maximum(np.searchsorted(key, key[last] - _RECENT_DAYS, "right") - 1, first)
    spans = day[last] - day[recent], day[last] - day[first]
    latest, whole = (
        usage_between(log, parts, since, last) / np.where(days > 0, days / DAYS_A_YEAR, np.nan)
        for since, days in zip((recent, first), spans, strict=True)
    )
    days = spans[1]
    usual = float(np.median(days[days > 0])) if days.any() else 0.0
    return DatedRates(
        latest, whole, days, (days > 0) & (days < min(_SHORT_DAYS, _SHORT_SHARE * usual))
    )


def rate_problems(
    rates: DatedRates, inventory: Inventory, used: Flags, settings: FleetSettings, unit: str
) -> list[Problem]:
    """`used` marks the entries of the inventory that have no typed rate."""
    short = rates.short[inventory.records] & used
    kept = used & ~np.isnan(rates.chosen(settings)[inventory.records])
    problems = _change_problems(rates, inventory, kept, settings, unit)
    brief = kept & (rates.days[inventory.records] < _SHORT_DAYS)
    if not (at := np.flatnonzero(brief | short)).size:
        return problems
    records = inventory.records[at]
    message = (
        f"The inspections of {inventory.listed(at)} span at most "
        f"{counted(np.ceil(rates.days[records].max()), 'day')}, too short a base for a usage rate. "
        f"They would give up to {quantity(rates.whole[records].max(), unit)} a year"
    )
    cures = []
    if short.any() and not settings.short_rates:
        message += ", which is not used."
        cures.append(_cure("Use it anyway", "--short-rates", "use", short_rates=True))
        if settings.common_rate is None and kept.any():
            median = float(f"{np.median(rates.chosen(settings)[inventory.records[kept]]):.3g}")
            label = f"Give the median, {quantity(median, unit)}"
            cures.insert(0, _cure(label, "--rate", f"{median:g}", common_rate=median))
    else:
        message += ", which is used. Type a rate if you know a better one."
        if short.any():
            cures.append(_cure("Do not use it", "--short-rates", "drop", short_rates=False))
    return [*problems, Problem(message, code="short-rate-base", cures=tuple(cures))]


def _change_problems(
    rates: DatedRates, inventory: Inventory, kept: Flags, settings: FleetSettings, unit: str
) -> list[Problem]:
    """Where use has changed, as into or out of storage, only the user knows what comes next."""
    if not (at := np.flatnonzero(kept)).size:
        return []
    latest, whole = rates.latest[inventory.records[at]], rates.whole[inventory.records[at]]
    moved = np.maximum(latest, whole) > _NOTABLE_IN_ONE * np.minimum(latest, whole)
    severity: Severity = "note"
    if max(latest.sum(), whole.sum()) > _NOTABLE_IN_ALL * min(latest.sum(), whole.sum()):
        who, severity = "the fleet", "warning"
    elif moved.any():
        who, latest, whole = inventory.listed(at[moved]), latest[moved], whole[moved]
    else:
        return []
    now, before = (quantity(float(values.mean()), unit, 3) for values in (latest, whole))
    if settings.rate_basis == "latest":
        taken, label, other = "The latest rates", "Use the whole history", "whole"
    else:
        taken, label, other = "The whole history's rates", "Use the latest rates", "latest"
    message = (
        f"Use has changed for {who}: lately {now} a year on average, against {before} over the "
        f"whole history. {taken} are used."
    )
    cure = _cure(label, "--rate-basis", other, rate_basis=other)
    return [Problem(message, severity, code="rates-changed", cures=(cure,))]


def _cure(label: str, *option: str, **fields: object) -> Cure:
    return Cure(label, lambda project: project.changing(FleetSettings, **fields), option)
