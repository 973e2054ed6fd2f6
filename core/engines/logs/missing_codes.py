"""The numbers that loggers write where they have no reading."""

import numpy as np

from core.arrays import Floats

_NINES = (99, 99.9, 99.99, 999, 999.25, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999)
_CODES = frozenset((*_NINES[3:], 32767, 65535, -32768, -32767, *(-nines for nines in _NINES)))


def missing_codes(values: Floats, high: bool = True) -> list[float]:
    """The usual codes that stand apart, below all the column's readings or, if `high`, above."""
    found: list[float] = []
    while len(values):
        ends = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
        suspects = [ends[0]] * (ends[0] < 0) + [ends[1]] * (high and ends[1] > 0)
        code = next((c for c in suspects if c in _CODES and _stands_apart(c, values)), None)
        if code is None:
            break
        found.append(code)
        values = values[values != code]
    return found


def _stands_apart(code: float, values: Floats) -> bool:
    rest = values[np.isfinite(values) & (values != code)]
    if not len(rest):
        return code < 0
    low, high = float(rest.min()), float(rest.max())
    gap = low - code if code < 0 else code - high
    # A flag or a set point may well step from 998 to 999.
    return gap > abs(code) / 2 or gap > max(3 * (high - low), abs(code) / 20)
