"""A log's cells that cannot be used. They are set aside and listed, and stop nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.logs.missing_codes import missing_codes
from core.errors import Cure, Severity
from core.formatting import exact
from core.progress import Progress
from core.tables.roles.cells import CellReader, Key
from core.tables.roles.findings import Cause, Findings
from core.tables.table import Table

MISSING_CODE = "a logger's code for no reading"
# Beyond this a square overflows, and no sensor reads it.
_LARGEST = 1e100
_CAUSES = {
    "blank-cell": "missing",
    "not-a-number": "not a number",
    "not-a-date": "not a date",
    **dict.fromkeys(("too-small", "too-large"), "too large to be a reading"),
}


@dataclass(frozen=True, eq=False)
class Gap:
    """Rows of the table (indices from 0) whose cell in one column cannot be used."""

    column: str
    cause: str
    rows: Ints


class LogCells(CellReader):
    """Keeps the cells at fault as `gaps`, not as errors."""

    def __init__(self, table: Table, progress: Progress) -> None:
        super().__init__(Findings(table), progress=progress, causes=_CAUSES)
        self.gaps: list[Gap] = []

    def faults(
        self,
        where: Flags,
        key: Key | None,
        cause: Cause,
        severity: Severity = "error",
        *,
        code: str = "bad-cell",
        cures: Sequence[Cure] = (),
    ) -> None:
        assert isinstance(key, str)
        assert isinstance(cause, str)
        if where.any():
            self.gaps.append(Gap(key, cause, np.flatnonzero(where)))

    def readings(self, name: str) -> Floats:
        return self.numbers(name, low=-_LARGEST, high=_LARGEST)

    def sensor(self, name: str, high_codes: bool = True) -> Floats:
        """Readings, with NaN for the logger's codes too."""
        values = self.readings(name)
        for code in missing_codes(values, high_codes):
            self.faults(values == code, name, f"{MISSING_CODE} ({exact(code)})")
            values = np.where(values == code, np.nan, values)
        return values
