"""Builds the table of log density, with error margins, that settles most Metropolis steps."""

from concurrent.futures import Executor

import numpy as np

from core.bayes.mcmc.metropolis_kernel import Squeeze, tabulate
from core.bayes.target_kernel import scratch_for
from core.bayes.targets import SampledModel
from core.life.fast.grid_kernel import ROOM_ROWS
from core.life.fast.surface import shapes_a_batch
from core.progress import Progress

WORTH_SQUEEZING = 10_000
"""Fewer steps than this take less time than the table would."""


def squeeze_for(
    model: SampledModel, steps: int, pool: Executor, threads: int, progress: Progress
) -> Squeeze:
    """Bilinear interpolation errs by an eighth of the second differences; the margin is half."""
    # Balances the cost of the table against that of the steps it leaves unsettled.
    side = min(round((400 * steps) ** 0.25), 180)
    left, right, low, high = map(float, model.box)
    along = np.arange(-1, side + 2) / side
    xs, ws = left + (right - left) * along, low + (high - low) * along
    life, heights = model.target.life, np.full((len(xs), len(ws)), np.nan)
    # Steeper shapes need every row, which costs more than a squeeze there would save.
    rows = int((life.centre + life.spread * xs <= np.log(life.few_terms.steepest)).sum())
    batch = min(shapes_a_batch(life.few_terms, len(ws)), rows // threads + 1)

    def fill(first: int) -> None:
        work, room = scratch_for(model.target).work, np.empty((ROOM_ROWS, len(ws)))
        for start in range(first * batch, rows, threads * batch):
            progress.check()
            part = slice(start, min(start + batch, rows))
            tabulate(life, model.target.prior, work, room, xs[part], ws, heights[part])

    list(pool.map(fill, range(threads)))
    with np.errstate(invalid="ignore", over="ignore"):
        nodes = heights[1:-1, 1:-1]
        bends = np.abs(np.diff(heights, 2, axis=0)[:, 1:-1]) + np.abs(np.diff(heights, 2)[1:-1])
        bends += 1e-6 + 1e-10 * np.abs(nodes)
        margin = np.maximum.reduce([bends[:-1, :-1], bends[1:, :-1], bends[:-1, 1:], bends[1:, 1:]])
        by_x, by_w = np.diff(nodes, axis=0), np.diff(nodes)
        parts = nodes[:-1, :-1], by_x[:, :-1], by_w[:-1], np.diff(by_x), margin / 2
        cells = np.stack(parts, axis=-1)
    # Every corner is in the margin, so that is finite only if the whole cell is.
    cells[~np.isfinite(margin)] = 0, 0, 0, 0, np.inf
    return Squeeze(cells, left, side / (right - left), low, side / (high - low))
