"""The table of readings: its roles, and how they are found."""

import re

import numpy as np

from core.damage.forms import titled
from core.damage.series import SeriesForm, SeriesMatcher
from core.formatting import typed_number
from core.tables.levels import levels_of
from core.tables.roles import concepts as named
from core.tables.roles.values import holds_dates, holds_numbers
from core.tables.table import Column

_NUMBER = re.compile(r"\d+(?:[ ,]\d{3})*(?:\.\d+)?")


def usage_heading(name: str) -> float | None:
    """The one number in a heading such as "After 500 h"."""
    found = _NUMBER.findall(name)
    return typed_number(re.sub("[ ,]", "", found[0])) if len(found) == 1 else None


def _repeats(column: Column) -> bool:
    return len(levels_of(column)) < len(column.values)


def _could_name(column: Column) -> bool:
    if column.kind == "number":
        return bool((column.values % 1 == 0).all()) and not named.SIZE(column)
    return column.kind == "text" and not holds_numbers(column)


def _guess(found: SeriesMatcher) -> list[str]:
    found.by_heading("unit", _repeats)
    found.choose("date", holds_dates)
    if across := _usages_across(found):
        found.choose("unit", lambda column: column.name not in across)
        return across
    found.by_heading("usage", lambda column: not named.SIZE(column))
    found.choose("unit", lambda column: _tells_units_apart(found, column))
    found.by_heading("unit")
    if found.played_by("date") is None and len(found.numeric) > (not found.roles.has("size")):
        found.choose("usage", lambda column: _counts_usage(found, column))
    changing = [c for c in found.numeric if found.steps(c).any()] or found.numeric
    uncounted = [column for column in changing if not (found.steps(column) == 1).all()]
    return found.settle_values("size", uncounted or changing)


def _usages_across(found: SeriesMatcher) -> list[str]:
    """The columns that are headed by a usage each, if the table has a row for each unit."""
    usages = {column.name: usage_heading(column.name) for column in found.numeric}
    across = [name for name, usage in usages.items() if usage is not None]
    others = [column for column in found.numeric if column.name not in across]
    # "Bore 1" and "Bore 2" are units side by side.
    numbered = (np.diff([usages[name] or 0 for name in across]) == 1).all()
    told = any(map(found.played_by, ("usage", "date", "size"))) or any(map(named.USAGE, others))
    return [] if numbered or told or len(others) > 1 else across


def _tells_units_apart(found: SeriesMatcher, column: Column) -> float:
    """A unit is read several times, and hardly ever twice at one usage."""
    if not (_could_name(column) and _repeats(column)):
        return 0
    along, codes = found.played_by("usage") or found.played_by("date"), levels_of(column).codes
    wanted = (along is None) + (not found.roles.has("size"))
    if column.kind == "number" and len(found.numeric) <= wanted:
        return 0
    first = column is found.table.columns[0]
    if along is None:
        return (column.kind == "text") + first
    if along.kind == "number" and not first and (found.steps(along) > 0).all():
        return 0
    pairs = len(np.unique(codes * len(codes) + levels_of(along).codes)) / len(codes)
    return round(pairs, 1) + (column.kind == "text") / 20 if pairs > 0.45 else 0


def _counts_usage(found: SeriesMatcher, column: Column) -> float:
    """It only rises, and is likelier the fewer values it takes, as on a schedule."""
    steps = found.steps(column)
    rises = holds_numbers(column) and steps.any() and (steps >= 0).all()
    return 1 / len(levels_of(column)) if rises and not named.SIZE(column) else 0


READINGS = SeriesForm(
    "damage.readings",
    "Readings",
    (
        titled(
            "unit",
            "Unit",
            "name",
            *(named.ANY_SERIAL, named.EQUIPMENT, named.MEASURED_PART, named.UNIT_LABEL),
        ),
        titled("usage", "Usage", "number", named.USAGE),
        titled("size", "Measurement", "number", named.SIZE, named.MEASUREMENT),
        titled("date", "Date", "date", offered=False),
        titled("stress", "Stress", "number", offered=False),
    ),
    guess=_guess,
)
