"""Each group's life and interval beside the fleet's, as sentences and a table."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.formatting import (
    estimate,
    estimate_and_range,
    labelled,
)
from core.life.bounds.methods import Confidence
from core.models.regression.covariates import spell_conditions
from core.pooling.study import PooledStudy
from core.results import Heading, ResultTable
from core.wording import capitalised


@dataclass(frozen=True, eq=False)
class GroupLives:
    """`b10` has a row for the fleet and then for each group: the median and the interval's ends.

    The fleet's life is that of a group in the middle of the scatter.
    """

    study: PooledStudy
    confidence: Confidence
    b10: Floats

    @property
    def order(self) -> list[int]:
        """The groups, shortest-lived first."""
        return np.argsort(self.b10[1:, 0], kind="stable").tolist()

    @property
    def where(self) -> str:
        """' at 26 kV', if there are terms."""
        fit = self.study.fit
        return f" at {spell_conditions(fit.alike.covariates, fit.conditions)}" * bool(
            fit.conditions
        )

    @property
    def extremes_sentence(self) -> str:
        first, last = (
            f"{self._life(1 + at)} in {self.study.names[at]}"
            for at in (self.order[0], self.order[-1])
        )
        return f"{self._lead} fails by about {first}, against {last}."

    @property
    def fleet_sentence(self) -> str:
        _, ends = estimate_and_range(*self.b10[0])
        sure = f"{self.confidence.percent} sure: {ends}"
        return f"{self._lead} of the fleet fails by about {self._life(0)} ({sure})."

    @property
    def _lead(self) -> str:
        return capitalised(f"{self.where}, one in ten".lstrip(", "))

    def _life(self, row: int) -> str:
        value, low, high = self.b10[row]
        return estimate_and_range(value, low, high, self.study.usage_unit)[0]

    @property
    def table(self) -> ResultTable:
        study, unit = self.study, self.study.usage_unit
        rows = [0, *(1 + at for at in self.order)]
        columns: list[tuple[Heading | str, list]] = [
            (capitalised(study.column), [("Fleet", *study.names)[row] for row in rows]),
            ("Units", np.append(study.units.sum(), study.units)[rows].tolist()),
            ("Failures", np.append(study.failures.sum(), study.failures)[rows].tolist()),
        ]
        for title, values in zip(
            (labelled("B10", unit), "Lower", "Upper"), self.b10.T, strict=True
        ):
            columns.append((Heading(title, estimate), values[rows].tolist()))
        note = (
            f"B10 is the age by which one in ten fails: the posterior median, with its "
            f"{self.confidence.percent} interval. A group with few failures is drawn toward the "
            "fleet, whose life is that of a middling group."
        )
        return ResultTable.of_columns(f"Each group{self.where}", columns, note)
