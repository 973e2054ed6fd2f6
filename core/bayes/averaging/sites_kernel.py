"""Integrates each site's own level of hazard out of the likelihood, and draws it."""

import math

import numpy as np

from core.arrays import Floats, Ints
from core.jit import kernel
from core.life.group_integral_kernel import MOST_NODES, group_mode, group_nodes

UNUSUAL_SHARE, UNUSUAL_SPREAD = 0.1, 4.0
"""This share of sites scatter this many times as widely as the rest.

Under one normal law, twenty like sites would drag a single harsh one most of the way to them.
"""
_STEP, _DEPTH = 1.3, 9.0


@kernel(inline=True, uncounted=True)
def _intervals(hazards: Floats, counts: Floats, first: int, last: int, factor: float) -> float:
    """The log chance that these rows' units failed in their intervals."""
    total = 0.0
    for row in range(first, last):
        total += counts[row] * math.log(-math.expm1(-factor * hazards[row]))
    return total


@kernel(inline=True, uncounted=True)
def _matched(
    hazards: Floats, counts: Floats, first: int, last: int, factor: float
) -> tuple[float, float]:
    """The known failures and the exposure that give the slope and bend of `_intervals` there."""
    failures = bend = 0.0
    for row in range(first, last):
        added = min(max(factor * hazards[row], 1e-12), 50.0)
        slope = added / math.expm1(added)
        failures += counts[row] * slope * (added + slope)
        bend += counts[row] * slope * max(added + slope - 1.0, 0.0)
    return failures, bend / factor


@kernel(uncounted=True)
def _true_nodes(
    site: tuple[float, float, int, int],
    hazards: Floats,
    counts: Floats,
    spread: float,
    start: float,
    width: float,
    nodes: Floats,
    weights: Floats,
) -> tuple[float, int]:
    """As `group_nodes`, with the intervals' own likelihood, in steps of `width` from `start`."""
    failures, exposure, first, last = site
    size, top = 0, -math.inf
    for side in range(2):
        v = start - side * width
        while size < len(nodes) // (2 - side):
            factor = math.exp(v)
            height = failures * v - exposure * factor - 0.5 * (v / spread) ** 2
            height += _intervals(hazards, counts, first, last, factor)
            if not height > top - _DEPTH:
                break
            nodes[size], weights[size], top = v, height, max(top, height)
            size, v = size + 1, v + (1 - 2 * side) * width
    total = 0.0
    for at in range(size):
        weights[at] = math.exp(weights[at] - top)
        total += weights[at]
    for at in range(size):
        weights[at] /= total
    return top + math.log(total * width / (spread * math.sqrt(2 * math.pi))), size


@kernel
def integrate_sites(
    failures: Floats,
    exposures: Floats,
    within: Floats,
    counts: Floats,
    starts: Ints,
    spreads: Floats,
    uniforms: Floats,
    levels: Floats,
) -> Floats:
    """For each draw, the log of an unbiased estimate of the integral over every site's level.

    A site has `failures[site]` at known ages, and `exposures[draw, site]` is the hazard that its
    units were seen to survive. Its rows, from `starts[site]` to `starts[site + 1]`, are `counts`
    units that failed in an interval of hazard `within[draw, row]`. `uniforms` is [draw, site, 2].
    `levels[draw, site]` gets a draw of the log of the site's factor on the hazard.
    """
    nodes, weights = np.zeros((2, MOST_NODES)), np.zeros((2, MOST_NODES))
    totals, parts, sizes = np.zeros(len(spreads)), np.empty(2), np.empty(2, np.int64)
    for draw in range(len(spreads)):
        hazards = within[draw]
        for site in range(len(failures)):
            known, exposure = failures[site], exposures[draw, site]
            first, last = starts[site], starts[site + 1]
            more = added = v = deviation = 0.0
            for _ in range(8 if last > first else 0):
                more, added = _matched(hazards, counts, first, last, math.exp(v))
                peak, deviation = group_mode(known + more, exposure + added, 2 * spreads[draw])
                if abs(peak - v) < 0.5 * deviation:
                    break
                v = min(max(peak, v - 3.0), v + 3.0)
            # Where most of a small site was found failed, its level has a tail the match lacks.
            matches = deviation < 0.3 or added < 0.25 * exposure
            d, a, offset = known + more, exposure + added, uniforms[draw, site, 0] - 0.5
            for kind in range(2):
                spread = spreads[draw] * (UNUSUAL_SPREAD if kind else 1.0)
                if matches:
                    parts[kind], sizes[kind] = group_nodes(
                        d, a, spread, _STEP, offset, _DEPTH, nodes[kind], weights[kind]
                    )
                else:
                    peak, deviation = group_mode(d, a, spread)
                    rows, width = (known, exposure, first, last), _STEP * min(deviation, 0.7)
                    start = peak + offset * width
                    parts[kind], sizes[kind] = _true_nodes(
                        rows, hazards, counts, spread, start, width, nodes[kind], weights[kind]
                    )
            top = max(parts[0], parts[1])
            usual = (1 - UNUSUAL_SHARE) * math.exp(parts[0] - top)
            unusual = UNUSUAL_SHARE * math.exp(parts[1] - top)
            totals[draw] += top + math.log(usual + unusual)
            pick = uniforms[draw, site, 1] * (usual + unusual)
            kind, pick = (0, pick / usual) if pick < usual else (1, (pick - usual) / unusual)
            at = 0
            while at < sizes[kind] - 1 and pick > weights[kind, at]:
                pick -= weights[kind, at]
                at += 1
            v = levels[draw, site] = nodes[kind, at]
            if matches and last > first:
                # The intervals' own likelihood takes the place of the one that stood in for it.
                totals[draw] += _intervals(hazards, counts, first, last, math.exp(v))
                totals[draw] -= more * v - added * math.exp(v)
    return totals
