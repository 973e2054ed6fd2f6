"""The integral over one group's own level of hazard, which is normal in its log."""

import math

from core.arrays import Floats
from core.jit import kernel

MOST_NODES = 512
_HALF_LOG_2PI = 0.5 * math.log(2 * math.pi)


@kernel(inline=True, uncounted=True)
def group_mode(failures: float, exposure: float, spread: float) -> tuple[float, float]:
    """Where the integrand of `group_nodes` peaks, and its standard deviation there."""
    log_scaled = math.log(max(exposure * spread * spread, 1e-300))
    # y = v + log_scaled solves y + exp(y) = z, and from above Newton's steps cannot overshoot.
    z = log_scaled + failures * spread * spread
    y = z if z < 1.0 else math.log(z)
    bend = 1.0
    for _ in range(50):
        bend = 1.0 + math.exp(y)
        move = (y + bend - 1.0 - z) / bend
        y -= move
        if move * move * bend < 1e-2 * min(spread, 1.0):
            break
    return y - log_scaled, spread / math.sqrt(bend)


@kernel(uncounted=True)
def group_nodes(
    failures: float,
    exposure: float,
    spread: float,
    step: float,
    offset: float,
    depth: float,
    nodes: Floats,
    weights: Floats,
) -> tuple[float, int]:
    """The log integral of exp(failures * v - exposure * exp(v)) over v ~ Normal(0, spread^2).

    `exposure` is the number of failures that the group would expect at v = 0, and `spread` is
    above 0. The trapezoid rule takes steps of `step` standard deviations from the peak, moved by
    `offset` steps, until the integrand has fallen by `depth` in its log. With a uniform `offset`
    it is unbiased at any step, and a node picked by its weight is a draw of v.

    The second result says how many `nodes` and `weights` were filled. Those weights sum to 1.
    """
    peak, deviation = group_mode(failures, exposure, spread)
    # However wide the peak is, exp(v) cuts it off within about one unit of v.
    width = step * min(deviation, 0.7)
    start, precision = peak + offset * width, 0.5 / (spread * spread)
    expected, growth = exposure * math.exp(start), math.exp(width)
    top = failures * start - expected - precision * start * start
    nodes[0], weights[0] = start, 1.0
    size, total = 1, 1.0
    for side in range(2):
        move, factor = (width, growth) if side == 0 else (-width, 1.0 / growth)
        v, now, most = start, expected, len(nodes) // (2 - side)
        while size < most:
            v, now = v + move, now * factor
            height = failures * v - now - precision * v * v - top
            if not height > -depth:
                break
            nodes[size], weights[size] = v, math.exp(height)
            total += weights[size]
            size += 1
    for at in range(size):
        weights[at] /= total
    return top + math.log(total * width / spread) - _HALF_LOG_2PI, size
