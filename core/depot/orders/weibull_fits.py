"""The Weibull life of every replaced part at once. One by one, 5,000 fits would take too long."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.depot.orders.log import FAILURE, WorkOrders
from core.depot.orders.part_lives import RUNNING, ages_of_lives, part_lives
from core.progress import SILENT, Progress
from core.solvers import newton_roots

_LIVES_AT_ONCE = 100_000
_LOG_SHAPES = -7.0, 12.0


@dataclass(frozen=True, eq=False)
class PartFits:
    """Of each part's `lives` of known age, of which so many `ended`. The rest are survivors.

    They are the figures of `fit_life`, and NaN where the likelihood has no maximum.
    """

    lives: Floats
    ended: Floats
    shape: Floats
    scale: Floats
    shape_error: Floats


def fit_parts(
    orders: WorkOrders, any_removal: bool = False, progress: Progress = SILENT
) -> PartFits:
    """To failure, on the meter if there is one; or to `any_removal`, in days."""
    parts, each = len(orders.parts), len(orders.assets) * len(orders.positions)
    batch = (np.cumsum(orders.events + each) // _LIVES_AT_ONCE).astype(np.int64)
    firsts, figures = np.flatnonzero(np.diff(batch, prepend=-1)), np.full((5, parts), np.nan)
    for first, stop in zip(firsts.tolist(), [*firsts[1:].tolist(), parts], strict=True):
        progress.check()
        if orders.replaced[first:stop].any():
            lives = part_lives(orders, first, stop)
            ages = lives.days if any_removal else ages_of_lives(orders, lives)[0]
            ended = lives.ending < RUNNING if any_removal else lives.ending == FAILURE
            known = lives.aged & (ages > 0)
            figures[:, first:stop] = _fitted(
                lives.part[known] - first, ages[known], ended[known], stop - first
            )
    return PartFits(*np.where(orders.replaced, figures, np.nan))


def _fitted(part: Ints, ages: Floats, ended: Flags, parts: int) -> Floats:
    """The scale is profiled out, which leaves one rising equation in each log shape."""

    def total(values: Floats | Flags) -> Floats:
        return np.bincount(part, values, parts).astype(float)

    oldest = np.zeros(parts)
    np.maximum.at(oldest, part, ages)
    logs, count = np.log(ages / oldest[part]), total(ended)
    centre = total(logs * ended) / np.maximum(count, 1)
    shape = np.ones(parts)

    def moments() -> tuple[Floats, Floats, Floats]:
        powers = np.exp(shape[part] * logs)
        weight = np.maximum(total(powers), 1.0)
        mean = total(powers * logs) / weight
        return weight, mean, total(powers * logs**2) / weight - mean**2

    def miss(log_shape: Floats, which: Ints) -> tuple[Floats, Floats]:
        shape[which] = np.exp(log_shape)
        _, mean, variance = moments()
        return (mean - centre - 1 / shape)[which], (shape * variance + 1 / shape)[which]

    # With no ending, or none before the oldest age, a steeper shape never fits worse.
    low, high = _LOG_SHAPES
    shape[:] = np.exp(newton_roots(miss, 0.0, low, np.where(centre < 0, high, low)))
    shape[(centre == 0) | (shape > np.exp(high - 1))] = np.nan
    weight, _, variance = moments()
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        scale = oldest * (weight / count) ** (1 / shape)
        error = (count * (1 / shape**2 + variance)) ** -0.5
    return np.array([total(np.ones(len(part))), count, shape, scale, error])
