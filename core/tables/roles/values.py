"""What a column's cells say of it, judged from a sample so that a stray cell changes nothing."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from core.recent import Attached
from core.tables.roles.concepts import DESCRIPTION, UNIT_OF_MEASURE
from core.tables.roles.headings import is_unit
from core.tables.roles.status import status_values
from core.tables.roles.words import phrase
from core.tables.table import Column, iso_date

_SAMPLE = 400
_SPREAD_SAMPLE = 2000
_numeric = Attached[bool]()


def holds_numbers(column: Column) -> bool:
    """Judged from the first rows, and true in spite of a few cells of text."""
    if column.kind != "text":
        return column.kind == "number"

    def judge() -> bool:
        head = Column(column.name, column.values[:_SAMPLE])
        return bool(2 * np.isfinite(head.as_numbers()).sum() >= (~head.blanks()).sum())

    return _numeric.get(column, judge)


def could_hold_dates(column: Column) -> bool:
    """True of a blank column too, as of the removals in a fleet that has had none."""
    if column.kind == "text":
        return any(text[:4].isdigit() and text[4:5] == "-" for text in column.values[:_SAMPLE])
    return column.kind == "date" or bool(column.blanks().all())


def holds_dates(column: Column) -> bool:
    """A column with a stray word is text, and its top decides."""
    if column.kind != "text":
        return column.kind == "date"
    top = [text for text in column.values[:50] if text]
    return 2 * sum(not np.isnat(iso_date(text)) for text in top) > len(top)


def median_of(column: Column) -> float:
    """Of the numbers in rows spread over the whole column; NaN if they hold none."""
    step = len(column.values) // _SPREAD_SAMPLE + 1
    values = Column(column.name, column.values[::step]).as_numbers()
    values = values[np.isfinite(values)]
    return float(np.median(values)) if len(values) else np.nan


def is_binary(column: Column) -> bool:
    return set(status_values(column) or ["many"]) <= {"", "0", "1"}


def is_sum(total: Column, parts: list[Column]) -> bool:
    numeric = all(column.kind == "number" for column in (total, *parts))
    return numeric and np.array_equal(total.values, sum(part.values for part in parts))


def numbers_rows(column: Column) -> bool:
    """Whether it runs 1, 2, 3 and so on, for longer than counts would by chance."""
    head = column.values[:_SAMPLE]
    return column.kind == "number" and len(head) > 4 and head[0] <= 1 and (np.diff(head) == 1).all()


def could_count(column: Column) -> bool:
    """Whether the cells look like numbers of units: whole, and some of them small."""
    if column.kind != "number" or numbers_rows(column) or phrase(column.name) == "row":
        return False
    values = column.values[~column.blanks()]
    if not values.size or (values % 1 != 0).any():
        return False
    return bool(0 <= values.min() <= 3 and values.max() > max(1, values.min()))


def units_named(column: Column) -> list[str]:
    """The distinct values of a column that holds only units, such as km; otherwise none.

    Under a heading such as UOM, or beside a unit that is known, any short word is taken for one.
    """
    values = (status_values(column) if column.kind == "text" else None) or []
    written = [value for value in values if value]
    if written and all(map(is_unit, written)):
        return values
    short = 0 < len(written) <= 4 and all(len(value) <= 12 and value.isalpha() for value in written)
    known = any(is_unit(value) and len(value) > 1 for value in written)
    return (
        values if short and ((known and not DESCRIPTION(column)) or UNIT_OF_MEASURE(column)) else []
    )


ValueKind = Literal["text", "name", "number", "date", "time", "occasion", "status"]
FITS: dict[ValueKind, Callable[[Column], float]] = {
    "text": lambda _: 1.0,
    "name": lambda column: not units_named(column),
    "number": holds_numbers,
    "date": could_hold_dates,
    "time": lambda column: holds_dates(column) or bool(np.isfinite(median_of(column))),
    "occasion": lambda c: (could_hold_dates(c) or c.kind == "number") and not is_binary(c),
    "status": lambda column: status_values(column) is not None,
}
"""How well a column's cells fit each kind of value, from 0 to 1.

A name tells units apart. A time is a date or a meter's reading, and an occasion is the date or
the number of an inspection.
"""
