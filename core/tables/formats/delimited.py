"""CSV and other delimited text to a grid of cells."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import TextIO

from core.errors import InputError
from core.tables import limits
from core.tables.formats.separators import (
    MARKS,
    Dialect,
    dialect_of,
    records,
    split_line,
    unescaped,
    unpadded,
)
from core.tables.options import ReadOptions
from core.tables.parsing.cells import JOINT, VALUE, kind_of, without_markers
from core.tables.parsing.grid import BATCH_CELLS, Batch, Columns, Grid, batched

_BLOCK = 1 << 17
_HEAD_LINES = 300
_LONGEST_RECORD = 200
"""Lines that one quoted cell may run over before its quotation mark is taken to be unclosed."""

_BRACKETED = re.compile(r"\s*(?:\[|c?\(|\{)([-+\d\s.,;\"'eE]+)[\])}];?\s*")
_LIST_ITEM = re.compile(r"""["']([^"']*)["']|([^\s,;]+)""")
_MARKUP = re.compile(r"\s*(?:<\?xml|<!doctype|<html|<table|<meta|mime-version:|%pdf|\{\\rtf)", re.I)
_JSON = re.compile(r'\s*(?:\[\s*[\[{]|\{\s*")')


def text_grid(
    stream: TextIO, options: ReadOptions, notes: list[str], advance: Callable[[], None]
) -> Grid:
    """`stream` ends every line with a line feed. `advance` is called after each block of it."""
    blocks = _blocks(stream, notes, advance)
    head = "\n".join(block for _, block in zip(range(2), blocks, strict=False))
    if _MARKUP.match(head) or _JSON.match(head):
        raise InputError(
            "This is a web page, XML, JSON or a document rather than a table, whatever its name "
            "says. Open it in a spreadsheet program and save it as xlsx or CSV.",
            code="not-a-table",
        )
    first_line, wanted = 1, options.separator
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?:\n|\Z)', head, re.IGNORECASE):
        named = {mark: name for name, mark in MARKS.items()}
        head, first_line, wanted = head[declared.end() :], 2, wanted or named.get(declared[1])
    if head.lstrip().startswith(("[", "(", "{", "c(")):
        while len(head) < limits.LINE_CHARACTERS and (block := next(blocks, None)) is not None:
            head += "\n" + block
    if options.arrangement != "table" and (items := _list_items(head, options, notes)):
        rest = next(blocks, None)
        if rest is None:
            return Grid(batched(_advancing(items, advance)), "")
        raise InputError(
            "A list this long must have one number on each line, and no brackets.", code="bad-list"
        )
    dialect = dialect_of(head.split("\n", _HEAD_LINES)[:_HEAD_LINES], wanted)
    return Grid(_batches(chain([head], blocks), dialect, first_line), dialect.mark)


def _blocks(stream: TextIO, notes: list[str], advance: Callable[[], None]) -> Iterator[str]:
    """Whole lines, without the line feed after the last."""
    warned = False
    while block := stream.read(_BLOCK):
        end = stream.readline(limits.LINE_CHARACTERS)
        if len(end) == limits.LINE_CHARACTERS:
            raise InputError(
                f"A line is longer than the {limits.LINE_CHARACTERS:,} characters Wearout reads. "
                "Put each row on a line of its own.",
                code="too-large",
            )
        block = (block + end).removesuffix("\x1a").removesuffix("\n")
        if JOINT in block and not warned:
            warned = True
            notes.append(
                "The file holds NUL bytes, which may mean that it is damaged. Those around a cell "
                "were dropped, and those within one show as ␀."
            )
        advance()
        yield without_markers(block)


def _advancing(
    items: Iterator[tuple[int, str]], advance: Callable[[], None]
) -> Iterator[tuple[int, list[str]]]:
    for count, (line, item) in enumerate(items):
        if count % 10_000 == 0:
            advance()
        yield line, [item]


def _list_items(
    text: str, options: ReadOptions, notes: list[str]
) -> Iterator[tuple[int, str]] | None:
    """The numbers, with their lines, of a list in brackets or a list on one line."""
    if bracketed := _BRACKETED.fullmatch(text):
        notes.append("The brackets around the list were set aside.")
        text = "\n" * text.count("\n", 0, bracketed.start(1)) + bracketed[1]
    elif "\n" in text.strip() or options.separator or options.header_line is not None:
        return None
    else:
        first = [item for _, item in zip(range(50), _items(text), strict=False)]
        if len(first) < 4 or any(kind_of(item) != VALUE for _, item in first):
            return None
        notes.append("The numbers on the one line were read as a list.")
    return _items(text)


def _items(text: str) -> Iterator[tuple[int, str]]:
    # Where something else parts the items, a bare comma belongs to a number: 943, 1,419.
    pattern = _LIST_ITEM
    if re.search(r"[\d\"'][,;]?[ \t]+[-\d\"']|;", text) or not re.search(r",\s*\n|,.*,", text):
        pattern = re.compile(r"""["']([^"']*)["']|([^\s,;]+(?:,\d[^\s,;]*)*)""")
        if "\n" not in text.strip() and not re.search(r"[\s;]", text.strip()):
            pattern = _LIST_ITEM
    for line, content in enumerate(text.split("\n"), 1):
        for match in pattern.finditer(content):
            yield line, match[1] or match[2] or ""


def _batches(blocks: Iterator[str], dialect: Dialect, line: int) -> Iterator[Batch]:
    mark = dialect.mark
    unfinished: list[str] = []
    for block in blocks:
        numbers: range | list[int]
        if not unfinished and (columns := _regular_columns(block, dialect)):
            numbers = range(line, line + len(columns.cells[0]))
            yield columns, numbers
            line = numbers.stop
            continue
        if mark.startswith(" ") or not (unfinished or '"' in block):
            lines = block.split("\n")
            plain = mark and not mark.startswith(" ")
            rows = [s.split(mark) for s in lines] if plain else [split_line(s, mark) for s in lines]
            numbers, line = range(line, line + len(rows)), line + len(rows)
        else:
            read = unpadded(block, mark).split("\n")
            lines = unfinished + [unescaped(s, mark) + "\n" for s in read]
            rows, numbers, used = _quoted_rows(lines, dialect, line)
            unfinished, line = lines[used:], line + used
        step = max(1, 2 * BATCH_CELLS // max(4, max(map(len, rows), default=0)))
        for start in range(0, len(rows), step):
            yield rows[start : start + step], numbers[start : start + step]
    if unfinished:
        raise _unclosed(line)


def _regular_columns(block: str, dialect: Dialect) -> Columns | None:
    """The block split in one call, if it has no quotes and every line has the usual width."""
    mark, width = dialect.mark, dialect.width
    if not mark or mark.startswith(" ") or '"' in block or width > limits.COLUMNS:
        return None
    # Each line end becomes a cell of its own, and these must fall into one column.
    cells, breaks = block.replace("\n", f"{mark}\n{mark}").split(mark), block.count("\n")
    step = width + 1
    if len(cells) != breaks * step + width or cells[width::step].count("\n") != breaks:
        return None
    return Columns([cells[index::step] for index in range(width)])


def _quoted_rows(
    lines: list[str], dialect: Dialect, first: int
) -> tuple[list[list[str]], list[int], int]:
    """The whole records among the lines, the line each starts on, and how many lines they use."""
    reader, rows, numbers, used = records(lines, dialect.mark), [], [], 0
    while used < len(lines):
        try:
            row = next(reader)
        except csv.Error as fault:
            if "end of data" in str(fault) and len(lines) - used <= _LONGEST_RECORD:
                break
            if reader.line_num > used + 1 or lines[used].count('"') % 2:
                raise _unclosed(first + used) from None
            row = split_line(lines[used][:-1], dialect.mark)
        if reader.line_num > used + 1 and _swallows_rows(lines[used : reader.line_num], dialect):
            raise _unclosed(first + used)
        rows.append(row)
        numbers.append(first + used)
        used = reader.line_num
    return rows, numbers, used


def _swallows_rows(lines: list[str], dialect: Dialect) -> bool:
    """Whether the lines of one record are whole rows, caught between two stray quotation marks."""
    if not dialect.mark:
        return any(kind_of(line.strip('"\n ')) == VALUE for line in lines)
    whole = [
        line
        for line in lines
        if len(cells := line.replace('"', "").split(dialect.mark)) >= dialect.width
        and any(kind_of(cell.strip()) == VALUE for cell in cells)
    ]
    return len(whole) > 1


def _unclosed(line: int) -> InputError:
    return InputError(
        f'Line {line} opens a quotation mark (") that it does not close, so the rows below would '
        "be read as one cell. Close it or remove it.",
        code="open-quote",
    )
