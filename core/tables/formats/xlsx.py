"""xlsx workbooks. python-calamine reads the values, after a look at what it would hide or choke on.

It gives error cells and unsaved formulas as blanks, and it allocates the whole rectangle around
the cells in use, which for one stray cell in a far corner would end the process.
"""

import html
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from xml.etree import ElementTree

from core.progress import Progress
from core.tables import limits
from core.tables.formats.clocks import CLOCK_FORMATS, keep_durations, shows_clock
from core.tables.formats.workbook import SheetFindings, Worksheet, calamine_rows
from core.tables.parsing.cells import NO_VALUE, without_markers

_BLOCK = 1 << 18
_LARGEST_INDEX = 20_000_000
_PREFIX = re.compile(rb"<(/?)\w+:(?=(?:row|c|f|v|is)[ />])")
_CELL = re.compile(rb"<row\b([^>]*)>|<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_USED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>(?!</c>)')
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]*)(\d+)""")
_RESULT = re.compile(rb"<v\b[^>/]*>([^<]+)|<is[ >]")
_HIDDEN_ROW = re.compile(rb'<row [^>]*hidden="(?:1|true)"')
_PERCENT_FORMATS = ("9", "10")


def _shows_percent(code: str) -> bool:
    return "%" in code


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - 64
    return number - 1


class XlsxWorkbook:
    def __init__(self, archive: zipfile.ZipFile, data: bytes, progress: Progress) -> None:
        self._archive, self._data = archive, data
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            for link in self._index("xl/_rels/workbook.xml.rels")
            if link.get("Type", "").endswith("/worksheet")
        }
        self._parts: dict[str, str] = {}
        self.sheets = []
        workbook = self._index("xl/workbook.xml")
        self._uncalculated = any(
            entry.get("fullCalcOnLoad") in ("1", "true") for entry in workbook.iterfind("{*}calcPr")
        )
        for sheet in workbook.iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            if link in targets:
                name = sheet.get("name", "")
                self._parts[name] = self._members[targets[link].lower()]
                blocks = self._blocks(name, progress)
                empty = not any(_RESULT.search(block) or b"<f>" in block for block in blocks)
                self.sheets.append(
                    Worksheet(name, sheet.get("state", "visible") != "visible", empty)
                )

    def _index(self, part: str) -> ElementTree.Element:
        member = self._archive.getinfo(self._members[part])
        limits.check_bytes(member.file_size, _LARGEST_INDEX, "has a list of sheets or styles of")
        return ElementTree.fromstring(self._archive.read(member))

    def _blocks(self, sheet: str, progress: Progress) -> Iterator[bytes]:
        """The sheet's XML, cut between cells and without namespace prefixes."""
        size, rest = self._archive.getinfo(self._parts[sheet]).file_size, b""
        with self._archive.open(self._parts[sheet]) as part:
            while block := part.read(_BLOCK):
                progress(0.3 * part.tell() / size, "Reading the sheet")
                block = rest + block
                if b":c>" in block or b":row " in block:
                    block = _PREFIX.sub(rb"<\1", block)
                cut = max(block.rfind(b"<c "), block.rfind(b"<c>"))
                if cut <= 0 and len(block) > 16 * _BLOCK:
                    cut = len(block) - 100
                yield block[: max(cut, 0)]
                rest = block[max(cut, 0) :]
        yield rest

    def _cells_shown(
        self, built_in: tuple[str, ...], shows: Callable[[str], bool]
    ) -> re.Pattern[bytes] | None:
        """Finds the column, row and number of cells in a built-in format, or one that `shows`."""
        if "xl/styles.xml" not in self._members:
            return None
        styles = self._index("xl/styles.xml")
        formats = {*built_in} | {
            entry.get("numFmtId", "")
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
            if shows(re.sub(r'"[^"]*"|\\.', "", entry.get("formatCode", "")))
        }
        entries = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        numbers = "|".join(str(n) for n, entry in entries if entry.get("numFmtId") in formats)
        cell = rf'<c r="([A-Z]+)(\d+)" s="(?:{numbers})"(?: t="n")?>'
        value = r"(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]+)"
        return re.compile((cell + value).encode()) if numbers else None

    def rows(self, sheet: str, findings: SheetFindings, progress: Progress) -> Iterator[list[str]]:
        percent = self._cells_shown(_PERCENT_FORMATS, _shows_percent)
        clock = self._cells_shown(tuple(map(str, CLOCK_FORMATS)), shows_clock)
        scan, clocked = _Scan(findings), []
        for block in self._blocks(sheet, progress):
            scan.read(block)
            limits.check_sheet(sheet, scan.height, scan.width)
            if percent:
                letters = {cell[0] for cell in percent.findall(block)}
                findings.percent_columns.update(map(_column, letters))
            if clock:
                clocked += [(int(r) - 1, _column(c), float(v)) for c, r, v in clock.findall(block)]
        limits.check_spread(sheet, scan.height, scan.width, scan.filled)
        keep_durations(clocked, findings)
        if self._uncalculated:
            scan.reject_placeholders()
        if strings := self._members.get("xl/sharedstrings.xml"):
            # Unlike zipfile, the library would unpack more than the part declares.
            with self._archive.open(strings) as part:
                while part.read(_BLOCK):
                    progress.check()
        return calamine_rows(self._data, sheet, findings, progress)


class _Scan:
    """Follows a sheet's XML for its extent, its error cells and its hidden rows."""

    def __init__(self, findings: SheetFindings) -> None:
        self._findings = findings
        self.height = self.width = self.filled = 0
        self._zero_results: list[tuple[int, int]] = []
        self._calculated_columns: set[int] = set()
        self._row = self._column = -1

    def read(self, block: bytes) -> None:
        if b"hidden=" in block:
            self._findings.hidden_rows += len(_HIDDEN_ROW.findall(block))
        plain = block.count(b"<c ") == block.count(b'<c r="') and b"<c>" not in block
        if plain and b"<f" not in block and b'"e"' not in block and b"'e'" not in block:
            if used := _USED.findall(block):
                self.filled += len(used)
                letters, numbers = zip(*used, strict=True)
                self._reach(max(map(int, set(numbers))) - 1, max(map(_column, set(letters))))
            return
        for match in _CELL.finditer(block):
            row, cell, content = match.groups()
            place = _REFERENCE.search(cell if row is None else row)
            if row is not None:
                self._row, self._column = int(place[2]) - 1 if place else self._row + 1, -1
                continue
            if place:
                self._row, self._column = int(place[2]) - 1, _column(place[1])
            else:
                self._column += 1
            if content:
                self.filled += 1
                self._reach(self._row, self._column)
                self._inspect(cell, content)

    def reject_placeholders(self) -> None:
        """Programs that write formulas store 0 for each, and leave the sums to the reader."""
        for row, column in self._zero_results:
            if column not in self._calculated_columns:
                self._findings.faults.setdefault(row, {})[column] = NO_VALUE

    def _reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)

    def _inspect(self, attributes: bytes, content: bytes) -> None:
        result, fault = _RESULT.search(content), ""
        if b't="e"' in attributes or b"t='e'" in attributes:
            text = result[1].decode(errors="replace") if result and result[1] else "#ERROR"
            fault = without_markers(html.unescape(text))
        elif not result and b"<f" in content and not (b'"str"' in attributes and b"<v" in content):
            fault = NO_VALUE
        elif result and b"<f" in content:
            if result[1] == b"0":
                self._zero_results.append((self._row, self._column))
            else:
                self._calculated_columns.add(self._column)
        if fault:
            self._findings.faults.setdefault(self._row, {})[self._column] = fault
