"""Terrain severity: distance on each kind of ground, as distance on the reference ground."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.damage.forms import PROFILES, ROUGHNESS, SURFACES, VEHICLES, Form
from core.damage.formulas import effective_distance
from core.damage.inputs import position, positive
from core.damage.outcomes import failed_units
from core.damage.results.terrain import TerrainSeverity, TerrainUsage
from core.damage.settings import TerrainSettings
from core.damage.severity.terrain_shares import profile_shares
from core.errors import Problem
from core.progress import SILENT, Progress
from core.project.project import Project
from core.tables.roles.reader import RoleReader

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
    surface_cells, roughness_cells, profile_cells, fleet_cells = (
        form.reader(project, problems, progress)
        for form in (SURFACES, ROUGHNESS, PROFILES, VEHICLES)
    )
    surface_cells.require("each kind of surface with its factor")
    roughness_cells.require("each class of roughness with its factor")
    if len(profile_cells) or not len(fleet_cells):
        profile_cells.require("the share of the distance that is driven on each kind of ground")
    if len(fleet_cells):
        fleet_cells.require("each vehicle's distance")
    fleet_cells.finish()

    surfaces, surface_factors = _factors(surface_cells, SURFACES)
    roughness, roughness_factors = _factors(roughness_cells, ROUGHNESS)
    fleet_cells.finish()
    names, shares = profile_shares(profile_cells, surfaces, roughness)
    factors = effective_distance(1.0, surface_factors[None, :], roughness_factors[:, None])
    severities = (shares * factors).sum(axis=(1, 2))
    log = _fleet_log(fleet_cells, names, surfaces, roughness, shares, factors)
    unit = settings.distance_unit.strip()
    if log:
        _require_unit(fleet_cells, unit)
    fleet_cells.finish()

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


def _factors(cells: RoleReader, form: Form) -> tuple[tuple[str, ...], Floats]:
    names = cells.classes(form.roles[0].key, unique=True).names
    if len(names) > _MOST_CLASSES:
        cells.report(f"it has {len(names):,} classes. Merge them to {_MOST_CLASSES} or fewer.")
    return names, cells.numbers("factor", zero=False)


@dataclass(frozen=True, eq=False)
class _FleetLog:
    names: tuple[str, ...]
    distance: Floats
    effective: Floats
    by_ground: Floats
    failed: Flags | None


def _fleet_log(
    cells: RoleReader,
    profiles: tuple[str, ...],
    surfaces: tuple[str, ...],
    roughness: tuple[str, ...],
    shares: Floats,
    factors: Floats,
) -> _FleetLog | None:
    """Each row is a distance driven either to a named profile or on one kind of ground."""
    if not len(cells):
        return None
    on_ground = {"surface", "roughness"} <= cells.columns.keys()
    if not on_ground and "profile" not in cells.columns:
        cells.report("it needs a Profile column, or Surface and Roughness columns. Choose them.")
        cells.finish()
    vehicles, distance = cells.classes("unit"), cells.numbers("distance")
    cells.doubt_running_total("distance", vehicles, distance)
    profile = cells.looked_up("profile", profiles, PROFILES.title, needed=False)
    across = cells.looked_up("surface", surfaces, SURFACES.title, needed=False)
    down = cells.looked_up("roughness", roughness, ROUGHNESS.title, needed=False)
    named = cells.texts("profile") != ""
    for role in ("surface", "roughness") if on_ground else ("profile",):
        lacking = ~named & (cells.texts(role) == "")
        cells.faults(lacking, role, "it is blank. Give a profile, or a surface and a roughness.")
    both = named & ((across >= 0) | (down >= 0))
    cells.faults(both, "profile", "the row also names its ground. Give one or the other.")
    failed = failed_units(cells, vehicles)
    cells.finish()
    if not distance.any():
        cells.report("no vehicle has driven any distance. Type the distances.", "distance")
    severities = np.append((shares * factors).sum(axis=(1, 2)), math.nan)
    effective = distance * np.where(named, severities[profile], factors[down, across])
    by_ground = np.tensordot(np.bincount(profile[named], distance[named], len(profiles)), shares, 1)
    np.add.at(by_ground, (down[~named], across[~named]), distance[~named])
    return _FleetLog(
        vehicles.names, vehicles.total(distance), vehicles.total(effective), by_ground, failed
    )


def _require_unit(cells: RoleReader, unit: str) -> None:
    stated = cells.stated_unit("distance", _DISTANCE_UNITS)
    theirs, ours = (_DISTANCE_UNITS.get(u.casefold(), u.casefold()) for u in (stated, unit))
    if stated and theirs != ours:
        cells.report(
            f"it is in {stated}, but the unit of distance is “{unit}”. Set that to {stated}, and "
            f"give the distance and the interval in {stated} too.",
            "distance",
        )
