"""What can be said where nothing has failed, and what must be asked before saying more."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.bayes.averaging.rating import RATED_NOUNS
from core.errors import Cure, Problem
from core.fleet.learning.choices import setting
from core.formatting import counted, number, percent, quantity
from core.life.data import LifeData

CONFIDENCE = 0.95
_SUPPOSITIONS = (("gentle wear", 1.0, 3.0), ("steep wear", 3.0, 8.0), ("no wear-out", 1.0, 1.0))


@dataclass(frozen=True, eq=False)
class SurvivalBound:
    """`units[i]` were watched from age `start` to `ages[i]` or beyond, and none failed.

    The bound needs no form of life. `quoted` is the place of the median age.
    """

    start: float
    ages: Floats
    units: Floats
    quoted: int
    unit: str

    @property
    def least(self) -> Floats:
        """The share that lasts from `start` to each age, at `CONFIDENCE`."""
        return (1 - CONFIDENCE) ** (1 / self.units)

    @property
    def figures(self) -> dict[str, float]:
        age, least = float(self.ages[self.quoted]), float(self.least[self.quoted])
        return {"from": self.start, "age": age, "reliability": least, "confidence": CONFIDENCE}

    @property
    def sentence(self) -> str:
        age, at = quantity(self.ages[self.quoted], self.unit), self.quoted
        since = f" from {number(self.start)} to" if self.start else ""
        share = percent(self.least[at])
        return (
            f"No unit has failed. Since {counted(round(self.units[at]), 'unit')} lasted{since} "
            f"{age}, at least {share} of such units do ({percent(CONFIDENCE)} sure). The records "
            "say nothing of greater ages."
        )


def survival_bound(data: LifeData) -> SurvivalBound:
    used = (data.count > 0) & (data.lower > data.entry)
    entry, lower, count = data.entry[used], data.lower[used], data.count[used]
    # From new if any were watched so, and otherwise from when half had come under watch.
    start = np.quantile(entry, 0.5 * entry.all(), weights=count, method="inverted_cdf")
    watched = (entry <= start) & (lower > start)
    ages, which = np.unique(lower[watched], return_inverse=True)
    units = np.bincount(which, count[watched])[::-1].cumsum()[::-1]
    quoted = int(np.flatnonzero(units >= units[0] / 2)[-1])
    return SurvivalBound(float(start), ages, units, quoted, data.usage_unit)


def assumption_problem(rated_life: float | None) -> Problem:
    cures = [
        Cure(
            f"Suppose {words}",
            setting(least_shape=low, most_shape=high),
            ("--shape-range", f"{low:g},{high:g}"),
            f"A Weibull shape of {low:g}" + (f" to {high:g}." if high > low else "."),
        )
        for words, low, high in _SUPPOSITIONS
    ]
    if rated_life:
        cures += [
            Cure(f"The rating is the {noun}", setting(rated_as=kind), ("--rated-as", kind))
            for kind, noun in RATED_NOUNS.items()
        ]
    message = (
        "With no failures, spares and inspection dates need an assumption: a range for the shape, "
        "or a rated life that you expect to be the mean or the B10 life."
    )
    return Problem(message, code="assumption-needed", cures=tuple(cures))
