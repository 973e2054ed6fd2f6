"""What the user must say before a log can be analysed."""

from dataclasses import replace

import numpy as np

from core.engines import source
from core.engines.logs import rivals
from core.engines.logs.guessing import proposed_units
from core.engines.logs.monitoring import has_no_header
from core.engines.logs.problems import units_cure
from core.engines.logs.reading import check_roles
from core.engines.logs.roles import MEASURED_ROLES, PRESSURE_ROLES, EngineRoles
from core.engines.logs.units import units_in_force
from core.engines.settings import EngineSettings
from core.errors import Cure, Problem
from core.project.project import Project
from core.tables.table import Table
from core.wording import capitalised, listed, quoted

NO_COLUMN = "none"
"""Given for a role on the command line, where no column is to play it."""


def rival_question(table: Table, settings: EngineSettings) -> Problem | None:
    """The first doubt about which engine a row belongs to, or about the order of the rows."""
    roles = settings.roles
    if "engine" not in settings.settled and (found := rivals.splitter(table, roles)):
        name, whose = quoted(found.column), quoted(roles.engine) if roles.engine else "The log"
        parted = {r: getattr(found.roles, r) for r in ("engine", "aircraft")}
        cures = (
            _answer(table, roles, f"{name} tells engines apart", parted),
            _answer(table, roles, "It does not", {"aircraft": None}),
        )
        message = (
            f"{whose} has rows for several values of {name} over the same time. Are they "
            "different engines?"
        )
        return Problem(message, "error", column=found.column, code="engine-in-doubt", cures=cures)
    if "time" in settings.settled or roles.time is None:
        return None
    name, clock, row = quoted(roles.time), table.column(roles.time), None
    if restart := rivals.restart_row(table, roles):
        before, row = restart
        reason = (
            f"{name} of {_engine(table, roles, row)} goes back from {clock.text(before)} to "
            f"{clock.text(row)} in {table.place(row).lower()}, and covers the same span again."
        )
    elif rivals.is_label(table, roles):
        reason = f"{name} rises and falls, as if it named each flight and did not count them."
    else:
        return None
    cures = (
        _answer(table, roles, "The rows are in order", {"time": None}, row),
        _answer(table, roles, f"Sort them by {name}", {"time": roles.time}, row),
    )
    message = f"{reason} Are the rows in order of time?"
    return Problem(message, "error", row, roles.time, code="order-in-doubt", cures=cures)


def _engine(table: Table, roles: EngineRoles, row: int) -> str:
    parts = [table.column(name).text(row) for name in (roles.aircraft, roles.engine) if name]
    return " ".join(["engine", *parts]) if parts else "the engine"


def _answer(
    table: Table,
    roles: EngineRoles,
    label: str,
    given: dict[str, str | None],
    row: int | None = None,
) -> Cure:
    """Its detail tells of the first engines, or of the `row` in doubt, as they would be read."""

    def edit(project: Project) -> Project:
        for role, column in given.items():
            project = source.with_role(project, role, column)
        return project

    read = replace(roles, **given)
    engine = rivals.row_engines(table, read)
    firsts = np.sort(np.unique(engine, return_index=True)[1])[:3]
    time = rivals.clock_of(table.column(read.time)) if read.time else np.arange(len(table))
    said = []
    for at in firsts if "time" not in given else [row, row + 1] if row else firsts:
        own = engine == engine[at]
        whose = _engine(table, read, at)
        if "time" in given:
            place = int((time[own] < time[at]).sum()) + 1
            said.append(f"Row {at + 1:,} is reading {place:,} of {own.sum():,} for {whose}.")
        else:
            said.append(f"{capitalised(whose)} has {own.sum():,} readings.")
    options = (word for role, name in given.items() for word in (f"--{role}", name or NO_COLUMN))
    return Cure(label, edit, tuple(options), " ".join(said))


def open_question(table: Table, settings: EngineSettings) -> Problem | None:
    """None once every role has its column and every such column its unit.

    Units that the values suggest are a cure, and hold only once it is accepted.
    """
    roles = settings.roles
    if lacking := [f"the {role.title}" for role in roles.mapped().lacking()]:
        start = "This file has no header. Name its columns, or choose" * has_no_header(table)
        return Problem(
            f"{start or 'Choose'} the column that holds {listed(lacking)}.",
            "error",
            code="role-missing",
        )
    check_roles(table, roles)
    if question := rival_question(table, settings):
        return question
    known = units_in_force(table, roles, settings.units)
    unknown = {role: getattr(roles, role) for role in MEASURED_ROLES if not getattr(known, role)}
    if not unknown:
        return None
    units = proposed_units(table, roles, settings.units)
    sentence = f"The file gives no unit for {listed(unknown.values())}. Which is it logged in?"
    if len(unknown) > 1:
        sentence = sentence.replace("is it logged", "are they logged")
    cures = []
    if proposed := {role: unit for role in unknown if (unit := getattr(units, role))}:
        gauge = " Gauge pressures cannot be told from absolute ones." * any(
            role in PRESSURE_ROLES for role in unknown
        )
        suggested = listed(f"{unknown[role]} in {unit}" for role, unit in proposed.items())
        detail = f"The values suggest {suggested}.{gauge}"
        cures.append(units_cure("Use these units", proposed, detail))
    return Problem(sentence, "error", code="unit-unknown", cures=tuple(cures))
