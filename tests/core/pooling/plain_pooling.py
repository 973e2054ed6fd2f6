"""The pooled likelihood on a plain grid of levels, sharing no code with the kernels."""

import numpy as np
from scipy import special, stats

_Z = np.linspace(-9, 9, 3601)


def by_level(data, shape, log_scales):
    """Each record's log-likelihood, at each column of log scales."""
    lower, upper, entry = (
        v[:, None] for v in (np.maximum(data.lower, data.entry), data.upper, data.entry)
    )
    with np.errstate(all="ignore"):
        start, end, before = (
            np.exp(shape * (np.log(t) - log_scales)) for t in (lower, upper, entry)
        )
        exact = np.log(shape * start / lower)
        chance = np.where(lower == upper, exact, np.log(-np.expm1(start - end)))
    return data.count[:, None] * (chance - start + before)


def marginal(data, groups, shapes, centres, taus):
    """The log-likelihood and each group's mean u. `centres` are the log scales at u = 0."""
    count = groups.max() + 1
    total, means = 0.0, []
    for group, shape, tau in zip(
        range(count), *np.broadcast_arrays(shapes, taus, np.ones(count))[:2], strict=True
    ):
        own = groups == group
        logs = by_level(
            data.take(own), shape, np.broadcast_to(centres, len(data))[own, None] + tau * _Z
        )
        logs = logs.sum(axis=0) + stats.norm.logpdf(_Z) + np.log(_Z[1] - _Z[0])
        total += special.logsumexp(logs)
        means.append(tau * special.softmax(logs) @ _Z)
    return total, np.array(means)
