"""An engine log as typed data: absolute readings, by engine and then by time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.fitting.model import AMBIENT, CONSTANT, RATIO, Variable
from core.engines.logs.gaps import Gap
from core.engines.logs.roles import EngineRoles, Units
from core.engines.logs.units import AS_GIVEN, absolute_zero
from core.errors import Problem
from core.formatting import labelled, number
from core.tables.table import Table

# A block of 50 columns then fits the processor's cache, and takes a few milliseconds.
BLOCK_ROWS = 2048


@dataclass(frozen=True, eq=False)
class EngineLog:
    """A position counts the usable rows in their sorted order; `rows` maps it to the table.

    Engine `e` holds positions `starts[e]` to `starts[e + 1]`. `temperature` is absolute, in
    degrees the size of those of `unit`. `candidates` stay in the table's order, so as not to
    copy them, with NaN for a reading that cannot be used. `gaps` lists those and the rows that
    were left out.
    """

    table: Table
    roles: EngineRoles
    units: Units
    unit: str
    rows: Ints
    engines: tuple[str, ...]
    starts: Ints
    time: Floats
    dated: bool
    temperature: Floats
    log_ambient: Floats
    log_ratio: Floats
    candidates: dict[str, Floats]
    gaps: tuple[Gap, ...]
    problems: tuple[Problem, ...]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def degrees(self) -> str:
        """The unit of a temperature difference."""
        return "degrees" if self.unit == AS_GIVEN else self.unit

    @property
    def time_title(self) -> str:
        if self.roles.time is None:
            return "Reading"
        return labelled(self.roles.time, self.table.column(self.roles.time).unit)

    def as_logged(self, absolute: Floats) -> Floats:
        """Absolute temperatures on the scale of `unit`."""
        return absolute + absolute_zero(self.unit)

    def part(self, engine: int) -> slice:
        return slice(int(self.starts[engine]), int(self.starts[engine + 1]))

    def blocks(self, engine: int) -> Iterator[slice]:
        part = self.part(engine)
        for start in range(part.start, part.stop, BLOCK_ROWS):
            yield slice(start, min(start + BLOCK_ROWS, part.stop))

    def engine_at(self, position: int) -> int:
        return int(np.searchsorted(self.starts, position, side="right")) - 1

    def by_row(self, per_engine: Floats | Ints | Flags) -> np.ndarray:
        """One value an engine, repeated for each of its positions."""
        return np.repeat(per_engine, np.diff(self.starts))

    def engine_title(self, engine: int) -> str:
        """'Engine 7', for the start of a sentence."""
        name = self.engines[engine]
        if self.roles.engine is None:
            return "The engine"
        return name if name.casefold().startswith("engine") else f"Engine {name}"

    def time_text(self, time: float) -> str:
        if not self.dated or not abs(time) < 2e11:
            return number(time, 8)
        return str(np.datetime64(round(time), "s")).removesuffix("T00:00:00").replace("T", " ")

    def when(self, position: int) -> str:
        return self.named_time(self.time[position])

    def named_time(self, time: float) -> str:
        """'flight 212' or '2024-03-01', for use in a sentence."""
        text, name = self.time_text(time), self.roles.time or "reading"
        return text if self.dated else f"{name.lower() if name.istitle() else name} {text}"

    def values(self, term: int, name: str, at: slice | Ints) -> Floats:
        """One variable of a model, at some positions."""
        if term == CONSTANT:
            return np.ones_like(self.time[at])
        if term in (AMBIENT, RATIO):
            return (self.log_ambient if term == AMBIENT else self.log_ratio)[at]
        return self.candidates[name][self.rows[at]]

    def design(
        self, variables: Sequence[Variable], terms: Sequence[int], at: slice | Ints
    ) -> Floats:
        """The standardised terms at some positions, one a column."""
        block = np.empty((len(terms), len(self.time[at])))
        for place, term in enumerate(terms):
            block[place] = self.values(term, variables[term].name, at)
        block -= np.array([variables[term].centre for term in terms])[:, None]
        block /= np.array([variables[term].scale for term in terms])[:, None]
        return block.T
