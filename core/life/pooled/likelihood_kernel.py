"""The log-likelihood of Weibull lives in groups, with each group's level integrated out.

A unit's log cumulative hazard is shape * y - design @ coefficients + v, where y is its centred log
age and v its group's level. `theta` is the coefficients, the shapes and the levels' spread.
Where a group has its own shape, its slopes scale with that, so that a term shortens every group's
life alike.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.jit import kernel
from core.life.pooled.integral_kernel import (
    COEFFICIENTS,
    COUNTS,
    FACTORS,
    HAZARDS,
    NODES,
    SLOPES,
    STEEPNESS,
    WEIGHTS,
    LevelRule,
    elasticity,
    level_nodes,
)

_ROOM = 8192


class Grouped(NamedTuple):
    """Records sorted by group. A cell holds those of one group that share a design row.

    A span of age is its upper y, its length in y (inf from new) and its count. Ranges run from
    one row's start to the next row's.

    `groups`: the first cell, the first interval, and which shape is the group's.
    `failed`: by group, the count of exact failures, their summed y and their summed design.
    `cells`: the first row of `spans`, and the cell's entry in `tables` or -1.
    `designs`: by cell, the oldest y and then the design.
    `spans`: the ages survived, with y counted from the cell's oldest.
    `tables`: the first log shape and the gap, then by knot the result of `cell_sum`.
    `intervals`: the span within which units failed, and then their design.
    """

    groups: Ints
    failed: Floats
    cells: Ints
    designs: Floats
    spans: Floats
    tables: Floats
    intervals: Floats


def work_shape(data: Grouped) -> tuple[int, int]:
    """Of the room that the kernels need."""
    longest = int(np.diff(data.groups[:, 1]).max(initial=0))
    return SLOPES + 1, max(_ROOM, longest, data.failed.shape[1])


@kernel(inline=True, uncounted=True)
def _within(shape: float, length: float) -> tuple[float, float]:
    """The share of the hazard at a span's end that lies within it, and its slope by the shape."""
    if length == math.inf:
        return 1.0, 0.0
    share = -math.expm1(-shape * length)
    return share, length * (1.0 - share)


@kernel(inline=True, uncounted=True)
def cell_sum(spans: Floats, first: int, last: int, shape: float) -> tuple[float, float]:
    """The log of the hazard summed over these spans, and its derivative by log shape."""
    total = slope = 0.0
    for i in range(first, last):
        end = spans[i, 2] * math.exp(shape * spans[i, 0])
        share, by_shape = _within(shape, spans[i, 1])
        total, slope = total + end * share, slope + end * (share * spans[i, 0] + by_shape)
    return math.log(total), shape * slope / total


@kernel(inline=True, uncounted=True)
def _looked_up(data: Grouped, cell: int, shape: float, log_shape: float) -> tuple[float, float]:
    """`cell_sum`, by cubic Hermite interpolation where the cell's table reaches."""
    table, tables = data.cells[cell, 1], data.tables
    if table >= 0:
        gap = tables[table, 0, 1]
        along = (log_shape - tables[table, 0, 0]) / gap + 1.0
        if 1.0 <= along < tables.shape[1] - 1:
            knot = int(along)
            t, rise = along - knot, tables[table, knot + 1, 0] - tables[table, knot, 0]
            before, after = gap * tables[table, knot, 1], gap * tables[table, knot + 1, 1]
            second, third = 3 * rise - 2 * before - after, before + after - 2 * rise
            value = tables[table, knot, 0] + t * (before + t * (second + t * third))
            return value, (before + t * (2 * second + 3 * t * third)) / gap
    return cell_sum(data.spans, data.cells[cell, 0], data.cells[cell + 1, 0], shape)


@kernel
def fill_tables(data: Grouped) -> None:
    for cell in range(len(data.designs)):
        if data.cells[cell, 1] >= 0:
            table = data.tables[data.cells[cell, 1]]
            first, last = data.cells[cell, 0], data.cells[cell + 1, 0]
            for knot in range(1, len(table)):
                shape = math.exp(table[0, 0] + (knot - 1) * table[0, 1])
                table[knot, 0], table[knot, 1] = cell_sum(data.spans, first, last, shape)


@kernel(uncounted=True)
def _group(
    data: Grouped,
    group: int,
    theta: Floats,
    rule: LevelRule,
    offset: float,
    work: Floats,
    gradient: Floats,
) -> tuple[float, int]:
    """One group's log-likelihood, and how many nodes it left in `work`. Adds to `gradient`."""
    p, own = data.failed.shape[1] - 2, data.failed.shape[1] - 2 + data.groups[group, 2]
    shape, spread, failures = theta[own], theta[-1], data.failed[group, 0]
    log_shape, ratio = math.log(shape), shape / theta[p]
    exposure = by_shape = 0.0
    for j in range(p):
        work[COEFFICIENTS, j], work[SLOPES, j] = theta[j] * (ratio if j else 1.0), 0.0
    for cell in range(data.groups[group, 0], data.groups[group + 1, 0]):
        z, slope = _looked_up(data, cell, shape, log_shape)
        z += shape * data.designs[cell, 0]
        for j in range(p):
            z -= data.designs[cell, 1 + j] * work[COEFFICIENTS, j]
        hazard = math.exp(z)
        exposure += hazard
        by_shape += hazard * (data.designs[cell, 0] + slope / shape)
        for j in range(p):
            work[SLOPES, j] += hazard * data.designs[cell, 1 + j]
    first, rows = data.groups[group, 1], data.intervals
    intervals = data.groups[group + 1, 1] - first
    for i in range(intervals):
        z = shape * rows[first + i, 0]
        for j in range(p):
            z -= rows[first + i, 3 + j] * work[COEFFICIENTS, j]
        share, slope = _within(shape, rows[first + i, 1])
        work[HAZARDS, i], work[COUNTS, i] = share * math.exp(z), rows[first + i, 2]
        work[STEEPNESS, i] = rows[first + i, 0] + slope / share
    value, by_spread, size = level_nodes(
        failures, exposure, abs(spread), rule, offset, work, intervals
    )
    factor = 0.0
    for at in range(size):
        work[FACTORS, at] = math.exp(min(work[NODES, at], 700.0))
        factor += work[WEIGHTS, at] * work[FACTORS, at]
    for j in range(p):
        work[SLOPES, j] = factor * work[SLOPES, j] - data.failed[group, 2 + j]
    for i in range(intervals):
        pull = 0.0
        for at in range(size):
            pull += work[WEIGHTS, at] * elasticity(work[HAZARDS, i] * work[FACTORS, at])
        gradient[own] += work[COUNTS, i] * pull * work[STEEPNESS, i]
        for j in range(p):
            work[SLOPES, j] -= work[COUNTS, i] * pull * rows[first + i, 3 + j]
    value += failures * log_shape + shape * data.failed[group, 1]
    gradient[own] += failures / shape + data.failed[group, 1] - factor * by_shape
    for j in range(p):
        value -= data.failed[group, 2 + j] * work[COEFFICIENTS, j]
        gradient[j] += work[SLOPES, j] * (ratio if j else 1.0)
        if j and own != p:
            gradient[own] += work[SLOPES, j] * work[COEFFICIENTS, j] / shape
            gradient[p] -= work[SLOPES, j] * work[COEFFICIENTS, j] / theta[p]
    gradient[-1] += by_spread / spread if spread else 0.0
    return value, size


@kernel(uncounted=True)
def pooled_log_likelihood(
    data: Grouped, theta: Floats, rule: LevelRule, work: Floats, gradient: Floats
) -> float:
    """Densities are those of log age. It is even in the spread. Fills `gradient`."""
    gradient[:] = 0.0
    value = 0.0
    for group in range(len(data.failed)):
        value += _group(data, group, theta, rule, 0.0, work, gradient)[0]
    if not abs(value) < math.inf:
        gradient[:] = 0.0
        return -math.inf
    return value


@kernel(uncounted=True)
def fill_levels(
    data: Grouped,
    thetas: Floats,
    rule: LevelRule,
    chances: Floats,
    work: Floats,
    gradient: Floats,
    levels: Floats,
) -> None:
    """Each group's mean level at each theta or, given two uniform `chances` for each, a draw."""
    for draw in range(len(thetas)):
        for group in range(len(data.failed)):
            offset = chances[draw, group, 0] - 0.5 if chances.size else 0.0
            size = _group(data, group, thetas[draw], rule, offset, work, gradient)[1]
            level = below = 0.0
            for at in range(size):
                if not chances.size:
                    level += work[WEIGHTS, at] * work[NODES, at]
                elif below <= chances[draw, group, 1]:
                    level, below = work[NODES, at], below + work[WEIGHTS, at]
            levels[draw, group] = level
