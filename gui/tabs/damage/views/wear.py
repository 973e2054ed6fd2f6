"""Archard wear: one calculation, or a whole usage log."""

from typing import ClassVar

from core.damage import examples, forms
from core.damage.results.phrases import plural
from core.damage.settings import WearSettings
from core.damage.wear.usage_log import event_word
from core.examples import EXAMPLES
from core.project.project import Project
from core.wording import capitalised
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import POSITIVE, Calculator, Change
from gui.tabs.damage.pages import one_off_sentence
from gui.widgets.controls import Controls


class WearView(Calculator):
    analysis = analyses.WEAR
    needs = (
        "For one calculation, fill in k, F and s on the left. For a fleet, give a usage log: in "
        "each row a unit, the distance it slid and its load. For a strut's seal, a mass will do."
    )
    examples: ClassVar[dict[str, Change]] = {
        EXAMPLES["absorbers"].title: examples.absorbers,
        "The same, with four still in service": examples.absorbers_in_service,
    }
    plot_widths = (1, 1)

    def add_controls(self, controls: Controls) -> None:
        controls.heading("Archard's law")
        controls.number(*self.bound("wear_rate"), POSITIVE, "needed")
        controls.number(*self.bound("load"), POSITIVE, "needed", when=_needs_one_load)
        controls.number(
            *self.bound("distance"),
            POSITIVE,
            "optional",
            tip="For one calculation.",
            when=_needs_one_load,
        )
        log = controls.group(self.analysis.has_tables)
        log.hint(one_off_sentence, lambda p: bool(one_off_sentence(p)))
        log.heading("Usage log")
        strut = log.group(lambda project: "mass" in forms.WEAR_LOG.columns(project))
        strut.number(*self.bound("stiffness"), POSITIVE, "needed")
        strut.number(*self.bound("slides"), POSITIVE, tip="2 for a seal that slides in and out.")
        units = [(None, "As headed"), ("kg", "kg"), ("lb", "lb"), ("t", "tonnes")]
        strut.choice(*self.bound("mass_unit"), units, beside=True)
        hours = [("total", "A running total"), ("each", "Hours of each row")]
        log.choice(*self.bound("hours_are"), hours, beside=True, when=_has_hours)
        tip = "What a row, or the log's count, stands for: a stroke, a stop, a shift."
        log.text(*self.bound("event"), "optional", tip)
        log.heading("Wear at failure")
        log.number(*self.bound("threshold"), POSITIVE, "from failures")
        log.check(*self.bound("count_early"))
        self.add_link(log, "Use wear as the age", "wear", lambda r: r.units.failed, self._yearly)

    def _yearly(self, controls: Controls) -> None:
        def caption(project: Project) -> str:
            event = event_word(project)[:16]
            return f"{capitalised(plural(event))} a year" if event else "Sliding a year (m)"

        controls.number(
            caption, self.bound("per_year")[1], POSITIVE, "optional", tip="Of each unit."
        )


def _has_hours(project: Project) -> bool:
    return "hours" in forms.WEAR_LOG.columns(project)


def _needs_one_load(project: Project) -> bool:
    """Unless the log's rows have loads of their own."""
    table, name = (
        project.tables.get(forms.WEAR_LOG.key),
        forms.WEAR_LOG.columns(project).get("load"),
    )
    own = table is not None and name in table.names and not table.column(str(name)).blanks().all()
    return not (own and project.get(WearSettings).row_loads)
