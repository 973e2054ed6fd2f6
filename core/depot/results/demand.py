"""The demand forecast and its back-test, in words and tables."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.depot.demand.back_test import BUSY, DemandBackTest
from core.depot.demand.distribution import Demand
from core.depot.demand.forecast import DemandForecast
from core.depot.demand.rates import HALF_LIVES
from core.depot.orders.log import date_text, dates_of
from core.depot.results.rounding import money, rough, stretch, whole_percent
from core.depot.settings import FACTORS, DepotSettings
from core.errors import Cure, Problem
from core.formatting import counted, labelled, percent
from core.results import Heading, ResultTable
from core.units import DAYS
from core.wording import quoted

OUTRUNS = "demand-outruns"
"""The code of the warning that demand has grown faster than it is forecast."""
_FEWEST_STEPS, _MOST_STEPS = 3, 60
_TOLERATED_SHORTFALL, _NOTABLY_UNSEEN, _NOTABLY_OUTRUN = 0.05, 0.05, 0.1


@dataclass(frozen=True, eq=False)
class DemandSteps:
    """Demand between `edges`, in days ahead. The other arrays are [step, part]."""

    edges: Floats
    expected: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class DemandResult:
    """Over the next `days`. `unit_cost` is NaN where unknown, and `cost_basis` says what it is."""

    forecast: DemandForecast
    days: float
    level: float
    unit_cost: Floats
    cost_basis: str
    currency: str
    back_test: DemandBackTest | None
    given: tuple[Problem, ...]
    factor: float = 1.0

    @cached_property
    def demand(self) -> Demand:
        return self.forecast.over(self.days)

    @cached_property
    def interval(self) -> tuple[Floats, Floats]:
        return self.demand.interval(self.level)

    @cached_property
    def order(self) -> Ints:
        return np.argsort(-self.demand.mean, kind="stable")

    def calendar(self, by: str, first: int, last: int) -> Floats:
        """Days from the forecast's start to the same date so many months or years on, or back."""
        import pandas as pd

        start, months = (
            pd.Timestamp(dates_of(self.forecast.orders.as_of)),
            12 if by == "year" else 1,
        )
        later = (start + pd.DateOffset(months=months * step) for step in range(first, last + 1))
        return np.array([(date - start).days for date in later], dtype=float)

    def steps(self, by: str, parts: Ints) -> DemandSteps:
        """By "month" or "year", counted from the forecast's start."""
        count = math.ceil((self.days - 2) / DAYS[f"{by}s"])
        edges = self.calendar(by, 0, min(max(count, _FEWEST_STEPS), _MOST_STEPS))
        each = [self.forecast.over(end, start).take(parts) for start, end in pairwise(edges)]
        figures = np.array([(one.mean, *one.interval(self.level)) for one in each])
        return DemandSteps(edges, *figures.swapaxes(0, 1))

    def sentence(self, part: int) -> str:
        orders, (low, high) = self.forecast.orders, self.interval
        period = f"In the {stretch(self.days)} from {date_text(orders.as_of)}"
        if not self.demand.mean.any():
            return f"{period} no demand is expected, since no asset is to be in use."
        need = "spares of" if orders.replaced[part] else "jobs on"
        said = (
            f"{period}, expect about {rough(self.demand.mean[part])} {need} "
            f"{quoted(orders.parts[part])} ({whole_percent(self.level)} sure: "
            f"{low[part]:,.0f} to {high[part]:,.0f})"
        )
        if len(orders.parts) > 1:
            said += f", and {rough(self.demand.mean.sum())} for all {len(orders.parts):,} parts"
        if (cost := float(np.nansum(self.demand.mean * self.unit_cost))) > 0:
            least = "at least" if np.isnan(self.unit_cost).any() else "about"
            said += f", costing {least} {money(rough(cost), self.currency)}"
        return f"{said}."

    @property
    def back_test_sentence(self) -> str:
        if (test := self.back_test) is None:
            return ""
        return (
            f"Tried on your own past, such ranges held {whole_percent(test.ours.held)} of "
            f"{counted(test.forecasts, 'time')}. Ranges from each part's average rate held "
            f"{whole_percent(test.plain.held)}."
        )

    @property
    def problems(self) -> list[Problem]:
        return [*back_test_problems(self.back_test, self.days, self.factor), *self.given]

    @cached_property
    def table(self) -> ResultTable:
        forecast, order = self.forecast, self.order
        columns: list[Any] = [
            ("Part", forecast.orders.parts[order]),
            ("Orders so far", forecast.orders.events[order]),
            *self._figures(self.demand.mean[order], *(end[order] for end in self.interval), order),
            ("Forecast from", ["ages" if p in forecast.aged else "rate" for p in order.tolist()]),
        ]
        return ResultTable.of_columns(f"Demand: the next {stretch(self.days)}", columns, self._note)

    def steps_table(self, by: str, parts: Ints) -> ResultTable:
        steps, orders = self.steps(by, parts), self.forecast.orders
        starts, each = [date_text(orders.as_of + day) for day in steps.edges[:-1]], len(steps.low)
        figures = (values.T.ravel() for values in (steps.expected, steps.low, steps.high))
        columns: list[Any] = [
            ("Part", np.repeat(orders.parts[parts], each)),
            (f"{by.capitalize()} from", starts * len(parts)),
            *self._figures(*figures, np.repeat(parts, each)),
        ]
        return ResultTable.of_columns(f"By {by}", columns, self._note)

    @property
    def back_test_table(self) -> ResultTable | None:
        if (test := self.back_test) is None:
            return None
        records = {"This forecast": test.ours, "Poisson, at the average rate": test.plain}
        which = (
            f"parts with {BUSY} or more orders by then" if test.only_busy else "parts seen by then"
        )
        note = (
            f"{counted(test.forecasts, 'forecast')} of {counted(test.days, 'day')}, for {which}, "
            "made at "
            f"{counted(test.cuts, 'earlier date')} from only what was known. They expected "
            f"{rough(test.expected)} in all, and {test.actual:,.0f} came. The score is "
            "a range's width plus a penalty for any miss: lower is better."
        )
        headings = [Heading(title, whole_percent) for title in ("Held", "Exceeded")]
        rows = [(name, r.held, r.above, r.score) for name, r in records.items()]
        return ResultTable.of_rows(
            "Back-test", ["Ranges", *headings, Heading("Score", rough)], rows, note
        )

    @property
    def learnt(self) -> list[tuple[str, str]]:
        """What the past taught, as (name, value)."""
        rates, period = self.forecast.rates, self.forecast.orders.period
        usual = HALF_LIVES[np.searchsorted(np.cumsum(rates.memory), 0.5)] * period
        return [
            ("Usual half-life of the past", stretch(usual) if np.isfinite(usual) else "no fading"),
            ("Usual clustering (variance over mean)", rough(float(np.median(rates.clustering)))),
            (
                f"Drift in rate over the next {stretch(12 * period)}",
                whole_percent(rates.drift[-1] ** 0.5),
            ),
        ]

    @property
    def _note(self) -> str:
        cost = f" Cost is {self.cost_basis}." if self.cost_basis else ""
        return f"Demand falls from Low to High at least {percent(self.level)} of the time.{cost}"

    def _figures(self, *figures: Any) -> list[Any]:
        expected, low, high, parts = figures
        columns = [(Heading("Expected", rough), expected), ("Low", low), ("High", high)]
        cost = Heading(labelled("Cost", self.currency), rough), expected * self.unit_cost[parts]
        return [*columns, cost] if self.cost_basis else columns


def back_test_problems(test: DemandBackTest | None, days: float, factor: float) -> list[Problem]:
    """`factor` is that on demand, which answers for so much growth."""
    if test is None:
        message = f"The log is too short to test a forecast of {counted(days, 'day')} on its past."
        return [Problem(message, code="no-back-test")]
    found, noise = [], 2 * math.sqrt(test.level * (1 - test.level) / test.forecasts)
    if test.ours.held < test.level - max(noise, _TOLERATED_SHORTFALL):
        message = (
            f"On your own past, {whole_percent(test.level)} ranges held only "
            f"{whole_percent(test.ours.held)} of the time, and were exceeded "
            f"{whole_percent(test.ours.above)} of the time. Demand here changes without warning."
        )
        found.append(Problem(message, code="intervals-missed"))
    allowed = max(factor, 1) * test.expected
    if allowed and test.actual - allowed > max(_NOTABLY_OUTRUN * allowed, 2 * test.spread):
        ratio = min(round(test.actual / test.expected, 2), FACTORS[1])
        cure = Cure(
            f"Plan for {whole_percent(ratio - 1)} more",
            lambda project: project.changing(DepotSettings, demand_factor=ratio),
            ("--demand-factor", f"{ratio:g}"),
        )
        message = (
            f"On your own past, demand outran these forecasts by "
            f"{whole_percent(test.actual / test.expected - 1)}. If it is still growing, there "
            "will be more demand, and more shortage, than is shown."
        )
        found.append(Problem(message, code=OUTRUNS, cures=(cure,)))
    if test.unseen > _NOTABLY_UNSEEN:
        message = (
            f"In the past, {whole_percent(test.unseen)} of orders were for parts never ordered "
            "before. No forecast or stock list covers those."
        )
        found.append(Problem(message, "note", code="new-parts"))
    return found
