"""Weighs the kinds of table against each other. Each area's recogniser is loaded on use."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from core.areas import AREAS, FULL_LIVES, LIKELY, PLAIN, POSSIBLE, TableKind
from core.errors import Cure, Problem
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Attached
from core.tables.levels import find_levels
from core.tables.table import Table
from core.wording import quoted, quoted_list

KINDS = {kind.key: kind for area in AREAS for kind in area.kinds}
_GRADES = (PLAIN, PLAIN), (FULL_LIVES, LIKELY), (LIKELY, POSSIBLE)
_weighed = Attached["Weighing"]()


@dataclass(frozen=True)
class Weighing:
    """The evidence for each kind, from 0 to 1, by its key."""

    evidence: dict[str, float]

    @property
    def ranked(self) -> list[TableKind]:
        """The likeliest first. A tie goes to the earlier area."""
        return sorted(KINDS.values(), key=lambda kind: -self.evidence[kind.key])

    @property
    def best(self) -> TableKind:
        return self.ranked[0]

    def rules_out(self, keys: Collection[str]) -> bool:
        """Whether the evidence for another kind is a grade above that for any of these."""
        own = max((self.evidence[key] for key in keys), default=0)
        return any(self.evidence[self.best.key] >= best and own < least for best, least in _GRADES)


def weigh(table: Table, progress: Progress = SILENT) -> Weighing:
    """It reads the cells: call it in a worker. A table with no rows is taken for lives."""

    def work() -> Weighing:
        find_levels(table, progress)
        evidence = dict.fromkeys(KINDS, 0.0)
        for key, kind in KINDS.items() if len(table) else ():
            progress.check()
            evidence[key] = kind.evidence(table)
        return Weighing(evidence)

    return _weighed.get(table, work)


def wrong_kind(
    table: Table, wanted: Collection[str], progress: Progress = SILENT
) -> Problem | None:
    """The refusal of a table that is none of the kinds `wanted`, which names its own command."""
    if not (weighing := weigh(table, progress)).rules_out(wanted):
        return None
    kind, name = weighing.best, quoted(table.sources[0].name) if table.sources else "The table"
    message = (
        f"{name} looks like {kind.title}: {kind.shape}. Its columns are "
        f"{quoted_list(table.names, 8)}. Use “wearout {kind.command}”."
    )
    return Problem(message, "error", code="wrong-kind")


def with_other_kinds(problem: Problem) -> Problem:
    """A question about the life table, with the answers that make it another kind of table."""
    lives = KINDS["lives"].table

    def moving(kind: TableKind, label: str) -> Cure:
        def edit(project: Project) -> Project:
            return kind.opened(project.with_table(lives, None), project.tables[lives], SILENT)

        return Cure(label, edit, detail=f"The table is {kind.title}: {kind.shape}.")

    further = [
        moving(kind, kind.settles[problem.code])
        for kind in KINDS.values()
        if problem.severity == "error" and problem.code in kind.settles
    ]
    return replace(problem, cures=(*problem.cures, *further)) if further else problem
