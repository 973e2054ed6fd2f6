"""A ranking of failure modes, with its sentences and table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats
from core.damage.settings import Measure, RootCause
from core.errors import Problem
from core.formatting import counted, labelled, number, percent
from core.results import Heading, ResultTable
from core.wording import listed

TOP = 5
MEASURES = {"count": "Count", "cost": "Cost", "downtime": "Downtime", "rpn": "Risk priority number"}
DECISIONS = {
    "redesign": "Redesign",
    "usage": "Change the usage",
    "maintain": "Maintain preventively",
}
CALCULATORS = {
    "measured": "Measured wear",
    "wear": "Sliding wear",
    "terrain": "Terrain",
    "cycles": "Load history",
    "power": "Power settings",
    "blade": "Turbine blade",
}


@dataclass(frozen=True, eq=False)
class ModeRanking:
    """Every mode, most critical first, and what the user has concluded about the top five."""

    measure: Measure
    unit: str
    modes: tuple[str, ...]
    values: Floats
    top: tuple[RootCause, ...]
    problems: tuple[Problem, ...]

    @property
    def shares(self) -> Floats | None:
        """None for risk priority numbers, which are ranks and cannot be added up."""
        return None if self.measure == "rpn" else self.values / self.values.sum()

    @property
    def heading(self) -> str:
        return labelled(MEASURES[self.measure], self.unit)

    @property
    def sentence(self) -> str:
        of_all = f"of {counted(len(self.modes), 'failure mode')}"
        if (shares := self.shares) is None:
            return (
                f"“{self.modes[0]}” is the most critical {of_all}, with a risk priority number "
                f"of {number(self.values[0])}."
            )
        what = "failures" if self.measure == "count" else self.measure
        lead = f"“{self.modes[0]}” accounts for {percent(shares[0])} of the {what}"
        if len(self.modes) <= TOP:
            return f"{lead}."
        return f"{lead}, and the top five {of_all} for {percent(shares[:TOP].sum())}."

    @property
    def decision_sentence(self) -> str:
        parts = [
            f"{text.lower()} ({listed(modes)})"
            for decision, text in DECISIONS.items()
            if (modes := [cause.mode for cause in self.top if cause.decision == decision])
        ]
        return f"The decisions are to {listed(parts)}." if parts else ""

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        top = [
            (
                cause.mode,
                value,
                cause.mechanism or None,
                cause.load or None,
                DECISIONS.get(cause.decision or ""),
                CALCULATORS.get(cause.calculator or ""),
            )
            for cause, value in zip(self.top, self.values, strict=False)
        ]
        titles = ["Mechanism", "Governing load", "Decision", "Tool"]
        columns: list[Any] = [("Failure mode", self.modes), (self.heading, self.values)]
        if (shares := self.shares) is not None:
            columns += [
                (Heading("Share", percent), shares),
                (Heading("Cumulative", percent), cumulative(shares)),
            ]
        return (
            ResultTable.of_rows("Top failure modes", ["Failure mode", self.heading, *titles], top),
            ResultTable.of_columns("All failure modes", columns),
        )


def cumulative(shares: Floats) -> Floats:
    """Running totals that end on exactly 1."""
    totals = np.cumsum(shares)
    return totals / totals[-1]
