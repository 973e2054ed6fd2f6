"""What was learnt from engines that ran to failure, as plain numbers that a project can keep."""

from dataclasses import dataclass, field

from core.engines.fitting.model import Matrix, SetAside, Vector
from core.engines.logs.roles import EngineRoles
from core.errors import Severity
from core.project.project import Settings

FEWEST_HISTORIES, FEW_HISTORIES = 3, 10
"""With fewer than the first nothing is learnt, and with fewer than the second, little."""


@dataclass(frozen=True)
class Conditions:
    """Turns readings into each sensor's departure from a sound engine in the same conditions.

    Vectors and the rows of `centres` run over `columns`; `centres` has a row for each regime.
    A row belongs to the nearest regime, in the `markers` and in units of `spreads`. A reading
    further from its centre than `lowest` or `highest` is wild. `slopes` takes the `drivers`
    and their products to the `sensors`; `scales` then divides those, by regime. Markers,
    drivers and sensors are places in `columns`.
    """

    columns: tuple[str, ...] = ()
    centres: Matrix = ()
    spreads: Vector = ()
    lowest: Vector = ()
    highest: Vector = ()
    markers: tuple[int, ...] = ()
    drivers: tuple[int, ...] = ()
    sensors: tuple[int, ...] = ()
    slopes: Matrix = ()
    scales: Matrix = ()

    def named(self, places: tuple[int, ...]) -> list[str]:
        return [self.columns[place] for place in places]


@dataclass(frozen=True)
class Scorer:
    """A ridge regression on standardised features and on `tanh(features @ mixing + shifts)`.

    `weights` are those of the features, of the tanh terms, and last the intercept. `lowest` and
    `highest` bound each feature in the histories.
    """

    means: Vector = ()
    scales: Vector = ()
    lowest: Vector = ()
    highest: Vector = ()
    mixing: Matrix = ()
    shifts: Vector = ()
    weights: Vector = ()


@dataclass(frozen=True)
class Calibration:
    """At a score, `log(life left + pad)` is `centre + width * t`, with t Student's.

    `centres` and `widths` are given at the rising `scores`, and interpolated between them.
    """

    scores: Vector = ()
    centres: Vector = ()
    widths: Vector = ()
    pad: float = 1.0
    freedom: int = 1


@dataclass(frozen=True)
class HeldOut:
    """A sample of the histories' rows: the true life left, and the `Calibration`'s centre and
    width from a model that had not seen that engine."""

    left: Vector = ()
    centres: Vector = ()
    widths: Vector = ()


@dataclass(frozen=True)
class Remark:
    """A `Problem`, as far as it can be saved."""

    message: str
    severity: Severity
    code: str


@dataclass(frozen=True)
class RemainingModel(Settings):
    """Empty until histories are learnt from. Times are in `unit`.

    The late scorer and calibration serve an engine whose log lacks its youth. `step` is the usual
    time between readings. `equal_spans` says that the histories were all but equally long.

    `life` is the median length of the `histories`. Age is the time column itself if
    `counts_from_new`, and otherwise the time since an engine's first row. `blends` mixes the
    sensors into a few indices of wear, one a column. `units` are those that the headings gave
    for the columns of `conditions`. `ended_sound` names the histories that showed little wear at
    their end, and `notes` keep what reading them found.
    """

    SECTION = "engines.remaining.model"

    learnt_from: str = ""
    synthetic: bool = False
    histories: int = 0
    unit: str = ""
    dated: bool = False
    life: float = 0.0
    step: float = 0.0
    equal_spans: bool = False
    counts_from_new: bool = False
    roles: EngineRoles = field(default_factory=EngineRoles)
    units: tuple[str, ...] = ()
    conditions: Conditions = field(default_factory=Conditions)
    blends: Matrix = ()
    scorer: Scorer = field(default_factory=Scorer)
    calibration: Calibration = field(default_factory=Calibration)
    late_scorer: Scorer = field(default_factory=Scorer)
    late_calibration: Calibration = field(default_factory=Calibration)
    held_out: HeldOut = field(default_factory=HeldOut)
    set_aside: tuple[SetAside, ...] = ()
    ended_sound: tuple[str, ...] = ()
    notes: tuple[Remark, ...] = ()
