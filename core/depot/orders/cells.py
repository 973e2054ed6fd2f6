"""The cells of work orders. A bad cell costs only its own row or amount, and is listed."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.errors import Cure, Problem, Severity
from core.formatting import counted
from core.tables.parsing.cells import MISSING_WORDS
from core.tables.roles.cells import Key
from core.tables.roles.findings import Cause
from core.tables.roles.maintenance import currency_in
from core.tables.roles.reader import LARGEST, RoleReader
from core.tables.roles.values import holds_numbers
from core.wording import quoted_list

_BLANKS = tuple(MISSING_WORDS)
_MOST_STRAY_TEXT, _MOST_FALLING = 0.01, 0.2
_MOST_A_TIME = 1e9


class OrderCells(RoleReader):
    """Every fault is a warning that ends with `outcome`, since no export of this size is clean."""

    mend = ""
    outcome = "The row is left out."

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
        if severity == "error" and isinstance(cause, str):
            cause = f"{cause.partition('. ')[0].rstrip('. ')}. {self.outcome}"
        super().faults(where, key, cause, "warning", code=code, cures=cures)

    def say(self, message: str, severity: Severity, code: str, *cures: Cure) -> None:
        """A whole sentence about the log."""
        self.findings.add(Problem(message, severity, code=code, cures=cures))

    def amounts(self, key: Key, what: str, low: float = 0.0) -> Floats:
        """NaN where there is none to be had."""
        if isinstance(key, str) and not self.has(key):
            return np.full(len(self), np.nan)
        self.outcome = f"The order counts, without its {what}."
        return self.numbers(key, what, False, _BLANKS, low=low)

    def costs(self) -> tuple[Floats, str]:
        """The sum of the cost columns, credits included, and its currency."""
        names = self.roles.columns("cost")
        if not names:
            return np.full(len(self), np.nan), ""
        each = np.array([self.amounts((name,), "cost", -LARGEST) for name in names])
        if len(names) > 1:
            self.report(
                f"the cost is the sum of {quoted_list(names)}.", None, "note", code="summed"
            )
        total = np.where(np.isnan(each).all(axis=0), np.nan, np.nansum(each, axis=0))
        return total, currency_in(self.table.column(names[0]))

    def quantities(self) -> Floats:
        """1 where none is given, and 0 where it cannot be used."""
        if not self.has("quantity"):
            return np.ones(len(self))
        self.outcome = "The order counts, but adds nothing to demand."
        values = self.numbers("quantity", "quantity", False, high=_MOST_A_TIME)
        if (blank := self.blanks("quantity")).any():
            cause = f"a blank is read as 1, in {counted(int(blank.sum()), 'row')}."
            self.report(cause, "quantity", "note", code="blank-cell")
        return np.where(blank, 1.0, np.nan_to_num(values))

    def meter(self, asset: Ints, day: Floats) -> Floats:
        """All NaN unless the readings rise with the date. A reading out of line is NaN."""
        import pandas as pd

        values = self.amounts("meter", "meter reading")
        read = pd.DataFrame({"asset": asset, "day": day, "meter": values}).dropna()
        read = read.sort_values(["asset", "day", "meter"])
        by_asset = read.groupby("asset").meter
        before, after = by_asset.shift(1), by_asset.shift(-1)
        spike = (read.meter > after) & ~(before > after)
        lagging = read.meter < read.meter.mask(spike).groupby(read.asset).cummax()
        wrong = (spike | lagging).reindex(range(len(self)), fill_value=False).to_numpy()
        rising = ((after > read.meter) & (read.groupby("asset").day.shift(-1) > read.day)).any()
        if len(read) and (wrong.sum() > _MOST_FALLING * len(read) or not rising):
            cause = "it does not rise with each asset's dates as a meter does, so ages are in days."
            self.report(cause, "meter", "warning", code="not-a-meter")
            return np.full(len(self), np.nan)
        if wrong.any():
            self.faults(wrong, "meter", "{} is out of line with the asset's other readings.")
        return np.where(wrong, np.nan, values)

    def find_slipped_rows(self) -> None:
        """Text among an unused column's numbers betrays a row whose cells have moved along."""
        for column in self.roles.free(self.table):
            if column.kind == "text" and holds_numbers(column):
                values = column.as_numbers(self.progress)[self.rows]
                stray = np.isnan(values) & ~self.blanks((column.name,))
                texts = self.texts((column.name,))[stray]
                stray[stray] = [text.casefold() not in MISSING_WORDS for text in texts]
                if stray.sum() <= _MOST_STRAY_TEXT * len(self):
                    cause = "“{}” stands among numbers, so the row's cells may have slipped."
                    self.faults(stray, (column.name,), cause, "warning", code="slipped-row")
