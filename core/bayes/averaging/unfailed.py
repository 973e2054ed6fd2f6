"""The Weibull life of units none of which has failed. It rests on what is assumed."""

import math

import numpy as np
from scipy import special

from core.bayes.averaging import rating
from core.bayes.averaging.digest import Digest
from core.bayes.averaging.forms import ShapeRange, shapes_at
from core.bayes.averaging.importance import even_points
from core.bayes.averaging.posterior import FormPosterior, demands_of
from core.life.distributions.families import WEIBULL

_DRAWS = 8192


def unfailed_posterior(
    digest: Digest, stated: ShapeRange | None, rated: rating.Rating | None
) -> FormPosterior:
    """With no rating, the prior is flat in the hazard itself, which is the cautious choice.

    At a known shape its limits are then the classical ones: 95 % sure that the records
    should have held fewer than 3 failures.
    """
    first, second = even_points(_DRAWS, 2, np.random.default_rng(0)).T[:, :, None]
    shapes, weights = shapes_at(special.ndtri(first), stated), np.ones(_DRAWS)
    ages, counts = digest.exposure.nodes, digest.exposure.counts
    top = ages.max(initial=digest.log_reference)
    exposure = np.maximum(np.exp(shapes * (ages - top)) @ counts, 1e-300)[:, None]
    if rated is None:
        log_scales = top + np.log(exposure / -np.log(second)) / shapes
    else:
        gaps = rating.SPREAD * special.stdtrit(rating.DEGREES, second)
        share = (
            WEIBULL.log_mean_factor(shapes)
            if rated.kind == "mean"
            else WEIBULL.quantile(0.1) / shapes
        )
        log_scales = math.log(rated.life) + gaps - share
        expected = exposure * np.exp(np.minimum(shapes * (top - log_scales), 300))
        weights = np.exp(expected.min() - expected[:, 0])
    lives = WEIBULL.lives(shapes, log_scales)
    return FormPosterior(lives, 1, weights / weights.sum(), demands_of(lives, digest))
