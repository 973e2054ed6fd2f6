"""Wear and thresholds, with their sentences, tables and caveats."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats
from core.damage.results.phrases import about, at_most
from core.damage.scatter import LifeScatter
from core.damage.settings import WearSettings
from core.damage.wear.threshold import Threshold
from core.damage.wear.usage_log import UnitWear
from core.errors import Cure, Problem
from core.formatting import (
    MISSING,
    counted,
    estimate,
    number,
    percent,
    quantity,
    span,
    three_digits,
)
from core.results import Heading, ResultTable
from core.wording import capitalised, listed

WEAR_UNIT = "mm³"
_COUNT_EARLY = Cure(
    "Count early failures",
    lambda project: project.changing(WearSettings, count_early=True),
    ("--count-early",),
)


@dataclass(frozen=True)
class OneOffWear:
    """`wear` is in mm³, for `wear_rate` in mm³/(N·m), `load` in N and `distance` in m."""

    wear_rate: float
    load: float
    distance: float
    wear: float

    @property
    def sentence(self) -> str:
        return (
            f"Sliding {quantity(self.distance, 'm')} under {quantity(self.load, 'N')} wears away "
            f"{quantity(self.wear, WEAR_UNIT)}."
        )


@dataclass(frozen=True)
class GroupWear:
    """The two scatters count every failure. `with_early` is the threshold if those count too."""

    name: str
    failures: int
    early: int
    running: int
    threshold: Threshold
    with_early: float
    wear_scatter: LifeScatter
    hours_scatter: LifeScatter


@dataclass(frozen=True, eq=False)
class FleetWear:
    """`wear_left` has three rows, in mm³: to the threshold, to the threshold that counts early
    failures too, and to a 10 % chance of failure.

    It is NaN for a failed unit and where there is no threshold. Events and metres left assume
    that a unit goes on at its average wear. `entered` is the user's own threshold, if any.
    """

    units: UnitWear
    groups: tuple[GroupWear, ...]
    early: Flags
    entered: float | None
    wear_left: Floats
    problems: tuple[Problem, ...]

    def _left(self, used: Floats) -> Floats:
        known = (self.units.wear > 0) & (used > 0)
        return self.wear_left.clip(0) * used / np.where(known, self.units.wear, np.nan)

    @cached_property
    def _events_left(self) -> Floats:
        return np.floor(self._left(self.units.landings) + 1e-9)

    @property
    def landings_left(self) -> Floats:
        return self._events_left[0]

    @property
    def landings_left_with_early(self) -> Floats:
        return self._events_left[1]

    @property
    def landings_to_risk(self) -> Floats:
        return self._events_left[2]

    @property
    def sliding_left(self) -> Floats:
        """The rows of `wear_left`, in m."""
        return self._left(self.units.sliding)

    @property
    def use_left(self) -> Floats:
        """The rows of `wear_left`, in events or, if the log counts none, in m."""
        return self._events_left if self.units.event else self.sliding_left

    @property
    def sentence(self) -> str:
        known = [group for group in self.groups if group.failures]
        if self.entered is not None and self.next_sentence:
            return self.next_sentence
        if not known:
            at = int(self.units.wear.argmax())
            most = quantity(self.units.wear[at], WEAR_UNIT, 3)
            return f"{self.units.names[at]} has worn most, by {most}."
        parts = [
            about(g.threshold.wear, WEAR_UNIT)
            + (f" for “{g.name}”" if len(self.groups) > 1 else "")
            + (f" (leaving out {counted(g.early, 'early failure')})" if g.early else "")
            for g in known
        ]
        return f"Half fail by a wear of about {listed(parts, 3)}. {self.next_sentence}".strip()

    @property
    def next_sentence(self) -> str:
        if np.isnan(self.use_left[0]).all():
            return ""
        units, at = self.units, int(np.nanargmin(self.use_left[0]))
        limit = "that" if self.entered is None else f"your {quantity(self.entered, WEAR_UNIT)}"
        if len(past := np.flatnonzero(self.wear_left[0] <= 0)):
            names = listed((units.names[unit] for unit in past), 2)
            are = "it is" if len(past) == 1 else "they are"
            return f"Replace {names} now: {are} at or past {limit}."
        left, with_early = self.use_left[:2, at]
        way, other = f"about {at_most(left, 'm')} of sliding", at_most(with_early, "m")
        if units.event:
            way, other = f"about {counted(left, units.event, units.events)}", number(with_early)
            way = way if left else f"less than one {units.event}"
        other = "" if with_early == left else f", or {other} with early failures"
        return f"Replace {units.names[at]} next: it is {way} from {limit}{other}."

    @property
    def leaves_early_out(self) -> bool:
        return any(group.early for group in self.groups)

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        running = () if self.units.has_failed.all() else (self._running_table(),)
        groups = (self._group_table(),) if self.units.has_failed.any() else ()
        return (*groups, *running, self._unit_table())

    def _group_table(self) -> ResultTable:
        return ResultTable.of_rows(
            "Thresholds",
            [
                "Group",
                "Failed",
                Heading("Threshold (mm³)", three_digits),
                "95 % bounds (mm³)",
                Heading("Scatter in wear", percent),
                Heading("Scatter in hours", percent),
            ],
            [
                (
                    g.name,
                    g.failures,
                    g.threshold.wear,
                    MISSING
                    if math.isnan(g.threshold.low)
                    else span(g.threshold.low, g.threshold.high, digits=3),
                    g.wear_scatter.cv,
                    g.hours_scatter.cv,
                )
                for g in self.groups
            ],
            f"Weibull fits: the median{' without early failures' * self.leaves_early_out}, with "
            "conditional bounds, and the coefficient of variation with every failure counted.",
        )

    def _running_table(self) -> ResultTable:
        running = np.flatnonzero(~self.units.has_failed)
        to_limit, with_early, to_risk = self.use_left
        running = running[np.argsort(to_limit[running], kind="stable")]
        units, left = self.units, [("To the threshold", to_limit)]
        meaning = "Half of all units fail before the threshold."
        if self.entered is not None:
            meaning = f"The threshold is yours, {quantity(self.entered, WEAR_UNIT)}."
        elif self.leaves_early_out:
            left.append(("With early failures", with_early))
            meaning = "The threshold leaves out early failures, and half the rest fail before it."
        return ResultTable.of_columns(
            f"{capitalised(units.events)} left" if units.event else "Sliding left (m)",
            [
                ("Unit", [units.names[at] for at in running]),
                ("Group", [units.group_names[at] for at in units.groups[running]]),
                (Heading("Wear (mm³)", three_digits), units.wear[running]),
                *((Heading(title, estimate), use[running]) for title, use in left),
                (Heading("To a 10 % risk", estimate), to_risk[running]),
            ],
            f"{meaning} The risk counts every failure, but not the fit's own uncertainty.",
        )

    def _unit_table(self) -> ResultTable:
        units = self.units
        status = np.where(
            self.early, "Failed early", np.where(units.has_failed, "Failed", "Running")
        )
        return ResultTable.of_columns(
            "Wear of each unit",
            [
                ("Unit", units.names),
                ("Group", [units.group_names[at] for at in units.groups]),
                ("Status", status.tolist()),
                *([] if units.hours is None else [("Hours (h)", units.hours)]),
                *([(capitalised(units.events), units.landings)] if units.event else []),
                ("Sliding (m)", units.sliding),
                ("Wear (mm³)", units.wear),
            ],
        )


def threshold_caveats(group: GroupWear, early: list[str], entered: float | None) -> list[Problem]:
    name, caveats = f"“{group.name}”", []
    if group.early:
        caveats.append(
            Problem(
                f"{listed(early)} failed far earlier than the rest of {name}: look for another "
                "cause. The threshold leaves early failures out; with them it is "
                f"{quantity(group.with_early, WEAR_UNIT, 3)}.",
                code="early-failures",
                cures=(_COUNT_EARLY,),
            )
        )
    if entered is not None:
        return caveats
    if not group.failures:
        caveats.append(
            Problem(
                f"{name} has no failure to calibrate from. Enter a threshold.",
                "note",
                code="no-failures",
            )
        )
    elif group.failures - group.early < 5:
        few = counted(group.failures - group.early, "failure")
        bounds = "it has no bounds" if math.isnan(group.threshold.low) else "go by its bounds"
        caveats.append(
            Problem(
                f"The threshold of {name} rests on only {few}, so {bounds}.",
                "note",
                code="few-failures",
            )
        )
    return caveats
