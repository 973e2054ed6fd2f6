"""The one importer: files and pasted text to tables.

Bytes become a grid of cells (delimited.py, workbook.py), the grid is searched for tables
(regions.py), and one of them is given its header, rows and types (assembly.py).
"""

import hashlib
import io
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from core.errors import InputError
from core.progress import SILENT, Progress
from core.tables import limits
from core.tables.formats import xls
from core.tables.formats.delimited import text_grid
from core.tables.formats.encoding import encoding_of, undecodable
from core.tables.formats.ods import OdsWorkbook
from core.tables.formats.workbook import (
    Workbook,
    Worksheet,
    open_archive,
    refusing_damage,
    sheet_grid,
)
from core.tables.formats.xlsx import XlsxWorkbook
from core.tables.options import Alternative, Ambiguity, ReadOptions
from core.tables.parsing.assembly import table_of
from core.tables.parsing.grid import Grid, Region
from core.tables.parsing.regions import chosen_table, find_tables, table_readings
from core.tables.table import Source, Table
from core.wording import quoted, quoted_list

PASTED = "Pasted text"
_AS_FOUND = ReadOptions()


def read_table(
    path: Path | str, options: ReadOptions = _AS_FOUND, progress: Progress = SILENT
) -> Table:
    """Read a CSV, text, xlsx, xls or ods file.

    Raises `Ambiguity` where the file can be read in several ways and `options` do not say which,
    and `InputError` where it cannot be read. `Table.notes` says what was decided or set aside.
    """
    return TableReader(Path(path)).read(options, progress)


def read_text(text: str, options: ReadOptions = _AS_FOUND, progress: Progress = SILENT) -> Table:
    """Read text from the clipboard, as `read_table` reads a file."""
    return TableReader(text).read(options, progress)


@dataclass(frozen=True)
class _MadeGrid:
    """A grid with the options it was made under, and what was noted or doubted on the way."""

    key: tuple[object, ...]
    grid: Grid
    source: Source
    notes: tuple[str, ...]
    doubt: Ambiguity | None = None


class TableReader:
    """Reads one file or text again and again under changing options, keeping its cells.

    After `read`, whether or not it raised, `sheets` and `tables` hold the choices met on the way,
    and `header_line` the header's line (0 for none). One thread may use it at a time.
    """

    def __init__(self, origin: Path | str) -> None:
        """`origin` is the path of a file, or the text itself."""
        self._origin = origin
        self._cells: _MadeGrid | None = None
        self._book: tuple[Workbook, str] | None = None
        self.name = origin.name if isinstance(origin, Path) else PASTED
        self.sheets: tuple[Alternative, ...] = ()
        self.tables: tuple[Alternative, ...] = ()
        self.header_line = 0

    @property
    def is_workbook(self) -> bool:
        return self._book is not None

    def read(self, options: ReadOptions = _AS_FOUND, progress: Progress = SILENT) -> Table:
        self.tables, self.header_line = (), 0
        # In a text file, word on the header or the arrangement also rules out a one-line list.
        as_text = options.encoding, options.separator, options.arrangement, options.header_line
        key = (options.sheet,) if self.is_workbook else (options.sheet, *as_text)
        if self._cells is None or self._cells.key != key:
            self._cells = None
            self._cells = self._load(key, options, progress)
        cells = self._cells
        notes = list(cells.notes)
        region = self._region(cells, options, notes, progress)
        table, self.header_line = table_of(region, options, notes, progress)
        if cells.doubt and _goes_beyond_ascii(table, progress):
            raise cells.doubt
        return replace(table, sources=(cells.source,), notes=tuple(dict.fromkeys(notes)))

    def _region(
        self, cells: _MadeGrid, options: ReadOptions, notes: list[str], progress: Progress
    ) -> Region:
        whole = Region.whole(cells.grid)
        if not len(whole):
            sheet = cells.source.sheet
            raise InputError(
                f"The sheet {quoted(sheet)} is empty." if sheet else self._empty(), code="no-rows"
            )
        remarks: list[str] = []
        tables = find_tables(whole, remarks, progress)
        self.tables = table_readings(tables)
        number = options.table
        if number is None and options.header_line:
            # The header's line says which table is meant, or overrules what was set aside.
            holding = [
                n
                for n, table in enumerate(tables, 1)
                if table.line(0) <= options.header_line <= table.line(-1)
            ]
            number = None if len(holding) > 1 else next(iter(holding), 0)
        if number == 0:
            return whole
        if number is None and self.tables:
            question = f"There are {len(tables)} tables here. Which is to be read?"
            raise Ambiguity(question, "table", self.tables)
        notes += remarks
        return chosen_table(tables, number or 1, notes)

    def _empty(self) -> str:
        return (
            f"“{self.name}” is empty." if isinstance(self._origin, Path) else "The text is empty."
        )

    def _load(self, key: tuple[object, ...], options: ReadOptions, progress: Progress) -> _MadeGrid:
        if isinstance(self._origin, str):
            limits.check_bytes(len(self._origin), limits.FILE_BYTES, "holds")
            file = io.BytesIO(self._origin.encode(errors="replace"))
            return self._text(key, file, replace(options, encoding="utf-8"), progress)
        try:
            if self._book is None:
                if self._origin.exists() and not self._origin.is_file():
                    raise InputError(
                        f"“{self.name}” is a folder or a device, not a file.", code="cannot-read"
                    )
                limits.check_bytes(self._origin.stat().st_size, limits.FILE_BYTES, "holds")
                with self._origin.open("rb") as opened:
                    if not opened.read(8).startswith((b"PK\3\4", xls.SIGNATURE)):
                        return self._text(key, opened, options, progress)
                data = self._origin.read_bytes()
                self._book = _workbook(data, progress), hashlib.sha256(data).hexdigest()
        except OSError as fault:
            raise InputError(
                f"“{self.name}” could not be read: {fault.strerror or fault}. Check its name and "
                "folder, and close it in other programs.",
                code="cannot-read",
            ) from fault
        book, digest = self._book
        notes: list[str] = []
        sheet = self._sheet(book.sheets, options.sheet, notes)
        grid = sheet_grid(book, sheet, notes, progress)
        return _MadeGrid((options.sheet,), grid, Source(self.name, digest, sheet), tuple(notes))

    def _text(
        self, key: tuple[object, ...], file: BinaryIO, options: ReadOptions, progress: Progress
    ) -> _MadeGrid:
        file.seek(0)
        digest = hashlib.sha256()
        while block := file.read(1 << 20):
            progress(0.0, f"Reading {self.name}")
            digest.update(block)
        size = file.tell()
        encoding = encoding_of(file, options.encoding, progress)
        notes = [encoding.note] if encoding.note else []
        file.seek(0)
        stream = io.TextIOWrapper(file, encoding.codec)
        try:
            grid = text_grid(stream, options, notes, lambda: progress(0.6 * file.tell() / size))
        except UnicodeError:
            raise undecodable(file, encoding.codec, progress) from None
        finally:
            stream.detach()
        if file.seek(0, io.SEEK_END) != size:
            raise InputError(
                f"“{self.name}” changed while it was being read. Open it again.", code="cannot-read"
            )
        source = Source(self.name, digest.hexdigest())
        return _MadeGrid(key, grid, source, tuple(notes), encoding.doubt)

    def _sheet(self, sheets: list[Worksheet], wanted: str | None, notes: list[str]) -> str:
        filled = [sheet for sheet in sheets if not sheet.empty]
        self.sheets = tuple(
            Alternative(s.name, f"the {'hidden ' * s.hidden}sheet {quoted(s.name)}") for s in filled
        )
        if wanted is not None:
            sheet = _named(sheets, wanted)
        elif not filled:
            raise InputError(self._empty(), code="no-rows")
        elif len(shown := [sheet for sheet in filled if not sheet.hidden] or filled) > 1:
            question = f"The workbook has {len(filled)} sheets with data. Which is to be read?"
            raise Ambiguity(question, "sheet", self.sheets)
        else:
            sheet = shown[0]
        if sheet.hidden:
            notes.append(f"The sheet {quoted(sheet.name)} is hidden in the workbook.")
        if hidden := [other.name for other in filled if other.hidden and other != sheet]:
            notes.append(f"Hidden sheets were not read: {quoted_list(hidden)}.")
        return sheet.name


def _named(sheets: list[Worksheet], wanted: str) -> Worksheet:
    matches = (
        [sheet for sheet in sheets if sheet.name == wanted]
        or [sheet for sheet in sheets if sheet.name.strip().casefold() == wanted.strip().casefold()]
        or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
    )
    if not matches:
        names = ", ".join(sheet.name for sheet in sheets)
        raise InputError(
            f"There is no sheet “{wanted}”. The sheets are: {names}.", code="unknown-name"
        )
    return matches[0]


def _workbook(data: bytes, progress: Progress) -> Workbook:
    with refusing_damage():
        if data.startswith(xls.SIGNATURE):
            return xls.XlsWorkbook(data, progress)
        archive = open_archive(data)
        members = {name.lower().replace("\\", "/") for name in archive.namelist()}
        if "xl/workbook.xml" in members:
            return XlsxWorkbook(archive, data, progress)
        if "content.xml" in members:
            return OdsWorkbook(archive, progress)
    raise InputError(
        "This is an archive or a kind of workbook that Wearout does not read. Unpack it, or save "
        "the table as xlsx, ods or CSV.",
        code="not-a-table",
    )


def _goes_beyond_ascii(table: Table, progress: Progress) -> bool:
    for column in table.columns:
        if not (column.name + column.unit).isascii():
            return True
        for start in range(0, len(table) if column.kind == "text" else 0, 100_000):
            progress.check()
            if not "".join(column.values[start : start + 100_000]).isascii():
                return True
    return False
