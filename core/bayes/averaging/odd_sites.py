"""Finds the sites whose records hint at a Weibull shape of their own."""

import math

import numpy as np
from scipy import special

from core.bayes.averaging.digest import Digest
from core.bayes.averaging.forms import shapes_at
from core.life.distributions.families import WEIBULL

MOST_ODD = 4
_ODD_A_FLEET = 0.4
"""How many sites are expected to have their own shape, before the records are seen."""
_FEWEST_FAILURES = 3
_LEAST_ODDS = 0.2
# Beyond this shape times the width of a bin, the shared nodes misjudge a single site.
_RESOLVED = 1.5
_Z = np.linspace(-4, 3.5, 300)


def odd_sites(digest: Digest) -> tuple[tuple[int, ...], float]:
    """Those sites, and the log of the prior odds that just they have their own shapes.

    This is only a screen. It leaves each site's level free, and takes a failure in an interval to
    have come halfway through its hazard.
    """
    rows = digest.intervals
    owned = (rows.sites[:, None] == np.arange(digest.sites)) * rows.counts[:, None]
    failures = digest.failed.weights.sum(axis=0) + owned.sum(axis=0)
    candidates = failures > _FEWEST_FAILURES - 0.5
    if candidates.sum() < 2:
        return (), 0.0
    z = _Z[shapes_at(_Z, None) * digest.bin_width < _RESOLVED]
    shapes = shapes_at(z[:, None], None)
    lives = WEIBULL.lives(shapes, np.full_like(shapes, digest.log_reference))
    rates, exposures, within = digest.terms(lives)
    profiles = rates + np.log(np.maximum(within, 1e-300)) @ owned
    profiles -= failures * np.log(exposures + within @ owned / 2)
    profiles = np.where(failures > 0.5, np.where(np.isfinite(profiles), profiles, -1e15), 0.0)
    prior = special.log_softmax(-(z**2) / 2)[:, None]
    alone = special.logsumexp(prior + profiles, axis=0)
    log_odds = math.log(_ODD_A_FLEET / candidates.sum())
    found: list[int] = []
    while len(found) < MOST_ODD and candidates.sum() > 1:
        others = np.delete(profiles, found, axis=1).sum(axis=1, keepdims=True) - profiles
        together = special.logsumexp(special.log_softmax(prior + others, axis=0) + profiles, axis=0)
        # Of two sites, either is as odd as the other. The larger keeps the common shape.
        gains = np.where(candidates, alone - together - 1e-6 * np.log1p(digest.units), -np.inf)
        if not gains.max() + log_odds > math.log(_LEAST_ODDS):
            break
        found.append(int(gains.argmax()))
        candidates[found[-1]] = False
    return tuple(found), log_odds * len(found)
