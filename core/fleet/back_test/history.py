"""Cuts dated records in two: what was known on a day, and what happened in the time after."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Dates, Floats, Ints
from core.fleet.bookkeeping.dated_rates import dated_rates
from core.fleet.inventory import Inventory, inventory_of, rates_of
from core.fleet.learning.learnt_life import site_column
from core.fleet.settings import FleetSettings
from core.life.data import LifeData
from core.progress import Progress
from core.project.project import Project
from core.records.layouts.inspections import InspectionLog, part_lives
from core.records.source import life_reading, life_roles, life_table, role_column
from core.units import DAYS_A_YEAR

DAY = np.timedelta64(1, "D")
# With less of the time inspected, failures that were forecast may be yet to be found.
_ENOUGH_SEEN = 0.9


@dataclass(frozen=True, eq=False)
class Known:
    """The records as they stood at a cut, and the units then in service.

    For each of those, `rates` is usage a year (NaN if unknown) and `waits` the years since it
    was last seen.
    """

    data: LifeData
    inventory: Inventory
    rates: Floats
    waits: Floats


@dataclass(frozen=True, eq=False)
class Aftermath:
    """What became of the units in service. `withdrawn` of them left it while sound.

    In spell i, entry `entries[i]` of the inventory ran `usage[i]` from `ages[i]`. If `timed`,
    a failure ended its spell at once; otherwise it was found at the spell's end. `complete` says
    that the records cover nearly all of the period.
    """

    failures: int
    withdrawn: int
    entries: Ints
    ages: Floats
    usage: Floats
    timed: bool
    complete: bool


@dataclass(frozen=True, eq=False)
class ServiceHistory:
    """In-service and removal dates. A unit was sound from its `starts` until it was last seen."""

    project: Project
    data: LifeData
    starts: Dates
    ends: Dates

    @property
    def first(self) -> np.datetime64:
        return self.starts.min()

    @property
    def failure_dates(self) -> Dates:
        return self.ends[~self.data.running]

    def on_record(self, days: Dates) -> Dates:
        """The latest day, up to each of these, on which the units' state is known."""
        return days

    def cut(self, cut: np.datetime64, until: np.datetime64) -> tuple[Known, Aftermath]:
        begun = self.starts < cut
        data, starts, ends = self.data.take(begun), self.starts[begun], self.ends[begun]
        rates, serving = np.asarray(data.rates), ends > cut
        ages = (cut - starts) / DAY * rates / DAYS_A_YEAR
        lower, upper = np.where(serving, ages, data.lower), np.where(serving, np.inf, data.upper)
        known = replace(data, lower=lower, upper=upper, seen=np.minimum(ends, cut))
        listed = replace(known, count=known.count * serving)
        table, roles = life_table(self.project), life_roles(self.project)
        everyone = FleetSettings(include_withdrawn=True)
        inventory = inventory_of(listed, table, site_column(self.project), roles, everyone)
        at, last = inventory.records, self.ends.max()
        failed = ~data.running[at] & (ends[at] <= until)
        gone = data.running[at] & (ends[at] <= until) & (ends[at] < last)
        run = (np.minimum(ends[at], until) - cut) / DAY * rates[at] / DAYS_A_YEAR
        counts = int(inventory.counts @ failed), int(inventory.counts @ gone)
        complete = bool((last - cut) / (until - cut) >= _ENOUGH_SEEN)
        outcome = Aftermath(*counts, np.arange(len(at)), ages[at], run, True, complete)
        return Known(known, inventory, rates[at], np.zeros(len(at))), outcome


@dataclass(frozen=True, eq=False)
class LogHistory:
    """Inspections on `dates`. Nothing is known of a unit between them."""

    project: Project
    data: LifeData
    log: InspectionLog
    dates: Dates

    @property
    def first(self) -> np.datetime64:
        return self.dates.min() - np.timedelta64(1, "s")

    @property
    def failure_dates(self) -> Dates:
        """Of each new finding, even if it was later cleared."""
        log = self.log
        return self.dates[~log.sound & (np.roll(log.sound, 1) | ~log.follows)]

    def on_record(self, days: Dates) -> Dates:
        inspected = np.unique(day_ending(self.dates))
        return inspected[np.maximum(np.searchsorted(inspected, days, "right") - 1, 0)]

    def cut(self, cut: np.datetime64, until: np.datetime64) -> tuple[Known, Aftermath]:
        known, last_seen = self._known(cut)
        log, dates = self.log.take(self.dates <= until), self.dates[self.dates <= until]
        parts = part_lives(log)
        then = np.flatnonzero(dates <= cut)[last_seen]
        own = parts.part[then]
        failed, finding = np.isfinite(parts.upper[own]), parts.finding[own]
        # A spell runs from one inspection to the next.
        spells = finding - then
        entries = np.repeat(np.arange(len(own)), spells)
        begins = np.arange(len(entries)) + np.repeat(finding - np.cumsum(spells), spells)
        ages, usage = parts.age[begins], parts.age[begins + 1] - parts.age[begins]
        swapped = parts.replaced[own] & ~failed
        seen = np.where(failed | swapped, until, dates[finding]) - dates[then]
        complete = (seen / DAY).sum() >= _ENOUGH_SEEN * ((until - dates[then]) / DAY).sum()
        timed = bool((self.log.timed | self.log.sound).all())
        counts = int(failed.sum()), int(swapped.sum())
        return known, Aftermath(*counts, entries, ages, usage, timed, bool(complete))

    def _known(self, cut: np.datetime64) -> tuple[Known, Ints]:
        """Also the place, among the inspections up to the cut, of each running unit's latest."""
        project, settings = self.project, self.project.get(FleetSettings)
        log, dates = self.log.take(self.dates <= cut), self.dates[self.dates <= cut]
        parts = part_lives(log)
        data = replace(
            LifeData.of(parts.lower, parts.upper, parts.entry),
            usage_unit=self.data.usage_unit,
            rows=log.row[parts.ends],
            seen=dates[parts.ends],
            replaced=parts.replaced,
        ).take(parts.in_table_order)
        data = replace(data, rates=dated_rates(log, dates).chosen(settings))
        table, roles, site = life_table(project), life_roles(project), site_column(project)
        if roles.layout == "wide":
            # A row holds all of a unit's inspections, so a remark in it may be of any date.
            read = {site, *roles.columns("inspection_age", "inspection_status")}
            remarks = replace(table, columns=tuple(c for c in table.columns if c.name in read))
        else:
            remarks = table
        inventory = inventory_of(data, remarks, site, roles, settings)
        rates = rates_of(inventory, data, table, settings, role_column(project, "rate")).values
        last_seen = parts.ends[parts.in_table_order][inventory.records]
        waits = (cut - dates[last_seen]) / DAY / DAYS_A_YEAR
        return Known(data, inventory, rates, waits), last_seen


History = ServiceHistory | LogHistory


def day_ending(dates: Dates) -> Dates:
    """The first midnight that is not before each."""
    return (dates + np.timedelta64(86_399, "s")).astype("M8[D]")


def history_of(project: Project, progress: Progress) -> History | None:
    """None unless the records say how each unit stood on past dates."""
    reading, entered = life_reading(project, progress), role_column(project, "in_service")
    data = reading.data
    if reading.log is not None and reading.log.date is not None:
        return LogHistory(project, data, reading.log, reading.log.date)
    if entered and life_roles(project).layout == "service" and data.seen is not None:
        starts = life_table(project).column(entered).as_dates(progress)[data.rows]
        return ServiceHistory(project, data, starts, data.seen)
    return None
