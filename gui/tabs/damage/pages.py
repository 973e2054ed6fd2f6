"""What a tool's view shows: its result, an invitation to go on, or every fault. No Qt."""

from contextlib import suppress
from dataclasses import replace

from core.damage.settings import WearSettings
from core.damage.severity.classes import with_cures
from core.damage.wear.archard import one_off_wear
from core.errors import InputError, Problem
from core.progress import Progress
from core.project.project import Project
from core.tables.roles.findings import CellProblem, TableFaults
from core.wording import capitalised
from gui.pages.page import Page
from gui.tabs.damage.analyses import WEAR, Analysis

_NEXT_STEPS = ("setting-missing", "more-readings-needed")


def tool_page(analysis: Analysis, project: Project, progress: Progress) -> Page:
    if not analysis.has_tables(project):
        return Page(one_off_sentence(project) if analysis is WEAR else "")
    try:
        return analysis.page(project, progress)
    except TableFaults as faults:
        errors = [problem for problem in faults.problems if problem.severity == "error"]
        if not all(_is_unfinished(project, error) for error in errors):
            problems = with_cures(project, faults.problems)
            return Page("There is no result until the input is put right.", problems=problems)
        blanks = [replace(error, severity="note") for error in errors if error.code != "no-rows"]
        if blanks:
            return Page("Fill in the marked cells.", problems=blanks)
        table, _, step = errors[0].message.partition(": ")
        return Page(f"{capitalised(step).removesuffix('.')}, under “{table}”.")
    except InputError as refusal:
        if refusal.problem.code not in _NEXT_STEPS:
            raise
        return Page(str(refusal), [analysis.preview(project, progress)] if analysis.preview else ())


def one_off_sentence(project: Project) -> str:
    with suppress(InputError):
        return one_off_wear(project.get(WearSettings)).sentence
    return ""


def _is_unfinished(project: Project, error: Problem) -> bool:
    """An empty table, or a blank in one that is being typed. In a file, a blank is a fault."""
    table = project.tables.get(error.table) if isinstance(error, CellProblem) else None
    typed = table is not None and table.lines is None
    return error.code == "no-rows" or (error.code == "blank-cell" and typed)
