"""Power settings: damage for each unit and year, against the maker's profile."""

from typing import Any, ClassVar

from core.damage import examples, forms
from core.damage.settings import PowerSettings
from core.damage.severity.rates import setting_names
from core.examples import EXAMPLES
from core.project.project import Project
from core.tables.roles.reader import LARGEST
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import POSITIVE, Calculator, Change
from gui.widgets.controls import Controls, Options
from gui.widgets.fields import Limits


class PowerView(Calculator):
    analysis = analyses.POWER
    needs = (
        "Give each unit's hours at each power setting, a row a year, and each component's damage "
        "per hour at those settings."
    )
    examples: ClassVar[dict[str, Change]] = {EXAMPLES["frigates"].title: examples.frigates}
    plot_widths = (1, 1)
    table_widths = (2, 3)
    short_titles: ClassVar[dict[str, str]] = {
        "With hours moved": "What if",
        "Each year": "Years",
        "Damage a year": "Damage",
        "Factors by component": "Components",
        "Damage per hour": "Rates",
        "Relative damage": "Relative",
    }
    _move: Any = None

    def add_controls(self, controls: Controls) -> None:
        power = controls.group(self.analysis.has_tables)
        power.heading("The maker's assumptions")
        power.choice(*self.bound("maker"), self._makers, beside=True)
        power.number(*self.bound("interval_years"), POSITIVE, "optional")
        power.number(*self.bound("interval_hours"), POSITIVE, "optional")
        power.hint("The example's intervals are illustrative.", _has_example_intervals)
        power.heading("What if hours are moved?")
        power.choice(*self.bound("move_unit"), self._units, beside=True)
        power.choice(*self.bound("move_from"), lambda p: self._settings(p, "source"), beside=True)
        power.choice(*self.bound("move_to"), lambda p: self._settings(p, "target"), beside=True)
        power.number(
            *self.bound("move_hours"),
            Limits(low=0, high=LARGEST),
            slider=lambda _: (0.0, self._move.most if self._move else 100.0),
        )
        self.add_link(
            power,
            "Use damage as the age",
            "power",
            lambda result: result.yearly.failed,
            lambda own: own.choice(*self.bound("sent_component"), self._components, beside=True),
        )
        table = power.fold("Relative damage")
        table.choice(*self.bound("relative_to"), lambda p: self._settings(p, ""), beside=True)

    def follow_result(self) -> None:
        if self.result:
            self._move = self.result.move

    def _makers(self, project: Project) -> Options:
        return [(None, "Found by name"), ("", "None"), *self.names_in(project, forms.HOURS, "unit")]

    def _units(self, project: Project) -> Options:
        maker = self.result.yearly.maker if self.result else None
        units = [unit for unit in self.names_in(project, forms.HOURS, "unit") if unit[0] != maker]
        return [(None, "Every unit"), *units]

    def _components(self, project: Project) -> Options:
        return [(None, "Each unit's worst"), *self.names_in(project, forms.RATES, "component")]

    def _settings(self, project: Project, end: str) -> Options:
        field = {"source": "move_from", "target": "move_to"}.get(end, "relative_to")
        automatic = "Automatic"
        if end and self._move and getattr(project.get(PowerSettings), field) is None:
            automatic = f"{getattr(self._move, end)} (automatic)"
        return [(None, automatic), *((name, name) for name in setting_names(project))]


def _has_example_intervals(project: Project) -> bool:
    settings = project.get(PowerSettings)
    return (settings.interval_years, settings.interval_hours) == examples.FRIGATE_INTERVALS
