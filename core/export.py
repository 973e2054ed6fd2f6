"""Result tables as spreadsheets and clipboard text. Text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from core import formatting
from core.errors import InputError
from core.files import write_atomically
from core.progress import SILENT, Progress
from core.results import ResultTable

_SHEET_ROWS = 1_048_576
_SIGNED_NUMBER = re.compile(r"[+-][\d.,]+([eE][+-]?\d+)?")


def inert(text: str) -> str:
    """With an apostrophe before text that a spreadsheet would run as a formula."""
    risky = text.lstrip()[:1] in ("=", "+", "-", "@") and not _SIGNED_NUMBER.fullmatch(text)
    return f"'{text}" if risky else text


def _plain(cell: Any) -> str:
    if cell is None:
        return ""
    return formatting.exact(float(cell)) if isinstance(cell, Real) else inert(str(cell))


def delimited(rows: Iterable[Sequence[Any]], separator: str = "\t") -> str:
    """Numbers in full, and text made inert."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows(map(_plain, row) for row in rows)
    return text.getvalue()


def _blocks(table: ResultTable, progress: Progress) -> Iterator[Iterable[Sequence[Any]]]:
    yield [[heading.title for heading in table.headings]]
    for start in range(0, len(table), 2000):
        progress(start / len(table), f"Writing {table.title}")
        yield zip(*(column[start : start + 2000] for column in table.columns), strict=True)


def table_text(table: ResultTable, progress: Progress = SILENT) -> str:
    return "".join(map(delimited, _blocks(table, progress)))


def save_table(table: ResultTable, path: Path, progress: Progress = SILENT) -> None:
    """xlsx if the name ends so, and otherwise CSV."""
    if path.suffix.lower() == ".xlsx":
        return save_workbook([table], path, progress=progress)
    with write_atomically(path) as file:
        file.write("\ufeff".encode())
        for block in _blocks(table, progress):
            file.write(delimited(block, ",").encode())


def save_workbook(
    tables: Sequence[ResultTable], path: Path, marking: str = "", progress: Progress = SILENT
) -> None:
    """One sheet a table: its title, its note, then the headings on the third row."""
    import xlsxwriter

    for table in tables:
        if len(table) + 3 > _SHEET_ROWS:
            raise InputError(
                f"“{table.title}” has more rows than a sheet holds. Save it as CSV.",
                code="too-large",
            )
    with write_atomically(path) as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, share = book.add_format({"bold": True}), book.add_format({"num_format": "0.0##%"})
        tiny = book.add_format({"num_format": "0.00E+00%"})
        used: set[str] = set()
        for table in tables:
            sheet = book.add_worksheet(_sheet_name(table.title, used))
            sheet.write_string(0, 0, " | ".join(filter(None, [marking, table.title])), bold)
            sheet.write_string(1, 0, table.note)
            sheet.freeze_panes(3, 0)
            for c, heading in enumerate(table.headings):
                sheet.write_string(2, c, heading.title, bold)
                longest = max(
                    (len(table.text(r, c)) for r in range(min(len(table), 50))), default=0
                )
                sheet.set_column(c, c, min(max(len(heading.title), longest, 10) + 2, 90))
                is_share = heading.show is formatting.percent
                for r, cell in enumerate(table.columns[c]):
                    if r % 2000 == 0:
                        progress.check()
                    if isinstance(cell, Real) and math.isfinite(cell):
                        style = (tiny if 0 < float(cell) < 1e-4 else share) if is_share else None
                        sheet.write_number(r + 3, c, float(cell), style)
                    elif cell is not None and cell == cell:
                        sheet.write_string(r + 3, c, table.text(r, c))


def _sheet_name(title: str, used: set[str]) -> str:
    stem = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split()) or "Table"
    name, copy = stem[:31].strip(), 1
    while name.casefold() in used or name.casefold() == "history":
        copy += 1
        name = f"{stem[:26].strip()} {copy}"
    used.add(name.casefold())
    return name
