"""Drift alarms, and the watch list that ranks the engines."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.alarms.diagnostics import drift_inflation, limits_too_tight
from core.engines.alarms.scoring import Scores, bonferroni_limit
from core.engines.fitting.model import EngineModel, Noise
from core.engines.fitting.noise import baseline_swing
from core.engines.logs.log import EngineLog
from core.engines.settings import AlarmSettings
from core.progress import SILENT, Progress

FALSE_DRIFT_CHANCE = 0.01
"""For each healthy engine, over all its watched rows, when the limit is left automatic."""
MOSTLY_OUTSIDE = 0.25
"""A share of the monitored rows. With more outside the training range, the list is in doubt."""

State = Literal["drift", "spike", "past drift", "none", "not watched"]
_TIERS = {"drift": 0, "spike": 1, "past drift": 1, "none": 2, "not watched": 3}
_RECENT_ROWS = 10


@dataclass(frozen=True)
class Watched:
    """An engine's line on the watch list. Times are positions in the log.

    `size` is in degrees, above what the model expects: the EWMA at the last row, or at its peak
    for a past drift, or the worst spike. `error` is its standard error, and `strength` the same
    figure over its limit. `since` is the first alarm of the present drift, the first of the
    past one, or the worst spike. `first_alarm` is the earliest alarm of any kind. Only the rows
    from the latest `restart` count. An engine has `lapsed` if none of its last rows is judged.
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
    restart: int | None = None
    lapsed: bool = False

    @property
    def alarmed(self) -> bool:
        return self.first_alarm is not None

    @property
    def direction(self) -> str | None:
        return ("hot" if self.size > 0 else "cold") if self.alarmed else None


@dataclass(frozen=True, eq=False)
class Watch:
    """`monitored` marks the positions outside training, or all if there are none, up to the time
    asked for. `rows` are those of them that could be judged.

    `drift` and its `limit` (either way) are in degrees, and `spike_limit` is studentized.
    `drifting` and `spikes` mark the judged rows beyond them.
    """

    monitored: Flags
    rows: Flags
    sigmas: float
    drift: Floats
    limit: Floats
    drifting: Flags
    spike_limit: float
    spikes: Flags
    engines: tuple[Watched, ...] = ()

    @property
    def share_unjudged(self) -> float:
        return 1 - int(self.rows.sum()) / max(int(self.monitored.sum()), 1)


def watch_engines(
    model: EngineModel,
    log: EngineLog,
    scores: Scores,
    alarms: AlarmSettings,
    progress: Progress = SILENT,
) -> Watch:
    """Engines come worst first: drifting now, then other alarms, each by strength."""
    last, looking_back = scores.layers[-1], bool(scores.training.all())
    seen = log.time <= (math.inf if alarms.as_of is None else alarms.as_of)
    monitored = seen & (looking_back | ~scores.training) & ~scores.roles.settling
    rows = monitored & np.isfinite(last.studentized) & ~scores.unjudged
    counts = np.add.reduceat(rows, log.starts[:-1], dtype=np.int64)
    each = max(counts.sum() / max(np.count_nonzero(counts), 1), 1)
    sigmas = alarms.drift_sigmas or bonferroni_limit(
        FALSE_DRIFT_CHANCE, each, model.layers[-1].freedom
    )
    spike_limit = last.training_limit if looking_back else last.monitoring_limit
    widening = caution = 1.0
    if scores.noise:
        spike_limit = _measured_spike_limit(model, scores.noise, spike_limit, rows, alarms)
    else:
        inflation = drift_inflation(model.autocorrelation, alarms.drift_weight)
        widening = inflation if alarms.widen else 1.0
        # Whatever the user makes of the limits, the error of a size must not be understated.
        caution = inflation if limits_too_tight(model, alarms.drift_weight) else widening
    drift, errors = model.typical * scores.drift, model.typical * scores.drift_error
    limit, spikes = sigmas * widening * errors, rows & (np.abs(last.studentized) > spike_limit)
    drifting, errors = rows & (np.abs(drift) > limit), caution * errors
    watch = Watch(monitored, rows, sigmas, drift, limit, drifting, spike_limit, spikes)
    restarts, engines = scores.roles.restarts[seen[scores.roles.restarts]], []
    latest = {log.engine_at(position): int(position) for position in restarts}
    for engine in range(len(log.engines)):
        progress.check()
        found = _watched(
            engine, latest.get(engine), log, scores, watch, errors, alarms.drift_weight
        )
        engines.append(found)
    engines.sort(key=lambda e: (_TIERS[e.state], -e.strength if e.strength > 0 else 0))
    return replace(watch, engines=tuple(engines))


def beyond_spike_limit(scores: Scores, watch: Watch) -> Flags:
    """The spikes, and the training rows that would be spikes if they were watched."""
    last = scores.layers[-1]
    beyond = np.abs(last.studentized) > watch.spike_limit if scores.noise else last.spikes
    return watch.spikes | (beyond & scores.training)


def _measured_spike_limit(
    model: EngineModel, noise: Noise, normal: float, rows: Flags, alarms: AlarmSettings
) -> float:
    last = model.layers[-1]
    each = float(np.median([engine.rows for engine in last.engines] or [last.rows]))
    # A baseline from rows that follow each other is less sure than the leverages say.
    baseline = float(baseline_swing(noise.lasting, noise.persistence, each))
    limit = normal * noise.scatter
    if noise.tail_freedom:
        tests = max(last.rows, int(rows.sum()))
        tail = bonferroni_limit(alarms.spike_alpha, tests, noise.tail_freedom)
        limit = max(limit, noise.tail_scale * tail)
    return max(limit * math.sqrt((each + baseline) / (each + 1)), normal)


def _watched(
    engine: int,
    restart: int | None,
    log: EngineLog,
    scores: Scores,
    watch: Watch,
    errors: Floats,
    weight: float,
) -> Watched:
    part, last = slice(restart or log.starts[engine], log.starts[engine + 1]), scores.layers[-1]
    at, name = part.start + np.flatnonzero(watch.rows[part]), log.engines[engine]
    outside = scores.outside[part] & watch.monitored[part] & np.isfinite(last.studentized[part])
    recent = watch.rows[part][watch.monitored[part]][-_RECENT_ROWS:]
    known = Watched(engine, name, "not watched", bool(scores.new[part.start]), restart=restart)
    known = replace(known, outside=int(outside.sum()), lapsed=len(recent) > 0 and not recent.any())
    if not len(at):
        return known
    ratio = np.nan_to_num(watch.drift[at] / watch.limit[at])
    drifts, spikes = np.flatnonzero(watch.drifting[at]), at[watch.spikes[at]]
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
        times = abs(last.studentized[worst]) / watch.spike_limit
        if state == "none" or times > strength:
            state, since, strength = "spike", worst, times
            size = -log.temperature[worst] * np.expm1(-last.logs[worst])
            error = size / last.studentized[worst]
    first = min((int(p) for p in (*at[drifts[:1]], *spikes[:1])), default=None)
    return replace(
        known,
        state=state,
        size=float(size),
        error=float(error),
        strength=float(strength),
        since=since,
        first_alarm=first,
        rows=len(at),
        spikes=len(spikes),
    )


def _rows_averaged(training: Flags, at: Ints) -> int:
    """How many of these positions come after the average last restarted."""
    others = np.flatnonzero(training[at[0] : at[-1]] != training[at[-1]])
    return int((at > at[0] + others[-1]).sum()) if len(others) else len(at)


def _episode_start(ratio: Floats, end: int) -> int:
    """Where the run up to `end` began in which the average stays past half its limit, one way."""
    calm = np.flatnonzero(ratio[: end + 1] * np.sign(ratio[end]) < 0.5)
    return int(calm[-1]) + 1 if len(calm) else 0
