"""A repaired part or unit, in words and tables."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.depot.repairs.mean_cumulative import MeanCumulative
from core.depot.repairs.study import MOST_GROUPS, RepairFit, RepairStudy
from core.depot.results.rounding import rough
from core.errors import Problem
from core.formatting import counted, labelled, number, three_digits
from core.results import Heading, ResultTable
from core.wording import quoted

_CLEAR = 0.05
_FEWEST_EVENTS, _FEW_UNITS = 5, 10
_TABLE_ROWS = 10


@dataclass(frozen=True, eq=False)
class RepairResult:
    """`part` is "" for a plain repair history. `given` has the problems of the reading.

    Unless `by_age`, the clock starts when each asset was first watched, whatever its age then.
    """

    study: RepairStudy
    part: str = ""
    currency: str = ""
    given: tuple[Problem, ...] = ()
    by_age: bool = True

    @property
    def unit(self) -> str:
        return self.study.whole.history.usage_unit

    @property
    def clock_title(self) -> str:
        return labelled("Age" if self.by_age else "Time watched", self.unit)

    @property
    def noun(self) -> str:
        return "asset" if self.part else "unit"

    @property
    def mean_title(self) -> str:
        what = "Cost" if self.study.of_cost else "Repairs"
        return labelled(f"{what} per {self.noun}", self.currency * self.study.of_cost)

    @property
    def sentence(self) -> str:
        fit = self.study.whole
        history, law, trend = fit.history, fit.law, fit.trend
        what = f"Repairs of {quoted(self.part)}" if self.part else "Repairs"
        each = f" on each {self.noun}" if history.units > 1 else ""
        average = self._length(fit.mean_time_between)
        if not history.events:
            return f"No unplanned {what[0].lower()}{what[1:]} are on record."
        if history.events < _FEWEST_EVENTS:
            few = counted(history.events, "repair")
            return f"{what} have come every {average}{each}, but {few} can show no trend."
        if not trend.p < _CLEAR:
            said = f"{what} show no clear trend. Plan on one every {average}{each}."
        else:
            way = "faster" if trend.laplace > 0 else "more slowly"
            said = f"{what} are coming {way} {'with age' if self.by_age else 'than they did'}"
            if law and (law.beta > 1) == (trend.laplace > 0):
                now, age = self._length(law.time_between(fit.oldest)), number(fit.oldest, 3)
                when = f"By age {age}," if self.by_age else "Now"
                said += f". {when} plan on one every {now}{each}, against {average} so far."
            else:
                said += f". So far there has been one every {average}{each}."
        return f"{said} {self.group_sentence}".strip()

    @property
    def group_sentence(self) -> str:
        tested = {pair: test for pair, test in self.study.pairs.items() if math.isfinite(test.p)}
        if not tested:
            return ""
        pair, test = min(tested.items(), key=lambda item: item[1].p)
        if min(self.study.groups[name].history.units for name in pair) < _FEW_UNITS / 2:
            return "The groups are too small to compare."
        if test.p * len(tested) >= _CLEAR:
            return "The groups do not clearly differ."
        more, fewer = pair if test.score > 0 else pair[::-1]
        return f"Group {quoted(more)} needs more repairs than {quoted(fewer)}."

    @property
    def problems(self) -> list[Problem]:
        history, found = self.study.whole.history, list(self.given)
        if 1 < history.units < _FEW_UNITS:
            message = (
                f"With only {history.units} {self.noun}s, the band is likely to be too narrow."
            )
            found.append(Problem(message, "note", code="few-units"))
        if history.events > 1 and self.study.whole.law is None:
            cause = "a repair is at age zero" if history.age.min() <= 0 else "it has no best fit"
            found.append(Problem(f"No power law is given: {cause}.", "note", code="no-maximum"))
        if history.groups is not None and len(set(history.groups)) > MOST_GROUPS:
            message = f"There are more than {MOST_GROUPS} groups, so they are not compared."
            found.append(Problem(message, "note", code="too-many-groups"))
        return found

    @property
    def tables(self) -> list[ResultTable]:
        curve = self.study.whole.curve
        rows = np.unique(np.linspace(0, len(curve.ages) - 1, _TABLE_ROWS + 1).round().astype(int))[
            1:
        ]
        shown = MeanCumulative(curve.ages[rows], curve.mean[rows], curve.error[rows])
        tables = [self._fit_table(), self.mean_table(shown)]
        if self.study.pairs:
            headings: list[Heading | str] = [
                "Group",
                "Against",
                Heading("Chi-square", three_digits),
                Heading("p", rough),
            ]
            tests = [(*pair, t.chi_square, t.p) for pair, t in self.study.pairs.items()]
            note = "Lawless and Nadeau's pseudo-score test of the numbers of repairs, pair by pair."
            tables.append(ResultTable.of_rows("Groups compared", headings, tests, note))
        return tables

    def mean_table(self, curve: MeanCumulative) -> ResultTable:
        low, high = curve.band()
        figures = (
            (self.mean_title, curve.mean),
            ("Standard error", curve.error),
            ("Low", low),
            ("High", high),
        )
        columns: list[Any] = [(self.clock_title, curve.ages)]
        columns += [(Heading(title, three_digits), values) for title, values in figures]
        note = "Nelson's estimate, with a pointwise 90 % band that allows for units that differ."
        return ResultTable.of_columns("Mean cumulative function", columns, note)

    def _fit_table(self) -> ResultTable:
        titles = (
            "Beta",
            "Beta low",
            "Beta high",
            labelled("Eta", self.unit),
            labelled("MTBF now", self.unit),
            "Laplace",
        )
        headings = "Group", f"{self.noun.capitalize()}s", "Repairs"
        fits = {"All": self.study.whole, **self.study.groups}
        note = (
            "Crow-AMSAA: (age / eta) ^ beta repairs by each age, with 90 % bounds. The mean time "
            "between failures is at the oldest age. Bounds and p allow for repairs that cluster."
        )
        return ResultTable.of_rows(
            "Trend and power law",
            [*headings, *(Heading(t, three_digits) for t in titles), Heading("p", rough)],
            [(name, *_figures(fit)) for name, fit in fits.items()],
            note,
        )

    def _length(self, usage: float) -> str:
        return f"{rough(usage)}\u00a0{self.unit or 'units of age'}"


def _figures(fit: RepairFit) -> tuple[float, ...]:
    power: tuple[float, ...] = (math.nan,) * 5
    if law := fit.law:
        bounds = law.beta_bounds(clustering=fit.trend.clustering)
        power = law.beta, *bounds, law.eta, law.time_between(fit.oldest)
    return fit.history.units, fit.history.events, *power, fit.trend.laplace, fit.trend.p
