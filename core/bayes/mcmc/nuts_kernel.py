"""The No-U-Turn sampler with multinomial selection, as in Betancourt 2017 and Stan.

Momenta live in the space whitened by the chain's metric, where they are standard normal. The tree
is built without recursion: a stack holds each finished subtree that still waits for its sibling.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.bayes.compound_target_kernel import leap
from core.bayes.mcmc.chain_kernel import (
    ANCHOR,
    CERTAIN,
    CLOSE,
    DIVERGED,
    LOG_AVERAGE,
    SHORTFALL,
    STEP,
    TOO_DEEP,
    TUNE,
    TUNED,
    Bytes,
    Chain,
    adapt_metric,
)
from core.bayes.target_kernel import Scratch, Target, apart, log_density, record
from core.jit import kernel

MOST_DEPTH = 10
_DIVERGENCE = 1000.0
"""An error in the energy this large ends a trajectory, and is recorded."""
_POSITION, _GRADIENT, _MOMENTUM = range(3)
_BACK, _FRONT, _CANDIDATE, _CHOSEN = range(4)
_FIRST, _LAST, _SUM = range(3)
_GROWING, _WHOLE = MOST_DEPTH, MOST_DEPTH + 1


class Tree(NamedTuple):
    """`points[p]` is a position, gradient and momentum: the two ends, a candidate and the choice.

    `spans[s]` is a subtree's first momentum, last momentum and sum of momenta.
    """

    points: Floats
    spans: Floats


def tree_for(size: int) -> Tree:
    return Tree(apart(4, 3, size), apart(MOST_DEPTH + 2, 3, size))


@kernel(inline=True, uncounted=True)
def _copy(block: Floats, source: int, goal: int) -> None:
    for i in range(block.shape[2]):
        for part in range(3):
            block[goal, part, i] = block[source, part, i]


@kernel(inline=True, uncounted=True)
def _kick(points: Floats, end: int, root: Floats, step: float) -> float:
    """Half a step of the momentum. Gives the kinetic energy."""
    kinetic = 0.0
    for j in range(len(root)):
        force = 0.0
        for i in range(j, len(root)):
            force += root[i, j] * points[end, _GRADIENT, i]
        points[end, _MOMENTUM, j] += 0.5 * step * force
        kinetic += 0.5 * points[end, _MOMENTUM, j] ** 2
    return kinetic


@kernel(inline=True, uncounted=True)
def _leapfrog(
    target: Target, scratch: Scratch, points: Floats, end: int, root: Floats, step: float
) -> tuple[float, float]:
    """Moves one end on. Gives its log density and its energy."""
    _kick(points, end, root, step)
    for i in range(len(root)):
        for j in range(i + 1):
            points[end, _POSITION, i] += step * root[i, j] * points[end, _MOMENTUM, j]
    value = log_density(target, scratch, points[end, _POSITION], points[end, _GRADIENT])
    energy = _kick(points, end, root, step) - value
    return value, energy if energy < math.inf else math.inf


@kernel(inline=True, uncounted=True)
def _launch(points: Floats, random: np.random.Generator) -> float:
    """Puts both ends on the chosen point, with a fresh momentum. Gives the kinetic energy."""
    kinetic = 0.0
    for i in range(points.shape[2]):
        points[_CHOSEN, _MOMENTUM, i] = random.standard_normal()
        kinetic += 0.5 * points[_CHOSEN, _MOMENTUM, i] ** 2
    _copy(points, _CHOSEN, _BACK)
    _copy(points, _CHOSEN, _FRONT)
    return kinetic


@kernel(inline=True, uncounted=True)
def _join(spans: Floats, earlier: int) -> bool:
    """Extends the growing span back over an earlier one. False if the result has turned round.

    The two checks across the seam catch a turn that happens between the halves.
    """
    a = b = c = d = e = f = 0.0
    for i in range(spans.shape[2]):
        first, before, head = spans[earlier, 0, i], spans[earlier, 1, i], spans[earlier, 2, i]
        after, last, tail = spans[_GROWING, 0, i], spans[_GROWING, 1, i], spans[_GROWING, 2, i]
        a, b = a + first * (head + tail), b + last * (head + tail)
        c, d = c + first * (head + after), d + after * (head + after)
        e, f = e + before * (tail + before), f + last * (tail + before)
        spans[_GROWING, _FIRST, i], spans[_GROWING, _SUM, i] = first, head + tail
    return (a > 0) & (b > 0) & (c > 0) & (d > 0) & (e > 0) & (f > 0)


@kernel(uncounted=True)
def _transition(
    target: Target,
    scratch: Scratch,
    tree: Tree,
    root: Floats,
    step: float,
    value: float,
    random: np.random.Generator,
    halt: Bytes,
) -> tuple[float, float, int]:
    """Replaces the chosen point. Gives its log density, the mean acceptance and any event."""
    points, spans, size = tree.points, tree.spans, len(root)
    start_energy = _launch(points, random) - value
    for i in range(size):
        spans[_WHOLE, _SUM, i] = points[_CHOSEN, _MOMENTUM, i]
    # Weights are exp(floor - energy), with the floor lowered whenever they might overflow.
    floor, weight, accepted, leaves, candidate = start_energy, 1.0, 0.0, 0, value
    for depth in range(MOST_DEPTH):
        end = _FRONT if random.random() < 0.5 else _BACK
        for i in range(size):
            spans[_WHOLE, _FIRST, i] = points[1 - end, _MOMENTUM, i]
            spans[_WHOLE, _LAST, i] = points[end, _MOMENTUM, i]
        new_weight = 0.0
        for leaf in range(1 << depth):
            reached, energy = _leapfrog(
                target, scratch, points, end, root, step if end == _FRONT else -step
            )
            leaves += 1
            if energy - start_energy > _DIVERGENCE or halt[0]:
                return value, accepted / leaves, DIVERGED
            if floor - energy > 300.0:
                shrink = math.exp(energy - floor)
                floor, weight, new_weight = energy, weight * shrink, new_weight * shrink
            share = math.exp(floor - energy)
            chance = share if floor == start_energy else math.exp(start_energy - energy)
            accepted += min(chance, 1.0)
            new_weight += share
            if leaf == 0 or random.random() * new_weight < share:
                _copy(points, end, _CANDIDATE)
                candidate = reached
            for i in range(size):
                for part in range(3):
                    spans[_GROWING, part, i] = points[end, _MOMENTUM, i]
            level = 0
            while (leaf >> level) & 1:
                if not _join(spans, level):
                    return value, accepted / leaves, 0
                level += 1
            _copy(spans, _GROWING, level)
        # Favouring the new half moves further, and leaves the posterior unchanged.
        if random.random() * weight < new_weight:
            _copy(points, _CANDIDATE, _CHOSEN)
            value = candidate
        weight += new_weight
        if not _join(spans, _WHOLE):
            return value, accepted / leaves, 0
        _copy(spans, _GROWING, _WHOLE)
    return value, accepted / leaves, TOO_DEEP


@kernel(uncounted=True)
def _restart_step(
    target: Target,
    scratch: Scratch,
    points: Floats,
    chain: Chain,
    value: float,
    random: np.random.Generator,
) -> None:
    """Doubles or halves the step until one leapfrog is accepted about 4 times in 5."""
    tuning, factor = chain.tuning, 0.0
    for _ in range(60):
        before = _launch(points, random) - value
        after = _leapfrog(target, scratch, points, _FRONT, chain.root, tuning[STEP])[1]
        wanted = 2.0 if before - after > math.log(0.8) else 0.5
        if factor != 0.0 and wanted != factor:
            break
        factor = wanted
        tuning[STEP] *= factor
    tuning[ANCHOR] = math.log(10.0 * tuning[STEP])
    tuning[TUNED] = tuning[SHORTFALL] = tuning[LOG_AVERAGE] = 0.0


@kernel(uncounted=True)
def _tune_step(tuning: Floats, shortfall: float) -> None:
    """Dual averaging, with the constants of Hoffman and Gelman 2014."""
    tuning[TUNED] += 1.0
    n = tuning[TUNED]
    tuning[SHORTFALL] += (shortfall - tuning[SHORTFALL]) / (n + 10.0)
    log_step = tuning[ANCHOR] - tuning[SHORTFALL] * math.sqrt(n) / 0.05
    tuning[LOG_AVERAGE] += (log_step - tuning[LOG_AVERAGE]) * n**-0.75
    tuning[STEP] = math.exp(log_step)


@kernel(uncounted=True)
def advance_nuts(
    target: Target,
    scratch: Scratch,
    tree: Tree,
    chain: Chain,
    schedule: Bytes,
    wanted_acceptance: float,
    random: np.random.Generator,
    start: int,
    stop: int,
    halt: Bytes,
) -> None:
    """Takes steps `start` to `stop`, adapting while `schedule` lasts. `halt` abandons the chain."""
    points, position, tuning = tree.points, chain.position, chain.tuning
    for i in range(len(position)):
        points[_CHOSEN, _POSITION, i] = position[i]
    value = log_density(target, scratch, position, points[_CHOSEN, _GRADIENT])
    for at in range(start, stop):
        if at == 0 or (at <= len(schedule) and schedule[at - 1] == CLOSE):
            _restart_step(target, scratch, points, chain, value, random)
        value, acceptance, event = _transition(
            target, scratch, tree, chain.root, tuning[STEP], value, random, halt
        )
        if halt[0]:
            return
        if len(target.parts.leaps):
            chosen, slopes = points[_CHOSEN, _POSITION], points[_CHOSEN, _GRADIENT]
            value = leap(target.parts, scratch.work, chosen, slopes, value, random)
        for i in range(len(position)):
            position[i] = points[_CHOSEN, _POSITION, i]
        record(target, scratch, position, chain.trace, at)
        chain.acceptance[at], chain.events[at] = int(CERTAIN * acceptance + 0.5), event
        if at < len(schedule):
            _tune_step(tuning, wanted_acceptance - acceptance)
            if schedule[at] != TUNE:
                adapt_metric(chain, schedule[at] == CLOSE, 5.0 + len(position))
            if at == len(schedule) - 1:
                tuning[STEP] = math.exp(tuning[LOG_AVERAGE])
