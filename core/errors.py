"""What can be wrong with a user's input."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Problem:
    """Something the user should see, as a whole sentence that names cause and cure.

    An error stops the analysis, a warning casts doubt on it, a note says what was done.
    `row` (an index from 0) and `column` locate the cell, where there is one.
    """

    message: str
    severity: Severity = "warning"
    row: int | None = None
    column: str | None = None


class InputError(ValueError):
    """Refused input. The message is written for the user and is shown as it stands."""

    def __init__(self, message: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(message)
        self.problem = Problem(message, "error", row, column)
