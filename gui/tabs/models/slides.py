"""The Models tab's views as slides. No Qt."""

from functools import partial

from core.models.curves import service_range
from core.models.settings import ModelsSettings, PlannerSettings
from core.models.study import read_study
from core.project.project import Project
from core.project.settings import SavedSlide
from core.records.source import has_life_data
from gui.briefing.offer import SlideSlider, TabSlides
from gui.pages.page import Page
from gui.tabs.models import pages, planner_pages

_PLANNER = "Test planner"
_FITTED = (
    "Life is regressed on stress by maximum likelihood, and rival models are compared by their "
    "likelihoods. A result at a stress that was not tested holds only if the law does there too."
)
_SIMULATED = "Each plan is simulated many times from the planning values, and each run is fitted."
_slide = partial(SavedSlide, "Models")


def _usual(project: Project) -> list[SavedSlide]:
    settings, slides = project.get(ModelsSettings), []
    if has_life_data(project):
        if settings.mission_life is not None or settings.service_stress is not None:
            slides.append(_slide("Service", "Reliability in service"))
        slides += [
            _slide("Compare", "Which model to believe"),
            _slide("Estimates", "How life depends on stress"),
            _slide("Blocks", "Whether the batches differ"),
        ]
    planner = project.get(PlannerSettings)
    if planner != PlannerSettings(question=planner.question):
        slides.append(_slide(_PLANNER, "The test plan"))
    return slides


def _service_stress(project: Project, view: str, _: Page) -> SlideSlider | None:
    if view != "Service" or (study := read_study(project)).stress is None:
        return None
    (low, high), value = service_range(study), project.get(ModelsSettings).service_stress
    value = float(study.stress.values.min()) if value is None else value
    return SlideSlider(
        f"Service {study.stress.words}",
        min(low, value),
        max(high, value),
        value,
        lambda changed, stress: changed.changing(ModelsSettings, service_stress=stress),
        study.stress.unit,
    )


SLIDES = TabSlides(
    {
        "Compare": pages.compare_page,
        "Estimates": pages.estimates_page,
        "Blocks": pages.blocks_page,
        "Ramp": pages.ramp_page,
        "Service": pages.service_page,
        _PLANNER: planner_pages.pilot_page,
    },
    lambda project, view: view == _PLANNER or has_life_data(project),
    lambda view: _SIMULATED if view == _PLANNER else _FITTED,
    _usual,
    _service_stress,
)
