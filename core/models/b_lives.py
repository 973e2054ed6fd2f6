"""The ages by which given shares fail in service, with their bounds."""

import math
from dataclasses import dataclass

from scipy import special

from core.life.maximum import maximise, profile_bound
from core.models.regression.calibration import calibrated_root
from core.models.regression.fit import exp
from core.models.risk import Risk
from core.progress import SILENT, Progress

USUAL_SHARES = (0.01, 0.1, 0.5)


@dataclass(frozen=True)
class ServiceLife:
    """Of the units that reach their load. Each bound is one-sided; 0 or infinite if absent."""

    share: float
    life: float
    low: float
    high: float


def service_life(
    risk: Risk,
    conditions: tuple[float, ...],
    share: float,
    confidence: float,
    progress: Progress = SILENT,
) -> ServiceLife:
    """The bounds are made as that on reliability is, so that the two agree."""
    fit = risk.life.at(conditions)
    z = float(fit.family.quantile(share))
    log_life = fit.log_scale(conditions) + z * fit.sigma
    at_one, by_log_age = fit.z_row(1.0, conditions), fit.likelihood.shape_row()
    row = at_one + log_life * by_log_age
    error = math.sqrt(row @ fit.maximum.covariance @ row) * fit.sigma

    def profile(log_age: float) -> float:
        held = at_one + log_age * by_log_age, z
        return maximise(fit.likelihood, [held], fit.maximum, progress).loglik

    def bound(side: float) -> float:
        root = float(special.ndtri(confidence))
        if risk.calibrated:
            near_the_bound = row + side * root * error * by_log_age
            root = calibrated_root(fit, -side * near_the_bound, confidence, progress)
        return float(exp(profile_bound(profile, log_life, side * error, fit.loglik, root**2 / 2)))

    return ServiceLife(share, float(exp(log_life)), bound(-1.0), bound(1.0))
