"""What to buy, in words and tables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.depot.results.demand import OUTRUNS
from core.depot.results.rounding import amount, money, rough, whole_percent
from core.depot.stock.needs import StockNeeds
from core.depot.stock.plan import StockPlan
from core.errors import Problem
from core.formatting import counted, labelled, percent
from core.results import Heading, ResultTable
from core.wording import listed, quoted

_NOTABLE_GAP = 1e-4
_LEVELS = (
    "Hold is the level of stock on hand plus on order, less owed, to keep by reordering each part "
    "as it is used."
)


@dataclass(frozen=True, eq=False)
class StockResult:
    plan: StockPlan
    confidence: float
    given: tuple[Problem, ...]

    @property
    def needs(self) -> StockNeeds:
        return self.plan.options.needs

    @property
    def weighted(self) -> bool:
        return bool((self.plan.options.choices.weight != 1).any())

    @property
    def shortage_title(self) -> str:
        return (
            "Parts short, weighted by criticality"
            if self.weighted
            else "Parts short on an average day"
        )

    @property
    def sentence(self) -> str:
        growing = any(problem.code == OUTRUNS for problem in self.given)
        return self._decision + growing * " Demand has been growing, so expect more shortage."

    @property
    def _decision(self) -> str:
        plan, present = self.plan, self.plan.options.present
        chosen, before = plan.chosen, rough(present.backorders.sum())
        met = f"{whole_percent(plan.met_overall)} of demand from the shelf"
        if not chosen.order.any():
            poor = plan.budget is not None and len(plan.options.choices.gain)
            lead = "The budget buys nothing useful" if poor else "Buy nothing now"
            short = f"{before} parts short on an average day"
            return f"{lead}: the present stock meets {met}, with {short}."
        return (
            f"{self.order_sentence} That cuts the parts short on an average day from "
            f"{before} to {rough(chosen.backorders.sum())}, and meets {met}."
        )

    @property
    def order_sentence(self) -> str:
        order, cost = self.plan.chosen.order, self._money(amount(self.plan.chosen.cost))
        parts = counted(int((order > 0).sum()), "part")
        return f"Order {counted(order.sum(), 'spare')} of {parts} for {cost}."

    @property
    def aside(self) -> str:
        """The year's spend, and what the list saves."""
        plan, (_, (cost, _)) = self.plan, self.plan.same_confidence()
        spend = self._money(rough(plan.yearly_spend.sum()))
        said = f"Replacing what is used will cost a further {spend} or so a year."
        if plan.chosen.cost and cost > 1.01 * plan.chosen.cost:
            said += (
                f" Giving every part the same confidence would take {self._money(rough(cost))} "
                "to do as well as this order."
            )
        return said

    @property
    def problems(self) -> list[Problem]:
        plan, chosen, found = self.plan, self.plan.chosen, []
        if plan.budget is None and plan.target is None:
            message = (
                "With no budget or target set, this is the cheapest list that does as well as "
                f"stocking every part to {percent(self.confidence)} confidence."
            )
            found.append(Problem(message, "note", code="no-budget"))
        elif (
            plan.budget is not None and plan.budget > chosen.cost + plan.options.choices.price.max()
        ):
            spare = self._money(amount(plan.budget - chosen.cost))
            message = f"{spare} of the budget is left, since no further spare would be used."
            found.append(Problem(message, "note", code="budget-left"))
        elif plan.target is not None and chosen.weighted > plan.target * (1 + 1e-6):
            message = "No stock can meet that target. This is all that is worth buying."
            found.append(Problem(message, code="target-unmet"))
        scale = chosen.cost if plan.budget is None else chosen.weighted
        if chosen.gap > _NOTABLE_GAP * scale > 0:
            gap = percent(chosen.gap / scale)
            message = f"The search was cut short: a list up to {gap} better may exist."
            found.append(Problem(message, "note", code="search-cut-short"))
        if plan.options.choices.bundled:
            message = "Parts with very high demand are bought in bundles, not one by one."
            found.append(Problem(message, "note", code="bundled"))
        return [*found, *self.given]

    @cached_property
    def order(self) -> Ints:
        """The dearest lines first, and then the parts that will be shortest."""
        chosen = self.plan.chosen
        return np.lexsort((-chosen.backorders, -chosen.order * self.plan.options.choices.price))

    @property
    def order_table(self) -> ResultTable:
        """Only what is to be bought, for the buyer."""
        quantity, price = self.plan.chosen.order, self.plan.options.choices.price
        rows = self.order[quantity[self.order] > 0]
        columns: list[Any] = [
            ("Part", self.needs.parts.names[self.needs.priced][rows]),
            ("Quantity", quantity[rows]),
            (self._heading("Price"), price[rows]),
            (self._heading("Cost"), (quantity * price)[rows]),
        ]
        return ResultTable.of_columns("Order", columns, self.sentence)

    @property
    def table(self) -> ResultTable:
        plan, choices, needs = self.plan, self.plan.options.choices, self.needs
        columns: list[tuple[Heading | str, Any]] = [
            ("Part", needs.parts.names[needs.priced]),
            ("Order now", plan.chosen.order),
            (self._heading("Cost"), plan.chosen.order * choices.price),
            ("Hold", plan.level),
            ("Have", choices.held),
            (Heading("From shelf", whole_percent), plan.met),
            (Heading("Short", _shortage), plan.chosen.backorders),
            (Heading(labelled("Spend a year", needs.parts.currency), rough), plan.yearly_spend),
            (Heading("Lead-time demand", rough), choices.demand.mean),
        ]
        note = f"{_LEVELS} Have is that figure now. Short is the average number waited for."
        return ResultTable.of_columns("Stock list", [(h, v[self.order]) for h, v in columns], note)

    @property
    def comparison_table(self) -> ResultTable:
        plan, (as_dear, as_good) = self.plan, self.plan.same_confidence()
        rows = [
            ("This list", plan.chosen.cost, plan.chosen.weighted),
            ("The present stock", 0.0, plan.options.present.weighted),
            ("One confidence for all parts, for no more money", *as_dear),
            ("One confidence for all parts, to do as well", *as_good),
            (
                f"Every part {percent(self.confidence)} sure",
                plan.options.usual.cost,
                plan.options.usual.weighted,
            ),
        ]
        headings = "Stock", self._heading("Cost"), Heading(self.shortage_title, rough)
        return ResultTable.of_rows("Compared", headings, rows)

    def _money(self, figure: str) -> str:
        return money(figure, self.needs.parts.currency)

    def _heading(self, title: str) -> Heading:
        return Heading(labelled(title, self.needs.parts.currency), amount)


@dataclass(frozen=True, eq=False)
class UnpricedStock:
    """With no prices to trade by, each part's `level` has the same `confidence`."""

    needs: StockNeeds
    level: Floats
    confidence: float
    problems: tuple[Problem, ...]

    @cached_property
    def order(self) -> Ints:
        """Of the parts with no price, the most needed first."""
        order = np.argsort(-self.needs.yearly * self.needs.parts.weight, kind="stable")
        return order[~self.needs.priced[order] & ~self.needs.no_demand[order]]

    @property
    def sentence(self) -> str:
        top = [at for at in self.order[:2] if self.level[at]]
        held = listed(
            f"{self.level[at]:,.0f} of {quoted(self.needs.parts.names[at])}" for at in top
        )
        rest = ", and the rest as listed" if len(self.order) > len(top) else ""
        said = (
            f" Until then, to be {percent(self.confidence)} sure of each part, hold {held}{rest}."
        )
        return "Add prices and lead times to get the best order for a budget." + said * bool(top)

    @property
    def table(self) -> ResultTable:
        needs = self.needs
        columns: list[tuple[Heading | str, Any]] = [
            ("Part", needs.parts.names),
            ("Hold", self.level),
            ("Order now", np.ceil(np.maximum(self.level - needs.held, 0))),
            (Heading("Demand a year", rough), needs.yearly),
            ("Lead time (days)", needs.parts.lead_days),
        ]
        note = f"{_LEVELS} It covers the lead time {percent(self.confidence)} of the time."
        return ResultTable.of_columns(
            "Parts with no price", [(h, v[self.order]) for h, v in columns], note
        )


def _shortage(value: float) -> str:
    return "< 0.001" if 0 < value < 0.001 else rough(value)
