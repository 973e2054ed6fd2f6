"""What an analysis contributes to the report and the briefing. No Qt: built in workers."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.results import ResultTable
from gui.plots.figure import Figure

TABS = ("Data", "Likelihood", "Sampler", "Fleet", "Models", "Damage", "Engines")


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


def is_used(tab: str, project: Project) -> bool:
    """Whether the project holds input for this tab. Computes nothing."""
    return bool(importlib.import_module(f"gui.tabs.{tab.lower()}.section").is_used(project))


def build_sections(tab: str, project: Project, progress: Progress) -> list[Section]:
    """A tab's sections, recomputed from the project. Refused input raises `InputError`."""
    module = importlib.import_module(f"gui.tabs.{tab.lower()}.section")
    return list(module.sections(project, progress)) if module.is_used(project) else []
