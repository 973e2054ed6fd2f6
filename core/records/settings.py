"""How the life table is read: roles, status meanings and exclusions."""

from dataclasses import dataclass
from typing import ClassVar, Literal, get_args

from core.project.project import Settings
from core.tables.roles.status import Meaning

LIFE_TABLE = "life"
PLAN_SECTION = "planner"
STRESS_SECTION = "models"
"""Where a project keeps its `StressChoices`."""

FailureAges = Literal["exact", "found"]
Scope = Literal["fit", "fleet", "both"]
Rounding = Literal["up", "nearest", "down"]
Topic = Literal["age", "count", "failures", "kind", "status", "stress"]
"""What a question about a table's reading may concern."""
TOPICS: tuple[Topic, ...] = get_args(Topic)


@dataclass(frozen=True)
class Exclusion:
    """Leaves out the rows whose `cells`, as (column, text), read so.

    With `single`, it leaves out only `row`, and only while that row still holds those cells.
    `row` is None once the row is lost, as after a refresh from a file that lacks it.
    `scope` is what the units are left out of. None is both, where the user has yet to say so.
    """

    cells: tuple[tuple[str, str], ...]
    reason: str
    single: bool = False
    row: int | None = None
    scope: Scope | None = None


@dataclass(frozen=True)
class LifeSettings(Settings):
    """`roles` holds (role, column) pairs, and `meanings` the user's (status, meaning) pairs.

    `failures_assumed` is true until the user has answered the question about the ages.
    `after_failure` says whether, in a log, a unit used on after a failure holds a new part;
    None keeps the part, and asks if that erases many failures.
    `repeats` says what rows that share a serial are; None takes dated rows for inspections.
    `same_usage` settles a unit seen sound and then failed at one usage. `as_of` (year-month-day)
    ends the service of units that have no removal date. `marked` says what -655 or 655* means.
    `survivor_rate`, in usage a year, ages the running units that have only a date. `rounded` and
    `bin_width` make a bin of each failure's age; without a width it is the ages' common step.

    On the topics that are `settled`, a rival reading is a warning and no longer a question.
    """

    SECTION: ClassVar[str] = "life"

    roles: tuple[tuple[str, str], ...] = ()
    meanings: tuple[tuple[str, Meaning], ...] = ()
    usage_unit: str = ""
    failures: FailureAges = "exact"
    failures_assumed: bool = True
    exclusions: tuple[Exclusion, ...] = ()
    repeats: Literal["inspections", "separate"] | None = None
    after_failure: Literal["kept", "replaced"] | None = None
    same_usage: Literal["missed", "exact"] = "missed"
    as_of: str = ""
    marked: Literal["running"] | None = None
    survivor_rate: float | None = None
    rounded: Rounding | None = None
    bin_width: float | None = None
    settled: tuple[Topic, ...] = ()


@dataclass(frozen=True)
class ExploreSettings(Settings):
    """The columns that the Data tab plots. None picks one; "" is the row number, or no group."""

    SECTION: ClassVar[str] = "explore"

    across: str | None = None
    up: str | None = None
    group: str | None = None


@dataclass(frozen=True)
class StressChoices(Settings):
    """The part of the Models tab's settings that says which columns hold a test's conditions.

    None means "guess" and "" means "no such column". Every life analysis needs to know the stress.
    """

    stress: str | None = None
    block: str | None = None
    ramp_load: str | None = None

    @property
    def further_columns(self) -> tuple[str, ...]:
        """Those that act on life beside the stress."""
        return ()


@dataclass(frozen=True)
class LinkSettings(Settings):
    """The life table follows the result `source` of the folder `area`, if there is one.

    `written` is the digest of the table that the link last wrote, by which an edit is noticed.
    """

    SECTION: ClassVar[str] = "link"

    area: str = ""
    source: str = ""
    written: str = ""
