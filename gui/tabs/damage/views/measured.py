"""Measured wear: each unit's path to a limit."""

from typing import ClassVar

from core.damage import examples
from core.damage.measured.columns import READINGS
from core.damage.measured.reading import stress_law
from core.damage.results.measured import PATHS
from core.examples import EXAMPLES
from core.project.project import Project
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import FINITE, Calculator, Change
from gui.widgets.controls import Binding, Controls, Options

_LAWS = [("arrhenius", "Arrhenius"), ("power", "Power law"), ("log-linear", "Log-linear")]


class MeasuredView(Calculator):
    analysis = analyses.MEASURED
    needs = (
        "Give what you measure, such as a bore, a crack or a pad's thickness: a row for each "
        "reading, with the unit and its usage. Nothing need have failed."
    )
    examples: ClassVar[dict[str, Change]] = {EXAMPLES["bores"].title: examples.bores}
    plot_widths = (3, 2)
    table_widths = (2, 3)
    short_titles: ClassVar[dict[str, str]] = {"Share at the limit": "Share"}

    def add_controls(self, controls: Controls) -> None:
        wear = controls.group(self.analysis.has_tables)
        wear.heading("When is a unit worn out?")
        tip = "The measurement itself, in the table's own unit. It may be above or below."
        wear.number(*self.bound("limit"), FINITE, "needed", tip=tip)
        tip = "It helps where units were not measured when new."
        wear.number(*self.bound("nominal"), FINITE, "optional", tip=tip)
        wear.choice(*self.bound("path"), [(None, "Best fit"), *PATHS.items()], beside=True)
        wear.choice(*self.bound("shown"), self._units, beside=True)
        stress = wear.group(lambda project: "stress" in READINGS.columns(project))
        caption, saved = self.bound("law")
        stress.choice(caption, Binding(saved.name, stress_law, saved.put), _LAWS, beside=True)
        stress.number(*self.bound("use_stress"), FINITE, "as tested")
        self.add_link(wear, "Forecast from these paths", "measured", lambda _: True)

    def _units(self, _: Project) -> Options:
        return self.unit_options(self.result.log.names if self.result else (), "Next to wear out")
