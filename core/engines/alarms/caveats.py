"""What the user should know before trusting the charts."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from core.arrays import Flags
from core.engines.alarms.limit_caveats import measured_limits, plain_limits
from core.engines.alarms.scoring import Scores
from core.engines.alarms.watch import MOSTLY_OUTSIDE, Watch, beyond_spike_limit
from core.engines.fitting.model import FIRST_CANDIDATE, LEAST_SIGMA, EngineModel
from core.engines.logs.log import EngineLog
from core.engines.settings import AlarmSettings, EngineSettings
from core.errors import Cure, Problem
from core.formatting import counted, number, percent
from core.progress import Progress
from core.project.project import Project
from core.wording import listed, quoted_list

_MANY = 0.05
_FEW_DEGREES_OF_FREEDOM = 20
# Its edit needs the whole project, and comes from `core.engines.retraining`.
_RETRAIN = Cure(
    "Retrain on more",
    detail="Lengthens training until it covers these conditions. Engines must be sound in it.",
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
    if scores.noise:
        yield from measured_limits(model, scores.noise, alarms)
    else:
        yield from plain_limits(model, alarms)
    yield from _restarts(log, scores, watch)
    yield from _gaps(log, scores)
    yield from _new_engines(watch)
    yield from _outside(model, log, scores, watch, progress)
    yield from _fit(model)
    if not monitoring:
        yield from _set_aside(model)
        yield from _training(log, scores, watch, alarms)
    if idle := [e.name for e in watch.engines if e.state == "not watched" and e.restart is None]:
        yield Problem(
            f"Not judged, for want of a complete row after training and within its conditions: "
            f"{counted(len(idle), 'engine')} ({listed(idle)}).",
            "note",
            code="engines-not-judged",
        )


def unscored_rows(log: EngineLog, scores: Scores) -> Flags:
    """By row of the table: left out of the log, or lacking a reading that the last layer uses."""
    unscored = np.ones(len(log.table), dtype=bool)
    unscored[log.rows] = np.isnan(scores.layers[-1].logs)
    return unscored


def _restarts(log: EngineLog, scores: Scores, watch: Watch) -> Iterator[Problem]:
    if len(at := scores.roles.restarts):
        first = (f"{log.engines[log.engine_at(p)]} from {log.when(p)}" for p in at[:4].tolist())
        waiting = [e.name for e in watch.engines if e.state == "not watched" and e.restart]
        yield Problem(
            f"A new baseline starts after a wash, overhaul or engine change: "
            f"{listed(first, 4, total=len(at))}. Earlier alarms are closed."
            + f" Still setting it, and not judged yet: {listed(waiting)}."
            * bool(waiting),
            "note",
            code="new-baseline",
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


def _new_engines(watch: Watch) -> Iterator[Problem]:
    if names := [e.name for e in sorted(watch.engines, key=lambda e: e.engine) if e.new]:
        yield Problem(
            f"New to the model: {counted(len(names), 'engine')} ({listed(names)}). With no "
            "baseline of its own, a new engine is judged by the fleet layer, within wider limits.",
            code="new-engine",
            cures=(_RETRAIN,),
        )


def _outside(
    model: EngineModel, log: EngineLog, scores: Scores, watch: Watch, progress: Progress
) -> Iterator[Problem]:
    at = np.flatnonzero((scores.unjudged if scores.noise else scores.outside) & watch.monitored)
    if not len(at):
        return
    counts = {}
    for term in model.used_terms():
        progress.check()
        variable = model.variables[term]
        values = log.values(term, variable.name, at)
        counts[term] = int(((values < variable.low) | (values > variable.high)).sum())
    worst, share = max(counts, key=counts.__getitem__), len(at) / int(watch.monitored.sum())
    name, lapsed = model.variables[worst].name, [e.name for e in watch.engines if e.lapsed]
    text = (
        f"Outside the training range{', and so not judged' * bool(scores.noise)}: "
        f"{counted(len(at), 'row')} ({percent(share)}), most often in “{name}”."
    )
    alarmed = [engine.engine for engine in watch.engines if engine.alarmed]
    sizes = np.nan_to_num(np.abs(scores.layers[-1].studentized[at])) * scores.unjudged[at]
    sizes[log.by_row(np.isin(range(len(log.engines)), alarmed))[at]] = 0
    if far := sizes.max() > watch.spike_limit:
        text += f" Check {_where(log, int(at[sizes.argmax()]))}, which read far from the expected."
    if share < MOSTLY_OUTSIDE and not lapsed:
        row = int(log.rows[at[sizes.argmax()]]) if far else None
        yield Problem(text, "warning" if far else "note", row, code="outside-training")
        return
    text += f" They include the latest rows of {listed(lapsed)}." * bool(lapsed)
    cures = [_RETRAIN]
    if worst >= FIRST_CANDIDATE and scores.training.any():
        text += " If that sensor ages with the engine, keep it out."
        cures.append(_use_cure("Keep it out", "kept_out", name))
    yield Problem(
        f"{text} Train on more rows to cover them.", code="outside-training", cures=tuple(cures)
    )


def _use_cure(label: str, field: Literal["kept_out", "forced_in"], name: str) -> Cure:
    def edit(project: Project) -> Project:
        names = getattr(project.get(EngineSettings), field)
        return project.changing(EngineSettings, **{field: (*names, name)})

    return Cure(label, edit, ("--keep-out" if field == "kept_out" else "--force", name))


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
    if drifting := [column for column in model.set_aside if column.drifts]:
        first, names = drifting[0], [column.name for column in drifting[1:]]
        yield Problem(
            f"Set aside: “{first.name}” {first.reason}."
            + f" So too {quoted_list(names)}." * bool(names)
            + " If it is an operating condition, use it.",
            "note",
            column=first.name,
            code="variable-drifts",
            cures=(_use_cure(f"Use “{first.name}”", "forced_in", first.name),),
        )
    if aside := [column for column in model.set_aside if not column.drifts]:
        reasons = "; ".join(f"“{column.name}” {column.reason}" for column in aside[:4])
        rest = f"; and {number(len(aside) - 4)} more" if len(aside) > 4 else ""
        yield Problem(f"Set aside: {reasons}{rest}.", "note", code="variables-set-aside")


def _training(
    log: EngineLog, scores: Scores, watch: Watch, alarms: AlarmSettings
) -> Iterator[Problem]:
    if len(at := np.flatnonzero(scores.training & ~scores.roles.fitted)):
        yield Problem(
            f"Left out of the fit, as far from the other training rows: {counted(len(at), 'row')} "
            f"(first: {_where(log, int(at[0]))}).",
            "note",
            int(log.rows[at[0]]),
            code="wild-training-rows",
        )
    if alarms.as_of is not None and (log.time[scores.training] > alarms.as_of).any():
        yield Problem(
            f"Training runs past {log.time_text(alarms.as_of)}, so this list uses what was not "
            "known then.",
            "note",
            code="trained-on-later-rows",
        )
    if scores.training.all():
        yield Problem(
            "Every row is a training row, so a fault is partly learnt as normal. To see since "
            "when an engine is wrong, train on a period when the engines were sound.",
            "note",
            code="all-rows-train",
        )
    elif len(at := np.flatnonzero(beyond_spike_limit(scores, watch) & scores.training)):
        yield Problem(
            f"Beyond the spike limits in the training period: {counted(len(at), 'row')} (first: "
            f"{_where(log, int(at[0]))}). They are charted but not on the watch list. If the "
            "engines were not sound then, choose another period.",
            "note",
            int(log.rows[at[0]]),
            code="spikes-in-training",
        )


def _where(log: EngineLog, position: int) -> str:
    title = log.engine_title(log.engine_at(position))
    return f"{title[0].lower()}{title[1:]}, {log.when(position)}"
