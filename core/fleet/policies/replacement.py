"""Age replacement: the age at which renewing sound units costs least in the long run."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.fleet.forecasts.residual import residual_life
from core.life.lives import Lives
from core.progress import SILENT, Progress

SMALLEST_SAVING = 0.001
"""A smaller share saved than this does not count as an optimum."""
_DENSE_SPAN = 1e5


@dataclass(frozen=True, eq=False)
class CostCurve:
    """`costs` of replacing at `ages`, each as a share of the cost of running to failure.

    `best_age` is None where no age saves anything; `saving` is then zero.
    """

    ages: Floats
    costs: Floats
    best_age: float | None
    saving: float


def cost_rates(lives: Lives, ages: ArrayLike, cost_ratio: float) -> Floats:
    """Long-run cost per unit of usage, in planned replacements, of replacing at each age.

    For one life it is (S + cost_ratio * F) over the mean usage of a cycle. Every cycle shares
    the one true life, so it is these ratios that are averaged.
    """
    limits = np.array(ages, dtype=float, ndmin=1)
    costs = 1 - (cost_ratio - 1) * np.expm1(-lives.each(lambda model: model.hazard(np.log(limits))))
    return lives.mean(costs / lives.each(lambda model: model.restricted_mean(limits)))


def cost_curve(lives: Lives, cost_ratio: float, progress: Progress = SILENT) -> CostCurve:
    """`cost_ratio` is the cost of a failure over the cost of a planned replacement."""
    log_means = np.minimum(lives.each(lambda model: model.log_mean()), 700)
    to_failure = cost_ratio * float(lives.mean(np.exp(-log_means))[0])

    def relative(ages: Floats) -> Floats:
        return np.minimum(cost_rates(lives, ages, cost_ratio), 1e12 * to_failure) / to_failure

    first, median, last = (
        float(np.clip(residual_life(lives, 0.0, chance)[0], 1e-200, 1e200))
        for chance in (min(0.01 / cost_ratio, 0.01), 0.5, 0.999)
    )
    # Below 1 / to_failure the planned replacements alone cost more than running to failure.
    start = min(max(first, 0.2 / to_failure), median / 10)
    ages = np.geomspace(start, min(last, _DENSE_SPAN * start), 160)
    if last > _DENSE_SPAN * start:
        # A vague life spans so many decades that one even grid could step over the dip.
        ages = np.append(ages, np.geomspace(ages[-1], last, 81)[1:])
    costs = relative(ages)
    near, near_costs = ages, costs
    for _ in range(7):
        progress.check()
        at = int(near_costs.argmin())
        near = np.geomspace(near[max(at - 1, 0)], near[min(at + 1, len(near) - 1)], 9)
        near_costs = relative(near)
    saving = 1 - float(near_costs.min())
    if not saving >= SMALLEST_SAVING:
        return CostCurve(ages, costs, None, 0.0)
    return CostCurve(ages, costs, float(near[near_costs.argmin()]), saving)
