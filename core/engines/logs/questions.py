"""What the user must say before a log can be analysed."""

from dataclasses import dataclass

from core.engines.logs.guessing import proposed_units
from core.engines.logs.monitoring import has_no_header
from core.engines.logs.reading import check_roles
from core.engines.logs.roles import MEASURED_ROLES, Units
from core.engines.logs.units import units_in_force
from core.engines.settings import EngineSettings
from core.tables.table import Table
from core.wording import listed


@dataclass(frozen=True)
class Question:
    """`units` are those proposed, which `proposal` puts in words; they hold only once accepted."""

    sentence: str
    proposal: str = ""
    units: Units | None = None


def open_question(table: Table, settings: EngineSettings) -> Question | None:
    """None once every role has its column and every such column its unit."""
    roles = settings.roles
    if lacking := [f"the {role.title}" for role in roles.mapped().lacking()]:
        start = "This file has no header. Name its columns, or choose" * has_no_header(table)
        return Question(f"{start or 'Choose'} the column that holds {listed(lacking)}.")
    check_roles(table, roles)
    known = units_in_force(table, roles, settings.units)
    unknown = {role: getattr(roles, role) for role in MEASURED_ROLES if not getattr(known, role)}
    if not unknown:
        return None
    units = proposed_units(table, roles, settings.units)
    sentence = f"The file gives no unit for {listed(unknown.values())}. Which is it logged in?"
    if len(unknown) > 1:
        sentence = sentence.replace("is it logged", "are they logged")
    proposed = [f"{name} in {unit}" for r, name in unknown.items() if (unit := getattr(units, r))]
    if not proposed:
        return Question(sentence)
    gauge = " Gauge pressures cannot be told from absolute ones." * any(
        role.startswith("pressure") for role in unknown
    )
    return Question(sentence, f"The values suggest {listed(proposed)}.{gauge}", units)
