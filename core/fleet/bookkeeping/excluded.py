"""Leaving a unit out of the fit is one thing, and leaving it out of the fleet another."""

from dataclasses import replace
from functools import partial

import numpy as np

from core.arrays import Flags
from core.errors import Cure, Problem
from core.formatting import counted
from core.life.data import LifeData
from core.progress import Progress
from core.project.project import Project
from core.records.exclusions import describe, rows_of, with_scope
from core.records.reading import LifeReading
from core.records.settings import LifeSettings, Scope
from core.records.source import life_reading, life_review, life_table
from core.wording import listed

_ANSWERS: dict[Scope, tuple[str, str]] = {
    "fit": ("Only from the fit", "They are still in service, so forecast their failures too."),
    "fleet": ("Only from the fleet", "They have left service, but their records tell of life."),
    "both": ("From both", "They have left service, or their records are wrong."),
}
_DONE: dict[Scope | None, str] = {
    None: "Left out of both the fit and the fleet, so no spares are held for {}. Is that meant?",
    "both": "Left out of both the fit and the fleet: {}.",
    "fit": "Left out of the fit, but forecast with the fleet: {}.",
    "fleet": "Left out of the fleet, but not of the fitted life: {}.",
}


def fleet_reading(project: Project, progress: Progress) -> LifeReading:
    """With the units that are left out of the fit alone."""
    kept = [e for e in project.get(LifeSettings).exclusions if e.scope != "fit"]
    return life_reading(project.changing(LifeSettings, exclusions=tuple(kept)), progress)


def out_of_fleet(project: Project, data: LifeData) -> Flags:
    """The records that are left out of the fleet alone."""
    table, exclusions = life_table(project), project.get(LifeSettings).exclusions
    marked = np.zeros(len(table), dtype=bool)
    for exclusion in exclusions:
        if exclusion.scope == "fleet":
            marked[rows_of(table, exclusion)] = True
    return marked[data.rows]


def exclusion_problems(project: Project, progress: Progress) -> list[Problem]:
    """Says what was done with the excluded units that still run, and offers the other ways."""
    exclusions, table = project.get(LifeSettings).exclusions, life_table(project)
    if not exclusions or (everyone := _restored(project, progress)) is None:
        return []
    rows, serials = np.asarray(everyone.rows), everyone.serials
    running = np.bincount(rows, everyone.count * everyone.running, len(table))
    review = life_review(project, progress)
    if (reading := review.require_reading()).log and serials is not None:
        # Without its latest inspection, a unit is still there.
        present = set(np.asarray(reading.data.serials))
        for record in np.flatnonzero(review.excluded[rows]):
            running[rows[record]] *= serials[record] not in present
    problems = []
    for scope, done in _DONE.items():
        found = {e: rows_of(table, e) for e in exclusions if e.scope == scope}
        if not (which := [e for e, own in found.items() if running[own].any()]):
            continue
        units = running[np.unique(np.concatenate([found[e] for e in which]))].sum()
        names = listed([describe(replace(e, scope=None)) for e in which], 3)
        message = done.format(f"{counted(units, 'running unit')} ({names})")
        cures = tuple(
            Cure(label, partial(with_scope, which=which, scope=to), ("--exclude-from", to), detail)
            for to, (label, detail) in _ANSWERS.items()
            if to != scope
        )
        problems.append(
            Problem(message, "note" if scope else "warning", code="exclusion-scope", cures=cures)
        )
    return problems


def _restored(project: Project, progress: Progress) -> LifeData | None:
    """With the excluded rows back. Single rows stay out if they hold faults; None if others do."""
    exclusions = project.get(LifeSettings).exclusions
    for kept in (), tuple(e for e in exclusions if e.single):
        if reading := life_review(
            project.changing(LifeSettings, exclusions=kept), progress
        ).reading:
            return reading.data
    return None
