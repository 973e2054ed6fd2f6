"""What a view shows, as plain data. No Qt: built in workers, for the window and the report."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from core.errors import Problem
from core.results import ResultTable
from gui.plots.figure import Figure

UNDERMINING = frozenset(
    {
        "misfit",
        "back-test-missed",
        "mixed-stresses",
        "drift-limits-too-tight",
        "demand-outruns",
        "law-rejected",
    }
)
"""The codes of problems under which no answer can be trusted, whichever view gives it."""


@dataclass(frozen=True, eq=False)
class Page:
    """`sentence` is the answer, the first of `figures` proves it, and `tables` hold its numbers.

    None among the figures or tables leaves that place empty. `aside` is a second finding; on a
    page with nothing to draw it stands in the plots' place. `brief` is the part of the sentence
    that no other page says. `selected` marks a row of the first table. `result` is whatever the
    tab's controls or the report need of the computation: the frame never reads it.
    """

    sentence: str = ""
    figures: Sequence[Figure | None] = ()
    tables: Sequence[ResultTable | None] = ()
    problems: Sequence[Problem] = ()
    aside: str = ""
    _: KW_ONLY
    brief: str = ""
    doubtful: bool = False
    selected: int | None = None
    result: Any = None

    @property
    def trusted(self) -> bool:
        """False if the page was made `doubtful`, or one of its problems undermines any answer."""
        return not self.doubtful and all(p.code not in UNDERMINING for p in self.problems)

    @property
    def drawn(self) -> list[Figure]:
        return [figure for figure in self.figures if figure is not None]

    @property
    def listed(self) -> list[ResultTable]:
        return [table for table in self.tables if table is not None]

    @property
    def is_blank(self) -> bool:
        return not (self.drawn or self.listed)
