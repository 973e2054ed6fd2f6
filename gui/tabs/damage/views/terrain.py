"""Terrain: what mixed ground costs, for named profiles and for a fleet."""

from collections.abc import Callable
from typing import ClassVar

from core.damage import examples, forms
from core.damage.settings import TerrainSettings
from core.examples import EXAMPLES
from core.formatting import labelled
from core.project.project import Project
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import POSITIVE, Calculator, Change
from gui.widgets.controls import Binding, Controls, Options


class TerrainView(Calculator):
    analysis = analyses.TERRAIN
    needs = (
        "Give the share of the distance that is driven on each surface and roughness, or each "
        "vehicle's distances. The classes that you name are then listed for their factors."
    )
    examples: ClassVar[dict[str, Change]] = {
        EXAMPLES["terrain"].title: examples.terrain,
        "Three profiles and a fleet (synthetic)": examples.terrain_fleet,
    }
    plot_widths = (3, 4, 3)
    table_widths = (1, 1)

    def add_controls(self, controls: Controls) -> None:
        terrain = controls.group(self.analysis.has_tables)
        terrain.heading("Usage")
        terrain.choice(*self.bound("profile"), self._shown_profiles, beside=True)
        terrain.number(*self._in_distance_units("distance"), POSITIVE)
        terrain.text(*self.bound("distance_unit"), tip="A label only: nothing is converted.")
        terrain.heading("Maintenance")
        terrain.number(*self._in_distance_units("interval"), POSITIVE, "optional")
        terrain.choice(*self.bound("interval_profile"), self._bases, beside=True)
        self.add_link(
            terrain,
            "Use distance as the age",
            "terrain",
            lambda result: result.fleet and result.fleet.failed,
            lambda own: own.number(*self._in_distance_units("per_year"), POSITIVE, "optional"),
        )
        terrain.hint(
            "Until the Fleet table lists vehicles, each profile goes as one.",
            lambda project: not len(project.tables.get(forms.VEHICLES.key, ())),
        )

    def _in_distance_units(self, field: str) -> tuple[Callable[[Project], str], Binding]:
        caption, binding = self.bound(field)
        return lambda p: labelled(caption, p.get(TerrainSettings).distance_unit[:12]), binding

    def _shown_profiles(self, project: Project) -> Options:
        profiles = self.names_in(project, forms.PROFILES, "profile")
        return [(None, "The first"), *profiles]

    def _bases(self, project: Project) -> Options:
        return [(None, "Reference ground"), *self.names_in(project, forms.PROFILES, "profile")]
