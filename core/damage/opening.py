"""Recognises a table of measured wear or a load history, and puts it in a project."""

from typing import Literal

import numpy as np

from core.areas import CERTAIN, LIKELY, POSSIBLE
from core.arrays import Floats
from core.damage.fatigue.history import HISTORY
from core.damage.measured.columns import READINGS
from core.damage.series import SeriesMatcher
from core.damage.settings import DamageSettings, FatigueSettings, MeasuredSettings
from core.progress import Progress
from core.project.project import Project
from core.tables.levels import levels_of
from core.tables.roles import concepts as named
from core.tables.roles.status import is_status_heading
from core.tables.roles.values import is_binary
from core.tables.table import Column, Table

SeriesKind = Literal["measured", "cycles"]
_MOST_OTHER_NUMBERS = 3
_FEWEST_SAMPLES = 30


def damage_kind(table: Table) -> SeriesKind | None:
    """Only where the cells leave little doubt. Quick: it reads the first rows alone."""
    if not len(table) or _has_status(table):
        return None
    if _is_measured_wear(READINGS.guessed(table)[0]):
        return "measured"
    return "cycles" if _is_load_history(*HISTORY.guessed(table)) else None


def with_damage_table(project: Project, table: Table, kind: SeriesKind) -> Project:
    """In place of that calculator's table and settings. The Damage tab then opens on it."""
    form, own = (READINGS, MeasuredSettings) if kind == "measured" else (HISTORY, FatigueSettings)
    fresh = project.without_settings(own.SECTION)
    return form.filled(fresh, table).with_settings(DamageSettings(kind))


def measured_evidence(table: Table) -> float:
    found = READINGS.guessed(table)[0]
    unit, size = found.played_by("unit"), found.played_by("size")
    if damage_kind(table) == "measured" and not _is_stress_test(found):
        return CERTAIN
    along = found.played_by("usage") or found.played_by("date")
    has_values = size is not None or bool(found.numeric)
    recurs = unit is not None and 2 * found.unit_codes().max() < len(found.table)
    if along and unit and size and recurs and READINGS["unit"].score(unit) and named.SIZE(size):
        return LIKELY
    return POSSIBLE * bool(along and has_values and (recurs or not _has_status(table)))


def cycles_evidence(table: Table) -> float:
    if damage_kind(table) == "cycles":
        return CERTAIN
    found, spread = HISTORY.guessed(table)
    return POSSIBLE * bool((found.played_by("load") or spread) and not _has_status(table))


def with_measurements(project: Project, table: Table, _: Progress) -> Project:
    return with_damage_table(project, table, "measured")


def with_loads(project: Project, table: Table, _: Progress) -> Project:
    return with_damage_table(project, table, "cycles")


def _is_stress_test(found: SeriesMatcher) -> bool:
    """Lives fall as the stress rises, within each material or batch, much as a size would."""
    unit, size, usage = map(found.played_by, ("unit", "size", "usage"))
    if not (unit and size and usage) or READINGS["unit"].score(unit):
        return False
    # A stress is set at a few levels, and the lives all differ. Readings are the other way about.
    is_set = 3 * len(levels_of(size)) <= len(levels_of(usage))
    return is_set or bool(named.STRESS(unit) or (named.STRESS(size) and named.STARTS(usage)))


def _has_status(table: Table) -> bool:
    return any(map(is_status_heading, table.columns))


def _is_measured_wear(found: SeriesMatcher) -> bool:
    """Units read again and again, whose sizes nearly all move one way."""
    along, size = found.played_by("usage") or found.played_by("date"), found.played_by("size")
    if along is None or size is None or found.played_by("unit") is None:
        return False
    if len(found.numeric) > _MOST_OTHER_NUMBERS or is_binary(size):
        return False
    if not named.SIZE(size) and (named.USAGE(size) or named.COUNT(size) or named.COST(size)):
        return False
    codes, values = found.unit_codes(), size.as_numbers()
    order = np.lexsort((along.values if along.kind == "date" else along.as_numbers(), codes))
    steps = np.diff(values[order])[np.diff(codes[order]) == 0]
    steps = steps[np.isfinite(steps)]
    needed = 0.3 if named.SIZE(size) else 0.7
    return 3 * len(steps) >= len(codes) > 3 and abs(steps.sum()) > needed * np.abs(steps).sum()


def _is_load_history(found: SeriesMatcher, spread: list[str]) -> bool:
    """Values that keep turning, and that no list of ages or strengths could be."""
    load, time = found.played_by("load"), found.played_by("time")
    loads: list[Column] = [load] if load else [found.table.column(name) for name in spread]
    if not loads or (load and len(found.numeric) > 1):
        return False
    if len(loads) > 1 and not all(map(named.VARYING_LOAD, loads)):
        return False
    values = loads[0].as_numbers()
    values = values[np.isfinite(values)]
    steps = np.diff(values)
    turns = int((np.diff(np.sign(steps[steps != 0])) != 0).sum())
    is_named, signed = bool(named.VARYING_LOAD(loads[0])), np.mean(values < 0) > 0.2 if turns else 0
    if turns < 4 or named.USAGE(loads[0]):
        return False
    if len(values) < _FEWEST_SAMPLES:
        return is_named and bool(signed)
    ticks = np.arange(0.0) if time is None or time.kind != "number" else found.steps(time)
    sampled = len(ticks) > 0 and np.ptp(ticks) < 0.05 * ticks.mean()
    follows = abs(_autocorrelation(values)) > 0.3 + 2 / np.sqrt(len(values))
    return (is_named or sampled) and bool(signed or follows) and turns > len(values) / 200


def _autocorrelation(values: Floats) -> float:
    centred = values - values.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred))
