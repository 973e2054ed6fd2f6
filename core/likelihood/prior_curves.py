"""The prior's densities of shape and of scale, for plotting."""

import math

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.prior import Prior
from core.life.contours import Curve

_POINTS = 80


def shape_density(alpha: float, rate: float) -> Curve:
    """(shapes, density) of a gamma prior, over nearly all of it."""
    low, high = special.gammaincinv(alpha, [0.001, 0.999]) / rate
    high = max(high, 1e-3 / rate)
    shapes = np.linspace(max(low, high / 200), high, _POINTS)
    return shapes, np.exp(_log_gamma_per_log(np.log(shapes * rate), alpha)) / shapes


def scale_density(prior: Prior) -> Curve:
    """(scales, probability for each tenfold range of scale), as suits a logarithmic axis."""
    if prior.scale_rate is None:
        offsets = np.linspace(-1, 1, _POINTS) * math.log(1e6)
        shares = (np.arange(100)[:, None] + 0.5) / 100
        steepness = special.gammaincinv(prior.shape_alpha, shares) / prior.shape_rate / prior.spread
        with np.errstate(over="ignore"):
            normals = steepness * np.exp(-((steepness * offsets) ** 2) / 2) / math.sqrt(2 * math.pi)
        log_scales, density = math.log(prior.oldest_age) + offsets, normals.mean(axis=0)
    else:
        ends = np.maximum(special.gammaincinv(prior.scale_alpha, [0.001, 0.9999]), [1e-12, 1e-3])
        logs = np.linspace(math.log(ends[0]), math.log(ends[1]), _POINTS)
        log_scales = logs - math.log(prior.scale_rate)
        density = np.exp(_log_gamma_per_log(logs, prior.scale_alpha))
    return np.exp(np.clip(log_scales, -700, 700)), density * math.log(10)


def _log_gamma_per_log(logs: Floats, alpha: float) -> Floats:
    return alpha * logs - np.exp(logs) - math.lgamma(alpha)
