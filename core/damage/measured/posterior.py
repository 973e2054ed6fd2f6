"""Draws of a fitted path's parameters, so that intervals allow for the doubt about them.

The fixed effects and σ have flat priors, and are integrated out. The two standard deviations
between units are half-Cauchy, on the scale of the readings' own spread, and their correlation is
uniform. So all three deviations start alike from zero: two readings of a unit hardly tell noise
from a rate of its own, and a prior that favoured either would decide between them. What is left
has three to five dimensions, and is sampled by importance.
"""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.damage.measured.mixed import POWER, SPEED_UP, MixedModel, PathFit, Solved, climb
from core.damage.measured.paths import MANY_PAIRS
from core.progress import SILENT, Progress

_TAILS = 5
# In readings: how much a guess at the noise counts for.
_GUESS_WORTH = 2
_POWER_DOUBT, _SPEED_UP_DOUBT = 1.0, 3.0
_BOUNDS = np.array([(-12, 16), (-12, 16), (-7, 7), (-3, 3), (-8, 8)])


@dataclass(frozen=True, eq=False)
class PathDraws:
    """Equally weighted trials, each with its fixed effects and σ."""

    model: MixedModel
    trials: Floats
    effects: Floats
    noise: Floats

    @classmethod
    def at_maximum(cls, fit: PathFit) -> "PathDraws":
        return cls(fit.model, fit.trial[None], fit.effects[None], np.array([fit.noise]))


def path_draws(fit: PathFit, draws: int, progress: Progress = SILENT) -> PathDraws:
    """The same fit always gives the same draws."""
    model, random = fit.model, np.random.default_rng(1)
    readings, size = len(model.axes.y), len(model.free)
    usual_noise, bounds = max(fit.noise, model.axes.likely_noise), _BOUNDS[model.free]
    # Many pairs bound the noise by their scatter, and need no guess at it.
    guess = model.axes.likely_noise * ((np.diff(model.axes.starts) > 1).sum() < MANY_PAIRS)
    freedom = max(readings - model.fixed - 1, 1) + _GUESS_WORTH * bool(guess)
    scales = np.log([1.0, 1 / np.ptp(model.axes.x)])

    def solve(whole: Floats) -> Solved:
        solved = model.solve(whole, progress)
        return replace(solved, squares=solved.squares + _GUESS_WORTH * guess**2)

    def trials(points: Floats) -> Floats:
        """From the logs of the two deviations over σ, and the correlation's inverse tanh."""
        first, second, lean = np.exp(points[:, 0]), np.exp(points[:, 1]), points[:, 2]
        factor = first, second * np.tanh(lean), second / np.cosh(lean)
        return model.trials(np.column_stack([*factor, points[:, 3:]]))

    def height(points: Floats) -> Floats:
        whole = trials(points)
        solved = solve(whole)
        # A prior on the deviations over σ, and not on the deviations, would pull σ toward zero.
        between = points[:, :2] + np.log(model.variance(solved, freedom))[:, None] / 2
        prior = -np.log(np.cosh(between - scales)).sum(axis=1)
        prior -= 2 * np.log(np.cosh(points[:, 2]))
        prior -= (whole[:, POWER] / _POWER_DOUBT) ** 2 / 2
        prior -= (whole[:, SPEED_UP] / _SPEED_UP_DOUBT) ** 2 / 2
        volume = np.linalg.slogdet(solved.precision)[1] / 2
        return model.log_likelihood(solved, freedom) - volume + prior

    deviations = np.sqrt(np.diag(fit.covariance)) / usual_noise + 0.1
    start = np.array([*np.log(deviations), 0, *fit.trial[3:]])[model.free]
    middle = climb(height, start, bounds)
    steps = 0.01 * np.eye(size)
    corners = [a * steps[:, None] + b * steps for a, b in ((1, 1), (-1, -1), (1, -1), (-1, 1))]
    heights = height(middle + np.reshape(corners, (-1, size))).reshape(4, size, size)
    curvatures, turn = np.linalg.eigh((heights[2:].sum(axis=0) - heights[:2].sum(axis=0)) / 4e-4)
    spread = (turn / np.maximum(curvatures, 0.25)) @ turn.T

    tries = int(np.clip(5e6 / readings, 100, 2000))
    # The peak's curvature is a poor guide where units are few, so the first round only aims.
    for _ in range(1 + (tries > 500)):
        shocks = random.standard_normal((tries, size))
        shocks /= np.sqrt(random.chisquare(_TAILS, (tries, 1)) / _TAILS)
        points = middle + shocks @ np.linalg.cholesky(spread).T
        kept = points.clip(*bounds.T)
        logs = height(kept) + (_TAILS + size) / 2 * np.log1p((shocks**2).sum(axis=1) / _TAILS)
        weights = np.exp(logs - logs.max()) * np.where((kept == points).all(axis=1), 1, 1e-12)
        weights /= weights.sum()
        middle = weights @ kept
        spread = (kept - middle).T * weights @ (kept - middle) + spread / 5

    picks = np.searchsorted(np.cumsum(weights), (np.arange(draws) + 0.5) / draws)
    drawn = trials(kept[picks])
    solved = solve(drawn)
    noise = np.sqrt(model.variance(solved, random.chisquare(freedom, draws)))
    roots = np.linalg.cholesky(solved.precision).transpose(0, 2, 1)
    shifts = np.linalg.solve(roots, random.standard_normal((draws, model.fixed, 1)))[..., 0]
    return PathDraws(model, drawn, solved.effects + noise[:, None] * shifts, noise)
