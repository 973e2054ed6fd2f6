"""The table that every file becomes and every analysis starts from."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from core.arrays import Array, Dates, Flags, Floats, Ints, Texts
from core.errors import InputError
from core.formatting import PLAIN_NUMBER, exact, typed_number
from core.progress import SILENT, Progress
from core.recent import Attached

if TYPE_CHECKING:
    from pandas import DataFrame

Kind = Literal["number", "text", "date"]
_STEP = 20_000
# Kept, since a long text column is slow to read.
_as_numbers = Attached[Floats]()


@dataclass(frozen=True)
class Source:
    """Where rows came from: a file's name (never its folder) and the SHA-256 of its bytes."""

    name: str
    sha256: str = ""
    sheet: str = ""
    synthetic: bool = False
    credit: str = ""


@dataclass(frozen=True, eq=False)
class Column:
    """Numbers are float64 (blank is NaN), dates datetime64[s] (NaT), text `str` objects ("").

    A column with any cell that is not a number is text, so that no cell is lost.
    """

    name: str
    values: Array
    unit: str = ""

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    @classmethod
    def of(cls, name: str, values: Iterable[Any], unit: str = "") -> Self:
        """From an array or a list of numbers, text or dates; None is a blank."""
        if isinstance(values, np.ndarray) and values.dtype.kind in "fiubM":
            return cls(name, values.astype("M8[s]" if values.dtype.kind == "M" else float), unit)
        cells = list(values)
        if not any(isinstance(cell, str) for cell in cells):
            return cls(name, np.array(cells, dtype=float), unit)
        texts = [c if isinstance(c, str) else "" if c is None else exact(c) for c in cells]
        return cls(name, np.array([str(text) for text in texts], dtype=object), unit)

    @property
    def kind(self) -> Kind:
        code = self.values.dtype.kind
        return "number" if code == "f" else "date" if code == "M" else "text"

    def as_numbers(self, progress: Progress = SILENT) -> Floats:
        """Read-only, with NaN where a cell is no number."""
        if self.kind == "number":
            return self.values
        values = _as_numbers.get(self, lambda: self.converted(_number_or_nan, "f8", progress))
        values.flags.writeable = False
        return values

    def as_dates(self, progress: Progress = SILENT) -> Dates:
        """NaT where a cell is no date."""
        return self.values if self.kind == "date" else self.converted(iso_date, "M8[s]", progress)

    def converted(self, read: Callable[[str], Any], dtype: str, progress: Progress) -> Array:
        """What `read` makes of each cell's text."""
        values = np.empty(len(self.values), dtype=dtype)
        for start in range(0, len(values), _STEP):
            progress.check()
            texts = Column(self.name, self.values[start : start + _STEP]).texts().tolist()
            known = {text: read(text) for text in set(texts)}
            values[start : start + _STEP] = list(map(known.__getitem__, texts))
        return values

    def blanks(self) -> Flags:
        return self.values == "" if self.kind == "text" else np.isnan(self.values)

    def text(self, row: int) -> str:
        return self._spell(self.values[row])

    def texts(self) -> Texts:
        if self.kind == "text":
            return self.values
        distinct, where = np.unique(self.values, return_inverse=True)
        return np.array([self._spell(value) for value in distinct], dtype=object)[where]

    def _spell(self, value: Any) -> str:
        if self.kind == "date":
            spelled = "" if np.isnat(value) else str(value)
            return spelled.removesuffix("T00:00:00").replace("T", " ")
        return exact(value) if self.kind == "number" else value


@dataclass(frozen=True, eq=False)
class Table:
    """Immutable, and equal only to itself, so a changed input is noticed at no cost.

    `lines` gives each row's line in the source file (0 for a typed row). `notes` says what the
    importer decided or set aside.
    """

    columns: tuple[Column, ...]
    sources: tuple[Source, ...] = ()
    lines: Ints | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) > 1:
            raise InputError("The columns of a table must have the same length.", code="bad-value")
        if len(set(self.names)) < len(self.names):
            raise InputError("Two columns of a table have the same name.", code="bad-column-name")

    @classmethod
    def of(
        cls, columns: "Mapping[str, Iterable[Any]] | DataFrame", sources: Sequence[Source] = ()
    ) -> Self:
        """From lists or arrays by name, or from a pandas DataFrame."""
        # Whoever has a DataFrame has imported pandas already.
        if isinstance(columns, getattr(sys.modules.get("pandas"), "DataFrame", ())):
            from core.tables.frames import frame_columns

            notes: list[str] = []
            made = tuple(Column(*parts) for parts in frame_columns(columns, notes))
            return cls(made, tuple(sources), notes=tuple(notes))
        return cls(tuple(Column.of(name, cells) for name, cells in columns.items()), tuple(sources))

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def synthetic(self) -> bool:
        return any(source.synthetic for source in self.sources)

    def column(self, name: str) -> Column:
        """The column of that name, in any letter case if only one matches."""
        matches = [c for c in self.columns if c.name == name] or [
            c for c in self.columns if c.name.casefold() == name.strip().casefold()
        ]
        if len(matches) != 1:
            raise InputError(
                f"There is no column “{name}”. The columns are: {', '.join(self.names)}.",
                code="column-missing",
            )
        return matches[0]

    def place(self, row: int) -> str:
        """A row as messages name it: counted from 1, with its line in the file if known."""
        line = 0 if self.lines is None else int(self.lines[row])
        return f"Row {row + 1}" + (f" (line {line} of the file)" if line else "")

    def error(self, row: int, column: str, cause: str) -> InputError:
        return InputError(
            f"{self.place(row)}, column “{column}”: {cause}", int(row), column, code="bad-cell"
        )

    def texts(self, name: str) -> Texts:
        return self.column(name).texts()

    def numbers_where_readable(self, name: str) -> tuple[Floats, Flags]:
        """The column as numbers, and which cells hold something else (NaN, like the blanks)."""
        column = self.column(name)
        if column.kind == "number":
            return column.values, np.zeros(len(self), dtype=bool)
        values = column.as_numbers()
        return values, np.isnan(values) & ~column.blanks()

    def numbers(self, name: str) -> Floats:
        """The column as read-only numbers, NaN for blanks. Any other cell is refused by its row."""
        values, unreadable = self.numbers_where_readable(name)
        if unreadable.any():
            column, row = self.column(name), int(unreadable.argmax())
            raise self.error(row, column.name, f"“{column.text(row)}” is not a number.")
        return values

    def dates(self, name: str) -> Dates:
        """The column as dates, NaT for blanks. Any other cell is refused by its row."""
        column = self.column(name)
        values = column.as_dates()
        if (unreadable := np.isnat(values) & ~column.blanks()).any():
            row = int(unreadable.argmax())
            cause = f"“{column.text(row)}” is not a date (year-month-day)."
            raise self.error(row, column.name, cause)
        return values

    def take(self, rows: Array) -> Self:
        """The rows picked by a mask or by indices."""
        return replace(
            self,
            columns=tuple(replace(c, values=c.values[rows]) for c in self.columns),
            lines=None if self.lines is None else self.lines[rows],
        )

    def with_column(self, column: Column) -> Self:
        """With this column in place of its namesake, or after the others."""
        if column.name not in self.names:
            return replace(self, columns=(*self.columns, column))
        return replace(
            self, columns=tuple(column if c.name == column.name else c for c in self.columns)
        )


def _number_or_nan(text: str) -> float:
    try:
        if PLAIN_NUMBER.fullmatch(text) and math.isfinite(value := float(text)):
            return value
        return typed_number(text)
    except InputError:
        return math.nan


def iso_date(text: str) -> np.datetime64:
    """A year-month-day date, with or without a time; NaT for anything else."""
    try:
        if len(text) >= 10 and text[4] == "-":
            return np.datetime64(text, "s")
    except ValueError:
        pass
    return np.datetime64("NaT", "s")
