"""The life of units whose computed damage says when they fail, corrected by those that did.

Log life is normal. Its median may be off, since the calculation may be, and its scatter is known
only roughly. Before any record, the two together scatter life by as much as the user said.
"""

import math

import numpy as np

from core.arrays import Floats, Ints
from core.life.data import LifeData
from core.life.distributions.families import LOGNORMAL
from core.life.fast.surface import surface_of
from core.life.lives import Lives
from core.progress import SILENT, Progress

_DRAWS = 400
# Shares of the whole scatter. The median's error is Student's t, so that a few failures far from
# the calculation move it, and do not merely widen the scatter.
_OF_THE_MEDIAN, _OF_THE_UNITS, _TAILS = 0.45, 0.72, 4
_SCATTER_DOUBT = 0.4


def failure_lives(
    at: float, scatter: float, data: LifeData, groups: Ints, count: int, progress: Progress = SILENT
) -> Lives:
    """Half fail by an age of `at`, with this coefficient of variation, until `data` says otherwise.

    `groups` gives each record's, out of `count`. Each group is corrected by its own records.
    """
    sigma, random = math.sqrt(math.log1p(scatter**2)), np.random.default_rng(1)
    draws = [
        _draws(math.log(at), sigma, data.take(groups == group), progress)[
            random.permutation(_DRAWS)
        ]
        for group in range(count)
    ]
    log_medians, log_sigmas = np.transpose(draws)
    return Lives.of(np.exp(-log_sigmas), np.exp(log_medians), family=LOGNORMAL)


def _draws(centre: float, sigma: float, data: LifeData, progress: Progress) -> Floats:
    """Rows of (log median, log sigma), from a grid that closes in on the posterior."""
    error, usual = _OF_THE_MEDIAN * sigma, math.log(_OF_THE_UNITS * sigma)
    surface = surface_of(data, LOGNORMAL) if data.oldest_age > 0 else None
    failures = np.log(data.upper[~data.running])
    seen = [centre, *failures, *([max(centre, math.log(data.oldest_age))] if surface else [])]
    ends = [(min(seen) - 20 * error, max(seen) + 20 * error), (usual - 4, max(usual + 3, 1.5))]
    for _ in range(4):
        medians, sigmas = np.linspace(*ends[0], 101), np.linspace(*ends[1], 31)
        logs = -(_TAILS + 1) / 2 * np.log1p(((medians - centre) / error) ** 2 / _TAILS)
        logs = logs - ((sigmas[:, None] - usual) / _SCATTER_DOUBT) ** 2 / 2
        if surface:
            logs += surface.grid(np.exp(-sigmas), np.exp(medians), progress)
        weights = np.exp(logs - logs.max())
        ends = [_bulk(medians, weights.sum(axis=0)), _bulk(sigmas, weights.sum(axis=1))]
    shares = (np.arange(_DRAWS) + 0.5) / _DRAWS
    down, across = np.divmod(
        np.searchsorted(weights.cumsum() / weights.sum(), shares), len(medians)
    )
    return np.column_stack([medians[across], sigmas[down]])


def _bulk(values: Floats, weights: Floats) -> tuple[float, float]:
    low, high = np.searchsorted(weights.cumsum() / weights.sum(), [1e-4, 1 - 1e-4])
    return values[max(low - 1, 0)], values[min(high + 1, len(values) - 1)]
