"""What hurts, in words and tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Ints
from core.depot.orders.log import dates_of
from core.depot.orders.reading import OrderReading
from core.depot.ranking import FALSE_DISCOVERIES, Ranking
from core.depot.results.rounding import money, rough, stretch, whole_percent
from core.depot.settings import Measure
from core.formatting import counted, labelled, percent, three_digits
from core.results import Heading, ResultTable
from core.wording import listed, quoted

MEASURES: dict[Measure, str] = {"events": "Orders", "cost": "Cost", "downtime": "Downtime"}
TOP = 5


@dataclass(frozen=True, eq=False)
class Hurts:
    reading: OrderReading
    parts: Ranking
    assets: Ranking
    measure: Measure

    def heading(self, measure: Measure) -> str:
        orders = self.reading.orders
        unit = {"events": "", "cost": orders.currency, "downtime": orders.downtime_unit}[measure]
        return labelled(MEASURES[measure], unit)

    @property
    def whole(self) -> float:
        """Of the measure, with the orders that name no part."""
        return float(self.assets.totals[self.measure].sum())

    @property
    def worsening(self) -> Ints:
        order = self.parts.by(self.measure)
        return order[self.parts.worse[order]]

    @property
    def sentence(self) -> str:
        order, what = self.parts.by(self.measure), MEASURES[self.measure].lower()
        values, first = self.parts.totals[self.measure][order], quoted(self.parts.names[order[0]])
        figure = three_digits(values[0])
        figure = {
            "events": counted(values[0], "order"),
            "cost": money(figure, self.reading.orders.currency),
            "downtime": f"{figure} {self.reading.orders.downtime_unit}".strip(),
        }[self.measure]
        if len(order) == 1 or self.whole <= 0:
            return f"{first} comes to {figure}. {self.worsening_sentence}"
        share = whole_percent(values[0] / self.whole)
        said = f"{first} hurts most: {figure}, or {share} of the {what}"
        if len(order) > TOP:
            share = whole_percent(values[:TOP].sum() / self.whole)
            said += f". The top five of {counted(len(order), 'part')} make up {share}"
        return f"{said}. {self.worsening_sentence}"

    @property
    def worsening_sentence(self) -> str:
        if not len(worse := self.worsening):
            return "No part is clearly getting worse."
        names, rise = self.parts.names, self.parts.rise[worse[0]]
        how = f"at {rough(rise)} times its earlier rate" if np.isfinite(rise) else "which is new"
        lately = f"in the last {stretch(self.parts.days[worse[0]])}"
        others = listed(map(quoted, names[worse[1:]]), most=2)
        also = f", and into {others}" if others else ""
        return f"Look into {quoted(names[worse[0]])}, {how} {lately}{also}."

    @property
    def tables(self) -> list[ResultTable]:
        orders, order = self.reading.orders, self.assets.by(self.measure)
        assets = orders.assets
        ends = dates_of(np.minimum(assets.end, orders.as_of)).astype(str)
        watched = [
            ("Watched from", dates_of(assets.start).astype(str)[order].tolist()),
            ("To", np.where(assets.end < orders.as_of, ends, "now")[order].tolist()),
        ]
        tables = [self._table("Part", self.parts, []), self._table("Asset", self.assets, watched)]
        if broken := self.reading.broken:
            rows = [((p.row or 0) + 1, p.column, p.message) for p in broken]
            headings = "Row", "Column", "What is wrong"
            tables.append(
                ResultTable.of_rows("Broken rows", headings, sorted(rows, key=lambda r: r[0]))
            )
        return tables

    def _table(self, noun: str, ranking: Ranking, further: list[Any]) -> ResultTable:
        order = ranking.by(self.measure)
        columns: list[Any] = [(noun, ranking.names[order])]
        columns += [
            (Heading(self.heading(m), three_digits), v[order]) for m, v in ranking.totals.items()
        ]
        if self.whole > 0:
            columns.append(
                (Heading("Share", percent), ranking.totals[self.measure][order] / self.whole)
            )
        rises = [
            (f"× {rough(rise)}" if np.isfinite(rise) else "new") if worse else ""
            for rise, worse in zip(ranking.rise[order], ranking.worse[order], strict=True)
        ]
        note = (
            "Worse: the latest rate of unplanned orders over the rate before, where the "
            f"rise is beyond chance. At most {percent(FALSE_DISCOVERIES)} of marks should be false."
        )
        return ResultTable.of_columns(f"{noun}s", [*columns, ("Worse", rises), *further], note)
