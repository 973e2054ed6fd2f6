"""From a project's readings and limit to each unit's life left, and the fleet's."""

import numpy as np

from core.arrays import Floats
from core.damage.inputs import finite, position
from core.damage.measured.choice import RankedPath, rank_paths
from core.damage.measured.columns import READINGS
from core.damage.measured.paths import Readings
from core.damage.measured.posterior import PathDraws
from core.damage.measured.prediction import Prediction, predict, unmeasured
from core.damage.measured.reading import ReadingLog, read_log
from core.damage.results import measured_caveats as caveats
from core.damage.results.measured import CHANCES, MeasuredWear, ShareReached
from core.damage.settings import MeasuredSettings, PathName
from core.errors import InputError, Problem
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent

FORMULA = (
    "Each unit's path = the fleet's + its own start and rate;   a reading = the path + noise;   "
    "a unit's life ends when its path reaches the limit"
)
_MOST_LEVELS = 30
_STEPS = 120
_Fitted = tuple[Readings, list[RankedPath], list[RankedPath], Prediction, Floats]
_fits = Recent[_Fitted](3)


def measured_wear(project: Project, progress: Progress = SILENT) -> MeasuredWear:
    settings, problems = project.get(MeasuredSettings), list[Problem]()
    log = read_log(project, problems, progress)
    # Showing another unit, or asking about another usage, fits nothing again.
    key = READINGS.inputs(project), settings.limit, settings.nominal, settings.path, settings.law
    readings, ranked, used, prediction, lives = _fits.get(
        key, lambda: _fitted(log, settings, progress)
    )
    share = _share_reached(log, settings, used[0], prediction)
    shown = None if settings.shown is None else position(settings.shown, log.names, "unit")
    problems += caveats.of_readings(log, readings)
    problems += caveats.of_paths(readings, ranked, used[0], settings.path, prediction.hindcast)
    problems += caveats.of_reach(log, lives[1])
    return MeasuredWear(
        log, readings, tuple(ranked), used[0], prediction, lives, share, shown, tuple(problems)
    )


def _fitted(log: ReadingLog, settings: MeasuredSettings, progress: Progress) -> _Fitted:
    limit = finite(settings.limit, "limit: the measurement at which a unit is worn out")
    nominal = None if settings.nominal is None else finite(settings.nominal, "size when new")
    stress = None if log.stress is None else log.stress.regressor(log.stress.values)
    readings = Readings(log.units, log.usage, log.sizes, limit, nominal, stress)
    caveats.require_heading_to_limit(readings)
    ranked = rank_paths(readings, progress, settings.path)
    if not ranked:
        raise caveats.too_few_readings(readings)
    used = ranked if settings.path is None else [_path_named(ranked, settings.path)]
    prediction, since = predict(readings, used, progress), log.usage[readings.latest]
    lives = np.array([prediction.units.life(chance, since, progress) for chance in CHANCES])
    return readings, ranked, used, prediction, lives


def _path_named(ranked: list[RankedPath], name: PathName) -> RankedPath:
    """A power path that cannot be fitted on logs is fitted on the sizes themselves."""
    by_name = {path.name: path for path in ranked}
    if (path := by_name.get(name) or (by_name.get("curve") if name == "power" else None)) is None:
        raise caveats.path_impossible(name)
    return RankedPath(path.fit, path.aic, 1.0)


def _share_reached(
    log: ReadingLog, settings: MeasuredSettings, path: RankedPath, prediction: Prediction
) -> ShareReached:
    """Of units like these, or of units at the stress of use."""
    stresses, weights, use = None, np.ones(1), None
    if log.stress is not None and settings.use_stress is not None:
        use = settings.use_stress
        stresses = log.stress.columns(use)[:, 0]
    elif log.stress is not None:
        each = log.stress.regressor(log.stress.values)
        if len(np.unique(each)) > _MOST_LEVELS:
            each = np.quantile(each, (np.arange(_MOST_LEVELS) + 0.5) / _MOST_LEVELS)
        stresses, counts = np.unique(each, return_counts=True)
        weights = counts / counts.sum()
    best = unmeasured([PathDraws.at_maximum(path.fit)], stresses)
    drawn = prediction.new_units(stresses)

    def shares(usages: Floats) -> Floats:
        estimate, draws = (b.reached(usages[:, None, None])[0] @ weights for b in (best, drawn))
        return np.vstack([estimate[:, 0], np.quantile(draws, CHANCES[::2], axis=1)])

    sweep = best.span * np.geomspace(1e-6, 1e9, 1500)
    so_far = np.maximum.accumulate(best.reached(sweep[:, None, None])[0][:, 0] @ weights)
    tenth, half, most = np.exp(np.interp([0.1, 0.5, 0.95], so_far, np.log(sweep), right=np.inf))
    end = min(most, 4 * half) if np.isfinite(half) else 4 * float(log.usage.max())
    step = float(f"{end / 6:.1g}")
    asked = np.array(settings.at or step * np.arange(1, 7), dtype=float)
    if not (np.isfinite(asked) & (asked >= 0)).all():
        raise InputError("A usage to give the share at cannot be negative.", code="bad-setting")
    curve = np.linspace(0, 1.1 * end, _STEPS + 1)[1:]
    return ShareReached(use, float(tenth), float(half), asked, shares(asked), curve, shares(curve))
