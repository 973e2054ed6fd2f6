"""Archard wear: one calculation, or a whole usage log."""

from typing import ClassVar

from core.damage import examples, forms
from core.damage.settings import WearSettings
from core.damage.wear.archard import one_off_wear
from core.errors import InputError
from core.examples import EXAMPLES
from core.project.project import Project
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import POSITIVE, Calculator, Change
from gui.widgets.controls import Controls


class WearView(Calculator):
    analysis = analyses.WEAR
    needs = (
        "For one calculation, fill in k, F and s on the left. For a fleet, give a usage log with a "
        "row for each landing: the unit, the landing mass, and whether it failed."
    )
    examples: ClassVar[dict[str, Change]] = {
        EXAMPLES["absorbers"].title: examples.absorbers,
        "The same, with four still in service": examples.absorbers_in_service,
    }
    plot_widths = (1, 1)

    def add_controls(self, controls: Controls) -> None:
        controls.heading("Archard's law")
        controls.number(*self.bound("wear_rate"), POSITIVE, "needed")
        controls.number(*self.bound("load"), POSITIVE, "needed")
        controls.number(*self.bound("distance"), POSITIVE, "optional", tip="For one calculation.")
        log = controls.group(self.analysis.has_tables)
        log.hint(self.answer_without_tables, lambda p: bool(self.answer_without_tables(p)))
        log.heading("Usage log")
        strut = log.group(lambda project: "mass" in forms.WEAR_LOG.columns(project))
        strut.number(*self.bound("stiffness"), POSITIVE, "needed")
        strut.number(*self.bound("slides"), POSITIVE, tip="2 for a seal that slides in and out.")
        units = [(None, "As headed"), ("kg", "kg"), ("lb", "lb"), ("t", "tonnes")]
        strut.choice(*self.bound("mass_unit"), units, beside=True)
        hours = [("total", "A running total"), ("each", "Hours of each row")]
        log.choice(*self.bound("hours_are"), hours, beside=True)
        log.heading("Wear at failure")
        log.number(*self.bound("threshold"), POSITIVE, "from failures")
        log.check(*self.bound("count_early"))
        log.heading("Life analysis")
        self.add_link(log, "Use wear as the age", "wear", lambda result: result.units.failed)

    @staticmethod
    def answer_without_tables(project: Project) -> str:
        try:
            return one_off_wear(project.get(WearSettings)).sentence
        except InputError:
            return ""
