"""A limited failing population: only a share of the units can fail at all."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.life.distributions.mixed import mixed_hazard
from core.life.distributions.model import LifeModel


@dataclass(frozen=True, eq=False)
class LimitedLife(LifeModel):
    """S = 1 - share + share * (the survival of the `weak` units)."""

    weak: LifeModel
    share: Floats

    @property
    def parameters(self) -> dict[str, Floats]:
        return {**self.weak.parameters, "share": self.share}

    def hazard(self, log_ages: Floats) -> Floats:
        return mixed_hazard(self.share, self.weak.hazard(log_ages))

    def hazard_slope(self, log_ages: Floats) -> Floats:
        return self._weak_survivors(log_ages) * self.weak.hazard_slope(log_ages)

    def log_density(self, log_ages: Floats) -> Floats:
        return np.log(self.share) + self.weak.log_density(log_ages)

    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        survival, density = self.weak.gradients(log_ages)
        by_share = np.expm1(-self.weak.hazard(log_ages)) * np.exp(self.hazard(log_ages))
        return (
            np.array([*(self._weak_survivors(log_ages) * survival), by_share]),
            np.array(np.broadcast_arrays(*density, 1 / self.share)),
        )

    def knots(self) -> Floats:
        return self.weak.knots()

    def log_age_at(self, hazards: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            failed = -np.expm1(-hazards) / self.share
            own = np.where(self.share < 1, -np.log1p(-np.fmin(failed, 1)), hazards)
        return self.weak.log_age_at(own)

    def log_mean(self) -> Floats:
        return np.where(self.share < 1, np.inf, self.weak.log_mean())

    def _weak_survivors(self, log_ages: Floats) -> Floats:
        """Their share of all the survivors."""
        left = self.share * np.exp(-self.weak.hazard(log_ages))
        return np.where(self.share < 1, left / np.maximum(1 - self.share + left, 1e-300), 1.0)
