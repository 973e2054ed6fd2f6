"""Figures with no more digits than a forecast from work orders deserves."""

import math

from core.formatting import counted, number
from core.units import DAYS


def rough(value: float) -> str:
    """Two significant digits."""
    return number(float(f"{value:.2g}") if math.isfinite(value) else value, 2)


def whole_percent(share: float) -> str:
    return ">\u00a099\u00a0%" if 0.99 < share < 1 else f"{100 * share:.0f}\u00a0%"


def amount(value: float) -> str:
    """A recorded sum or a price: whole, unless it is small enough for its cents to matter."""
    return f"{value:,.2f}".removesuffix(".00") if abs(value) < 1000 else f"{value:,.0f}"


def money(figure: str, currency: str) -> str:
    return currency + figure if len(currency) == 1 else f"{figure}\u00a0{currency}".strip("\u00a0")


def stretch(days: float) -> str:
    """'year', '6 months' or '45 days', to follow "the next" or "the last"."""
    for unit in ("years", "months"):
        count = round(days / DAYS[unit])
        if count and abs(days - count * DAYS[unit]) <= 1:
            return unit[:-1] if count == 1 else f"{count} {unit}"
    return counted(round(days), "day")
