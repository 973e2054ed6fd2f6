"""Typed and pasted changes to a table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.formatting import exact, typed_number
from core.tables.table import Column, Table, iso_date

_BLANKS = {"number": np.nan, "date": np.datetime64("NaT", "s"), "text": ""}


def with_cells(table: Table, row: int, column: int, block: Sequence[Sequence[str]]) -> Table:
    """Write a block of typed text with its top left at a cell, growing the table to hold it."""
    table = with_blank_rows(table, row + len(block) - len(table))
    width = max(map(len, block), default=0)
    while len(table.columns) < column + width:
        table = with_blank_column(table, unused_name(table))
    for offset in range(width):
        cells = {
            row + i: line[offset].strip() for i, line in enumerate(block) if offset < len(line)
        }
        table = table.with_column(_written(table.columns[column + offset], cells))
    return table


def _written(column: Column, cells: dict[int, str]) -> Column:
    keeps_kind = _typed(column, list(cells.values()))
    if keeps_kind.kind == column.kind != "text":
        values = column.values.copy()
        values[list(cells)] = keeps_kind.values
        return replace(column, values=values)
    texts = column.texts().copy()
    texts[list(cells)] = list(cells.values())
    return _typed(column, texts.tolist())


def _typed(column: Column, texts: list[str]) -> Column:
    """Numbers or dates if every cell is one, and otherwise the text just as it was typed."""
    if not any(texts):
        return replace(column, values=_blank_cells(column, len(texts)))
    try:
        return replace(column, values=np.array([_number(text) for text in texts]))
    except InputError:
        pass
    if all(not text or not np.isnat(iso_date(text)) for text in texts):
        return replace(column, values=np.array([iso_date(text) for text in texts]))
    return replace(column, values=np.array(texts, dtype=object))


def _number(text: str) -> float:
    value = typed_number(text) if text else np.nan
    # As a number, serial 007 would lose its zeros and a very long one its last digits.
    if text.isdigit() and exact(value) != text:
        raise InputError(text, code="bad-value")
    return value


def _blank_cells(column: Column, count: int) -> np.ndarray:
    return np.full(count, _BLANKS[column.kind], dtype=column.values.dtype)


def with_blank_rows(table: Table, count: int) -> Table:
    if count <= 0:
        return table
    columns = tuple(
        replace(c, values=np.concatenate([c.values, _blank_cells(c, count)])) for c in table.columns
    )
    lines = None if table.lines is None else np.pad(table.lines, (0, count))
    return replace(table, columns=columns, lines=lines)


def without_rows(table: Table, rows: Sequence[int]) -> Table:
    return table.take(np.delete(np.arange(len(table)), np.asarray(rows, dtype=int)))


def unused_name(table: Table) -> str:
    names = (f"Column {n}" for n in range(len(table.columns) + 1, 2 * len(table.columns) + 2))
    return next(name for name in names if name not in table.names)


def _new_name(table: Table, name: str) -> str:
    if not name.strip():
        raise InputError("A column needs a name.", code="bad-column-name")
    if name.strip() in table.names:
        raise InputError(f"There is already a column “{name.strip()}”.", code="bad-column-name")
    return name.strip()


def with_blank_column(table: Table, name: str) -> Table:
    return table.with_column(Column(_new_name(table, name), np.full(len(table), np.nan)))


def with_column_renamed(table: Table, old: str, new: str) -> Table:
    new = _new_name(table, new)
    columns = tuple(replace(c, name=new) if c.name == old else c for c in table.columns)
    return replace(table, columns=columns)


def without_column(table: Table, name: str) -> Table:
    return replace(table, columns=tuple(c for c in table.columns if c.name != name))
