"""What the user should know before trusting the charts."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Flags
from core.engines.alarms.diagnostics import drift_inflation, limits_too_tight
from core.engines.alarms.scoring import Scores
from core.engines.alarms.watch import Watch
from core.engines.fitting.model import FIRST_CANDIDATE, LEAST_SIGMA, EngineModel
from core.engines.logs.log import EngineLog
from core.engines.settings import AlarmSettings
from core.errors import Cure, Problem
from core.formatting import counted, number, percent
from core.progress import Progress
from core.wording import listed

_MANY = 0.05
_MOSTLY_OUTSIDE = 0.25
_FEW_DEGREES_OF_FREEDOM = 20
_WIDEN = Cure(
    "Widen the limits", lambda project: project.changing(AlarmSettings, widen=True), ("--widen",)
)


def chart_caveats(
    model: EngineModel,
    log: EngineLog,
    alarms: AlarmSettings,
    scores: Scores,
    watch: Watch,
    monitoring: bool,
    progress: Progress,
) -> Iterator[Problem]:
    yield from _autocorrelation(model, alarms)
    yield from _gaps(log, scores)
    yield from _new_engines(log, scores)
    yield from _outside(model, log, scores, watch, progress)
    yield from _fit(model)
    if not monitoring:
        yield from _set_aside(model)
        yield from _training(log, scores, watch)


def unscored_rows(log: EngineLog, scores: Scores) -> Flags:
    """By row of the table: left out of the log, or lacking a reading that the last layer uses."""
    unscored = np.ones(len(log.table), dtype=bool)
    unscored[log.rows] = np.isnan(scores.layers[-1].logs)
    return unscored


def false_alarm_caveat(model: EngineModel, alarms: AlarmSettings, watch: Watch) -> str:
    """Ends an answer whose drift lies within limits that allow for the autocorrelation."""
    first, weight = watch.engines[0], alarms.drift_weight
    if alarms.widen or "drift" not in first.state or not limits_too_tight(model, weight):
        return ""
    within = first.strength < drift_inflation(model.autocorrelation, weight)
    return " This may be a false alarm: the limits are too tight." if within else ""


def _autocorrelation(model: EngineModel, alarms: AlarmSettings) -> Iterator[Problem]:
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
                "alarms. Widen them for autocorrelation.",
                code="drift-limits-too-tight",
                cures=(_WIDEN,),
            )


def _gaps(log: EngineLog, scores: Scores) -> Iterator[Problem]:
    if not log.gaps:
        return
    touched, unscored = np.zeros(len(log.table), dtype=bool), unscored_rows(log, scores)
    for gap in log.gaps:
        touched[gap.rows] = True
    first = min(log.gaps, key=lambda gap: (not unscored[gap.rows].any(), gap.rows[0]))
    row, lost = int(first.rows[unscored[first.rows].argmax()]), int(unscored.sum())
    yield Problem(
        f"Missing or impossible readings in {number(touched.sum())} of "
        f"{counted(len(touched), 'row')}; {number(lost) if lost else 'none'} of them could not be "
        f"judged. {log.table.place(row)}: “{first.column}” is {first.cause}. All are listed as "
        "unusable readings.",
        "warning" if lost > _MANY * len(touched) else "note",
        row,
        first.column,
        code="unusable-readings",
    )


def _new_engines(log: EngineLog, scores: Scores) -> Iterator[Problem]:
    if names := [name for name, new in zip(log.engines, scores.new_engines, strict=True) if new]:
        yield Problem(
            f"New to the model: {counted(len(names), 'engine')} ({listed(names)}). With no "
            "baseline of its own, a new engine is judged by the fleet layer, within wider limits. "
            "Train again to include it.",
            code="new-engine",
        )


def _outside(
    model: EngineModel, log: EngineLog, scores: Scores, watch: Watch, progress: Progress
) -> Iterator[Problem]:
    at = np.flatnonzero(scores.outside & watch.rows)
    if not len(at):
        return
    counts = {}
    for term in model.used_terms():
        progress.check()
        variable = model.variables[term]
        values = log.values(term, variable.name, at)
        counts[term] = int(((values < variable.low) | (values > variable.high)).sum())
    worst, watched = max(counts, key=counts.__getitem__), int(watch.rows.sum())
    text = (
        f"Outside the training range: {counted(len(at), 'monitored row')} "
        f"({percent(len(at) / watched)}), most often in “{model.variables[worst].name}”."
    )
    if counts[worst] < _MOSTLY_OUTSIDE * watched:
        yield Problem(f"{text} The charts mark them.", "note", code="outside-training")
    else:
        cure = ", or keep that sensor out if it ages with the engine" * (worst >= FIRST_CANDIDATE)
        yield Problem(
            f"{text} The model is guessing there: train on a wider period{cure}.",
            code="outside-training",
        )


def _fit(model: EngineModel) -> Iterator[Problem]:
    last = model.layers[-1]
    if last.sigma <= 10 * LEAST_SIGMA:
        yield Problem(
            f"The model fits the training rows exactly, so “{model.roles.response}” seems to be "
            "calculated from the other columns. Its residuals say nothing of the engines.",
            code="exact-fit",
        )
    elif last.freedom < _FEW_DEGREES_OF_FREEDOM:
        yield Problem(
            f"Only {counted(last.rows, 'training row')} for {counted(last.size, 'term')}, so the "
            "limits are wide and small faults will be missed. Train on more rows.",
            code="short-training",
        )
    if not last.engines:
        yield Problem(
            "The engines have too few training rows for offsets of their own, so the third "
            "layer repeats the second. Train on more rows, or check the engine column.",
            code="no-engine-layer",
        )


def _set_aside(model: EngineModel) -> Iterator[Problem]:
    if aside := model.set_aside:
        reasons = "; ".join(f"“{column.name}” {column.reason}" for column in aside[:4])
        rest = f"; and {number(len(aside) - 4)} more" if len(aside) > 4 else ""
        yield Problem(f"Set aside: {reasons}{rest}.", "note", code="variables-set-aside")


def _training(log: EngineLog, scores: Scores, watch: Watch) -> Iterator[Problem]:
    if scores.training.all():
        yield Problem(
            "Every row is a training row, so a fault is partly learnt as normal. To see since "
            "when an engine is wrong, train on a period when the engines were sound.",
            "note",
            code="all-rows-train",
        )
    elif len(at := np.flatnonzero(scores.layers[-1].spikes & scores.training)):
        where = f"{log.engine_title(log.engine_at(int(at[0])))}, {log.when(int(at[0]))}"
        yield Problem(
            f"Beyond the spike limits in the training period: {counted(len(at), 'row')} (first: "
            f"{where[0].lower()}{where[1:]}). They are charted but not on the watch list. If the "
            "engines were not sound then, choose another period.",
            "note",
            int(log.rows[at[0]]),
            code="spikes-in-training",
        )
    if idle := [engine.name for engine in watch.engines if engine.state == "not watched"]:
        yield Problem(
            f"Not judged, for want of a complete row outside training: "
            f"{counted(len(idle), 'engine')} ({listed(idle)}).",
            "note",
            code="engines-not-judged",
        )
