"""One region of cells to a table."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.progress import Progress
from core.tables.options import Alternative, Ambiguity, ReadOptions
from core.tables.parsing.body import body_rows, check_lengths
from core.tables.parsing.cells import TOTAL, VALUE
from core.tables.parsing.columns import RawColumn, typed_columns
from core.tables.parsing.grid import Region
from core.tables.parsing.headers import Header, find_header
from core.tables.parsing.names import column_names
from core.tables.parsing.totals import without_sums
from core.tables.places import column_letters
from core.tables.table import Column, Table
from core.wording import listed, quoted


def table_of(
    region: Region, options: ReadOptions, notes: list[str], progress: Progress
) -> tuple[Table, int]:
    """The table, and the line of its header (0 if it has none)."""
    grid = region.grid
    header = find_header(region, options.header_line, notes)
    rows = body_rows(region, header, options.totals == "keep", notes, progress)
    if not len(rows):
        raise InputError(
            f"There are no rows of data below {quoted(region.quote(header.body - 1))}.",
            code="no-rows",
        )
    kinds = region.kinds[rows[0] : rows[-1] + 1]
    kinds = kinds if len(kinds) == len(rows) else region.kinds[rows]
    bare = header.row is None and kinds.max() == VALUE
    header = _without_comment_mark(region, header, int(grid.fields[region.rows[rows[0]]]))
    header = _with_row_names(region, header, rows)
    if options.names and grid.separator == " ":
        header = replace(header, titles=[""] * len(header.titles), fields=None)
    progress.check()
    may_be_list = bare and options.arrangement != "table"
    if not may_be_list:
        check_lengths(region, header, rows, notes)

    used = np.flatnonzero(kinds.any(axis=0) | np.array([bool(t) for t in header.titles])).tolist()
    at = region.columns[used]
    if len(empty := np.setdiff1d(np.arange(at[0], at[-1]), at)):
        notes.append(f"Skipped the empty column {listed([column_letters(c) for c in empty])}.")
    titles = _titles([header.titles[c] for c in used], options)
    raw, source_rows = [], region.rows[rows]
    for number, (title, c) in enumerate(zip(titles, used, strict=True), 1):
        progress.check()
        strands = list(grid.strands(source_rows, int(region.columns[c])))
        raw.append(RawColumn(title or f"Column {number}", strands, kinds[:, c]))
    arrays = typed_columns(raw, grid.separator, options, notes, progress)
    named = column_names(titles, [column.holds == "numbers" for column in raw], notes)
    columns = tuple(
        Column(name, values, unit or header.units[c] or column.unit)
        for (name, unit), values, column, c in zip(named, arrays, raw, used, strict=True)
    )
    table = Table(columns, lines=grid.lines[source_rows])
    if options.totals != "keep":
        labelled = np.flatnonzero((kinds == TOTAL).any(axis=1))
        table = without_sums(table, labelled, options.totals == "drop", notes)
    if may_be_list and _is_list(table, options):
        table = _as_list(table, options, notes)
    elif may_be_list:
        check_lengths(region, header, rows, notes)
    line = 0 if header.row is None else region.line(header.row)
    return table, line


def _without_comment_mark(region: Region, header: Header, width: int) -> Header:
    """NumPy and gnuplot write the header as a comment: “# age status”."""
    if header.row is None:
        return header
    first, *rest = header.titles
    spaced = region.grid.separator == " "
    if spaced and region.grid.fields[region.rows[header.row]] == width + 1:
        if first == "#" or first.endswith(":"):
            return replace(header, titles=[*rest, ""], fields=width)
    elif first.startswith("# ") and not first.startswith("# of "):
        return replace(header, titles=[first[2:], *rest])
    return header


def _with_row_names(region: Region, header: Header, rows: Ints) -> Header:
    """R numbers the rows it writes, and leaves that first column out of the header."""
    grid, first = region.grid, rows[:50].tolist()
    if grid.separator not in (" ", "  ", "\t") or header.fields != len(header.titles) - 1:
        return header
    numbered = all(region.cells(row)[0] == str(n) for n, row in enumerate(first, 1))
    if len(first) < 2 or not numbered or not region.kinds[first, -1].all():
        return header
    titles, units = ["Row", *header.titles[:-1]], ["", *header.units[:-1]]
    return replace(header, titles=titles, units=units, fields=len(titles))


def _titles(titles: list[str], options: ReadOptions) -> list[str]:
    if not options.names or (len(options.names) == 1 and options.arrangement == "list"):
        return titles
    if len(options.names) != len(titles):
        raise InputError(
            f"{len(options.names)} column names were given, and the table has {len(titles)} "
            "columns. Give one name for each.",
            code="names-mismatch",
        )
    return list(options.names)


def _matrix(table: Table, rows: slice = slice(None)) -> Floats:
    return np.column_stack([column.values[rows] for column in table.columns])


def _is_list(table: Table, options: ReadOptions) -> bool:
    """Whether a block of bare numbers is one list, wrapped to fit the page. Asks if it may be."""
    width = len(table.columns)
    if width < 2 or any(column.kind != "number" for column in table.columns):
        return False
    if options.arrangement or options.names:
        return options.arrangement == "list"
    block = _matrix(table, slice(200))
    across, down = (values[~np.isnan(values)] for values in (block.ravel(), block.T.ravel()))
    in_order = (width > 2 and (np.diff(across) >= 0).all()) or (
        width > 3 and (np.diff(down) >= 0).all()
    )
    last = np.isnan(_matrix(table, slice(-1, None))[0])
    ends_early = width > 4 and last[-1] and not last[0] and not np.isnan(block[:-1]).any()
    if not (in_order or ends_early or len(table) == 1):
        return False
    raise Ambiguity(
        "These numbers have no header. Are they one list, or a table whose columns differ?",
        "arrangement",
        [
            Alternative("list", "one list of all the numbers"),
            Alternative("table", f"a table of {width} columns"),
        ],
    )


def _as_list(table: Table, options: ReadOptions, notes: list[str]) -> Table:
    assert table.lines is not None
    values, width = _matrix(table).ravel(), len(table.columns)
    known = ~np.isnan(values)
    name, unit = column_names([options.names[0] if options.names else ""], [True], notes)[0]
    notes.append(f"The {width} columns were read as one list, row by row.")
    return Table((Column(name, values[known], unit),), lines=np.repeat(table.lines, width)[known])
