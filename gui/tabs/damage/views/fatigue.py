"""Fatigue from a load history."""

from typing import ClassVar

from core.damage import examples
from core.examples import EXAMPLES
from core.project.project import Project
from core.tables.roles.reader import LARGEST
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import FINITE, POSITIVE, Calculator, Change
from gui.widgets.controls import Controls, Options
from gui.widgets.fields import Limits

_SLOPE = Limits(low=0.5, high=50)


class FatigueView(Calculator):
    analysis = analyses.FATIGUE
    needs = (
        "Give a record of stress, strain or load: a row for each sample, in order of time. "
        "You will also need the part's S-N curve."
    )
    examples: ClassVar[dict[str, Change]] = {EXAMPLES["booms"].title: examples.booms}
    plot_widths = (1, 1, 1)
    table_widths = (1, 2)

    def add_controls(self, controls: Controls) -> None:
        fatigue = controls.group(self.analysis.has_tables)
        fatigue.heading("S-N curve")
        tip = "From valley to peak: twice the amplitude. In the unit of the stresses."
        fatigue.number(*self.bound("stress_range"), POSITIVE, "needed", tip=tip)
        fatigue.number(*self.bound("cycles"), POSITIVE)
        fatigue.number(*self.bound("slope"), _SLOPE, tip="Life goes as the range to the power −m.")
        more = fatigue.fold("Knee, limit and mean stress")
        more.number(*self.bound("knee_cycles"), POSITIVE, "none")
        more.number(*self.bound("second_slope"), _SLOPE, "none")
        tip = "A range that would last longer than this does no damage."
        more.number(*self.bound("limit_cycles"), POSITIVE, "none", tip=tip)
        tip = "For Goodman's correction, which makes cycles about a tensile mean count for more."
        more.number(*self.bound("strength"), POSITIVE, "none", tip=tip)
        fatigue.heading("The record")
        fatigue.number(*self.bound("factor"), FINITE, tip="1 if the record is of stress already.")
        tip = "How many times each unit has been through such a record since it was new."
        fatigue.number(*self.bound("runs"), Limits(low=0, high=LARGEST), tip=tip)
        fatigue.number(*self.bound("per_year"), POSITIVE, "optional")
        fatigue.check(*self.bound("repeating"), tip="Then every cycle closes.")
        fatigue.choice(*self.bound("shown"), self._units, beside=True)
        self.add_link(fatigue, "Use damage as the age", "cycles", lambda r: r.records.failed)

    def _units(self, _: Project) -> Options:
        return self.unit_options(self.result.records.names if self.result else (), "Most damaged")
