"""Drift alarms, and the watch list that ranks the engines."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.alarms.diagnostics import drift_inflation, limits_too_tight
from core.engines.alarms.scoring import Scores, bonferroni_limit
from core.engines.fitting.model import EngineModel
from core.engines.logs.log import EngineLog
from core.engines.settings import AlarmSettings
from core.progress import SILENT, Progress

FALSE_DRIFT_CHANCE = 0.01
"""For each healthy engine, over all its watched rows, when the limit is left automatic."""

State = Literal["drift", "spike", "past drift", "none", "not watched"]
_TIERS = {"drift": 0, "spike": 1, "past drift": 1, "none": 2, "not watched": 3}


@dataclass(frozen=True)
class Watched:
    """An engine's line on the watch list. Times are positions in the log.

    `size` is in degrees, above what the model expects: the EWMA at the last row, or at its peak
    for a past drift, or the worst spike. `error` is its standard error, and `strength` the same
    figure over its limit. `since` is the first alarm of the present drift, the first of the
    past one, or the worst spike. `first_alarm` is the earliest alarm of any kind.
    """

    engine: int
    name: str
    state: State
    new: bool
    size: float = math.nan
    error: float = math.nan
    strength: float = math.nan
    since: int | None = None
    first_alarm: int | None = None
    rows: int = 0
    spikes: int = 0
    outside: int = 0

    @property
    def alarmed(self) -> bool:
        return self.first_alarm is not None

    @property
    def direction(self) -> str | None:
        return ("hot" if self.size > 0 else "cold") if self.alarmed else None


@dataclass(frozen=True, eq=False)
class Watch:
    """`rows` marks the positions watched: those outside training, or all if there are none.

    `drift` and its `limit` (either way) are in degrees; `drifting` marks watched rows beyond it.
    """

    rows: Flags
    sigmas: float
    drift: Floats
    limit: Floats
    drifting: Flags
    engines: tuple[Watched, ...]


def watch_engines(
    model: EngineModel,
    log: EngineLog,
    scores: Scores,
    alarms: AlarmSettings,
    progress: Progress = SILENT,
) -> Watch:
    """Engines come worst first: drifting now, then other alarms, each by strength."""
    last = scores.layers[-1]
    rows = scores.training if scores.training.all() else ~scores.training
    rows = rows & np.isfinite(last.studentized)
    counts = np.add.reduceat(rows, log.starts[:-1], dtype=np.int64)
    each = max(counts.sum() / max(np.count_nonzero(counts), 1), 1)
    sigmas = alarms.drift_sigmas or bonferroni_limit(
        FALSE_DRIFT_CHANCE, each, model.layers[-1].freedom
    )
    tight = limits_too_tight(model, alarms.drift_weight)
    inflation = drift_inflation(model.autocorrelation, alarms.drift_weight)
    widening = inflation if alarms.widen else 1
    # Whatever the user makes of the limits, the error of a size must not be understated.
    errors = model.typical * (inflation if tight else widening) * scores.drift_error
    drift = model.typical * scores.drift
    limit = model.typical * sigmas * widening * scores.drift_error
    drifting = rows & (np.abs(drift) > limit)
    watch = Watch(rows, sigmas, drift, limit, drifting, ())
    engines = []
    for engine in range(len(log.engines)):
        progress.check()
        engines.append(_watched(engine, log, scores, watch, errors, alarms.drift_weight))
    engines.sort(key=lambda e: (_TIERS[e.state], -e.strength if e.strength > 0 else 0))
    return Watch(rows, sigmas, drift, limit, drifting, tuple(engines))


def _watched(
    engine: int, log: EngineLog, scores: Scores, watch: Watch, errors: Floats, weight: float
) -> Watched:
    part, last = log.part(engine), scores.layers[-1]
    name, new = log.engines[engine], bool(scores.new_engines[engine])
    at = part.start + np.flatnonzero(watch.rows[part])
    if not len(at):
        return Watched(engine, name, "not watched", new)
    ratio = np.nan_to_num(watch.drift[at] / watch.limit[at])
    drifts, spikes = np.flatnonzero(watch.drifting[at]), at[last.spikes[at]]
    state: State = "none"
    peak, since = len(at) - 1, None
    if len(drifts):
        # A drift lasts until the average falls back to half its limit, so it does not flicker.
        start = _episode_start(ratio, peak)
        state = "drift" if drifts[-1] >= start else "past drift"
        if state == "past drift":
            peak = int(np.abs(ratio).argmax())
            start = _episode_start(ratio, peak)
        since = int(at[drifts[drifts >= start][0]])
    # The average starts from zero, so over its first rows it shows only part of a shift.
    filled = 1 - (1 - weight) ** _rows_averaged(scores.training, at[: peak + 1])
    size, strength = watch.drift[at[peak]] / filled, abs(ratio[peak])
    error = errors[at[peak]] / filled
    if len(spikes) and state != "drift":
        worst = int(spikes[np.abs(last.studentized[spikes]).argmax()])
        limit = last.training_limit if scores.training[worst] else last.monitoring_limit
        if state == "none" or abs(last.studentized[worst]) / limit > strength:
            state, since, strength = "spike", worst, abs(last.studentized[worst]) / limit
            size = -log.temperature[worst] * np.expm1(-last.logs[worst])
            error = size / last.studentized[worst]
    first = min((int(p) for p in (*at[drifts[:1]], *spikes[:1])), default=None)
    figures = float(size), float(error), float(strength)
    counts = len(at), len(spikes), int(scores.outside[at].sum())
    return Watched(engine, name, state, new, *figures, since, first, *counts)


def _rows_averaged(training: Flags, at: Ints) -> int:
    """How many of these positions come after the average last restarted."""
    others = np.flatnonzero(training[at[0] : at[-1]] != training[at[-1]])
    return int((at > at[0] + others[-1]).sum()) if len(others) else len(at)


def _episode_start(ratio: Floats, end: int) -> int:
    """Where the run up to `end` began in which the average stays past half its limit, one way."""
    calm = np.flatnonzero(ratio[: end + 1] * np.sign(ratio[end]) < 0.5)
    return int(calm[-1]) + 1 if len(calm) else 0
