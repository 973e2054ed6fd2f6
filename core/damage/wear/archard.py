"""Archard wear: one calculation, or a fleet's wear at failure and the use it has left."""

import math

import numpy as np

from core.damage.formulas import archard_wear
from core.damage.inputs import positive
from core.damage.results.wear import FleetWear, GroupWear, OneOffWear, threshold_caveats
from core.damage.scatter import LifeScatter, early_failures, lives, scatter_of
from core.damage.settings import WearSettings
from core.damage.wear.threshold import calibrate
from core.damage.wear.usage_log import unit_wear
from core.errors import Problem
from core.progress import SILENT, Progress
from core.project.project import Project

FORMULA = (
    "Wear V = k × Σ over rows of (load F × sliding s);   for a strut, s = sliding per stroke × "
    "mass × g / stiffness"
)
RISK = 0.1


def one_off_wear(settings: WearSettings) -> OneOffWear:
    given = (
        positive(settings.wear_rate, "specific wear rate"),
        positive(settings.load, "normal load"),
        positive(settings.distance, "sliding distance"),
    )
    return OneOffWear(*given, archard_wear(*given))


def fleet_wear(project: Project, progress: Progress = SILENT) -> FleetWear:
    """Wear summed over the usage log, each group's threshold, and the wear left."""
    settings, units = project.get(WearSettings), unit_wear(project, progress)
    entered = None if settings.threshold is None else positive(settings.threshold, "threshold")
    failed, problems = units.has_failed, list(units.problems)
    early = early_failures(units.wear, failed, units.groups)
    to_limit, with_early, to_risk = np.full((3, len(units.names)), math.nan)
    groups = []
    for code, name in enumerate(units.group_names):
        progress(code / len(units.group_names), "Calibrating thresholds")
        own = units.groups == code
        wear, ended = units.wear[own], failed[own]
        threshold = counting_all = calibrate(wear, ended, progress)
        set_aside = np.zeros_like(ended) if settings.count_early else early[own]
        if set_aside.any():
            threshold = calibrate(wear, ended & ~set_aside, progress)
        by_hours = LifeScatter()
        if units.hours is not None:
            by_hours = scatter_of(lives(units.hours[own], ended), progress=progress)
        by_wear = scatter_of(lives(wear, ended), progress=progress)
        counts = int(ended.sum()), int(set_aside.sum()), int((~ended).sum())
        group = GroupWear(name, *counts, threshold, counting_all.wear, by_wear, by_hours)
        groups.append(group)
        problems += threshold_caveats(
            group, [units.names[at] for at in np.flatnonzero(early & own)], entered
        )

        running = own & ~failed
        now = units.wear[running]
        to_limit[running] = (threshold.wear if entered is None else entered) - now
        with_early[running] = (counting_all.wear if entered is None else entered) - now
        # A risk must allow for the early failures too: they are failures all the same.
        to_risk[running] = counting_all.wear_at_risk(now, RISK) - now
    if units.failed is None:
        problems.append(
            Problem(
                "The log has no status, so every unit is still running.", "note", code="no-status"
            )
        )
    wear_left = np.array([to_limit, with_early, to_risk])
    return FleetWear(units, tuple(groups), early, entered, wear_left, tuple(problems))
