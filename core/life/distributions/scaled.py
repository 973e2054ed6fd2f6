"""A life whose hazard is a multiple of another's: the same wear, at a harsher or a kinder site."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.life.distributions.model import LifeModel
from core.life.distributions.weibull import WeibullLife


def with_hazard_times(model: LifeModel, log_factors: Floats) -> LifeModel:
    """`log_factors` is [draw, group]. For a Weibull life this is a change of scale."""
    if isinstance(model, WeibullLife):
        return replace(model, log_scales=model.log_scales - log_factors / model.shapes)
    return ScaledLife(model, np.exp(log_factors.clip(-100, 100)))


@dataclass(frozen=True, eq=False)
class ScaledLife(LifeModel):
    base: LifeModel
    factors: Floats

    @property
    def parameters(self) -> dict[str, Floats]:
        return {**self.base.parameters, "factor": self.factors}

    def hazard(self, log_ages: Floats) -> Floats:
        return np.minimum(self.base.hazard(log_ages), 1e250) * self.factors

    def hazard_slope(self, log_ages: Floats) -> Floats:
        return np.minimum(self.base.hazard_slope(log_ages), 1e250) * self.factors

    def added_hazard(self, ages: Floats, usage: Floats) -> Floats:
        return np.minimum(self.base.added_hazard(ages, usage), 1e250) * self.factors

    def log_density(self, log_ages: Floats) -> Floats:
        return np.log(self.hazard_slope(log_ages)) - self.hazard(log_ages) - log_ages

    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        survival, density = self.base.gradients(log_ages)
        by_factor = self.base.log_survival(log_ages)
        return (
            np.array(np.broadcast_arrays(*(self.factors * survival), by_factor)),
            np.array(
                np.broadcast_arrays(
                    *(density + (self.factors - 1) * survival), 1 / self.factors + by_factor
                )
            ),
        )

    def knots(self) -> Floats:
        return self.base.knots()

    def log_age_at(self, hazards: Floats) -> Floats:
        return self.base.log_age_at(hazards / self.factors)
