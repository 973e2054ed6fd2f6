"""Slow, obvious twins that share no code with what they check."""

import numpy as np
from scipy import special, stats


def log_likelihood(data, shape, log_scales):
    """Row by row, for one shape and many scales."""
    lower = np.maximum(data.lower, data.entry)[:, None]
    upper, entry = data.upper[:, None], data.entry[:, None]
    with np.errstate(all="ignore"):
        low, high, start = (np.exp(shape * (np.log(t) - log_scales)) for t in (lower, upper, entry))
        log_hazard = np.log(shape / upper) + shape * (np.log(upper) - log_scales)
        rows = start - low + np.where(lower == upper, log_hazard, np.log(-np.expm1(low - high)))
    return data.count @ np.where(np.isnan(rows), -1e300 / data.count.sum(), rows)


def log_prior(prior, shape, log_scales):
    """A density in log shape and log scale."""
    value = stats.gamma.logpdf(shape, prior.shape_alpha, scale=1 / prior.shape_rate) + np.log(shape)
    if prior.scale_rate is None:
        spread = prior.spread / shape
        return value + stats.norm.logpdf(log_scales, np.log(prior.oldest_age), spread)
    return value + stats.loggamma.logpdf(log_scales + np.log(prior.scale_rate), prior.scale_alpha)


def shares_below(data, prior, mesh, shapes, mean_lives, rows=300, columns=1200):
    """P(shape < each) and P(mean life < each), by trapezoids.

    The mesh gives only the region, which is widened, and the heights at its edge must vanish.
    """
    steps = np.linspace(mesh.steps[0] - 0.1, mesh.steps[-1] + 0.1, rows)
    log_shapes = mesh.centre + mesh.width * np.sinh(steps)
    first, last = (np.interp(steps, mesh.steps, mesh.levels[:, k]) for k in (0, -1))
    log_masses, below = np.empty(rows), np.empty((rows, len(mean_lives)))
    for i, shape in enumerate(np.exp(log_shapes)):
        room = 0.2 * (last[i] - first[i])
        logs = mesh.log_oldest + np.linspace(first[i] - room, last[i] + room, columns) / shape
        with np.errstate(over="ignore"):
            heights = log_likelihood(data, shape, logs) + log_prior(prior, shape, logs)
        density = np.exp(heights - heights.max())
        sums = np.concatenate([[0], np.cumsum(density[1:] + density[:-1])])
        log_masses[i] = heights.max() + np.log(sums[-1] * (logs[1] - logs[0]) * np.cosh(steps[i]))
        with np.errstate(divide="ignore"):
            wanted = np.log(mean_lives) - special.gammaln(1 + 1 / shape)
        below[i] = np.interp(wanted, logs, sums / sums[-1])
    weights = special.softmax(log_masses)
    assert max(weights[0], weights[-1]) < 1e-8
    of_shape = np.interp(np.log(shapes), log_shapes, np.cumsum(weights) - weights / 2)
    return of_shape, weights @ below
