"""Which columns of the life table carry a test's stress, its blocks and its ramp loads."""

from core.project.project import Project
from core.records.settings import LIFE_TABLE, STRESS_SECTION, StressChoices
from core.records.source import free_columns
from core.tables.roles import concepts
from core.tables.roles.matching import likeliest
from core.tables.roles.schema import Role, Schema

CONDITIONS = Schema(
    LIFE_TABLE,
    "Test conditions",
    (
        Role("ramp_load", "Load reached", "number", (concepts.LOAD_REACHED,)),
        Role("stress", "Stress", "number", (concepts.TARGET_STRESS, concepts.STRESS)),
        Role("block", "Block", "text", (concepts.BLOCK,)),
    ),
)


def condition_columns(project: Project) -> dict[str, str]:
    """Each role's column, as chosen or else as guessed; "" for none. It reads only a few cells."""
    saved, table = project.settings.get(STRESS_SECTION), project.tables.get(LIFE_TABLE)
    if table is None:
        return dict.fromkeys(CONDITIONS.titles, "")
    chosen = saved if isinstance(saved, StressChoices) else StressChoices()
    free = [table.column(name) for name in free_columns(project)]

    def column(role: str, given: str | None, *taken: str | None) -> str:
        if given is not None:
            return given
        likely = likeliest((c for c in free if c.name not in taken), CONDITIONS[role].score)
        return likely[0].name if likely else ""

    ramp_load = column("ramp_load", chosen.ramp_load, chosen.stress, *chosen.further_columns)
    stress = column("stress", chosen.stress, ramp_load, *chosen.further_columns)
    return {
        "stress": stress,
        "ramp_load": ramp_load,
        "block": column("block", chosen.block, stress),
    }
