"""Measured wear as figures."""

import numpy as np

from core.arrays import Floats
from core.damage.measured.reading import ReadingLog
from core.damage.results.measured import CHANCES, MeasuredWear
from core.formatting import labelled, number, percent, quantity
from core.wording import capitalised, shortened
from gui.plots.figure import Axis, Band, Figure, Guide, Layer, Line, Points

_MOST_UNITS = 40
_STEPS = 60
# A path is drawn no further than so many times the longest record.
_FURTHEST = 20


def bare_readings(log: ReadingLog) -> Figure:
    rows = np.flatnonzero(log.units < _MOST_UNITS)
    x, y, breaks = log.usage[rows], log.sizes[rows], np.flatnonzero(np.diff(log.units[rows])) + 1
    joined = Line(
        np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan), width=1, colour="faint"
    )
    up = Axis(labelled(capitalised(log.size_name), log.size_unit))
    across = Axis(labelled("Usage", log.usage_unit))
    return Figure(_titled("Readings", log), across, up, [joined, Points(x, y, size=5)])


def _titled(title: str, log: ReadingLog) -> str:
    return title + f": the first {_MOST_UNITS} of {len(log.names):,}" * (
        len(log.names) > _MOST_UNITS
    )


def unit_paths(result: MeasuredWear) -> Figure:
    """The most urgent units in grey, and the one that is shown with its doubt."""
    log, shown, beliefs = result.log, result.shown, result.prediction.units
    now, longest, limit = result.usage[shown], float(log.usage.max()), result.readings.limit
    middle, high = result.lives[1:, shown]
    end = max(1.08 * min(high, now + 3 * (middle - now), _FURTHEST * longest), 1.05 * longest)
    starts = log.usage[result.readings.first].clip(end / 200)
    others = [int(unit) for unit in result.order[:_MOST_UNITS] if unit != shown]

    def path(unit: int) -> tuple[Floats, Floats]:
        stop = min(end, max(result.lives[1, unit], result.usage[unit], starts[unit]))
        usage = np.linspace(starts[unit], stop, _STEPS if unit == shown else _STEPS // 4)
        return np.append(usage, np.nan), np.append(beliefs.sizes(unit, usage, 0.5), np.nan)

    def points(rows: np.ndarray, **style: object) -> Points:
        def describe(at: int) -> str:
            row = rows[at]
            size, usage = quantity(log.sizes[row], log.size_unit, 7), number(log.usage[row], 7)
            return f"{result.called(log.units[row])}: {size} at {usage} {log.usage_unit}"

        return Points(log.usage[rows], log.sizes[rows], describe=describe, **style)  # type: ignore[arg-type]

    layers: list[Layer] = []
    if others:
        x, y = np.hstack([path(unit) for unit in others])
        rows = np.flatnonzero(np.isin(log.units, others))
        layers.append(Line(x, y, width=1, colour="faint", frames=False))
        layers.append(points(rows, size=4, name="Others", colour="muted", opacity=0.7))
    ahead, name = np.linspace(max(now, end / 200), end, _STEPS), shortened(result.called(shown), 24)
    low, top = beliefs.sizes(shown, ahead, np.array(CHANCES[::2]))
    layers += [
        Guide(y=limit, name="Limit", colour="alarm"),
        Band(ahead, low, top, name="90 % sure", frames=False),
        Line(*path(shown), width=2.5, frames=False),
        points(np.flatnonzero(log.units == shown), marker="diamond", name=capitalised(name)),
    ]
    drawn = log.sizes[np.isin(log.units, [shown, *others])]
    least, most = min(drawn.min(), limit), max(drawn.max(), limit)
    margin = 0.08 * (most - least or 1)
    title = _titled("Paths to the limit", log)
    up = Axis(
        labelled(capitalised(log.size_name), log.size_unit), limits=(least - margin, most + margin)
    )
    return Figure(title, Axis(labelled("Usage", log.usage_unit), limits=(0, end)), up, layers)


def share_reached(result: MeasuredWear) -> Figure:
    share, unit, stress = result.share, result.log.usage_unit, result.log.stress
    estimate, low, high = share.along_curve

    def readout(x: float, _: float) -> str:
        at = [percent(float(np.interp(x, share.curve, y))) for y in share.along_curve]
        return f"By {quantity(x, unit, 3)}: {at[0]} ({at[1]} to {at[2]})"

    layers: list[Layer] = [
        Band(share.curve, low, high, name="90 % sure"),
        Line(share.curve, estimate, name="Share"),
    ]
    title = "Share that has reached the limit"
    if stress is not None and share.stress is not None:
        title += f", at {stress.spell(share.stress)}"
    across = Axis(labelled("Usage", unit), limits=(0, float(share.curve[-1])))
    return Figure(
        title, across, Axis("Share of units", limits=(0, 1), style="percent"), layers, readout
    )
