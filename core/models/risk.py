"""The chance of failing on the ramp or within a mission, and the loads and lives that follow."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.life.maximum import maximise, profile_bound
from core.models.ramp import log_either_fails
from core.models.regression.calibration import calibrated_root
from core.models.regression.fit import REACH, Regression, exp
from core.progress import SILENT, Progress
from core.solvers import root_between

USUAL_SHARES = (0.01, 0.1, 0.5)
_ANGLES = np.linspace(0, math.pi / 2, 361)


@dataclass(frozen=True, eq=False)
class Risk:
    """1 - S_R * S_H, always as its logarithm. The load on the ramp is `conditions[0]`.

    If `calibrated`, a fit with few failures gets a bound whose level is checked by simulation.
    """

    life: Regression
    strength: Regression | None = None
    calibrated: bool = True

    def _rows(self, conditions: Sequence[float], mission: float) -> tuple[Floats, Floats | None]:
        """Times `theta` of the fit at these conditions, z on hold; and z on the ramp."""
        hold = self.life.z_row(mission, conditions[: len(self.life.covariates)])
        if self.strength is None or conditions[0] <= 0:
            return hold, None
        return hold, self.strength.z_row(conditions[0], ())

    def _combined(self, hold_z: Any, ramp_z: Any) -> Any:
        if self.strength is None or ramp_z is None:
            return self.life.family.log_failure(hold_z)
        return log_either_fails(self.strength.family, ramp_z, self.life.family, hold_z)

    def of_draws(
        self, conditions: Sequence[float], mission: float, life: Floats, strength: Floats | None
    ) -> Any:
        """For any values of the two fits' `theta`, one a row. The scatter must be constant."""
        hold, ramp = self._rows(conditions, mission)
        ramp_z = None if ramp is None or strength is None else strength @ ramp
        return self._combined(life @ hold, ramp_z)

    def estimate(self, conditions: Sequence[float], mission: float) -> float:
        ramp, ramp_z = self._rows(conditions, mission)[1], None
        if self.strength is not None and ramp is not None:
            ramp_z = self.strength.maximum.theta @ ramp
        return float(self._combined(self._hold_z(conditions, mission), ramp_z))

    def _hold_z(self, conditions: Sequence[float], mission: float) -> float:
        own = conditions[: len(self.life.covariates)]
        return self.life.shape_at(own) * (math.log(mission) - self.life.log_scale(own))

    def parts(self, conditions: Sequence[float], mission: float) -> tuple[float, float]:
        """log F_R, and log F_H for a unit that has come through the ramp."""
        ramp = self._rows(conditions, mission)[1]
        on_hold = float(self.life.family.log_failure(self._hold_z(conditions, mission)))
        if self.strength is None or ramp is None:
            return -math.inf, on_hold
        return float(self.strength.family.log_failure(ramp @ self.strength.maximum.theta)), on_hold

    def bound(
        self,
        conditions: Sequence[float],
        mission: float,
        confidence: float,
        progress: Progress = SILENT,
    ) -> float:
        """The one-sided upper bound, profiled over the parameters of ramp and hold together."""

        def profile(fit: Regression, row: Floats) -> _Profile:
            root = float(special.ndtri(confidence))
            if self.calibrated:
                root = calibrated_root(fit, row, confidence, progress)
            return _Profile(fit, row, root, progress)

        hold, ramp = self._rows(conditions, mission)
        hold_profile = profile(self.life.at(conditions), hold)
        if self.strength is None or ramp is None:
            return float(self._combined(hold_profile.highest, None))
        ramp_profile = profile(self.strength, ramp)
        if math.isinf(hold_profile.highest + ramp_profile.highest):
            return 0.0
        # The two likelihoods share no parameter, so their deviances add: find the worst split.
        hold_z = hold_profile.by_share()(np.cos(_ANGLES))
        ramp_z = ramp_profile.by_share()(np.sin(_ANGLES))
        return float(self._combined(hold_z, ramp_z).max())


class _Profile:
    """The profile of z = row @ theta, from its estimate up to a signed root deviance `root`."""

    def __init__(self, fit: Regression, row: Floats, root: float, progress: Progress) -> None:
        self._fit, self._row, self._root, self._progress = fit, row, root, progress
        self._estimate = float(row @ fit.maximum.theta)
        error = math.sqrt(row @ fit.maximum.covariance @ row)
        self.highest = profile_bound(
            self._loglik, self._estimate, error, fit.loglik, root**2 / 2, REACH * error
        )

    def _loglik(self, z: float) -> float:
        fit = self._fit
        return maximise(fit.likelihood, [(self._row, z)], fit.maximum, self._progress).loglik

    def by_share(self) -> Callable[[Floats], Any]:
        """z by the share of `root`. It is nearly straight, so a quartic follows it."""
        z = np.linspace(self._estimate, self.highest, 5)
        inner = [math.sqrt(2 * max(self._fit.loglik - self._loglik(v), 0.0)) for v in z[1:-1]]
        powers = np.vander(np.array([0.0, *inner, self._root]) / self._root)
        coefficients = np.linalg.lstsq(powers, z)[0]
        return lambda share: np.polyval(coefficients, share)


def highest_load(
    risk: Risk,
    others: Sequence[float],
    mission: float,
    target: float,
    confidence: float,
    progress: Progress = SILENT,
) -> tuple[float, float]:
    """The highest stress at which the estimate, and then the bound, meets a target reliability.

    `others` are the conditions after the main stress. NaN where there is no such stress: life
    does not fall with it, or the bound stops improving before it reaches the target.
    """
    stress, likelihood = risk.life.covariates[0], risk.life.likelihood
    sign, goal = -1.0 if stress.law == "arrhenius" else 1.0, math.log1p(-target)
    if sign * risk.life.coefficients[1] >= 0:
        return math.nan, math.nan

    def load(severity: float) -> float:
        """Severity rises with the stress, in standard deviations of the tested regressor."""
        return float(stress.value_of(likelihood.means[0] + sign * severity * likelihood.spreads[0]))

    def crossing(log_risk: Callable[[tuple[float, ...]], float], start: float) -> float:
        def miss(severity: float) -> float:
            progress.check()
            if not stress.allows(np.float64(load(severity))):
                return math.nan
            try:
                return max(log_risk((load(severity), *others)), -1e6) - goal
            except InputError:  # A varying scatter cannot be followed this far.
                return math.nan

        near, near_miss = start, miss(start)
        step = -0.25 if near_miss > 0 else 0.25
        for _ in range(60):
            far_miss = miss(near + step)
            if far_miss * near_miss <= 0:
                return root_between(miss, near, near + step, 1e-6, misses=(near_miss, far_miss))
            # Past the end of the law, or past the bound's best: shorten the stride.
            if math.isnan(far_miss) or (step < 0 and far_miss > near_miss):
                step /= 4
                if abs(step) < 1e-3:
                    break
            else:
                near, near_miss, step = near + step, far_miss, 2 * step
                if abs(near) > 1e4:
                    break
        return math.nan

    best = crossing(lambda at: risk.estimate(at, mission), 0.0)
    if math.isnan(best):
        return math.nan, math.nan
    assured = crossing(lambda at: risk.bound(at, mission, confidence, progress), best)
    return load(best), math.nan if math.isnan(assured) else load(assured)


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
