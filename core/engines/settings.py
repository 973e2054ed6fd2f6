"""What a project keeps for the Engines tab."""

from dataclasses import dataclass, field
from typing import Literal

from core.engines.fitting.model import EngineModel, Mark
from core.engines.logs.roles import ENGINE_LOG, EngineRoles, Units
from core.engines.remaining.model import RemainingModel
from core.project.project import Settings

__all__ = [
    "LOG_TABLE",
    "MONITORED_TABLE",
    "AlarmSettings",
    "ChartSettings",
    "EngineModel",
    "EngineSettings",
    "RemainingModel",
    "RemainingSettings",
]

LOG_TABLE = ENGINE_LOG.key
MONITORED_TABLE = "engines.later"


@dataclass(frozen=True)
class EngineSettings(Settings):
    """All that the fit depends on.

    `training` picks each engine's first `training_share` of rows, its first `training_rows`,
    the rows from `training_from` to `training_to` (in the time column's unit, or seconds since
    1970 for dates; None is open), or all rows. "covering" is the share, lengthened to up to
    half until it covers the later conditions. No row from a mark in `unsound` on is trained on.
    A new baseline starts at each of `restarts`, and where `restart_column` records an event.
    A fit that is not `resistant` takes every row and sensor as it comes, as release 1 did.
    The user has had the last word on the roles that are `settled`, so no rival is asked about.

    Every numeric column without a role is a
    candidate unless `kept_out`; one with a role, such as the inlet pressure, only if it is in
    `also_candidates` or `forced_in`. `most_variables` caps the fleet layer, forced variables
    included. `atmosphere_kpa` is added to gauge pressures.
    """

    SECTION = "engines"

    roles: EngineRoles = field(default_factory=EngineRoles)
    units: Units = field(default_factory=Units)
    atmosphere_kpa: float = 101.325
    training: Literal["covering", "share", "first", "period", "all"] = "covering"
    training_share: float = 0.3
    training_rows: int = 40
    training_from: float | None = None
    training_to: float | None = None
    intercept: bool = True
    criterion: Literal["bic", "aic"] = "bic"
    most_variables: int | None = None
    most_per_engine: int = 3
    forced_in: tuple[str, ...] = ()
    kept_out: tuple[str, ...] = ()
    also_candidates: tuple[str, ...] = ()
    resistant: bool = True
    unsound: tuple[Mark, ...] = ()
    restarts: tuple[Mark, ...] = ()
    restart_column: str | None = None
    settled: tuple[Literal["engine", "time"], ...] = ()


@dataclass(frozen=True)
class AlarmSettings(Settings):
    """`spike_alpha` bounds the chance of any false spike in a healthy log.

    `drift_weight` is the EWMA's weight on the newest row. `drift_sigmas` is its limit; None
    sets it so that at most 1 healthy engine in 100 alarms. "measured" `limits` allow for the
    autocorrelation and tails of the training residuals, and spare rows outside the training
    range. "plain" ones take residuals as independent and normal; `widen` stretches those by the
    autocorrelation. Rows after `as_of`, a time as the log counts it, are not looked at.
    """

    SECTION = "engines.alarms"

    spike_alpha: float = 0.05
    drift_weight: float = 0.1
    drift_sigmas: float | None = None
    widen: bool = False
    limits: Literal["measured", "plain"] = "measured"
    as_of: float | None = None


@dataclass(frozen=True)
class RemainingSettings(Settings):
    """`horizon` is the life to give the chance of, and the period that removals are counted in;
    None picks a round one. Estimates stop at `cap`. With no histories, drifts are projected to
    `margin`, in degrees above the expected temperature."""

    SECTION = "engines.remaining"

    horizon: float | None = None
    cap: float | None = None
    margin: float | None = None


@dataclass(frozen=True)
class ChartSettings(Settings):
    """`engine` is the one picked out; None is the first on the watch list.

    `common_scale` is for the stack of layers. `layer`, from 1 to 3, is the one that the small
    multiples and the diagnostics show. `model_view` picks what the Model view shows.
    """

    SECTION = "engines.charts"

    engine: str | None = None
    overlay: bool = True
    common_scale: bool = False
    multiples_common_scale: bool = True
    residuals: Literal["degrees", "studentized"] = "degrees"
    layer: Literal[1, 2, 3] = 3
    model_view: Literal["layers", "fit", "map", "checks"] = "layers"
