"""Whether the residuals are what the limits take them for: normal and independent."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from core.arrays import Flags, Floats, Ints
from core.engines.fitting.model import EngineModel
from core.engines.logs.log import EngineLog
from core.progress import SILENT, Progress

LAGS = 30
# Beyond the spike limits, so that one wild row does not drown the pattern in the rest.
_CLIP = 5.0
# At this, a 4-sigma limit is really at 3.5, and false alarms are about seven times as common.
_TOO_TIGHT = 1.15


def autocorrelation(
    log: EngineLog, studentized: Floats, rows: Flags, progress: Progress = SILENT
) -> Floats:
    """At lags 1 to `LAGS` rows, about zero, over pairs of the marked rows of one engine."""
    picked = np.flatnonzero(rows & np.isfinite(studentized))
    engine = log.by_row(np.arange(len(log.engines)))[picked]
    # Spaced out with zeros, so that no pair spans two engines.
    spaced = np.zeros(len(picked) + LAGS * len(log.engines))
    spaced[np.arange(len(picked)) + LAGS * engine] = np.clip(studentized[picked], -_CLIP, _CLIP)
    sums = np.empty(LAGS + 1)
    for lag in range(LAGS + 1):
        progress.check()
        sums[lag] = np.einsum("i,i", spaced[lag:], spaced[: len(spaced) - lag])
    return sums[1:] / sums[0] if sums[0] > 0 else np.zeros(LAGS)


def chance_correlation(rows: int) -> float:
    """What an autocorrelation of so many independent rows stays within, 95 % of the time."""
    return float(ndtri(0.975) / np.sqrt(max(rows, 1)))


def drift_inflation(correlations: Sequence[float], weight: float) -> float:
    """How many times wider an EWMA of such residuals swings than one of independent ones."""
    decay = (1 - weight) ** np.arange(1, len(correlations) + 1)
    return float(np.sqrt(max(1 + 2 * decay @ np.array(correlations), 1.0)))


def limits_too_tight(model: EngineModel, weight: float) -> bool:
    correlations = model.autocorrelation
    real = bool(correlations) and correlations[0] > chance_correlation(model.layers[-1].rows)
    return real and drift_inflation(correlations, weight) > _TOO_TIGHT


def normal_quantiles(studentized: Floats, rows: Flags) -> tuple[Ints, Floats]:
    """The marked positions from lowest residual to highest, and their normal scores (Blom's)."""
    picked = np.flatnonzero(rows & np.isfinite(studentized))
    shares = (np.arange(1, len(picked) + 1) - 0.375) / (len(picked) + 0.25)
    return picked[np.argsort(studentized[picked])], ndtri(shares)
