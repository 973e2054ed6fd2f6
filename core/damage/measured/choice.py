"""Fits every form of path that the readings can take, and weighs them against each other."""

from dataclasses import dataclass

import numpy as np

from core.damage.measured.crossing import unit_lines
from core.damage.measured.mixed import MixedModel, PathFit, fit_path
from core.damage.measured.paths import Readings, path_axes
from core.damage.measured.posterior import PathDraws
from core.damage.settings import PathName
from core.progress import SILENT, Progress

# Before the readings are seen. A bend must be plain before it is extrapolated.
_PRIOR_WEIGHTS: dict[PathName, float] = {
    "line": 5,
    "exponential": 2,
    "power": 2,
    "curve": 1,
    "crack": 1,
}
_PARIS_EXPONENTS = (3, 4, 5)
SPEEDING_UP = 1.1
"""The power of usage above which wear plainly speeds up."""


@dataclass(frozen=True, eq=False)
class RankedPath:
    """`aic` is on the sizes as they were read, so that it compares between paths."""

    fit: PathFit
    aic: float
    weight: float

    @property
    def name(self) -> PathName:
        return self.fit.axes.name


def rank_paths(
    readings: Readings, progress: Progress = SILENT, asked: PathName | None = None
) -> list[RankedPath]:
    """The weightiest first. Where the readings cannot show a bend, that is the straight line.

    Unless it is `asked` for, a crack's path is tried only on wear that speeds up.
    """
    fitted: dict[PathName, PathFit] = {}
    for done, name in enumerate(_PRIOR_WEIGHTS):
        progress(done / len(_PRIOR_WEIGHTS) / 2, "Fitting paths")
        if name != "crack":
            forms = [path_axes(readings, name)]
        elif asked == name or ("curve" in fitted and fitted["curve"].power > SPEEDING_UP):
            forms = [path_axes(readings, name, paris) for paris in _PARIS_EXPONENTS]
        else:
            continue
        if each := [fit_path(MixedModel(a, readings.stress), progress) for a in forms if a]:
            fitted[name] = max(each, key=PathFit.loglik_of_later_sizes)
    fits = list(fitted.values())
    if not fits:
        return []
    logliks = np.array([fit.loglik_of_later_sizes() for fit in fits])
    parameters = np.array([fit.model.parameters for fit in fits])
    weights = np.eye(len(fits))[0]
    if readings.shows_bends and fits[0].axes.noise is None:
        logs = logliks / _repetition(fits[logliks.argmax()]) - parameters
        weights = np.exp(logs - logs.max()) * [_PRIOR_WEIGHTS[fit.axes.name] for fit in fits]
    ranked = map(RankedPath, fits, 2 * (parameters - logliks), weights / weights.sum())
    return sorted(ranked, key=lambda path: -path.weight)


def _repetition(fit: PathFit) -> float:
    """How many readings are worth one independent reading, from their lag-1 autocorrelation."""
    axes, lines = fit.axes, unit_lines(PathDraws.at_maximum(fit))
    units = np.repeat(np.arange(len(lines)), np.diff(axes.starts))
    x = axes.x**fit.power
    misses = axes.y - (axes.limits + lines.gap[0])[units] - lines.slope[0, units] * x
    alike = (misses[1:] * misses[:-1])[np.diff(units) == 0].sum() / (misses @ misses + 1e-300)
    alike = float(np.clip(alike, 0, 0.9))
    return (1 + alike) / (1 - alike)
