"""The axis of a probability plot, on which a life family is a straight line. No Qt."""

import math

from core.formatting import number
from core.life.distributions.families import Family
from gui.plots.figure import Axis

# Roundest first: a mark is left out if it would crowd one already placed.
_MARKS = (
    *(0.1, 0.01, 0.5, 0.9, 0.99),
    *(10.0**-k for k in range(3, 16)),
    *(0.999, 0.9999, 0.99999),
    *(0.05, 0.2, 0.02, 0.3, 0.7, 0.95),
    *(m * 10.0**-k for m in (5, 2) for k in range(3, 9)),
    *(0.4, 0.6, 0.8, 0.03),
)
_MOST_MARKS = 15


def probability_axis(family: Family, title: str, low_p: float, high_p: float) -> Axis:
    """Plot `family.quantile(p)` on it. It spans these probabilities, and is marked in per cent."""
    low_p = min(max(low_p, 1e-15), 1 - 1e-6) if math.isfinite(low_p) else 0.01
    high_p = min(max(high_p, 1e-14), 1 - 1e-9) if math.isfinite(high_p) else 0.99
    low, high = float(family.quantile(low_p)), float(family.quantile(high_p))
    if not high > low:
        low, high = low - 1, low + 1
    ticks: list[tuple[float, str]] = []
    for share in _MARKS:
        z = float(family.quantile(share))
        if all(abs(z - other) >= (high - low) / _MOST_MARKS for other, _ in ticks):
            ticks.append((z, f"{number(100 * share, 6)}\u00a0%"))
    return Axis(title, limits=(low, high), ticks=tuple(sorted(ticks)))
