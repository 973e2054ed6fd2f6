"""What the user must say before a log can be analysed."""

from core.engines.logs.guessing import proposed_units
from core.engines.logs.monitoring import has_no_header
from core.engines.logs.problems import units_cure
from core.engines.logs.reading import check_roles
from core.engines.logs.roles import MEASURED_ROLES, PRESSURE_ROLES
from core.engines.logs.units import units_in_force
from core.engines.settings import EngineSettings
from core.errors import Problem
from core.tables.table import Table
from core.wording import listed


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
