"""Tables of one quantity against usage or time. Their headings may say anything, so cells count."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.damage.forms import Form
from core.project.project import Project
from core.recent import remembered
from core.tables.levels import levels_of
from core.tables.roles.matching import Matcher
from core.tables.roles.questions import RoleQuestions
from core.tables.roles.reader import RoleReader
from core.tables.roles.schema import RoleMap
from core.tables.roles.values import holds_numbers
from core.tables.roles.words import WHOLE, plain_name
from core.tables.table import Column, Table

_SAMPLE = 5000


def column_option(role: str) -> str:
    """The command line's option that names this role's column."""
    return {"size": "--column", "load": "--column", "unit": "--serial"}.get(role, f"--{role}")


class SeriesMatcher(Matcher[RoleMap]):
    """Of a table's first rows. A role that the user gave to no column stays empty."""

    def by_heading(self, role: str, fits: Callable[[Column], object] = lambda _: True) -> None:
        """A blank table's own heading keeps its role, whatever is typed under it."""
        declared = self.roles.schema[role]
        title = plain_name(declared.title)
        self.choose(
            role,
            lambda c: (
                2 * WHOLE if plain_name(c.name) == title else declared.score(c) * bool(fits(c))
            ),
        )

    def played_by(self, role: str) -> Column | None:
        name = self.roles.column(role)
        return self.table.column(name) if name and name in self.table.names else None

    @property
    def numeric(self) -> list[Column]:
        """The free columns of numbers."""
        return [c for c in self.free if holds_numbers(c) and not c.blanks().all()]

    def unit_codes(self) -> Ints:
        unit = self.played_by("unit")
        return np.zeros(len(self.table), np.int64) if unit is None else levels_of(unit).codes

    def steps(self, column: Column) -> Floats:
        """From each row to the same unit's next."""
        codes = self.unit_codes()
        order = np.argsort(codes, kind="stable")
        steps = np.diff(column.as_numbers()[order])[np.diff(codes[order]) == 0]
        return steps[np.isfinite(steps)]

    def settle_values(self, role: str, fitting: list[Column]) -> list[str]:
        """Give the role to the one column that fits best. Without units, several may."""
        if self.roles.has(role):
            return []
        declared = self.roles.schema[role]
        titled = [c for c in self.free if plain_name(c.name) == plain_name(declared.title)]
        best = max(map(declared.score, fitting), default=0)
        likeliest = titled or [c for c in fitting if declared.score(c) == best]
        if len(likeliest) == 1:
            self.take(role, *likeliest)
        several = len(likeliest) > 1 and self.played_by("unit") is None
        return [column.name for column in likeliest] if several else []


@dataclass(frozen=True, eq=False)
class SeriesForm(Form):
    """`guess` fills the roles, and returns the columns of values if there are several."""

    guess: Callable[[SeriesMatcher], list[str]] = lambda _: []

    def columns(self, project: Project) -> dict[str, str]:
        return {role: name for role, name in self._of(project)[0].roles.pairs if name}

    def spread_columns(self, project: Project) -> list[str]:
        """Those over which the values are spread, if no single column holds them."""
        return self._of(project)[1]

    def ask_for(self, cells: RoleReader, role: str) -> None:
        """If no column plays this role in a table that has rows, refuse it with the question."""
        if len(cells) and role not in cells.columns:
            questions = RoleQuestions(lambda p, name, r: self.choosing(p, r, name), column_option)
            cells.findings.add(questions.which(cells.table, cells.roles, self[role]))
            cells.finish()

    @remembered(6)
    def guessed(
        self, table: Table | None, chosen: tuple[tuple[str, str], ...] = ()
    ) -> tuple[SeriesMatcher, list[str]]:
        """Cached, since every field of the window asks at each edit."""
        table = Table(()) if table is None else table
        sample = table.take(np.arange(min(len(table), _SAMPLE)))
        matcher = SeriesMatcher(sample, RoleMap(chosen, self))
        return matcher, self.guess(matcher) if sample.columns else []

    def _of(self, project: Project) -> tuple[SeriesMatcher, list[str]]:
        return self.guessed(project.tables.get(self.key), tuple(self.chosen(project).items()))
