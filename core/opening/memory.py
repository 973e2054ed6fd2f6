"""The answers given for a table, kept in the user's folder for the next with the same headings."""

import logging
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgspec

from core.areas import TableKind
from core.errors import InputError
from core.files import write_atomically
from core.folders import user_folder
from core.opening.kinds import KINDS
from core.project.project import Project
from core.project.sections import settings_kinds
from core.tables.table import Table

Answers = dict[str, dict[str, Any]]
"""JSON values, by section of the settings and then by field."""
_MOST_KEPT = 200
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Memory:
    """`answers` are the settings in which the user's reading of `file` differed from the guess."""

    headings: tuple[tuple[str, str], ...]
    file: str
    kind: str
    answers: Answers = field(default_factory=dict)


def headings_of(table: Table) -> tuple[tuple[str, str], ...]:
    """Names and units. Empty for a file with no header, since any other would match it."""
    if table.names == tuple(f"Column {n + 1}" for n in range(len(table.columns))):
        return ()
    return tuple(sorted((column.name, column.unit) for column in table.columns))


def answers_in(project: Project, guessed: Project, kind: TableKind) -> Answers:
    """How the reading of the kind's table differs from that in `guessed`."""
    found: Answers = {}
    for section, names in kind.answers.items():
        settings = settings_kinds()[section]
        for name in names:
            now, then = (
                msgspec.to_builtins(getattr(p.get(settings), name)) for p in (project, guessed)
            )
            if section == kind.shared:
                now, then = ([r for r in rows if _is_own(r, kind)] for rows in (now, then))
            if now != then:
                found.setdefault(section, {})[name] = now
    return found


def with_answers(project: Project, kind: TableKind, answers: Answers) -> Project:
    """Raises ValueError if they do not fit this release's settings."""
    for section, names in kind.answers.items():
        settings = settings_kinds()[section]
        values = msgspec.to_builtins(project.get(settings))
        given = {name: value for name, value in answers.get(section, {}).items() if name in names}
        for name, value in given.items():
            if section == kind.shared and isinstance(value, list):
                value = [*(row for row in values[name] if not _is_own(row, kind)), *value]
            values[name] = value
        if given:
            project = project.with_settings(msgspec.convert(values, settings))
    return project


def _is_own(row: Any, kind: TableKind) -> bool:
    return bool((row["table"] if isinstance(row, dict) else row[0]) == kind.table)


def _file() -> Path | None:
    folder = user_folder("state")
    return folder / "answers.json" if folder else None


def _kept() -> list[Memory]:
    try:
        if (path := _file()) and path.exists():
            return msgspec.json.decode(path.read_bytes(), type=list[Memory])
    except (OSError, ValueError):
        _log.warning("Ignoring unreadable answers", exc_info=True)
    return []


def recall(table: Table) -> Memory | None:
    headings = headings_of(table)
    return next((m for m in _kept() if m.headings == headings and m.kind in KINDS), None)


def keep(table: Table, memory: Memory | None) -> None:
    """In place of what was kept for this table's headings. None forgets that."""
    before, headings = _kept(), headings_of(table)
    after = [*filter(None, [memory]), *(m for m in before if m.headings != headings)][:_MOST_KEPT]
    try:
        if headings and after != before and (path := _file()):
            with write_atomically(path) as file:
                file.write(msgspec.json.format(msgspec.json.encode(after)))
    except (InputError, UnicodeError):
        _log.warning("Could not save the answers", exc_info=True)
