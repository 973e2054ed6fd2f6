"""The distinct values of a column, found once and in short steps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints, Texts
from core.progress import SILENT, Progress
from core.recent import Attached
from core.tables.table import Column, Table

_STEP = 50_000


@dataclass(frozen=True, eq=False)
class Levels:
    """Row i holds level `codes[i]`, and level j first appears in row `first[j]`.

    `by_text` gives the level of each folded text, for a column of text.
    """

    codes: Ints
    first: Ints
    by_text: dict[str, int]

    def __len__(self) -> int:
        return len(self.first)


_known = Attached[Levels]()


def folded(text: str) -> str:
    """Cells that differ only in letter case or padding are the same value."""
    return text.strip().casefold()


def levels_of(column: Column, progress: Progress = SILENT) -> Levels:
    return _known.get(column, lambda: _levels(column, progress))


def _levels(column: Column, progress: Progress) -> Levels:
    seen: dict[str, int] = {}
    if column.kind == "text":
        codes = np.empty(len(column.values), dtype=np.int64)
        for start in range(0, len(codes), _STEP):
            progress.check()
            cells = column.values[start : start + _STEP].tolist()
            if len(seen) <= start // 10:
                # Few different cells, so each is folded only once.
                known = {c: seen.setdefault(folded(c), len(seen)) for c in dict.fromkeys(cells)}
                found = list(map(known.__getitem__, cells))
            else:
                found = [seen.setdefault(folded(c), len(seen)) for c in cells]
            codes[start : start + _STEP] = found
        # Codes are handed out in order, so their running maximum rises at each first appearance.
        first = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
    else:
        _, first, codes = np.unique(column.values, return_index=True, return_inverse=True)
    return Levels(codes, first, seen)


def find_levels(table: Table, progress: Progress) -> None:
    """Of every column of text, ahead of guesses that would find them where no cancel reaches."""
    for column in table.columns:
        if column.kind == "text":
            levels_of(column, progress)


def spelled(column: Column, rows: Ints, progress: Progress = SILENT) -> Texts:
    """The text of these rows' cells."""
    values = column.values[rows]
    if column.kind == "text":
        return values
    whole = column.kind == "number" and bool(((abs(values) < 1e15) & (values % 1 == 0)).all())
    texts = np.empty(len(rows), dtype=object)
    for start in range(0, len(rows), _STEP):
        progress.check()
        part = slice(start, start + _STEP)
        if whole:
            texts[part] = [str(value) for value in values[part].astype(np.int64).tolist()]
        else:
            texts[part] = [column.text(row) for row in rows[part]]
    return texts


def name_key(text: str) -> str:
    """Names that differ only in letter case or spacing are the same name."""
    return " ".join(text.casefold().split())


@dataclass(frozen=True, eq=False)
class Classes:
    """A column's distinct texts in order of appearance, and each row's index among them.

    Letter case and spacing make no difference. A blank cell has the index -1.
    """

    names: tuple[str, ...]
    of_row: Ints

    def __len__(self) -> int:
        return len(self.names)

    def total(self, values: Floats) -> Floats:
        named = self.of_row >= 0
        return np.bincount(self.of_row[named], values[named], len(self)).astype(float)

    def first_rows(self) -> Ints:
        codes, rows = np.unique(self.of_row, return_index=True)
        return rows[codes >= 0]


def classes_of(texts: Sequence[str] | Texts, progress: Progress = SILENT) -> Classes:
    names: list[str] = []
    by_key, by_text = {"": -1}, dict[str, int]()
    codes = np.empty(len(texts), dtype=np.int64)
    for start in range(0, len(texts), _STEP):
        progress.check()
        block = texts[start : start + _STEP]
        for text in dict.fromkeys(block):
            if text not in by_text:
                by_text[text] = by_key.setdefault(name_key(text), len(names))
                if by_text[text] == len(names):
                    names.append(text.strip())
        codes[start : start + _STEP] = [by_text[text] for text in block]
    return Classes(tuple(names), codes)
