"""Competing modes: every unit is open to them all, and the first to strike ends its life."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from core.arrays import Floats
from core.life.distributions.model import LifeModel, numbered


@dataclass(frozen=True, eq=False)
class CompetingLife(LifeModel):
    """S is the product of the `modes`' survivals, so their hazards add."""

    modes: tuple[LifeModel, ...]

    @property
    def parameters(self) -> dict[str, Floats]:
        return numbered(self.modes)

    def hazard(self, log_ages: Floats) -> Floats:
        return reduce(np.add, (mode.hazard(log_ages) for mode in self.modes))

    def hazard_slope(self, log_ages: Floats) -> Floats:
        return reduce(np.add, (mode.hazard_slope(log_ages) for mode in self.modes))

    def added_hazard(self, ages: Floats, usage: Floats) -> Floats:
        return reduce(np.add, (mode.added_hazard(ages, usage) for mode in self.modes))

    def log_density(self, log_ages: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self.hazard_slope(log_ages)) - log_ages - self.hazard(log_ages)

    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        whole = np.maximum(self.hazard_slope(log_ages), 1e-300)
        survivals, densities = [], []
        for mode in self.modes:
            survival, density = mode.gradients(log_ages)
            survivals.append(survival)
            densities.append(survival + (density - survival) * mode.hazard_slope(log_ages) / whole)
        return np.concatenate(survivals), np.concatenate(densities)

    def knots(self) -> Floats:
        return np.sort(np.hstack([mode.knots() for mode in self.modes]))

    def log_age_at(self, hazards: Floats) -> Floats:
        low, high = (
            reduce(np.minimum, (mode.log_age_at(part) for mode in self.modes))
            for part in (hazards / len(self.modes), hazards)
        )
        return self.log_age_between(hazards, low, high)
