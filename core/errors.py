"""What can be wrong with a user's input, and what would put it right."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Cure:
    """One way to settle a problem: a button in the window, an option on the command line.

    `edit` takes the project as it then stands and returns it changed. It runs in a worker.
    `option` holds the words to add to the command, one item each. Either may be absent.
    `detail` shows what the choice would mean, where `label` cannot.
    """

    label: str
    edit: Callable[[Any], Any] | None = field(default=None, compare=False, repr=False)
    option: tuple[str, ...] = ()
    detail: str = ""


@dataclass(frozen=True)
class Problem:
    """Something the user should see, as a whole sentence that names its cause.

    An error stops the analysis, a warning casts doubt on it, a note says what was done.
    `row` (an index from 0) and `column` locate the cell, where there is one. `code` names the
    kind of problem for programs, and never changes once released. A problem with several
    `cures` is a question, and they are its answers.
    """

    message: str
    severity: Severity = "warning"
    row: int | None = None
    column: str | None = None
    code: str = field(default="other", kw_only=True)
    cures: tuple[Cure, ...] = field(default=(), kw_only=True)


class InputError(ValueError):
    """Refused input. The message is written for the user and is shown as it stands."""

    def __init__(
        self,
        message: str,
        row: int | None = None,
        column: str | None = None,
        *,
        code: str = "other",
        cures: Sequence[Cure] = (),
    ) -> None:
        super().__init__(message)
        self.problem = Problem(message, "error", row, column, code=code, cures=tuple(cures))

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """The refusal for a problem found earlier, with its place, code and cures."""
        place = problem.row, problem.column
        return cls(problem.message, *place, code=problem.code, cures=problem.cures)
