"""The Data tab's views as slides. No Qt."""

from dataclasses import replace
from functools import partial

from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data
from gui.briefing.offer import TabSlides
from gui.pages.page import Page
from gui.tabs.data import pages

_METHOD = "The records as every analysis reads them, after any exclusions. Nothing is fitted."


def _summary(project: Project, progress: Progress) -> Page:
    """The count of each kind of record stands in for the editor."""
    page = pages.table_page(project, progress)
    return replace(page, tables=[page.result.kinds])


SLIDES = TabSlides(
    {
        "Table": _summary,
        "Records": partial(pages.reviewed_page, pages.records_page),
        "Two columns": partial(pages.reviewed_page, pages.scatter_page),
        "Usage": partial(pages.reviewed_page, pages.usage_page),
        "Exclusions": partial(pages.reviewed_page, pages.exclusions_page),
    },
    lambda project, _: has_life_data(project),
    lambda _: _METHOD,
)
