"""What a posterior says about life, whichever method computed it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from core.bayes.marginal import Marginal
from core.bayes.prior import Prior
from core.bayes.settings import IntervalKind
from core.formatting import labelled, number, percent, quantity, span
from core.results import Heading, ResultTable

Interval = tuple[float, float]
INTERVAL_NAMES: dict[IntervalKind, str] = {"hdi": "highest-density", "equal-tailed": "equal-tailed"}


@dataclass(frozen=True, eq=False)
class PosteriorSummary:
    """Mean life has so heavy a tail that its mean is never given. Overflow shows as infinity.

    `p_below_rated` is None where there is no rated life. `shape` and `mean_life` give any other
    quantile or interval.
    """

    p_wear_out: float
    p_below_rated: float | None
    shape_median: float
    shape_hdi_95: Interval
    shape_equal_tailed_95: Interval
    mean_life_mode: float
    mean_life_median: float
    mean_life_hdi_80: Interval
    mean_life_hdi_95: Interval
    mean_life_equal_tailed_80: Interval
    mean_life_equal_tailed_95: Interval
    rated_life: float | None
    usage_unit: str
    shape: Marginal
    mean_life: Marginal

    @classmethod
    def of(
        cls,
        shape: Marginal,
        mean_life: Marginal,
        prior: Prior,
        p_wear_out: float,
        p_below_rated: float | None,
    ) -> Self:
        return cls(
            p_wear_out,
            p_below_rated,
            shape.median,
            shape.interval(0.95),
            shape.interval(0.95, "equal-tailed"),
            mean_life.mode,
            mean_life.median,
            mean_life.interval(0.8),
            mean_life.interval(0.95),
            mean_life.interval(0.8, "equal-tailed"),
            mean_life.interval(0.95, "equal-tailed"),
            prior.rated_life,
            prior.usage_unit,
            shape,
            mean_life,
        )

    def mean_life_interval(self, level: int, kind: IntervalKind) -> Interval:
        """`level` is 80 or 95."""
        return getattr(self, f"mean_life_{kind.replace('-', '_')}_{level}")

    def shape_interval(self, kind: IntervalKind) -> Interval:
        return self.shape_hdi_95 if kind == "hdi" else self.shape_equal_tailed_95

    @property
    def sentence(self) -> str:
        return self.answer("hdi")

    def answer(self, kind: IntervalKind) -> str:
        unit, median = self.usage_unit, self.mean_life_median
        low, high = self.mean_life_interval(95, kind)
        if high > 3 * low:
            # So wide an interval makes further digits a false precision.
            low, median, high = (float(f"{value:.3g}") for value in (low, median, high))
        life = f"about {quantity(median, unit)} (95\u00a0% interval {span(low, high, unit)})"
        if not self.mean_life_equal_tailed_95[1] < 1e4 * self.mean_life_equal_tailed_95[0]:
            least = quantity(float(f"{self.mean_life.quantile(0.05):.2g}"), unit)
            life = f"too uncertain to state, but 95\u00a0% likely to exceed {least}"
        if self.p_below_rated is None or self.rated_life is None:
            return f"Mean life is {life}. {self.wear_out_sentence}"
        side = "below" if self.p_below_rated >= 0.5 else "above"
        rated = quantity(self.rated_life, unit)
        return (
            f"{_likely(self.p_below_rated)} that mean life is {side} the rated {rated}. "
            f"It is {life}."
        )

    @property
    def wear_out_sentence(self) -> str:
        if self.p_wear_out >= 0.5:
            return f"{_likely(self.p_wear_out)} that these units wear out with age."
        return f"{_likely(self.p_wear_out)} that these units fail early rather than wear out."


def _likely(probability: float) -> str:
    """Of the likelier side. No finite run or mesh can show certainty."""
    larger = max(probability, 1 - probability)
    return "More than 99.99\u00a0% likely" if larger > 0.9999 else f"{percent(larger)} likely"


def chance(probability: float) -> str:
    """A posterior probability, with no more claimed in either tail than is resolved.

    Only a count of draws can be exactly 0 or 1, and it is shown as the count it is.
    """
    if probability in (0, 1):
        return "all draws" if probability else "no draws"
    if probability < 1e-4:
        return "<\u00a00.01\u00a0%"
    return percent(min(probability, 0.99999))


def summary_table(
    title: str, summaries: Mapping[str, PosteriorSummary], kind: IntervalKind, note: str = ""
) -> ResultTable:
    """A row for each summary, with the figures of the barrel paper's Table 1."""
    first = next(iter(summaries.values()))
    unit, each = first.usage_unit, summaries.values()
    columns: list[tuple[Heading | str, list]] = [
        ("Case", list(summaries)),
        (Heading("P(wear-out)", chance), [s.p_wear_out for s in each]),
    ]
    if first.rated_life is not None:
        columns.append((Heading("P(mean life < rated)", chance), [s.p_below_rated for s in each]))
    columns += [
        (Heading("Median shape", lambda v: number(v, 3)), [s.shape_median for s in each]),
        (labelled("Mean life, mode", unit), [s.mean_life_mode for s in each]),
        (labelled("Mean life, median", unit), [s.mean_life_median for s in each]),
    ]
    for level in (80, 95):
        lows, highs = zip(*(s.mean_life_interval(level, kind) for s in each), strict=True)
        columns += [(f"{level} % from", list(lows)), (f"{level} % to", list(highs))]
    intervals = f"The intervals are {INTERVAL_NAMES[kind]} credible intervals of mean life."
    return ResultTable.of_columns(title, columns, f"{intervals} {note}".strip())
