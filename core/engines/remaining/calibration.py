"""From a score to a distribution of life left, learnt from scores that were held out."""

import numpy as np
from scipy.special import stdtrit

from core.arrays import Floats
from core.engines.remaining.model import Calibration

LEVELS = (np.arange(250) + 0.5) / 250
"""The chances at which a distribution of life left is tabulated."""
LOW, HIGH = 12, 237
"""The places in `LEVELS` of 5 % and 95 %."""
_MIDDLE = slice(124, 126)
_KNOTS = 40
# One engine's rows err alike, so a window must be wide enough to hold rows of several.
_LEAST_WINDOW, _WINDOW_ENGINES = 0.04, 3.0


def calibrate(scores: Floats, left: Floats, engines: int, pad: float) -> Calibration:
    """At each knot, a line through the nearest scores, and the scatter about it."""
    order = np.argsort(scores)
    scores, logs = scores[order], np.log(left[order] + pad)
    share = np.clip(_WINDOW_ENGINES / engines, _LEAST_WINDOW, 0.6)
    size = min(max(round(share * len(scores)), 20), len(scores))
    places = np.round(np.linspace(0.003, 0.99, _KNOTS) * (len(scores) - 1)).astype(np.int64)
    knots, first = np.unique(scores[places], return_index=True)
    centres, widths = np.empty((2, len(knots)))
    for at, place in enumerate(places[first]):
        start = int(np.clip(place - size // 2, 0, len(scores) - size))
        x, y = scores[start : start + size], logs[start : start + size]
        slope = max(np.mean((x - x.mean()) * y) / max(x.var(), 1e-12), 0.0)
        centres[at] = y.mean() + slope * (knots[at] - x.mean())
        widths[at] = np.std(y - slope * x)
    rising = (np.maximum.accumulate(centres) + np.minimum.accumulate(centres[::-1])[::-1]) / 2
    # As for one more draw from a sample of so many engines.
    widths *= np.sqrt((engines + 1) / (engines - 1))
    return Calibration(
        tuple(knots.tolist()), tuple(rising.tolist()), tuple(widths.tolist()), pad, engines - 1
    )


def centres_and_widths(calibration: Calibration, scores: Floats) -> tuple[Floats, Floats]:
    return (
        np.interp(scores, calibration.scores, calibration.centres),
        np.interp(scores, calibration.scores, calibration.widths),
    )


def life_quantiles(
    calibration: Calibration, centres: Floats, widths: Floats, levels: Floats = LEVELS
) -> Floats:
    """A row for each centre, and a column for each level."""
    logs = centres[:, None] + widths[:, None] * stdtrit(calibration.freedom, levels)
    return np.maximum(np.exp(np.minimum(logs, 700)) - calibration.pad, 0.0)


def best_estimates(quantiles: Floats, cap: float | None) -> Floats:
    """The median life left; or with a `cap`, the mean of the lesser of the two."""
    if cap is None:
        return quantiles[:, _MIDDLE].mean(axis=1)
    return np.minimum(quantiles, cap).mean(axis=1)
