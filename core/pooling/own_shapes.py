"""Finds the group, if any, whose failures show a shape of its own."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.pooling.fit import PooledFit, with_own_shape
from core.progress import SILENT, Progress

FEWEST_FAILURES = 5
_CLEAR = 0.02


@dataclass(frozen=True)
class OddShape:
    """`common` is the other groups' shape. `p` allows for the number of groups looked at."""

    group: int
    shape: float
    common: float
    p: float


def odd_shape(fit: PooledFit, failures: Floats, progress: Progress = SILENT) -> OddShape | None:
    """The group that a score test puts first, if a likelihood-ratio test bears that out."""
    shared = np.where(np.isin(np.arange(len(failures)), fit.own), 0, failures)
    able = (shared >= FEWEST_FAILURES) & (shared.sum() - shared >= FEWEST_FAILURES)
    if fit.alike.family.fixed_shape or not able.any():
        return None
    # Given the rest, groups are independent, so one nudge to all their shapes gives each bend.
    apart = fit.likelihood.with_own_shapes(range(len(failures)))
    first, nudge = apart.coefficients + 1, 1e-5 * fit.shape
    scores, moved = (
        apart.slopes(np.concatenate([fit.theta[:first], shapes, fit.theta[-1:]]))[1][first:-1]
        for shapes in (fit.shapes, fit.shapes + nudge)
    )
    gains = np.where(able, scores**2 / np.maximum((scores - moved) / nudge, 1e-12), -1)
    group = int(gains.argmax())
    try:
        freed = with_own_shape(fit, group, progress)
    except InputError:
        return None
    p = float(special.chdtrc(1, 2 * max(freed.loglik - fit.loglik, 0)) * able.sum())
    return OddShape(group, float(freed.shapes[group]), freed.shape, p) if p < _CLEAR else None
