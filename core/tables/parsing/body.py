"""The rows of data below a header, without totals, footnotes and repeated headers."""

import re

import numpy as np

from core.arrays import Array, Flags, Ints
from core.errors import InputError
from core.formatting import counted
from core.progress import Progress
from core.tables.parsing.cells import BLANK, MISSING, TOTAL, VALUE, WORD, shape
from core.tables.parsing.grid import Region
from core.tables.parsing.headers import Header
from core.tables.parsing.totals import labelled_totals
from core.tables.places import on_lines
from core.wording import quoted

_ROW_COUNT = re.compile(r"\(?\d+ (?:rows?|records?)\b.*|```|end of .*|page \d.*", re.IGNORECASE)
_LONGEST_FOOT = 30


def body_rows(
    region: Region, header: Header, keep_totals: bool, notes: list[str], progress: Progress
) -> Ints:
    """Positions in the region of the rows of data. Each row left out is named in `notes`."""
    kept = np.arange(len(region)) >= header.body

    def set_aside(rows: list[int], what: str) -> None:
        if rows:
            kept[rows] = False
            lines = on_lines(region.grid.lines[region.rows[sorted(rows)]])
            notes.append(f"Set aside {lines}, {what}: {quoted(region.quote(min(rows)))}.")

    usual = _usual_kinds(region.kinds[header.body : header.body + 1000])
    set_aside(_repeated_headers(region, header, progress), "repeating the header")
    progress.check()
    set_aside(_rulers(region, kept), "a ruled line")
    set_aside(_footnotes(region, kept, usual), "below the table")
    if not keep_totals:
        set_aside(labelled_totals(region, kept, usual, progress), "a total rather than data")
    progress.check()
    rows = np.flatnonzero(kept)
    if len(rows):
        spanned = region.rows[header.body : rows[-1] + 1]
        empty = spanned[0] + np.flatnonzero(np.bincount(spanned - spanned[0]) == 0)
        if len(empty):
            notes.append(f"Skipped empty {on_lines(region.grid.lines[empty])}.")
    return rows


def _usual_kinds(kinds: Array) -> Array:
    """The kind that most cells of each column have."""
    counts = [(kinds == kind).sum(axis=0) for kind in (VALUE, WORD, BLANK)]
    return np.array([VALUE, WORD, BLANK])[np.argmax(counts, axis=0)]


def _repeated_headers(region: Region, header: Header, progress: Progress) -> list[int]:
    if header.row is None:
        return []
    names, kinds = region.cells(header.row), region.kinds
    alike = (kinds == kinds[header.row]).all(axis=1)
    alike[: header.body] = False
    if alike.sum() > len(region) / 2 + 1:
        return []
    found = []
    for row in np.flatnonzero(alike).tolist():
        progress.check()
        if region.cells(row) == names:
            found.append(row)
    return found


def _rulers(region: Region, kept: Flags) -> list[int]:
    rows = np.flatnonzero(kept & (region.kinds.max(axis=1) == MISSING))[:1000].tolist()
    return [row for row in rows if re.search("---|===|___", region.quote(row))]


def _footnotes(region: Region, kept: Flags, usual: Array) -> list[int]:
    rows = np.flatnonzero(kept)[1:][-_LONGEST_FOOT:].tolist()
    width = int((usual != BLANK).sum())
    found: list[int] = []
    pending: list[int] = []
    for row in reversed(rows):
        kinds = region.kinds[row]
        filled = np.flatnonzero(kinds)
        cells, first = region.cells(row), filled[0]
        text = cells[first]
        if _ROW_COUNT.fullmatch(region.quote(row).replace(", ", " ")):
            found, pending = [*found, *pending, row], []
            continue
        spaced = region.grid.separator == " " and (kinds[usual == VALUE] != VALUE).all()
        if kinds[first] < WORD or (len(filled) > 2 and not spaced):
            break
        if len(filled) > 1 and not (spaced or text.endswith(":")):
            break
        if kinds[first] == TOTAL and len(filled) > 1:
            break
        above = region.cells(row - 1)[first]
        if region.kinds[row - 1].any() and shape(above) == shape(text) and re.search(r"\d", text):
            break
        pending.append(row)
        prose = text.startswith(("#", "*", "(")) or ":" in text or len(text.split()) > 3
        apart = region.after_gap(row) and (usual[first] != WORD or " " in text)
        if apart or (prose and width > 1 and not text.isupper()):
            found, pending = [*found, *pending], []
    return found


def check_lengths(region: Region, header: Header, rows: Ints, notes: list[str]) -> None:
    """Refuse a line of text whose cells may have slipped into the wrong columns."""
    grid = region.grid
    if not grid.separator or not len(rows):
        return
    at = region.rows[rows]
    fields = grid.fields[at]
    if header.fields is None:
        width, model = int(np.bincount(fields).argmax()), "most lines have"
    else:
        width, model = header.fields, "the header has"
    spaced = grid.separator.startswith(" ")
    long = grid.kinds[at, width:].any(axis=1)
    if not spaced and (fields == width).sum() > len(at) / 2:
        # Where the last column is often blank, the extra cell that 1,419 makes may be blank too.
        long |= (
            (fields > width) & (grid.kinds[at, width - 1] > 0) & _seldom_filled(region, at, width)
        )
    short = fields < min(width, int(region.columns[-1]) + 1)
    if (wrong := long | short & spaced).any():
        row = int(at[wrong.argmax()])
        cure = (
            "Fill blank cells with NA, and put text that holds spaces in quotation marks."
            if spaced
            else "Put any cell that holds the separator, such as 1,419, in quotation marks, or "
            "name the extra column."
        )
        raise InputError(
            f"Line {grid.lines[row]} has {counted(int(grid.fields[row]), 'cell')} where {model} "
            f"{width}: "
            f"{quoted(grid.quote(row, range(grid.kinds.shape[1])))}. {cure}",
            code="ragged-line",
        )
    if short.any():
        notes.append(
            f"Fewer cells than {model} on {on_lines(grid.lines[at[short]])}: the last columns "
            "were left blank."
        )


def _seldom_filled(region: Region, at: Ints, width: int) -> bool:
    regular = at[region.grid.fields[at] == width]
    return not region.grid.kinds[regular, width - 1].all()
