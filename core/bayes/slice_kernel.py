"""Integrates the posterior across the scale, one shape at a time.

For a fixed shape the log posterior is concave in the level, whatever the records. So a slice has
one peak, which bracketing finds, and steps outward from it can be sized by how the slope bends.
The exception is a log-logistic life with late entry, whose slices can level off on one side. The
steps follow those too, since they end only where the density has fallen far.
"""

import math

import numpy as np

from core.arrays import Floats
from core.bayes.prior_kernel import PriorTerms, log_prior
from core.jit import kernel
from core.life.fast.surface_kernel import Terms, at_level, at_shape

_MOST_NODES = 300
"""On each side of the peak."""
_Slice = tuple[float, float, float]
"""Shape, log shape and log exposure."""


@kernel(uncounted=True)
def _height(
    terms: Terms, prior: PriorTerms, cut: _Slice, work: Floats, level: float
) -> tuple[float, float]:
    value, slope, _, _ = at_level(terms, cut[0], cut[1], cut[2], work, level)
    belief, _, pull = log_prior(prior, cut[0], cut[1], level)
    return value + belief, slope + pull


@kernel(uncounted=True)
def _peak(
    terms: Terms, prior: PriorTerms, cut: _Slice, work: Floats, guess: float, step: float
) -> tuple[float, float]:
    """A level within 0.01 of the top in height, and a rough standard deviation."""
    low = high = guess
    rise = fall = _height(terms, prior, cut, work, guess)[1]
    for _ in range(200):
        if rise < 0.0:
            high, fall, low = low, rise, low - step
            rise = _height(terms, prior, cut, work, low)[1]
        elif fall >= 0.0:
            low, rise, high = high, fall, high + step
            fall = _height(terms, prior, cut, work, high)[1]
        else:
            break
        step *= 3.0
    for turn in range(400):
        if not (high - low) * min(rise, -fall) > 0.01:
            break
        share = rise / (rise - fall)
        # Secants stall against an exponential wall, so every other step halves the bracket.
        middle = low + (high - low) * (share if turn % 2 == 0 and 0.01 < share < 0.99 else 0.5)
        if not low < middle < high:
            break
        slope = _height(terms, prior, cut, work, middle)[1]
        if slope >= 0.0:
            low, rise = middle, slope
        else:
            high, fall = middle, slope
    spread = max(math.sqrt((high - low) / (rise - fall)), 1e-3 * (high - low))
    return low if rise < -fall else high, spread


@kernel(uncounted=True)
def _level_within(nodes: Floats, start: int, end: int, share: float) -> float:
    """Where `share` of a cell's mass lies behind, taking the density as exponential across it."""
    rise = nodes[1, end] - nodes[1, start]
    way = math.log1p(share * math.expm1(rise)) / rise if abs(rise) > 1e-9 else share
    return nodes[0, start] + (nodes[0, end] - nodes[0, start]) * min(way, 1.0)


@kernel
def integrate_slices(
    terms: Terms,
    prior: PriorTerms,
    failures: float,
    log_shapes: Floats,
    bend: float,
    tails: Floats,
    work: Floats,
    log_masses: Floats,
    levels: Floats,
) -> None:
    """Fills each slice's log mass, and its quantiles of the level.

    `tails` are rising shares that end with 1/2. A row of `levels` gets the quantiles that leave
    those shares below, then those that leave them above. `bend` is the most that a cell's width
    times its change of slope may be, near the peak.
    """
    nodes = np.empty((3, 2 * _MOST_NODES + 1))
    masses = np.empty(2 * _MOST_NODES + 1)
    drop = 26.0 if len(tails) else 6.0
    for i in range(len(log_shapes)):
        shape = math.exp(log_shapes[i])
        exposure, _ = at_shape(terms, shape, work)
        cut = shape, log_shapes[i], exposure
        guess = exposure - math.log(failures + 0.5) if exposure > -math.inf else 0.0
        centre, spread = _peak(terms, prior, cut, work, guess, 1.0 / math.sqrt(failures + 1.0))
        top, top_slope = _height(terms, prior, cut, work, centre)
        log_masses[i] = top if top > -math.inf else -math.inf
        levels[i] = centre
        # So far down, rounding is larger than the differences that would be integrated.
        if not abs(top) < 1e13:
            continue
        first = last = _MOST_NODES
        nodes[0, first], nodes[1, first], nodes[2, first] = centre, 0.0, top_slope
        for side in (-1, 1):
            at, step = _MOST_NODES, spread * math.sqrt(bend)
            for _ in range(4 * _MOST_NODES):
                if nodes[1, at] < -drop or abs(at - _MOST_NODES) == _MOST_NODES:
                    break
                level = nodes[0, at] + side * step
                value, slope = _height(terms, prior, cut, work, level)
                bent = step * abs(slope - nodes[2, at])
                allowed = bend * (1.0 + 0.12 * nodes[1, at] ** 2)
                if not (bent <= allowed and value - top > nodes[1, at] - 30.0):
                    step *= 0.6
                    continue
                at += side
                nodes[0, at], nodes[1, at], nodes[2, at] = level, value - top, slope
                step *= min(1.5, 0.9 * math.sqrt(allowed / (bent + 1e-300)))
            first, last = min(first, at), max(last, at)
        total = 0.0
        for j in range(first, last):
            width, gap = nodes[0, j + 1] - nodes[0, j], abs(nodes[1, j + 1] - nodes[1, j])
            chord = -math.expm1(-gap) / gap if gap > 1e-9 else 1.0
            bulge = width * (nodes[2, j] - nodes[2, j + 1]) / (12.0 + gap * gap / 5.0)
            masses[j] = width * chord * math.exp(max(nodes[1, j], nodes[1, j + 1]) + bulge)
            total += masses[j]
        if not total > 0.0:
            continue
        log_masses[i] = top + math.log(total)
        # Each half is summed from its own end, so that small tails keep their digits.
        below, above, behind, ahead = first, last - 1, 0.0, 0.0
        for k in range(len(tails)):
            wanted = tails[k] * total
            while behind + masses[below] < wanted:
                behind += masses[below]
                below += 1
            while ahead + masses[above] < wanted:
                ahead += masses[above]
                above -= 1
            levels[i, -1 - k] = _level_within(
                nodes, above + 1, above, (wanted - ahead) / masses[above]
            )
            levels[i, k] = _level_within(nodes, below, below + 1, (wanted - behind) / masses[below])


@kernel(uncounted=True)
def mixture_tails(
    table: Floats, weights: Floats, scores: Floats, points: Floats, below: Floats, above: Floats
) -> None:
    """Adds the shares of a mixture that lie below and above each of the rising `points`.

    Each row of `table` holds one component's quantiles at the evenly spaced normal `scores`.
    """
    last, spacing = len(scores) - 1, scores[1] - scores[0]
    for i in range(len(weights)):
        k = 0
        for j in range(len(points)):
            x = points[j]
            if x <= table[i, 0]:
                above[j] += weights[i]
                continue
            if x >= table[i, last]:
                below[j] += weights[i]
                continue
            while table[i, k + 1] < x:
                k += 1
            width = table[i, k + 1] - table[i, k]
            before = table[i, k] - table[i, k - 1] if k > 0 else width
            after = table[i, k + 2] - table[i, k + 1] if k + 1 < last else width
            # A monotone cubic, so that the mixture's density has no steps.
            start, end = 2.0 * width / (before + width), 2.0 * width / (width + after)
            t = (x - table[i, k]) / width
            way = t + t * (1.0 - t) * ((start - 1.0) * (1.0 - t) - (end - 1.0) * t)
            score = scores[k] + spacing * way
            tail = 0.5 * math.erfc(abs(score) / math.sqrt(2.0))
            below[j] += weights[i] * (tail if score < 0 else 1.0 - tail)
            above[j] += weights[i] * (1.0 - tail if score < 0 else tail)
