"""Models that wrap others, with only the methods that `LifeModel` demands."""

from dataclasses import dataclass

import numpy as np

from core.life.distributions.model import LifeModel


def column(*values):
    return np.array(values, dtype=float)[:, None]


def life(family, shape, scale):
    return family.lives(column(shape), np.log(column(scale)))


@dataclass(frozen=True, eq=False)
class Limited(LifeModel):
    """Only a share of the units can fail."""

    inner: LifeModel
    share: np.ndarray

    @property
    def parameters(self):
        return {**self.inner.parameters, "share": self.share}

    def hazard(self, log_ages):
        return -np.log1p(self.share * np.expm1(-self.inner.hazard(log_ages)))

    def log_density(self, log_ages):
        return np.log(self.share) + self.inner.log_density(log_ages)

    def gradients(self, log_ages):
        (survival, density), sound = (
            self.inner.gradients(log_ages),
            self.inner.log_survival(log_ages),
        )
        by_survival = [*(self.share * np.exp(sound) * survival), np.expm1(sound)]
        by_density = [*density, np.ones_like(sound) / self.share]
        return np.array(by_survival) * np.exp(self.hazard(log_ages)), np.array(by_density)

    def knots(self):
        return self.inner.knots()


@dataclass(frozen=True, eq=False)
class Modes(LifeModel):
    """The first of several modes ends the life."""

    modes: tuple

    @property
    def parameters(self):
        each = (mode.parameters for mode in self.modes)
        return {f"{name} {i}": v for i, named in enumerate(each) for name, v in named.items()}

    def hazard(self, log_ages):
        return sum(mode.hazard(log_ages) for mode in self.modes)

    def _rates(self, log_ages):
        return [mode.hazard_slope(log_ages) for mode in self.modes]

    def log_density(self, log_ages):
        return np.log(sum(self._rates(log_ages))) - log_ages - self.hazard(log_ages)

    def gradients(self, log_ages):
        rates, each = self._rates(log_ages), [mode.gradients(log_ages) for mode in self.modes]
        density = [s + (f - s) * r / sum(rates) for (s, f), r in zip(each, rates, strict=True)]
        return np.concatenate([s for s, _ in each]), np.concatenate(density)

    def knots(self):
        return np.sort(np.hstack([mode.knots() for mode in self.modes]))
