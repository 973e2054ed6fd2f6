"""From a project to each of the depot's results. The slow steps are remembered."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.arrays import Flags
from core.depot.demand.back_test import DemandBackTest, back_test_demand
from core.depot.demand.forecast import MOST_DAYS, DemandForecast, forecast_demand
from core.depot.orders.log import WorkOrders
from core.depot.orders.part_lives import ages_of_lives, failure_records, part_lives
from core.depot.orders.roles import ORDERS, PARTS
from core.depot.ranking import Ranking, rank_assets, rank_parts
from core.depot.repairs.study import study_repairs
from core.depot.results.demand import DemandResult, back_test_problems
from core.depot.results.hurts import Hurts
from core.depot.results.repairs import RepairResult
from core.depot.results.replaced import ReplacedPart
from core.depot.results.stock import StockResult, UnpricedStock
from core.depot.settings import FACTORS, DepotSettings, OrderSettings
from core.depot.source import log_inputs, order_reading, parts_list, repair_reading, table_inputs
from core.depot.stock.needs import StockNeeds, joined, stock_needs
from core.depot.stock.plan import StockOptions, plan_stock
from core.errors import Cure, InputError, Problem
from core.formatting import counted, number
from core.life.fit import fit_life
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.records.events.reading import REPAIRS
from core.tables.levels import folded
from core.wording import quoted_list

ASSUMED_LEAD_DAYS = 30.0
_rankings = Recent[tuple[Ranking, Ranking]](2)
_forecasts, _back_tests = Recent[DemandForecast](2), Recent[DemandBackTest | None](4)
_stocks = Recent[tuple[UnpricedStock, StockOptions | None]](2)


def what_hurts(project: Project, progress: Progress = SILENT) -> Hurts:
    """By cost if the log has any, unless the settings name another measure that it has."""
    reading = order_reading(project, progress)
    orders, measure = reading.orders, project.get(DepotSettings).measure
    parts, assets = _rankings.get(orders, lambda: (rank_parts(orders), rank_assets(orders)))
    if measure is None or measure not in parts.totals:
        measure = "cost" if np.any(parts.totals.get("cost", 0)) else "events"
    return Hurts(reading, parts, assets, measure)


def chosen_part(project: Project, progress: Progress = SILENT) -> int:
    """The part that the settings name, if the log has it, and otherwise the worst."""
    hurts, wanted = what_hurts(project, progress), folded(project.get(DepotSettings).part or "")
    named = (at for at, name in enumerate(hurts.parts.names) if folded(name) == wanted)
    return next(named, int(hurts.parts.by(hurts.measure)[0]))


def one_part(project: Project, progress: Progress = SILENT) -> RepairResult | ReplacedPart:
    """The plain repair history, or the `chosen_part` of the log."""
    of_cost = project.get(DepotSettings).of_cost
    if REPAIRS.key in project.tables:
        read = repair_reading(project, progress)
        study = study_repairs(read.history, of_cost, progress)
        return RepairResult(study, "", read.currency, read.problems)
    reading, part = order_reading(project, progress), chosen_part(project, progress)
    orders, problems = reading.orders, reading.problems
    if not orders.replaced[part]:
        study = study_repairs(orders.history(part), of_cost, progress)
        by_age = not np.isnan(orders.assets.in_service).any()
        return RepairResult(study, orders.parts[part], orders.currency, problems, by_age)
    lives = part_lives(orders, part)
    ages, unit = ages_of_lives(orders, lives)
    records = failure_records(lives, ages, unit)
    fit = None if records is None else fit_life(records, progress=progress)
    bounds = fit.shape_bounds(0.9, progress) if fit and fit.maximum else None
    return ReplacedPart(orders, part, lives, ages, unit, records, fit, bounds, problems)


def demand_outlook(project: Project, progress: Progress = SILENT) -> DemandResult:
    settings, reading = _checked(project.get(DepotSettings)), order_reading(project, progress)
    orders, rows = reading.orders, reading.orders.rows
    parts, costed = len(orders.parts), orders.consuming & np.isfinite(rows.cost)
    listed, _ = parts_list(project, progress)
    if rows.cost[costed].any():
        spent, used = (
            np.bincount(rows.part[costed], v[costed], parts) for v in (rows.cost, rows.quantity)
        )
        unit_cost = np.maximum(spent, 0) / np.where(used > 0, used, np.nan)
        basis, currency = "at each part's average in the log", orders.currency
    else:
        known = joined(orders.parts.tolist(), listed, project.get(OrderSettings).merges)
        unit_cost, currency = known.price[:parts], known.currency
        basis = "at the listed prices" if np.isfinite(unit_cost).any() else ""
    return DemandResult(
        _forecast(orders, progress).times(settings.demand_factor),
        settings.days,
        settings.level,
        unit_cost,
        basis,
        currency,
        _back_test(orders, settings, progress),
        (*_factor_notes(settings), *reading.problems),
        settings.demand_factor,
    )


def stock_inputs(project: Project) -> object:
    """All that the choices of stock depend on, which is all but the budget and the target."""
    settings = project.get(DepotSettings)
    figures = settings.lead_days, settings.confidence, settings.days, settings.level
    return log_inputs(project), table_inputs(project, PARTS), figures, settings.demand_factor


def what_to_buy(
    project: Project, progress: Progress = SILENT
) -> tuple[StockResult | None, UnpricedStock]:
    """The best list of the parts that have a price, if any has; and the levels for the rest."""
    settings = _checked(project.get(DepotSettings))
    unpriced, options = _stocks.get(stock_inputs(project), lambda: _options(project, progress))
    if options is None:
        return None, unpriced
    plan = plan_stock(options, settings, progress)
    return StockResult(plan, settings.confidence, unpriced.problems), unpriced


def _checked(settings: DepotSettings) -> DepotSettings:
    limits = (
        ("number of days ahead", settings.days, 1, MOST_DAYS),
        ("level of the ranges", settings.level, 0.5, 0.999),
        ("confidence", settings.confidence, 0.5, 0.9999),
        ("budget", settings.budget, 0, 1e15),
        ("target", settings.target, 0, 1e15),
        ("lead time", settings.lead_days, 0, 3653),
        ("factor on demand", settings.demand_factor, *FACTORS),
    )
    for name, value, low, high in limits:
        if value is not None and not low <= value <= high:
            message = (
                f"The {name} must be from {number(low)} to {number(high)}, not {number(value)}."
            )
            raise InputError(message, code="bad-setting")
    return settings


def _factor_notes(settings: DepotSettings) -> list[Problem]:
    message = f"Every part's demand is multiplied by {number(settings.demand_factor)}."
    return [Problem(message, "note", code="demand-scaled")] * (settings.demand_factor != 1)


def _forecast(orders: WorkOrders, progress: Progress) -> DemandForecast:
    progress(0.3, "Learning from the past")
    return _forecasts.get(orders, lambda: forecast_demand(orders, progress))


def _back_test(
    orders: WorkOrders, settings: DepotSettings, progress: Progress
) -> DemandBackTest | None:
    asked = orders, settings.days, settings.level
    return _back_tests.get(asked, lambda: back_test_demand(*asked, progress))


def _options(project: Project, progress: Progress) -> tuple[UnpricedStock, StockOptions | None]:
    settings, (listed, of_list) = project.get(DepotSettings), parts_list(project, progress)
    forecast, names, problems = None, [], [*_factor_notes(settings), *of_list]
    if ORDERS.key in project.tables:
        reading = order_reading(project, progress)
        forecast = _forecast(reading.orders, progress).times(settings.demand_factor)
        names = reading.orders.parts.tolist()
        tested = _back_test(reading.orders, settings, progress)
        problems += back_test_problems(tested, settings.days, settings.demand_factor)
        problems += reading.problems
        if not reading.orders.replaced.all():
            message = "Each job on a repaired part is taken to need one spare of it."
            problems.insert(0, Problem(message, "note", code="spare-for-each-repair"))
    elif listed is None or np.isnan(listed.rate).all():
        raise InputError(
            "Nothing says how fast the parts are used. Open their work orders, or give the parts "
            "list a column such as “Demand a year”.",
            code="no-demand",
        )
    parts = joined(names, listed, project.get(OrderSettings).merges)
    parts = replace(parts, rate=parts.rate * settings.demand_factor)
    lead = ASSUMED_LEAD_DAYS if settings.lead_days is None else settings.lead_days
    needs = stock_needs(forecast, parts, lead)
    found = (*_gaps_in(needs, settings.lead_days is None), *problems)
    unpriced = UnpricedStock(
        needs, needs.demand.quantile(settings.confidence), settings.confidence, found
    )
    if not (needs.priced & ~needs.no_demand).any():
        return unpriced, None
    return unpriced, StockOptions.of(needs, settings.confidence, progress)


def _gaps_in(needs: StockNeeds, lead_is_ours: bool) -> Iterator[Problem]:
    def parts(which: Flags) -> str:
        busiest = np.argsort(-needs.yearly[which], kind="stable")
        names = quoted_list(needs.parts.names[which][busiest], most=2)
        return "every part" if which.all() else f"{counted(int(which.sum()), 'part')} ({names})"

    if (unpriced := ~needs.priced & ~needs.no_demand).any() and needs.priced.any():
        message = f"The order leaves out {parts(unpriced)}, for want of a price."
        yield Problem(message, code="no-price")
    if (assumed := needs.assumed_lead & ~needs.no_demand).any() and lead_is_ours:
        message = f"A lead time of {ASSUMED_LEAD_DAYS:g} days is assumed for {parts(assumed)}."
        yield Problem(
            message, code="no-lead-time", cures=(Cure("Give it", option=("--lead-days", "DAYS")),)
        )
    if needs.no_demand.any():
        message = (
            f"No order or demand rate is known for {parts(needs.no_demand)}, "
            "so only what is owed is bought. Check their spelling against the log's."
        )
        yield Problem(message, code="no-demand")
    if needs.from_rate.any():
        message = (
            "The listed demand rates are taken as exact and steady. Real demand drifts and "
            "clusters, so expect more shortage than this, or start from the work orders."
        )
        yield Problem(message, "note", code="rates-taken-as-exact")
