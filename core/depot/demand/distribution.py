"""The demand for each part over some stretch of time, as a distribution."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from core.arrays import Array, Floats

_POISSON = 1e-7
"""An excess of variance over mean, as a share of the mean, too small to matter."""


@dataclass(frozen=True, eq=False)
class Demand:
    """Negative binomial in whole `lot`s, or Poisson where the variance is no more than Poisson's.

    The variance is `clustering * mean + doubt * mean ** 2`. The first term is chance, and the
    second is what is not known of the rate. Every array has an entry for each part.
    """

    mean: Floats
    clustering: Floats
    doubt: Floats
    lot: Floats

    @classmethod
    def poisson(cls, mean: Floats) -> Self:
        return cls(mean, np.ones_like(mean), np.zeros_like(mean), np.ones_like(mean))

    @property
    def variance(self) -> Floats:
        return self.mean * np.maximum(self.clustering + self.doubt * self.mean, self.lot)

    def take(self, parts: Array) -> Self:
        return type(self)(*(v[parts] for v in (self.mean, self.clustering, self.doubt, self.lot)))

    def chance_above(self, level: Floats | float) -> Floats:
        return self._tail(np.floor(level / self.lot))

    def backorders(self, level: Floats | float) -> Floats:
        """The expected excess of demand over `level`, which may be negative."""
        lots = np.floor(level / self.lot)
        return np.maximum(self.mean * self._tail(lots - 1, 1) - level * self._tail(lots), 0.0)

    def met_at_once(self, level: Floats | float) -> Floats:
        """The share of demand that finds the part on the shelf, where this is a lead time's.

        It is the share of a little more demand that would not add to the backorders.
        """
        more = replace(self, mean=self.mean * (1 + 1e-5))
        added = more.backorders(level) - self.backorders(level)
        return np.clip(1 - added / np.maximum(1e-5 * self.mean, 1e-300), 0.0, 1.0)

    def quantile(self, chance: float) -> Floats:
        """The least level that demand stays within with at least this chance."""
        # Cantelli's inequality bounds it for any distribution.
        most = self.mean + np.sqrt(self.variance * chance / (1 - chance))
        low, high = np.full(self.mean.shape, -1.0), np.ceil(np.minimum(most / self.lot, 1e15))
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            enough = (self._tail(middle) <= 1 - chance) | (middle == high)
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return high * self.lot

    def interval(self, level: float = 0.9) -> tuple[Floats, Floats]:
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    def _tail(self, lots: Floats, size_biased: int = 0) -> Floats:
        """The chance of more than so many lots."""
        mean = self.mean / self.lot
        excess = (self.clustering + self.doubt * self.mean) / self.lot - 1
        tail, counted = np.ones(mean.shape), lots >= 0
        plain = counted & ((excess < _POISSON) | (mean == 0))
        tail[plain] = special.gammainc(lots[plain] + 1, mean[plain])
        wide = counted & ~plain
        size, excess = mean[wide] / excess[wide] + size_biased, excess[wide]
        tail[wide] = special.betainc(lots[wide] + 1, size, excess / (1 + excess))
        return tail


def log_chance(count: Array, mean: Floats, excess: Floats | float) -> Floats:
    """Of a negative binomial with variance `mean * (1 + excess)`, less the count's factorial."""
    excess = np.maximum(excess, 1e-4)
    size = np.maximum(mean, 1e-12) / excess
    ways = special.gammaln(count + size) - special.gammaln(size)
    return ways + count * np.log(excess) - (count + size) * np.log1p(excess)
