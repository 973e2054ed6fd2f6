"""Changes to the life table and to how it is read, which keep roles and exclusions true."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.formatting import counted
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records import exclusions
from core.records.answers import with_reading
from core.records.combining import FILE_COLUMN, aligned, file_name, filled, stacked
from core.records.guessing import with_assumed_reading
from core.records.roles import DESCRIBING, ROLES, LifeRoles
from core.records.settings import LIFE_TABLE, Exclusion, LifeSettings
from core.records.source import life_roles, life_table, with_life_table
from core.tables.editing import without_rows
from core.tables.levels import levels_of
from core.tables.table import Table

_QUICK_ROWS = 20_000


def with_empty_table(project: Project) -> Project:
    """A table to type into."""
    roles = {role: role for role in ("serial", "age", "status")}
    return with_life_table(project, Table.of({name: [] for name in roles}), roles=roles)


def excluding_rows(project: Project, rows: Sequence[int], reason: str) -> Project:
    added = exclusions.row_exclusions(life_table(project), rows, reason)
    again = {exclusion.row for exclusion in added}
    kept = [e for e in project.get(LifeSettings).exclusions if e.row not in again]
    return project.changing(LifeSettings, exclusions=(*kept, *added))


def restoring(project: Project, restored: Sequence[Exclusion]) -> Project:
    dropped = set(restored)
    kept = tuple(e for e in project.get(LifeSettings).exclusions if e not in dropped)
    return project.changing(LifeSettings, exclusions=kept)


def restoring_rows(project: Project, rows: Sequence[int]) -> Project:
    """Without every exclusion that covers one of these rows."""
    table, wanted = life_table(project), np.zeros(len(life_table(project)), dtype=bool)
    wanted[list(rows)] = True
    listed = project.get(LifeSettings).exclusions
    return restoring(project, [e for e in listed if wanted[exclusions.rows_of(table, e)].any()])


def with_edited_table(project: Project, table: Table) -> Project:
    """After typing, pasting, or a change of columns: anything that moves no row. Quick."""
    old, settings = life_table(project), project.get(LifeSettings)
    same_width = len(old.names) == len(table.names)
    renamed = dict(zip(old.names, table.names, strict=True)) if same_width else {}
    roles = LifeRoles(tuple((role, renamed.get(name, name)) for role, name in settings.roles))
    kept = tuple(
        e if e.single else replace(e, cells=tuple((renamed.get(c, c), v) for c, v in e.cells))
        for e in exclusions.after_edit(settings.exclusions, old, table)
    )
    settings = replace(settings, roles=roles.in_order_of(table).pairs, exclusions=kept)
    if len(table) <= _QUICK_ROWS:
        settings = with_assumed_reading(table, settings)
    return project.with_table(LIFE_TABLE, table).with_settings(settings)


def without_life_rows(project: Project, rows: Sequence[int]) -> Project:
    kept = exclusions.after_deletion(project.get(LifeSettings).exclusions, np.unique(rows))
    return with_reading(project, without_rows(life_table(project), rows), exclusions=kept)


def with_refreshed_table(project: Project, newer: Table, progress: Progress = SILENT) -> Project:
    """With a newer file's rows, read as the old ones were. The other tabs keep their settings.

    In a table made of several files, it replaces the rows of the file of the same name.
    """
    old, roles = life_table(project), life_roles(project)
    newer, _ = aligned(old, roles, newer)
    if len(old.sources) > 1 and FILE_COLUMN in old.names:
        table = _with_one_file_replaced(old, roles, newer)
    else:
        _require_roles(roles, newer)
        table = newer
    note = f"Refreshed from {file_name(newer)}: {counted(len(table), 'row')}, from {len(old):,}."
    table = replace(table, notes=(*table.notes, note))
    kept = exclusions.after_refresh(project.get(LifeSettings).exclusions, old, table, progress)
    # Newer records end on a later date, which must be asked for again.
    return with_reading(
        project, table, roles=roles.in_order_of(table).pairs, exclusions=kept, as_of=""
    )


def _require_roles(roles: LifeRoles, newer: Table) -> None:
    for role, name in roles.pairs:
        if name not in newer.names and role not in DESCRIBING:
            raise InputError(
                f"{file_name(newer)} has no column “{name}” ({ROLES[role]}), so it cannot refresh "
                "this table. Open it as a new table instead.",
                code="column-missing",
            )


def _with_one_file_replaced(old: Table, roles: LifeRoles, newer: Table) -> Table:
    names = [file_name(replace(old, sources=(source,))) for source in old.sources]
    if names.count(file_name(newer)) != 1:
        raise InputError(
            f"This table joins {', '.join(names)}. Refresh one of them from a file of the same "
            f"name, or add {file_name(newer)} as a further file.",
            code="refresh-of-joined",
        )
    replaced = old.texts(FILE_COLUMN) == file_name(newer)
    before = old.take(replaced)
    for name in roles.columns("status", "date", "count"):
        # What joining the files filled in, such as "running" for the survivors, still holds.
        column = before.column(name)
        if name not in newer.names and column.kind != "date" and len(levels_of(column)) == 1:
            newer = filled(newer, name, column.values[:1].tolist()[0])
    _require_roles(
        LifeRoles(tuple(p for p in roles.pairs if not before.column(p[1]).blanks().all())), newer
    )
    sources = list(old.sources)
    sources[names.index(file_name(newer))] = newer.sources[0]
    table = stacked(old.take(~replaced), filled(newer, FILE_COLUMN, file_name(newer)))
    notes = tuple(note for note in table.notes if not note.startswith("Refreshed from"))
    return replace(table, sources=tuple(sources), notes=notes)
