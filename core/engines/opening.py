"""The evidence that a table is an engine log, or the histories of engines that ran to failure."""

import numpy as np

from core.areas import CERTAIN, LIKELY, PLAIN, POSSIBLE
from core.engines import source
from core.engines.logs.guessing import guess_roles
from core.engines.logs.monitoring import has_no_header
from core.engines.logs.rivals import clock_of
from core.engines.logs.roles import MEASURED_ROLES, EngineRoles
from core.engines.remaining.reading import engine_and_time
from core.engines.settings import EngineModel
from core.progress import Progress
from core.project.project import Project
from core.tables.levels import levels_of
from core.tables.roles.status import is_status_heading
from core.tables.roles.values import holds_numbers
from core.tables.table import Column, Table

_FEWEST_SENSORS, _FEWEST_READINGS, _FEWEST_HISTORIES = 4, 10, 8
_SAMPLE = 5000


def log_evidence(table: Table) -> float:
    """The model's own sensors by name, or many sensors read again and again on each engine."""
    top = table.take(np.arange(min(len(table), _SAMPLE)))
    named = sum(role in guess_roles(top).named() for role in MEASURED_ROLES)
    roles = _engine_and_time(top)
    readings = len(top) / (len(levels_of(top.column(roles.engine))) if roles.engine else 1)
    has_status = any(map(is_status_heading, top.columns))
    if named >= 3:
        return POSSIBLE if has_status and (readings < 2 or not roles.engine) else CERTAIN + 0.02
    if len(_sensors(top, roles)) < _FEWEST_SENSORS or readings < _FEWEST_READINGS:
        return 0.0
    if has_status or not (roles.engine and roles.time):
        return POSSIBLE if has_status else LIKELY - 0.05
    order = np.argsort(codes := levels_of(top.column(roles.engine)).codes, kind="stable")
    steps = np.diff(clock_of(top.column(roles.time))[order])[np.diff(codes[order]) == 0]
    return CERTAIN if np.mean(steps > 0) > 0.9 else POSSIBLE


def histories_evidence(table: Table) -> float:
    """Engines of unlike ages whose logs all end with some sensor at one level, far from new."""
    roles = _engine_and_time(table.take(np.arange(min(len(table), _SAMPLE))))
    if has_no_header(table) or not (roles.engine and roles.time) or log_evidence(table) < PLAIN:
        return 0.0
    codes = levels_of(table.column(roles.engine)).codes
    rows = np.bincount(codes)
    if len(rows) < _FEWEST_HISTORIES or rows.std() < 0.05 * rows.mean():
        return 0.0
    order, ends = np.lexsort((clock_of(table.column(roles.time)), codes)), np.cumsum(rows)
    for sensor in _sensors(table, roles):
        values = sensor.as_numbers()
        first, last = values[order[ends - rows]], values[order[ends - 1]]
        # A counter or a date that ends alike shows only that the logs were all read on one day.
        noisy = 0.2 < np.mean(np.diff(values[order]) > 0) < 0.8
        if noisy and abs(last.mean() - first.mean()) > 4 * max(last.std(), first.std() / 2) > 0:
            return CERTAIN + 0.05
    return PLAIN


def _engine_and_time(table: Table) -> EngineRoles:
    """With no header, they can only be the first two columns."""
    if has_no_header(table) and len(table.columns) > 2:
        return EngineRoles(*table.names[:2])
    return engine_and_time(table, EngineRoles())


def _sensors(table: Table, roles: EngineRoles) -> list[Column]:
    return [c for c in table.columns if c.name not in roles.named().values() and holds_numbers(c)]


def with_log(project: Project, table: Table, _: Progress) -> Project:
    """A new log; or, while a kept model is in force, the next file to score under it."""
    if source.is_monitoring(project):
        return source.with_monitored_log(project, table, project.get(EngineModel))
    return source.with_engine_log(project, table)
