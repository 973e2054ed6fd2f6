"""The Fleet tab's views as slides. No Qt."""

from dataclasses import replace
from functools import partial

from core.fleet.back_test.track_record import track_record
from core.fleet.settings import FleetSettings
from core.fleet.study import FleetStudy, fleet_study
from core.formatting import labelled
from core.progress import Progress
from core.project.project import Project
from core.project.settings import SavedSlide
from core.records.source import has_life_data
from gui.briefing.offer import SlideSlider, TabSlides
from gui.pages.page import Page
from gui.tabs.fleet.back_test import qualified
from gui.tabs.fleet.views import FORECAST, HOW_SURE, SITES, SPARES, VIEWS, page_with_caveats

_METHOD = (
    "A life is learnt from the failures and the survivors. Each running unit's chance of failing "
    "follows from its age and the usage ahead of it, and counts add those chances up. Their ranges "
    "allow both for chance and for what is not known about the life."
)
_slide = partial(SavedSlide, "Fleet")
_USUAL = (
    _slide(SPARES, "Spares to hold"),
    _slide(SPARES, "Units to watch", "table"),
    _slide(FORECAST, "Failures to expect", place=1),
    _slide(SITES, "Where they will fail"),
    _slide(HOW_SURE, "How sure this is"),
)


def _page(view: str, project: Project, progress: Progress) -> Page:
    study = fleet_study(project, progress)
    page = replace(page_with_caveats(view, project, study, progress), result=study)
    return page if view == HOW_SURE else qualified(page, track_record(project, progress))


def _slider(_: Project, view: str, page: Page) -> SlideSlider | None:
    def setting(name: str, label: str, now: float, low: float, high: float) -> SlideSlider:
        def applied(project: Project, value: float) -> Project:
            return project.changing(FleetSettings, **{name: value})

        return SlideSlider(label, min(low, now), max(high, now), now, applied)

    study: FleetStudy = page.result
    if view == HOW_SURE or study.life.bound or not study.fleet.units:
        return None
    if study.clock.yearly:
        return setting("usage_factor", "Usage factor", study.factor, 0.25, 3.0)
    usual, label = study.usual_ahead, labelled("Further usage of each unit", study.unit)
    return setting("ahead", label, study.clock.horizon, usual / 10, usual * 5)


SLIDES = TabSlides(
    {view: partial(_page, view) for view in VIEWS},
    lambda project, _: has_life_data(project),
    lambda _: _METHOD,
    lambda _: _USUAL,
    _slider,
)
