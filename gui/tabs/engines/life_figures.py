"""Figures of life left: the engines due first, and what lies behind one engine's estimate."""

import numpy as np

from core.arrays import Floats
from core.engines.remaining.sentences import engine_title, life_text
from core.engines.remaining.study import LifeLeft
from core.formatting import labelled, number, quantity
from core.units import SECONDS_A_DAY
from core.wording import capitalised, shortened
from gui.plots.figure import Axis, Band, Bars, Figure, Guide, Layer, Line, Points

_MOST_RANKED = 12
_MOST_POINTS = 3000


def ranking_figure(life: LifeLeft, picked: int) -> Figure:
    outlook = life.outlook
    order = outlook.by_urgency()[:_MOST_RANKED][::-1]
    low, middle, high = (v[order] for v in (outlook.low, outlook.estimates(), outlook.high))
    known = np.concatenate([low, middle, high, [life.horizon]])
    reach = 1.1 * float(known[np.isfinite(known)].max())
    low, high, rows = np.minimum(low, reach), np.minimum(high, reach), np.arange(len(order))
    shown, mine = np.flatnonzero(np.isfinite(middle)), order == picked

    def describe(index: int) -> str:
        place = int(order[shown[index]])
        return f"{capitalised(engine_title(outlook.engines[place]))} {life_text(life, place)}"

    layers: list[Layer] = [
        Bars(rows, high, 0.5, low, True, 0.35, name="90 % range"),
        Bars(rows[mine], high[mine], 0.5, low[mine], True, 0.5),
        Points(middle[shown], shown, describe=describe, name="Estimate", colour="ink"),
        Guide(
            x=life.horizon, colour="caution", name=f"{number(life.horizon)} {outlook.unit} ahead"
        ),
    ]
    names = [(row, shortened(outlook.engines[place], 16)) for row, place in enumerate(order)]
    rest = len(outlook.engines) > len(order)
    return Figure(
        f"The {len(order)} engines due first" if rest else "Engines, soonest first",
        Axis(
            labelled("Life left" if life.model else "Time to margin", outlook.unit),
            limits=(0, reach),
        ),
        Axis("Engine", limits=(-0.7, len(order) - 0.3), ticks=names),
        layers,
    )


def engine_figure(life: LifeLeft, place: int) -> Figure:
    """How its estimate has moved; or, for a projection, its drift carried on to the margin."""
    outlook = life.outlook
    title = capitalised(engine_title(outlook.engines[place]))
    across = Axis(life.time_title, style="date" if outlook.dated else "number")

    def drawn(time: Floats) -> Floats:
        return time * (SECONDS_A_DAY if outlook.dated else 1)

    if outlook.trail:
        trail = outlook.trail(place)
        top = min(float(trail.high.max()), 2.5 * float(trail.median.max())) or 1.0
        return Figure(
            f"{title}: how its estimate has moved",
            across,
            Axis(labelled("Life left", outlook.unit), limits=(0, 1.05 * top)),
            [
                Band(
                    drawn(trail.time), trail.low, np.minimum(trail.high, 2 * top), name="90 % range"
                ),
                Line(drawn(trail.time), trail.median, name="Estimate then"),
                Points(drawn(trail.time[-1:]), trail.median[-1:], colour="ink", name="Now"),
            ],
        )
    line = life.lines[outlook.engines[place]]
    past = line.time[-1] - line.time[line.first]
    reach = min(max(1.1 * outlook.high[place], past / 4), 4 * past + life.horizon)
    ahead, sample = (
        np.linspace(-past, reach, 60),
        slice(None, None, len(line.time) // _MOST_POINTS + 1),
    )
    time = drawn(line.time[-1] + ahead)
    return Figure(
        f"{title}: its drift, projected",
        across,
        Axis(labelled("Above expected", life.degrees)),
        [
            Points(drawn(line.time[sample]), line.degrees[sample], size=3, name="Readings"),
            Band(time, line.at(ahead, 0.05), line.at(ahead, 0.95), colour=1, name="90 % range"),
            Line(time, line.at(ahead), colour=1, name="At its present pace"),
            Guide(
                y=life.margin, colour="alarm", name=f"Margin, {quantity(life.margin, life.degrees)}"
            ),
        ],
    )
