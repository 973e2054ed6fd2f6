"""The models that treat each stress level by itself, and so test the law."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.formatting import labelled
from core.life.distributions.families import Family
from core.life.fit import fit_life
from core.models.regression.covariates import Covariate
from core.models.regression.fit import Regression, exp, fit_regression
from core.models.study import Study
from core.progress import Progress
from core.results import ResultTable
from core.wording import listed

MOST_LEVELS = 30


@dataclass(frozen=True, eq=False)
class LevelFit:
    """One level's own distribution. Where it has none, `reason` says why and the rest is NaN."""

    name: str
    conditions: tuple[float, ...]
    records: Ints
    units: int
    failures: int
    shape: float = math.nan
    scale: float = math.nan
    loglik: float = math.nan
    reason: str | None = None


def too_many_levels(study: Study) -> str | None:
    """Why the stress is better thought of as continuous, if it is."""
    levels, units = len(study.levels), study.data.units
    if levels <= MOST_LEVELS and (levels <= 3 or 2 * levels <= units):
        return None
    names = listed([f"“{c.name}”" for c in study.covariates])
    return (
        f"The {units:,} units have {levels:,} different values of {names}, too many to fit each "
        "level by itself. To do so, round the stress to a few levels."
    )


def fit_levels(study: Study, family: Family, progress: Progress) -> tuple[LevelFit, ...]:
    """The full model, level by level. A shape of its own needs two failures."""
    fits = []
    for level, conditions in enumerate(study.levels.conditions.tolist()):
        progress.check()
        records = np.flatnonzero(study.levels.of_record == level)
        data = study.data.take(records)
        known = study.level_name(level), tuple(conditions), records, data.units, data.failures
        if data.running.all():
            fits.append(LevelFit(*known, reason="no failures"))
        elif data.failures < 2 and not family.fixed_shape:
            fits.append(LevelFit(*known, reason="only one failure"))
        elif (fit := fit_life(data, family, progress)).no_maximum:
            fits.append(LevelFit(*known, reason="no finite maximum of the likelihood"))
        else:
            fits.append(LevelFit(*known, fit.shape, fit.scale, fit.loglik))
    return tuple(fits)


def why_no_full_model(levels: tuple[LevelFit, ...]) -> str | None:
    causes: dict[str, list[str]] = {}
    for level in levels:
        if level.reason:
            causes.setdefault(level.reason, []).append(level.name)
    if not causes:
        return None
    where = "; ".join(f"{cause} at {listed(names)}" for cause, names in causes.items())
    return (
        f"The test has {where}, so a life distribution cannot be fitted to every level by itself. "
        "That takes two or more failures, at different times, at each level."
    )


def fit_scale_per_level(
    study: Study, levels: tuple[LevelFit, ...], family: Family, progress: Progress
) -> Regression:
    if any(level.reason == "no failures" for level in levels):
        raise InputError(str(why_no_full_model(levels)), code="no-full-model")
    names = tuple(level.name for level in levels)
    level = Covariate("level", study.levels.of_record.astype(float), "category", levels=names)
    return fit_regression(study.data, [level] if len(names) > 1 else [], family, progress)


def log_chance_of_no_failure(study: Study, law: Regression, level: LevelFit) -> float:
    """Under the law, for a level whose units all still run."""
    data, log_scale = study.data.take(level.records), law.log_scale(level.conditions)

    def log_survival(ages: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return law.family.log_survival(
                law.shape_at(level.conditions) * (np.log(ages) - log_scale)
            )

    return float(data.count @ (log_survival(data.lower) - log_survival(data.entry)))


def levels_table(levels: tuple[LevelFit, ...], law: Regression | None, unit: str) -> ResultTable:
    return ResultTable.of_rows(
        "Each level by itself (the full model)",
        [
            "Level",
            "Units",
            "Failures",
            "Shape",
            "Shape by the law",
            labelled("Scale", unit),
            labelled("Scale by the law", unit),
            "Remark",
        ],
        [
            (
                level.name,
                level.units,
                level.failures,
                level.shape,
                law.shape_at(level.conditions) if law else None,
                level.scale,
                float(exp(law.log_scale(level.conditions))) if law else None,
                f"Not fitted: {level.reason}" if level.reason else "",
            )
            for level in levels
        ],
    )
