"""ods workbooks, read as a stream.

python-calamine is not used here: it unpacks every sheet at once, multiplies out repeated rows
before their number can be checked, and reports neither error cells nor merged ones.
"""

import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from core.progress import Progress
from core.tables import limits
from core.tables.formats.workbook import SheetFindings, Worksheet, locked, stored
from core.tables.parsing.cells import NO_VALUE, without_markers

_BLOCK = 1 << 16
_CELLS = ("table:table-cell", "table:covered-table-cell")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class OdsWorkbook:
    def __init__(self, archive: zipfile.ZipFile, progress: Progress) -> None:
        self._archive = archive
        if "META-INF/manifest.xml" in archive.namelist():
            with archive.open("META-INF/manifest.xml") as manifest:
                if b"encryption-data" in manifest.read(1 << 20):
                    raise locked()
        contents = _Contents()
        for _ in self._parse(contents.parser, progress, 0.0):
            pass
        self.sheets = contents.sheets

    def _parse(
        self, parser: expat.XMLParserType, progress: Progress, done: float
    ) -> Iterator[None]:
        size = self._archive.getinfo("content.xml").file_size
        with self._archive.open("content.xml") as part:
            while block := part.read(_BLOCK):
                progress(done + 0.3 * part.tell() / size, "Reading the sheet")
                parser.Parse(block)
                yield
        parser.Parse(b"", True)

    def rows(self, sheet: str, findings: SheetFindings, progress: Progress) -> Iterator[list[str]]:
        reader = _SheetReader(sheet, findings)
        for _ in self._parse(reader.parser, progress, 0.3):
            for row, repeats in reader.ready:
                for _ in range(repeats):
                    progress.check()
                    yield list(row)
            reader.ready.clear()


class _Contents:
    """Lists the sheets."""

    def __init__(self) -> None:
        self.sheets: list[Worksheet] = []
        self._hidden: set[str] = set()
        self._style = ""
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            hidden = attributes.get("table:style-name") in self._hidden
            self.sheets.append(Worksheet(attributes.get("table:name", ""), hidden, empty=True))
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden.add(self._style)
        elif self._on_empty_sheet() and (tag == "text:p" or "office:value-type" in attributes):
            self.sheets[-1] = Worksheet(self.sheets[-1].name, self.sheets[-1].hidden)

    def _on_empty_sheet(self) -> bool:
        return bool(self.sheets) and self.sheets[-1].empty


class _SheetReader:
    """Collects one sheet's rows in `ready`, each with the number of times it repeats."""

    def __init__(self, sheet: str, findings: SheetFindings) -> None:
        self._sheet, self._findings = sheet, findings
        self.ready: list[tuple[list[str], int]] = []
        self._cells: list[str] = []
        self._text: list[str] = []
        self._cell: dict[str, str] = {}
        self._row: dict[str, str] = {}
        self._rows = self._given = self._column = self._width = self._paragraphs = 0
        self._in_paragraph = False
        self._skipped = 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._seek

    def _seek(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table" and attributes.get("table:name", "") == self._sheet:
            self.parser.StartElementHandler = self._start
            self.parser.EndElementHandler = self._end
            self.parser.CharacterDataHandler = self._characters

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._skipped or tag == "office:annotation" or tag.startswith("draw:"):
            self._skipped += 1
        elif tag in _CELLS:
            self._cell, self._text, self._paragraphs = attributes, [], 0
        elif tag == "text:p":
            self._text += ["\n"] * bool(self._paragraphs)
            self._in_paragraph, self._paragraphs = True, self._paragraphs + 1
        elif tag == "table:table-row":
            self._row, self._cells, self._column = attributes, [], 0
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self._text.append(" ")

    def _characters(self, text: str) -> None:
        if self._in_paragraph and not self._skipped:
            self._text.append(text)

    def _end(self, tag: str) -> None:
        if self._skipped:
            self._skipped -= 1
        elif tag == "text:p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self._end_row()
        elif tag == "table:table":
            self.parser.StartElementHandler = self.parser.EndElementHandler = None

    def _end_cell(self) -> None:
        repeats = max(1, int(self._cell.get("table:number-columns-repeated", 1)))
        if text := self._value():
            self._width = max(self._width, self._column + repeats)
            limits.check_sheet(self._sheet, self._rows + 1, self._width)
            self._cells += [""] * (self._column - len(self._cells)) + [text] * repeats
            if (span := int(self._cell.get("table:number-rows-spanned", 1))) > 1:
                self._findings.merged.append((self._rows, self._column, self._rows + span - 1))
        self._column += repeats

    def _end_row(self) -> None:
        repeats = max(1, int(self._row.get("table:number-rows-repeated", 1)))
        if self._cells:
            limits.check_sheet(self._sheet, self._rows + repeats, self._width)
            self.ready += [([], self._rows - self._given), (self._cells, repeats)]
            self._given = self._rows + repeats
            if self._row.get("table:visibility", "visible") != "visible":
                self._findings.hidden_rows += repeats
        self._rows += repeats

    def _value(self) -> str:
        cell, shown = self._cell, without_markers("".join(self._text))
        kind, formula = cell.get("office:value-type"), "table:formula" in cell
        failed = cell.get("calcext:value-type") == "error" or (
            formula and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown)
        )
        if failed or (formula and not kind and not self._paragraphs):
            self._findings.faults.setdefault(self._rows, {})[self._column] = shown or NO_VALUE
            return shown or NO_VALUE
        if kind == "percentage":
            self._findings.percent_columns.add(self._column)
        if kind in ("float", "percentage", "currency"):
            return stored(float(cell["office:value"]))
        if kind == "date":
            return cell["office:date-value"]
        if kind == "boolean":
            return cell["office:boolean-value"].upper()
        if kind == "time" and (match := _DURATION.fullmatch(cell["office:time-value"])):
            self._findings.duration_columns.add(self._column)
            days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
            total = (86_400 * days + 3600 * hours + 60 * minutes + seconds) / 3600
            return stored(-total if match[1] else total)
        return cell.get("office:string-value") or shown
