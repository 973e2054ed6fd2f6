"""The one importer: files and pasted text to tables."""

import csv
import hashlib
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from core.errors import InputError
from core.progress import SILENT, Progress
from core.tables.options import ReadOptions
from core.tables.table import Column, Source, Table, iso_date


def read_table(
    path: Path | str, options: ReadOptions = ReadOptions(), progress: Progress = SILENT
) -> Table:
    path = Path(path)
    try:
        data = path.read_bytes()
        text = data.decode("utf-8-sig")
    except (OSError, UnicodeError) as fault:
        raise InputError(f"“{path.name}” could not be read: {fault}.") from fault
    source = Source(path.name, hashlib.sha256(data).hexdigest())
    return replace(read_text(text, options, progress), sources=(source,))


def read_text(
    text: str, options: ReadOptions = ReadOptions(), progress: Progress = SILENT
) -> Table:
    lines = text.splitlines()
    if not lines:
        raise InputError("There is no table in this text.")
    separator = next((mark for mark in "\t," if mark in lines[0]), None)
    rows = list(csv.reader(lines, delimiter=separator) if separator else map(str.split, lines))
    if len({len(row) for row in rows}) > 1:
        raise InputError("The rows differ in length.")
    headed = _values(rows[0]).dtype == object
    titles = rows.pop(0) if headed else [f"Column {n + 1}" for n in range(len(rows[0]))]
    columns = []
    for index, title in enumerate(options.names or titles):
        match = re.fullmatch(r"(.+?)\s*\((.+)\)", title)
        name, unit = match.groups() if match else (title, "")
        columns.append(Column(name, _values([row[index] for row in rows]), unit))
    return Table(tuple(columns), (Source("Pasted text"),), np.arange(len(rows)) + 1 + headed)


def _values(cells: list[str]) -> np.ndarray:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        if all(not cell or not np.isnat(iso_date(cell)) for cell in cells):
            return np.array([iso_date(cell) for cell in cells])
        return np.array(cells, dtype=object)
