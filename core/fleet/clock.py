"""The time of a forecast: years from a date, or further usage where there are no rates."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from core.arrays import Floats
from core.formatting import counted, labelled, number, quantity
from core.units import DAYS_A_YEAR
from core.wording import capitalised

# Spelt out, because strftime follows the computer's language.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


def spelt(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


@dataclass(frozen=True, eq=False)
class ForecastClock:
    """Times are years after `start` if `yearly`, and otherwise the further usage of each unit.

    `start` is None where the data have no dates. `steps` end the periods of the long forecast.
    """

    yearly: bool
    start: date | None
    horizon: float
    lead_time: float
    steps: Floats
    usage_unit: str

    @property
    def marks(self) -> Floats:
        """What tables and axes call each period: the calendar year of its last day, if dated."""
        return self.steps + self.origin

    @property
    def origin(self) -> int:
        return (self.start - timedelta(days=1)).year if self.start else 0

    @property
    def title(self) -> str:
        """The heading over `marks`."""
        if not self.yearly:
            return labelled("Further usage of each unit", self.usage_unit)
        if self.start is None:
            return "Years ahead"
        if (self.start.month, self.start.day) == (1, 1):
            return "Year"
        return f"Year ending {self.start.day} {_MONTHS[self.start.month - 1]}"

    def show_mark(self, mark: float) -> str:
        return f"{mark:.0f}" if self.start and math.isfinite(mark) else number(mark)

    def length(self, time: float) -> str:
        """'10 years', or '500 EFC'."""
        if self.yearly:
            return counted(time, "year")
        return quantity(time, self.usage_unit or "units of usage")

    def by(self, time: float) -> str:
        """'by June 2030', 'within 10 years' or 'within a further 500 EFC each'."""
        if not self.yearly:
            return f"within a further {self.length(time)} each"
        if self.start is None:
            return f"within {self.length(time)}"
        years, month = divmod(self.start.month - 1 + math.floor(12 * time), 12)
        if (self.start.day, month) == (1, 0) and time == int(time):
            return f"by the end of {self.start.year + years - 1}"
        if time != int(time):
            return f"within {self.length(time)} of {spelt(self.start)}"
        return f"by {_MONTHS[month]} {self.start.year + years}"

    def heading(self, time: float) -> str:
        """'by June 2030' or 'in 10 years': `by`, short enough to head a column."""
        return self.by(time) if self.start and time == int(time) else f"in {self.length(time)}"

    def lasting(self, time: float) -> str:
        """'for 2 years from June 2020'. Without the date, a reader counts from today."""
        if not self.yearly:
            return f"while each unit runs a further {self.length(time)}"
        since = f" from {_MONTHS[self.start.month - 1]} {self.start.year}" if self.start else ""
        return f"for {self.length(time)}{since}"

    def title_by(self, time: float) -> str:
        """`heading`, to open a title."""
        said = self.heading(time)
        return capitalised(said)

    def calendar_years(self, times: Floats) -> Floats:
        """The calendar year in which each time falls; the times themselves if undated."""
        if self.start is None:
            return times
        into_year = (self.start - date(self.start.year, 1, 1)).days / DAYS_A_YEAR
        return np.floor(self.start.year + into_year + times)

    def show_year(self, year: float) -> str:
        """Prints `calendar_years`. Centuries ahead, the digits would mean nothing."""
        if year == math.inf:
            return "never"
        last = self.start.year + 200 if self.start else 200
        if year > last:
            return f"{'after' if self.start else 'over'} {last}"
        return self.show_mark(year) if self.start else number(year, 3)
