"""What the Models tab saves: the analysis of the open life data, and the test planner."""

from dataclasses import dataclass
from typing import Literal

from core.project.project import Project, Settings
from core.records.settings import PLAN_SECTION, STRESS_SECTION, StressChoices

Law = Literal["power", "arrhenius", "log-linear"]
TermLaw = Literal["power", "arrhenius", "log-linear", "category"]
TemperatureUnit = Literal["C", "K", "F", "R"]
FamilyName = Literal["weibull", "lognormal", "loglogistic", "exponential"]
RampFit = Literal["censored", "failures-only"]
Scatter = Literal["constant", "varying"]
Question = Literal["plans", "precision", "demonstration"]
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
    scatter: Scatter = "constant"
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
    """Planning values, two plans, and the `question` asked of them. None is not entered.

    `sensitivity` is rho for the power law, the activation energy in eV for Arrhenius, and the
    fall in log life per unit of stress for the log-linear law. `reference_life` is the scale at
    `reference_stress`, or with no sensitivity in service. Without `ramp_shape` no unit fails on
    the ramp.

    A precision is a `factor` on the life by which `life_share` fail. A demonstration shows
    `reliability` for the mission, in a test of `test_time` at `test_stress`.

    `planned` marks a plan that started as the strand study's, and `fitted_to` is the digest of the
    table to which the values were fitted. Only with `test_pilot` does a plan outlast its data.
    """

    SECTION = PLAN_SECTION

    question: Question = "plans"
    family: FamilyName = "weibull"
    law: Law = "power"
    temperature_unit: TemperatureUnit = "C"
    time_unit: str = "h"
    sensitivity: float | None = None
    shape: float | None = None
    reference_stress: float | None = None
    reference_life: float | None = None
    ramp_shape: float | None = None
    ramp_scale: float = 1.0
    levels: tuple[PlanLevel, ...] = ()
    stop_time_a: float | None = None
    stop_time_b: float | None = None
    service_stress: float | None = None
    mission_life: float | None = None
    confidence: float = 0.9
    life_share: float = 0.1
    factor: float = 2.0
    reliability: float = 0.9
    allowed_failures: int = 0
    test_time: float | None = None
    test_stress: float | None = None
    runs: int = 500
    seed: int = 1
    test_pilot: bool = False
    planned: bool = False
    fitted_to: str = ""


def with_stress(project: Project, name: str) -> Project:
    """The law and the loads were those of the old column."""
    terms = tuple(term for term in project.get(ModelsSettings).terms if term.column != name)
    cleared = dict.fromkeys(("law", "temperature_unit", "service_stress", "reference_strength"))
    return project.changing(ModelsSettings, stress=name, terms=terms, **cleared)
