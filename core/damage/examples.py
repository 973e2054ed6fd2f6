"""The Damage tab's examples. Each builder replaces the inputs of one calculator."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core.damage import forms, synthetic
from core.damage.fatigue.history import HISTORY
from core.damage.measured.columns import READINGS
from core.damage.settings import (
    BladeSettings,
    ClockSettings,
    DamageSettings,
    FatigueSettings,
    MeasuredSettings,
    ModeSettings,
    PowerSettings,
    RootCause,
    TerrainSettings,
    View,
)
from core.damage.severity.blade import ILLUSTRATIVE_FATIGUE
from core.damage.wear.usage_log import SYNTHETIC_SEAL
from core.project.project import Project, Settings
from core.tables.examples import example_table
from core.tables.table import Column, Source, Table

FRIGATE_INTERVALS = (5.0, 2800.0)
"""Illustrative: five years of the maker's profile, in years and in operating hours."""
_TERRAIN = TerrainSettings(distance=800.0)
_SHARES = (
    ("Paved road", (2, 5, 4.5)),
    ("Unpaved road", (4, 10, 15)),
    ("Heavy terrain", (14, 35, 10.5)),
)
_ROUGHNESS = (("Flat", 1), ("Hilly", 1.25), ("Mountainous", 1.5))
_PAPERS_PROFILE = [
    ("Mixed ground", surface, roughness, share)
    for surface, shares in _SHARES
    for (roughness, _), share in zip(_ROUGHNESS, shares, strict=True)
]


def _table(form: forms.Form, rows: Sequence[Sequence[Any]], *sources: Source) -> Table:
    """The form's blank table with these rows in it."""
    cells = zip(form.blank().columns, zip(*rows, strict=True), strict=True)
    return Table(tuple(Column.of(c.name, values, c.unit) for c, values in cells), sources)


def _invented(name: str) -> Source:
    return Source(name, synthetic=True)


def _tinga(table: int) -> Source:
    return Source(f"Tinga 2013, Table {table}", credit=f"Tinga 2013, Table {table}")


def _opened(
    project: Project, view: View, settings: Settings | None, tables: dict[forms.Form, Table | None]
) -> Project:
    for form, table in tables.items():
        project = form.filled(project, table)
    return (project.with_settings(settings) if settings else project).with_settings(
        DamageSettings(view)
    )


def bores(project: Project) -> Project:
    """Gun bores that are gauged twice a year, none of them worn out yet. Synthetic."""
    settings = MeasuredSettings(limit=synthetic.BORE_LIMIT)
    return _opened(project, "measured", settings, {READINGS: synthetic.bore_readings()})


def booms(project: Project) -> Project:
    """A working day's stress in three crane booms, twelve years old. Synthetic, as is the curve."""
    curve = FatigueSettings(stress_range=71.0, knee_cycles=5e6, second_slope=5.0, limit_cycles=1e8)
    settings = replace(curve, repeating=True, runs=3000.0, per_year=250.0)
    return _opened(project, "cycles", settings, {HISTORY: synthetic.boom_stresses()})


def absorbers(project: Project) -> Project:
    """Eleven shock absorbers that leaked, a row a landing. Synthetic."""
    log = example_table("absorber_landings.csv")
    project = project.without_settings(ClockSettings.SECTION)
    return _opened(project, "wear", SYNTHETIC_SEAL, {forms.WEAR_LOG: log})


def absorbers_in_service(project: Project) -> Project:
    """The same, and four that still run. Synthetic."""
    logs = example_table("absorber_landings.csv"), example_table("absorbers_running.csv")
    columns = tuple(
        Column.of(a.name, [*a.values, *b.values], a.unit)
        for a, b in zip(logs[0].columns, logs[1].columns, strict=True)
    )
    table = Table(columns, logs[0].sources + logs[1].sources)
    return absorbers(project).with_table(forms.WEAR_LOG.key, table)


def frigates(project: Project) -> Project:
    """Tinga's damage rates, with synthetic hours and an illustrative maker's interval."""
    years, hours = FRIGATE_INTERVALS
    tables: dict[forms.Form, Table | None] = {
        forms.RATES: example_table("turbine_damage_rates.csv"),
        forms.HOURS: example_table("frigate_hours.csv"),
    }
    return _opened(
        project, "power", PowerSettings(interval_years=years, interval_hours=hours), tables
    )


def terrain(project: Project) -> Project:
    """Tinga's 800 km. The rows of his Table 4 take the three roughness factors of Table 3."""
    surfaces = [
        ("Paved road", 2),
        ("Unpaved road", 1),
        ("Light terrain", 1),
        ("Medium terrain", 1.25),
        ("Heavy terrain", 1.5),
    ]
    tables = {
        forms.SURFACES: _table(forms.SURFACES, surfaces, _tinga(3)),
        forms.ROUGHNESS: _table(forms.ROUGHNESS, _ROUGHNESS, _tinga(3)),
        forms.PROFILES: _table(forms.PROFILES, _PAPERS_PROFILE, _tinga(4)),
        forms.VEHICLES: None,
    }
    return _opened(project, "terrain", _TERRAIN, tables)


def terrain_fleet(project: Project) -> Project:
    """Tinga's factors and profile, with two synthetic profiles and a synthetic fleet."""
    profiles = [
        *_PAPERS_PROFILE,
        ("Training area", "Unpaved road", "Flat", 70),
        ("Training area", "Unpaved road", "Hilly", 20),
        ("Training area", "Heavy terrain", "Flat", 10),
        ("Mountain convoy", "Paved road", "Hilly", 45),
        ("Mountain convoy", "Paved road", "Mountainous", 40),
        ("Mountain convoy", "Unpaved road", "Mountainous", 15),
    ]
    vehicles = [
        ("CV-01", 1710, "Mixed ground", "", "", "Failed"),
        ("CV-02", 2980, "Training area", "", "", "Failed"),
        ("CV-03", 1090, "Mountain convoy", "", "", "Failed"),
        ("CV-04", 1500, "Training area", "", "", "Running"),
        ("CV-04", 620, "Mountain convoy", "", "", "Failed"),
        ("CV-05", 1880, "Mixed ground", "", "", "Failed"),
        ("CV-06", 1340, "Mountain convoy", "", "", "Failed"),
        ("CV-07", 2490, "Training area", "", "", "Failed"),
        ("CV-08", 900, "Mixed ground", "", "", "Running"),
        ("CV-08", 300, "", "Paved road", "Flat", "Running"),
        ("CV-09", 2100, "Training area", "", "", "Running"),
        ("CV-10", 700, "", "Paved road", "Mountainous", "Running"),
    ]
    source = _invented("Example fleet")
    tables: dict[forms.Form, Table | None] = {
        forms.PROFILES: _table(forms.PROFILES, profiles, _tinga(4), source),
        forms.VEHICLES: _table(forms.VEHICLES, vehicles, source),
    }
    return _opened(terrain(project), "terrain", replace(_TERRAIN, interval=2400.0), tables)


def blade(project: Project) -> Project:
    """An invented blade of an invented alloy, at the frigates' six settings."""
    settings = [
        (1, 7000, 640, 560, 1),
        (2, 7800, 700, 600, 1),
        (3, 8500, 750, 630, 1),
        (4, 9100, 800, 660, 1),
        (5, 9700, 850, 690, 1),
        (6, 10300, 900, 720, 1),
    ]
    curve = [(100, 30400), (200, 28300), (300, 26900), (450, 25200)]
    strength, b, ductility, c = ILLUSTRATIVE_FATIGUE
    constants = BladeSettings(
        mass=0.15,
        radius=0.35,
        area=200.0,
        expansion=15.0,
        outer_area=120.0,
        outer_modulus=160.0,
        inner_area=80.0,
        inner_modulus=175.0,
        fatigue_strength=strength,
        strength_exponent=b,
        fatigue_ductility=ductility,
        ductility_exponent=c,
    )
    source = _invented("Example blade")
    tables: dict[forms.Form, Table | None] = {
        forms.BLADE: _table(forms.BLADE, settings, source),
        forms.CREEP: _table(forms.CREEP, curve, source),
    }
    return _opened(project, "blade", constants, tables)


def fault_tree(project: Project) -> Project:
    """An invented tree in which one event, the loss of hydraulic pressure, repeats."""
    rows = [
        (1, "Landing gear fails", "OR", None),
        (2, "Strut bottoms", "AND", None),
        (3, "Oil is lost", "OR", None),
        (4, "Seal worn", "", 0.04),
        (4, "Cylinder scored", "", 0.005),
        (3, "Hard landing", "", 0.1),
        (2, "Gear stays up", "AND", None),
        (3, "Main ram fails", "OR", None),
        (4, "Pressure lost", "", 0.002),
        (4, "Main valve sticks", "", 0.01),
        (3, "Standby fails", "OR", None),
        (4, "Pressure lost", "", 0.002),
        (4, "Standby valve sticks", "", 0.02),
    ]
    table = _table(forms.TREE, rows, _invented("Example fault tree"))
    return _opened(project, "tree", None, {forms.TREE: table})


_CAUSES = (
    RootCause("Shock absorber leaks", "Wear", "Landing mass and stroke", "maintain", "wear"),
    RootCause("Track pad worn", "Wear", "Distance and terrain", "maintain", "terrain"),
    RootCause("Turbine blade cracked", "Creep", "Stress and temperature", "usage", "blade"),
    RootCause("Combustor can cracked", "Thermal fatigue", "Power setting", "usage", "power"),
    RootCause("Pump bracket broken", "Fatigue", "Vibration", "redesign", "cycles"),
)


def maintenance_export(project: Project) -> Project:
    """An invented depot's year of repairs."""
    rows = [
        ("Track pad worn", 46, 55200, 184),
        ("Shock absorber leaks", 23, 96600, 690),
        ("Pump bracket broken", 14, 8400, 112),
        ("Combustor can cracked", 9, 162000, 540),
        ("Turbine blade cracked", 7, 315000, 980),
        ("Connector corroded", 6, 1500, 30),
        ("Battery flat", 4, 2400, 8),
        ("Hose chafed", 3, 900, 15),
    ]
    table = _table(forms.MODES, rows, _invented("Example maintenance export"))
    return _opened(project, "modes", ModeSettings(causes=_CAUSES), {forms.MODES: table})


def fmeca(project: Project) -> Project:
    """The same failure modes with invented scores."""
    rows = [
        ("Track pad worn", 4, 9, 3),
        ("Shock absorber leaks", 7, 7, 4),
        ("Pump bracket broken", 5, 5, 5),
        ("Combustor can cracked", 7, 4, 6),
        ("Turbine blade cracked", 10, 3, 8),
        ("Connector corroded", 4, 4, 6),
        ("Battery flat", 3, 3, 2),
        ("Hose chafed", 6, 3, 4),
    ]
    table = _table(forms.FMECA, rows, _invented("Example FMECA"))
    return _opened(project, "modes", ModeSettings(causes=_CAUSES), {forms.MODES: table})
