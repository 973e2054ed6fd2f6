"""Figures of a fleet's risks, spares and forecast."""

from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import Array, Floats
from core.fleet.forecasts.counts import CountLaw, summary_of
from core.fleet.forecasts.outlook import REPLACEMENT, Outlook
from core.fleet.forecasts.projection import Projection
from core.fleet.forecasts.register import Register, ResidualCurve
from core.fleet.forecasts.serviceable import Serviceable
from core.fleet.forecasts.sites import SiteOutlook
from core.fleet.forecasts.spares import Spares
from core.fleet.study import FleetStudy
from core.formatting import (
    counted,
    estimate,
    labelled,
    number,
    percent,
    quantity,
    span,
    three_digits,
)
from gui.plots.figure import Axis, Band, Bars, Figure, Guide, Layer, Line, Points

_MOST_BARS = 12


def time_axis(study: FleetStudy) -> Axis:
    clock = study.clock
    return Axis(clock.title, style="plain" if clock.start else "number")


def _from_start(study: FleetStudy, values: Array, first: float = 0.0) -> tuple[Floats, Floats]:
    return np.append(study.clock.origin, study.clock.marks), np.append(first, values)


def _readout(
    study: FleetStudy, expected: Array, low: Array, high: Array
) -> Callable[[float, float], str]:
    def text(x: float, _: float) -> str:
        at = int(np.abs(study.clock.marks - x).argmin())
        return (
            f"{study.clock.show_mark(study.clock.marks[at])}: "
            f"{three_digits(expected[at])} expected, "
            f"{study.level_text} range {span(low[at], high[at])}"
        )

    return text


def interval_name(study: FleetStudy) -> str:
    return f"{study.level_text} range"


def whiskers(at: Array, low: Array, high: Array) -> tuple[Floats, Floats]:
    """Separate strokes from `low` to `high`, as (positions, values) of one broken line."""
    gaps = np.full(len(at), np.nan)
    return np.column_stack([at, at, gaps]).ravel(), np.column_stack([low, high, gaps]).ravel()


def ranking(
    title: str,
    axes: tuple[Axis, str],
    names: Sequence[str],
    layers: Sequence[Layer],
    describe: Callable[[int], str],
) -> Figure:
    """Horizontal bars at -rank, so that the first is on top."""
    ticks = [(-float(rank), name) for rank, name in enumerate(names)]
    y = Axis(axes[1], limits=(0.4 - len(names), 0.6), ticks=ticks)

    def readout(_: float, at: float) -> str:
        rank = int(np.clip(round(-at), 0, len(names) - 1))
        return f"{names[rank]}: {describe(rank)}"

    return Figure(title, axes[0], y, layers, readout if len(names) else None)


def risk_figure(study: FleetStudy, register: Register) -> Figure:
    top = register.order[:_MOST_BARS]
    top = top[~np.isnan(register.risks[top])]
    names, sites, risks = study.inventory.names[top], study.inventory.sites, register.risks[top]
    if sites is not None:
        names = names + ", " + sites[top]
    x = Axis(
        f"Chance of failing {study.clock.by(study.clock.horizon)}", "linear", (0, None), "percent"
    )
    bars = Bars(-np.arange(len(top)), risks, horizontal=True, colour=1)
    return ranking(
        "The units most at risk", (x, "Unit"), list(names), [bars], lambda at: percent(risks[at])
    )


def residual_figure(study: FleetStudy, curve: ResidualCurve) -> Figure:
    layers: list[Layer] = [Line(curve.usage, curve.survival, name="Forecast")]
    if curve.plug_in is not None:
        layers.append(Line(curve.usage, curve.plug_in, "dash", 1.5, name="Plug-in", colour="muted"))
    if curve.median <= curve.usage[-1]:
        median = f"Median: {estimate(curve.median, 3, study.unit)}"
        layers.append(Points([curve.median], [0.5], "diamond", 10, describe=lambda _: median))
    if curve.horizon_usage is not None and curve.horizon_usage <= curve.usage[-1]:
        name = study.clock.title_by(study.clock.horizon)
        layers.append(Guide(x=curve.horizon_usage, dash="dot", name=name, colour="ink"))

    def readout(usage: float, _: float) -> str:
        usage = float(np.clip(usage, 0, curve.usage[-1]))
        chance = float(np.interp(usage, curve.usage, curve.survival))
        return f"{percent(chance)} likely to last a further {quantity(usage, study.unit, 3)}"

    return Figure(
        f"Life left in {curve.name}",
        Axis(labelled("Further usage", study.unit), limits=(0, None)),
        Axis("Chance still sound", limits=(0, 1.03), style="percent"),
        layers,
        readout,
    )


def spares_figure(study: FleetStudy, spares: Spares) -> Figure:
    demand, confidence = spares.demand, study.settings.spares_confidence
    assert spares.needed is not None
    first, last = demand.quantile(0.001), max(demand.quantile(0.998), spares.needed + 2)
    step = (last - first) // 40 + 1
    stocks = np.arange(first + (spares.needed - first) % step, last + 1, step)
    enough = np.array([demand.at_most(stock) for stock in stocks.tolist()])
    ticks = [(n, number(n)) for n in stocks.tolist()] if len(stocks) <= 12 else None
    chosen, width, clock = stocks == spares.needed, 0.8 * step, study.clock
    reach = (
        clock.heading(clock.lead_time) if clock.start else f"for {clock.length(clock.lead_time)}"
    )

    def readout(x: float, _: float) -> str:
        stock = max(round(x), 0)
        return f"{counted(stock, 'spare')}: {percent(demand.at_most(stock))} likely to be enough"

    return Figure(
        f"Spares {reach}",
        Axis("Spares held", style="whole", ticks=ticks),
        Axis("Chance they suffice", limits=(0, 1.03), style="percent"),
        [
            Bars(stocks[~chosen], enough[~chosen], width, colour="faint"),
            Bars(stocks[chosen], enough[chosen], width, name=f"Hold {number(spares.needed)}"),
            Guide(y=confidence, name=f"{percent(confidence)} wanted", colour="ink"),
        ],
        readout,
    )


def period_figure(study: FleetStudy, laws: tuple[CountLaw, ...], subject: str) -> Figure:
    clock, width = study.clock, 0.8 * study.clock.steps[0]
    expected, low, high = summary_of(laws, study.settings.level)
    return Figure(
        f"Failures in each {'year' if clock.yearly else 'step of usage'}, {subject}",
        time_axis(study),
        Axis("Failures", limits=(0, None)),
        [
            Bars(clock.marks, high, width, low, opacity=0.22, name=interval_name(study), colour=1),
            Line(clock.marks, expected, name="Expected", colour=1),
            Points(clock.marks, expected, size=5, name="Expected", colour=1),
        ],
        _readout(study, expected, low, high),
    )


def cumulative_figure(
    study: FleetStudy, made: Projection, subject: str, beside: Sequence[Layer] = ()
) -> Figure:
    expected, low, high = summary_of(made.forecast.cumulative, study.settings.level)
    x, least = _from_start(study, low)
    return Figure(
        f"Cumulative failures, {subject}",
        time_axis(study),
        Axis("Failures so far", limits=(0, None)),
        [
            Band(x, least, _from_start(study, high)[1], name=interval_name(study), colour=1),
            Line(*_from_start(study, expected), name="Expected", colour=1),
            *beside,
        ],
        _readout(study, expected, low, high),
    )


def outlook_figures(study: FleetStudy, outlook: Outlook) -> tuple[Figure, Figure]:
    """Failures in each period, and cumulative beside the plug-in and the other policy."""
    beside: list[Layer] = []
    if other := outlook.present if outlook.replaced else outlook.renewed:
        expected = np.array([law.expected for law in other.forecast.cumulative])
        name = "If not replaced" if outlook.replaced else "If replaced"
        beside.append(Line(*_from_start(study, expected), "dash", 1.5, name=name))
    if outlook.plug_in:
        curves = summary_of(outlook.plug_in.forecast.cumulative, study.settings.level)
        beside += [
            Line(*_from_start(study, y), "dot", width, name="Plug-in", colour="ink")
            for y, width in zip(curves, (1.8, 1.0, 1.0), strict=True)
        ]
    subject = REPLACEMENT[outlook.replaced]
    return (
        period_figure(study, outlook.shown.forecast.periods, subject),
        cumulative_figure(study, outlook.shown, subject, beside),
    )


def sites_figure(study: FleetStudy, sites: SiteOutlook) -> Figure:
    laws = tuple(made.at_horizon for made in sites.projections[:_MOST_BARS])
    expected, low, high = summary_of(laws, study.settings.level)
    at = -np.arange(len(laws))
    y, x = whiskers(at, low, high)
    return ranking(
        "The sites with the most failures",
        (Axis(f"Failures {study.clock.by(study.clock.horizon)}", limits=(0, None)), "Site"),
        sites.names[:_MOST_BARS],
        [
            Bars(at, expected, horizontal=True, name="Expected", colour=1),
            Line(x, y, width=1.2, name=interval_name(study), colour="ink"),
        ],
        lambda rank: (
            f"{three_digits(expected[rank])} expected, range {span(low[rank], high[rank])}"
        ),
    )


def serviceable_figure(study: FleetStudy, left: Serviceable) -> Figure:
    units, required = study.fleet.units, study.settings.required_units
    x, low = _from_start(study, left.low, units)
    layers: list[Layer] = [
        Band(x, low, _from_start(study, left.high, units)[1], name=interval_name(study)),
        Line(*_from_start(study, left.expected, units), name="Expected"),
    ]
    if required is not None:
        layers.append(Guide(y=required, name=f"Required: {number(required)}", colour="ink"))
    return Figure(
        "Serviceable units, with no replacements",
        time_axis(study),
        Axis("Serviceable units", style="whole"),
        layers,
        _readout(study, left.expected, left.low, left.high),
    )
