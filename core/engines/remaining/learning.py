"""Learns life left from engines that ran to failure, and tests it on engines it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.engines.fitting.model import as_matrix
from core.engines.remaining import calibration as calibrating
from core.engines.remaining.calibration import HIGH, LOW, best_estimates, life_quantiles
from core.engines.remaining.conditions import departures, learn_conditions
from core.engines.remaining.features import PER_INDEX, features, wear_blends, without_youth
from core.engines.remaining.model import FEW_HISTORIES, HeldOut, RemainingModel
from core.engines.remaining.ridge import RidgeFit, fit_ridge
from core.engines.remaining.runs import Runs
from core.progress import SILENT, Progress

# As shares of the median life. Wear shows too little, far from failure, to be worth fitting there.
_LEVELS_OFF, _PAD = 0.6, 0.05
_FROM_NEW, _EQUAL = 0.1, 0.01
_FITTED_ROWS, _HELD_OUT_ROWS, _FOLDS = 10_000, 2000, 5
_SOUND_AT_END = 0.25
# The last pairs are all but a straight line.
_PENALTIES = (*((p, p) for p in (1e-4, 1e-3, 1e-2, 1e-1, 1.0)), (1e-2, 1e3), (1.0, 1e3))
# With few histories the best of many fits is so by luck, and its intervals are too narrow.
_CAUTIOUS = ((0.1, 1.0),)


def learn(
    runs: Runs, conditions: Sequence[str] | None = None, progress: Progress = SILENT
) -> RemainingModel:
    """Each of at least `FEWEST_HISTORIES` engines spans some time, and failed at its last row."""
    progress(0.2, "Finding the regimes and the sensors that show wear")
    count, first = len(runs.engines), runs.time[runs.starts[:-1]]
    spans = runs.elapsed[runs.last]
    from_new = not runs.dated and bool(np.median(np.abs(first)) <= _FROM_NEW * np.median(spans))
    age = runs.time if from_new else runs.elapsed
    life = float(np.median(age[runs.last]))
    found, idle = learn_conditions(runs, conditions, progress)
    apart = departures(found, runs.readings, progress)[0]
    blends = wear_blends(runs, apart)
    rows = np.union1d(np.arange(0, len(age), len(age) // _FITTED_ROWS + 1), runs.last)
    left, engine = runs.left[rows], runs.engine[rows]
    inputs = features(runs, apart, blends, age, life, rows, progress)
    # Dealt out in order of life, so that no fold gets all the long ones.
    fold = np.argsort(np.argsort(age[runs.last], kind="stable")) % _FOLDS
    target = np.tanh(left / (_LEVELS_OFF * life))
    penalties = _CAUTIOUS if count < FEW_HISTORIES else _PENALTIES
    indices, fit = _best_fit(inputs, target, fold[engine], penalties, progress)
    recent = without_youth(inputs[:, : 1 + indices * PER_INDEX])
    late = fit_ridge(recent, target, fold[engine], penalties, progress)
    centres, widths = np.empty((2, len(rows)))
    for place in range(fold.max() + 1):
        out, others = fold[engine] == place, int((fold != place).sum())
        rest = calibrating.calibrate(fit.held_out[~out], left[~out], others, _PAD * life)
        centres[out], widths[out] = calibrating.centres_and_widths(rest, fit.held_out[out])
    sample = slice(None, None, len(rows) // _HELD_OUT_ROWS + 1)
    at_end = np.exp(centres[np.searchsorted(rows, runs.last)]) - _PAD * life
    sound = np.flatnonzero(at_end > max(_SOUND_AT_END * life, 3 * np.median(at_end)))
    return RemainingModel(
        histories=count,
        unit=runs.unit,
        dated=runs.dated,
        life=life,
        step=float(np.median(runs.steps)),
        equal_spans=bool(spans.std() < _EQUAL * spans.mean()),
        counts_from_new=from_new,
        conditions=found,
        blends=as_matrix(blends[:, :indices]),
        scorer=fit.scorer,
        calibration=calibrating.calibrate(fit.held_out, left, count, _PAD * life),
        late_scorer=late.scorer,
        late_calibration=calibrating.calibrate(late.held_out, left, count, _PAD * life),
        held_out=HeldOut(*(tuple(v[sample].tolist()) for v in (left, centres, widths))),
        set_aside=tuple(idle),
        ended_sound=tuple(runs.engines[place] for place in sound),
    )


def _best_fit(
    inputs: Floats,
    target: Floats,
    fold: Ints,
    penalties: Sequence[tuple[float, float]],
    progress: Progress,
) -> tuple[int, RidgeFit]:
    """With the number of wear indices, from none, that predicts best."""
    most, fits = (inputs.shape[1] - 1) // PER_INDEX, []
    for indices in range(most + 1):
        progress(0.4 + 0.55 * indices / (most + 1), "Testing on engines left out")
        used = inputs[:, : 1 + indices * PER_INDEX]
        fits.append(fit_ridge(used, target, fold, penalties, progress))
    best = int(np.argmin([fit.error for fit in fits]))
    return best, fits[best]


@dataclass(frozen=True, eq=False)
class Validation:
    """Rows of the histories, each judged by a model that had not seen its engine.

    With a cap, `estimate` and `error` are of the capped life left. The rest never are.
    """

    left: Floats
    estimate: Floats
    low: Floats
    high: Floats
    error: Floats

    def figures(self, rows: slice | np.ndarray = slice(None)) -> tuple[float, float, float]:
        """The RMSE, the share of 90 % intervals that held the truth, and their mean width."""
        held = (self.low <= self.left) & (self.left <= self.high)
        rmse, width = np.sqrt(np.mean(self.error[rows] ** 2)), (self.high - self.low)[rows].mean()
        return float(rmse), float(held[rows].mean()), float(width)


def validation(model: RemainingModel, cap: float | None = None) -> Validation:
    held = model.held_out
    left = np.array(held.left)
    quantiles = life_quantiles(model.calibration, np.array(held.centres), np.array(held.widths))
    estimate = best_estimates(quantiles, cap)
    error = estimate - np.minimum(left, cap or np.inf)
    return Validation(left, estimate, quantiles[:, LOW], quantiles[:, HIGH], error)
