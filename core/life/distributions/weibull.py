"""The Weibull family, whose z has the smallest extreme value distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from core.arrays import Floats
from core.life.distributions.family import Family, FamilyLife
from core.life.distributions.model import LARGEST_LOG_HAZARD
from core.life.distributions.standard_kernel import EXTREME_VALUE


class Weibull(Family):
    code = EXTREME_VALUE
    power_law_hazard = True

    def log_survival(self, z: Any) -> Any:
        with np.errstate(over="ignore"):
            return -np.exp(z)

    def log_failure(self, z: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.where(z < -36, z, np.log(self.failure(z)))

    def log_density(self, z: Any) -> Any:
        return z + self.log_survival(z)

    def density_slope(self, z: Any) -> Any:
        return 1 + self.log_survival(z)

    def quantile(self, probability: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.log(-np.log1p(-probability))

    def quantile_of_logs(self, log_failed: Any, log_survived: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.where(log_failed < -36, log_failed, np.log(-log_survived))

    def log_mean_factor(self, shape: Any) -> Any:
        return special.gammaln(1 + 1 / np.asarray(shape, dtype=float))

    @property
    def spoken(self) -> str:
        return "Weibull" if self.name == "weibull" else super().spoken

    @property
    def wear_out_shape(self) -> float:
        return 1.0

    def log_hazard_rate(self, z: Any) -> Any:
        return z

    def log_added_hazard(self, start: Any, end: Any, rise: Any) -> Any:
        # The two cumulative hazards may each overflow, or be too close to subtract.
        return end + np.log(-np.expm1(-rise))

    def lives(self, shapes: Floats, log_scales: Floats) -> "WeibullLife":
        return WeibullLife(self, shapes, log_scales)


@dataclass(frozen=True, eq=False)
class WeibullLife(FamilyLife):
    """With closed forms that keep their digits for a unit far beyond its life."""

    def hazard(self, log_ages: Floats) -> Floats:
        z = self.z(log_ages)
        return np.exp(np.minimum(z, LARGEST_LOG_HAZARD, out=z), out=z)

    def hazard_slope(self, log_ages: Floats) -> Floats:
        return self.shapes * self.hazard(log_ages)

    def added_hazard(self, ages: Floats, usage: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            growth = np.where(usage > 0, np.log1p(usage / ages), 0.0)
            return self.hazard(np.log(ages + usage)) * -np.expm1(-self.shapes * growth)

    def log_life_left(self, ages: Floats, hazard: float) -> Floats:
        with np.errstate(all="ignore"):
            log_ages = np.log(ages)
            growth = np.logaddexp(0, np.log(hazard) - self.z(log_ages)) / self.shapes
            left = log_ages + growth + np.log(-np.expm1(-growth))
        return np.where(ages > 0, left, self.log_age_at(np.array([hazard])))

    def restricted_mean(self, ages: Floats) -> Floats:
        hazards = self.hazard(np.log(ages))
        power = np.broadcast_to(1 / self.shapes, hazards.shape)
        # The series form holds where the incomplete gamma function would underflow.
        early, late = hazards < 1 + power, hazards >= 1 + power
        usage = np.zeros_like(hazards)
        usage[early] = np.exp(-hazards[early]) * special.hyp1f1(1, 1 + power[early], hazards[early])
        usage *= np.where(early, ages, 0)
        means = np.broadcast_to(np.exp(np.minimum(self.log_mean(), 700)), hazards.shape)
        usage[late] = means[late] * special.gammainc(power[late], hazards[late])
        return usage

    def hazard_table(self) -> Floats:
        """One straight line, which is exact."""
        return np.stack([self.log_scales, np.zeros_like(self.shapes), self.shapes], axis=1)


WEIBULL = Weibull("weibull", "Weibull")
EXPONENTIAL = Weibull("exponential", "Exponential", fixed_shape=1.0)
