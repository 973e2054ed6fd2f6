"""What the cells of a life table say of its columns, whatever language heads them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats
from core.records.roles import LifeRoles
from core.tables.levels import levels_of
from core.tables.roles import concepts, headings
from core.tables.roles.bounded import bounded_ages, signed_ages
from core.tables.roles.status import Meaning
from core.tables.roles.values import holds_numbers, is_binary, numbers_rows
from core.tables.table import Column, Table

_SAMPLE = 2000
_MOST_COLUMNS = 12
"""Of numbers, to be tried in pairs."""


def sample_of(table: Table, used: Flags | None = None) -> Table:
    """The used rows in their order, or a fixed choice of them if they are many."""
    rows = np.arange(len(table)) if used is None else np.flatnonzero(used)
    if len(rows) > _SAMPLE:
        rows = rows[np.sort(np.random.default_rng(0).choice(len(rows), _SAMPLE, replace=False))]
    return table if len(rows) == len(table) else table.take(rows)


@dataclass(frozen=True, eq=False)
class Hearing:
    """A reading to be challenged. Numbers are judged on the `sample`, and words on the `table`."""

    table: Table
    sample: Table
    roles: LifeRoles
    meanings: tuple[tuple[str, Meaning], ...] = ()

    def holder(self, *roles: str) -> Column | None:
        name = self.roles.column(*roles)
        return None if name is None else self.sample.column(name)

    @cached_property
    def numbers(self) -> list[Column]:
        """The unread columns of numbers, but for flags. Those headed as ages come first."""
        found = [c for c in self.roles.free(self.sample) if holds_ages(c) and not is_binary(c)]
        return sorted(found, key=lambda c: -headings.age_rank(c))[:_MOST_COLUMNS]

    @property
    def unexplained(self) -> list[Column]:
        """Those of `numbers` whose headings do not say that they measure something else."""
        return [c for c in self.numbers if not headings.names_another_quantity(c)]


def ages_in(column: Column) -> Floats:
    """Its numbers, with one end of each bound or bin; NaN for the rest."""
    values = column.as_numbers()
    if column.kind != "text":
        return values
    low, high = bounded_ages(column)
    marked = np.fmin(np.where(np.isinf(high), low, high), signed_ages(column))
    return np.where(np.isnan(values), marked, values)


def holds_ages(column: Column) -> bool:
    """Whether it holds numbers, or mostly bounds and bins."""
    if holds_numbers(column) or column.kind != "text":
        return holds_numbers(column)
    head = Column(column.name, column.values[:100])
    low, high = bounded_ages(head)
    # Bins meet one another, which part numbers such as 123-456 do not.
    ordered = np.isinf(high).any() or (low == 0).any() or np.isin(high, low).any()
    ages = ages_in(head) if ordered else np.fmin(head.as_numbers(), signed_ages(head))
    return bool(3 * np.isfinite(ages).sum() >= (~head.blanks() & (head.values != "*")).sum())


def _known(column: Column) -> Floats:
    values = ages_in(column)
    return abs(values[np.isfinite(values)])


def are_years(column: Column) -> bool:
    values = _known(column)
    return bool(len(values) and ((values >= 1950) & (values <= 2050) & (values % 1 == 0)).all())


def spreads_like_lives(column: Column) -> bool:
    """Sizes and ratings come in a few steps, and serials and years hardly vary. Lives do neither.

    The commonest value is left aside, since survivors often share the age at which a test ended.
    """
    values = _known(column)
    if len(values) < 5 or np.isfinite(bounded_ages(column)[1]).any():
        return bool(len(values))
    _, sizes = np.unique(values, return_counts=True)
    others = len(values) - sizes.max()
    varied = len(sizes) >= min(others / 2, 1.5 * np.sqrt(others) + 2, 30)
    scaled = values / max(values.max(), 1e-300)
    spread = scaled.std() > 0.02 * scaled.mean()
    return bool(varied and spread and not numbers_rows(column) and not are_years(column))


def age_evidence(column: Column) -> float:
    """From 0 to 3: up to 2 for the heading, and 1 for the cells."""
    if not holds_ages(column) or headings.names_another_quantity(column):
        return 0.0
    heading = headings.age_rank(column) or min(concepts.USAGE_HINT(column), 1.25)
    return heading + spreads_like_lives(column)


def _pairs(low: Column, high: Column) -> tuple[Floats, Floats]:
    first, second = low.as_numbers(), high.as_numbers()
    both = np.isfinite(first) & np.isfinite(second)
    return first[both], second[both]


def never_above(low: Column, high: Column) -> bool:
    """Row by row, but for one slip in twenty."""
    first, second = _pairs(low, high)
    return bool((first < second).any() and (first > second).sum() <= len(first) // 20)


def held_below(low: Column, high: Column) -> bool:
    """Whether `low` keeps below `high` in each row though their ranges overlap, as a reading at
    fitting does. Unrelated columns would seldom do so, nor would one be a multiple of the other.
    """
    first, second = _pairs(low, high)
    if not never_above(low, high) or (first > 0).sum() < 3:
        return False
    by_chance = np.searchsorted(np.sort(second), first).mean()
    shares = first[first > 0] / np.fmax(second, first)[first > 0]
    related = by_chance >= 3 + 5 * (first > second).sum()
    return bool(related and np.median(shares) > 0.1 and shares.std() > 0.02 * shares.mean())


def of_one_size(low: Column, high: Column, most: float) -> bool:
    """Whether `low` varies as widely as lives do, and `high` is at most so many times it."""
    first, second = _pairs(low, high)
    if len(first) < 8 or not spreads_like_lives(low) or first.max() <= 0:
        return False
    scaled = first / abs(first).max()
    return bool(scaled.std() > 0.25 * scaled.mean() and np.median(first) > np.median(second) / most)


def share_distinct(column: Column) -> float:
    """Near 1 for names and for readings of a meter, while counts and codes recur."""
    return len(levels_of(column)) / max(len(column.values), 1)


def comes_by_chance(column: Column) -> bool:
    """Whether its few values are in no order, where a test's come in blocks or equally often."""
    codes = levels_of(column).codes
    sizes = np.bincount(codes)
    return bool(np.ptp(sizes) > 0 and np.count_nonzero(np.diff(codes)) >= 2 * len(sizes))


def whole_numbers(column: Column) -> Floats | None:
    """The cells, with 0 for a blank, if they could all be numbers of units."""
    if column.kind != "number" or column.blanks().all():
        return None
    values = np.nan_to_num(column.values)
    return values if ((values >= 0) & (values % 1 == 0) & (values < 1e12)).all() else None


def one_row_an_age(hearing: Hearing) -> bool:
    """Whether rows hardly repeat an age within a status and a group, as in a summary."""
    keys = hearing.roles.columns("age", "lower", "upper", "status", "group", "mode")
    codes = [levels_of(hearing.sample.column(name)).codes for name in keys]
    return bool(keys) and np.unique(codes, axis=1).shape[1] >= 0.8 * len(hearing.sample)
