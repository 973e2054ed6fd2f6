"""Stepwise selection by an information criterion, on a factor of the training rows."""

import math
from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.engines.fitting.least_squares import COLLINEAR, outside, solve
from core.engines.fitting.model import LEAST_SIGMA, Step
from core.progress import SILENT, Progress


def step(action: str, term: int, squares: float, rows: int, size: int, penalty: float) -> Step:
    """The criterion is `rows * log(squares / rows) + penalty * size`."""
    squares = max(squares, rows * LEAST_SIGMA**2)
    criterion = rows * math.log(squares / rows) + penalty * size
    return Step(action, term, criterion, math.sqrt(squares / max(rows - size, 1)))


def stepwise(
    factor: Floats,
    target: Floats,
    rows: int,
    fixed: Sequence[int],
    free: Sequence[int],
    penalty: float,
    most: int,
    progress: Progress = SILENT,
) -> tuple[list[int], list[Step]]:
    """Choose at most `most` of the `free` columns to join the `fixed`, and say how.

    Each move is the one addition or removal that lowers the criterion most, so the search ends.
    Columns are taken to be standardised over some set of rows that includes these.
    """
    chosen: list[int] = []
    path: list[Step] = []
    while most > 0:
        progress.check()
        active = [*fixed, *chosen]
        basis = np.linalg.qr(factor[:, active])[0]
        residual = outside(basis, target)
        squares, size = float(residual @ residual), len(active)
        moves = []
        if len(chosen) < most and (others := [term for term in free if term not in chosen]):
            rest = outside(basis, factor[:, others])
            lengths = np.sum(rest**2, axis=0)
            lengths[lengths <= rows * COLLINEAR**2] = np.inf
            slopes = residual @ rest / lengths
            best = int(np.argmax(np.abs(slopes * (residual @ rest))))
            left = float(np.sum((residual - slopes[best] * rest[:, best]) ** 2))
            moves.append(step("add", others[best], left, rows, size + 1, penalty))
        if len(chosen) > 1:
            fit = solve(np.column_stack([factor[:, active], target]))
            costs = (fit.coefficients**2 / np.sum(fit.whitener**2, axis=1))[len(fixed) :]
            left = squares + float(costs.min())
            moves.append(step("drop", chosen[int(costs.argmin())], left, rows, size - 1, penalty))
        now = path[-1] if path else step("start", 0, squares, rows, size, penalty)
        move = min(moves, key=lambda move: move.criterion, default=now)
        if not move.criterion < now.criterion - 1e-6:
            break
        (chosen.append if move.action == "add" else chosen.remove)(move.term)
        path.append(move)
    return chosen, path
