"""Calendar periods as they head columns and rows: 2024-02, Feb-24, Q1 2024, 2024."""

import re
from collections.abc import Iterable

import numpy as np

from core.arrays import Dates
from core.tables.parsing.cells import MONTHS

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_MONTH = r"(?P<month>0?[1-9]|1[0-2])"
_NAME = rf"\b(?P<name>{'|'.join(MONTHS)})\.?"
_FORMS = [
    # Any words may stand beside a period, but no other digits.
    re.compile(rf"\D*?{form}(?: 00:00:00)?\D*", re.IGNORECASE)
    for form in (
        rf"{_YEAR}[-/ ]?q(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4])[-/ ]?{_YEAR}",
        rf"{_YEAR}-{_MONTH}-(?P<day>\d\d)",
        rf"{_YEAR}[-/. m]?{_MONTH}",
        rf"{_MONTH}[-/. ]{_YEAR}",
        rf"{_NAME}[-/ ']*(?P<year>\d{{4}}|\d\d)",
        rf"{_YEAR}[-/ ]{_NAME}\b",
        _YEAR,
    )
]


def _start(text: str) -> np.datetime64:
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return np.datetime64("NaT", "D")
    said = match.groupdict()
    year = int(said["year"]) + 2000 * (len(said["year"]) == 2)
    month = int(said.get("month") or 3 * int(said.get("quarter") or 1) - 2)
    month = MONTHS.get((said.get("name") or "").lower(), month)
    return np.datetime64(f"{year}-{month:02}-01") + np.timedelta64(int(said.get("day", 1)) - 1, "D")


def period_starts(texts: Iterable[str]) -> Dates:
    """The first day of each period, or the date itself; NaT for any other text."""
    return np.array([_start(text) for text in texts], dtype="M8[D]")


def month_numbers(dates: Dates) -> np.ndarray:
    return dates.astype("M8[M]").astype(np.int64)
