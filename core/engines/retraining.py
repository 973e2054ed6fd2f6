"""Edits that train a project's model again: on more rows, or for the measured limits."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from core.engines import source
from core.engines.analysis import EngineAnalysis, read_engine_log
from core.engines.fitting.model import CONSTANT, EngineModel, Mark
from core.engines.fitting.training import covering_share
from core.engines.settings import LOG_TABLE, AlarmSettings, EngineSettings
from core.errors import Cure, InputError, Problem
from core.progress import SILENT, Progress
from core.project.project import Project
from core.tables.table import Column, Table

_LEAST_GAIN, _MOST_SHARE = 0.2, 0.85
"""Of the rows not yet trained on: the least and the most that are added."""
# A drift is under way well before it alarms. In units of the rows that the EWMA remembers.
_LEAD = 3


def with_more_training(project: Project, progress: Progress = SILENT) -> Project:
    """Lengthens training until it covers the later conditions, into the monitored file if any.

    An engine that has drifted is not trained on from shortly before its alarm.
    """
    project = project.changing(AlarmSettings, as_of=None)
    shown = trained = source.engine_analysis(project, progress)
    settings, table, unsound = project.get(EngineSettings), shown.log.table, _drifts(shown)
    if shown.monitoring:
        _require_log(project)
        project = source.without_monitored_log(project)
        trained = source.engine_analysis(project, progress)
        table, unsound = (
            _joined(trained, shown, settings.restart_column),
            _drifts(trained) + _drifts(shown, trained),
        )
    log, model = read_engine_log(table, settings, progress), shown.model
    known = len(trained.log) if shown.monitoring else int(trained.scores.training.sum())
    if known >= len(log):
        raise InputError("Every row is a training row already.", code="all-rows-train")
    had = known / len(log)
    terms = [term for term in model.used_terms() if term != CONSTANT]
    inputs = [log.values(term, model.variables[term].name, slice(None)) for term in terms]
    least, most = (had + share * (1 - had) for share in (_LEAST_GAIN, _MOST_SHARE))
    marks = sorted((*settings.unsound, *unsound), key=lambda mark: -mark.time)
    return project.with_table(LOG_TABLE, table).changing(
        EngineSettings,
        training="share",
        training_share=covering_share(log, inputs, least, most),
        unsound=tuple({mark.engine: mark for mark in marks}.values()),
    )


def with_measured_limits(project: Project, progress: Progress = SILENT) -> Project:
    """With the resistant fit too. A kept model is trained again."""
    project = project.changing(AlarmSettings, limits="measured")
    project = project.changing(EngineSettings, resistant=True)
    if not source.is_monitoring(project):
        return project
    if project.get(EngineModel).noise and project.get(EngineModel).resistant:
        return project
    _require_log(project)
    trained = source.engine_analysis(source.without_monitored_log(project), progress)
    return project.with_settings(trained.model)


_EDITS = {
    "outside-training": with_more_training,
    "new-engine": with_more_training,
    "plain-limits": with_measured_limits,
    "drift-limits-too-tight": with_measured_limits,
}


def with_buttons(problems: Iterable[Problem]) -> list[Problem]:
    """Gives these edits to the cures that an analysis, which knows no project, could only name."""

    def armed(cure: Cure, code: str) -> Cure:
        return cure if cure.edit or code not in _EDITS else replace(cure, edit=_EDITS[code])

    return [replace(p, cures=tuple(armed(cure, p.code) for cure in p.cures)) for p in problems]


def _require_log(project: Project) -> None:
    if LOG_TABLE not in project.tables:
        raise InputError(
            "The project no longer holds the log that its model was trained on. Open that log.",
            code="no-data",
        )


def _drifts(analysis: EngineAnalysis, earlier: EngineAnalysis | None = None) -> list[Mark]:
    log, lead, marks = analysis.log, round(_LEAD / analysis.alarms.drift_weight), []
    for engine in analysis.watch.engines:
        if engine.state == "drift" and engine.since is not None:
            part = log.part(engine.engine)
            trained = int(analysis.scores.training[part.start : engine.since].sum())
            time = float(log.time[max(engine.since - lead, part.start + trained)])
            if earlier and log.roles.time is None and engine.name in earlier.log.engines:
                # With no time column the rows are numbered, on from the earlier file's.
                time += earlier.log.time[earlier.log.part(earlier.log.engines.index(engine.name))][
                    -1
                ]
            marks.append(Mark(engine.name, float(time)))
    return marks


def _joined(first: EngineAnalysis, later: EngineAnalysis, events: str | None) -> Table:
    """The training log's columns and that of the `events`, with the later file's rows below."""
    old, new = first.log, later.log
    if old.units != new.units or old.dated != new.dated:
        raise InputError(
            "The later file is not in the training log's units, so the two cannot be joined. Put "
            "them in one file, and open that.",
            code="unit-mismatch",
        )
    ends = dict(zip(old.engines, old.time[old.starts[1:] - 1], strict=True))
    for name, start in zip(new.engines, new.starts, strict=False):
        if old.roles.time and new.time[start] <= ends.get(name, -np.inf):
            raise InputError(
                f"The later file does not follow the training log: it has {new.when(start)} for "
                f"engine {name}. Put the rows in one file, each once, and open that.",
                code="logs-overlap",
            )
    present = {column.name.casefold(): column for column in new.table.columns}
    columns, earlier = [], list(old.table.columns)
    if events in new.table.names and events not in old.table.names:
        earlier.append(_blank(new.table.column(events), len(old.table)))
    for column in earlier:
        lacking = _blank(column, len(new.table))
        more = present.get(column.name.casefold(), lacking)
        if more.unit and column.unit and more.unit.casefold() != column.unit.casefold():
            more = more if column.name in old.roles.named().values() else lacking
        same = more.kind == column.kind
        parts = (column.values, more.values) if same else (column.texts(), more.texts())
        columns.append(replace(column, values=np.concatenate(parts)))
    return Table(tuple(columns), (*old.table.sources, *new.table.sources))


def _blank(like: Column, rows: int) -> Column:
    blank = {"number": np.nan, "date": np.datetime64("NaT", "s"), "text": ""}[like.kind]
    return replace(like, values=np.full(rows, blank, dtype=like.values.dtype))
