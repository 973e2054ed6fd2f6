"""The calculators' results as figures."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import Floats
from core.damage.results.blade import BladeDamage
from core.damage.results.clocks import ClockRanking
from core.damage.results.failure_modes import TOP, ModeRanking, cumulative
from core.damage.results.fault_tree import FaultTree
from core.damage.results.power import PowerDamage
from core.damage.results.terrain import TerrainSeverity, TerrainUsage
from core.damage.results.wear import FleetWear
from core.formatting import labelled, number, percent, quantity
from gui.palette import Colour
from gui.plots.figure import (
    MARKERS,
    Axis,
    Bars,
    Cells,
    Figure,
    Guide,
    Layer,
    Line,
    Marker,
    Points,
    Text,
)

_MOST_BARS = 10


def _rows(names: Sequence[str], title: str = "", above: float = 0.6) -> Axis:
    """Names down the side, the first at the top: name i stands at y = -i."""
    ticks = [(-float(at), name) for at, name in enumerate(names)]
    return Axis(title, limits=(0.4 - len(names), above), ticks=ticks)


def _columns(names: Sequence[str], title: str) -> Axis:
    ticks = [(float(at), name) for at, name in enumerate(names)]
    return Axis(title, limits=(-0.6, len(names) - 0.4), ticks=ticks)


def _nearest(texts: Sequence[str], down: bool = True) -> Callable[[float, float], str]:
    """Hover text for the row, or the column, under the pointer."""

    def readout(x: float, y: float) -> str:
        at = round(-y if down else x)
        return texts[at] if 0 <= at < len(texts) else ""

    return readout


def _room(*values: Floats, extra: float = 1.15) -> tuple[float, float]:
    """From zero to a little beyond the largest finite value."""
    everything = np.concatenate([np.ravel(v) for v in values])
    return 0.0, float(everything[np.isfinite(everything)].max(initial=0) * extra) or 1.0


def _largest(values: Floats, title: str) -> tuple[list[int], str]:
    """Which entries get a bar, and the title that says so if not all do."""
    if len(values) <= _MOST_BARS:
        return list(range(len(values))), title
    order = np.argsort(-np.nan_to_num(values), kind="stable")[:_MOST_BARS]
    return order.tolist(), f"{title}: highest {_MOST_BARS} of {len(values):,}"


def pareto(ranking: ModeRanking) -> Figure:
    shares = ranking.shares
    shown, title = _largest(
        ranking.values, f"Failure modes by {ranking.heading[0].lower()}{ranking.heading[1:]}"
    )
    names, values = [ranking.modes[at] for at in shown], ranking.values[shown]
    lengths, y = values if shares is None else shares[shown], -np.arange(len(shown), dtype=float)
    layers: list[Layer] = [Bars(y[:TOP], lengths[:TOP], horizontal=True, name="Top five")]
    if len(shown) > TOP:
        layers.append(Bars(y[TOP:], lengths[TOP:], horizontal=True, name="Others", colour="faint"))
    hover = [f"{n}\n{ranking.heading}: {number(v)}" for n, v in zip(names, values, strict=True)]
    x = Axis(ranking.heading, limits=_room(values))
    if shares is not None:
        totals = cumulative(shares)[shown]
        layers += [
            Line(totals, y, name="Cumulative", colour="ink", width=1.5),
            Points(totals, y, name="Cumulative", colour="ink"),
        ]
        x = Axis("Share of all modes", limits=(0, 1.03), style="percent")
    for length, at, value in zip(lengths, y, values, strict=True):
        layers.append(
            Text(
                length,
                at,
                f"  {number(value)}",
                (0, 0.5 if at or shares is None else 0.9),
                colour="ink",
                frames=False,
            )
        )
    return Figure(title, x, _rows(names), layers, _nearest(hover))


def life_by_unit(result: FleetWear, clock: str) -> Figure | None:
    """Each unit's "wear" or "hours", group by group. None if the log has no hours."""
    units, by_wear = result.units, clock == "wear"
    values = units.wear if by_wear else units.hours
    if values is None:
        return None
    unit, failed = "mm³" if by_wear else "h", units.has_failed
    order = np.lexsort((~failed, units.groups))
    x, top = np.argsort(order).astype(float), _room(values, extra=1.25)[1]
    layers: list[Layer] = []
    name = "Threshold" if result.entered is None else "Your threshold"
    if result.entered is None and result.leaves_early_out:
        name = "Threshold, without early"
    for code, group in enumerate(result.groups):
        own = x[units.groups == code]
        ends = [own.min() - 0.4, own.max() + 0.4]
        level = group.threshold.wear if result.entered is None else result.entered
        if by_wear and math.isfinite(level):
            layers.append(Line(ends, [level, level], "dash", 1.5, name=name, colour="ink"))
            top = max(top, 1.25 * level)
        if code:
            layers.append(Guide(x=ends[0] - 0.1, dash="solid", width=1, colour="faint"))
    for code, group in enumerate(result.groups if len(result.groups) <= 4 else ()):
        scatter = group.wear_scatter if by_wear else group.hours_scatter
        text = group.name + (f": scatter {percent(round(scatter.cv, 2))}" if scatter.known else "")
        layers.append(Text(x[units.groups == code].mean(), top, text, (0.5, 0), colour="ink"))
    kinds: list[tuple[str, np.ndarray, Marker, Colour]] = [
        ("Failed", failed & ~result.early, "cross", 1),
        ("Failed early", result.early, "diamond", 1),
        ("Running", ~failed, "circle", 0),
    ]
    for name, where, marker, colour in kinds:
        members = np.flatnonzero(where)

        def describe(at: int, members: np.ndarray = members, name: str = name) -> str:
            return (
                f"{units.names[members[at]]}: {name.lower()}, {quantity(values[members[at]], unit)}"
            )

        if len(members):
            layers.append(
                Points(
                    x[where], values[where], marker, 9, describe=describe, name=name, colour=colour
                )
            )
    across = Axis("Units, by group", limits=(-0.6, len(x) - 0.4), ticks=())
    if len(x) <= 40:
        across = _columns([units.names[at] for at in order], "Unit")
    title = clock.capitalize() + (" at failure" if failed.any() else " so far")
    return Figure(title, across, Axis(labelled(clock.capitalize(), unit), limits=(0, top)), layers)


def blade_loads(result: BladeDamage) -> tuple[Figure, Figure]:
    x, across = np.arange(len(result.settings)), _columns(result.settings, "Power setting")
    hover = [
        f"Setting {name}\nStress: {quantity(stress, 'MPa')}\n"
        f"Thermal strain: {quantity(100 * strain, '%', 3)}"
        for name, stress, strain in zip(result.settings, result.stress, result.strain, strict=True)
    ]
    readout = _nearest(hover, down=False)
    stress = Axis("Stress (MPa)", limits=_room(result.stress, extra=1.05))
    strain = Axis("Strain (%)", limits=(0 if result.strain.min() >= 0 else None, None))
    return (
        Figure("Centrifugal stress", across, stress, [Bars(x, result.stress)], readout),
        Figure("Thermal strain", across, strain, [Bars(x, 100 * result.strain)], readout),
    )


def _rates_figure(title: str, settings: Sequence[str], series: dict[str, Floats]) -> Figure:
    x, layers = np.arange(len(settings)), list[Layer]()
    for at, (name, rates) in enumerate(series.items()):

        def describe(s: int, name: str = name, rates: Floats = rates) -> str:
            return f"{name} at setting {settings[s]}: {number(rates[s], 3)} of its life an hour"

        marker = MARKERS[at % len(MARKERS)]
        layers.append(Line(x, rates, colour=at))
        layers.append(Points(x, rates, marker, 8, describe=describe, name=name, colour=at))
    return Figure(title, _columns(settings, "Power setting"), Axis("Damage (per h)", "log"), layers)


def blade_rates(result: BladeDamage) -> Figure | None:
    parts = {"Creep": result.creep, "Fatigue": result.fatigue}
    series = {name: rates for name, rates in parts.items() if rates is not None}
    return _rates_figure("Damage per hour", result.settings, series) if series else None


def component_rates(result: PowerDamage) -> Figure:
    rates = result.rates
    shown, title = _largest(rates.per_hour.max(axis=1), "Damage per hour")
    series = {rates.components[at]: rates.per_hour[at] for at in shown}
    return _rates_figure(title, rates.settings, series)


def power_factors(result: PowerDamage) -> Figure:
    now, against_maker = result.exposure, result.maker_damage is not None
    title = "Damage against the maker's profile" if against_maker else "Life used in a year"
    shown, title = _largest(now.worst[:-1], title)
    shown.append(-1)
    names, y = [result.labels[at] for at in shown], -np.arange(len(shown), dtype=float)
    series = [("Worst component", "worst", 0.0, 0)]
    if against_maker:
        series = [("A year", "per_year", 0.2, 0), ("An operating hour", "per_hour", -0.2, 4)]
    layers: list[Layer] = []
    hover, lengths = list(names), [np.ones(int(against_maker))]
    for name, field, offset, colour in series:
        values, width = getattr(now, field)[shown], 0.38 if against_maker else 0.7
        layers.append(Bars(y + offset, values, width, horizontal=True, name=name, colour=colour))
        hover = [f"{text}\n{name}: {number(v, 3)}" for text, v in zip(hover, values, strict=True)]
        lengths.append(values)
    for _, field, offset, _ in series if result.moved else ():
        lengths.append(getattr(result.move and result.move.exposure, field)[shown])
        layers.append(Points(lengths[-1], y + offset, "diamond", name="Hours moved", colour="ink"))
    x = Axis("Share of life", limits=_room(*lengths, extra=1.05), style="percent")
    if against_maker:
        layers.append(Guide(x=1, name="Maker", colour="ink"))
        x = Axis("Factor (above 1, the interval is too long)", limits=x.limits)
    return Figure(title, x, _rows(names), layers, _nearest(hover))


def terrain_map(result: TerrainSeverity) -> Figure:
    cells = result.cells[::-1]
    rows, columns = cells.shape
    layers: list[Layer] = [Cells(cells / (cells.max() or 1))]
    if cells.size <= 120:
        for (y, x), value in np.ndenumerate(cells):
            layers.append(Text(x, y, number(value), colour="ink"))

    def readout(x: float, y: float) -> str:
        row, column = rows - 1 - round(y), round(x)
        if not (0 <= row < rows and 0 <= column < columns):
            return ""
        value = result.cells[row, column]
        return (
            f"{result.surfaces[column]}, {result.roughness[row]}\n{quantity(value, result.unit)}, "
            f"or {percent(value / cells.sum())} of the total"
        )

    def axis(title: str, names: Sequence[str]) -> Axis:
        return Axis(title, limits=(-0.5, len(names) - 0.5), ticks=list(enumerate(names)))

    title = f"{labelled('Effective distance', result.unit)}: {result.subject}"
    across, up = axis("Surface", result.surfaces), axis("Roughness", result.roughness[::-1])
    return Figure(title, across, up, layers, readout)


def severities(usage: TerrainUsage | None, title: str, unit: str) -> Figure | None:
    if usage is None or not usage.names:
        return None
    shown, title = _largest(usage.severity, title)
    names, values, y = (
        [usage.names[at] for at in shown],
        usage.severity[shown],
        -np.arange(len(shown), dtype=float),
    )
    layers: list[Layer] = [
        Bars(y, values, min(0.7, 0.25 * len(shown)), horizontal=True),
        Guide(x=1, name="Reference ground", colour="ink"),
    ]
    for value, at in zip(values, y, strict=True):
        layers.append(Text(value, at, number(value, 3), (0, 0.5), colour="ink", frames=False))
    hover = [
        f"{usage.names[at]}\n{quantity(usage.distance[at], unit)} wears as "
        f"{quantity(usage.effective[at], unit)}"
        for at in shown
    ]
    x = Axis("Severity", limits=_room(values, np.ones(1), extra=1.3))
    return Figure(title, x, _rows(names), layers, _nearest(hover))


def risk_shares(tree: FaultTree) -> Figure:
    order = np.argsort(-tree.importance, kind="stable")[:_MOST_BARS]
    names, shares = [tree.basic[event] for event in order], tree.importance[order]
    hover = [f"{name}: {percent(share)}" for name, share in zip(names, shares, strict=True)]
    x = Axis("Share of the top event's risk", limits=_room(shares, extra=1.05), style="percent")
    bars = Bars(-np.arange(len(order)), shares, horizontal=True)
    return Figure(
        "Risk that goes if an event is prevented", x, _rows(names), [bars], _nearest(hover)
    )


def clock_scatters(ranking: ClockRanking, alternatives: bool = True) -> Figure:
    """The ranked fit of each clock in full colour, and the alternatives in grey below it."""
    names, layers = [clock.name for clock in ranking.clocks], list[Layer]()
    series = ranking.series if alternatives else ranking.series[:1]
    limits = _room(*(np.array([s.high for s in scatters]) for _, scatters in series), extra=1.05)
    for way, (title, scatters) in enumerate(series):
        y = -np.arange(len(names)) + 0.2 * ((len(series) - 1) / 2 - way)
        colour: Colour = "muted" if way else 0
        ends = [(s.low, min(s.high, limits[1]), math.nan) for s in scatters]
        texts = [
            f"{name}, {title.lower()}: {percent(s.cv)}\n95 % bounds: {s.bounds}"
            for name, s in zip(names, scatters, strict=True)
        ]
        name = f"{title} (ranked)" if len(series) > 1 and not way else title
        width, size = (1.5, 7) if way else (3.5, 12)
        cvs = [s.cv for s in scatters]
        layers += [
            Line(np.ravel(ends), np.repeat(y, 3), width=width, colour=colour),
            Points(
                cvs, y, MARKERS[way], size, describe=texts.__getitem__, name=name, colour=colour
            ),
        ]
    x = Axis("Scatter of life (less is better)", limits=limits, style="percent")
    return Figure("Scatter of life on each clock, with 95 % bounds", x, _rows(names), layers)
