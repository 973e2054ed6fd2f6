"""The Engines tab's views as slides. No Qt."""

from functools import partial

from core.engines.remaining.source import has_life_left
from core.engines.settings import AlarmSettings
from core.engines.source import has_engine_log
from core.project.project import Project
from core.project.settings import SavedSlide
from gui.briefing.offer import SlideSlider, TabSlides
from gui.pages.page import Page
from gui.tabs.engines import pages

_WATCH, _LIFE = "Watch list", "Life left"
_ALARMS = (
    "Turbine temperature is predicted from the conditions and the other sensors, as it behaved in "
    "training. What is left over is charted: a spike is one wild reading, and a drift is a "
    "weighted running mean that passes its limit."
)
_LIVES = (
    "Life left is learnt from engines that ran to failure. With none, each engine's drift is "
    "projected to the margin given."
)
_slide = partial(SavedSlide, "Engines")


def _usual(project: Project) -> list[SavedSlide]:
    watch = [_slide(_WATCH, "Drift, engine by engine"), _slide(_WATCH, "The watch list", "table")]
    if not has_life_left(project):
        return watch
    life = [_slide(_LIFE, "How long they have left"), _slide(_LIFE, "Life left by engine", "table")]
    return life + watch


def _drift_limit(_: Project, view: str, page: Page) -> SlideSlider | None:
    if not isinstance(page.result, pages.Charted):
        return None
    now = page.result.analysis.watch.sigmas
    return SlideSlider(
        "Drift limit",
        min(2.0, now),
        max(8.0, now),
        now,
        lambda project, sigmas: project.changing(AlarmSettings, drift_sigmas=sigmas),
        "sigmas",
    )


SLIDES = TabSlides(
    {
        _WATCH: partial(pages.engine_page, pages.watch_list),
        _LIFE: pages.life_left,
        "Each engine": partial(pages.engine_page, pages.each_engine),
        "Model": partial(pages.engine_page, pages.model),
        "Columns": partial(pages.engine_page, pages.columns),
    },
    lambda project, _: has_engine_log(project),
    lambda view: _LIVES if view == _LIFE else _ALARMS,
    _usual,
    _drift_limit,
)
