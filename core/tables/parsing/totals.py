"""Rows that sum up the others. Left in, a total would pass for the oldest unit of the fleet."""

import re

import numpy as np

from core.arrays import Array, Flags, Ints
from core.progress import Progress
from core.tables.options import Alternative, Ambiguity
from core.tables.parsing.cells import BLANK, TOTAL, VALUE, WORD
from core.tables.parsing.grid import Region
from core.tables.places import on_lines
from core.tables.table import Table
from core.wording import quoted

_STATISTIC = re.compile(
    r"(?:average|avg|mean|median|mt[bt]f|mittelwert|durchschnitt|moyenne|promedio|gemiddelde"
    r"|st(?:an)?d(?:ard)?\.? ?dev\w*)\b.{0,20}",
    re.IGNORECASE,
)
_EXTREME = re.compile(r"(?:(?:min|max)(?:imum)?|count|n|sd):?", re.IGNORECASE)
_SURELY_TOTAL = re.compile(r"(?:grand|sub|zwischen|gesamt).*|.*:", re.IGNORECASE)
_LONGEST_FOOT = 30
_ROUNDING = 1e-3
"""How far a labelled total may be from the sum of rounded cells."""


def labelled_totals(region: Region, kept: Flags, usual: Array, progress: Progress) -> list[int]:
    """Rows whose label and form show them to be totals. `usual` is each column's usual kind.

    A firm called Total or a mode called “Total loss” has a full row, and is left to `without_sums`.
    """
    labelled = np.flatnonzero(kept & (region.kinds == TOTAL).any(axis=1)).tolist()
    found = _foot(region, np.flatnonzero(kept)[1:][-_LONGEST_FOOT:].tolist(), usual, labelled)
    foot = set(found)
    for row in labelled:
        progress.check()
        if row not in foot and _stands_out(region, row, usual):
            found.append(row)
    return found


def _stands_out(region: Region, row: int, usual: Array) -> bool:
    """Whether the row opens with the label of a total, and differs from a row of data."""
    kinds = region.kinds[row]
    first = int(np.flatnonzero(kinds)[0])
    if kinds[first] != TOTAL:
        return False
    if usual[first] != WORD:
        return True
    if (kinds == WORD).any():
        return False
    label = region.grid.cell(int(region.rows[row]), int(region.columns[first]))
    return bool((kinds[usual == WORD] == BLANK).any() or _SURELY_TOTAL.fullmatch(label))


def _foot(region: Region, last: list[int], usual: Array, labelled: list[int]) -> list[int]:
    """The last rows, as far as each is a total or a statistic."""
    found, sure = [], False
    for row in reversed(last):
        kinds = region.kinds[row]
        words = np.flatnonzero(kinds >= WORD)
        if len(words) != 1:
            break
        column = int(words[0])
        if column and usual[column] == WORD and (kinds[:column] == VALUE).all():
            break
        label = region.cells(row)[column]
        if kinds[column] == TOTAL:
            lone = labelled == [row] and (" " not in label or region.after_gap(row))
            sure |= lone or _stands_out(region, row, usual)
        elif _STATISTIC.fullmatch(label) or _EXTREME.fullmatch(label):
            above = (region.cells(other)[column] for other in range(last[0] - 1, row))
            if label in above:
                break
            sure |= usual[column] == VALUE or bool(_STATISTIC.fullmatch(label))
        else:
            break
        found.append(row)
    return found if sure else []


def without_sums(table: Table, labelled: Ints, unasked: bool, notes: list[str]) -> Table:
    """Without the rows that arithmetic shows to be totals.

    `labelled` are rows with a word such as Total. A last row with no label is asked about, unless
    it has blanks where the others have none, or `unasked` is set.
    """
    assert table.lines is not None
    if len(sums := _labelled_sums(table, labelled)):
        notes.append(f"Set aside {on_lines(table.lines[sums])}, the sum of rows above.")
        return table.take(np.delete(np.arange(len(table)), sums))
    if len(table) < 4:
        return table
    last = len(table) - 1
    filled = [column for column in table.columns if column.text(last)]
    if not filled or any(column.kind != "number" for column in filled):
        return table
    with np.errstate(all="ignore"):
        if not all(np.isclose(np.nansum(c.values[:-1]), c.values[-1], 1e-9, 0) for c in filled):
            return table
    if not any((column.values[:-1] > 0).sum() > 2 for column in filled):
        return table
    line, cells = table.lines[-1], quoted(", ".join(column.text(last) for column in filled))
    others = (column for column in table.columns if column not in filled)
    if not unasked and not any(all(map(c.text, range(min(last, 200)))) for c in others):
        raise Ambiguity(
            f"The last row, {cells} on line {line}, is the sum of the rows above. Is it a total?",
            "totals",
            [Alternative("drop", "a total, to be set aside"), Alternative("keep", "a row of data")],
        )
    notes.append(f"Set aside line {line}, the sum of the rows above: {cells}.")
    return table.take(np.arange(last))


def _labelled_sums(table: Table, labelled: Ints) -> Ints:
    """Those whose every number sums the rows since the last such row, or all the rows above."""
    if not len(labelled):
        return labelled
    agrees, tested = np.ones(len(labelled), bool), np.zeros(len(labelled), bool)
    for column in table.columns:
        if column.kind == "number":
            own, others = column.values[labelled], np.nan_to_num(column.values)
            others[labelled] = 0
            with np.errstate(all="ignore"):
                above = np.cumsum(others)[labelled]
                since = np.diff(above, prepend=0)
                fits = np.isclose(own, above, _ROUNDING, 0) | np.isclose(own, since, _ROUNDING, 0)
            agrees &= fits | np.isnan(own)
            tested |= fits & (own != 0)
    sums = agrees & tested
    # Among many rows that merely carry the word, a few will match by chance.
    return labelled[sums] if sums.mean() > 0.6 else labelled[:0]
