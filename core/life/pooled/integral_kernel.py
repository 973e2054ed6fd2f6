"""The integral over one group's level, for every kind of record."""

import math
from typing import NamedTuple

from core.arrays import Floats
from core.jit import kernel
from core.life.group_integral_kernel import group_mode, group_nodes

NODES, WEIGHTS, FACTORS, HAZARDS, COUNTS, STEEPNESS, COEFFICIENTS, SLOPES = range(8)
"""The rows of `work`. A group's failures within intervals are in HAZARDS and COUNTS."""
_NO_SPREAD = 1e-6


class LevelRule(NamedTuple):
    """`step` and `depth` are those of `group_nodes`.

    Levels are normal, but for an `unusual_share` that scatter `unusual_spread` times as widely.
    """

    step: float
    depth: float
    unusual_share: float = 0.0
    unusual_spread: float = 1.0


@kernel(inline=True, uncounted=True)
def elasticity(hazard: float) -> float:
    """How the log of the chance of failing within a hazard moves with that hazard's log."""
    return hazard / math.expm1(hazard) if 0.0 < hazard < 700.0 else 1.0 * (hazard < 1.0)


@kernel(inline=True, uncounted=True)
def _height(failures: float, exposure: float, work: Floats, intervals: int, v: float) -> float:
    factor = math.exp(v)
    value = failures * v - exposure * factor
    for i in range(intervals):
        value += work[COUNTS, i] * math.log(-math.expm1(-work[HAZARDS, i] * factor))
    return value


@kernel(uncounted=True)
def _peak(
    failures: float, exposure: float, spread: float, work: Floats, intervals: int
) -> tuple[float, float]:
    """As `group_mode`. The integrand is log-concave, so a bracket keeps Newton's steps safe."""
    lost, reach = failures, exposure
    for i in range(intervals):
        lost += work[COUNTS, i]
        reach += work[COUNTS, i] * min(work[HAZARDS, i], 2.0) / 2
    v, low, high, bend = group_mode(lost, reach, spread)[0], -math.inf, math.inf, 1.0
    for _ in range(100):
        factor = math.exp(v)
        slope = failures - exposure * factor - v / spread**2
        bend = exposure * factor + 1 / spread**2
        for i in range(intervals):
            hazard = min(work[HAZARDS, i] * factor, 700.0)
            pull = elasticity(hazard)
            slope += work[COUNTS, i] * pull
            bend += work[COUNTS, i] * pull * (hazard + pull - 1.0)
        if not slope * slope > 1e-3 * bend:
            break
        low, high = (v, high) if slope > 0.0 else (low, v)
        after = v + max(min(slope / bend, 2.0), -2.0)
        v = after if low < after < high else (low + high) / 2
    return v, 1 / math.sqrt(bend)


@kernel(uncounted=True)
def _normal_nodes(
    failures: float,
    exposure: float,
    spread: float,
    rule: LevelRule,
    offset: float,
    work: Floats,
    intervals: int,
    nodes: Floats,
    weights: Floats,
) -> tuple[float, int]:
    """As `group_nodes`, with the failures within intervals too."""
    if spread < _NO_SPREAD:
        nodes[0], weights[0] = 0.0, 1.0
        return _height(failures, exposure, work, intervals, 0.0), 1
    if intervals == 0:
        step, depth = rule.step, rule.depth
        return group_nodes(failures, exposure, spread, step, offset, depth, nodes, weights)
    peak, deviation = _peak(failures, exposure, spread, work, intervals)
    width, size, total, top = rule.step * min(deviation, 0.5), 0, 0.0, 0.0
    for side in range(2):
        v = peak + (offset - side) * width
        while size < len(nodes) // (2 - side):
            height = _height(failures, exposure, work, intervals, v) - 0.5 * (v / spread) ** 2
            top = top if size else height
            if not height - top > -rule.depth:
                break
            nodes[size], weights[size] = v, math.exp(height - top)
            size, total, v = size + 1, total + weights[size], v + (1 - 2 * side) * width
    for at in range(size):
        weights[at] /= total
    return top + math.log(total * width / (spread * math.sqrt(2 * math.pi))), size


@kernel(uncounted=True)
def level_nodes(
    failures: float,
    exposure: float,
    spread: float,
    rule: LevelRule,
    offset: float,
    work: Floats,
    intervals: int,
) -> tuple[float, float, int]:
    """The log integral, its derivative by log `spread`, and how many nodes it left in `work`."""
    value, by_spread, size, room = -math.inf, 0.0, 0, work.shape[1] // 2
    for unusual in range(2 if rule.unusual_share else 1):
        wide = spread * (rule.unusual_spread if unusual else 1.0)
        nodes, weights = work[NODES, size : size + room], work[WEIGHTS, size : size + room]
        part, more = _normal_nodes(
            failures, exposure, wide, rule, offset, work, intervals, nodes, weights
        )
        part += math.log(rule.unusual_share if unusual else 1.0 - rule.unusual_share)
        value = max(value, part) + math.log1p(math.exp(-abs(value - part))) if unusual else part
        share = math.exp(part - value)
        by_spread *= 1.0 - share
        for at in range(size):
            work[WEIGHTS, at] *= 1.0 - share
        for at in range(more):
            weights[at] *= share
            if wide >= _NO_SPREAD:
                by_spread += weights[at] * ((nodes[at] / wide) ** 2 - 1.0)
        size += more
    return value, by_spread, size
