"""The share failed by each age, read from the records with no life family assumed."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.turnbull import turnbull
from core.progress import SILENT, Progress

METHODS = {
    "median-ranks": "adjusted median ranks (Benard)",
    "exact-median-ranks": "adjusted median ranks (exact)",
    "kaplan-meier": "Kaplan-Meier",
    "turnbull": "Turnbull",
}
_MOST_RANKED = 2_000_000


@dataclass(frozen=True, eq=False)
class StepEstimate:
    """The share failed climbs to `failed[i]` within (`starts[i]`, `ends[i]`], and is level between.

    It is a share of the units that reach `first_entry`, before which none was watched.
    """

    starts: Floats
    ends: Floats
    failed: Floats
    first_entry: float
    method: str


def step_estimate(data: LifeData, progress: Progress = SILENT) -> StepEstimate:
    """Kaplan-Meier where every failure age is exact, and Turnbull's generalisation otherwise."""
    first_entry = float(data.entry[data.count > 0].min(initial=np.inf))
    if _all_exact(data):
        ages, failures, at_risk = _risk_sets(data, progress)
        with np.errstate(divide="ignore"):
            rises = -np.log1p(-np.minimum(failures / at_risk, 1.0))
        return StepEstimate(ages, ages, -np.expm1(-rises.cumsum()), first_entry, "kaplan-meier")
    starts, ends, rises = turnbull(data, progress)
    return StepEstimate(starts, ends, -np.expm1(-rises.cumsum()), first_entry, "turnbull")


def position_method(data: LifeData, method: str = "auto") -> str:
    """The key in `METHODS` that "auto" stands for. A method that does not suit is refused."""
    if method != "auto" and method not in METHODS:
        raise InputError(
            f"There are no “{method}” points. Choose from {', '.join(METHODS)}.",
            code="unknown-name",
        )
    if not _all_exact(data):
        best, cause = "turnbull", "some failures are known only to lie between two ages"
    elif data.entry.any():
        best, cause = "kaplan-meier", "some units were not watched from new"
    elif (data.count % 1).any() or data.failures > _MOST_RANKED:
        best, cause = "kaplan-meier", "the counts are fractional or too large to rank one by one"
    else:
        best, cause = "median-ranks", ""
    if method == "auto":
        return best
    if cause and method not in (best, "turnbull"):
        raise InputError(
            f"Points by {METHODS[method]} do not suit these data: {cause}. Choose {METHODS[best]}.",
            code="method-unsuited",
        )
    return method


def plotting_positions(
    data: LifeData, method: str = "auto", progress: Progress = SILENT
) -> tuple[Floats, Floats]:
    """(ages, failure probabilities) for a probability plot, rising, and strictly within 0 and 1.

    Median ranks give a point to each failed unit. Otherwise a step at an exact age is plotted
    at half its height, and a climb between inspections at its end.
    """
    method = position_method(data, method)
    if method.endswith("median-ranks"):
        return _median_ranks(data, method.startswith("exact"), progress)
    steps = step_estimate(data, progress)
    before = np.concatenate([[0.0], steps.failed])[:-1]
    shares = np.where(steps.starts == steps.ends, (before + steps.failed) / 2, steps.failed)
    inside = (shares > 0) & (shares < 1)
    return steps.ends[inside], shares[inside]


def _all_exact(data: LifeData) -> bool:
    return bool((data.exact | data.running | (data.count == 0)).all())


def _risk_sets(data: LifeData, progress: Progress) -> tuple[Floats, Floats, Floats]:
    """Distinct failure ages, with the failures and the units at risk at each.

    A unit still running at an age is at risk there; one first watched at that age is not.
    """
    failed = data.exact & (data.count > 0)
    ages, which = np.unique(data.lower[failed], return_inverse=True)

    def reaching(values: Floats) -> Floats:
        progress.check()
        order = np.argsort(values)
        progress.check()
        tail = np.append(np.cumsum(data.count[order][::-1])[::-1], 0.0)
        return tail[np.searchsorted(values[order], ages)]

    at_risk = reaching(np.maximum(data.lower, data.entry))
    if data.entry.any():
        at_risk -= reaching(data.entry)
    return ages, np.bincount(which, data.count[failed]).astype(float), at_risk


def _median_ranks(data: LifeData, exact: bool, progress: Progress) -> tuple[Floats, Floats]:
    """Johnson's ranks, adjusted for the units that stopped sooner."""
    ages, failures, at_risk = _risk_sets(data, progress)
    progress.check()
    ties, units = failures.astype(np.int64), float(data.count.sum())
    earlier_in_tie = np.arange(ties.sum()) - np.repeat(np.cumsum(ties) - ties, ties)
    remaining = np.repeat(at_risk, ties) - earlier_in_tie
    ranks = (units + 1) * -np.expm1(-np.cumsum(np.log1p(1 / remaining)))
    if not exact:
        return np.repeat(ages, ties), (ranks - 0.3) / (units + 0.4)
    # Away from the ends Kerman's formula gives the beta median to 1e-8, and far sooner.
    shares = (ranks - 1 / 3) / (units + 1 / 3)
    ends = np.minimum(ranks, units + 1 - ranks) < 2000
    shares[ends] = special.betaincinv(ranks[ends], units + 1 - ranks[ends], 0.5)
    return np.repeat(ages, ties), shares
