"""The Depot tab in the report."""

from dataclasses import replace

from core.depot.orders.log import date_text
from core.depot.orders.reading import OrderReading
from core.depot.orders.roles import ORDERS, PARTS
from core.depot.results.rounding import money, rough, whole_percent
from core.depot.results.stock import StockResult
from core.depot.settings import DepotSettings, OrderSettings
from core.depot.source import SCHEMAS, parts_list, saved_roles
from core.formatting import number, percent
from core.progress import Progress
from core.project.project import Project
from core.records.events.reading import REPAIRS
from gui.pages.page import Page
from gui.section import Decision, Finding, KeyNumber, Section
from gui.tabs.depot import pages

_RANGES = "It rests on a range for each part's demand, learnt from the work orders."


def is_used(project: Project) -> bool:
    return any(schema.key in project.tables for schema in (ORDERS, REPAIRS, PARTS))


def sections(project: Project, progress: Progress) -> list[Section]:
    """The decision comes first."""
    made, logged = [], ORDERS.key in project.tables
    if logged or (PARTS.key in project.tables and _has_rates(project, progress)):
        stock = pages.stock_page(project, progress)
        if isinstance(stock.result, StockResult):
            stock = replace(stock, tables=[stock.result.order_table, *stock.tables])
        section = _section("What to buy", [stock], _stock_settings(project))
        made.append(replace(section, decision=_purchase(stock)))
    if logged:
        hurts, demand = pages.hurts_page(project, progress), pages.demand_page(project, progress)
        shown = [replace(hurts, aside=""), demand, pages.part_page(project, progress)]
        repeat = [*_log_settings(project, hurts.result.reading), *demand.result.learnt]
        section = _section("Work orders", shown, repeat)
        problems = [p for p in section.problems if p not in made[0].problems]
        worst = Page(hurts.sentence, hurts.figures[:1], (), [*hurts.problems, *demand.problems])
        decision = Decision(worst, basis=f"{_RANGES} {demand.aside}".strip(), acts=False)
        made.append(replace(section, problems=problems, decision=decision))
    if REPAIRS.key in project.tables:
        ended = project.get(OrderSettings).watched_to
        repeat = [] if ended is None else [("Units with no End row watched to", number(ended, 6))]
        page = pages.part_page(project, progress)
        section = _section("Repairs", [page], _columns(project) + repeat)
        made.append(replace(section, decision=Decision(replace(page, tables=()), acts=False)))
    return made


def _purchase(page: Page) -> Decision:
    result = page.result
    if not isinstance(result, StockResult) or not result.plan.chosen.order.any():
        return Decision(page)
    plan, currency = result.plan, result.needs.parts.currency
    short, before = (rough(stock.backorders.sum()) for stock in (plan.chosen, plan.options.present))
    spend = money(rough(plan.yearly_spend.sum()), currency)
    numbers = [
        KeyNumber(short, f"parts short on an average day, against {before} without this order"),
        KeyNumber(whole_percent(plan.met_overall), "of demand met from the shelf"),
        KeyNumber(spend, "more a year, to replace what is used"),
    ]
    dearest = replace(result.order_table, title="The order, dearest lines first", note="")
    order = replace(page, sentence=result.order_sentence, tables=[dearest])
    return Decision(order, numbers=numbers)


def _has_rates(project: Project, progress: Progress) -> bool:
    """A price list left over from other work orders is no reason to refuse a repair history."""
    listed, _ = parts_list(project, progress)
    return REPAIRS.key not in project.tables or (
        listed is not None and bool((listed.rate >= 0).any())
    )


def _section(title: str, shown: list[Page], repeat: list[tuple[str, str]]) -> Section:
    return Section(
        title,
        [Finding(f"{p.sentence} {p.aside}".strip(), next(iter(p.drawn), None)) for p in shown],
        [figure for page in shown for figure in page.drawn[1:]],
        [table for page in shown for table in page.listed],
        list(dict.fromkeys(problem for page in shown for problem in page.problems)),
        repeat,
    )


def _columns(project: Project) -> list[tuple[str, str]]:
    read = ((schema, saved_roles(project, schema).pairs) for schema in SCHEMAS.values())
    return [
        (schema.title, "; ".join(f"{schema[role].title}: {name}" for role, name in pairs))
        for schema, pairs in read
        if pairs
    ]


def _stock_settings(project: Project) -> list[tuple[str, str]]:
    settings = project.get(DepotSettings)
    given = {
        "Budget": settings.budget if settings.aim == "budget" else None,
        "Most parts short": settings.target if settings.aim == "target" else None,
        "Lead time where none is listed (days)": settings.lead_days,
        "Factor on demand": None if settings.demand_factor == 1 else settings.demand_factor,
    }
    repeat = [(name, number(value, 9)) for name, value in given.items() if value is not None]
    return [*repeat, ("Confidence compared with", percent(settings.confidence))]


def _log_settings(project: Project, reading: OrderReading) -> list[tuple[str, str]]:
    settings, given, orders = project.get(DepotSettings), project.get(OrderSettings), reading.orders
    lists = {
        "Kinds of work": reading.kinds,
        "Parts treated otherwise": given.part_work,
        "Merged names": given.merges,
        "Keywords": reading.keywords,
    }
    return [
        *_columns(project),
        ("Log", f"{date_text(orders.assets.start.min())} to {date_text(orders.as_of)}"),
        ("Orders are", reading.work),
        *((name, "; ".join(map(": ".join, pairs))) for name, pairs in lists.items() if pairs),
        ("Silent assets", "Still in service" if given.all_in_service else "Taken as retired"),
        ("Days ahead", number(settings.days)),
        ("Interval level", percent(settings.level)),
    ]
