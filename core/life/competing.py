"""The reliability of a unit that fails by the first of several independent modes."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from core.arrays import Floats
from core.life import measures
from core.life.bounds.methods import Bounded, Confidence, link_with_error
from core.life.fit import LifeFit
from core.solvers import root_between


def combined_reliability(fits: Sequence[LifeFit], ages: Floats, confidence: Confidence) -> Bounded:
    """The product of the modes' reliabilities, with Fisher bounds on its log cumulative hazard."""
    link, error = _log_hazard(fits, ages)
    reach = -special.ndtri(confidence.tail) * error
    with np.errstate(over="ignore"):
        return Bounded(*np.exp(-np.exp([link, link + reach, link - reach])))


def combined_b_life(
    fits: Sequence[LifeFit], share: float, confidence: Confidence
) -> tuple[float, float, float]:
    """The age by which this share has failed of any mode, with Fisher bounds."""
    low, high = (
        min(math.log(fit.scale) + fit.family.quantile(part) / fit.shape for fit in fits)
        for part in (share / len(fits), share)
    )

    def excess(at: float) -> float:
        sound = sum(f.family.log_survival(f.shape * (at - math.log(f.scale))) for f in fits)
        return math.log1p(-share) - sound

    # The ends meet where there is one mode, and rounding could put the root just outside them.
    low = root_between(excess, low - 1e-6, high + 1e-6)
    nudge = 1e-4 / max(fit.shape for fit in fits)
    link, error = _log_hazard(fits, np.exp(low + nudge * np.array([-1.0, 0.0, 1.0])))
    with np.errstate(all="ignore"):
        reach = -special.ndtri(confidence.tail) * error[1] * 2 * nudge / (link[2] - link[0])
        value, least, most = np.exp([low, low - reach, low + reach])
    return float(value), float(least), float(most)


def _log_hazard(fits: Sequence[LifeFit], ages: Floats) -> tuple[Floats, Floats]:
    """The modes' estimates are independent, since their likelihoods share no parameter."""
    each = [link_with_error(fit, measures.further_risk(fit.family, 0.0, ages)) for fit in fits]
    links, errors = np.array(each).transpose(1, 0, 2)
    total = np.logaddexp.reduce(links)
    with np.errstate(invalid="ignore"):
        return total, np.sqrt(np.nansum((np.exp(links - total) * errors) ** 2, axis=0))
