"""The turbine blade: loads and damage at each power setting."""

from functools import partial
from typing import ClassVar

from core.damage import examples
from core.damage.severity.blade import with_blade_rates
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import POSITIVE, Calculator, Change
from gui.tabs.damage.views.blade_diagram import BladeDiagram
from gui.widgets.controls import Controls
from gui.widgets.fields import Limits

_GEOMETRY = (
    "mass",
    "radius",
    "area",
    "expansion",
    "outer_area",
    "outer_modulus",
    "inner_area",
    "inner_modulus",
)
_EXPONENT = Limits(low=-5, high=-0.001)


class BladeView(Calculator):
    analysis = analyses.BLADE
    needs = (
        "Give the speed and the blade's temperatures at each power setting. Creep and fatigue "
        "also need your material's constants: none are built in."
    )
    examples: ClassVar[dict[str, Change]] = {"A cooled blade (illustrative)": examples.blade}
    plot_widths = (1, 1, 1)

    def add_controls(self, controls: Controls) -> None:
        blade = controls.group(self.analysis.has_tables)
        blade.heading("Blade")
        blade.add(BladeDiagram())
        for field in _GEOMETRY:
            tip = "From the engine's axis to the blade's centre of mass." * (field == "radius")
            blade.number(*self.bound(field), POSITIVE, "needed", tip=tip)
        creep = blade.fold("Creep (Larson-Miller)")
        creep.number(*self.bound("larson_miller_constant"), POSITIVE)
        walls = [("outer", "Outside"), ("mean", "Mean of the two")]
        creep.choice(*self.bound("creep_temperature"), walls, beside=True)
        creep.hint("Type your material's points in the Creep curve table, for this same C.")
        fatigue = blade.fold("Fatigue (strain-life)")
        fatigue.number(*self.bound("fatigue_strength"), POSITIVE, "none")
        fatigue.number(*self.bound("strength_exponent"), _EXPONENT, "none")
        fatigue.number(*self.bound("fatigue_ductility"), POSITIVE, "none")
        fatigue.number(*self.bound("ductility_exponent"), _EXPONENT, "none")
        fatigue.check(*self.bound("mean_stress"))
        fatigue.hint("Basquin and Coffin-Manson. A cycle runs from rest to the setting and back.")
        blade.heading("Power settings")
        blade.text(*self.bound("component"))
        self._fill = self.add_action(blade, "Fill in the damage rates", self._fill_rates)
        blade.hint("Adds this component to that calculator, or replaces its row.")

    def follow_result(self) -> None:
        self._fill.setEnabled(self.result is not None and self.result.damage is not None)

    def _fill_rates(self) -> None:
        then = partial(self.host.open_calculator, "power")
        self.edits.apply("filling in the damage rates", with_blade_rates, then)
