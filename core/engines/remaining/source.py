"""The life left of a project's engines, and the edits that change what it is made from."""

from typing import Any

from core.engines import source
from core.engines.logs.roles import EngineRoles
from core.engines.remaining.study import LifeLeft, learn_life_left, life_left, projected_life_left
from core.engines.settings import AlarmSettings, EngineSettings, RemainingModel, RemainingSettings
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.tables.table import Table

_lives: Recent[LifeLeft] = Recent(2)


def has_learnt(project: Project) -> bool:
    return project.get(RemainingModel).histories > 0


def has_life_left(project: Project) -> bool:
    return has_learnt(project) or project.get(RemainingSettings).margin is not None


def life_left_inputs(project: Project) -> tuple[Any, ...]:
    """All that `project_life_left` depends on. Cheap, and comparable."""
    settings = project.get(RemainingSettings)
    if not has_learnt(project):
        return source.engine_inputs(project), settings
    table, as_of = source.engine_inputs(project)[0], project.get(AlarmSettings).as_of
    return table, _roles(project), as_of, _marked(project), settings, project.get(RemainingModel)


def project_life_left(project: Project, progress: Progress = SILENT) -> LifeLeft | None:
    """By the learnt model, or else by projection, or None with neither. Cached."""
    if not has_life_left(project):
        return None
    settings, model = project.get(RemainingSettings), project.get(RemainingModel)

    def work() -> LifeLeft:
        if settings.margin and not has_learnt(project):
            analysis = source.engine_analysis(project, progress)
            return projected_life_left(analysis, settings.margin, settings.horizon, progress)
        table, as_of = source.running_table(project), project.get(AlarmSettings).as_of
        return life_left(model, table, settings, _roles(project), as_of, progress, _marked(project))

    return _lives.get(life_left_inputs(project), work)


def with_histories(project: Project, histories: Table, progress: Progress = SILENT) -> Project:
    """Keeps what is learnt from engines that ran to failure, and not their rows."""
    running = source.running_table(project) if source.has_engine_log(project) else None
    learnt = learn_life_left(histories, running, _roles(project), progress=progress)
    return project.with_settings(learnt)


def without_histories(project: Project) -> Project:
    return project.without_settings(RemainingModel.SECTION)


def _marked(project: Project) -> bool:
    return bool(project.get(EngineSettings).restarts)


def _roles(project: Project) -> EngineRoles:
    roles = project.get(EngineSettings).roles
    return EngineRoles(roles.engine, roles.time, aircraft=roles.aircraft)
