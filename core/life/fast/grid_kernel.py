"""The log-likelihood at many levels of one shape, in loops that vectorise across the levels.

The symbols are those of `core.life.fast.surface_kernel`.
"""

import math

from core.arrays import Floats
from core.jit import kernel
from core.life.fast.exp_log import exp_parts, log_failure, quick_exp, quick_log
from core.life.fast.surface_kernel import BY_EXPOSURE, Terms, at_level, at_shape

ROOM_ROWS = 4
"""`room` has this many rows, and a column for each level."""
_RARE = 40.0
"""Below exp(-40), a cumulative hazard and its chance of failure are the same number."""
_MOST_FACTORS = 8
"""Each is at least exp(-2 * `_RARE`), so a product of this many cannot underflow."""


@kernel(uncounted=True)
def fill_row(terms: Terms, shape: float, work: Floats, room: Floats, heights: Floats) -> None:
    """The levels are in the first row of `room`."""
    levels, rates, chances, rests = room[0], room[1], room[2], room[3]
    exact, log_shape = terms.exact_count, math.log(shape)
    if terms.family != BY_EXPOSURE:
        for j in range(len(levels)):
            heights[j] = at_level(terms, shape, log_shape, 0.0, work, levels[j])[0]
        return
    exposure, _ = at_shape(terms, shape, work)
    base = exact * (log_shape - terms.log_oldest) + (shape - 1.0) * terms.exact_sum
    for j in range(len(levels)):
        heights[j] = base - exact * levels[j] - quick_exp(exposure - levels[j])
    size, factors = terms.found.shape[1] + terms.between.shape[1], 0
    for j in range(len(levels) if size else 0):
        rates[j] = quick_exp(-min(max(levels[j], -700.0), _RARE))
        chances[j], rests[j] = 1.0, 0.0
    for k in range(size):
        offset, count = work[0, k], work[2, k]
        if count == 1.0 and offset > -_RARE:
            # Single units' chances are multiplied, which spares each of them an exp and a log.
            reach = math.exp(offset)
            for j in range(len(levels)):
                s, p = exp_parts(-reach * rates[j])
                rests[j] += chances[j] * (s + s * p)
                chances[j] *= (1.0 - s) - s * p
            factors += 1
        elif count:
            for j in range(len(levels)):
                heights[j] += count * log_failure(offset - levels[j])[0]
        if factors == _MOST_FACTORS or (factors and k == size - 1):
            for j in range(len(levels)):
                # Near 1, a chance has lost the digits that its log is made of. Its rest has them.
                rest = rests[j]
                series = -rest * (1.0 + rest * (1 / 2 + rest * (1 / 3 + rest / 4)))
                # The second part makes up for holding the level at `_RARE`.
                value = quick_log(chances[j]) - factors * max(levels[j] - _RARE, 0.0)
                heights[j] += series if rest < 3e-4 else value
                chances[j], rests[j] = 1.0, 0.0
            factors = 0


@kernel(uncounted=True)
def fill_grid(
    terms: Terms, shapes: Floats, log_scales: Floats, work: Floats, room: Floats, out: Floats
) -> None:
    """`log_scales` are log(scale / oldest age)."""
    for i in range(len(shapes)):
        for j in range(len(log_scales)):
            room[0, j] = shapes[i] * log_scales[j]
        fill_row(terms, shapes[i], work, room, out[i])
