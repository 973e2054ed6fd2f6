"""Records as a layout yields them, before the checks that all layouts share."""

from dataclasses import dataclass, field

import numpy as np

from core.arrays import Dates, Flags, Floats, Ints
from core.records.cells import FAILED, FOUND, RUNNING
from core.records.layouts.inspections import InspectionLog
from core.records.settings import FailureAges


@dataclass(frozen=True, eq=False)
class Draft:
    """One entry a record. `rows` are the table's, and `column` is where the ages are.

    `gains` is the usage between each inspection of a sound unit and its next.
    """

    layout: str
    column: str
    rows: Ints
    lower: Floats
    upper: Floats
    count: Floats
    reading_matters: bool
    entry: Floats | None = None
    rates: Floats | None = None
    seen: Dates | None = None
    replaced: Flags | None = None
    gains: Floats | None = None
    ramp_rows: Ints = field(default_factory=lambda: np.arange(0))
    usage_unit: str | None = None
    log: InspectionLog | None = None


def bounds_at(age: Floats, status: Ints, reading: FailureAges) -> tuple[Floats, Floats]:
    """Lower and upper for units that were each seen once, at `age`."""
    found = (status == FOUND) | ((status == FAILED) & (reading == "found"))
    return np.where(found, 0.0, age), np.where(status == RUNNING, np.inf, age)
