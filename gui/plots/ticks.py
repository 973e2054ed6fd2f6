"""Where an axis is marked, and with what."""

import math

import numpy as np

from core.formatting import number
from gui.plots.figure import Axis
from gui.plots.geometry import placed

Ticks = list[tuple[float, str]]
_DAY = 86400


def spell(axis: Axis, value: float, digits: int = 4) -> str:
    if axis.style == "percent":
        return f"{number(100 * value, digits)} %"
    if axis.style == "date" and abs(value) < 2e11:
        return str(np.datetime64(int(value), "s"))[:16].replace("T", " ").removesuffix(" 00:00")
    text = number(value, digits)
    return text.replace(",", "") if axis.style == "plain" else text


def ticks(axis: Axis, low: float, high: float, most: int) -> Ticks:
    """About `most` marks, at plot coordinates between `low` and `high`."""
    most = max(most, 3)
    if not (high > low and math.isfinite(high - low)):
        return []
    if axis.ticks is not None:
        positions = placed(axis, [value for value, _ in axis.ticks])
        given = [(float(at), text) for at, (_, text) in zip(positions, axis.ticks, strict=True)]
        return [tick for tick in given if low <= tick[0] <= high]
    if axis.style == "date" and max(-low, high) < 2e11:
        return _date_ticks(axis, low, high, most)
    if axis.scale == "log":
        values = _log_values(max(low, -300), min(high, 300), most)
        return [(math.log10(v), _log_text(axis, v, high)) for v in values]
    whole = axis.style in ("plain", "whole")
    return [(v, spell(axis, v, 12)) for v in _round_values(low, high, most, whole)]


def _log_text(axis: Axis, value: float, top: float) -> str:
    short = top > 7.5 and value >= 1e4 and axis.style == "number"
    text = f"{value:.0e}".replace("e+0", "e").replace("e+", "e")
    return text if short and math.isclose(float(text), value) else spell(axis, value, 12)


def _round_values(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    rough = (high - low) / most
    if not rough > 1e-300:
        return []
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(m * power for m in (1, 2, 5, 10) if m * power >= rough * 0.85)
    step = max(step, 1) if whole else step
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _log_values(low: float, high: float, most: int) -> list[float]:
    if high - low < 0.4:
        return [v for v in _round_values(10**low, 10**high, max(most - 1, 3)) if v > 0]
    finer: list[float] = []
    decades = range(math.floor(low), math.ceil(high) + 1)
    for multiples in (
        (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
        (1, 1.5, 2, 3, 5, 7),
        (1, 2, 3, 5),
        (1, 2, 5),
        (1, 3),
        (1,),
    ):
        values = [m * 10.0**d for d in decades for m in multiples]
        values = [v for v in values if low <= math.log10(v) <= high]
        if len(values) <= most + 1:
            # Too few marks cannot be read, so the finer set stays if this one is that sparse.
            return values if len(values) >= 3 or not finer else finer
        finer = values
    return [10.0**d for d in _round_values(low, high, most, whole=True)]


def _date_ticks(axis: Axis, low: float, high: float, most: int) -> Ticks:
    rough = (high - low) / max(most * 0.7, 2)
    if rough < 14 * _DAY:
        sizes = (60, 600, 3600, 6 * 3600, _DAY, 2 * _DAY, 7 * _DAY, 14 * _DAY)
        step = next(size for size in sizes if size >= rough)
        marks = range(math.ceil(low / step) * step, int(high) + 1, step)
        return [(float(at), spell(axis, at)) for at in marks]
    months = next((m for m in (1, 2, 3, 6, 12, 24, 60, 120) if m * 30.5 * _DAY >= rough), 1200)
    first, last = (int(np.datetime64(int(t), "s").astype("M8[M]").astype(int)) for t in (low, high))
    starts = np.arange(first // months * months, last + 1, months).astype("M8[M]")
    found = [
        (float(m.astype("M8[s]").astype(int)), str(m)[: 4 if months >= 12 else 7]) for m in starts
    ]
    return [tick for tick in found if low <= tick[0] <= high]
