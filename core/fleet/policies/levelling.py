"""Shares a fixed total of usage among the units so that the fewest are expected to fail.

A unit's risk is convex in its usage only while the hazard rises and the risk is low, so equal
marginal risks need not be a minimum. Branch and bound on each risk curve's lower convex hull
(Falk and Soland's method) finds the global one, and bounds the gap if it is stopped early.
"""

import heapq
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.fleet.units import Fleet
from core.formatting import number
from core.life.lives import Lives
from core.progress import SILENT, Progress

_MOST_ROWS = 2000
_SEARCH_CELLS = 1_000_000
_CLOSE_ENOUGH = 1e-5


@dataclass(frozen=True, eq=False)
class Levelling:
    """`rates` give `expected` failures. No plan on the search grid does better by over `gap`."""

    rates: Floats
    expected: float
    gap: float


def level_usage(
    fleet: Fleet, lives: Lives, horizon: float, cap: float, progress: Progress = SILENT
) -> Levelling:
    """The rates, from 0 to `cap`, with the fleet's present total and the fewest failures.

    Failures are those of the present units by `horizon`. Units of one row share one rate. If the
    present rates keep within the cap, the plan is never worse than they are.
    """
    even = fleet.total_rate / max(fleet.units, 1)
    if not cap >= even * (1 - 1e-12):
        raise InputError(
            f"Usage cannot be levelled under a cap of {number(cap)} a year: the same total needs "
            f"{number(even, 6)} from each unit. Raise the cap.",
            code="cap-too-low",
        )

    def failures(rates: Floats) -> float:
        usage = replace(fleet, rates=rates).usage_by(horizon)
        return float((fleet.counts * fleet.risks(lives, usage, progress)).sum())

    plans, gap = [fleet.rates] if fleet.rates.max(initial=0) <= cap else [], 0.0
    plans.append(np.full(len(fleet), min(even, cap)))
    if 0 < even < cap:
        # A unit's present rate has no bearing on its planned one, so it need not part the rows.
        rows, pool = replace(fleet, rates=plans[-1]).merged(_MOST_ROWS, progress)
        steps = np.linspace(0, 1, int(np.clip(8000 / len(rows), 64, 400)) + 1)
        grid = min(cap, fleet.total_rate) * steps**2
        usage = rows.unseen[:, None] + grid * horizon
        risks = lives.risk(rows.ages[:, None], usage, progress, rows.groups[:, None])
        rates, gap = _search(risks, grid, rows.counts, fleet.total_rate, progress)
        plans.append(rates[pool])
    costs = [failures(plan) for plan in plans]
    # The first within rounding, so that nothing is changed for no gain.
    best = next(i for i, cost in enumerate(costs) if cost <= min(costs) * (1 + 1e-12))
    return Levelling(plans[best], costs[best], gap)


@dataclass(frozen=True, eq=False)
class _Relaxed:
    """The best plan on the hulls. Only `row` is off the grid, and `split` would part its range."""

    bound: float
    cost: float
    rates: Floats
    row: int
    split: int | None


def _search(
    risks: Floats, grid: Floats, counts: Floats, total: float, progress: Progress
) -> tuple[Floats, float]:
    low, high = np.zeros(len(counts), dtype=np.int64), np.full(len(counts), len(grid) - 1)
    best = _relax(risks, grid, counts, total, low, high)
    queue, made = [(best.bound, 0, best, low, high)], 0
    most = max(6, _SEARCH_CELLS // risks.size)
    while queue and made < most and queue[0][0] < best.cost * (1 - _CLOSE_ENOUGH):
        _, _, node, low, high = heapq.heappop(queue)
        if node.split is None:
            continue
        below, above = high.copy(), low.copy()
        below[node.row] = above[node.row] = node.split
        for least, greatest in ((low, below), (above, high)):
            progress(min(made / most, 1), "Levelling usage")
            made += 1
            if counts @ grid[least] <= total <= counts @ grid[greatest]:
                child = _relax(risks, grid, counts, total, least, greatest)
                best = min(best, child, key=lambda plan: plan.cost)
                heapq.heappush(queue, (child.bound, made, child, least, greatest))
    return best.rates, max(best.cost - queue[0][0], 0.0) if queue else 0.0


def _relax(
    risks: Floats, grid: Floats, counts: Floats, total: float, low: Ints, high: Ints
) -> _Relaxed:
    """Put a price on usage, and adjust it until the units take up just the total between them."""
    steps, rows = np.arange(len(grid)), np.arange(len(counts))
    allowed = np.where((steps >= low[:, None]) & (steps <= high[:, None]), risks, np.inf)
    under, over = low, high
    for _ in range(200):
        # The price at which the two plans are equally good finds any hull point between them.
        room = counts @ (grid[over] - grid[under])
        price = counts @ (risks[rows, over] - risks[rows, under]) / room if room else 0.0
        taken = np.clip((allowed - price * grid).argmin(axis=1), under, over)
        if (taken == under).all() or (taken == over).all():
            break
        under, over = (taken, over) if counts @ grid[taken] <= total else (under, taken)
    room = counts * (grid[over] - grid[under])
    wanted = total - counts @ grid[under] - (np.cumsum(room) - room)
    share = np.clip(wanted / np.where(room > 0, room, 1), 0, 1) * (room > 0)
    rates = np.minimum(grid[under] + share * (grid[over] - grid[under]), grid[-1])
    hull = risks[rows, under] + share * (risks[rows, over] - risks[rows, under])
    row, bound = int(np.argmax(share * (1 - share))), float(counts @ hull)
    cost = bound + counts[row] * (np.interp(rates[row], grid, risks[row]) - hull[row])
    if over[row] - under[row] < 2:
        return _Relaxed(bound, cost, rates, row, None)
    split = np.clip(np.abs(grid - rates[row]).argmin(), under[row] + 1, over[row] - 1)
    return _Relaxed(bound, cost, rates, row, int(split))
