"""What an analysis contributes to the report and the briefing. No Qt: built in workers."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import ModuleType

from core.areas import AS_SHOWN
from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.results import ResultTable
from gui.plots.figure import Figure

TABS = tuple(area.tab for area in AS_SHOWN if area.tab)


@dataclass(frozen=True)
class Finding:
    """One plain sentence and the figure that shows it: a slide in a briefing."""

    sentence: str
    figure: Figure | None = None


@dataclass(frozen=True)
class WhatIf:
    """The one control left in a briefing. `applied` returns the project with a new value."""

    label: str
    low: float
    high: float
    value: float
    applied: Callable[[Project, float], Project]
    unit: str = ""


@dataclass(frozen=True)
class Section:
    """`findings` come most important first; `figures` are further ones, for the report alone.

    `repeat` lists, as (name, value), each setting needed to repeat the analysis.
    """

    title: str
    findings: Sequence[Finding]
    figures: Sequence[Figure] = ()
    tables: Sequence[ResultTable] = ()
    problems: Sequence[Problem] = ()
    repeat: Sequence[tuple[str, str]] = ()
    what_if: WhatIf | None = None


def load_analysis(tab: str) -> ModuleType:
    """The tab's `section` module. The first call is slow: it loads what the tab computes with."""
    return importlib.import_module(f"gui.tabs.{tab.lower()}.section")


def used_tabs(project: Project) -> list[str]:
    """The tabs that the project holds input for."""
    return [tab for tab in TABS if load_analysis(tab).is_used(project)]


def build_sections(tab: str, project: Project, progress: Progress) -> list[Section]:
    """A tab's sections, recomputed from the project. Refused input raises `InputError`."""
    module = load_analysis(tab)
    return list(module.sections(project, progress)) if module.is_used(project) else []
