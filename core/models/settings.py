"""What the Models tab saves: the analysis of the open life data, and the test planner."""

from dataclasses import dataclass
from typing import Literal

from core.project.project import Settings
from core.records.settings import STRESS_SECTION, StressChoices

Law = Literal["power", "arrhenius", "log-linear"]
TermLaw = Literal["power", "arrhenius", "log-linear", "category"]
TemperatureUnit = Literal["C", "K", "F", "R"]
FamilyName = Literal["weibull", "lognormal", "loglogistic", "exponential"]
RampFit = Literal["censored", "failures-only"]
ServiceBound = Literal["calibrated", "likelihood-ratio"]


@dataclass(frozen=True)
class Term:
    """A column that acts on life beside the main stress. None means "guess".

    In service it has the value `service`, or for a category the level `service_level`.
    """

    column: str
    law: TermLaw | None = None
    temperature_unit: TemperatureUnit | None = None
    service: float | None = None
    service_level: str | None = None


@dataclass(frozen=True)
class ModelsSettings(StressChoices):
    """`confidence` is two-sided for estimates and one-sided for the bound on service reliability.
    `first_model` and `second_model` name the pair picked for a likelihood-ratio test.
    """

    SECTION = STRESS_SECTION

    law: Law | None = None
    temperature_unit: TemperatureUnit | None = None
    family: FamilyName = "weibull"
    terms: tuple[Term, ...] = ()
    ramp_fit: RampFit = "censored"
    left_censor_time: float = 1.0
    reference_strength: float | None = None
    confidence: float = 0.95
    service_stress: float | None = None
    mission_life: float | None = None
    target_reliability: float = 0.99
    service_bound: ServiceBound = "calibrated"
    first_model: str | None = None
    second_model: str | None = None

    @property
    def further_columns(self) -> tuple[str, ...]:
        return tuple(term.column for term in self.terms)


@dataclass(frozen=True)
class PlanLevel:
    """One stress level, and how many units each plan puts there. A blank stress is unused."""

    stress: float | None = None
    units_a: int = 0
    units_b: int = 0


@dataclass(frozen=True)
class PlannerSettings(Settings):
    """Planning values, two plans, and how to simulate them.

    `sensitivity` is rho for the power law, the activation energy in eV for Arrhenius, and the
    fall in log life per unit of stress for the log-linear law. `reference_life` is the scale at
    `reference_stress`. Without `ramp_shape` no unit fails on the ramp.

    Plan A of the defaults is the 975-strand plan of the NASA strand study. The planning values
    are those from which the synthetic strand example was drawn. Reports leave out a planner that
    is at its defaults, so `planned` marks that the user asked for that very plan.
    """

    SECTION = "planner"

    family: FamilyName = "weibull"
    law: Law = "power"
    temperature_unit: TemperatureUnit = "C"
    time_unit: str = "h"
    sensitivity: float = 90.0
    shape: float = 0.22
    reference_stress: float = 1.0
    reference_life: float = 2.0
    ramp_shape: float | None = 19.0
    ramp_scale: float = 1.0
    levels: tuple[PlanLevel, ...] = (
        PlanLevel(0.8, 696, 325),
        PlanLevel(0.85, 200, 325),
        PlanLevel(0.9, 79, 325),
    )
    stop_time_a: float = 1000.0
    stop_time_b: float = 1000.0
    service_stress: float = 0.6
    mission_life: float = 87600.0
    runs: int = 500
    seed: int = 1
    test_pilot: bool = False
    planned: bool = False
