"""The `.wearout` file: a zip of one JSON manifest and one member for each column.

docs/projects.md describes the format.
"""

import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.files import write_atomically
from core.progress import SILENT, Progress
from core.project.migrations import FORMAT_VERSION, migrated
from core.project.project import Project
from core.project.sections import decode_settings, encode_settings
from core.tables.table import Column, Kind, Source, Table
from core.version import VERSION

SUFFIX = ".wearout"
FORMAT = "wearout-project"
MOST_UNPACKED_BYTES = 8 * 2**30
MOST_MANIFEST_BYTES = 128 * 2**20

_MANIFEST = "project.json"
_DTYPES = {"number": "<f8", "date": "<M8[s]"}
_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True)
class _ColumnEntry:
    name: str
    unit: str
    kind: Kind
    member: str


@dataclass(frozen=True)
class _TableEntry:
    rows: int
    columns: tuple[_ColumnEntry, ...]
    lines: str | None
    sources: tuple[Source, ...]
    notes: tuple[str, ...]


def save_project(
    project: Project, path: str | os.PathLike[str], progress: Progress = SILENT
) -> None:
    """Write the project. Whatever goes wrong, an earlier file at `path` stays whole."""
    members: dict[str, Array] = {}
    tables = {}
    for t, (key, table) in enumerate(project.tables.items()):
        columns = []
        for c, column in enumerate(table.columns):
            columns.append(_ColumnEntry(column.name, column.unit, column.kind, f"tables/{t}/{c}"))
            typed = _DTYPES.get(column.kind, object)
            members[columns[-1].member] = column.values.astype(typed, copy=False)
        lines = None
        if table.lines is not None:
            members[lines := f"tables/{t}/lines"] = table.lines.astype("<i8", copy=False)
        tables[key] = _TableEntry(len(table), tuple(columns), lines, table.sources, table.notes)
    manifest = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "written_by": VERSION,
        "tables": msgspec.to_builtins(tables),
        "settings": encode_settings(project),
    }
    with (
        write_atomically(Path(path)) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        for done, (name, values) in enumerate(members.items()):
            with archive.open(name, "w", force_zip64=True) as member:
                for piece in _pieces(values):
                    progress(done / len(members), "Saving")
                    member.write(piece)
        _check_size(archive, "The project")


def _pieces(values: Array) -> Iterator[bytes]:
    for start in range(0, len(values), _ROWS_AT_ONCE):
        part = values[start : start + _ROWS_AT_ONCE]
        yield f"{json.dumps(part.tolist())}\n".encode() if part.dtype == object else part.tobytes()


def _check_size(archive: zipfile.ZipFile, subject: str) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MOST_UNPACKED_BYTES or archive.getinfo(_MANIFEST).file_size > MOST_MANIFEST_BYTES:
        raise InputError(
            f"{subject} is too large: a project may unpack to {MOST_UNPACKED_BYTES / 2**30:g} GiB, "
            f"of which {MOST_MANIFEST_BYTES / 2**20:g} MiB are settings.",
            code="too-large",
        )


def open_project(path: str | os.PathLike[str], progress: Progress = SILENT) -> Project:
    """Read a project. A damaged or newer file is refused whole, and is never changed."""
    name = f"“{Path(path).name}”"
    try:
        file = Path(path).open("rb")  # noqa: SIM115 - closed below
    except OSError as fault:
        raise InputError(
            f"{name} could not be opened: {fault.strerror}.", code="cannot-read"
        ) from None
    try:
        with file, zipfile.ZipFile(file) as archive:
            _check_size(archive, name)
            manifest = json.loads(archive.read(_MANIFEST))
            _check_version(manifest, name)
            entries = msgspec.convert(manifest["tables"], dict[str, _TableEntry])
            members = [c.member for entry in entries.values() for c in entry.columns]
            if len(set(members)) < len(members):
                raise ValueError("two columns share their cells")
            tables = {key: _table(archive, entry, progress) for key, entry in entries.items()}
            settings = migrated(manifest["settings"], manifest["version"])
            return Project(tables, decode_settings(settings))
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError):
        cause = "its contents are cut short or scrambled"
    except (KeyError, TypeError, AttributeError):
        cause = "a part of it is missing"
    except ValueError as fault:
        cause = str(fault)
    raise InputError(
        f"{name} is damaged or is not a Wearout project: {cause}. It has been left as it is.",
        code="damaged-project",
    )


def _check_version(manifest: Any, name: str) -> None:
    if manifest["format"] != FORMAT or manifest["version"] < 1:
        raise ValueError("it is marked as another kind of file")
    if manifest["version"] > FORMAT_VERSION:
        raise InputError(
            f"{name} was saved by a newer Wearout ({manifest['written_by']}, format "
            f"{manifest['version']}); this is {VERSION}. Open it with that release or a later "
            "one. It has been left as it is.",
            code="newer-project",
        )


def _table(archive: zipfile.ZipFile, entry: _TableEntry, progress: Progress) -> Table:
    def cells(member: str, dtype: str | None) -> Array:
        values = (
            _texts(archive, member, progress) if dtype is None else _raw(archive, member, dtype)
        )
        if len(values) != entry.rows:
            raise ValueError("a column has the wrong number of rows")
        return values

    columns = []
    for done, column in enumerate(entry.columns):
        progress(done / len(entry.columns), "Opening")
        columns.append(
            Column(column.name, cells(column.member, _DTYPES.get(column.kind)), column.unit)
        )
    if len({column.name for column in columns}) < len(columns):
        raise ValueError("two columns have one name")
    lines = None if entry.lines is None else cells(entry.lines, "<i8")
    return Table(tuple(columns), entry.sources, lines, entry.notes)


def _raw(archive: zipfile.ZipFile, member: str, dtype: str) -> Array:
    return np.frombuffer(archive.read(member), dtype=dtype).copy()


def _texts(archive: zipfile.ZipFile, member: str, progress: Progress) -> Array:
    parts = [np.empty(0, dtype=object)]
    for line in archive.read(member).splitlines():
        progress.check()
        parts.append(np.array(msgspec.convert(json.loads(line), list[str]), dtype=object))
    return np.concatenate(parts)
