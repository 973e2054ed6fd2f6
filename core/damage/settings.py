"""What the Damage tab saves. Its tables are named in `core.damage.forms`."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from core.project.project import Settings

CalculatorName = Literal["measured", "wear", "terrain", "cycles", "power", "blade"]
View = Literal["tree", "modes", "clocks", CalculatorName]
Measure = Literal["count", "cost", "downtime", "rpn"]
Decision = Literal["redesign", "usage", "maintain"]
PathName = Literal["line", "exponential", "power", "curve", "crack"]
StressLaw = Literal["power", "arrhenius", "log-linear"]
MassUnit = Literal["kg", "lb", "t"]


@dataclass(frozen=True)
class DamageSettings(Settings):
    """`view` is the one the tab opens on. Merely looking at another does not change it."""

    SECTION: ClassVar[str] = "damage"
    view: View | None = None


@dataclass(frozen=True)
class ColumnChoice:
    """In the table with this key, `column` plays `role`. An empty name means that none does."""

    table: str
    role: str
    column: str


@dataclass(frozen=True)
class ColumnSettings(Settings):
    """A role that is not chosen here is recognised from the column names."""

    SECTION: ClassVar[str] = "damage.columns"
    chosen: tuple[ColumnChoice, ...] = ()


@dataclass(frozen=True)
class RootCause:
    """What the user has concluded about one failure mode."""

    mode: str
    mechanism: str = ""
    load: str = ""
    decision: Decision | None = None
    calculator: CalculatorName | None = None


@dataclass(frozen=True)
class ModeSettings(Settings):
    """With no `rank_by`, an FMECA sheet is ranked by RPN and a maintenance export by count."""

    SECTION: ClassVar[str] = "damage.modes"
    rank_by: Measure | None = None
    causes: tuple[RootCause, ...] = ()


@dataclass(frozen=True)
class WearSettings(Settings):
    """`wear_rate` is in mm³/(N·m), `load` in N, `stiffness` in kN/m and `threshold` in mm³.

    `distance`, in m, serves the one-off calculation alone. `slides` is the sliding distance over
    the stroke. With no `mass_unit`, the column's heading gives it. Without `row_loads`, columns
    of loads and of other events are not read. `event` is the user's word for what the log counts,
    and `per_year` a unit's events a year, or its metres if the log counts none.
    """

    SECTION: ClassVar[str] = "damage.wear"
    wear_rate: float | None = None
    load: float | None = None
    distance: float | None = None
    stiffness: float | None = None
    slides: float = 2.0
    mass_unit: MassUnit | None = None
    hours_are: Literal["total", "each"] = "total"
    threshold: float | None = None
    count_early: bool = False
    row_loads: bool = True
    event: str = ""
    per_year: float | None = None


@dataclass(frozen=True)
class MeasuredSettings(Settings):
    """`limit` and `nominal`, the size when new, are in the readings' own unit.

    With no `path`, the readings choose. `law` and `use_stress` bear on the stress column, if one
    is chosen. `at` lists the usages at which the share that has reached the limit is given.
    `shown` is the unit that is drawn in full.
    """

    SECTION: ClassVar[str] = "damage.measured"
    limit: float | None = None
    nominal: float | None = None
    path: PathName | None = None
    law: StressLaw | None = None
    use_stress: float | None = None
    at: tuple[float, ...] = ()
    shown: str | None = None


@dataclass(frozen=True)
class FatigueSettings(Settings):
    """Stress is `factor` × the load, and the curve and `strength` are in its unit.

    The curve's fields are those of `StressLifeCurve`. Each unit has been through its record
    `runs` times, and goes through it `per_year` times a year. With `repeating`, the record is
    counted as a block that repeats. `shown` is the unit that is drawn.
    """

    SECTION: ClassVar[str] = "damage.fatigue"
    factor: float = 1.0
    stress_range: float | None = None
    cycles: float = 2e6
    slope: float = 3.0
    knee_cycles: float | None = None
    second_slope: float | None = None
    limit_cycles: float | None = None
    strength: float | None = None
    repeating: bool = False
    runs: float = 1.0
    per_year: float | None = None
    shown: str | None = None


@dataclass(frozen=True)
class FailureSettings(Settings):
    """`scatter` is the standard deviation of the damage at which units fail, over its mean."""

    SECTION: ClassVar[str] = "damage.failure"
    scatter: float = 0.3


@dataclass(frozen=True)
class BladeSettings(Settings):
    """Mass in kg, radius in m, areas in mm², moduli in GPa and `expansion` in µm/(m·K).

    The fatigue constants are those of the strain-life curve, with `fatigue_strength` in MPa.
    """

    SECTION: ClassVar[str] = "damage.blade"
    component: str = "Turbine blade"
    mass: float | None = None
    radius: float | None = None
    area: float | None = None
    expansion: float | None = None
    outer_area: float | None = None
    outer_modulus: float | None = None
    inner_area: float | None = None
    inner_modulus: float | None = None
    larson_miller_constant: float = 20.0
    creep_temperature: Literal["outer", "mean"] = "outer"
    fatigue_strength: float | None = None
    strength_exponent: float | None = None
    fatigue_ductility: float | None = None
    ductility_exponent: float | None = None
    mean_stress: bool = False


@dataclass(frozen=True)
class PowerSettings(Settings):
    """`maker` names the row of hours that the maker's intervals assume.

    The what-if moves up to `move_hours` a year of `move_unit`, or of every unit, from one
    setting to another. A choice left as None is made from the tables.
    """

    SECTION: ClassVar[str] = "damage.power"
    maker: str | None = None
    relative_to: str | None = None
    interval_years: float | None = None
    interval_hours: float | None = None
    move_unit: str | None = None
    move_from: str | None = None
    move_to: str | None = None
    move_hours: float = 0.0
    sent_component: str | None = None


@dataclass(frozen=True)
class TerrainSettings(Settings):
    """Each profile is driven for `distance`, and `profile` is the one shown in full.

    `interval` holds for `interval_profile` or, without one, for ground whose factors are 1.
    `distance_unit` is a label: nothing is converted. `per_year` is a vehicle's distance a year.
    """

    SECTION: ClassVar[str] = "damage.terrain"
    distance: float = 1000.0
    distance_unit: str = "km"
    profile: str | None = None
    interval: float | None = None
    interval_profile: str | None = None
    per_year: float | None = None


@dataclass(frozen=True)
class ClockSettings(Settings):
    """`source` is the wear log or the Data tab's table; with None, the log if there is one.

    `columns` are the candidates in the Data tab's table; with None, those named like usage.
    The log's ranking is always reported, and the Data tab's only if `reported`.
    """

    SECTION: ClassVar[str] = "damage.clocks"
    source: Literal["wear", "data"] | None = None
    columns: tuple[str, ...] | None = None
    within_groups: bool = True
    reported: bool = False
