"""The whole readings that a table's headings allow, one for each layout, and their weights."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from core.records.layouts.triangle import MOST_COHORTS, in_time_order, triangle_of
from core.records.roles import AGES, DESCRIBING, LIFE, LISTS, TAKES, LifeRoles
from core.tables.roles import concepts, headings
from core.tables.roles.matching import Matcher
from core.tables.roles.periods import period_starts
from core.tables.roles.status import could_be_status, status_rank
from core.tables.roles.values import holds_numbers, is_binary, is_sum, numbers_rows
from core.tables.roles.words import WHOLE, phrase
from core.tables.table import Column, Table

_COLUMNS_AGREE = 3.0
"""The weight of columns that only make sense together, as much as that of one sure column."""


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

    def ends(self) -> None:
        """The other end of an interval, or both where numbers of units have no single age."""
        if self.roles.has("lower", "upper"):
            self.choose("lower")
            self.choose("upper")
        elif not self.roles.has("age"):
            self.bounds()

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

    def triangle(self) -> None:
        """Numbers shipped, beside a run of columns of returns that is headed by periods."""
        if len(self.table) > MOST_COHORTS or len(self.free) < 3:
            return
        counts = [c for c in self.free if holds_numbers(c) and not (c.as_numbers() % 1 > 0).any()]
        numbered = [c for c in counts if headings.is_numbered(c)]
        numbered = numbered or [c for c in counts if c.blanks().any()]
        cohort = self.roles.column("cohort")
        labels = [c for c in self.free if c not in numbered]
        labels = [self.table.column(cohort)] if cohort else labels
        dated = [c for c in labels if not np.isnat(period_starts(c.texts()[:3])).any()]
        label = next(iter([c for c in dated if c not in counts] or dated or labels[:1]), None)
        totals = [c for c in counts if c not in numbered and c is not label]
        totals = [self.table.column(name) for name in self.roles.columns("shipped")] or totals
        if not totals or not numbered:
            return
        shipped = max(totals, key=lambda column: float(np.nansum(column.as_numbers())))
        # Under bare names of months, the last column has no blank to show that it is one of them.
        after = counts[counts.index(numbered[-1]) + 1 :][:1]
        undated = not headings.is_numbered(numbered[-1]) and after != [shipped]
        returns = in_time_order(numbered + after * undated)
        returned = np.nansum([column.as_numbers() for column in returns], axis=0)
        if len(returns) < 2 or 2 * (returned <= shipped.as_numbers()).sum() <= len(returned):
            return
        if triangle := triangle_of(label, returns):
            filled = np.column_stack([column.as_numbers() > 0 for column in returns])
            if (~triangle.watched).any() and 2 * (filled & ~triangle.watched).sum() < filled.sum():
                self.take("returns", *returns)
                self.take("shipped", shipped)
                self.take("cohort", *filter(None, [label]))

    def age(self) -> None:
        """By its heading. Cells alone are weighed later, against every other source of ages."""
        if len(self.table.columns) == 1:
            self.choose("age", lambda _: 1)
        self.choose(
            "age", lambda c: headings.age_rank(c) * (2 + holds_numbers(c)) * (c.kind != "date")
        )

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
        for role in ("entry", "inspected", "failed_count"):
            if role in takes and not (role == "inspected" and self.roles.has("shipped")):
                self.choose(role)
        if self.roles.has("lower", "upper") or (self.roles.layout != "ages" and "age" in takes):
            self.ends()
        if "date" in takes:
            self.choose("date")
        for role in ("rate", "mode", "group"):
            self.choose(role)
        if "age" in takes and not self.two_layouts and not self.roles.has("lower", "upper"):
            self.age()


def weight_of(table: Table, roles: LifeRoles) -> float:
    """How much of the table a reading explains: for each column, its heading and its cells."""
    read = [
        (LIFE[role], table.column(name)) for role, name in roles.pairs if role not in DESCRIBING
    ]
    columns = sum(min(role.heading_score(c), WHOLE) + role.value_score(c) for role, c in read)
    return columns + _COLUMNS_AGREE * (roles.layout != "ages")


def readings_of(table: Table, given: LifeRoles) -> list[LifeRoles]:
    """Each completes the `given` roles. The weightiest is first."""
    start = _LayoutMatcher(table, given)
    if len(table.columns) > 1 and "serial" in TAKES[given.layout]:
        start.serial()
    layouts: list[Callable[[_LayoutMatcher], None]] = []
    if given.layout == "ages" and not given.has("age"):
        layouts += [_LayoutMatcher.wide, _LayoutMatcher.bounds]
        layouts += [_LayoutMatcher.lists, _LayoutMatcher.service]
    if given.layout == "ages":
        layouts.append(_LayoutMatcher.tallies)
    guesses = [_LayoutMatcher(table, start.roles) for _ in layouts]
    for layout, guess in zip(layouts, guesses, strict=True):
        layout(guess)
    triangle = _LayoutMatcher(table, given)
    if not given.has(*AGES, "returns", "status", "failed_count"):
        triangle.triangle()
    rivals = [guess for guess in guesses if guess.roles != start.roles]
    rivals += [triangle] if triangle.roles != given else []
    for guess in (*rivals, start):
        guess.two_layouts = any(other.two_layouts for other in guesses)
        guess.rest()
    readings = [guess.roles for guess in (*rivals, start)]
    return sorted(readings, key=lambda roles: -weight_of(table, roles))
