"""The prior as kernels see it: a density in log shape and level."""

import math
from typing import NamedTuple

from core.jit import kernel


class PriorTerms(NamedTuple):
    """`log_rate` is log(scale rate * oldest age). A `scale_alpha` of 0 marks the weak prior.

    The weak prior is centred on a level of `shift` times the shape, which is zero unless the
    prior was made for other records.
    """

    shape_alpha: float
    shape_rate: float
    scale_alpha: float
    log_rate: float
    spread: float
    shift: float


@kernel(inline=True)
def log_prior(
    prior: PriorTerms, shape: float, log_shape: float, level: float
) -> tuple[float, float, float]:
    """Up to a constant, Jacobian included; then its derivatives by log shape and by level."""
    value = prior.shape_alpha * log_shape - prior.shape_rate * shape
    by_log_shape = prior.shape_alpha - prior.shape_rate * shape
    if prior.scale_alpha == 0.0:
        score = (level - prior.shift * shape) / prior.spread
        pull = score / prior.spread
        return value - 0.5 * score * score, by_log_shape + pull * prior.shift * shape, -pull
    log_scale = level / shape
    rated = math.exp(log_scale + prior.log_rate)
    pull = prior.scale_alpha - rated
    value += prior.scale_alpha * (log_scale + prior.log_rate) - rated - log_shape
    return value, by_log_shape - 1.0 - pull * log_scale, pull / shape
