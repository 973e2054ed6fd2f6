"""xlsx, xls and ods workbooks to grids of cells."""

import datetime as dt
import io
import struct
import threading
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from core.errors import InputError
from core.formatting import counted
from core.progress import Progress
from core.tables import limits
from core.tables.parsing.cells import NO_VALUE, STORED, without_markers
from core.tables.parsing.grid import Grid, batched
from core.tables.places import column_letters
from core.wording import listed

T = TypeVar("T")


@dataclass(frozen=True)
class Worksheet:
    name: str
    hidden: bool = False
    empty: bool = False


@dataclass
class SheetFindings:
    """What the values of a sheet do not show. Rows and columns count from 0.

    `faults` holds the text of error cells by row and column, and `hours` that of durations which
    the library takes for dates. `merged` holds the first row, first column and last row of each
    merged range.
    """

    faults: dict[int, dict[int, str]] = field(default_factory=dict)
    hours: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    percent_columns: set[int] = field(default_factory=set)
    duration_columns: set[int] = field(default_factory=set)
    hidden_rows: int = 0


class Workbook(Protocol):
    sheets: list[Worksheet]

    def rows(self, sheet: str, findings: SheetFindings, progress: Progress) -> Iterator[list[str]]:
        """Every row from the first, adding to `findings` no later than the row they concern."""


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Turns whatever the libraries make of a broken workbook into one refusal."""
    from python_calamine import CalamineError, PasswordError

    try:
        yield
    except InputError:
        raise
    except PasswordError:
        raise locked() from None
    except BaseException as fault:
        broken = (CalamineError, zipfile.BadZipFile, zlib.error, struct.error, ExpatError)
        malformed = (ParseError, LookupError, ValueError, EOFError, RuntimeError, OverflowError)
        # A panic in the library's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(fault, broken + malformed) and type(fault).__name__ != "PanicException":
            raise
        raise InputError(
            "The workbook is damaged or incomplete. Open it in a spreadsheet program and save it "
            "again.",
            code="damaged-workbook",
        ) from fault


def locked() -> InputError:
    return InputError(
        "The workbook has a password. Save a copy without one, and open that.",
        code="locked-workbook",
    )


def open_archive(data: bytes) -> zipfile.ZipFile:
    """The sizes checked here bind: zipfile unpacks no more than a member declares."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_bytes(unpacked, limits.UNPACKED_BYTES, "unpacks to")
    return archive


def sheet_grid(book: Workbook, sheet: str, notes: list[str], progress: Progress) -> Grid:
    findings = SheetFindings()
    with refusing_damage():
        grid = Grid(batched(enumerate(_mended(book.rows(sheet, findings, progress), findings), 1)))
    notes += _notes(findings)
    return grid


def _mended(rows: Iterator[list[str]], findings: SheetFindings) -> Iterator[list[str]]:
    """With error cells spelled out, and a cell merged down several rows repeated in each."""
    starts: dict[int, list[tuple[int, int]]] = {}
    running: dict[int, tuple[int, str]] = {}
    seen = 0
    for index, row in enumerate(rows):
        for top, column, bottom in findings.merged[seen:]:
            starts.setdefault(top, []).append((column, bottom))
        seen = len(findings.merged)
        for column, text in findings.hours.get(index, {}).items():
            row[column] = text
        if running or index in starts or index in findings.faults:
            running = {column: held for column, held in running.items() if held[0] >= index}
            used = any(row) or index in findings.faults
            repeated = {column: text for column, (_, text) in running.items() if used}
            for column, text in (repeated | findings.faults.get(index, {})).items():
                row += [""] * (column + 1 - len(row))
                row[column] = text
            for column, bottom in starts.pop(index, ()):
                if column < len(row) and row[column]:
                    running[column] = bottom, row[column]
        yield row


def _notes(findings: SheetFindings) -> Iterator[str]:
    def places(cells: Sequence[tuple[int, int]]) -> str:
        return listed([f"{column_letters(c)}{r + 1}" for r, c in cells[:4]], total=len(cells))

    def letters(columns: set[int]) -> str:
        return listed([column_letters(column) for column in sorted(columns)])

    faults = [(r, c, text) for r, row in findings.faults.items() for c, text in row.items()]
    if errors := [(r, c) for r, c, text in faults if text != NO_VALUE]:
        yield f"Spreadsheet errors were kept as text, in {places(errors)}."
    if unsaved := [(r, c) for r, c, text in faults if text == NO_VALUE]:
        yield (
            f"Formulas with no saved result show as {NO_VALUE}, in {places(unsaved)}. Open the "
            "workbook in a spreadsheet program and save it again."
        )
    if merged := [(top, column) for top, column, bottom in findings.merged if bottom > top]:
        yield f"Cells merged down several rows were repeated in each, from {places(merged)}."
    if findings.percent_columns:
        yield (
            f"Percentages in column {letters(findings.percent_columns)} were read as fractions: "
            "5 % is 0.05."
        )
    if findings.duration_columns:
        yield f"Durations in column {letters(findings.duration_columns)} were read as hours."
    if findings.hidden_rows:
        yield f"{counted(findings.hidden_rows, 'hidden or filtered row')} read with the others."


def stored(number: float) -> str:
    return STORED + repr(number).removesuffix(".0")


def _text(value: Any, column: int, findings: SheetFindings) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int):
        return f"{STORED}{value}"
    if isinstance(value, dt.timedelta):
        findings.duration_columns.add(column)
        return stored(value.total_seconds() / 3600)
    if isinstance(value, dt.datetime):
        return (value + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(value)


def calamine_rows(
    data: bytes, name: str, findings: SheetFindings, progress: Progress
) -> Iterator[list[str]]:
    from python_calamine import CalamineWorkbook

    sheet = _patiently(
        lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name), progress
    )
    height = 0
    if sheet.start is not None and sheet.end is not None:
        ranges = sheet.merged_cell_ranges or []
        findings.merged += [(top, left, bottom) for (top, left), (bottom, _) in ranges]
        # The library gives the empty rows above the first cell, but not the columns before it.
        margin, height = [""] * sheet.start[1], sheet.end[0] + 1
        for index, values in enumerate(sheet.iter_rows()):
            if index % 200 == 0:
                progress(0.3 + 0.3 * index / height, "Reading the sheet")
            yield margin + [
                stored(value)
                if type(value) is float
                else without_markers(value)
                if type(value) is str
                else _text(value, column, findings)
                for column, value in enumerate(values, len(margin))
            ]
    for _ in range(height, max(findings.faults, default=-1) + 1):
        yield []


def _patiently(work: Callable[[], T], progress: Progress) -> T:
    """Run one long call, which frees the GIL but cannot be stopped, and stay cancellable."""
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as fault:
            outcome.append(fault)

    thread = threading.Thread(target=run, name="workbook", daemon=True)
    thread.start()
    while thread.is_alive():
        progress.check()
        thread.join(0.05)
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    result: T = outcome[0]
    return result
