"""The fitted layers, as plain numbers that a project can keep."""

import math
from dataclasses import dataclass, field

from core.arrays import Floats
from core.engines.logs.roles import EngineRoles, Units
from core.project.project import Settings

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]

CONSTANT, AMBIENT, RATIO, FIRST_CANDIDATE = range(4)
"""Places in `EngineModel.variables`. A term is such a place."""
LAYER_NAMES = ("Thermodynamic", "Fleet", "Engine")
LEAST_SIGMA = 1e-12
"""Scatter of log temperature below this is rounding, which must not be magnified into alarms."""


def as_matrix(values: Floats) -> Matrix:
    return tuple(map(tuple, values.tolist()))


@dataclass(frozen=True)
class Variable:
    """Enters a fit as `(value - centre) / scale`. The other figures are of the training rows."""

    name: str
    unit: str = ""
    centre: float = 0.0
    scale: float = 1.0
    mean: float = 0.0
    low: float = 0.0
    high: float = 0.0


@dataclass(frozen=True)
class EngineTerms:
    """One engine's block `Z` of the last layer: its offset, then its own variables.

    `whitener` is the inverse of the triangular factor of `Z`. `overlap` holds the coefficients
    of the layer's shared terms regressed on `Z`, one row for each own term.
    """

    name: str
    rows: int
    terms: tuple[int, ...]
    coefficients: Vector
    whitener: Matrix
    overlap: Matrix


@dataclass(frozen=True)
class FittedLayer:
    """A least-squares fit of log temperature, less `EngineModel.response.centre`.

    `whitener` is the inverse of the triangular factor of the shared `terms`, once the engines'
    own terms are projected out. `size` counts all coefficients, the engines' too.
    """

    terms: tuple[int, ...]
    coefficients: Vector
    whitener: Matrix
    squares: float
    rows: int
    size: int
    engines: tuple[EngineTerms, ...] = ()

    @property
    def freedom(self) -> int:
        return self.rows - self.size

    @property
    def sigma(self) -> float:
        """The residual standard deviation of log temperature."""
        return max(math.sqrt(self.squares / self.freedom), LEAST_SIGMA)


@dataclass(frozen=True)
class Step:
    """A move of the fleet-wide search: "start", "force", "add" or "drop"."""

    action: str
    term: int
    criterion: float
    sigma: float


@dataclass(frozen=True)
class SetAside:
    """A column that takes no part. `reason` completes "It ..."."""

    name: str
    reason: str
    drifts: bool = False


@dataclass(frozen=True)
class Noise:
    """The last layer's residuals in sound engines, in units of its sigma.

    Rows `k` apart correlate by `lasting * persistence^k`. `scatter` is their true standard
    deviation, which a short run of such rows understates. The largest follow Student's t with
    `tail_freedom` and `tail_scale`; those are 0 if the normal serves.
    """

    lasting: float = 0.0
    persistence: float = 0.0
    scatter: float = 1.0
    tail_freedom: float = 0.0
    tail_scale: float = 0.0


@dataclass(frozen=True)
class Mark:
    """A time, as the log counts it, in one engine's life or, with None, in every engine's."""

    engine: str | None
    time: float


@dataclass(frozen=True)
class EngineModel(Settings):
    """All that scoring a later file needs. It is empty until a model is kept.

    Temperatures are in kelvins if the monitored one was logged in °C or K, and in degrees
    Rankine if in °F or °R. `response` describes its logarithm; `spread` is that log's standard
    deviation. `headers` pairs each training column with the unit its header gave.
    `autocorrelation` is that of the last layer's training residuals, from lag 1. `noise` is
    None in a model kept by release 1. `restarts` are the marks that its baselines allow for.
    """

    SECTION = "engines.model"

    trained_on: str = ""
    training: str = ""
    roles: EngineRoles = field(default_factory=EngineRoles)
    units: Units = field(default_factory=Units)
    atmosphere_kpa: float = 101.325
    headers: tuple[tuple[str, str], ...] = ()
    intercept: bool = True
    criterion: str = "bic"
    response: Variable = Variable("")
    spread: float = 0.0
    variables: tuple[Variable, ...] = ()
    layers: tuple[FittedLayer, ...] = ()
    path: tuple[Step, ...] = ()
    set_aside: tuple[SetAside, ...] = ()
    autocorrelation: Vector = ()
    resistant: bool = False
    noise: Noise | None = None
    restarts: tuple[Mark, ...] = ()

    @property
    def typical(self) -> float:
        """The absolute temperature that turns a small log residual into degrees."""
        return math.exp(self.response.mean)

    def used_terms(self) -> list[int]:
        """The terms that some layer or engine uses, in order."""
        shared = {term for layer in self.layers for term in layer.terms}
        return sorted(shared.union(*(engine.terms for engine in self.layers[-1].engines)))
