"""The severity of terrain, with its sentences and tables."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.damage.results.phrases import at_most, times_as_often
from core.errors import Problem
from core.formatting import counted, estimate, labelled, number, percent, quantity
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
        return self.fleet_sentence or self.profile_sentence

    @property
    def profile_sentence(self) -> str:
        if (at := self.shown) is None:
            return ""
        p = self.profiles
        return (
            f"On {self.subject}, service {self._interval(p, at)}: "
            f"{quantity(p.distance[at], self.unit)} there wears as much as "
            f"{quantity(p.effective[at], self.unit)} on reference ground."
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
            f"Service {fleet.names[at]} {self._interval(fleet, at)}: of "
            f"{counted(len(fleet.names), 'vehicle')}, it is driven hardest."
        )

    def _interval(self, usage: TerrainUsage, at: int) -> str:
        share, interval = usage.interval_share[at], usage.interval[at]
        if math.isnan(interval):
            return f"{times_as_often(1 / share)} as {self.interval_basis}"
        if math.isclose(share, 1):
            return f"every {quantity(interval, self.unit)}, as now"
        return f"every {at_most(interval, self.unit)}, not {number(interval / share)}"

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
        compared = [("Vehicles", "Vehicle", self.fleet), ("Profiles", "Profile", self.profiles)]
        return (*(self._table(t, n, u) for t, n, u in compared if u and u.names), by_ground)

    def _table(self, title: str, name: str, usage: TerrainUsage) -> ResultTable:
        adjusted = Heading(labelled("Service every", self.unit), estimate), usage.interval
        if np.isnan(usage.interval).all():
            adjusted = Heading("Share of the interval", percent), usage.interval_share
        figures = [
            adjusted,
            (Heading("Severity", lambda value: number(value, 5)), usage.severity),
            (Heading(labelled("Distance", self.unit)), usage.distance),
            (Heading(labelled("Effective distance", self.unit)), usage.effective),
        ]
        order = np.argsort(-usage.severity, kind="stable")
        return ResultTable.of_columns(
            f"{title}: intervals",
            [(name, [usage.names[at] for at in order]), *((h, v[order]) for h, v in figures)],
            f"The interval that is adjusted is the one {self.interval_basis}.",
        )
