"""Newton's method from many starts at once, each within a box and a trust region."""

from collections.abc import Callable

import numpy as np

from core.arrays import Floats, Ints
from core.progress import Progress

Evaluations = tuple[Floats, Floats, Floats]
"""A function's values, gradients and Hessians, with a first axis that follows the points."""


def with_hessians(
    slopes: Callable[[Floats], tuple[Floats, Floats]], points: Floats, central: bool = False
) -> Evaluations:
    """By differences of the gradients. `central` ones cost twice as much, and keep more digits."""
    count, size = points.shape
    step = 1e-5 if central else 1e-7
    moves = step * np.vstack([np.zeros(size), np.eye(size), *[-np.eye(size)] * central])
    values, gradients = slopes((points[:, None] + moves).reshape(-1, size))
    gradients = gradients.reshape(count, -1, size)
    behind = gradients[:, size + 1 :] if central else gradients[:, :1]
    with np.errstate(all="ignore"):
        hessians = (gradients[:, 1 : size + 1] - behind) / (step * (1 + central))
        return values[:: len(moves)], gradients[:, 0], (hessians + hessians.swapaxes(1, 2)) / 2


def is_peak(hessian: Floats) -> bool:
    """Whether the function falls away in every direction, and does not merely level off."""
    bends = -np.diag(hessian)
    if not (np.isfinite(hessian).all() and bends.min() > 1e-5):
        return False
    least = np.linalg.eigvalsh(-hessian / np.sqrt(np.outer(bends, bends)))[0]
    return bool(least > 1e-7 and np.linalg.eigvalsh(-hessian)[0] > 1e-5)


def climb(
    evaluate: Callable[[Floats, Ints], Evaluations],
    starts: Floats,
    box: Floats,
    progress: Progress,
    tolerance: float = 1e-9,
    most_steps: int = 150,
) -> tuple[Floats, Floats]:
    """Where each start ends, and the value there. It stops when a step would gain `tolerance`.

    `evaluate(points, which)` is told the starts' numbers, so each may have its own function.
    `box` holds the least and the greatest coordinates, for all the starts or for each.
    """
    low, high = (np.broadcast_to(ends, starts.shape) for ends in box)
    at, which = starts.clip(low, high), np.arange(len(starts))
    values, gradients, hessians = evaluate(at, which)
    radius = np.ones(len(at))
    for _ in range(most_steps):
        progress.check()
        which = which[np.isfinite(values[which]) & np.isfinite(hessians[which]).all(axis=(1, 2))]
        now, slope = at[which], gradients[which]
        free = np.where(slope > 0, now < high[which], now > low[which])
        curvatures, axes = np.linalg.eigh(hessians[which] * free[:, None] * free[:, :, None])
        along = np.einsum("pi,pij->pj", slope * free, axes)
        # Taking sizes keeps the step uphill where the surface bends the wrong way.
        moves = along / (np.maximum(abs(curvatures), abs(along) / radius[which, None]) + 1e-12)
        trial = now + np.einsum("pij,pj->pi", axes, moves) * free
        going = (along * moves).sum(axis=1) > tolerance
        which, trial, length = which[going], trial[going], abs(moves[going]).max(axis=1)
        if not which.size:
            break
        trial = trial.clip(low[which], high[which])
        found = evaluate(trial, which)
        better = found[0] > values[which]
        radius[which] = np.where(better, np.maximum(radius[which], 2 * length), length / 4)
        for kept, new in zip((at, values, gradients, hessians), (trial, *found), strict=True):
            kept[which[better]] = new[better]
    return at, values
