"""Hours that Excel shows as h:mm, which the library would take for dates in 1900."""

import re
from collections.abc import Sequence

from core.tables.formats.workbook import SheetFindings, stored

CLOCK_FORMATS = (20, 21)
"""The numbers of the built-in formats h:mm and h:mm:ss."""
_LONGEST_DURATION = 18_000
"""In days. A larger number that is shown as a time of day is a date after 1949."""


def shows_clock(code: str) -> bool:
    return bool(re.fullmatch(r"(\[\$[^]]*\])?hh?:mm(:ss)?(;@)?", code, re.IGNORECASE))


def keep_durations(cells: Sequence[tuple[int, int, float]], findings: SheetFindings) -> None:
    """Cells so shown, as (row, column, days), are hours in a column where one reaches a day."""
    cells = [cell for cell in cells if cell[2] < _LONGEST_DURATION]
    columns = {column for _, column, days in cells if days >= 1}
    findings.duration_columns.update(columns)
    for row, column, days in cells:
        if column in columns:
            hours = stored(round(days * 86_400, 3) / 3600)
            findings.hours.setdefault(row, {})[column] = hours
