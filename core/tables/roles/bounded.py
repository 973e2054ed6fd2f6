"""Cells that give an age only as a bound or a bin: 655+, >655, <200 and 100-200."""

import math
import re

import numpy as np

from core.arrays import Floats
from core.progress import SILENT, Progress
from core.tables.parsing.cells import MARK_AFTER, MARK_BEFORE, UNITS
from core.tables.roles.status import known_meaning
from core.tables.table import Column

_NUMBER = r"\d{1,15}(?:\.\d+)?"
_BOUND = re.compile(rf"({MARK_BEFORE})({_NUMBER})|({_NUMBER}){MARK_AFTER}", re.ASCII)
# The importer does not respell the ends of a bin, so 1.500 is left out as it could be 1500.
_END = rf"[1-9]\d{{0,2}}(?:[, ]\d{{3}})+|(?![1-9]\d{{0,2}}\.\d{{3}}(?!\d)){_NUMBER}"
_BIN = re.compile(
    rf"[(\[]?({_END})(?: ?(?:-|–|—|\.\.|to|bis|à) ?<? ?|(?:[,;] ?)(?=.*[)\]]))({_END})[)\]]?"
    rf"(?: ?{UNITS})?",
    re.IGNORECASE,
)
_SIGNED = re.compile(r"\((.+)\)|\* ?(.+)|(.+\d) ?(?:[*†]|\(?([a-z][a-z -]{0,20})\.?\)?)", re.I)
_NEITHER = complex(math.nan, math.nan)


def _ends(text: str) -> complex:
    """The lower and the upper end, as one number so that a column converts in one pass."""
    if bound := _BOUND.fullmatch(text):
        if bound[1] and bound[1][0] in "<≤":
            return complex(0, float(bound[2]))
        return complex(float(bound[2] or bound[3]), math.inf)
    if found := _BIN.fullmatch(text):
        low, high = (float(re.sub("[, ]", "", end)) for end in found.groups())
        # 2024-05 is a month.
        if low < high and (high < 1 or found[2][0] != "0"):
            return complex(low, high)
    return _NEITHER


def _signed(text: str) -> float:
    if (found := _SIGNED.fullmatch(text)) is None:
        return math.nan
    number, word = found[1] or found[2] or found[3], (found[4] or "s").casefold()
    if word not in ("s", "c", "cens") and known_meaning(word) != "running":
        return math.nan
    return float(re.sub("[, ]", "", number)) if re.fullmatch(_END, number) else math.nan


def signed_ages(column: Column, progress: Progress = SILENT) -> Floats:
    """The ages that bear a sign which may mark a survivor, as -655, 655* and (655) do; else NaN."""
    ages = column.as_numbers(progress)
    negative = np.where(ages < 0, -ages, np.nan)
    if column.kind != "text":
        return negative
    return np.fmin(negative, column.converted(_signed, "f8", progress))


def bounded_ages(column: Column, progress: Progress = SILENT) -> tuple[Floats, Floats]:
    """Each cell's lower and upper end, and NaN where it is a plain number or anything else.

    Bins of whole numbers that leave gaps, as 0-99 and 100-199 do, are widened to meet.
    """
    if column.kind != "text":
        return np.full(len(column.values), np.nan), np.full(len(column.values), np.nan)
    ends = column.converted(_ends, "c16", progress)
    low, high = ends.real.copy(), ends.imag.copy()
    binned = np.isfinite(high)
    starts, stops = np.unique(low[binned]), np.unique(high[binned])
    if np.isin(stops + 1, starts).any() and not np.isin(stops, starts).any():
        if (stops % 10 == 9).all():
            high += 1
        else:
            low[binned] = np.maximum(low[binned] - 1, 0)
    return low, high
