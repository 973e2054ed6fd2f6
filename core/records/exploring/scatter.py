"""Any two columns against each other, with the rows that lie far from their trend."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.formatting import counted, labelled
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.exploring.outliers import other_usages
from core.records.exploring.trend import Trend, robust_trend
from core.records.roles import AGES, LifeRoles
from core.records.settings import ExploreSettings, LifeSettings
from core.records.source import life_review, life_roles, life_table
from core.tables.levels import levels_of
from core.tables.roles.values import holds_numbers
from core.tables.table import Table
from core.wording import capitalised, listed

_MOST_CATEGORIES = 40
_MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class Side:
    """One axis. Dates are seconds since 1970, and text is numbered in the order of `categories`."""

    name: str
    title: str
    values: Floats
    is_date: bool = False
    categories: tuple[str, ...] | None = None


@dataclass(frozen=True, eq=False)
class ColumnScatter:
    """Every array has an entry for each row of `table`. The trend is fitted to all rows, so that
    excluding one outlier does not make another.

    `judged` is false while the table has errors, when a row not marked `failed` may have failed.
    """

    table: Table
    serial: str | None
    across: Side
    up: Side
    failed: Flags
    judged: bool
    excluded: Flags
    trend: Trend | None

    @property
    def shown(self) -> Flags:
        return np.isfinite(self.across.values) & np.isfinite(self.up.values)

    @property
    def outliers(self) -> Ints:
        return np.flatnonzero(self.trend.outliers) if self.trend else np.arange(0)

    def name_of(self, row: int) -> str:
        text = self.table.column(self.serial).text(row) if self.serial else ""
        return f"{self.serial} {text}" if text else f"row {row + 1}"

    @property
    def sentence(self) -> str:
        pair, rows = f"“{self.up.name}” against “{self.across.name}”", self.outliers
        if self.across.categories is not None or self.up.categories is not None:
            return f"Each row's {pair}. Outliers are flagged only between columns of numbers."
        if self.trend is None:
            return f"There is no close trend of {pair}, so no row is flagged as an outlier."
        if not rows.size:
            return f"No row lies far from the trend of {pair}."
        names = list(dict.fromkeys(self.name_of(row) for row in rows[: _MOST_NAMED + 1]))
        one = len(rows) == 1 or (len(rows) <= _MOST_NAMED and len(names) == 1)
        who = counted(len(rows), "row")
        if len(rows) <= _MOST_NAMED:
            who = listed(names)
        left_out = int(self.excluded[rows].sum())
        fate = f"{left_out:,} of them excluded" if left_out else "still counted"
        if left_out in (0, len(rows)):
            fate = f"and {'is' if one else 'are'} {'excluded' if left_out else fate}"
        verb = "lies" if one else "lie"
        return f"{capitalised(who)} {verb} far from the trend of {pair}, {fate}."


def plotted_columns(project: Project) -> tuple[str, str]:
    """The columns across and up; "" is the row number. Cheap."""
    table, roles, chosen = life_table(project), life_roles(project), project.get(ExploreSettings)
    numeric = [c.name for c in table.columns if c.kind == "number" and roles.of(c.name) is None]
    ages = [name for name in roles.columns(*AGES) if name in table.names]
    up = chosen.up if chosen.up in ("", *table.names) else next(iter(ages[::-1] + numeric), "")
    if chosen.across in ("", *table.names):
        return str(chosen.across), str(up)
    return _beside(table, roles, str(up), ages + numeric), str(up)


def _beside(table: Table, roles: LifeRoles, up: str, numeric: list[str]) -> str:
    numbers = Table(tuple(column for column in table.columns if column.kind == "number"))
    return next((name for name in other_usages(numbers, roles) + numeric if name != up), "")


def _side(project: Project, name: str, progress: Progress) -> Side:
    table = life_table(project)
    if not name:
        return Side("row", "Row of the table", np.arange(1.0, len(table) + 1))
    column = table.column(name)
    unit = project.get(LifeSettings).usage_unit if life_roles(project).of(name) in AGES else ""
    unit = unit or column.unit
    title = unit if unit.casefold() == name.casefold() else labelled(name, unit)
    if column.kind == "date":
        seconds = np.where(column.blanks(), np.nan, column.values.astype(np.int64))
        return Side(name, title, seconds, is_date=True)
    if holds_numbers(column):
        return Side(name, title, column.as_numbers(progress))
    levels = levels_of(column, progress)
    first = levels.first if len(levels) <= _MOST_CATEGORIES else ()
    return Side(name, title, levels.codes.astype(float), False, tuple(map(column.text, first)))


def scatter_of(project: Project, progress: Progress = SILENT) -> ColumnScatter:
    table, review = life_table(project), life_review(project, progress)
    across, up = (_side(project, name, progress) for name in plotted_columns(project))
    progress(0.5)
    measured = all(side.categories is None for side in (across, up))
    # Against the row number a sorted column is a curve, whose ends are no outliers.
    by_row = "" in plotted_columns(project)
    trend = robust_trend(across.values, up.values) if measured and not by_row else None
    serial = life_roles(project).in_order_of(table).column("serial")
    judged = review.reading is not None
    return ColumnScatter(table, serial, across, up, review.failed, judged, review.excluded, trend)
