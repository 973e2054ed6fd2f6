"""What an engine's past says of its wear, as a few numbers at each row."""

import numpy as np

from core.arrays import Floats, Ints
from core.engines.remaining.runs import Runs
from core.engines.remaining.smoothing_kernel import fading_means
from core.progress import Progress

MEMORIES = (0.02, 0.06, 0.18, 0.54)
YOUTH = 0.15
"""As shares of the median life: how far back the averages look, and the span of the baseline."""
PER_INDEX = 1 + len(MEMORIES)
MOST_INDICES = 5
# An index must swing this many times as far, in variance, as its noise would.
_LEAST_SIGNAL = 1.25


def wear_blends(runs: Runs, departures: Floats) -> Floats:
    """The blends of the sensors that move most over time for their noise from row to row.

    They are found without the lives, so they cannot flatter the cross-validation.
    """
    if not departures.shape[1]:
        return np.zeros((0, 0))
    steps = np.diff(departures, axis=0)[np.diff(runs.engine) == 0]
    noise, total = _products(steps) / 2, _products(departures)
    sizes, axes = np.linalg.eigh(noise)
    whitener = axes / np.sqrt(np.maximum(sizes, 0) + 1e-3 * sizes.mean() + 1e-12)
    ratios, blends = np.linalg.eigh(whitener.T @ total @ whitener)
    count = int(np.clip((ratios > _LEAST_SIGNAL).sum(), 1, MOST_INDICES))
    return whitener @ blends[:, ::-1][:, :count]


def features(
    runs: Runs,
    departures: Floats,
    blends: Floats,
    age: Floats,
    life: float,
    rows: Ints,
    progress: Progress,
) -> Floats:
    """At the rising `rows`, each from that row and the engine's earlier ones alone.

    They are the age and then, index by index, its mean in youth and its fading means less that.
    """
    made = np.empty((len(rows), 1 + PER_INDEX * blends.shape[1]))
    made[:, 0] = age[rows] / life
    bounds = np.searchsorted(rows, runs.starts)
    for engine in range(len(runs.engines) if blends.size else 0):
        progress.check()
        part = slice(*runs.starts[engine : engine + 2])
        picked = slice(*bounds[engine : engine + 2])
        values, time = np.ascontiguousarray(departures[part]), age[part]
        young = np.where(time[:, None] <= YOUTH * life, values, np.nan)
        means, smooth = [], np.empty_like(values)
        for source, memory in ((young, np.inf), *((values, m * life) for m in MEMORIES)):
            fading_means(source, time, memory, smooth)
            means.append(smooth[rows[picked] - part.start] @ blends)
        for place, mean in enumerate(means):
            made[picked, 1 + place :: PER_INDEX] = mean - means[0] if place else mean
    return made


def without_youth(features: Floats) -> Floats:
    """What a log that starts late still tells: the age, and the two shortest fading means."""
    youth = features[:, 1::PER_INDEX]
    return np.hstack([features[:, :1], *(youth + features[:, p::PER_INDEX] for p in (2, 3))])


def _products(values: Floats) -> Floats:
    """Mean products of columns, each pair over the rows that have both."""
    known, filled = np.isfinite(values).astype(float), np.nan_to_num(values)
    return filled.T @ filled / np.maximum(known.T @ known, 1)
