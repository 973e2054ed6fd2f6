"""What a tab offers the briefing, as `SLIDES` in its `slides.py`. No Qt."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from core.progress import Progress
from core.project.project import Project
from core.project.settings import SavedSlide
from gui.pages.page import Page

PageBuilder = Callable[[Project, Progress], Page]


@dataclass(frozen=True)
class SlideSlider:
    """The one control on a slide. `applied` returns a project with a new value."""

    label: str
    low: float
    high: float
    value: float
    applied: Callable[[Project, float], Project]
    unit: str = ""


@dataclass(frozen=True)
class TabSlides:
    """`views` builds each view's page from the project alone, where `can_show(project, view)`.

    `usual` lists the default slides of a tab that is in use, the decision first. `method(view)`
    is for the speaker's notes. `slider(project, view, page)` runs in the worker.
    """

    views: Mapping[str, PageBuilder]
    can_show: Callable[[Project, str], bool]
    method: Callable[[str], str]
    usual: Callable[[Project], Sequence[SavedSlide]] = lambda _: ()
    slider: Callable[[Project, str, Page], SlideSlider | None] = lambda *_: None


def slides_of(tab: str) -> TabSlides:
    """The first call is slow: it loads what the tab computes with."""
    return importlib.import_module(f"gui.tabs.{tab.lower()}.slides").SLIDES
