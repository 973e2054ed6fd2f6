"""The severity of terrain, with its sentences and tables."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.errors import Problem
from core.formatting import counted, labelled, number, percent, quantity
from core.results import Heading, ResultTable


@dataclass(frozen=True, eq=False)
class TerrainUsage:
    """Distances of several profiles or vehicles. `interval` is NaN where none was entered.

    `interval_share` is the adjusted interval over the entered one. `failed` is None where the
    table gives no status.
    """

    names: tuple[str, ...]
    distance: Floats
    effective: Floats
    severity: Floats
    interval_share: Floats
    interval: Floats
    failed: Flags | None = None


@dataclass(frozen=True, eq=False)
class TerrainSeverity:
    """`cells[roughness, surface]` is the effective distance of the profile `shown`.

    Only classes that some profile uses are listed. With a fleet but no profiles, `shown` is None
    and the cells are the whole fleet's.
    """

    unit: str
    surfaces: tuple[str, ...]
    roughness: tuple[str, ...]
    cells: Floats
    shown: int | None
    profiles: TerrainUsage
    fleet: TerrainUsage | None
    interval_basis: str
    problems: tuple[Problem, ...]

    @property
    def subject(self) -> str:
        return "the whole fleet" if self.shown is None else f"“{self.profiles.names[self.shown]}”"

    @property
    def sentence(self) -> str:
        if self.shown is None:
            return self.fleet_sentence
        p, at = self.profiles, self.shown
        return (
            f"{quantity(p.distance[at], self.unit)} of {self.subject} wears as much as "
            f"{quantity(p.effective[at], self.unit)} on reference ground: a severity of "
            f"{number(p.severity[at], 5)}, so the interval {self._interval(p, at)}."
        )

    @property
    def profiles_sentence(self) -> str:
        names, severity = self.profiles.names, self.profiles.severity
        if not names:
            return ""
        hard, easy = int(severity.argmax()), int(severity.argmin())
        against = "reference ground" if hard == easy else f"“{names[easy]}”"
        ratio = severity[hard] / (1 if hard == easy else severity[easy])
        return f"“{names[hard]}” uses up life {number(ratio, 3)} times as fast as {against}."

    @property
    def fleet_sentence(self) -> str:
        if (fleet := self.fleet) is None:
            return ""
        at = int(np.nanargmax(fleet.severity))
        return (
            f"Of {counted(len(fleet.names), 'vehicle')}, {fleet.names[at]} is driven hardest: a "
            f"severity of {number(fleet.severity[at], 3)} against the fleet's "
            f"{number(fleet.effective.sum() / fleet.distance.sum(), 3)}, so its interval "
            f"{self._interval(fleet, at)}."
        )

    def _interval(self, usage: TerrainUsage, at: int) -> str:
        if math.isnan(usage.interval[at]):
            return f"should be {percent(usage.interval_share[at])} of that {self.interval_basis}"
        return f"should be {quantity(usage.interval[at], self.unit)}"

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        cells = np.vstack([self.cells, self.cells.sum(axis=0)])
        by_ground = ResultTable.of_columns(
            labelled("Effective distance", self.unit),
            [
                ("Roughness", [*self.roughness, "Total"]),
                *zip(self.surfaces, cells.T, strict=True),
                ("Total", cells.sum(axis=1)),
            ],
            f"For {self.subject}. Reference ground is that whose two factors are 1.",
        )
        compared = [("Profiles", "Profile", self.profiles), ("Fleet", "Vehicle", self.fleet)]
        return (*(self._table(t, n, u) for t, n, u in compared if u and u.names), by_ground)

    def _table(self, title: str, name: str, usage: TerrainUsage) -> ResultTable:
        adjusted = Heading(labelled("Adjusted interval", self.unit)), usage.interval
        if np.isnan(usage.interval).all():
            adjusted = Heading("Adjusted interval", percent), usage.interval_share
        return ResultTable.of_columns(
            f"Severity: {title.lower()}",
            [
                (name, usage.names),
                (labelled("Distance", self.unit), usage.distance),
                (labelled("Effective distance", self.unit), usage.effective),
                (Heading("Severity", lambda value: number(value, 5)), usage.severity),
                adjusted,
            ],
            f"The interval that is adjusted is the one {self.interval_basis}.",
        )
