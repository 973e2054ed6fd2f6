"""First guesses at roles, the unit and the reading of the ages. A tie is left to the user."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.records import headings
from core.records.levels import levels_of
from core.records.roles import AGES, TAKES, Roles
from core.records.settings import LifeSettings
from core.records.status import (
    could_be_status,
    speaks_of_inspections,
    status_rank,
    status_values,
)
from core.tables.table import Column, Table

_SAMPLE = 400


def holds_numbers(column: Column) -> bool:
    """Judged from the first rows, and true in spite of a few cells of text."""
    if column.kind != "text":
        return column.kind == "number"
    head = Table((Column(column.name, column.values[:_SAMPLE]),))
    values, unreadable = head.numbers_where_readable(column.name)
    return bool(np.isfinite(values).sum() >= unreadable.sum())


def _holds_dates(column: Column) -> bool:
    if column.kind == "text":
        return any(text[:4].isdigit() and text[4:5] == "-" for text in column.values[:_SAMPLE])
    return column.kind == "date" or bool(column.blanks().all())


def _is_binary(column: Column) -> bool:
    return set(status_values(column) or ["many"]) <= {"", "0", "1"}


def _is_sum(total: Column, parts: list[Column]) -> bool:
    numeric = all(column.kind == "number" for column in (total, *parts))
    return numeric and np.array_equal(total.values, sum(part.values for part in parts))


def _numbers_rows(column: Column) -> bool:
    """Whether it runs 1, 2, 3 and so on, for longer than counts would by chance."""
    head = column.values[:_SAMPLE]
    return column.kind == "number" and len(head) > 4 and head[0] <= 1 and (np.diff(head) == 1).all()


def could_count(column: Column) -> bool:
    """Whether the cells look like numbers of units: whole, and some of them small."""
    if column.kind != "number" or _numbers_rows(column) or headings.phrase(column.name) == "row":
        return False
    values = column.values[~column.blanks()]
    if not values.size or (values % 1 != 0).any():
        return False
    return bool(0 <= values.min() <= 3 and values.max() > max(1, values.min()))


def units_named(column: Column) -> list[str]:
    """The distinct values of a column that holds only units, such as km; otherwise none."""
    values = (status_values(column) if column.kind == "text" else None) or []
    return values if any(values) and all(map(headings.is_unit, filter(None, values))) else []


class _Guess:
    def __init__(self, table: Table, given: Roles) -> None:
        self.table, self.roles = table, given
        self.two_layouts = False

    @property
    def free(self) -> list[Column]:
        return [c for c in self.table.columns if self.roles.of(c.name) is None]

    def take(self, role: str, *columns: Column) -> None:
        for column in columns:
            self.roles = self.roles.assigning(column.name, role)

    def best(self, role: str, rank: Callable[[Column], int], first: bool = False) -> None:
        """Give the role to the one column that ranks highest, or the `first` of several."""
        if not self.roles.has(role):
            ranked = [(rank(column), column) for column in self.free]
            top = max((score for score, _ in ranked), default=0)
            tied = [column for score, column in ranked if score == top]
            if top and (first or len(tied) == 1):
                self.take(role, tied[0])

    def named(self, role: str, holds: Callable[[Column], bool] = holds_numbers) -> list[Column]:
        return [c for c in self.free if headings.is_named(c, role) and holds(c)]

    def by_name(self, role: str, holds: Callable[[Column], bool] = holds_numbers) -> None:
        self.best(role, lambda column: headings.is_named(column, role) and holds(column))

    def ages(self) -> list[Column]:
        return [c for c in self.free if headings.age_rank(c) and holds_numbers(c)]

    def wide(self) -> None:
        """Several ages and as many statuses, told apart only by a number or a year."""
        ages = [c for c in self.ages() if headings.age_rank(c) == 2]
        statuses = [c for c in self.free if c not in ages and status_rank(c)]
        stems = [{headings.stem_of(c) for c in columns} for columns in (ages, statuses)]
        of_units = self.roles.has("serial") or all(headings.year_in(c.name) for c in ages)
        if len(ages) == len(statuses) > 1 == len(stems[0]) == len(stems[1]) and of_units:
            dates = [c for c in self.free if c.kind == "date" and headings.names_a_date(c)]
            self.take("inspection_age", *ages)
            self.take("inspection_status", *statuses)
            self.take("inspection_date", *(dates if len(dates) == len(ages) else ()))

    def bounds(self) -> None:
        lower, upper = self.named("lower"), self.named("upper", lambda c: c.kind != "date")
        if not (lower and upper):
            lower, upper = self.paired_ends()
        if len(lower) == len(upper) == 1:
            self.two_layouts = any(column not in lower + upper for column in self.ages())
            if not self.two_layouts:
                self.take("lower", *lower)
                self.take("upper", *upper)

    def paired_ends(self) -> tuple[list[Column], list[Column]]:
        """Neighbours such as “L” and “R”, where no other column could hold the ages."""
        counted = bool(self.named("count")) and not (
            self.roles.has("serial", "status") or any(map(status_rank, self.free))
        )
        ages = set(self.ages())
        for lower, upper in pairwise(c for c in self.free if c.kind != "date"):
            if headings.name_an_interval(lower, upper, counted) and ages <= {lower, upper}:
                return [lower], [upper]
        return [], []

    def lists(self) -> None:
        failures, survivors = (
            [c for c in self.free if headings.lists_ages_of(c, role) and holds_numbers(c)]
            for role in ("failed_count", "running_count")
        )
        if len(failures) == 1 and not survivors:
            current = filter(headings.names_current_age, self.ages())
            survivors = [c for c in current if (c.blanks() != failures[0].blanks()).all()]
        listed = failures + survivors
        if not survivors or any(map(_is_binary, listed)):
            return
        others = [c for c in self.free if c not in listed]
        # Beside a status, "Running hours" is the age of every unit, failed or not.
        if not failures and (
            self.roles.has("status") or any(could_be_status(c, has_role=False) for c in others)
        ):
            return
        # Beside a column of ages, "failures" and "suspensions" are counts.
        if not any(map(holds_numbers, others)) or all(map(headings.age_rank, listed)):
            self.take("failure_ages", *failures)
            self.take("survivor_ages", *survivors)

    def service(self) -> None:
        starts, ends = (self.named(role, _holds_dates) for role in ("in_service", "removed"))
        if len(starts) == len(ends) == 1 and not self.ages():
            self.take("in_service", *starts)
            self.take("removed", *ends)

    def tallies(self) -> None:
        failed, totals = self.named("failed_count"), self.named("inspected")
        running = self.named("running_count")
        if len(failed) != 1 or self.roles.has("status", "serial", "count"):
            return
        if not totals and not _is_binary(failed[0]):
            totals = [c for c in self.free if headings.phrase(c.name) in ("n", "total", "units")]
            totals = [c for c in totals if not running or _is_sum(c, failed + running)]
        if len(totals) == 1:
            self.take("inspected", *totals)
        elif len(running) == 1:
            self.take("running_count", *running)
        elif _is_binary(failed[0]) or not (self.ages() and headings.names_a_number_of(failed[0])):
            return
        self.take("failed_count", *failed)

    def age(self) -> None:
        if any(headings.age_rank(c) for c in self.free if c.kind != "date"):
            self.best(
                "age", lambda c: headings.age_rank(c) * (2 + holds_numbers(c)) * (c.kind != "date")
            )
        elif len(self.table.columns) == 1:
            self.best("age", lambda _: 1)
        else:
            numbers = [c for c in self.free if holds_numbers(c) and not _is_binary(c)]
            self.best("age", lambda c: [c] == numbers and not headings.names_no_age(c))

    def count(self) -> None:
        """Beside a 1 headed "failures", 20 may be 20 units alike, or 20 of which one failed."""
        status = [self.table.column(name) for name in self.roles.columns("status")]
        tally = [c for c in status if c.kind == "number" and headings.is_named(c, "failed_count")]
        plural = any(map(headings.names_a_number_of, tally))
        if not plural and not (tally and any(headings.phrase(c.name) == "n" for c in self.free)):
            self.by_name("count", lambda c: holds_numbers(c) and not _numbers_rows(c))

    def rest(self) -> None:
        takes, ages = TAKES[self.roles.layout], self.ages()
        if "status" in takes:
            self.best("status", lambda c: 0 if c in ages else status_rank(c))
        if "count" in takes:
            self.count()
        for role in ("entry", "lower", "upper", "inspected", "failed_count"):
            if role in takes:
                self.by_name(role)
        if "date" in takes:
            self.best(
                "date",
                lambda c: (
                    headings.names_a_date(c)
                    and (_holds_dates(c) or c.kind == "number")
                    and not _is_binary(c)
                ),
            )
        self.by_name("rate")
        self.by_name("mode", lambda _: True)
        self.best("group", headings.group_rank, first=True)
        if "age" in takes and not self.two_layouts:
            self.age()


def guess_roles(table: Table, given: Roles) -> Roles:
    """The given roles, and a guess for those of the rest that leave no doubt."""
    guess = _Guess(table, given)
    if len(table.columns) > 1 and "serial" in TAKES[given.layout]:
        ages = guess.ages()
        # With no column headed as an age, "Engine" or "Pump" may head that part's ages.
        has_ages = bool(ages) or given.has(*AGES) or bool(guess.named("lower"))
        sure = has_ages or any(column.kind == "date" for column in table.columns)
        guess.best(
            "serial",
            lambda c: (
                (rank := headings.serial_rank(c))
                and rank * (sure or c.kind == "text" or rank != 2) * (not units_named(c))
            ),
        )
    for layout in (guess.wide, guess.bounds, guess.lists, guess.service):
        if guess.roles.layout == "ages" and not guess.roles.has("age"):
            layout()
    if guess.roles.layout == "ages":
        guess.tallies()
    guess.rest()
    return guess.roles.in_order_of(table)


def doubted_columns(table: Table, roles: Roles) -> dict[str, str]:
    """Columns without a role that would change the records if they are what they look like."""
    takes, doubts = TAKES[roles.layout], {}
    needs_status = roles.layout in ("ages", "service") and not roles.has("status")
    hinted = ["count", "entry"]
    if roles.layout == "ages":
        hinted += ["lower", "upper"]
        hinted += ["inspected", "failed_count", "running_count", "survivor_ages"] * needs_status
    elif roles.layout == "tallies" and not roles.has("inspected", "running_count"):
        hinted += ["inspected", "running_count"]
    for column in table.columns:
        role = roles.of(column.name)
        if role not in (None, "mode", "group"):
            continue
        lacking = role is None and "status" in takes and not roles.has("status")
        if (lacking and status_rank(column)) or (
            needs_status and could_be_status(column, has_role=role is not None)
        ):
            doubts[column.name] = "status"
        elif role is None and holds_numbers(column):
            if _numbers_rows(column) and not headings.is_named(column, "count"):
                continue
            for wanted in hinted:
                if not roles.has(wanted) and headings.looks_like(column, wanted):
                    doubts[column.name] = wanted
    return doubts


def guess_unit(table: Table, roles: Roles) -> str:
    if roles.layout == "service":
        return "days"
    headed = (headings.unit_in(table.column(name)) for name in roles.columns(*AGES))
    return next(filter(None, headed), "")


def with_assumed_reading(table: Table, settings: LifeSettings) -> LifeSettings:
    """Until the user answers, failures were found if the words or layout speak of inspections."""
    if not settings.failures_assumed:
        return settings
    found = _inspected(table, Roles(settings.roles).in_order_of(table), settings.repeats)
    return replace(settings, failures="found" if found else "exact")


def _inspected(table: Table, roles: Roles, repeats: str | None) -> bool:
    if roles.layout == "wide" or roles.has("inspected"):
        return True
    as_log = repeats == "inspections" or (repeats is None and roles.has("date"))
    if roles.layout == "ages" and as_log and (serial := roles.column("serial")):
        column = table.column(serial)
        if np.bincount(levels_of(column).codes[~column.blanks()]).max(initial=0) > 1:
            return True
    columns = map(table.column, roles.columns("status", "failed_count"))
    return any(speaks_of_inspections(column, status_values(column) or ()) for column in columns)
