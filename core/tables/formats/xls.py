"""xls workbooks. python-calamine reads the values, and the error cells it blanks are found here."""

import struct
from collections.abc import Iterator

import numpy as np

from core.errors import InputError
from core.progress import Progress
from core.tables import limits
from core.tables.formats.clocks import CLOCK_FORMATS, keep_durations, shows_clock
from core.tables.formats.workbook import SheetFindings, Worksheet, calamine_rows, locked

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR = 64
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
# Record types of [MS-XLS].
_FORMULA, _END, _PASSWORD, _SHEET, _ROW, _BOOLEAN_OR_ERROR = 0x06, 0x0A, 0x2F, 0x85, 0x208, 0x205
_FORMAT, _STYLE, _NUMBER, _PACKED, _MANY_PACKED = 0x41E, 0xE0, 0x203, 0x27E, 0xBD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER, _PACKED, _MANY_PACKED, 0xD6, 0xFD, 0x204}


class XlsWorkbook:
    def __init__(self, data: bytes, progress: Progress) -> None:
        self._data, self._stream = data, _workbook_stream(data)
        self._starts: dict[str, int] = {}
        self.sheets = []
        modern = self._stream[4:6] == b"\x00\x06"
        clocks, styles = set(CLOCK_FORMATS), []
        for kind, record in self._records(0, progress):
            if kind == _PASSWORD:
                raise locked()
            if kind == _FORMAT and shows_clock(_format_code(record, modern)):
                clocks.add(int.from_bytes(record[:2], "little"))
            if kind == _STYLE:
                styles.append(int.from_bytes(record[2:4], "little"))
            if kind == _SHEET and record[5] == 0:
                start, hidden, _, length = struct.unpack_from("<IBBB", record)
                if modern and record[7] & 1:
                    name = record[8 : 8 + 2 * length].decode("utf-16-le")
                else:
                    name = record[7 + modern :][:length].decode("latin-1")
                self._starts[name] = start
                empty = not any(kind in _CELLS for kind, _ in self._records(start, progress))
                self.sheets.append(Worksheet(name, bool(hidden & 3), empty))
        self._clock_styles = {at for at, shown in enumerate(styles) if shown in clocks}

    def _records(self, at: int, progress: Progress) -> Iterator[tuple[int, bytes]]:
        while True:
            progress.check()
            kind, length = struct.unpack_from("<HH", self._stream, at)
            if kind == _END:
                return
            yield kind, self._stream[at + 4 : at + 4 + length]
            at += 4 + length

    def rows(self, sheet: str, findings: SheetFindings, progress: Progress) -> Iterator[list[str]]:
        # The library loads every sheet of this format at once, so every sheet must fit.
        for name, start in self._starts.items():
            self._scan(name, start, findings if name == sheet else SheetFindings(), progress)
        return calamine_rows(self._data, sheet, findings, progress)

    def _scan(self, sheet: str, start: int, findings: SheetFindings, progress: Progress) -> None:
        height = width = 0
        clocked = []
        for kind, record in self._records(start, progress):
            if kind == _ROW:
                findings.hidden_rows += bool(record[12] & 0x20)
            elif kind in _CELLS:
                row, column = struct.unpack_from("<HH", record)
                height, width, code = max(height, row + 1), max(width, column + 1), None
                if kind == _BOOLEAN_OR_ERROR and record[7]:
                    code = record[6]
                elif kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff":
                    code = record[8]
                if code is not None:
                    findings.faults.setdefault(row, {})[column] = _ERRORS.get(code, "#N/A")
                if self._clock_styles:
                    numbers = enumerate(_numbers(kind, record), column)
                    clocked += [(row, at, v) for at, (s, v) in numbers if s in self._clock_styles]
        limits.check_sheet(sheet, height, width)
        keep_durations(clocked, findings)


def _format_code(record: bytes, modern: bool) -> str:
    """Without the backslashes that some programs write before a colon."""
    wide, start = modern and record[4] & 1, 5 if modern else 3
    return record[start:].decode("utf-16-le" if wide else "latin-1", "replace").replace("\\", "")


def _numbers(kind: int, record: bytes) -> Iterator[tuple[int, float]]:
    """The style and the value of each number in a record, from its first column on."""
    if kind == _NUMBER or (kind == _FORMULA and record[12:14] != b"\xff\xff"):
        yield struct.unpack_from("<Hd", record, 4)
    elif kind in (_PACKED, _MANY_PACKED):
        for at in range(4, len(record) - 5, 6):
            # An RK number: a whole number or the top of a double, and maybe in hundredths.
            style, packed = struct.unpack_from("<Hi", record, at)
            (top,) = struct.unpack("<d", struct.pack("<ii", 0, packed & ~3))
            yield style, (packed >> 2 if packed & 2 else top) / (100 if packed & 1 else 1)


def _workbook_stream(data: bytes) -> bytes:
    """The stream of records within the compound file of [MS-CFB]."""
    size = 1 << min(struct.unpack_from("<H", data, 30)[0], 12)
    directory, _, cutoff, small_table, _, more, count = struct.unpack_from("<7I", data, 48)

    def sector(number: int) -> bytes:
        return data[(number + 1) * size : (number + 2) * size]

    def numbers(raw: bytes) -> list[int]:
        return list(np.frombuffer(raw, "<u4").tolist())

    def chain(number: int, links: list[int]) -> Iterator[int]:
        for _ in links:
            if number > _LAST_SECTOR:
                return
            yield number
            number = links[number]

    def stream(first: int) -> bytes:
        return b"".join(map(sector, chain(first, table)))

    sectors = numbers(data[76:512])
    for _ in range(min(count, len(data) // size)):
        *found, more = numbers(sector(more))
        sectors += found
    table = numbers(b"".join(map(sector, sectors[: len(data) // size // (size // 4) + 2])))
    entries = stream(directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): (
            struct.unpack_from("<II", entries, at + 116)
        )
        for at in range(0, len(entries), 128)
    }
    if not streams:
        raise EOFError
    if "encryptedpackage" in streams:
        raise locked()
    if not (place := streams.get("workbook") or streams.get("book")):
        raise InputError(
            "This is an Office file but not a workbook. Save the table as xlsx or CSV.",
            code="not-a-table",
        )
    if place[1] >= cutoff:
        return stream(place[0])
    small = stream(struct.unpack_from("<I", entries, 116)[0])
    pieces = chain(place[0], numbers(stream(small_table)))
    return b"".join(small[n * _SMALL_SECTOR : (n + 1) * _SMALL_SECTOR] for n in pieces)
