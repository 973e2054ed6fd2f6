"""Known answers of the damage calculators."""

import math
from collections.abc import Iterator

import numpy as np

from core.checks import Check
from core.damage import examples
from core.damage.clocks import rank_clocks
from core.damage.criticality.fault_tree import fault_tree
from core.damage.fatigue.rainflow import count_cycles
from core.damage.measured.mixed import MixedModel, fit_path
from core.damage.measured.paths import Readings, path_axes
from core.damage.severity.blade import blade_damage
from core.damage.severity.power import power_damage
from core.damage.severity.terrain import terrain_severity
from core.damage.wear.archard import fleet_wear
from core.project.project import Project


def checks() -> Iterator[Check]:
    profiles = terrain_severity(examples.terrain(Project())).profiles
    source = "Tinga 2013, Table 5, with its 106 km corrected to 108"
    yield Check("Terrain: effective distance (km)", profiles.effective[0], 1434, source, 1e-12)
    yield Check("Terrain: severity", profiles.severity[0], 1.7925, source, 1e-12)

    power = power_damage(examples.frigates(Project()))
    dominant = ["Turbine disk"] * 4 + ["Combustor can", "Turbine blade"]
    agreed = sum(ours == theirs for ours, theirs in zip(power.dominant, dominant, strict=True))
    name = "Frigates: settings with the published dominant component (absolute rates assumed)"
    yield Check(name, agreed, 6, "Tinga 2013, Table 1", 0)
    published = (0.1, 0.1, 2.1, 2.9, 1.6, 0.9, 1.2)
    for label, ours, factor in zip(power.labels, power.exposure.per_year, published, strict=True):
        name = f"Synthetic frigates: factor a year, {label}"
        yield Check(name, ours, factor, "Tinga 2013, Table 2", 0.1, relative=False)
    name = "Synthetic frigates: factor an operating hour, Frigate 4"
    by_algebra = (0.075996 / 292.3) / (0.0852986 / 560.3)
    yield Check(name, power.exposure.per_hour[5], by_algebra, "Algebra")

    absorbers = examples.absorbers(Project())
    for group, wear in zip(fleet_wear(absorbers).groups, (30, 50), strict=True):
        name = f"Synthetic absorbers: threshold of the {group.name} seal (mm³)"
        yield Check(name, group.threshold.wear, wear, "Tinga 2013, Figure 4b", 0.03)
    scatters = {clock.name: clock.scatter.cv for clock in rank_clocks(absorbers).clocks}
    for clock, cv in (("Wear", 0.163895), ("Flight hours", 0.48323)):
        name = f"Synthetic absorbers: scatter of life by {clock.lower()}, within seal types"
        yield Check(name, scatters[clock], cv, "SciPy, a separate maximisation")

    stress = 0.15 * (2 * math.pi * 10300 / 60) ** 2 * 0.35 / 200
    ours = blade_damage(examples.blade(Project())).stress[-1]
    yield Check("Illustrative blade: stress at setting 6 (MPa)", ours, stress, "Algebra", 1e-12)

    yield from _series_checks()

    strut, extension = 0.1 * (1 - 0.96 * 0.995), 0.002 + 0.998 * 0.01 * 0.02
    name = "Synthetic fault tree: top event, with a repeated event"
    ours = fault_tree(examples.fault_tree(Project())).probability
    yield Check(name, ours, 1 - (1 - strut) * (1 - extension), "Algebra", 1e-12)


def _series_checks() -> Iterator[Check]:
    cycles = count_cycles(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2]))
    source, cubes = "ASTM E1049, its worked example", float(cycles.counts @ cycles.ranges**3)
    yield Check("Rainflow: cycles", cycles.total, 4, source, 0)
    yield Check("Rainflow: sum of count × range³", cubes, 1094, source, 1e-12)

    # In a balanced design the likelihood parts into the units' own lines and their residuals.
    usage = np.tile([1.0, 2, 3, 4], 4)
    lines = np.repeat([(0, 1), (2, 1), (-1, 3), (3, 3)], 4, axis=0)
    sizes = lines[:, 0] + lines[:, 1] * usage + np.tile([0.1, -0.1, -0.1, 0.1], 4)
    axes = path_axes(Readings(np.arange(4).repeat(4), usage, sizes, 20.0), "line")
    assert axes is not None
    by_algebra = -8 * math.log(2 * math.pi * math.e) - 4 * math.log(0.02) - 2 * math.log(2.5 * 20)
    ours = fit_path(MixedModel(axes)).loglik
    yield Check("Measured wear: log-likelihood of four lines", ours, by_algebra, "Algebra", 1e-6)
