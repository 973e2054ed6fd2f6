"""The entry points: train on a log, or score a later one under a model that was kept."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats
from core.engines.alarms.caveats import chart_caveats
from core.engines.alarms.diagnostics import autocorrelation
from core.engines.alarms.limit_caveats import false_alarm_caveat
from core.engines.alarms.scoring import RowRoles, Scores, score
from core.engines.alarms.sentences import answer
from core.engines.alarms.watch import Watch, watch_engines
from core.engines.fitting.baselines import Stretches, stretches_of, with_baselines
from core.engines.fitting.layers import fit_layers
from core.engines.fitting.model import EngineModel, Mark, SetAside
from core.engines.fitting.noise import measured_noise
from core.engines.fitting.resistant import resistant_fit
from core.engines.fitting.training import settled, training_rows
from core.engines.fitting.wild_rows import training_residuals
from core.engines.logs.dropouts import without_dropouts
from core.engines.logs.log import EngineLog
from core.engines.logs.monitoring import read_monitored_log
from core.engines.logs.reading import check_roles, read_log
from core.engines.logs.restarts import idle_marks, restart_positions
from core.engines.settings import AlarmSettings, EngineSettings
from core.errors import Problem
from core.progress import SILENT, Progress
from core.tables.table import Table


@dataclass(frozen=True, eq=False)
class Trained:
    """A log, what each of its rows was used for, and the model they gave."""

    log: EngineLog
    stretches: Stretches
    roles: RowRoles
    model: EngineModel


@dataclass(frozen=True, eq=False)
class EngineAnalysis:
    """A log under a model. `monitoring` says that the model was fitted on another file."""

    model: EngineModel
    log: EngineLog
    alarms: AlarmSettings
    scores: Scores
    watch: Watch
    monitoring: bool
    sentence: str
    problems: tuple[Problem, ...]

    def degrees(self, layer: int) -> Floats:
        """Observed less expected temperature under a layer (counted from 0), by position."""
        with np.errstate(over="ignore"):
            return -self.log.temperature * np.expm1(-self.scores.layers[layer].logs)

    @property
    def diagnosed(self) -> Flags:
        """The rows that the diagnostics look at: those trained on, or all of a later file."""
        return ~self.scores.training if self.monitoring else self.scores.training


def candidate_columns(table: Table, settings: EngineSettings) -> list[str]:
    """The columns that the search may use: never the engine or the monitored temperature."""
    roles = settings.roles
    taken = set(roles.named().values()) - {*settings.also_candidates, *settings.forced_in}
    taken |= {*settings.kept_out, *filter(None, (roles.engine, roles.aircraft, roles.response))}
    taken |= {settings.restart_column} if settings.restart_column else set()
    return [name for name in table.names if name not in taken]


def read_engine_log(table: Table, settings: EngineSettings, progress: Progress) -> EngineLog:
    """With every candidate that holds numbers."""
    names = [name for name in candidate_columns(table, settings) if holds_readings(table, name)]
    log = read_log(
        table, settings.roles, settings.units, names, settings.atmosphere_kpa, progress=progress
    )
    return without_dropouts(log) if settings.resistant else log


def train_engines(table: Table, settings: EngineSettings, progress: Progress = SILENT) -> Trained:
    """Read a log and fit the three layers. Refused input raises `InputError`."""
    check_roles(table, settings.roles)
    settings = _as_spelled_in(table, settings)
    log = read_engine_log(table, settings, progress)
    settings = settled(log, settings)
    training = training_rows(log, settings)
    restarts, passed = restart_positions(log, settings, progress)
    log = _with_idle_marks(log, settings.restarts, passed)
    stretches = stretches_of(log, np.setdiff1d(restarts, log.starts), later=False)
    split = stretches.log
    if settings.resistant:
        model, fitted, residuals = resistant_fit(split, training, settings, progress)
    else:
        model, fitted = fit_layers(split, training, settings, progress), training
        residuals = training_residuals(model, split, training, progress)
    every = bool(training.all())
    noise = measured_noise(split, model.layers[-1], residuals, fitted, every, progress)
    model, settling = with_baselines(model, log, stretches, fitted, progress)
    unread = (name for name in candidate_columns(table, settings) if name not in log.candidates)
    aside = (*model.set_aside, *(SetAside(name, "does not hold numbers") for name in unread))
    model = replace(model, set_aside=aside, noise=noise, restarts=passed)
    return Trained(log, stretches, RowRoles(training, fitted, settling, stretches.restarts), model)


def chart_engines(
    trained: Trained,
    alarms: AlarmSettings = AlarmSettings(),  # noqa: B008 - frozen
    progress: Progress = SILENT,
) -> EngineAnalysis:
    """Score the log that was trained on. The result's `model` is the one to keep."""
    split, roles = trained.stretches.log, trained.roles
    scores = score(trained.model, split, roles, alarms, progress)
    correlations = autocorrelation(split, scores.layers[-1].studentized, roles.fitted, progress)
    model = replace(trained.model, autocorrelation=tuple(correlations.tolist()))
    return _analysis(model, trained.log, alarms, scores, False, progress)


def analyse_engines(
    table: Table,
    settings: EngineSettings,
    alarms: AlarmSettings = AlarmSettings(),  # noqa: B008 - frozen
    progress: Progress = SILENT,
) -> EngineAnalysis:
    """Train on part of a log, chart all of it, and rank the engines."""
    return chart_engines(train_engines(table, settings, progress), alarms, progress)


def monitor_engines(
    model: EngineModel,
    table: Table,
    alarms: AlarmSettings = AlarmSettings(),  # noqa: B008 - frozen
    progress: Progress = SILENT,
    settings: EngineSettings = EngineSettings(),  # noqa: B008 - frozen
) -> EngineAnalysis:
    """Score a later file under the `model` of an earlier analysis, without refitting.

    Of the `settings`, only the restarts count.
    """
    log = read_monitored_log(model, table, progress)
    log = without_dropouts(log) if model.resistant else log
    marks = tuple(mark for mark in settings.restarts if mark not in model.restarts)
    restarts, passed = restart_positions(log, replace(settings, restarts=marks), progress)
    log = _with_idle_marks(log, marks, passed)
    stretches, none = stretches_of(log, restarts, later=True), np.zeros(len(log), dtype=bool)
    model, settling = with_baselines(model, log, stretches, none, progress)
    scores = score(model, stretches.log, RowRoles(none, none, settling, restarts), alarms, progress)
    return _analysis(model, log, alarms, scores, True, progress)


def _analysis(
    model: EngineModel,
    log: EngineLog,
    alarms: AlarmSettings,
    scores: Scores,
    monitoring: bool,
    progress: Progress,
) -> EngineAnalysis:
    watch = watch_engines(model, log, scores, alarms, progress)
    problems = (
        *log.problems,
        *chart_caveats(model, log, alarms, scores, watch, monitoring, progress),
        *(Problem(note, "note", code="import-note") for note in log.table.notes),
    )
    sentence = answer(log, watch, alarms.as_of)
    sentence += "" if scores.noise else false_alarm_caveat(model, alarms, watch)
    return EngineAnalysis(model, log, alarms, scores, watch, monitoring, sentence, problems)


def _with_idle_marks(log: EngineLog, marks: Sequence[Mark], passed: Sequence[Mark]) -> EngineLog:
    idle = idle_marks(log, [mark for mark in marks if mark not in passed])
    return replace(log, problems=(*log.problems, *idle))


def _as_spelled_in(table: Table, settings: EngineSettings) -> EngineSettings:
    """With every column's name in the table's own letter case. An unknown one is refused."""
    roles = {role: table.column(name).name for role, name in settings.roles.named().items()}
    return replace(
        settings,
        roles=replace(settings.roles, **roles),
        forced_in=tuple(table.column(name).name for name in settings.forced_in),
        kept_out=tuple(table.column(name).name for name in settings.kept_out),
        also_candidates=tuple(table.column(name).name for name in settings.also_candidates),
    )


def holds_readings(table: Table, name: str) -> bool:
    """A sensor's column is text if a few cells say "n/a"; a column of remarks is mostly words."""
    column = table.column(name)
    if column.kind != "text":
        return column.kind == "number"
    sample = Table((column,)).take(np.arange(0, len(table), len(table) // 2000 + 1))
    values, unreadable = sample.numbers_where_readable(name)
    return bool(np.isfinite(values).sum() > unreadable.sum())
