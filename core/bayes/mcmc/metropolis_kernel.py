"""Random-walk Metropolis for one life.

A step needs only to know which side of a random threshold the change in log density falls. A
table of the density with error margins (the squeeze) settles that for nearly every step, and the
exact density settles the rest. The chain is the same, draw for draw, with no squeeze at all.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.bayes.mcmc.chain_kernel import (
    CERTAIN,
    CLOSE,
    STEP,
    TUNE,
    UNSQUEEZED,
    Bytes,
    Chain,
    adapt_metric,
)
from core.bayes.prior_kernel import PriorTerms, log_prior
from core.bayes.target_kernel import MOST_LOG_SHAPE, Life, life_density, life_values, place
from core.jit import kernel
from core.life.fast.grid_kernel import fill_row

BEST_ACCEPTANCE = 0.35
"""The most efficient rate for a Gaussian in two dimensions."""
_INERTIA = 60.0


class Squeeze(NamedTuple):
    """`cells[i, j]` holds a cell's four bilinear coefficients, then its margin of error."""

    cells: Floats
    first_x: float
    cells_per_x: float
    first_w: float
    cells_per_w: float


NO_SQUEEZE = Squeeze(np.empty((0, 0, 5)), 0.0, 1.0, 0.0, 1.0)


@kernel(uncounted=True)
def tabulate(
    life: Life, prior: PriorTerms, work: Floats, room: Floats, xs: Floats, ws: Floats, out: Floats
) -> None:
    """`life_density` where the few terms hold. A row has one shape, whose sums it shares."""
    for i in range(len(xs)):
        log_shape, shape, middle, _, width, jacobian, _ = place(life, xs[i], 0.0)
        if abs(log_shape) < MOST_LOG_SHAPE:
            for j in range(len(ws)):
                room[0, j] = middle + width * ws[j]
            fill_row(life.few_terms, shape, work, room, out[i])
            for j in range(len(ws)):
                out[i, j] += log_prior(prior, shape, log_shape, room[0, j])[0] + jacobian


@kernel(inline=True, uncounted=True)
def _squeezed(squeeze: Squeeze, x: float, w: float) -> tuple[float, float]:
    """The log density and its margin, which is infinite off the table."""
    across = (x - squeeze.first_x) * squeeze.cells_per_x
    up = (w - squeeze.first_w) * squeeze.cells_per_w
    cells = squeeze.cells
    if not ((across >= 0) & (across < cells.shape[0]) & (up >= 0) & (up < cells.shape[1])):
        return 0.0, math.inf
    row, column = int(across), int(up)
    s, t, i, j = across - row, up - column, np.uint64(row), np.uint64(column)
    value = (cells[i, j, 0] + s * cells[i, j, 1]) + t * (cells[i, j, 2] + s * cells[i, j, 3])
    return value, cells[i, j, 4]


@kernel(uncounted=True)
def advance_metropolis(
    life: Life,
    prior: PriorTerms,
    squeeze: Squeeze,
    work: Floats,
    chain: Chain,
    schedule: Bytes,
    random: np.random.Generator,
    start: int,
    stop: int,
    halt: Bytes,
) -> None:
    """Takes steps `start` to `stop`, adapting while `schedule` lasts. `halt` abandons the chain."""
    position, root, tuning, trace = chain.position, chain.root, chain.tuning, chain.trace
    x, w, step = position[0], position[1], tuning[STEP]
    xx, wx, ww = step * root[0, 0], step * root[1, 0], step * root[1, 1]
    here, slack = life_density(life, prior, work, x, w)[0], 0.0
    shape, log_scale = life_values(life, x, w)
    squeezing = tuning[UNSQUEEZED] == 0.0
    for at in range(start, stop):
        first, second = random.standard_normal(), random.standard_normal()
        new_x, new_w = x + xx * first, w + (wx * first + ww * second)
        allowance = random.standard_exponential()
        there, margin = _squeezed(squeeze, new_x, new_w)
        adapting = at < len(schedule)
        if adapting or not (squeezing and abs(there - here + allowance) > margin + slack):
            if halt[0]:
                return
            guess, there = there, life_density(life, prior, work, new_x, new_w)[0]
            if abs(guess - there) > margin:
                # The margins are estimates. One that is seen to fail retires the squeeze.
                squeezing, tuning[UNSQUEEZED] = False, 1.0
            if slack > 0.0:
                here = life_density(life, prior, work, x, w)[0]
            margin = slack = 0.0
        gain = there - here
        accepted = gain + allowance > 0.0
        if accepted:
            x, w, here, slack = new_x, new_w, there, margin
            shape, log_scale = life_values(life, x, w)
        trace[0, at], trace[1, at], chain.acceptance[at] = shape, log_scale, CERTAIN * accepted
        if adapting:
            chance = math.exp(min(gain, 0.0)) if gain > -math.inf else 0.0
            step *= math.exp((chance - BEST_ACCEPTANCE) * 2.0 * (at + 10.0) ** -0.7)
            if schedule[at] != TUNE:
                position[0], position[1] = x, w
                adapt_metric(chain, schedule[at] == CLOSE, _INERTIA)
            xx, wx, ww = step * root[0, 0], step * root[1, 0], step * root[1, 1]
    position[0], position[1], tuning[STEP] = x, w, step
