"""How far a likelihood-ratio bound must reach to keep its level, found by simulating the test.

With few failures the fitted scatter is too small, so the signed root of the deviance is not
standard normal. It stays close to normal, so its simulated mean and variance are enough.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.life.distributions.families import Family
from core.models.regression.fit import Regression
from core.models.regression.signed_root_kernel import climb_samples
from core.progress import SILENT, Progress
from core.recent import Recent

FEW_A_PARAMETER = 60
"""With fewer failures than this for each parameter, the plain bound misses too often."""
_SAMPLES, _ROWS_IN_ALL = (200, 1000), 30_000
_MOST_STOPS, _BATCH = 60, 50


def has_few_failures(fit: Regression) -> bool:
    return fit.data.failures < FEW_A_PARAMETER * fit.parameters


def can_calibrate(fit: Regression) -> bool:
    """The records do not tell when a unit found failed would have been inspected next.

    The simulation's kernel knows only a constant scatter.
    """
    return not fit.varying_scatter and bool((fit.data.exact | fit.data.running).all())


def calibrated_root(
    fit: Regression, row: Floats, confidence: float, progress: Progress = SILENT
) -> float:
    """The signed root at which the upper bound on row @ theta holds at this confidence.

    It is the normal quantile where no calibration is needed or possible.
    """
    plain = float(special.ndtri(confidence))
    if not (has_few_failures(fit) and can_calibrate(fit)):
        return plain
    # A censored test can be repeated only at its best fit, which flatters it just when the bound
    # would miss. Student's t allows for a scatter learnt from so few failures, and is the floor.
    freedom = max(fit.data.failures - fit.likelihood.size + 1, 2)
    least = plain if fit.family.fixed_shape else float(special.stdtrit(freedom, confidence))
    least = min(least, 1.3 * plain)
    tests, (thetas, peaks, scores, bends) = _repeats.get(fit, lambda: _repeated(fit, progress))
    # The root's distribution depends on the true z, and what matters is a truth at the bound. So
    # the question is moved to the age at which the simulated truth is about that.
    shift = plain * math.sqrt(row @ fit.maximum.covariance @ row) / fit.shape
    row = row + shift * fit.likelihood.shape_row()
    held = tests.climbed(fit, row, progress)[1]
    roots = np.sqrt(2 * np.maximum(peaks - held, 0)) * np.sign((fit.maximum.theta - thetas) @ row)
    if (kept := np.isfinite(roots)).sum() < 30:
        return least
    # Both have a mean of exactly zero, and between them explain most of the simulation's noise.
    along = fit.maximum.covariance @ row / math.sqrt(row @ fit.maximum.covariance @ row)
    controls = np.column_stack([scores @ along, (scores @ along) ** 2 + bends @ along @ along])
    powers = np.column_stack([roots, roots**2])[kept]
    slopes = np.linalg.lstsq(controls[kept] - controls[kept].mean(axis=0), powers)[0]
    mean, square = powers.mean(axis=0) - controls.mean(axis=0) @ slopes
    return max(float(mean + plain * math.sqrt(max(square - mean**2, 0.0))), least)


_Climbed = tuple[Floats, Floats, Floats, Floats]


@dataclass(frozen=True, eq=False)
class _SimulatedTests:
    """The arguments of `climb_samples`."""

    rows: Floats
    design: Floats
    starts: Ints

    def climbed(self, fit: Regression, held: Floats | None, progress: Progress) -> _Climbed:
        """From the truth, which is `fit`'s maximum, with `held` @ theta kept as it is there."""
        size, count = fit.likelihood.size, len(self.starts) - 1
        fixed = [] if held is None else [held]
        fixed += [fit.likelihood.shape_row()] if fit.family.fixed_shape else []
        free = np.linalg.svd(fixed)[2][len(fixed) :].T.copy() if fixed else np.eye(size)
        thetas, peaks = np.tile(fit.maximum.theta, (count, 1)), np.empty(count)
        found = thetas, peaks, np.empty((count, size)), np.empty((count, size, size))
        for first in range(0, count, _BATCH):
            progress.check()
            starts, parts = self.starts[first:], (a[first : first + _BATCH] for a in found)
            climb_samples(fit.family.code, self.rows, self.design, starts, free, *parts)
        return found


_repeats: Recent[tuple[_SimulatedTests, _Climbed]] = Recent(4)


def _repeated(fit: Regression, progress: Progress) -> tuple[_SimulatedTests, _Climbed]:
    """The test run again and again on the fitted model, from a fixed seed."""
    random, family, theta = np.random.default_rng(0), fit.family, fit.maximum.theta
    plan, units = _plan(fit, random)
    entry, stop, design = plan[:, 0], plan[:, 1], plan[:, 2:]
    samples = int(np.clip(_ROWS_IN_ALL / (fit.data.failures + len(plan)), *_SAMPLES))
    at_entry, chance = _failing(family, theta, plan)
    lost = random.binomial(units, chance, (samples, len(plan)))
    # Each sample has a row for each failure, then one for the survivors of each part of the plan.
    counts = np.hstack([lost, lost < units])
    sample, part = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), 2 * len(plan))
    running, part = np.divmod(part, len(plan))
    sound = at_entry[part] + np.log1p(-random.uniform(1e-12, 1, len(part)) * chance[part])
    with np.errstate(divide="ignore"):
        z = family.quantile_of_logs(np.log(-np.expm1(sound)), sound)
    ages = np.where(running, stop[part], (z + design[part] @ theta[:-1]) / theta[-1])
    count = np.where(running, units[part] - lost[sample, part], 1.0)
    rows = np.column_stack([ages, np.where(running, np.inf, 0.0), entry[part], count])
    starts = np.searchsorted(sample, np.arange(samples + 1))
    tests = _SimulatedTests(rows, np.ascontiguousarray(design[part]), starts)
    return tests, tests.climbed(fit, None, progress)


def _failing(family: Family, theta: Floats, plan: Floats) -> tuple[Floats, Floats]:
    """The log survival to each entry, and the chance of then failing before the stop."""
    z = theta[-1] * plan[:, :2].T - plan[:, 2:] @ theta[:-1]
    at_entry, at_stop = family.log_survival(np.clip(z, -700, 700))
    return at_entry, -np.expm1(at_stop - at_entry)


def _plan(fit: Regression, random: np.random.Generator) -> tuple[Floats, Ints]:
    """Rows of centred log entry, log stop and design, and how many units each has.

    A failed unit would have been stopped when one that outlived it was: at its own stress, if
    there is such a unit. With none at all, it would have run until it failed.
    """
    rows, failed = fit.likelihood.rows, fit.data.exact
    plan, units = np.column_stack([rows[:, 2], rows[:, 0], fit.likelihood.design]), rows[:, 3]
    stopped, counts = _merged(plan[~failed], units[~failed])
    if len(stopped) > _MOST_STOPS:
        # A few, picked by the failures that they expect, stand in for the rest.
        chance = np.maximum(_failing(fit.family, fit.maximum.theta, stopped)[1], 1e-12)
        expected = np.cumsum(counts * chance)
        each = expected[-1] / _MOST_STOPS
        picked = np.searchsorted(expected, each * (np.arange(_MOST_STOPS) + 0.5))
        stopped, counts = stopped[picked], each / chance[picked]
    for unit in (lost := plan[failed]):
        later = counts * (stopped[:, 1] >= unit[1])
        alike = later * (stopped[:, 2:] == unit[2:]).all(axis=1)
        odds = alike if alike.any() else later
        unit[1] = random.choice(stopped[:, 1], p=odds / odds.sum()) if odds.any() else np.inf
    plan, units = _merged(np.vstack([stopped, lost]), np.append(counts, units[failed]))
    return plan, np.maximum(np.rint(units), 1).astype(np.int64)


def _merged(plan: Floats, units: Floats) -> tuple[Floats, Floats]:
    distinct, which = np.unique(plan, axis=0, return_inverse=True)
    return distinct, np.bincount(which, units, len(distinct)).astype(float)
