"""What the limits in force allow for, and what they do not."""

from collections.abc import Iterator

import numpy as np

from core.engines.alarms.diagnostics import chance_correlation, drift_inflation, limits_too_tight
from core.engines.alarms.watch import Watch
from core.engines.fitting.model import EngineModel, Noise
from core.engines.fitting.noise import swing
from core.engines.settings import AlarmSettings
from core.errors import Cure, Problem
from core.formatting import number

_WIDER = 1.25
# Its edit needs the whole project, and comes from `core.engines.retraining`.
_MEASURED = Cure("Use the safer limits", option=("--limits", "measured"))


def false_alarm_caveat(model: EngineModel, alarms: AlarmSettings, watch: Watch) -> str:
    """Ends an answer whose drift passes the plain limits, but would not pass widened ones."""
    first, weight = watch.engines[0], alarms.drift_weight
    if alarms.widen or "drift" not in first.state or not limits_too_tight(model, weight):
        return ""
    within = first.strength < drift_inflation(model.autocorrelation, weight)
    return " This may be a false alarm: the limits are too tight." if within else ""


def measured_limits(model: EngineModel, noise: Noise, alarms: AlarmSettings) -> Iterator[Problem]:
    pattern = noise.lasting, noise.persistence
    if (factor := noise.scatter * float(swing(*pattern, alarms.drift_weight)) ** 0.5) > _WIDER:
        seen = model.autocorrelation[0] > chance_correlation(model.layers[-1].rows)
        cause = "Each reading" if seen else "Training is too short to rule out that each reading"
        yield Problem(
            f"{cause} follows the one before, so the drift limits are {number(factor, 2)} times as "
            "wide as for independent readings.",
            "note",
            code="drift-limits-widened",
        )
    if noise.tail_freedom:
        yield Problem(
            "In training, far readings were commoner than a normal curve allows, so the spike "
            "limits are wider.",
            "note",
            code="spike-limits-widened",
        )


def plain_limits(model: EngineModel, alarms: AlarmSettings) -> Iterator[Problem]:
    yield Problem(
        "These are the plain limits, which take readings as independent and normal, and judge "
        "rows outside the training range. On real logs they raise false alarms.",
        "note",
        code="plain-limits",
        cures=(_MEASURED,),
    )
    if limits_too_tight(model, alarms.drift_weight):
        factor = number(drift_inflation(model.autocorrelation, alarms.drift_weight), 2)
        lag = int(np.argmax(model.autocorrelation))
        cause = (
            f"Residuals follow earlier ones (autocorrelation {model.autocorrelation[lag]:.2f} at "
            f"lag {lag + 1})"
        )
        if alarms.widen:
            yield Problem(
                f"{cause}, so the drift limits are widened {factor} times.",
                "note",
                code="drift-limits-widened",
            )
        else:
            yield Problem(
                f"{cause}, so the drift limits are about {factor} times too tight: expect false "
                "alarms.",
                code="drift-limits-too-tight",
                cures=(_MEASURED,),
            )
