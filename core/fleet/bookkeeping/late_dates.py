"""A few dates long after all the others. Taken on trust, one slip would age the whole fleet."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Ints
from core.errors import Cure, Problem
from core.fleet.clock import spelt
from core.fleet.inventory import Inventory
from core.fleet.settings import FleetSettings
from core.formatting import counted
from core.life.data import LifeData
from core.project.project import Project
from core.records.changes import excluding_rows
from core.records.exclusions import MOST_SINGLE_ROWS
from core.units import DAYS_A_YEAR
from core.wording import listed

_FEWEST_OTHERS = 5
_LEAST_GAP = np.timedelta64(180, "D")


@dataclass(frozen=True, eq=False)
class LateDates:
    """The table's `rows` run to `latest`, and all the other records end on `usual`."""

    rows: Ints
    latest: np.datetime64
    usual: np.datetime64


def late_dates(data: LifeData, inventory: Inventory) -> LateDates | None:
    """The gap must be long beside the time that a round of inspections takes."""
    if data.seen is None or data.rows is None:
        return None
    dated, units = np.flatnonzero(~np.isnat(data.seen)), inventory.counts.sum()
    running = data.seen[inventory.records]
    order = dated[np.argsort(data.seen[dated])[::-1]]
    few = max(1, min(3, units // 20), units // 100)
    dates = data.seen[order[: np.searchsorted(np.cumsum(data.count[order]), few, "right") + 1]]
    for last in np.flatnonzero(dates[:-1] - dates[1:] > _LEAST_GAP)[::-1]:
        usual = dates[last + 1]
        others = running <= usual
        if inventory.counts[others].sum() < _FEWEST_OTHERS:
            continue
        begun = np.sort(running[others])[others.sum() // 10]
        if dates[last] - usual > (usual - begun) / 2:
            return LateDates(np.unique(data.rows[order[: last + 1]]), dates[0], usual)
    return None


def late_date_problem(late: LateDates, column: str | None, trusted: bool) -> Problem:
    rows, one = late.rows.tolist(), len(late.rows) == 1
    years = (late.latest - late.usual) / np.timedelta64(1, "D") / DAYS_A_YEAR
    gap, usual = counted(round(years, 1), "year"), late.usual.astype("M8[D]")
    named = listed([str(row + 1) for row in rows[:4]], 4, total=len(rows))
    message = (
        f"{f'Row {named} is dated' if one else f'Rows {named} are dated up to'} "
        f"{late.latest.astype('M8[D]')}, {gap} after all the others. Is that right? "
    )
    if trusted:
        message += "It is taken to be, so every other unit is aged by that much more use."
    else:
        message += (
            f"For now the records are taken to end on {spelt(usual.item())}. If it is mistyped, "
            "correct it in the table."
        )
    label, word = ("It is mistyped", "doubt") if trusted else ("The date is right", "trust")
    edit = partial(Project.changing, kind=FleetSettings, late_dates=word)
    cures = [Cure(label, edit, ("--late-dates", word))]
    if len(rows) <= MOST_SINGLE_ROWS:
        edit = partial(excluding_rows, rows=rows, reason="dated long after the other records")
        option = "--exclude-rows", ",".join(str(row + 1) for row in rows)
        cures.append(Cure(f"Leave out the row{'' if one else 's'}", edit, option))
    return Problem(message, "warning", rows[0], column, code="late-date", cures=tuple(cures))
