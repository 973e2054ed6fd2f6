"""Operating regimes: separate clouds of readings, between which an engine moves at any age."""

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.progress import Progress

MOST_REGIMES = 16
_FEWEST_ROWS, _LEAST_SHARE = 10, 0.02
# Of the range of a column's values. One cloud of some hundred rows has no gap half as wide.
_GAP = 0.1
_EXPLAINED = 0.3
# In spreads. One wild reading must not outvote the other columns.
_FARTHEST = 6.0


def find_regimes(readings: Floats, late: Flags, progress: Progress) -> Ints:
    """Each row's regime, or -1 if it lacks a reading that would tell. `late` rows are worn."""
    regime = np.full(len(readings), -1)
    fewest = max(_FEWEST_ROWS, int(_LEAST_SHARE * len(readings)))
    waiting, found = [np.arange(len(readings))], 0
    while waiting:
        progress.check()
        rows = waiting.pop(0)
        room = found + len(waiting) + 2 <= MOST_REGIMES
        if room and (sides := _split(readings[rows], late[rows], fewest)):
            waiting += [rows[side] for side in sides]
        else:
            regime[rows], found = found, found + 1
    return regime


def nearest_regime(readings: Floats, centres: Floats, spreads: Floats) -> Ints:
    """-1 for a row with no reading at all."""
    if len(centres) == 1:
        return np.zeros(len(readings), dtype=np.int64)
    distances = [
        np.nansum(np.minimum(np.abs(readings - centre) / spreads, _FARTHEST), axis=1)
        for centre in centres
    ]
    return np.where(np.isnan(readings).all(axis=1), -1, np.argmin(distances, axis=0))


def _split(readings: Floats, late: Flags, fewest: int) -> tuple[Flags, Flags] | None:
    """The two sides of the gap, in any column, that explains most of the other columns."""
    known = np.ma.masked_invalid(readings)
    # A constant column's variance is rounding.
    varies = np.ma.filled(np.ma.ptp(known, axis=0) > 0, False)
    scaled = np.ma.filled((known - known.mean(axis=0)) / known.std(axis=0), 0.0) * varies
    best, most = None, 0.0
    for place, column in enumerate(readings.T):
        width, cut = _widest_gap(column, fewest)
        below, above = column < cut, column > cut
        if width < _GAP or _comes_with_age(below, above, late):
            continue
        step = np.delete(scaled[above].mean(axis=0) - scaled[below].mean(axis=0), place)
        explained = above.mean() * below.mean() * step**2
        if (explained > _EXPLAINED).sum() >= min(2, len(step)) and explained.sum() > most:
            best, most = (below, above), explained.sum()
    return best


def _widest_gap(values: Floats, fewest: int) -> tuple[float, float]:
    """Its width as a share of the range, and its middle. A few stray rows may lie in it."""
    values, strays = np.sort(values[np.isfinite(values)]), fewest // 10
    if len(values) < 2 * fewest + strays or values[-strays - 1] == values[strays]:
        return 0.0, 0.0
    inner = values[fewest - 1 : len(values) - fewest + 1]
    widths = inner[strays:] - inner[:-strays]
    at = int(widths.argmax())
    step = at + int(np.diff(inner[at : at + strays + 1]).argmax())
    return widths[at] / (values[-strays - 1] - values[strays]), inner[step : step + 2].mean()


def _comes_with_age(below: Flags, above: Flags, late: Flags) -> bool:
    """A coarsely rounded sensor has gaps too, but worn engines lie on one side of them."""
    worn, sound = above[(below | above) & late], above[(below | above) & ~late]
    if not len(worn) or not len(sound):
        return True
    return bool(abs(worn.mean() - sound.mean()) > 0.15 + 1 / np.sqrt(len(worn)))
