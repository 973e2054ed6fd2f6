"""How the life table is read: roles, status meanings and exclusions."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from core.project.project import Settings

LIFE_TABLE = "life"

Reading = Literal["exact", "found"]
Meaning = Literal["failed", "running", "exact", "found", "interval", "ramp"]
"""What a status says. Only "failed" follows the `Reading`; "exact" and "found" fix their own."""


@dataclass(frozen=True)
class Exclusion:
    """Leaves out the rows whose `cells`, as (column, text), read so.

    With `single`, it leaves out only `row`, and only while that row still holds those cells.
    `row` is None once the row is lost, as after a refresh from a file that lacks it.
    """

    cells: tuple[tuple[str, str], ...]
    reason: str
    single: bool = False
    row: int | None = None


@dataclass(frozen=True)
class LifeSettings(Settings):
    """`roles` holds (role, column) pairs, and `meanings` the user's (status, meaning) pairs.

    `failures_assumed` is true until the user has answered the question about the ages.
    `repeats` says what rows that share a serial are; None takes dated rows for inspections.
    `same_usage` settles a unit seen sound and then failed at one usage. `as_of` (year-month-day)
    ends the service of units that have no removal date.
    """

    SECTION: ClassVar[str] = "life"

    roles: tuple[tuple[str, str], ...] = ()
    meanings: tuple[tuple[str, Meaning], ...] = ()
    usage_unit: str = ""
    failures: Reading = "exact"
    failures_assumed: bool = True
    exclusions: tuple[Exclusion, ...] = ()
    repeats: Literal["inspections", "separate"] | None = None
    same_usage: Literal["missed", "exact"] = "missed"
    as_of: str = ""


@dataclass(frozen=True)
class ExploreSettings(Settings):
    """The columns that the Data tab plots. None picks one; "" is the row number, or no group."""

    SECTION: ClassVar[str] = "explore"

    across: str | None = None
    up: str | None = None
    group: str | None = None


@dataclass(frozen=True)
class WordingSettings(Settings):
    """On the command line, a problem's cure names an option instead of a control."""

    SECTION: ClassVar[str] = "wording"

    command_line: bool = False
