"""Readings so far from the rest that a least-squares fit would bend to them."""

from itertools import chain

import numpy as np
from scipy.special import ndtri, stdtrit

from core.arrays import Flags, Floats
from core.engines.fitting.model import LEAST_SIGMA, EngineModel, FittedLayer
from core.engines.logs.log import EngineLog
from core.progress import Progress

WILD = 5.0
"""Standard deviations."""
_FEWEST_ROWS, _SAMPLED_ROWS, _MOST_WILD = 20, 20_000, 0.2
_REACH = 3.0
_BEYOND_ANY_READING = 1e200


def fences(values: Floats) -> tuple[Floats, Floats]:
    """For each column, three times the range of its middle 90 % beyond each end of that range.

    A column that seldom changes, such as a flag, has no wild readings.
    """
    low, high = np.zeros((2, values.shape[1]))
    for place, column in enumerate(values.T):
        if len(known := column[np.isfinite(column)]):
            low[place], high[place] = np.quantile(known, (0.05, 0.95))
    reach = np.where(high > low, _REACH * (high - low), _BEYOND_ANY_READING)
    return low - reach, high + reach


def wild_inputs(log: EngineLog, training: Flags, progress: Progress) -> Flags:
    """By position: training rows with an input beyond its fences, as when a sensor drops out."""
    at, wild = np.flatnonzero(training), np.zeros(len(log), dtype=bool)
    if len(at) < _FEWEST_ROWS:
        return wild
    rows, found = log.rows[at], []
    inputs = chain(
        (log.log_ambient[at], log.log_ratio[at]), (c[rows] for c in log.candidates.values())
    )
    for values in inputs:
        progress.check()
        low, high = fences(values[:: len(at) // _SAMPLED_ROWS + 1, None])
        found.append(np.flatnonzero((values < low) | (values > high)))
    # Many columns with long tails could between them take every row.
    for beyond in sorted(found, key=len):
        if wild.sum() + len(beyond) <= _MOST_WILD * len(at):
            wild[at[beyond]] = True
    return wild


def training_residuals(
    model: EngineModel, log: EngineLog, training: Flags, progress: Progress
) -> Floats:
    """The last layer's, by position and in units of its sigma. NaN outside training."""
    last, residuals = model.layers[-1], np.full(len(log), np.nan)
    known = {engine.name: engine for engine in last.engines}
    for engine, name in enumerate(log.engines):
        own = known.get(name)
        layer = last if own else model.layers[1]
        terms = [*layer.terms, *(own.terms if own else ())]
        weights = np.array([*layer.coefficients, *(own.coefficients if own else ())])
        for block in log.blocks(engine):
            progress.check()
            at = block.start + np.flatnonzero(training[block])
            expected = log.design(model.variables, terms, at) @ weights + model.response.centre
            residuals[at] = np.log(log.temperature[at]) - expected
    return residuals / last.sigma


def wild_residuals(log: EngineLog, residuals: Floats, layer: FittedLayer) -> Flags:
    """Far from their engine's median, on a scale that up to a quarter of them cannot inflate."""
    sizes = np.full(len(log), np.nan)
    if layer.freedom < _FEWEST_ROWS // 2 or layer.sigma <= 10 * LEAST_SIGMA:
        return np.isfinite(sizes)
    for engine in range(len(log.engines)):
        part = residuals[log.part(engine)]
        if len(known := part[np.isfinite(part)]):
            sizes[log.part(engine)] = np.abs(part - (np.median(known) if len(known) > 4 else 0))
    scale = np.nanquantile(sizes, 0.75) / ndtri(0.875) * np.sqrt(layer.rows / layer.freedom)
    # A quartile is as sure as a standard deviation from half as many rows.
    limit = max(WILD, -stdtrit(layer.freedom / 2, 0.005 / layer.rows))
    # Coarsely rounded readings may put most residuals at zero.
    return sizes > limit * max(scale, 0.01)
