"""How a sound engine's residuals really behave: how long they remember, and how far they stray."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import gammaln, stdtr, stdtrit

from core.arrays import Flags, Floats, Ints
from core.engines.fitting.model import FittedLayer, Noise
from core.engines.fitting.noise_kernel import restricted_sums
from core.engines.logs.log import EngineLog
from core.progress import Progress

_PERSISTENCE = np.tanh(np.arange(0.0, 2.7, 0.05))
# A lasting part under fresh noise, as when a slow wander is read through a noisy gauge.
_LASTING = (0.85, 0.7, 0.55, 0.4, 0.25, 0.15, 0.07)
_MIXED_PRIOR = 0.1
_CAUTION = 0.9
"""The point of the posterior, by width of limits, that is taken."""
_USUAL_WEIGHT = 0.1
_MOST_ROWS, _LEAST_ROWS, _MOST_ENGINES = 20_000, 60, 1000
# In log-likelihood, beyond the log of the number of engines.
_UNLIKE = 8.0

_TAIL_FREEDOMS = np.array([1e6, 40, 25, 17, 12, 9, 7, 5.5, 4.5, 3.7, 3, 2.5])
_TAIL_SHARE, _TAIL_ROWS = 0.15, 1000
# Half the 90 % point of chi-square(1): a one-sided test at 5 %.
_HEAVY = 1.35
# Faults expected among the training rows, with sizes spread evenly over so many e-folds.
_FAULTS, _FAULT_SPAN = 0.5, 4.0


def swing(lasting: Floats | float, persistence: Floats | float, weight: float) -> Floats:
    """The variance of a settled EWMA of such residuals, over that of independent ones."""
    kept = persistence * (1 - weight)
    return np.asarray(1 + 2 * lasting * kept / (1 - kept))


def baseline_swing(
    lasting: Floats | float, persistence: Floats | float, rows: Floats | float
) -> Floats:
    """The same for the mean of so many rows."""
    rest = 1 - persistence
    pairs = persistence / rest * (1 - (1 - persistence**rows) / (rows * rest))
    return np.asarray(1 + 2 * lasting * pairs)


def measured_noise(
    log: EngineLog,
    layer: FittedLayer,
    residuals: Floats,
    fitted: Flags,
    looking_back: bool,
    progress: Progress,
) -> Noise:
    """From the layer's training `residuals`. Wild ones, which were not `fitted`, tell of the tail
    alone. When `looking_back` over the training rows, some engines may be faulty in them."""
    known = np.isfinite(residuals)
    parts = [log.part(engine) for engine in range(len(log.engines))]
    series = [residuals[part][known[part] & fitted[part]] for part in parts]
    for engine in _unlike_the_rest(series, progress) if looking_back else ():
        known[parts[engine]], series[engine] = False, series[engine][:0]
    memory = fit_memory(series, progress, layer.size - max(len(layer.engines), 1))
    freedom, scale = fit_tail(residuals[known] * np.sqrt(layer.rows / layer.freedom))
    return replace(memory, tail_freedom=freedom, tail_scale=scale)


def fit_memory(series: Sequence[Floats], progress: Progress, spent: int = 0) -> Noise:
    """From each engine's residuals, in units of sigma, less `spent` slopes fitted to them all.

    The restricted likelihood removes the bias that each engine's own offset gives a short series.
    """
    whole = sum(max(len(part) - 1, 0) for part in series)
    if whole - spent < 2:
        return Noise()
    lasting, persistence, prior = _patterns()
    _, squares, logs, counts = _sums(series, progress)
    sums = squares.sum(axis=0), logs.sum(axis=0), counts.sum()
    fit = _log_likelihood(*sums)
    posterior = prior * np.exp(fit - fit.max())
    variance = sums[0] / sums[2] * whole / (whole - spent)
    rows = float(np.median(counts)) + 1
    width = swing(lasting, persistence, _USUAL_WEIGHT) * _USUAL_WEIGHT / (2 - _USUAL_WEIGHT)
    order = np.argsort(variance * (width + baseline_swing(lasting, persistence, rows) / rows))
    best = order[np.searchsorted(posterior[order].cumsum(), _CAUTION * posterior.sum())]
    return Noise(float(lasting[best]), float(persistence[best]), float(np.sqrt(variance[best])))


def _patterns() -> tuple[Floats, Floats, Floats]:
    """Pure AR(1) first. Its prior is flat in the autocorrelation, with a half more at zero."""
    pure = np.gradient(_PERSISTENCE)
    pure[0] += 0.5
    slow = _PERSISTENCE[10::3]
    lasting, persistence = (grid.ravel() for grid in np.meshgrid(_LASTING, slow))
    mixed = np.repeat(np.gradient(slow), len(_LASTING))
    return (
        np.concatenate([np.ones_like(pure), lasting]),
        np.concatenate([_PERSISTENCE, persistence]),
        np.concatenate(
            [pure / pure.sum() * (1 - _MIXED_PRIOR), mixed / mixed.sum() * _MIXED_PRIOR]
        ),
    )


def _log_likelihood(squares: Floats, logs: Floats, count: Floats) -> Floats:
    return -(count * np.log(squares / count) + logs) / 2


def _sums(series: Sequence[Floats], progress: Progress) -> tuple[Ints, Floats, Floats, Floats]:
    """The engines sampled and, in a row for each, `restricted_sums` and the degrees of freedom."""
    lasting, persistence, _ = _patterns()
    engines = np.flatnonzero([len(part) > 1 for part in series])
    engines = engines[:: len(engines) // _MOST_ENGINES + 1]
    share = _MOST_ROWS / max(sum(len(series[engine]) for engine in engines.tolist()), 1)
    squares, logs = np.empty((2, len(engines), len(lasting)))
    counts = np.empty((len(engines), 1))
    for place, engine in enumerate(engines.tolist()):
        progress.check()
        part = series[engine][: max(int(share * len(series[engine])), _LEAST_ROWS)].copy()
        restricted_sums(part, lasting, persistence, squares[place], logs[place])
        counts[place] = len(part) - 1
    return engines, np.maximum(squares, 1e-200), logs, counts


def _unlike_the_rest(series: Sequence[Floats], progress: Progress) -> Ints:
    """The noisier engines, up to a third, that a pattern of their own fits far better."""
    step = sum(map(len, series)) // _MOST_ROWS + 1
    # Thinned and not cut short, since a fault may lie anywhere.
    thinned = [part[:: min(step, len(part) // _LEAST_ROWS + 1)] for part in series]
    engines, squares, logs, counts = _sums(thinned, progress)
    kept, own = np.ones(len(counts), dtype=bool), _log_likelihood(squares, logs, counts).max(axis=1)
    for _ in range(min(len(counts) // 3, 30)):
        progress.check()
        at = np.flatnonzero(kept)
        totals = [values[at].sum(axis=0) for values in (squares, logs, counts)]
        rest = [t - values[at] for t, values in zip(totals, (squares, logs, counts), strict=True)]
        rest[0] = np.maximum(rest[0], 1e-200)
        gain = own[at] + _log_likelihood(*rest).max(axis=1) - _log_likelihood(*totals).max()
        gain *= squares[at, 0] / counts[at, 0] > totals[0][0] / totals[2][0]
        if gain.max() < _UNLIKE + np.log(len(counts)):
            break
        kept[at[gain.argmax()]] = False
    return engines[~kept]


def fit_tail(residuals: Floats) -> tuple[float, float]:
    """The degrees of freedom and scale of a Student's t for the largest residuals.

    Zeros if they are no heavier than normal. A lone far residual is taken for a fault, not a tail.
    """
    sizes = np.sort(np.abs(residuals))
    count = min(int(_TAIL_SHARE * len(sizes)), _TAIL_ROWS)
    if count < 3 or not (edge := sizes[-count - 1]) > 0:
        return 0.0, 0.0
    share, nu = count / len(sizes), _TAIL_FREEDOMS[:, None]
    reach = np.exp(np.linspace(-0.3, 0.3, 25))[:, None, None] * -stdtrit(nu, share / 2)
    scale, top = edge / reach, sizes[-count:]
    peak = np.exp(gammaln((nu + 1) / 2) - gammaln(nu / 2)) / np.sqrt(nu * np.pi)
    density = 2 * peak / scale * np.exp(-(nu + 1) / 2 * np.log1p((top / scale) ** 2 / nu))
    density += _FAULTS / len(sizes) / (_FAULT_SPAN * top)
    below = (len(sizes) - count) * np.log1p(-2 * stdtr(nu, -reach))
    fits = np.log(density).sum(axis=2) + below[:, :, 0]
    profile = fits.max(axis=0)
    if profile.max() - profile[0] < _HEAVY:
        return 0.0, 0.0
    # The heaviest within one standard error of the best.
    place = np.flatnonzero(profile > profile.max() - 0.5)[-1]
    return float(_TAIL_FREEDOMS[place]), float(scale[fits[:, place].argmax(), place, 0])
