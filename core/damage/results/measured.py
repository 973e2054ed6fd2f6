"""Measured wear, with its sentences and tables."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.damage.measured.choice import RankedPath
from core.damage.measured.paths import Readings
from core.damage.measured.prediction import Prediction
from core.damage.measured.reading import ReadingLog
from core.damage.results.phrases import about, at_most, called
from core.errors import Problem
from core.formatting import estimate, labelled, number, percent, quantity, rounded_up
from core.results import Heading, ResultTable
from core.wording import capitalised

CHANCES = (0.05, 0.5, 0.95)
PATHS = {
    "line": "Straight",
    "exponential": "Exponential",
    "power": "Power, each unit's own",
    "curve": "Power, shared by all",
    "crack": "Crack growth",
}
# So many times the longest record, a life is no more than "a very long way off".
FAR = 100


@dataclass(frozen=True, eq=False)
class ShareReached:
    """The share of units that reach the limit, as rows of estimate, 5 % point and 95 % point.

    It is given at the usages `asked`, and along a `curve`. `tenth` and `half` are the usages by
    which those shares get there. With no `stress`, the units are like those measured.
    """

    stress: float | None
    tenth: float
    half: float
    asked: Floats
    at_asked: Floats
    curve: Floats
    along_curve: Floats


@dataclass(frozen=True, eq=False)
class MeasuredWear:
    """`lives` has a row for each of `CHANCES`: the usage by which each unit reaches the limit.

    `path` is the one chosen among `paths`, and `chosen_unit` the user's choice of one to draw.
    """

    log: ReadingLog
    readings: Readings
    paths: tuple[RankedPath, ...]
    path: RankedPath
    prediction: Prediction
    lives: Floats
    share: ShareReached
    chosen_unit: int | None
    problems: tuple[Problem, ...]

    @property
    def usage(self) -> Floats:
        """Each unit's, at its latest reading."""
        return self.log.usage[self.readings.latest]

    @property
    def left(self) -> Floats:
        """`lives`, counted from each unit's latest reading."""
        return self.lives - self.usage

    @cached_property
    def worn_out(self) -> Flags:
        """Its latest reading is at or past the limit, or its path more likely is than not."""
        beyond = self.log.sizes[self.readings.latest] - self.readings.limit
        return (self.readings.direction * beyond >= 0) | (self.left[1] == 0)

    @cached_property
    def order(self) -> Ints:
        """The units, most urgent first."""
        return np.lexsort((self.left[0], self.left[1], ~self.worn_out))

    @property
    def next_unit(self) -> int | None:
        return next((int(at) for at in self.order if not self.worn_out[at]), None)

    @property
    def shown(self) -> int:
        wanted = self.chosen_unit, self.next_unit, int(self.order[0])
        return next(unit for unit in wanted if unit is not None)

    @property
    def limit_text(self) -> str:
        return quantity(self.readings.limit, self.log.size_unit, 8)

    @property
    def usage_unit(self) -> str:
        return self.log.usage_unit or "units of usage"

    def called(self, *units: int) -> str:
        return called([self.log.names[unit] for unit in units], self.log.noun)

    @property
    def sentence(self) -> str:
        worn, lead = self.order[: self.worn_out.sum()], ""
        if len(worn):
            names = self.called(*worn)
            are = "it is" if len(worn) == 1 else "they are"
            lead = f"Replace {names} now: {are} at or past the limit of {self.limit_text}. "
        if (unit := self.next_unit) is None:
            return lead.strip()
        (low, middle, high), far = self.left[:, unit], FAR * self.log.usage.max()
        if middle > far:
            return f"{lead}No {'other ' * bool(lead)}unit is on its way to {self.limit_text}."
        name, goal = self.called(unit), "gets there" if lead else f"reaches {self.limit_text}"
        act = f"Replace {name} within {at_most(low)} more {self.usage_unit}"
        if low == 0:
            act = f"Measure {name} again now"
        sure = f"{at_most(low)} to {number(rounded_up(high, 2))}"
        if high > far:
            sure = f"{at_most(low)} or more"
        return f"{lead}{act}: it {goal} in about {about(middle)} (90\u00a0% sure: {sure})."

    @property
    def share_sentence(self) -> str:
        share, stress = self.share, self.log.stress
        who = "units like these"
        if stress is not None and share.stress is not None:
            who = f"units at {stress.spell(share.stress)}"
        if math.isinf(share.tenth):
            return f"Fewer than a tenth of {who} ever reach {self.limit_text}."
        half = f", and half by {about(share.half)}" if math.isfinite(share.half) else ""
        tenth = about(share.tenth, self.usage_unit)
        return f"A tenth of {who} reach {self.limit_text} by about {tenth}{half}."

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        return self._life_table(), self._share_table(), self._path_table()

    def _life_table(self) -> ResultTable:
        log, order = self.log, self.order
        low, middle, high = self.left[:, order]
        latest = log.sizes[self.readings.latest[order]]
        return ResultTable.of_columns(
            "Life left",
            [
                (capitalised(log.noun), [log.names[at] for at in order]),
                (Heading(labelled("Left", log.usage_unit), estimate), middle),
                (Heading("Low", estimate), low),
                (Heading("High", estimate), high),
                (Heading(labelled("Latest", log.size_unit), lambda v: number(v, 7)), latest),
                (labelled("At", log.usage_unit or "usage"), self.usage[order]),
                ("State", np.where(self.worn_out[order], "Worn out", "Sound").tolist()),
            ],
            "From each unit's latest reading. Low to high is a 90 % interval.",
        )

    def _share_table(self) -> ResultTable:
        share, low, high = self.share.at_asked
        return ResultTable.of_columns(
            "Share at the limit",
            [
                (labelled("Usage", self.log.usage_unit), self.share.asked),
                (Heading("Share", _share), share),
                (Heading("Low", _share), low),
                (Heading("High", _share), high),
            ],
            f"{self.share_sentence} The share is by maximum likelihood, with a 90 % interval.",
        )

    def _path_table(self) -> ResultTable:
        rows = [
            (
                _title(p),
                "Yes" if p.name == self.path.name else "",
                p.weight,
                p.aic,
                p.fit.loglik,
            )
            for p in self.paths
        ]
        return ResultTable.of_rows(
            "Paths",
            ["Path", "Chosen", Heading("Weight", _share), "AIC", "Log-likelihood"],
            rows,
            "The log-likelihoods (ML) are each on their own axes; the AICs compare. Unless you "
            "choose the path, life left is averaged by the weights.",
        )


def _title(path: RankedPath) -> str:
    powers = {
        "curve": number(path.fit.power, 2),
        "crack": f"m = {2 - 2 * path.fit.axes.exponent:g}",
    }
    return PATHS[path.name] + (f" ({powers[path.name]})" if path.name in powers else "")


def _share(share: float) -> str:
    return "<\u00a00.01\u00a0%" if 0 < share < 1e-4 else percent(share)
