"""A life family: a standard distribution of z = shape * log(age / scale), and its lives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from core.arrays import Flags, Floats
from core.life.distributions.model import LifeModel

# From -20 to 20, and closest where the standard distributions bend most.
_KNOTS = 2 * np.sinh(np.linspace(-3, 3, 161))


@dataclass(frozen=True)
class Family(ABC):
    """Methods take and return numbers or arrays. `scale` is exp(location), `shape` 1 / sigma."""

    name: str
    title: str
    fixed_shape: float | None = None

    code: ClassVar[int]
    """Its case in `standard_kernel.log_terms`."""
    power_law_hazard: ClassVar[bool] = False
    """Whether the hazard is a power of age, so that risk only ever rises or only ever falls."""
    quoted_by_sigma: ClassVar[bool] = False
    """Whether a regression's scatter is customarily given as sigma, not as the shape."""
    infinite_mean_shape: ClassVar[float] = 0.0
    """At this shape and below, the mean life is infinite."""

    @abstractmethod
    def log_survival(self, z: Any) -> Any: ...

    @abstractmethod
    def log_failure(self, z: Any) -> Any:
        """log F(z), exact where F itself would underflow."""

    @abstractmethod
    def log_density(self, z: Any) -> Any: ...

    @abstractmethod
    def density_slope(self, z: Any) -> Any:
        """The derivative of `log_density`."""

    @abstractmethod
    def quantile(self, probability: Any) -> Any:
        """The z by which this share has failed."""

    @abstractmethod
    def quantile_of_logs(self, log_failed: Any, log_survived: Any) -> Any:
        """The quantile, from whichever of log F and log S is the more exact."""

    @abstractmethod
    def log_mean_factor(self, shape: Any) -> Any:
        """log(mean life / scale)."""

    @property
    def spoken(self) -> str:
        """The name within a sentence."""
        return self.title.lower()

    @property
    def wear_out_shape(self) -> float:
        """Above this shape, the hazard rate is still rising at the median life."""
        median = self.quantile(0.5)
        return float(1 / (self.density_slope(median) + np.exp(self.log_hazard_rate(median))))

    def failure(self, z: Any) -> Any:
        """F(z), exact however small."""
        return -np.expm1(self.log_survival(z))

    def log_hazard_rate(self, z: Any) -> Any:
        """For each unit of z."""
        return self.log_density(z) - self.log_survival(z)

    def log_added_hazard(self, start: Any, end: Any, rise: Any) -> Any:
        """From one z to another. `rise` is their difference, found without cancellation."""
        return np.log(np.maximum(self.log_survival(start) - self.log_survival(end), 0))

    def mean_life(self, shape: Any, scale: Any) -> Any:
        with np.errstate(over="ignore"):
            return scale * np.exp(self.log_mean_factor(shape))

    def lives(self, shapes: Floats, log_scales: Floats) -> "FamilyLife":
        """The model with these parameters, each [draw, group] or [draw, 1]."""
        return FamilyLife(self, shapes, log_scales)


@dataclass(frozen=True, eq=False)
class FamilyLife(LifeModel):
    """Lives of one family. Get them from `Family.lives`, which knows the quickest kind."""

    family: Family
    shapes: Floats
    log_scales: Floats

    @property
    def parameters(self) -> dict[str, Floats]:
        return {"shape": self.shapes, "log_scale": self.log_scales}

    def z(self, log_ages: Floats) -> Floats:
        return (log_ages - self.log_scales) * self.shapes

    def hazard(self, log_ages: Floats) -> Floats:
        return -self.family.log_survival(self.z(log_ages))

    def log_density(self, log_ages: Floats) -> Floats:
        return self.family.log_density(self.z(log_ages)) + np.log(self.shapes) - log_ages

    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        z = self.z(log_ages)
        by_z = np.array(np.broadcast_arrays(z / self.shapes, -self.shapes))
        density = self.family.density_slope(z) * by_z
        density[0] += 1 / self.shapes
        return -np.exp(self.family.log_hazard_rate(z)) * by_z, density

    def knots(self) -> Floats:
        return self.log_scales + _KNOTS / self.shapes

    def log_age_at(self, hazards: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            z = self.family.quantile_of_logs(np.log(-np.expm1(-hazards)), -hazards)
        return self.log_scales + z / self.shapes

    def log_mean(self) -> Floats:
        return self.log_scales + self.family.log_mean_factor(self.shapes)

    def wears_out(self) -> Flags:
        return self.shapes > self.family.wear_out_shape
