"""What a posterior says about life, in words and in a table."""

from collections.abc import Mapping, Sequence
from functools import partial

from core.bayes.settings import IntervalKind
from core.bayes.summary import Interval, PosteriorSummary
from core.errors import Problem
from core.formatting import (
    deserved_digits,
    estimate,
    estimate_and_range,
    labelled,
    number,
    percent,
    quantity,
    rough_percent,
)
from core.results import Heading, ResultTable
from core.wording import capitalised

PRIOR_VERDICT = "prior-gives-verdict"
"""The code of the problem under which a sentence withholds its verdict on wear-out."""
INTERVAL_NAMES: dict[IntervalKind, str] = {"hdi": "highest-density", "equal-tailed": "equal-tailed"}


def life_sentence(
    summary: PosteriorSummary, kind: IntervalKind = "hdi", problems: Sequence[Problem] = ()
) -> str:
    """How long the units last, against the rated life if there is one."""
    life = _mean_life(summary, kind)
    if summary.p_below_rated is None or summary.rated_life is None:
        return f"Mean life is {life}. {wear_out_sentence(summary, problems)}"
    side = "below" if summary.p_below_rated >= 0.5 else "above"
    rated = quantity(summary.rated_life, summary.usage_unit)
    return (
        f"{_likely(summary.p_below_rated)} that mean life is {side} the rated {rated}. "
        f"It is {life}."
    )


def wear_out_sentence(summary: PosteriorSummary, problems: Sequence[Problem] = ()) -> str:
    likely, rising = _likely(summary.p_wear_out), summary.p_wear_out >= 0.5
    if any(problem.code == PRIOR_VERDICT for problem in problems):
        return "The records alone cannot tell whether these units wear out."
    if not summary.family.power_law_hazard:
        way = "still rising" if rising else "falling"
        return f"{likely} that their risk of failure is {way} at the median life."
    if rising:
        return f"{likely} that these units wear out with age."
    return f"{likely} that these units fail early rather than wear out."


def _mean_life(summary: PosteriorSummary, kind: IntervalKind) -> str:
    unit, family, infinite = summary.usage_unit, summary.family, summary.p_infinite_mean
    if quoted := summary.scale_to_quote:
        scale = _about(quoted.median, quoted.interval(0.95, kind), unit)
        return (
            f"{_likely_share(infinite)} to be infinite, so long is the tail of a "
            f"{family.spoken} life; {percent(float(family.failure(0.0)))} of the units fail by "
            f"{scale}"
        )
    low, high = summary.mean_life_equal_tailed_95
    if not high < 1e4 * low:
        least = estimate(summary.mean_life.quantile(0.05), 2, unit)
        return f"too uncertain to state, but 95\u00a0% likely to exceed {least}"
    return _about(summary.mean_life_median, summary.mean_life_interval(95, kind), unit)


def _about(median: float, interval: Interval, unit: str) -> str:
    about, ends = estimate_and_range(median, *interval, unit)
    return f"about {about} (95\u00a0% interval {ends})"


def _likely(probability: float) -> str:
    """Of the likelier side."""
    return capitalised(_likely_share(max(probability, 1 - probability)))


def _likely_share(probability: float) -> str:
    """No finite run or grid can show certainty."""
    sure = "more than 99.99\u00a0%" if probability > 0.9999 else rough_percent(probability)
    return f"{sure} likely"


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
    show = partial(estimate, digits=1 + deserved_digits(*first.mean_life_interval(95, kind)))
    columns += [
        (Heading("Median shape", lambda v: number(v, 3)), [s.shape_median for s in each]),
        (Heading(labelled("Mean life, mode", unit), show), [s.mean_life_mode for s in each]),
        (Heading(labelled("Mean life, median", unit), show), [s.mean_life_median for s in each]),
    ]
    for level in (80, 95):
        lows, highs = zip(*(s.mean_life_interval(level, kind) for s in each), strict=True)
        columns += [
            (Heading(f"{level} % from", show), list(lows)),
            (Heading(f"{level} % to", show), list(highs)),
        ]
    intervals = f"The intervals are {INTERVAL_NAMES[kind]} credible intervals of mean life."
    if not first.family.power_law_hazard:
        intervals += (
            f" The life is {first.family.spoken}: its shape is 1 / sigma, and wear-out means "
            "that risk is still rising at the median life."
        )
    return ResultTable.of_columns(title, columns, f"{intervals} {note}".strip())
