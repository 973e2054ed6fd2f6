"""Terrain severity: distance on each kind of ground, as distance on the reference ground."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.damage.forms import PROFILES, ROUGHNESS, SURFACES, VEHICLES, Form
from core.damage.formulas import effective_distance
from core.damage.outcomes import failed_units
from core.damage.results.terrain import TerrainSeverity, TerrainUsage
from core.damage.settings import TerrainSettings
from core.damage.severity.terrain_shares import profile_shares
from core.damage.sheet import Sheet, position, positive
from core.errors import Problem
from core.progress import SILENT, Progress
from core.project.project import Project

FORMULA = (
    "Effective distance = Σ distance × share × surface factor × roughness factor;   "
    "severity = effective distance / distance;   adjusted interval = interval / severity"
)
_MOST_CLASSES = 60
_DISTANCE_UNITS = {
    **dict.fromkeys(("km", "kilometres", "kilometers"), "km"),
    **dict.fromkeys(("mi", "miles", "mile"), "mi"),
}


def terrain_severity(project: Project, progress: Progress = SILENT) -> TerrainSeverity:
    """Effective distance, severity and adjusted interval of each profile and each vehicle."""
    settings, problems = project.get(TerrainSettings), list[Problem]()
    surface_sheet, roughness_sheet, profile_sheet, fleet_sheet = (
        Sheet(project, form, problems, progress)
        for form in (SURFACES, ROUGHNESS, PROFILES, VEHICLES)
    )
    surface_sheet.require("each kind of surface with its factor")
    roughness_sheet.require("each class of roughness with its factor")
    if len(profile_sheet) or not len(fleet_sheet):
        profile_sheet.require("the share of the distance that is driven on each kind of ground")
    if len(fleet_sheet):
        fleet_sheet.require("each vehicle's distance")
    fleet_sheet.finish()

    surfaces, surface_factors = _factors(surface_sheet, SURFACES)
    roughness, roughness_factors = _factors(roughness_sheet, ROUGHNESS)
    fleet_sheet.finish()
    names, shares = profile_shares(profile_sheet, surfaces, roughness)
    factors = effective_distance(1.0, surface_factors[None, :], roughness_factors[:, None])
    severities = (shares * factors).sum(axis=(1, 2))
    log = _fleet_log(fleet_sheet, names, surfaces, roughness, shares, factors)
    unit = settings.distance_unit.strip()
    if log:
        _require_unit(fleet_sheet, unit)
    fleet_sheet.finish()

    distance = positive(settings.distance, "distance")
    interval = math.nan if settings.interval is None else positive(settings.interval, "interval")
    basis, basis_severity = "for reference ground", 1.0
    if settings.interval_profile is not None:
        at = position(settings.interval_profile, names, "profile")
        basis, basis_severity = f"for “{names[at]}”", severities[at]

    def usage(
        who: tuple[str, ...], driven: Floats, worn: Floats, failed: Flags | None
    ) -> TerrainUsage:
        with np.errstate(all="ignore"):
            severity = worn / driven
            share = basis_severity / severity
        return TerrainUsage(who, driven, worn, severity, share, interval * share, failed)

    profiles = usage(names, np.full(len(names), distance), distance * severities, None)
    fleet = usage(log.names, log.distance, log.effective, log.failed) if log else None
    shown: int | None = None
    if names or log is None:
        shown = 0 if settings.profile is None else position(settings.profile, names, "profile")
        driven, used = distance * shares[shown], shares.sum(axis=0) > 0
    else:
        driven, used = log.by_ground, log.by_ground > 0
    rows, columns = np.flatnonzero(used.any(axis=1)), np.flatnonzero(used.any(axis=0))
    return TerrainSeverity(
        unit,
        tuple(surfaces[c] for c in columns),
        tuple(roughness[r] for r in rows),
        (driven * factors)[np.ix_(rows, columns)],
        shown,
        profiles,
        fleet,
        basis,
        tuple(problems),
    )


def _factors(sheet: Sheet, form: Form) -> tuple[tuple[str, ...], Floats]:
    names = sheet.classes(form.roles[0].key, unique=True).names
    if len(names) > _MOST_CLASSES:
        sheet.report(f"it has {len(names):,} classes. Merge them to {_MOST_CLASSES} or fewer.")
    return names, sheet.numbers("factor", zero=False)


@dataclass(frozen=True, eq=False)
class _FleetLog:
    names: tuple[str, ...]
    distance: Floats
    effective: Floats
    by_ground: Floats
    failed: Flags | None


def _fleet_log(
    sheet: Sheet,
    profiles: tuple[str, ...],
    surfaces: tuple[str, ...],
    roughness: tuple[str, ...],
    shares: Floats,
    factors: Floats,
) -> _FleetLog | None:
    """Each row is a distance driven either to a named profile or on one kind of ground."""
    if not len(sheet):
        return None
    on_ground = {"surface", "roughness"} <= sheet.columns.keys()
    if not on_ground and "profile" not in sheet.columns:
        sheet.report("it needs a Profile column, or Surface and Roughness columns. Choose them.")
        sheet.finish()
    vehicles, distance = sheet.classes("unit"), sheet.numbers("distance")
    sheet.doubt_running_total("distance", vehicles, distance)
    profile = sheet.looked_up("profile", profiles, PROFILES.title, blank=True)
    across = sheet.looked_up("surface", surfaces, SURFACES.title, blank=True)
    down = sheet.looked_up("roughness", roughness, ROUGHNESS.title, blank=True)
    named = sheet.texts("profile") != ""
    for role in ("surface", "roughness") if on_ground else ("profile",):
        lacking = ~named & (sheet.texts(role) == "")
        sheet.faults(lacking, role, "it is blank. Give a profile, or a surface and a roughness.")
    both = named & ((across >= 0) | (down >= 0))
    sheet.faults(both, "profile", "the row also names its ground. Give one or the other.")
    failed = failed_units(sheet, vehicles)
    sheet.finish()
    if not distance.any():
        sheet.report("no vehicle has driven any distance. Type the distances.", "distance")
    severities = np.append((shares * factors).sum(axis=(1, 2)), math.nan)
    effective = distance * np.where(named, severities[profile], factors[down, across])
    by_ground = np.tensordot(np.bincount(profile[named], distance[named], len(profiles)), shares, 1)
    np.add.at(by_ground, (down[~named], across[~named]), distance[~named])
    return _FleetLog(
        vehicles.names, vehicles.total(distance), vehicles.total(effective), by_ground, failed
    )


def _require_unit(sheet: Sheet, unit: str) -> None:
    stated = sheet.stated_unit("distance", _DISTANCE_UNITS)
    theirs, ours = (_DISTANCE_UNITS.get(u.casefold(), u.casefold()) for u in (stated, unit))
    if stated and theirs != ours:
        sheet.report(
            f"it is in {stated}, but the unit of distance is “{unit}”. Set that to {stated}, and "
            f"give the distance and the interval in {stated} too.",
            "distance",
        )
