"""Fatigue damage from load records, with its sentences, tables and caveats."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from core.arrays import Floats
from core.damage.fatigue.history import LoadRecords
from core.damage.fatigue.rainflow import Cycles
from core.damage.results.phrases import about, called
from core.damage.settings import FatigueSettings
from core.errors import Cure, Problem
from core.formatting import (
    estimate,
    labelled,
    number,
    percent,
    rough_percent,
    span,
    three_digits,
)
from core.project.project import Project
from core.results import Heading, ResultTable
from core.wording import capitalised

_BINS = 12
_FEW_CYCLES = 3
_HOURS = {"ms": 1 / 3.6e6, "s": 1 / 3600, "seconds": 1 / 3600, "min": 1 / 60, "minutes": 1 / 60}
_HOURS |= {"h": 1.0, "hours": 1.0}


@dataclass(frozen=True, eq=False)
class CycleMatrix:
    """One unit's cycles, binned for show alone: `counts[range, mean]`, and `damage[range]`."""

    ranges: Floats
    means: Floats
    counts: Floats
    damage: Floats

    @classmethod
    def of(cls, cycles: Cycles, damage: Floats) -> "CycleMatrix":
        ranges = _edges(0.0, cycles.largest_range)
        means = _edges(*((cycles.means.min(), cycles.means.max()) if cycles.total else (0, 0)))
        counts = np.histogram2d(cycles.ranges, cycles.means, (ranges, means), weights=cycles.counts)
        return cls(ranges, means, counts[0], np.histogram(cycles.ranges, ranges, weights=damage)[0])

    @property
    def cycle_shares(self) -> Floats:
        return self.counts.sum(axis=1) / (self.counts.sum() or 1)

    @property
    def damage_shares(self) -> Floats:
        return self.damage / (self.damage.sum() or 1)


def _edges(low: float, high: float) -> Floats:
    """About `_BINS` bins with round edges, that hold both ends."""
    wanted = max(high - low, 1e-6 * abs(high), 1e-200) / _BINS if high or low else 1.0
    decade = 10 ** math.floor(math.log10(wanted))
    step = next(decade * size for size in (1, 2, 2.5, 5, 10) if decade * size >= wanted)
    return step * np.arange(math.floor(low / step - 1e-9 * bool(low)), int(high // step) + 2)


@dataclass(frozen=True, eq=False)
class FatigueDamage:
    """`damages` is each cycle's and `per_run` each record's, as a share of the life.

    Each unit has been through its record `runs` times, and does so `per_year` times a year.
    """

    records: LoadRecords
    factor: float
    cycles: tuple[Cycles, ...]
    damages: tuple[Floats, ...]
    per_run: Floats
    runs: float
    per_year: float | None
    chosen_unit: int | None
    problems: tuple[Problem, ...]

    @property
    def so_far(self) -> Floats:
        return self.runs * self.per_run

    @property
    def runs_left(self) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return np.maximum(1 - self.so_far, 0) / self.per_run

    @property
    def worst(self) -> int:
        return int(self.per_run.argmax())

    @property
    def shown(self) -> int:
        return self.worst if self.chosen_unit is None else self.chosen_unit

    @property
    def stress_unit(self) -> str:
        return self.records.load_unit if abs(self.factor) == 1 else ""

    @cached_property
    def matrix(self) -> CycleMatrix:
        """Of the unit that is shown."""
        return CycleMatrix.of(self.cycles[self.shown], self.damages[self.shown])

    def called(self, unit: int) -> str:
        return called([self.records.names[unit]], self.records.noun)

    @property
    def sentence(self) -> str:
        failed = self.records.failed
        running = np.ones(len(self.per_run), dtype=bool) if failed is None else ~failed
        if not running.any():
            return f"All have failed, at a damage of about {about(np.median(self.so_far))}."
        unit = int(np.where(running, self.per_run, -1).argmax())
        name, used, left = self.called(unit), self.so_far[unit], self.runs_left[unit]
        name = name.lower() if name == "The part" else name
        if not self.per_run[unit] > 0:
            return "No cycle on record is large enough to do fatigue damage."
        if used >= 1:
            return f"Inspect {name} now: it has used {about(used)} times its fatigue life."
        lasts = about(left, "more runs of its record")
        if self.per_year:
            lasts = about(left / self.per_year, "years")
        lead = f"Inspect {name} first: it" if running.sum() > 1 else capitalised(name)
        return (
            f"{lead} has used {rough_percent(used)} of its fatigue life, and the rest lasts "
            f"about {lasts}."
        )

    @property
    def cycles_sentence(self) -> str:
        """The fewest of the largest cycles that do most of the damage."""
        matrix = self.matrix
        if not matrix.damage.any():
            return ""
        first = int(np.flatnonzero(matrix.damage_shares[::-1].cumsum()[::-1] > 0.5)[-1])
        cycles, damage = (s[first:].sum() for s in (matrix.cycle_shares, matrix.damage_shares))
        least = f"{number(matrix.ranges[first])}\u00a0{self.stress_unit}".strip()
        return (
            f"Cycles with a range of {least} or more are {rough_percent(cycles)} of all, and do "
            f"{rough_percent(damage)} of the damage."
        )

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        return self._unit_table(), self._range_table()

    def _unit_table(self) -> ResultTable:
        order, records = np.argsort(-self.per_run, kind="stable"), self.records
        left = np.where(False if records.failed is None else records.failed, np.nan, self.runs_left)
        columns: list[tuple[Heading | str, Floats]] = [
            (Heading("Life used", percent), self.so_far),
            (Heading("Runs left", estimate), left),
        ]
        if self.per_year:
            columns.append((Heading("Years left", estimate), left / self.per_year))
        elif hours := _HOURS.get(records.time_unit):
            lengths = np.array([np.ptp(ticks) or np.nan for ticks in records.times or ()])
            columns.append((Heading("Hours left", estimate), left * lengths * hours))
        columns += [
            (Heading("Damage a run", three_digits), self.per_run),
            (Heading("Cycles", lambda n: number(n, 12)), np.array([c.total for c in self.cycles])),
            (
                labelled("Largest range", self.stress_unit),
                np.array([cycles.largest_range for cycles in self.cycles]),
            ),
        ]
        return ResultTable.of_columns(
            "Fatigue life",
            [
                (capitalised(records.noun) or "Unit", [records.names[at] for at in order]),
                *((heading, values[order]) for heading, values in columns),
            ],
            "A run is once through the unit's record. Life ends at a damage of 1, on your curve.",
        )

    def _range_table(self) -> ResultTable:
        matrix, edges = self.matrix, self.matrix.ranges
        return ResultTable.of_columns(
            f"Cycles by range: {self.called(self.shown)}",
            [
                (labelled("Range", self.stress_unit), list(map(span, edges[:-1], edges[1:]))),
                (Heading("Cycles", lambda n: number(n, 12)), matrix.counts.sum(axis=1)),
                (Heading("Share of cycles", percent), matrix.cycle_shares),
                (Heading("Share of damage", percent), matrix.damage_shares),
            ],
            f"{self.cycles_sentence} Damage is summed before any binning.".strip(),
        )


def fatigue_caveats(
    settings: FatigueSettings, counted: Sequence[Cycles], damages: Sequence[Floats]
) -> list[Problem]:
    worst = int(np.argmax([damage.sum() for damage in damages]))
    cycles, damage, found = counted[worst], damages[worst], []
    if (
        damage.any()
        and cycles.total > 100
        and np.sort(damage)[-_FEW_CYCLES:].sum() > damage.sum() / 2
    ):
        message = (
            f"{_FEW_CYCLES} cycles or fewer do most of the damage. Check that the largest, of "
            f"{number(cycles.largest_range)}, is no spike of the gauge."
        )
        found.append(Problem(message, code="few-cycles-dominate"))
    if not settings.repeating and damage[cycles.counts < 1].sum() > damage.sum() / 10:
        edit = partial(Project.changing, kind=FatigueSettings, repeating=True)
        found.append(
            Problem(
                "Much of the damage is in half cycles, which close if the record repeats.",
                "warning" if settings.runs > 1 else "note",
                code="open-cycles",
                cures=(Cure("It repeats", edit, ("--repeating",)),),
            )
        )
    return found
