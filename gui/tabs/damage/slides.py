"""The Damage tab's tools as slides. No Qt."""

from functools import partial

from core.damage.results.power import PowerDamage
from core.damage.settings import DamageSettings, PowerSettings
from core.project.project import Project
from core.project.settings import SavedSlide
from gui.briefing.offer import SlideSlider, TabSlides
from gui.pages.page import Page
from gui.tabs.damage.analyses import ANALYSES, WEAR
from gui.tabs.damage.pages import tool_page

_BY_TITLE = {analysis.title: analysis for analysis in ANALYSES}
# The plot that bears a tool's answer out, where that is not its first.
_PROOF = {"wear": 1, "cycles": 2}


def _usual(project: Project) -> list[SavedSlide]:
    """The tool that the tab opens on comes first."""
    opening, slides = project.get(DamageSettings).view, []
    for tool in sorted(ANALYSES, key=lambda analysis: analysis.key != opening):
        if tool.is_filled(project):
            slide = partial(SavedSlide, "Damage", tool.title)
            slides.append(slide(tool.title, place=_PROOF.get(tool.key, 0)))
            slides.append(slide(f"{tool.title}: the figures", "table"))
    return slides or [SavedSlide("Damage", WEAR.title, WEAR.title)]


def _moved_hours(project: Project, _: str, page: Page) -> SlideSlider | None:
    if not (isinstance(page.result, PowerDamage) and (move := page.result.move) and move.most):
        return None
    return SlideSlider(
        f"Hours a year moved from setting {move.source} to {move.target}",
        0.0,
        move.most,
        project.get(PowerSettings).move_hours,
        lambda changed, hours: changed.changing(PowerSettings, move_hours=hours),
        "h",
    )


SLIDES = TabSlides(
    {title: partial(tool_page, analysis) for title, analysis in _BY_TITLE.items()},
    # Sliding wear answers for a single load and distance without a table.
    lambda project, view: view == WEAR.title or _BY_TITLE[view].has_tables(project),
    lambda view: _BY_TITLE[view].formula,
    _usual,
    _moved_hours,
)
