"""Several files as one table: failures with survivors, or one file for each inspection."""

from dataclasses import replace
from typing import Literal

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.project.project import Project
from core.records import exclusions
from core.records.guessing import doubted_columns, guess_roles, with_assumed_reading
from core.records.roles import AGES, DESCRIBING, ROLES, TALLIES, WIDE, LifeRoles
from core.records.settings import LIFE_TABLE, LifeSettings
from core.records.source import life_roles, life_table
from core.tables.levels import folded, levels_of, spelled
from core.tables.roles.headings import plain_unit, unit_in, year_in
from core.tables.roles.status import guess_meaning, status_values
from core.tables.table import Column, Table

Holds = Literal["failed", "running"]
FILE_COLUMN = "source file"
_OF_A_LAYOUT = ("in_service", "removed", "fitted_at", "at_risk", "cohort", "returns")
_ORDER_COLUMN = "inspection"
_BLANKS = {"number": np.nan, "date": np.datetime64("NaT", "s"), "text": ""}


def file_name(table: Table) -> str:
    names = [f"{s.name} [{s.sheet}]" if s.sheet else s.name for s in table.sources]
    return ", ".join(names) or "the typed table"


def says_status(table: Table, roles: LifeRoles) -> bool:
    """Whether the table tells failures from survivors by itself."""
    return roles.layout != "ages" or roles.has("status")


def filled(table: Table, name: str, value: str | float) -> Table:
    kind = object if isinstance(value, str) else float
    return table.with_column(Column(name, np.full(len(table), value, dtype=kind)))


def _unused(name: str, *tables: Table) -> str:
    while any(folded(name) == folded(taken) for table in tables for taken in table.names):
        name += " (added)"
    return name


def _joined(parts: list[Column | None], sizes: list[int]) -> Column:
    given = [part for part in parts if part is not None]
    kinds = {part.kind for part in given if not part.blanks().all()} or {given[0].kind}
    kind = kinds.pop() if len(kinds) == 1 else "text"
    values: list[Array] = []
    for part, size in zip(parts, sizes, strict=True):
        if part is None or part.blanks().all():
            values.append(np.full(size, _BLANKS[kind], dtype=object if kind == "text" else None))
        elif part.kind == kind:
            values.append(part.values)
        else:
            levels = levels_of(part)
            values.append(spelled(part, levels.first)[levels.codes])
    return Column(given[0].name, np.concatenate(values), given[0].unit)


def stacked(*tables: Table) -> Table:
    """One table's rows below another's. A column that one of them lacks is blank there."""
    sizes = [len(table) for table in tables]
    names = dict.fromkeys(name for table in tables for name in table.names)
    columns = tuple(
        _joined([t.column(name) if name in t.names else None for t in tables], sizes)
        for name in names
    )
    lines = [np.zeros(len(t), np.int64) if t.lines is None else t.lines for t in tables]
    sources = tuple(source for table in tables for source in table.sources)
    notes = tuple(dict.fromkeys(note for table in tables for note in table.notes))
    return Table(columns, sources, np.concatenate(lines), notes)


def _in_words(column: Column, name: str) -> Column:
    """A status under another heading: its 1 may mean the opposite, so codes become words."""
    values = status_values(column) or []
    meanings = [guess_meaning(column, value, values) for value in values]
    if not values or any(v and not m for v, m in zip(values, meanings, strict=True)):
        raise InputError(
            f"The values of “{column.name}” cannot be matched with those of “{name}”. "
            "Give the status column the same heading and the same codes in both files.",
            code="status-mismatch",
        )
    words = np.array([meaning or "" for meaning in meanings], dtype=object)
    return Column(name, words[levels_of(column).codes])


def aligned(table: Table, roles: LifeRoles, other: Table) -> tuple[Table, LifeRoles]:
    """`other` with its columns named as in `table`, matched by heading and then by role."""
    by_heading = {folded(name): name for name in table.names}
    names = {c: by_heading[folded(c)] for c in other.names if folded(c) in by_heading}
    if len(set(names.values())) < len(names):
        names = {name: name for name in other.names if name in table.names}
    shared = [(roles.of(new), old) for old, new in names.items()]
    guessed = guess_roles(other, LifeRoles(tuple((r, old) for r, old in shared if r)))
    for role, name in guessed.pairs:
        mine = roles.columns(role)
        if name not in names and len(mine) == 1 and mine[0] not in names.values():
            names[name] = mine[0]
    columns = []
    for column in other.columns:
        name = names.get(column.name, column.name)
        if roles.of(name) in (*AGES, "entry"):
            units = [unit_in(table.column(name)), unit_in(column)]
            if all(units) and plain_unit(units[0]) != plain_unit(units[1]):
                raise InputError(
                    f"The ages are in {units[0]}, but {file_name(other)} gives them in "
                    f"{units[1]}. Convert them to one unit first.",
                    code="unit-mismatch",
                )
        if roles.of(name) == "status" and (
            (folded(column.name), column.unit) != (folded(name), table.column(name).unit)
        ):
            column = _in_words(column, name)
        columns.append(replace(column, name=name))
    pairs = tuple((role, names.get(name, name)) for role, name in guessed.pairs)
    return replace(other, columns=tuple(columns)), LifeRoles(pairs)


def needs_holds(project: Project, other: Table) -> bool:
    """Whether the user must say if a further file holds failures or survivors."""
    return not says_status(*aligned(life_table(project), life_roles(project), other))


def with_added_table(
    project: Project, other: Table, holds: Holds | None = None, first_holds: Holds = "failed"
) -> Project:
    """With the rows of a further file. Rows that share serials become an inspection log.

    `holds` says what the units of `other` are, and `first_holds` what those of the present table
    are; each is used only where that table has no status of its own.
    """
    old, roles, settings = life_table(project), life_roles(project), project.get(LifeSettings)
    if any(s.sha256 and s in old.sources for s in other.sources):
        raise InputError(f"{file_name(other)} is in the table already.", code="file-repeated")
    if not roles.has_ages:
        raise InputError(
            f"Say which column of {file_name(old)} holds the ages before adding a file.",
            code="role-missing",
        )
    other, theirs = aligned(old, roles, other)
    table = old
    for role, name in roles.pairs:
        if role in (*AGES, *TALLIES, *WIDE, *_OF_A_LAYOUT) and name not in other.names:
            raise InputError(
                f"{file_name(other)} has no column that matches “{name}” ({ROLES[role]}). "
                "Give it the same heading in both files.",
                code="column-missing",
            )
    if holds and says_status(other, theirs):
        raise InputError(
            f"{file_name(other)} says for itself which units failed, so it cannot be taken as a "
            "list of survivors or of failures. Add it as further rows.",
            code="status-mismatch",
        )
    if not says_status(other, theirs) and holds is None:
        raise InputError(
            f"{file_name(other)} has no status. Does it hold failures or survivors?",
            code="status-missing",
        )
    if roles.layout == "ages":
        for part, its_roles in ((old, roles), (other, theirs)):
            for name, role in doubted_columns(part, its_roles).items():
                if role == "status":
                    raise InputError(
                        f"Column “{name}” of {file_name(part)} may say which units failed. "
                        "Head it “status” if it does, and remove it if not.",
                        code="status-missing",
                    )
        status = roles.column("status") or theirs.column("status") or _unused("status", old, other)
        table = old if roles.has("status") else filled(old, status, first_holds)
        other = filled(other, status, holds) if holds else other
        roles = roles.assigning(status, "status")
    for role, name in theirs.pairs:
        if (
            not roles.has(role)
            and roles.of(name) is None
            and (role in DESCRIBING or name not in old.names)
        ):
            roles = roles.assigning(name, role)
    if count := roles.column("count"):
        table, other = (t if count in t.names else filled(t, count, 1.0) for t in (table, other))
    table, other, roles = _in_sequence(table, other, roles, lists=holds is not None)
    if FILE_COLUMN not in table.names:
        table = filled(table, FILE_COLUMN, file_name(table))
    table = stacked(table, filled(other, FILE_COLUMN, file_name(other)))
    roles = roles.assigning(FILE_COLUMN, roles.of(FILE_COLUMN) or "unused").in_order_of(table)
    settings = replace(
        settings,
        roles=roles.pairs,
        exclusions=exclusions.after_edit(settings.exclusions, old, table),
    )
    settings = with_assumed_reading(table, settings)
    return project.with_table(LIFE_TABLE, table).with_settings(settings)


def _in_sequence(
    table: Table, other: Table, roles: LifeRoles, lists: bool
) -> tuple[Table, Table, LifeRoles]:
    """Undated files of the same units are put in order by the years in their names, or as given."""
    serial, dated = roles.column("serial"), roles.column("date")
    if lists or roles.layout != "ages" or serial not in table.names or serial not in other.names:
        return table, other, roles
    assert serial is not None
    year = year_in(file_name(other))
    codes = levels_of(
        _joined([table.column(serial), other.column(serial)], [len(table), len(other)])
    ).codes
    again = int(np.isin(codes[len(table) :], codes[: len(table)]).sum())
    note = (
        f"Rows of {file_name(other)} whose serial was listed before: {again:,} of {len(other):,}."
    )
    other = replace(other, notes=(*other.notes, note))
    if dated is None:
        if not again:
            return table, other, roles
        first, dated = year_in(file_name(table)), _unused(_ORDER_COLUMN, table, other)
        table = filled(table, dated, float(first if first and year and first != year else 1))
        roles = roles.assigning(dated, "date")
    if dated not in other.names and dated in table.names and table.column(dated).kind == "number":
        latest = float(np.fmax.reduce(table.numbers(dated), initial=0))
        if latest < 1900:
            other, how = filled(other, dated, latest + 1), f"inspection {latest + 1:.0f}"
        elif year:
            other, how = filled(other, dated, float(year)), f"the inspection of {year}"
        else:
            return table, other, roles
        note = f"{file_name(other)} has no dates. It is taken as {how}."
        other = replace(other, notes=(*other.notes, note))
    return table, other, roles
