"""The most critical failure modes, from a maintenance export or an FMECA sheet."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.damage.forms import MODES
from core.damage.results.failure_modes import MEASURES, TOP, ModeRanking
from core.damage.settings import Measure, ModeSettings, RootCause
from core.errors import Cure, InputError, Problem
from core.formatting import number
from core.progress import SILENT, Progress
from core.project.project import Project
from core.tables.levels import Classes, classes_of, name_key
from core.tables.roles.reader import RoleReader
from core.wording import listed

FORMULA = (
    "Share = a mode's count, cost or downtime / that of all modes;   "
    "risk priority number (RPN) = severity × occurrence × detection"
)
_SCORES = ("severity", "occurrence", "detection")


def measures(project: Project) -> list[Measure]:
    """What the table's columns allow modes to be ranked by, the natural one first."""
    roles = MODES.columns(project).keys()
    amounts: list[Measure] = [m for m in ("cost", "downtime") if m in roles]
    if "rpn" in roles or roles >= set(_SCORES):
        return ["rpn", *amounts]
    return ["count", *amounts]


def root_cause(project: Project, mode: str) -> RootCause:
    causes = project.get(ModeSettings).causes
    found = next((c for c in causes if name_key(c.mode) == name_key(mode)), RootCause(mode))
    return replace(found, mode=mode)


def with_root_cause(project: Project, cause: RootCause) -> Project:
    others = [
        c for c in project.get(ModeSettings).causes if name_key(c.mode) != name_key(cause.mode)
    ]
    return project.changing(ModeSettings, causes=(*others, cause))


def rank_modes(project: Project, progress: Progress = SILENT) -> ModeRanking:
    """Rows of one mode are summed or, for the RPN, represented by their highest."""
    problems: list[Problem] = []
    cells = MODES.reader(project, problems, progress)
    cells.require("a row for each repair, or for each failure mode")
    cells.finish()
    possible = measures(project)
    measure = project.get(ModeSettings).rank_by or possible[0]
    if measure not in possible:
        raise InputError(
            f"The table has no columns for ranking by {MEASURES[measure].lower()}. Choose them, "
            f"or rank by {listed((MEASURES[m].lower() for m in possible), last='or')}.",
            code="role-missing",
            cures=[_ranking_by(other) for other in possible],
        )
    modes = cells.classes("mode")
    if cells.has("item"):
        pairs = zip(cells.texts("item"), cells.texts("mode"), strict=True)
        modes = classes_of([f"{i}: {m}" if i and m else m for i, m in pairs], progress)
    unit = ""
    if measure == "rpn":
        values = _priority_numbers(cells, modes)
    elif measure == "count" and not cells.has("count"):
        values = modes.total(np.ones(len(cells)))
    else:
        values = modes.total(cells.numbers(measure))
        unit = cells.stated_unit(measure, ("h", "hours", "days", "EUR", "USD", "GBP"))
    cells.finish()
    if not values.any():
        cells.report("every entry is zero, so there is nothing to rank.", measure)
        cells.finish()
    order = np.argsort(-values, kind="stable")
    names, values = tuple(modes.names[at] for at in order), values[order]
    if len(names) > TOP and values[TOP] == values[TOP - 1]:
        tied = listed(f"“{names[at]}”" for at in np.flatnonzero(values == values[TOP]))
        problems.append(
            Problem(
                f"{tied} tie, so the table's order settles the top five.", "note", code="tied-ranks"
            )
        )
    top = tuple(root_cause(project, name) for name in names[:TOP])
    return ModeRanking(measure, unit, names, values, top, tuple(problems))


def _ranking_by(measure: Measure) -> Cure:
    label = f"Rank by {MEASURES[measure].lower()}"
    return Cure(label, lambda project: project.changing(ModeSettings, rank_by=measure))


def _priority_numbers(cells: RoleReader, modes: Classes) -> Floats:
    if cells.columns.keys() >= set(_SCORES):
        scores = [cells.numbers(role, low=1, high=10) for role in _SCORES]
        for role, score in zip(_SCORES, scores, strict=True):
            cells.faults(score % 1 > 0, role, "a score is a whole number from 1 to 10.")
        numbers = np.prod(scores, axis=0)
        if cells.has("rpn"):
            cells.faults(
                np.abs(cells.numbers("rpn", needed=False) - numbers) > 0,
                "rpn",
                lambda at: f"the three scores give {number(numbers[at])}, which is used instead.",
                "warning",
            )
    else:
        numbers = cells.numbers("rpn", low=1)
    cells.finish()
    if len(modes) < len(cells):
        cells.report("a mode with several rows takes its highest RPN.", severity="note")
    highest = np.zeros(len(modes))
    np.maximum.at(highest, modes.of_row, numbers)
    return highest
