"""Puts a newly read table in a project, as its kind and with the answers given before."""

import logging
from dataclasses import dataclass

from core.areas import LIKELY, PLAIN, POSSIBLE, TableKind
from core.opening.kinds import KINDS, Weighing, weigh
from core.opening.memory import Memory, answers_in, headings_of, keep, recall, with_answers
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.settings import LIFE_TABLE
from core.records.source import life_review
from core.tables.reading import PASTED
from core.tables.table import Table
from core.wording import quoted

_MOST_RIVALS = 2
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Arrival:
    """A table, the kind that it is taken for, and the `memory` of its headings that applies.

    `insisted` says that the user chose the kind.
    """

    table: Table
    kind: TableKind
    weighing: Weighing
    memory: Memory | None = None
    insisted: bool = False

    @property
    def name(self) -> str:
        return self.table.sources[0].name if self.table.sources else ""

    @property
    def is_pasted(self) -> bool:
        return self.name == PASTED

    @property
    def sentence(self) -> str:
        said = f"{quoted(self.name) if self.name else 'The table'} is read as {self.kind.title}"
        if self.memory is None:
            return f"{said}."
        how = "with the answers that you gave" if self.memory.answers else "as you chose"
        return f"{said}, {how} for {quoted(self.memory.file)}."

    @property
    def rivals(self) -> list[TableKind]:
        """The other kinds that the table could be, the likeliest first."""
        others = (kind for kind in self.weighing.ranked if kind is not self.kind)
        least = LIKELY if self.weighing.evidence[self.kind.key] >= LIKELY else POSSIBLE
        return [k for k in others if self.weighing.evidence[k.key] >= least][:_MOST_RIVALS]

    def joins(self, project: Project) -> bool:
        """Whether the project holds something of the user's own that this table goes with."""
        learnt = [name for name, kept in project.settings.items() if kept != type(kept)()]
        is_own = not any(table.synthetic for table in project.tables.values())
        return is_own and not {*project.tables, *learnt}.isdisjoint(self.kind.joins)

    def is_in(self, project: Project) -> bool:
        """Whether the project still holds the table, even with some of its cells corrected."""
        held = project.tables.get(self.kind.table)
        return held is not None and (held.sources, held.names) == (
            self.table.sources,
            self.table.names,
        )

    def tab_for(self, project: Project, progress: Progress = SILENT) -> str:
        """The kind's own, unless a life table has a fault that only the Data tab can mend."""
        if self.kind.table == LIFE_TABLE:
            errors = [p for p in life_review(project, progress).problems if p.severity == "error"]
            if errors and not any(cure.edit for cure in errors[0].cures):
                return "Data"
        return self.kind.tab

    def guessed(self, project: Project, progress: Progress = SILENT) -> Project:
        """The project with the table in it, read with no help."""
        return self.kind.opened(project, self.table, progress)

    def answered(self, guessed: Project) -> Project:
        return with_answers(guessed, self.kind, self.memory.answers) if self.memory else guessed

    def remember(self, project: Project, guessed: Project) -> None:
        """Keep how the table is now read, or nothing where that is just as it would be guessed."""
        answers, old = answers_in(project, guessed, self.kind), recall(self.table)
        chosen = self.kind is not self.weighing.best and (self.insisted or self.memory)
        unchanged = old and (old.kind, old.answers) == (self.kind.key, answers)
        concerned = answers or self.insisted or (old and old.kind == self.kind.key)
        if self.kind.by_headings and concerned and not unchanged:
            memory = Memory(headings_of(self.table), self.name, self.kind.key, answers)
            keep(self.table, memory if answers or chosen else None)

    def forget(self) -> None:
        keep(self.table, None)


def recognise(
    table: Table, chosen: str = "", tab: str = "", progress: Progress = SILENT
) -> Arrival:
    """As the kind `chosen`, or else as last time, or else as the evidence has it.

    A table that is opened for one `tab` is of that tab's kind, unless it is plainly another's.
    """
    weighing, memory = weigh(table, progress), recall(table)
    kind = KINDS[chosen] if chosen else weighing.best
    if memory and not chosen and kind.by_headings:
        kind = KINDS[memory.kind]
    elif tab and not chosen and (weighing.evidence[kind.key] < PLAIN or tab in kind.opened_on):
        kind = next(k for k in weighing.ranked if tab in k.opened_on and k.by_headings)
    if memory and not (memory.kind == kind.key and _fits(memory)):
        memory = None
    return Arrival(table, kind, weighing, memory, bool(chosen))


def _fits(memory: Memory) -> bool:
    try:
        with_answers(Project(), KINDS[memory.kind], memory.answers)
    except ValueError:
        _log.warning("Ignoring answers that no longer fit", exc_info=True)
        return False
    return True
