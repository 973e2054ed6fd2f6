"""A life with a threshold: no unit fails before that age. Of a Weibull, the third parameter."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.life.distributions.model import LifeModel


@dataclass(frozen=True, eq=False)
class ThresholdLife(LifeModel):
    """S(age) is the survival of `after` at age - `threshold`. `after` is a life of one family."""

    after: LifeModel
    threshold: Floats

    @property
    def parameters(self) -> dict[str, Floats]:
        return {**self.after.parameters, "threshold": self.threshold}

    def hazard(self, log_ages: Floats) -> Floats:
        return self.after.hazard(self._beyond(log_ages))

    def hazard_slope(self, log_ages: Floats) -> Floats:
        begun, beyond = self._begun(log_ages)
        stretch = np.exp(np.where(begun, log_ages - beyond, -np.inf))
        return np.minimum(self.after.hazard_slope(beyond), 1e280) * stretch

    def log_density(self, log_ages: Floats) -> Floats:
        begun, beyond = self._begun(log_ages)
        return np.where(begun, self.after.log_density(beyond), -np.inf)

    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        begun, beyond = self._begun(log_ages)
        survival, density = self.after.gradients(beyond)
        # Raising the threshold shortens the log age, which is as lengthening the log scale.
        pull = np.exp(-beyond)
        return (
            np.where(begun, [*survival, survival[1] * pull], 0.0),
            np.where(begun, [*density, (density[1] + 1) * pull], 0.0),
        )

    def knots(self) -> Floats:
        later = np.logaddexp(self._log_threshold, self.after.knots())
        # The table's first piece runs back without end, so it must start from no hazard.
        before = np.where(self.threshold > 0, self._log_threshold - 1e-9, later[:, :1] - 1)
        return np.hstack([before, later])

    def log_age_at(self, hazards: Floats) -> Floats:
        return np.logaddexp(self._log_threshold, self.after.log_age_at(hazards))

    def log_mean(self) -> Floats:
        return np.logaddexp(self._log_threshold, self.after.log_mean())

    @property
    def _log_threshold(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self.threshold)

    def _beyond(self, log_ages: Floats) -> Floats:
        """log(age - threshold), and -inf until then."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return log_ages + np.log(-np.expm1(np.fmin(self._log_threshold - log_ages, 0)))

    def _begun(self, log_ages: Floats) -> tuple[Flags, Floats]:
        """Whether each age is past the threshold, and `_beyond` with a harmless 0 where not."""
        beyond = self._beyond(log_ages)
        begun = beyond > -np.inf
        return begun, np.where(begun, beyond, 0.0)
