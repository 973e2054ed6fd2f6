"""Each calculator's inputs, computation and findings, for the tab and the report alike. No Qt."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from core.damage import clocks, forms
from core.damage.criticality import failure_modes, fault_tree
from core.damage.fatigue import study as fatigue
from core.damage.fatigue.history import HISTORY, read_records
from core.damage.measured import study as measured
from core.damage.measured.columns import READINGS
from core.damage.measured.reading import read_log
from core.damage.results.measured_caveats import UNTRUSTED
from core.damage.settings import (
    BladeSettings,
    ClockSettings,
    FatigueSettings,
    MeasuredSettings,
    ModeSettings,
    PowerSettings,
    TerrainSettings,
    View,
    WearSettings,
)
from core.damage.severity import blade, power, terrain
from core.damage.wear import archard
from core.progress import Progress
from core.project.project import Project, Settings
from core.records.source import life_inputs
from gui.pages.page import Page
from gui.plots.figure import Figure
from gui.tabs.damage import figures
from gui.tabs.damage.fatigue_figures import bare_loads, cycle_matrix, damaging_cycles, stresses
from gui.tabs.damage.measured_figures import bare_readings, share_reached, unit_paths
from gui.tabs.damage.tree_figure import tree_figure


@dataclass(frozen=True)
class Analysis:
    """`compute` gives a result with a `sentence`, `tables` and `problems`.

    `figures` gives one entry for each of the view's plots, None where there is nothing to draw.
    `preview` draws the table alone, while a setting that the result needs is yet to be entered.
    """

    key: View
    title: str
    formula: str
    forms: tuple[forms.Form, ...]
    settings: type[Settings] | None
    compute: Callable[[Project, Progress], Any]
    figures: Callable[[Any], Sequence[Figure | None]]
    preview: Callable[[Project, Progress], Figure] | None = None

    def page(self, project: Project, progress: Progress) -> Page:
        made = self.compute(project, progress)
        shown = made.sentence, self.figures(made), made.tables, made.problems
        doubtful = any(problem.code in UNTRUSTED for problem in made.problems)
        return Page(*shown, doubtful=doubtful, result=made)

    def has_tables(self, project: Project) -> bool:
        if self.key == "clocks":
            return clocks.clock_source(project) is not None
        return any(form.key in project.tables for form in self.forms)

    def is_filled(self, project: Project) -> bool:
        """Whether the user has given it something to report on."""
        if self.key == "clocks":
            if clocks.clock_source(project) == "data":
                return project.get(ClockSettings).reported
            return WEAR.is_filled(project)
        return any(len(project.tables.get(form.key, ())) for form in self.forms)

    def inputs(self, project: Project) -> tuple[Any, ...]:
        """All that the result depends on. Cheap to compare."""
        own = self.settings and project.get(self.settings), [f.inputs(project) for f in self.forms]
        if self.key == "clocks":
            return self.key, own, WEAR.inputs(project), life_inputs(project)
        return self.key, own


TREE = Analysis(
    "tree",
    "Fault tree",
    fault_tree.FORMULA,
    (forms.TREE,),
    None,
    fault_tree.fault_tree,
    lambda result: [tree_figure(result)],
)
MODES = Analysis(
    "modes",
    "Failure modes",
    failure_modes.FORMULA,
    (forms.MODES,),
    ModeSettings,
    failure_modes.rank_modes,
    lambda result: [figures.pareto(result)],
)
WEAR = Analysis(
    "wear",
    "Sliding wear",
    archard.FORMULA,
    (forms.WEAR_LOG,),
    WearSettings,
    archard.fleet_wear,
    lambda result: [figures.life_by_unit(result, clock) for clock in ("hours", "wear")],
)
MEASURED = Analysis(
    "measured",
    "Measured wear",
    measured.FORMULA,
    (READINGS,),
    MeasuredSettings,
    measured.measured_wear,
    lambda result: [unit_paths(result), share_reached(result)],
    lambda project, progress: bare_readings(read_log(project, [], progress)),
)
FATIGUE = Analysis(
    "cycles",
    "Load history",
    fatigue.FORMULA,
    (HISTORY,),
    FatigueSettings,
    fatigue.fatigue_damage,
    lambda result: [stresses(result), cycle_matrix(result), damaging_cycles(result)],
    lambda project, progress: bare_loads(read_records(project, [], progress)),
)
BLADE = Analysis(
    "blade",
    "Turbine blade",
    blade.FORMULA,
    (forms.BLADE, forms.CREEP),
    BladeSettings,
    blade.blade_damage,
    lambda result: [*figures.blade_loads(result), figures.blade_rates(result)],
)
POWER = Analysis(
    "power",
    "Power settings",
    power.FORMULA,
    (forms.HOURS, forms.RATES),
    PowerSettings,
    power.power_damage,
    lambda result: [figures.power_factors(result), figures.component_rates(result)],
)
TERRAIN = Analysis(
    "terrain",
    "Terrain",
    terrain.FORMULA,
    (forms.PROFILES, forms.SURFACES, forms.ROUGHNESS, forms.VEHICLES),
    TerrainSettings,
    terrain.terrain_severity,
    lambda result: [
        figures.severities(result.fleet, "Vehicles", result.unit),
        figures.terrain_map(result),
        figures.severities(result.profiles, "Profiles", result.unit),
    ],
)
CLOCKS = Analysis(
    "clocks",
    "Best clock",
    clocks.FORMULA,
    (),
    ClockSettings,
    clocks.rank_clocks,
    lambda result: [figures.clock_scatters(result)],
)
ANALYSES = (TREE, MODES, MEASURED, WEAR, FATIGUE, BLADE, POWER, TERRAIN, CLOCKS)
BY_KEY = {analysis.key: analysis for analysis in ANALYSES}
