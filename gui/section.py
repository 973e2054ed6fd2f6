"""What an analysis contributes to the report. No Qt: built in workers."""

import importlib
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from types import ModuleType
from typing import TYPE_CHECKING

from core.areas import AS_SHOWN
from core.errors import InputError, Problem
from core.formatting import counted
from core.progress import Progress
from core.project.project import Project
from core.results import ResultTable
from gui.pages.page import Page
from gui.plots.figure import Figure

if TYPE_CHECKING:
    from core.life.data import LifeData

TABS = tuple(area.tab for area in AS_SHOWN if area.tab)


@dataclass(frozen=True)
class Finding:
    """One plain sentence and the figure that shows it.

    The report keeps for its `appendix` a check, or a second figure for a question that has one.
    """

    sentence: str
    figure: Figure | None = None
    appendix: bool = False


@dataclass(frozen=True)
class KeyNumber:
    """A figure to print large, and the words that follow it."""

    value: str
    meaning: str


@dataclass(frozen=True)
class Decision:
    """What a section offers the one-page brief.

    The `page` gives the answer, the plots that prove it, its caveats and whether it is trusted.
    Its table, if it has one, lists the units to watch, worst first. `further` is more advice,
    `reasons` are given if it leads, and `basis` says what it rests on. Unless it `acts`, by saying
    what to do, it stands behind the decisions that do.
    """

    page: Page
    further: Sequence[str] = ()
    _: KW_ONLY
    reasons: Sequence[str] = ()
    numbers: Sequence[KeyNumber] = ()
    basis: str = ""
    acts: bool = True


@dataclass(frozen=True)
class Section:
    """`findings` come most important first; `figures` are further ones.

    `repeat` lists, as (name, value), each setting needed to repeat the analysis. `second_to`
    names a tab that answers the same question: with that in the report, this is in the appendix.
    """

    title: str
    findings: Sequence[Finding]
    figures: Sequence[Figure] = ()
    tables: Sequence[ResultTable] = ()
    problems: Sequence[Problem] = ()
    repeat: Sequence[tuple[str, str]] = ()
    _: KW_ONLY
    decision: Decision | None = None
    second_to: str = ""
    refusal: Problem | None = None


def excerpt(
    table: ResultTable, title: str, columns: Sequence[int], rows: int | None = None
) -> ResultTable:
    """Some columns of a table's first `rows`, without its note, for a decision's page."""
    picked = [(table.headings[c], table.columns[c][:rows]) for c in columns]
    return ResultTable.of_columns(title, picked)


def basis_of(data: "LifeData") -> str:
    return f"It rests on {counted(data.failures, 'failure')} among {counted(data.units, 'unit')}."


def no_result(title: str, refusal: InputError, problems: Sequence[Problem] = ()) -> Section:
    """For a part of a tab that its input rules out, where other parts stand."""
    finding = Finding(f"There is no result. {refusal}")
    return Section(title, [finding], problems=problems, refusal=refusal.problem)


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
