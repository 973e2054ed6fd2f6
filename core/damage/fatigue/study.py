"""From a project's load records and S-N curve to each unit's fatigue damage."""

import numpy as np

from core.damage.fatigue.curve import StressLifeCurve, miner_damage
from core.damage.fatigue.history import read_records
from core.damage.fatigue.rainflow import Cycles, count_cycles
from core.damage.inputs import position, positive
from core.damage.results.fatigue import FatigueDamage, fatigue_caveats
from core.damage.settings import FatigueSettings
from core.errors import InputError, Problem
from core.formatting import number
from core.progress import SILENT, Progress
from core.project.project import Project

FORMULA = (
    "Damage = Σ over rainflow cycles of n / N (Miner);   N ∝ range^−slope;   "
    "Goodman: range / (1 − mean / strength)"
)
_SLOPES = 0.5, 50.0


def chosen_curve(settings: FatigueSettings) -> StressLifeCurve:
    knee, second, limit = settings.knee_cycles, settings.second_slope, settings.limit_cycles
    if knee is not None or second is not None:
        knee = positive(knee, "cycles at the knee")
        second = _slope(positive(second, "slope past the knee"))
    return StressLifeCurve(
        positive(settings.stress_range, "stress range of your S-N curve"),
        positive(settings.cycles, "cycles of your S-N curve"),
        _slope(settings.slope),
        *(knee, second, None if limit is None else positive(limit, "cycles at the fatigue limit")),
    )


def _slope(slope: float) -> float:
    if not _SLOPES[0] <= slope <= _SLOPES[1]:
        raise InputError(
            f"The slope is {number(slope)}. It is the m of N ∝ range^−m, from 0.5 to 50, and is "
            "often 3 to 5. For Basquin's exponent b, give −1/b.",
            code="bad-setting",
        )
    return slope


def fatigue_damage(project: Project, progress: Progress = SILENT) -> FatigueDamage:
    settings, problems = project.get(FatigueSettings), list[Problem]()
    records, curve = read_records(project, problems, progress), chosen_curve(settings)
    if settings.factor == 0 or abs(settings.factor) > 1e15:
        raise InputError("The stress for each unit of load cannot be 0.", code="bad-setting")
    strength = None if settings.strength is None else positive(settings.strength, "strength")
    counted, damages = list[Cycles](), []
    for done, loads in enumerate(records.loads):
        progress(done / len(records.loads), "Counting cycles")
        counted.append(count_cycles(settings.factor * loads, settings.repeating, progress))
        if strength is not None and (mean := counted[-1].means.max(initial=0)) >= strength:
            raise InputError(
                f"{records.names[done]} has a cycle about a mean stress of {number(mean)}, which "
                f"is not below the strength of {number(strength)}. Check the units of both.",
                code="mean-above-strength",
            )
        damages.append(miner_damage(counted[-1], curve, strength))
    per_run = np.array([damage.sum() for damage in damages])
    if not per_run.max() < 1e100:
        raise InputError(
            "The stresses lie far above the S-N curve. Check that both are in one unit.",
            code="damage-overflows",
        )
    runs = 0.0 if settings.runs == 0 else positive(settings.runs, "number of runs so far")
    per_year = None if settings.per_year is None else positive(settings.per_year, "runs a year")
    shown = None if settings.shown is None else position(settings.shown, records.names, "unit")
    problems += fatigue_caveats(settings, counted, damages)
    return FatigueDamage(
        *(records, settings.factor, tuple(counted), tuple(damages), per_run),
        *(runs, per_year, shown, tuple(problems)),
    )
