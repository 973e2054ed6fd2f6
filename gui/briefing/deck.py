"""Which slides a project has, and what each shows now. No Qt: built in workers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.errors import InputError, Problem
from core.progress import Progress
from core.project.acknowledged import parted
from core.project.project import Project
from core.project.settings import BriefingSettings, SavedSlide
from core.results import ResultTable
from gui.briefing.offer import SlideSlider, slides_of
from gui.pages.page import Page
from gui.plots.edits import edited
from gui.plots.figure import Figure
from gui.report.selection import left_out_tabs
from gui.section import TABS, used_tabs

NO_SLIDES = "There are no slides. Open some data, or press “Add to briefing” on a view."
_LEAST_ROWS = 4
# What to buy or take out of service comes before the life that it rests on.
_DECISION_FIRST = ("Depot", "Engines", "Damage", "Models", "Fleet", "Likelihood")


@dataclass(frozen=True, eq=False)
class Slide:
    """A saved slide with its view's page. One that has a `fault` shows that and nothing else."""

    saved: SavedSlide
    page: Page
    slider: SlideSlider | None = None
    open_problems: Sequence[Problem] = ()
    fault: Problem | None = None

    @property
    def title(self) -> str:
        return title_of(self.saved)

    @property
    def sentence(self) -> str:
        return self.fault.message if self.fault else self.page.sentence or self.page.aside

    @property
    def exhibit(self) -> Figure | ResultTable | None:
        held = self.page.drawn if self.saved.shows == "plot" else self.page.listed
        return held[self.saved.place] if 0 <= self.saved.place < len(held) else None

    @property
    def remark(self) -> str:
        """The user's note. A later plot or table also gets the second finding, often its own."""
        second = self.page.aside if self.page.sentence and self.saved.place else ""
        return f"{second} {self.saved.note}".strip()

    @property
    def caveats(self) -> list[str]:
        """The errors, then the warnings. Those acknowledged show on a doubted answer alone."""
        shown = self.page.problems if not self.page.trusted else self.open_problems
        grave = (p for kind in ("error", "warning") for p in shown if p.severity == kind)
        said = list(dict.fromkeys(problem.message for problem in grave))
        if self.exhibit is None and not self.page.is_blank:
            said.insert(0, f"The {self.saved.shows} chosen for this slide is not there now.")
        return said


def title_of(saved: SavedSlide) -> str:
    return saved.title.strip() or f"{saved.tab}: {saved.view}"


def build_slide(project: Project, saved: SavedSlide, progress: Progress) -> Slide:
    """A view that has gone, lacks its data or refuses them gives a slide that says so."""

    def lost(reason: str) -> Slide:
        said = Problem(f"This slide cannot be shown. {reason}", code="slide-not-shown")
        return Slide(saved, Page(), fault=said)

    if saved.tab not in TABS or saved.view not in (offer := slides_of(saved.tab)).views:
        return lost(f"{saved.tab} has no view “{saved.view}” now. Add another in its place.")
    if not offer.can_show(project, saved.view):
        return lost(f"The project lacks what “{saved.view}” on the {saved.tab} tab needs.")
    try:
        page = offer.views[saved.view](project, progress)
        if page.is_blank and not (page.sentence or page.aside):
            return lost(page.problems[0].message if page.problems else "Its view is empty.")
        page = replace(page, figures=[edited(figure, project) for figure in page.drawn])
        still_open, _ = parted(project, page.problems)
        return Slide(saved, page, offer.slider(project, saved.view, page), still_open)
    except InputError as refusal:
        return lost(str(refusal))


def build_deck(project: Project, progress: Progress) -> list[Slide]:
    """The user's slides or, until there are any, the usual ones that have something to show."""
    if (chosen := project.get(BriefingSettings).slides) is not None:
        return _built(project, chosen, progress)
    wanted = set(used_tabs(project)) - set(left_out_tabs(project))
    deck: list[Slide] = []
    for tab in (tab for tab in _DECISION_FIRST if tab in wanted):
        made = _built(project, slides_of(tab).usual(project), progress)
        # The first stays whatever it says, since why there is no answer is worth a slide.
        deck += made[:1] + [slide for slide in made[1:] if _earns_its_place(slide)]
    return deck


def _earns_its_place(slide: Slide) -> bool:
    shown = slide.exhibit
    return len(shown) >= _LEAST_ROWS if isinstance(shown, ResultTable) else shown is not None


def slide_list(project: Project, progress: Progress) -> tuple[SavedSlide, ...]:
    if (chosen := project.get(BriefingSettings).slides) is not None:
        return chosen
    return tuple(slide.saved for slide in build_deck(project, progress))


def slide_of_view(project: Project, tab: str, view: str, progress: Progress) -> SavedSlide:
    """It shows the view's first plot or, if there is none, its first table."""
    saved = SavedSlide(tab, view)
    page = build_slide(project, saved, progress).page
    return replace(saved, shows="table") if page.listed and not page.drawn else saved


def with_view_added(project: Project, progress: Progress, tab: str, view: str) -> Project:
    slides = *slide_list(project, progress), slide_of_view(project, tab, view, progress)
    return project.changing(BriefingSettings, slides=slides)


def _built(project: Project, listed: Sequence[SavedSlide], progress: Progress) -> list[Slide]:
    made = []
    for done, saved in enumerate(listed):
        progress(done / len(listed), f"Slides: {saved.tab}")
        made.append(build_slide(project, saved, progress))
    return made
