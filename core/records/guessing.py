"""First guesses at roles, the unit and the reading of the ages. A tie is left to the user."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.records.roles import AGES, LIFE, LISTS, TAKES, LifeRoles
from core.records.settings import LifeSettings
from core.tables.levels import levels_of
from core.tables.roles import concepts, headings
from core.tables.roles.matching import Matcher
from core.tables.roles.status import (
    could_be_status,
    speaks_of_inspections,
    status_rank,
    status_values,
)
from core.tables.roles.values import holds_numbers, is_binary, is_sum, numbers_rows
from core.tables.roles.words import WHOLE, phrase
from core.tables.table import Column, Table


class _LayoutMatcher(Matcher[LifeRoles]):
    """Knows the sets of columns that make a layout, which no one column's evidence shows."""

    two_layouts = False

    def ages(self) -> list[Column]:
        return self.candidates("age")

    def serial(self) -> None:
        # With no column headed as an age, "Engine" or "Pump" may head that part's ages.
        has_ages = bool(self.ages() or self.roles.has(*AGES) or self.candidates("lower"))
        sure = has_ages or any(column.kind == "date" for column in self.table.columns)
        score = self.evidence("serial")
        self.choose(
            "serial", lambda c: score(c) * (sure or c.kind == "text" or not concepts.EQUIPMENT(c))
        )

    def wide(self) -> None:
        """Several ages and as many statuses, told apart only by a number or a year."""
        ages = [c for c in self.ages() if headings.age_rank(c) == WHOLE]
        statuses = [c for c in self.free if c not in ages and status_rank(c)]
        stems = [{headings.stem_of(c) for c in columns} for columns in (ages, statuses)]
        of_units = self.roles.has("serial") or all(headings.year_in(c.name) for c in ages)
        if len(ages) == len(statuses) > 1 == len(stems[0]) == len(stems[1]) and of_units:
            dates = [c for c in self.free if c.kind == "date" and headings.names_a_date(c)]
            self.take("inspection_age", *ages)
            self.take("inspection_status", *statuses)
            self.take("inspection_date", *(dates if len(dates) == len(ages) else ()))

    def bounds(self) -> None:
        lower = self.candidates("lower")
        upper = [c for c in self.free if concepts.UPPER(c) and c.kind != "date"]
        if not (lower and upper):
            lower, upper = self.paired_ends()
        if len(lower) == len(upper) == 1:
            self.two_layouts = any(column not in lower + upper for column in self.ages())
            if not self.two_layouts:
                self.take("lower", *lower)
                self.take("upper", *upper)

    def paired_ends(self) -> tuple[list[Column], list[Column]]:
        """Neighbours such as “L” and “R”, where no other column could hold the ages."""
        counted = bool(self.candidates("count")) and not (
            self.roles.has("serial", "status") or any(map(status_rank, self.free))
        )
        ages = set(self.ages())
        for lower, upper in pairwise(c for c in self.free if c.kind != "date"):
            if headings.name_an_interval(lower, upper, counted) and ages <= {lower, upper}:
                return [lower], [upper]
        return [], []

    def lists(self) -> None:
        failures, survivors = map(self.candidates, LISTS)
        if len(failures) == 1 and not survivors:
            current = filter(headings.names_current_age, self.ages())
            survivors = [c for c in current if (c.blanks() != failures[0].blanks()).all()]
        listed = failures + survivors
        if not survivors or any(map(is_binary, listed)):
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
        starts, ends = map(self.candidates, ("in_service", "removed"))
        if len(starts) == len(ends) == 1 and not self.ages():
            self.take("in_service", *starts)
            self.take("removed", *ends)

    def tallies(self) -> None:
        failed, totals = self.candidates("failed_count"), self.candidates("inspected")
        running = self.candidates("running_count")
        if len(failed) != 1 or self.roles.has("status", "serial", "count"):
            return
        if not totals and not is_binary(failed[0]):
            totals = [c for c in self.free if phrase(c.name) in ("n", "total", "units")]
            totals = [c for c in totals if not running or is_sum(c, failed + running)]
        if len(totals) == 1:
            self.take("inspected", *totals)
        elif len(running) == 1:
            self.take("running_count", *running)
        elif is_binary(failed[0]) or not (self.ages() and headings.names_a_number_of(failed[0])):
            return
        self.take("failed_count", *failed)

    def age(self) -> None:
        if any(headings.age_rank(c) for c in self.free if c.kind != "date"):
            self.choose(
                "age", lambda c: headings.age_rank(c) * (2 + holds_numbers(c)) * (c.kind != "date")
            )
        elif len(self.table.columns) == 1:
            self.choose("age", lambda _: 1)
        else:
            numbers = [c for c in self.free if holds_numbers(c) and not is_binary(c)]
            self.choose("age", lambda c: [c] == numbers and not headings.names_no_age(c))

    def count(self) -> None:
        """Beside a 1 headed "failures", 20 may be 20 units alike, or 20 of which one failed."""
        status = [self.table.column(name) for name in self.roles.columns("status")]
        tally = [c for c in status if c.kind == "number" and concepts.FAILURES(c)]
        plural = any(map(headings.names_a_number_of, tally))
        if not plural and not (tally and any(phrase(c.name) == "n" for c in self.free)):
            self.choose("count", lambda c: LIFE["count"].score(c) * (not numbers_rows(c)))

    def rest(self) -> None:
        takes, ages = TAKES[self.roles.layout], self.ages()
        if "status" in takes:
            self.choose("status", lambda c: 0 if c in ages else status_rank(c))
        if "count" in takes:
            self.count()
        for role in ("entry", "lower", "upper", "inspected", "failed_count"):
            if role in takes:
                self.choose(role)
        if "date" in takes:
            self.choose("date")
        for role in ("rate", "mode", "group"):
            self.choose(role)
        if "age" in takes and not self.two_layouts:
            self.age()


def guess_roles(table: Table, given: LifeRoles) -> LifeRoles:
    """The given roles, and a guess for those of the rest that leave no doubt."""
    guess = _LayoutMatcher(table, given)
    if len(table.columns) > 1 and "serial" in TAKES[given.layout]:
        guess.serial()
    for layout in (guess.wide, guess.bounds, guess.lists, guess.service):
        if guess.roles.layout == "ages" and not guess.roles.has("age"):
            layout()
    if guess.roles.layout == "ages":
        guess.tallies()
    guess.rest()
    return guess.roles.in_order_of(table)


def doubted_columns(table: Table, roles: LifeRoles) -> dict[str, str]:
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
            if numbers_rows(column) and not concepts.COUNT(column):
                continue
            for wanted in hinted:
                if not roles.has(wanted) and LIFE[wanted].is_hinted_by(column):
                    doubts[column.name] = wanted
    return doubts


def guess_unit(table: Table, roles: LifeRoles) -> str:
    if roles.layout == "service":
        return "days"
    headed = (headings.unit_in(table.column(name)) for name in roles.columns(*AGES))
    return next(filter(None, headed), "")


def with_assumed_reading(table: Table, settings: LifeSettings) -> LifeSettings:
    """Until the user answers, failures were found if the words or layout speak of inspections."""
    if not settings.failures_assumed:
        return settings
    found = _inspected(table, LifeRoles(settings.roles).in_order_of(table), settings.repeats)
    return replace(settings, failures="found" if found else "exact")


def _inspected(table: Table, roles: LifeRoles, repeats: str | None) -> bool:
    if roles.layout == "wide" or roles.has("inspected"):
        return True
    as_log = repeats == "inspections" or (repeats is None and roles.has("date"))
    if roles.layout == "ages" and as_log and (serial := roles.column("serial")):
        column = table.column(serial)
        if np.bincount(levels_of(column).codes[~column.blanks()]).max(initial=0) > 1:
            return True
    columns = map(table.column, roles.columns("status", "failed_count"))
    return any(speaks_of_inspections(column, status_values(column) or ()) for column in columns)
