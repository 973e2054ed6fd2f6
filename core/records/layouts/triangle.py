"""The geometry of a triangle of returns: at what ages each cohort met each column."""

import re
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.tables.parsing.cells import MONTHS
from core.tables.roles.periods import month_numbers, period_starts
from core.tables.roles.words import words
from core.tables.table import Column

MOST_COHORTS = 2000


@dataclass(frozen=True, eq=False)
class Triangle:
    """By cohort and column: the ages that a cell spans, and whether the cohort had reached them."""

    lower: Floats
    upper: Floats
    watched: Flags
    unit: str


def in_time_order(returns: list[Column]) -> list[Column]:
    """By the periods that head them, or as they stand if those cannot be read."""
    starts = period_starts(column.name for column in returns)
    return returns if np.isnat(starts).any() else [returns[i] for i in np.argsort(starts)]


def triangle_of(cohort: Column | None, returns: list[Column]) -> Triangle | None:
    """From the periods that head the rows and columns, or else from the staircase of blanks."""
    if len(returns[0].values) > MOST_COHORTS:
        return None
    filled = np.column_stack([~column.blanks() for column in returns])
    if not filled.any():
        return None
    some = np.column_stack([column.as_numbers() > 0 for column in returns])
    dated = _by_calendar(cohort, returns, filled, some) if cohort else None
    return dated or _by_staircase(cohort, returns, filled)


def _by_calendar(
    cohort: Column, returns: list[Column], filled: Flags, some: Flags
) -> Triangle | None:
    shipped, ends = period_starts(cohort.texts()), period_starts(c.name for c in returns)
    if len(ends) < 2 or np.isnat(ends).any() or np.isnat(shipped).any():
        return None
    if np.diff(ends).min() >= np.timedelta64(28, "D"):
        starts, columns, unit = month_numbers(shipped), month_numbers(ends), "months"
    else:
        starts, columns, unit = shipped.astype(np.int64), ends.astype(np.int64), "days"
    step = columns[1] - columns[0]
    if step <= 0 or (np.diff(columns) != step).any():
        return None
    place = np.arange(len(columns))
    periods = place - ((starts - columns[0]) // step)[:, None]
    # If returns come in the period of shipping, that is the first period of service.
    periods += bool(some[periods == 0].any())
    reached = place <= np.flatnonzero(filled.any(axis=0))[-1]
    step, unit = (step / 12, "years") if unit == "months" and step == 12 else (step, unit)
    return Triangle((periods - 1.0) * step, periods * float(step), (periods > 0) & reached, unit)


def _by_staircase(cohort: Column | None, returns: list[Column], filled: Flags) -> Triangle | None:
    if len(filled) < 2 or not filled.any(axis=1).all():
        return None
    place = np.arange(len(returns))
    first, last = filled.argmax(axis=1), place[-1] - filled[:, ::-1].argmax(axis=1)
    unit = _unit([*returns[:1], *filter(None, [cohort])])
    if set(np.diff(first)) in ({1}, {-1}) and first.min() == 0:
        periods = place - first[:, None] + 1.0
        return Triangle(periods - 1, periods, (periods > 0) & (place <= last.max()), unit)
    numbered = [re.fullmatch(r"\D*(\d{1,3})\D*", column.name) for column in returns]
    steps = np.diff(last)
    if not all(numbered) or not steps.any() or (steps.min() < 0 < steps.max()):
        return None
    ends = np.array([float(found[1]) for found in numbered if found])
    ends += ends[0] == 0
    if (np.diff(ends, prepend=0) != ends[0]).any():
        return None
    upper = np.broadcast_to(ends, filled.shape)
    return Triangle(upper - ends[0], upper, place <= last[:, None], unit)


def _unit(columns: list[Column]) -> str:
    for word in (word for column in columns for word in words(column.name)):
        if word in MONTHS or word == "mis":
            return "months"
        if (unit := word.removesuffix("s") + "s") in ("weeks", "months", "quarters", "years"):
            return unit
    return ""
