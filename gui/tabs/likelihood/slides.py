"""The Likelihood tab's views as slides. No Qt."""

from core.bayes.settings import PriorSettings
from core.project.project import Project
from core.project.settings import SavedSlide
from core.records.settings import LifeSettings
from core.records.source import has_life_data
from gui.briefing.offer import SlideSlider, TabSlides
from gui.tabs.likelihood import pages

_RATED = ("Contours", "Probability plot")
_METHOD = (
    "A life distribution is fitted by maximum likelihood. Units that still run count for the age "
    "that they have reached, and a failure found at an inspection for the interval before it."
)


def rated_life_slider(project: Project) -> SlideSlider | None:
    if not (rated := project.get(PriorSettings).rated_life):
        return None
    return SlideSlider(
        "Rated life",
        rated / 5,
        rated * 2,
        rated,
        lambda changed, value: changed.changing(PriorSettings, rated_life=value),
        project.get(LifeSettings).usage_unit,
    )


SLIDES = TabSlides(
    {
        "Contours": pages.warned(pages.contour_page),
        "Probability plot": pages.warned(pages.probability_page),
        "Survival and hazard": pages.warned(pages.survival_page),
        "Calculator": pages.warned(pages.calculator_page),
        "Groups and modes": pages.warned(pages.comparison_page),
    },
    lambda project, _: has_life_data(project),
    lambda _: _METHOD,
    lambda _: [SavedSlide("Likelihood", "Probability plot", "How long they last")],
    lambda project, view, _: rated_life_slider(project) if view in _RATED else None,
)
