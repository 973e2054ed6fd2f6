"""A cooled turbine blade: its loads at each power setting, and the damage that they do."""

import math

import numpy as np

from core.arrays import Floats
from core.damage.forms import BLADE, CREEP
from core.damage.formulas import centrifugal_stress, fatigue_cycles, rupture_hours, thermal_strain
from core.damage.inputs import positive, sources_of
from core.damage.results.blade import BladeDamage
from core.damage.settings import BladeSettings
from core.damage.severity.rates import with_component_rates
from core.errors import InputError, Problem
from core.formatting import number, quantity
from core.progress import SILENT, Progress
from core.project.project import Project
from core.tables.roles.reader import RoleReader
from core.units import MEGAPASCALS, TEMPERATURE_SPELLINGS, TEMPERATURES
from core.wording import listed

FORMULA = (
    "Stress σ = m·ω²·r / A;   thermal strain ε = α·(T_out − T_in) / (1 + A₁E₁ / A₂E₂);   "
    "creep: P(σ) = T·(C + log₁₀ t)\n"
    "Fatigue: (σ / E₁ + |ε|) / 2 = (σf′ / E₁)·(2N)^b + εf′·(2N)^c;   "
    "damage per hour = 1 / t + cycles per hour / N"
)
_RADIANS_A_SECOND = {"rpm": math.pi / 30, "rad/s": 1.0, "Hz": 2 * math.pi}
_MOST_SETTINGS = 100
ILLUSTRATIVE_FATIGUE = (1210.0, -0.09, 0.12, -0.62)
"""The example's σf′, b, εf′ and c. They describe no real alloy."""


def blade_damage(project: Project, progress: Progress = SILENT) -> BladeDamage:
    """Stress and thermal strain at each setting and, given the constants, creep and fatigue."""
    blade, problems = project.get(BladeSettings), list[Problem]()
    cells, curve = (form.reader(project, problems, progress) for form in (BLADE, CREEP))
    cells.require("each power setting's speed, and the blade's temperature outside and inside")
    if len(curve):
        curve.require("the creep curve")
    if len(cells) > _MOST_SETTINGS:
        cells.report(f"it has more than {_MOST_SETTINGS} rows. Give one row for each setting.")
    cells.finish()
    names = cells.classes("setting", unique=True).names
    speed_unit = cells.unit_among("speed", {u.casefold(): u for u in _RADIANS_A_SECOND}, "rpm")
    speed = cells.numbers("speed") * _RADIANS_A_SECOND[speed_unit]
    outer, inner = _kelvin(cells, "outer"), _kelvin(cells, "inner")
    cause = "it is hotter than the outside. Check that the two columns are not swapped."
    cells.faults(inner > outer, "inner", cause, "warning")
    per_hour = cells.numbers("cycles") if cells.has("cycles") else None
    points = _creep_curve(curve) if len(curve) else None
    cells.finish()

    mass, radius = positive(blade.mass, "blade's mass"), positive(blade.radius, "radius")
    # Newtons over square millimetres are megapascals.
    stress = centrifugal_stress(mass, speed, radius, positive(blade.area, "cross-section"))
    expansion = 1e-6 * positive(blade.expansion, "thermal expansion")
    outer_area = positive(blade.outer_area, "outer wall's area")
    modulus = 1e3 * positive(blade.outer_modulus, "outer wall's modulus")
    inner_stiffness = positive(blade.inner_area, "inner wall's area")
    inner_stiffness *= 1e3 * positive(blade.inner_modulus, "inner wall's modulus")
    strain = thermal_strain(expansion, outer, inner, outer_area * modulus, inner_stiffness)
    temperature = outer if blade.creep_temperature == "outer" else (outer + inner) / 2

    creep = cycles = fatigue = None
    with np.errstate(all="ignore"):
        if points is None:
            problems.append(
                Problem(
                    "Creep is left out until its curve is filled in.",
                    "note",
                    code="mechanism-left-out",
                )
            )
        else:
            constant = positive(blade.larson_miller_constant, "Larson-Miller constant")
            parameter = _parameter_at(stress, *points, names, problems)
            creep = np.where(stress > 0, 1 / rupture_hours(parameter, temperature, constant), 0.0)
        constants = _fatigue_constants(blade)
        if constants is None or per_hour is None:
            message = "Fatigue is left out until it has its four constants and cycles per hour."
            problems.append(Problem(message, "note", code="mechanism-left-out"))
        else:
            strength = constants[0] - (stress / 2 if blade.mean_stress else np.zeros_like(stress))
            cause = "the mean stress at this speed exceeds the fatigue strength. Check both."
            cells.faults(strength <= 0, "speed", cause)
            cells.finish()
            amplitude = (stress / modulus + np.abs(strain)) / 2
            cycles = fatigue_cycles(amplitude, modulus, strength, *constants[1:])
            fatigue = np.where(per_hour > 0, per_hour / cycles, 0.0)
    for damage in (creep, fatigue):
        if damage is not None:
            cause = "the blade would fail at once here. Check the inputs and their units."
            cells.faults(~(damage < 1e6), "setting", cause)
    cells.finish()
    if project.tables[BLADE.key].synthetic or (points and curve.table.synthetic):
        message = "The example's blade and material constants are illustrative. Enter your own."
        problems.append(Problem(message, "note", code="example-constants"))
    elif constants == ILLUSTRATIVE_FATIGUE:
        problems.append(
            Problem(
                "The fatigue constants are still the example's. Enter your own.",
                code="example-constants",
            )
        )
    return BladeDamage(names, stress, strain, temperature, cycles, creep, fatigue, tuple(problems))


def with_blade_rates(project: Project, progress: Progress = SILENT) -> Project:
    """With the blade's damage per hour as a component of the power-settings calculator."""
    result, name = blade_damage(project, progress), project.get(BladeSettings).component.strip()
    if result.damage is None:
        raise InputError(
            "There are no damage rates yet. Enter the creep or fatigue constants.",
            code="setting-missing",
        )
    if not name:
        raise InputError("Give the component a name.", code="setting-missing")
    sources = sources_of(*(project.tables.get(form.key) for form in (BLADE, CREEP)))
    return with_component_rates(project, name, result.settings, result.damage, sources)


def _fatigue_constants(blade: BladeSettings) -> tuple[float, float, float, float] | None:
    b, c = blade.strength_exponent, blade.ductility_exponent
    if b is None or c is None or None in (blade.fatigue_strength, blade.fatigue_ductility):
        return None
    if not (-5 <= b <= -1e-3 and -5 <= c <= -1e-3):
        raise InputError(
            "The fatigue exponents b and c must be between -5 and -0.001.", code="bad-setting"
        )
    strength = positive(blade.fatigue_strength, "fatigue strength")
    return strength, b, positive(blade.fatigue_ductility, "fatigue ductility"), c


def _kelvin(cells: RoleReader, role: str) -> Floats:
    if not cells.stated_unit(role, TEMPERATURE_SPELLINGS):
        cells.report("it names no unit, so it is read in °C.", role, "note")
    scale = TEMPERATURES[cells.unit_among(role, TEMPERATURE_SPELLINGS, "°C")]
    return np.asarray(scale.to_kelvin(cells.numbers(role, low=1 - scale.offset, high=1e4)))


def _creep_curve(cells: RoleReader) -> tuple[Floats, Floats]:
    """Stresses in MPa, rising, and their parameters in kelvin."""
    unit = cells.unit_among("stress", {u.casefold(): u for u in MEGAPASCALS}, "MPa")
    stress = cells.numbers("stress", zero=False) * MEGAPASCALS[unit]
    absolute = {text: u for text, u in TEMPERATURE_SPELLINGS.items() if not TEMPERATURES[u].offset}
    factor = TEMPERATURES[cells.unit_among("parameter", absolute, "K")].degree
    parameter = cells.numbers("parameter", zero=False) * factor
    cause = "this looks like thousands. Type the parameter in full: 26500, not 26.5."
    cells.faults(parameter < 1000, "parameter", cause)
    if len(cells) < 2:
        cells.report("it needs two points or more. Add one.")
    order, wrong = np.argsort(stress, kind="stable"), np.zeros((2, len(cells)), dtype=bool)
    wrong[:, order[1:]] = np.diff(np.log(stress[order])) == 0, np.diff(parameter[order]) >= 0
    cells.faults(wrong[0], "stress", "this stress is listed twice. Keep one row for it.")
    cause = "the parameter must fall as the stress rises. Correct this point."
    cells.faults(wrong[1] & ~wrong[0] & ~np.isnan(stress), "parameter", cause)
    return stress[order], parameter[order]


def _parameter_at(
    stress: Floats,
    known: Floats,
    parameters: Floats,
    names: tuple[str, ...],
    problems: list[Problem],
) -> Floats:
    """Straight lines in log stress between the points, and the end ones continued beyond them."""
    x, at = np.log(known), np.log(stress)
    piece = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
    slope = np.diff(parameters)[piece] / np.diff(x)[piece]
    beyond = np.flatnonzero((stress > 0) & ((at < x[0]) | (at > x[-1])))
    if len(beyond):
        problems.append(
            Problem(
                f"At setting {listed(names[i] for i in beyond)} the stress lies outside the creep "
                f"curve's {number(known[0])} to {quantity(known[-1], 'MPa')}, so creep is "
                "extrapolated. Add points that cover it.",
                code="extrapolation",
            )
        )
    return parameters[piece] + slope * (at - x[piece])
