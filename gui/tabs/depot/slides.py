"""The Depot tab's views as slides. No Qt."""

from functools import partial

from core.depot.orders.roles import ORDERS, PARTS
from core.depot.results.stock import StockResult
from core.depot.settings import DepotSettings
from core.formatting import labelled
from core.project.project import Project
from core.project.settings import SavedSlide
from core.records.events.reading import REPAIRS
from gui.briefing.offer import SlideSlider, TabSlides
from gui.pages.page import Page
from gui.tabs.depot import pages

HURTS, PART, DEMAND, BUY = "What hurts", "One part", "Demand", "What to buy"
_METHODS = {
    HURTS: "The work orders are added up by part and by asset.",
    PART: "Replacements are fitted as lives, and repairs as a rate that may change with age.",
    DEMAND: "Each part's demand is forecast from its work orders, and tried on the log's own past.",
    BUY: "The stock is the one that leaves the fewest parts short over their lead times, for its "
    "cost.",
}
_BESIDES_ORDERS = {PART: REPAIRS.key, BUY: PARTS.key}
_slide = partial(SavedSlide, "Depot")
_USUAL = (
    _slide(BUY, "What to buy"),
    _slide(BUY, "The stock list", "table"),
    _slide(HURTS, "What hurts most"),
    _slide(DEMAND, "Demand to expect"),
    _slide(PART, "One part's history"),
)


def _can_show(project: Project, view: str) -> bool:
    return ORDERS.key in project.tables or _BESIDES_ORDERS.get(view) in project.tables


def _budget(_: Project, view: str, page: Page) -> SlideSlider | None:
    if not (isinstance(result := page.result, StockResult) and result.plan.options.most_useful):
        return None
    now = result.plan.chosen.cost if result.plan.budget is None else result.plan.budget
    return SlideSlider(
        labelled("Budget", result.needs.parts.currency),
        0.0,
        max(result.plan.options.most_useful, now),
        now,
        lambda project, value: project.changing(DepotSettings, aim="budget", budget=value),
    )


SLIDES = TabSlides(
    {
        HURTS: pages.hurts_page,
        PART: pages.part_page,
        DEMAND: pages.demand_page,
        BUY: pages.stock_page,
    },
    _can_show,
    _METHODS.__getitem__,
    lambda project: [slide for slide in _USUAL if _can_show(project, slide.view)],
    _budget,
)
