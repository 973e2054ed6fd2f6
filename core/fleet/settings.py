"""What the Fleet tab saves."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from core.project.project import Settings

RateSource = Literal["data", "column", "common", "none"]
MOST_YEARS = 100
AVERAGE = "average"
STUDY = "study"
"""The life of the barrel study: one Weibull, under the prior in `PriorSettings`."""


@dataclass(frozen=True)
class UnitRate:
    """A usage a year typed for one unit.

    A unit with no serial of its own is known by its table `row` and its `age` together, so that
    the rate does not pass to another unit when rows move.
    """

    rate: float
    serial: str = ""
    row: int | None = None
    age: float | None = None


@dataclass(frozen=True)
class FleetSettings(Settings):
    """Rates are usage a year, spans are years, and probabilities run from 0 to 1.

    `common_rate` is every unit's rate if `rate_source` is "common", and otherwise the rate of
    units that have none. Without rates the forecast covers a further usage, `ahead`.
    A log's rates are over its `rate_basis`, and with `short_rates` even over a few days.
    `late_dates` says whether a few dates long after the rest may age the whole fleet.
    `cost_ratio` is the cost of a failure over that of a planned replacement.
    `include_withdrawn` keeps in the fleet the units that the table marks as withdrawn while sound.
    `removal_reasons` takes a reason such as "time expired" for such a mark.
    `replace_failed` is for the forecast and the sites, and `replace_in_what_ifs` for scenarios.
    `life` is `AVERAGE`, `STUDY` or the name of one form. None is the average, unless the prior's
    constants are given. `least_shape` and `most_shape` bound the Weibull shape, and `rated_as`
    takes the rated life for an expected one. None of those three bears on the study's life.
    """

    SECTION: ClassVar[str] = "fleet"

    rate_source: RateSource = "data"
    rate_column: str | None = None
    common_rate: float | None = None
    unit_rates: tuple[UnitRate, ...] = ()
    rate_basis: Literal["latest", "whole"] = "latest"
    short_rates: bool = False
    late_dates: Literal["doubt", "trust"] = "doubt"
    usage_factor: float = 1.0
    start_year: int | None = None
    horizon: float = 10.0
    long_horizon: int = 30
    ahead: float | None = None
    level: float = 0.9
    replace_failed: bool = False
    site_column: str | None = None
    required_units: int | None = None
    lead_time: float = 2.0
    spares_confidence: float = 0.95
    inspection_risk: float = 0.05
    cost_ratio: float = 5.0
    worn_units: int = 5
    worn_rate_cap: float | None = None
    share_usage: bool = True
    levelling_cap: float | None = None
    level_idle_units: bool = False
    seed: int = 1
    include_withdrawn: bool = False
    removal_reasons: bool = True
    replace_in_what_ifs: bool = False
    life: str | None = None
    least_shape: float | None = None
    most_shape: float | None = None
    rated_as: Literal["mean", "b10"] | None = None
