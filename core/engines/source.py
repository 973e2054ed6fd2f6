"""The engine analysis of a project, and the edits that change what it is made from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, cast

from core.engines.analysis import (
    EngineAnalysis,
    Trained,
    chart_engines,
    monitor_engines,
    train_engines,
)
from core.engines.fitting.training import typed_mark
from core.engines.logs.guessing import guess_roles
from core.engines.logs.reading import is_dated
from core.engines.logs.restarts import guess_restart_column
from core.engines.logs.roles import MEASURED_ROLES, EngineRoles
from core.engines.settings import (
    LOG_TABLE,
    MONITORED_TABLE,
    AlarmSettings,
    ChartSettings,
    EngineModel,
    EngineSettings,
    RemainingSettings,
)
from core.errors import InputError
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.tables.table import Table

Use = Literal["candidate", "forced", "out"]

# Few, since at a million rows each holds about 100 MB.
_trained: Recent[Trained] = Recent(1)
_analyses: Recent[EngineAnalysis] = Recent(2)


def has_engine_log(project: Project) -> bool:
    return LOG_TABLE in project.tables or is_monitoring(project)


def is_monitoring(project: Project) -> bool:
    """Whether a later file is being scored under a kept model."""
    return MONITORED_TABLE in project.tables


def engine_inputs(project: Project) -> tuple[Any, ...]:
    """All that `engine_analysis` depends on. Cheap, and comparable."""
    settings, alarms = project.get(EngineSettings), project.get(AlarmSettings)
    if is_monitoring(project):
        return project.tables[MONITORED_TABLE], settings, alarms, project.get(EngineModel)
    return project.tables.get(LOG_TABLE), settings, alarms, None


def running_table(project: Project) -> Table:
    """The later file if there is one, and otherwise the log."""
    if (table := engine_inputs(project)[0]) is None:
        raise InputError(
            "The project has no engine log. Open one on the Engines tab.", code="no-data"
        )
    return cast(Table, table)


def engine_analysis(project: Project, progress: Progress = SILENT) -> EngineAnalysis:
    """Of the later file if there is one, and otherwise of the log. Cached; raises `InputError`."""
    _, settings, alarms, kept = inputs = engine_inputs(project)
    table = running_table(project)

    def analyse() -> EngineAnalysis:
        if kept is not None:
            return monitor_engines(kept, table, alarms, progress, settings)
        trained = _trained.get((table, settings), lambda: train_engines(table, settings, progress))
        return chart_engines(trained, alarms, progress)

    return _analyses.get(inputs, analyse)


def with_engine_log(project: Project, table: Table) -> Project:
    """With a new log, its roles guessed, and all that belonged to the old one gone.

    What was learnt from engines that failed stays, to serve the new log.
    """
    project = without_monitored_log(project).without_settings(ChartSettings.SECTION)
    project = project.changing(RemainingSettings, margin=None)
    project = project.changing(AlarmSettings, limits="measured", as_of=None)
    roles = guess_roles(table)
    settings = EngineSettings(roles, restart_column=guess_restart_column(table, roles))
    return project.with_table(LOG_TABLE, table).with_settings(settings)


def with_monitored_log(project: Project, table: Table, model: EngineModel) -> Project:
    """Keeps `model`, and scores `table` under it from now on."""
    if project.get(EngineSettings).restart_column is None:
        column = guess_restart_column(table, model.roles)
        project = project.changing(EngineSettings, restart_column=column)
    project = project.changing(AlarmSettings, as_of=None)
    return project.with_table(MONITORED_TABLE, table).with_settings(model)


def without_monitored_log(project: Project) -> Project:
    return project.with_table(MONITORED_TABLE, None).without_settings(EngineModel.SECTION)


def with_role(project: Project, role: str, column: str | None) -> Project:
    """Drops the unit, or the times, that belonged to the role's old column."""
    settings = project.get(EngineSettings)
    settings = replace(settings, roles=replace(settings.roles, **{role: column}))
    if role in MEASURED_ROLES:
        settings = replace(settings, units=replace(settings.units, **{role: None}))
    if role == "time" and settings.training == "period":
        settings = replace(settings, training="covering", training_from=None, training_to=None)
    if role in ("engine", "time", "aircraft"):
        topic: Literal["engine", "time"] = "time" if role == "time" else "engine"
        settled = tuple(sorted({*settings.settled, topic}))
        settings = replace(settings, restarts=(), unsound=(), settled=settled)
        project = project.changing(AlarmSettings, as_of=None)
    return project.with_settings(settings)


def with_restart(project: Project, engine: str, when: str) -> Project:
    """Marks a new baseline from a typed cycle or date, for one engine or, if blank, for all."""
    settings, table = project.get(EngineSettings), running_table(project)
    mark = typed_mark(engine, when, is_dated(table, settings.roles.time))
    return project.changing(
        EngineSettings, restarts=tuple(dict.fromkeys((*settings.restarts, mark)))
    )


def with_use(project: Project, columns: list[str], use: Use) -> Project:
    """Forces columns into the fleet layer, keeps them out of all, or leaves them to the search."""
    settings = project.get(EngineSettings)

    def changed(names: tuple[str, ...], added: bool) -> tuple[str, ...]:
        return (*(name for name in names if name not in columns), *(columns if added else ()))

    return project.changing(
        EngineSettings,
        forced_in=changed(settings.forced_in, use == "forced"),
        kept_out=changed(settings.kept_out, use == "out"),
        also_candidates=tuple(
            name
            for name in changed(settings.also_candidates, use == "candidate")
            if name in settings.roles.named().values()
        ),
    )


def with_column_names(project: Project, names: Mapping[str, str]) -> Project:
    """Renames columns of the log, old name to new, and guesses the roles still empty."""
    table, settings = project.tables[LOG_TABLE], project.get(EngineSettings)
    new = {old: names.get(old, old).strip() for old in table.names}
    if not all(new.values()):
        raise InputError("A column needs a name.", code="bad-column-name")
    if repeated := [name for name in new.values() if list(new.values()).count(name) > 1]:
        raise InputError(
            f"Two columns would be named “{repeated[0]}”. Give each its own name.",
            code="bad-column-name",
        )
    table = replace(table, columns=tuple(replace(c, name=new[c.name]) for c in table.columns))
    roles = EngineRoles(
        **{role: new.get(name, name) for role, name in settings.roles.named().items()}
    )
    return project.with_table(LOG_TABLE, table).changing(
        EngineSettings,
        roles=guess_roles(table, roles),
        restart_column=new.get(settings.restart_column or ""),
        forced_in=tuple(new.get(name, name) for name in settings.forced_in),
        kept_out=tuple(new.get(name, name) for name in settings.kept_out),
        also_candidates=tuple(new.get(name, name) for name in settings.also_candidates),
    )
