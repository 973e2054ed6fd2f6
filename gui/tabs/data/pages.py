"""What each view of the Data tab shows. No Qt: built in workers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from core.errors import InputError
from core.progress import Progress
from core.project.project import Project
from core.records import overview
from core.records.exploring.scatter import scatter_of
from core.records.exploring.usage import usage_of
from core.records.reading import Review
from core.records.settings import LifeSettings
from core.records.source import life_data, life_review, life_table
from core.results import ResultTable
from gui.pages.page import Page
from gui.tabs.data.figures import gains_figure, point_rows, ranking_figure, scatter_figure


@dataclass(frozen=True, eq=False)
class Reviewed:
    """The result of every page, which the questions at the left follow. `own` is the view's."""

    project: Project
    review: Review
    kinds: ResultTable | None
    own: Any = None


def reviewed_page(
    build: Callable[[Project, Progress], Page], project: Project, progress: Progress
) -> Page:
    """A view's page, with the first error and all that has a cure. The Table view lists more."""
    review = life_review(project, progress)
    try:
        page = build(project, progress)
    except InputError as refusal:
        page = Page(problems=[refusal.problem] if review.reading else [])
    sentence = (review.reading and page.sentence) or overview.overview_sentence(review)
    if not len(life_table(project)):
        sentence = "Type a row for each unit: its age, and “failed” or “running”."
    errors = [problem for problem in review.brief if problem.severity == "error"]
    curable = [
        p for p in review.brief if p.severity != "error" and any(cure.edit for cure in p.cures)
    ]
    kinds = overview.kinds_table(review.reading) if review.reading else None
    return replace(
        page,
        sentence=sentence,
        problems=[*errors[:1], *page.problems, *curable],
        result=Reviewed(project, review, kinds, page.result),
    )


def table_page(project: Project, progress: Progress) -> Page:
    page = reviewed_page(lambda *_: Page(), project, progress)
    # A row that is being typed is incomplete for a moment, and the table must not jump.
    return page if life_table(project).sources else replace(page, problems=())


def records_page(project: Project, progress: Progress) -> Page:
    """The parsed records, just as every analysis gets them."""
    table = overview.records_table(life_data(project, progress))
    return Page(
        "Check that these records say what happened: every analysis reads them.", tables=[table]
    )


def scatter_page(project: Project, progress: Progress) -> Page:
    scatter = scatter_of(project, progress)
    rows = point_rows(scatter)
    hidden = len(scatter.table) - sum(map(len, rows.values()))
    lacking = f" Rows that lack a value are not shown ({hidden:,})." if hidden else ""
    aside = f"Click a point to exclude it, or to restore it.{lacking}"
    return Page(scatter.sentence, [scatter_figure(scatter)], aside=aside, result=(scatter, rows))


def usage_page(project: Project, progress: Progress) -> Page:
    usage = usage_of(project, progress)
    gains = gains_figure(usage.gains, usage.data.usage_unit) if usage.gains else None
    return Page(usage.sentence, [ranking_figure(usage), gains], [usage.summary])


def exclusions_page(project: Project, progress: Progress) -> Page:
    settings = project.get(LifeSettings)
    table = overview.exclusions_table(settings, life_review(project, progress))
    sentence = "Nothing is excluded."
    if settings.exclusions:
        sentence = "Check the reason for each exclusion: the report gives it."
    return Page(sentence, tables=[table], result=settings.exclusions)
