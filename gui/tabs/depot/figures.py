"""The Depot tab's figures."""

import numpy as np

from core.arrays import Floats
from core.depot.orders.log import FAILURE, date_text
from core.depot.orders.part_lives import RUNNING
from core.depot.ranking import Ranking
from core.depot.results.demand import DemandResult
from core.depot.results.hurts import Hurts
from core.depot.results.repairs import RepairResult
from core.depot.results.replaced import ReplacedPart
from core.depot.results.rounding import amount, rough, whole_percent
from core.depot.results.stock import StockResult, UnpricedStock
from core.formatting import labelled, number
from core.life.nonparametric import step_estimate
from core.units import DAYS, SECONDS_A_DAY
from core.wording import shortened
from gui.plots.figure import MARKERS, Axis, Band, Bars, Figure, Guide, Layer, Line, Points

_MOST_BARS, _MOST_LANES, _MOST_NAMED_LANES, _MOST_POINTS = 10, 60, 15, 500
_PAST_STEPS = {"month": 36, "year": 10}


def _names_down(title: str, names: list[str]) -> Axis:
    """The first at the top, which is at 0; the others at -1, -2 and so on."""
    step = -(-len(names) // _MOST_NAMED_LANES)
    ticks = [(-float(at), shortened(name, 24)) for at, name in enumerate(names)][::step]
    return Axis(title, limits=(0.4 - len(names), 0.6), ticks=ticks)


def _bar_readout(names: list[str], values: Floats, y: float) -> str:
    at = round(-y)
    return f"{names[at]}: {amount(values[at])}" if 0 <= at < len(names) else ""


def ranking_figure(hurts: Hurts, ranking: Ranking, noun: str) -> Figure:
    order = ranking.by(hurts.measure)[:_MOST_BARS]
    names, values = ranking.names[order].tolist(), ranking.totals[hurts.measure][order]
    at, worse = -np.arange(len(order)), ranking.worse[order]
    layers: list[Layer] = [Bars(at, values, horizontal=True)]
    if worse.any():
        mark = Points(
            values[worse], at[worse], "triangle", 12, name="Getting worse", colour="alarm"
        )
        layers.append(mark)
    return Figure(
        f"The {noun.lower()}s that hurt most",
        Axis(
            hurts.heading(hurts.measure), limits=(min(values.min(), 0), max(1.1 * values.max(), 1))
        ),
        _names_down(noun, names),
        layers,
        lambda _, y: _bar_readout(names, values, y),
    )


def mean_figure(result: RepairResult) -> Figure:
    study, layers = result.study, list[Layer]()
    for colour, (name, fit) in enumerate((study.groups or {"": study.whole}).items()):
        curve, name = fit.curve, f"Group {shortened(name, 20)}" if name else "Observed"
        if fit.history.units > 1:
            low, high = (np.repeat(end, 2)[:-1] for end in curve.band())
            band = name if study.groups else "90 % band"
            layers.append(Band(np.repeat(curve.ages, 2)[1:], low, high, name=band, colour=colour))
        layers.append(Line(curve.ages, curve.mean, step=True, name=name, colour=colour))
        if study.groups:
            end = curve.ages[-1:], curve.mean[-1:]
            layers.append(Points(*end, MARKERS[colour], 9, name=name, colour=colour))
    if (law := study.whole.law) and not (study.groups or study.of_cost):
        ages = np.linspace(study.whole.curve.ages[0], study.whole.oldest, 100)
        fitted = law.mean(ages) - law.mean(ages[:1])
        layers.append(Line(ages, fitted, "dash", name="Power law", colour="ink"))
    title = f"{result.mean_title.partition(' (')[0]} so far"
    return Figure(
        title,
        Axis(result.clock_title, limits=(0, None)),
        Axis(result.mean_title, limits=(0, None)),
        layers,
    )


def event_figure(result: RepairResult) -> Figure:
    history = result.study.whole.history
    counts = np.bincount(history.unit, minlength=history.units)
    order = np.argsort(-counts, kind="stable")[:_MOST_LANES]
    lane = np.full(history.units, np.nan)
    lane[order] = -np.arange(len(order))
    shown = np.flatnonzero(np.isfinite(lane[history.unit]))
    ends = np.column_stack([history.start[order], history.end[order], np.nan * lane[order]])

    def describe(at: int) -> str:
        age = f"{number(history.age[shown[at]])} {result.unit}"
        return f"{history.names[history.unit[shown[at]]]}: {age}"

    at = history.age[shown], lane[history.unit[shown]]
    layers: list[Layer] = [
        Line(ends.ravel(), np.repeat(lane[order], 3), width=1, name="Watched", colour="faint"),
        Points(*at, "cross", 7, describe=describe, name="Repair", colour=1),
    ]
    which = f", on the {len(order)} with most" if history.units > len(order) else ""
    down = _names_down(result.noun.capitalize(), history.names[order].tolist())
    return Figure(f"Each repair{which}", Axis(result.clock_title, limits=(0, None)), down, layers)


def life_figure(part: ReplacedPart) -> Figure | None:
    if part.records is None or not part.records.failures:
        return None
    steps, oldest = step_estimate(part.records), part.records.oldest_age
    ages, failed = np.r_[0, steps.ends, oldest], np.r_[0, steps.failed, steps.failed[-1]]
    layers = [Line(ages, failed, step=True, name="Observed")]
    if part.life is not None:
        ages = np.linspace(0, oldest, 100)
        layers.append(Line(ages, part.life.risk(0.0, ages), "dash", name="Weibull", colour="ink"))
    share = Axis("Share failed", limits=(0, None), style="percent")
    return Figure("How long it lasts", _age_axis(part.unit), share, layers)


def ages_figure(part: ReplacedPart) -> Figure | None:
    """Where the parts now fitted stand beside the ages at which others failed."""
    if part.records is None:
        return None
    ages, ending = part.ages[part.usable], part.lives.ending[part.usable]
    edges = np.linspace(0, ages.max(), 21)
    middles, width, layers = (edges[1:] + edges[:-1]) / 2, 0.42 * edges[1], []
    for side, name, kind in ((0, "Running now", RUNNING), (1, "Failed", FAILURE)):
        counts = np.histogram(ages[ending == kind], edges)[0]
        layers.append(Bars(middles + (side - 0.5) * width, counts, width, name=name, colour=side))
    counted = Axis("Parts", limits=(0, None), style="whole")
    return Figure("Ages now, and at failure", _age_axis(part.unit), counted, layers)


def _age_axis(unit: str) -> Axis:
    return Axis(labelled("Age", unit), limits=(0, None))


def demand_figure(result: DemandResult, part: int, by: str) -> Figure:
    orders, length = result.forecast.orders, DAYS[f"{by}s"]
    steps, own = result.steps(by, np.array([part])), orders.consuming & (orders.rows.part == part)
    whole = int((orders.as_of - orders.assets.start.min()) / length + 0.02)
    edges = result.calendar(by, -min(whole, _PAST_STEPS[by]), 0)
    used = np.histogram(
        orders.rows.day[own] - orders.as_of, edges, weights=orders.rows.quantity[own]
    )
    past, ahead = (
        (orders.as_of + e[1:] - length / 2) * SECONDS_A_DAY for e in (edges, steps.edges)
    )
    expected, low, high = steps.expected[:, 0], steps.low[:, 0], steps.high[:, 0]
    width, level = 0.8 * length * SECONDS_A_DAY, f"{whole_percent(result.level)} range"

    def describe(at: int) -> str:
        start = date_text(orders.as_of + steps.edges[at])
        return f"From {start}: {rough(expected[at])} ({low[at]:,.0f} to {high[at]:,.0f})"

    layers: list[Layer] = [
        Bars(past, used[0], width, name="Past", colour="muted"),
        Bars(ahead, high, width, low, opacity=0.3, name=level),
        Points(ahead, expected, describe=describe, name="Expected"),
        Guide(x=orders.as_of * SECONDS_A_DAY, colour="faint"),
    ]
    what = "Spares" if orders.replaced[part] else "Jobs"
    return Figure(
        f"{shortened(orders.parts[part], 50)}, by {by}",
        Axis("Date", style="date"),
        Axis(f"{what} a {by}", limits=(0, None), style="whole"),
        layers,
    )


def budget_figure(result: StockResult) -> Figure:
    options, chosen = result.plan.options, result.plan.chosen
    reach, currency = 1.04 * max(options.most_useful, chosen.cost), result.needs.parts.currency

    def line(curve: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        at = np.unique(np.searchsorted(curve[0][:-1], np.linspace(0, reach, _MOST_POINTS)))
        return curve[0][at], curve[1][at]

    layers: list[Layer] = [
        Line(*line(options.same_curve), "dash", name="One confidence for all", colour="muted"),
        Line(*line(options.best_curve), name="Best for the money"),
        Points([0.0], [options.present.weighted], "square", 10, name="Present stock", colour="ink"),
        Points([chosen.cost], [chosen.weighted], "diamond", 14, name="This order", colour=1),
    ]
    return Figure(
        "What a budget buys",
        Axis(labelled("Spent now", currency), limits=(-0.015 * reach, reach) if reach else (0, 1)),
        Axis("Parts short, weighted" if result.weighted else "Parts short", limits=(0, None)),
        layers,
    )


def levels_figure(stock: UnpricedStock) -> Figure | None:
    if not len(order := stock.order[:_MOST_BARS]):
        return None
    names, levels = stock.needs.parts.names[order].tolist(), stock.level[order]
    return Figure(
        "Stock to hold, of the parts most needed",
        Axis("Spares", limits=(0, None), style="whole"),
        _names_down("Part", names),
        [Bars(-np.arange(len(order)), levels, horizontal=True)],
        lambda _, y: _bar_readout(names, levels, y),
    )
