"""What the Depot tab saves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from core.errors import Cure
from core.project.project import Settings

Measure = Literal["events", "cost", "downtime"]
Work = Literal["repairs", "replacements"]
WorkKind = Literal["failure", "planned", "repair"]
FACTORS = (0.01, 100.0)
"""The least and the most that demand may be multiplied by."""


@dataclass(frozen=True)
class DepotColumns(Settings):
    """`roles` holds (table's key, role, column)."""

    SECTION: ClassVar[str] = "depot_columns"

    roles: tuple[tuple[str, str, str], ...] = ()


@dataclass(frozen=True)
class OrderSettings(Settings):
    """How the log is read. Dates are year-month-day, and "" leaves them to the log.

    `work` says what an order does to its part, unless `part_work` names the part; None leaves it to
    the table. `merges` holds (spelling, name). `keywords` holds (name, words parted by commas), and
    the first that fits a description names its part; None takes the commonest words.
    `watched_to` is the age at which a repair history's units without an End row were last seen.
    """

    SECTION: ClassVar[str] = "orders"

    work: Work | None = None
    part_work: tuple[tuple[str, Work], ...] = ()
    kinds: tuple[tuple[str, WorkKind], ...] = ()
    merges: tuple[tuple[str, str], ...] = ()
    keywords: tuple[tuple[str, str], ...] | None = None
    since: str = ""
    as_of: str = ""
    all_in_service: bool = False
    watched_to: float | None = None


def setting_cure(label: str, option: Sequence[str], **fields: Any) -> Cure:
    """The cure that sets these fields of `OrderSettings`."""
    return Cure(label, lambda project: project.changing(OrderSettings, **fields), tuple(option))


@dataclass(frozen=True)
class DepotSettings(Settings):
    """None for `part` or `measure` leaves the choice to the data.

    The stock list keeps within `budget`, or to `target` weighted backorders, as `aim` says. With no
    such figure it is the cheapest that does as well as stocking every part to `confidence`.
    `lead_days` serves the parts that have no lead time of their own. `demand_factor` multiplies
    every part's demand ahead.
    """

    SECTION: ClassVar[str] = "depot"

    measure: Measure | None = None
    part: str | None = None
    of_cost: bool = False
    days: float = 365.0
    level: float = 0.9
    by: Literal["month", "year"] = "month"
    aim: Literal["budget", "target"] = "budget"
    budget: float | None = None
    target: float | None = None
    confidence: float = 0.95
    lead_days: float | None = None
    demand_factor: float = 1.0
