"""The Depot tab's four pages. No Qt: the report and the slides use them too."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.depot.orders.roles import ORDERS, PARTS
from core.depot.results.repairs import RepairResult
from core.depot.settings import DepotSettings
from core.depot.source import log_inputs, table_inputs
from core.depot.study import chosen_part, demand_outlook, one_part, what_hurts, what_to_buy
from core.progress import Progress
from core.project.project import Project
from gui.pages.page import Page
from gui.tabs.depot import figures

_NEXT = "Next, give the parts their prices and lead times, and What to buy will make the order."


def inputs_of(*fields: str, priced: bool = False) -> Callable[[Project], object]:
    """What a page depends on: the log, these settings and, if `priced`, the parts list."""

    def inputs(project: Project) -> object:
        chosen = [getattr(project.get(DepotSettings), field) for field in fields]
        return log_inputs(project), priced and table_inputs(project, PARTS), chosen

    return inputs


def with_ranking(
    build: Callable[[Project, Progress], Page], project: Project, progress: Progress
) -> Page:
    """The page's result becomes a pair, with the ranking that the fields list the parts by."""
    page = build(project, progress)
    hurts = what_hurts(project, progress) if ORDERS.key in project.tables else None
    return replace(page, result=(page.result, hurts))


def hurts_page(project: Project, progress: Progress) -> Page:
    hurts = what_hurts(project, progress)
    drawn = [figures.ranking_figure(hurts, hurts.parts, "Part")]
    if len(hurts.assets.names) > 1:
        drawn.append(figures.ranking_figure(hurts, hurts.assets, "Asset"))
    aside = "" if PARTS.key in project.tables else _NEXT
    return Page(hurts.sentence, drawn, hurts.tables, hurts.reading.problems, aside, result=hurts)


def part_page(project: Project, progress: Progress) -> Page:
    result = one_part(project, progress)
    if isinstance(result, RepairResult):
        drawn = [figures.mean_figure(result), figures.event_figure(result)]
        return Page(result.sentence, drawn, result.tables, result.problems, result=result)
    both = figures.life_figure(result), figures.ages_figure(result)
    drawn = [figure for figure in both if figure]
    return Page(result.sentence, drawn, result.tables, result.problems, result=result)


def demand_page(project: Project, progress: Progress) -> Page:
    result, by = demand_outlook(project, progress), project.get(DepotSettings).by
    part = chosen_part(project, progress)
    return Page(
        result.sentence(part),
        [figures.demand_figure(result, part, by)],
        [result.table, result.steps_table(by, np.array([part])), result.back_test_table],
        result.problems,
        result.back_test_sentence,
        selected=int(np.flatnonzero(result.order == part)[0]),
        result=result,
    )


def stock_page(project: Project, progress: Progress) -> Page:
    result, rest = what_to_buy(project, progress)
    unpriced = rest.table if len(rest.order) else None
    if result is None:
        return Page(rest.sentence, [figures.levels_figure(rest)], [unpriced], rest.problems)
    return Page(
        result.sentence,
        [figures.budget_figure(result)],
        [result.table, result.comparison_table, unpriced],
        result.problems,
        result.aside,
        result=result,
    )
