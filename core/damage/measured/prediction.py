"""Each unit's path over the forms that fit, checked against the readings' own past."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from core.arrays import Floats
from core.damage.measured.choice import RankedPath
from core.damage.measured.crossing import PathBeliefs, new_lines, unit_lines
from core.damage.measured.mixed import MixedModel, PathFit, fit_path
from core.damage.measured.paths import Readings
from core.damage.measured.posterior import PathDraws, path_draws
from core.progress import SILENT, Progress
from core.solvers import root_between

_FALSE_ALARM = 0.02
_MOST_TRIED = 300


@dataclass(frozen=True)
class Hindcast:
    """The latest readings of so many `units`, foretold from the earlier part of each record.

    `stray` is the share of the wear foretold by which units missed, beyond what the model allows:
    0 unless that is clear. `ahead` is the share of those units that wore more than foretold.
    """

    units: int = 0
    stray: float = 0.0
    ahead: float = 0.5


@dataclass(frozen=True, eq=False)
class Prediction:
    """`draws` has an entry for each form of path that carries weight."""

    draws: tuple[PathDraws, ...]
    units: PathBeliefs
    hindcast: Hindcast

    def new_units(self, stresses: Floats | None) -> PathBeliefs:
        """Units not yet measured: one at each stress, or a single one if there is no stress."""
        return unmeasured(self.draws, stresses)


def unmeasured(draws: Sequence[PathDraws], stresses: Floats | None) -> PathBeliefs:
    forms = []
    for each in draws:
        standard = np.zeros(1) if stresses is None else each.model.scaled(stresses)
        forms.append(new_lines(each, standard, np.median(each.model.axes.limits, keepdims=True)))
    return PathBeliefs(tuple(forms))


def predict(
    readings: Readings, paths: Sequence[RankedPath], progress: Progress = SILENT
) -> Prediction:
    """Draws are shared among the `paths` by weight. A large fleet leaves little doubt to draw."""
    total = np.clip(2e5 / len(readings.first), 20, 400) / sum(path.weight for path in paths)
    counts = [round(total * path.weight) for path in paths]
    progress(0.6, "Weighing the doubt about each path")
    draws = [path_draws(p.fit, n, progress) for p, n in zip(paths, counts, strict=True) if n > 1]
    progress(0.8, "Trying the path on the readings' own past")
    tried = hindcast(paths[0].fit, progress)
    since = readings.usage[readings.latest]
    forms = (unit_lines(each, progress).straying(tried.stray, since) for each in draws)
    return Prediction(tuple(draws), PathBeliefs(tuple(forms)), tried)


def hindcast(fit: PathFit, progress: Progress = SILENT) -> Hindcast:
    """Fit again without the later third or so of each record of five readings or more."""
    axes, lengths = fit.axes, np.diff(fit.axes.starts)
    chosen = np.flatnonzero(lengths >= 5)
    chosen = chosen[:: len(chosen) // _MOST_TRIED + 1]
    stress = None if fit.model.stress is None else fit.model.stress[chosen]
    kept = np.rint(0.6 * lengths[chosen]).astype(np.int64)
    if kept.sum() < 2 * fit.model.parameters or (stress is not None and np.ptp(stress) == 0):
        return Hindcast()
    starts = np.append(0, kept.cumsum())
    rows = np.repeat(axes.starts[chosen] - starts[:-1], kept) + np.arange(starts[-1])
    if np.ptp(axes.x[rows]) == 0:
        return Hindcast()
    early = replace(axes, starts=starts, x=axes.x[rows], y=axes.y[rows], limits=axes.limits[chosen])
    draws = path_draws(fit_path(MixedModel(early, stress), progress), 100, progress)
    lines, latest = unit_lines(draws), axes.starts[chosen + 1] - 1
    heights, variances = lines.at(axes.x[latest] ** lines.power)
    misses = axes.y[latest] - early.limits - heights.mean(axis=0)
    allowed = variances.mean(axis=0) + heights.var(axis=0) + np.mean(draws.noise**2)
    foretold = (heights - lines.at(early.x[starts[1:] - 1] ** lines.power)[0]).mean(axis=0)

    def excess(stray: float) -> float:
        return float(np.mean(misses**2 / (allowed + (stray * foretold) ** 2))) - 1

    # The units share the doubt about the fleet's path, so their misses count as fewer.
    shared = float(np.mean(heights.var(axis=0) / allowed))
    freedom = len(chosen) / (1 + (len(chosen) - 1) * shared**2)
    tolerated = special.fdtri(freedom, max(len(rows) - 2 * len(chosen), 1), 1 - _FALSE_ALARM)
    stray = 0.0
    if excess(0) + 1 > tolerated:
        stray = 1.0 if excess(1) > 0 else root_between(excess, 0, 1, 1e-4)
    return Hindcast(len(chosen), stray, float(np.mean(misses > 0)))
