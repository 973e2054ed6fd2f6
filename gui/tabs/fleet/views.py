"""The Fleet tab's views. Each answers one question of a planner's, from one or two pages. No Qt."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from core.fleet.back_test.track_record import TrackRecord, track_record
from core.fleet.caveats import past_start_problems
from core.fleet.forecasts.register import risk_register
from core.fleet.study import FleetStudy
from core.progress import Progress
from core.project.project import Project
from core.records.source import life_table
from gui.pages.page import Page
from gui.tabs.fleet import pages
from gui.tabs.fleet.back_test import back_test_page

SPARES, FORECAST, SITES, MAINTENANCE, WHAT_IF, HOW_SURE = (
    "Spares and risks",
    "Forecast",
    "Sites",
    "Maintenance",
    "What if",
    "How sure",
)
_ASSUME = "To get a forecast, say what you know of such units."
_HOW_TO_ASSUME = (
    "Press a button above, or under “Life” on the left type a range for the shape, or a rated "
    "life and what to take it as."
)


def _joined(first: Page, second: Page) -> Page:
    """The second page's answer becomes the aside."""
    return Page(
        first.sentence,
        [*first.drawn, *second.drawn],
        [*first.listed, *second.listed],
        [*first.problems, *second.problems],
        "" if second.sentence == first.sentence else second.sentence,
    )


def _spares(study: FleetStudy, progress: Progress) -> Page:
    """The one view that counts the idle and the withdrawn units."""
    register = risk_register(study, progress)
    spares = pages.spares_page(study, progress, register.sentence)
    return replace(spares, tables=[register.table, *spares.tables], result=register)


def _forecast(study: FleetStudy, progress: Progress) -> Page:
    return _joined(pages.forecast_page(study, progress), pages.size_page(study, progress))


def _maintenance(study: FleetStudy, progress: Progress) -> Page:
    return _joined(pages.inspection_page(study, progress), pages.replacement_page(study, progress))


def _what_if(study: FleetStudy, progress: Progress) -> Page:
    return _joined(*pages.what_if_pages(study, progress))


VIEWS: dict[str, Callable[[FleetStudy, Progress], Page]] = {
    SPARES: _spares,
    FORECAST: _forecast,
    SITES: pages.sites_page,
    MAINTENANCE: _maintenance,
    WHAT_IF: _what_if,
    HOW_SURE: pages.lives_page,
}


def view_page(title: str, study: FleetStudy, progress: Progress) -> Page:
    if not study.fleet.units:
        if title == MAINTENANCE and not study.life.bound:
            return pages.replacement_page(study, progress)
        return Page(f"{study.empty_sentence} Add the running units in the Data tab.")
    if bound := study.life.bound:
        if title == HOW_SURE:
            return pages.bound_page(bound)
        return Page(f"{_ASSUME} {bound.sentence}", aside=_HOW_TO_ASSUME)
    return VIEWS[title](replace(study, mentions_idle=title == SPARES), progress)


def with_track_record(lives: Page, record: TrackRecord | None) -> Page:
    """Forecasts tried on the past are the better evidence, so they lead where there are any."""
    past = back_test_page(record)
    return _joined(lives, past) if past.is_blank else _joined(past, lives)


def page_with_caveats(title: str, project: Project, study: FleetStudy, progress: Progress) -> Page:
    """A view's page, with the problems of the study behind it."""
    page, past = view_page(title, study, progress), []
    if title == HOW_SURE:
        page = with_track_record(page, track_record(project, progress))
    if study.fleet.units:
        past = past_start_problems(study.clock, date.today(), _is_made_up(project))
    return replace(page, problems=[*past, *study.problems, *page.problems])


def _is_made_up(project: Project) -> bool:
    sources = life_table(project).sources
    return bool(sources) and all(source.synthetic for source in sources)
