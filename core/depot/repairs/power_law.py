"""The Crow-AMSAA fit: a unit has (age / eta) ** beta events on average by each age."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.records.events.history import EventHistory
from core.solvers import root_between

_BETA_RANGE = 0.02, 50.0


@dataclass(frozen=True)
class PowerLaw:
    """By maximum likelihood. `beta_error` is from the observed information."""

    beta: float
    eta: float
    loglik: float
    beta_error: float
    constant_rate_loglik: float

    def mean(self, ages: Floats) -> Floats:
        return (ages / self.eta) ** self.beta

    def time_between(self, age: float) -> float:
        """The mean time between one unit's events, at the rate that holds at this age."""
        return self.eta / self.beta * (age / self.eta) ** (1 - self.beta)

    def beta_bounds(self, level: float = 0.9, clustering: float = 1.0) -> tuple[float, float]:
        """Symmetric in the logarithm. `clustering` multiplies the variance."""
        spread = special.ndtri((1 + level) / 2) * self.beta_error * math.sqrt(clustering)
        factor = math.exp(min(spread / self.beta, 50))
        return self.beta / factor, self.beta * factor


def fit_power_law(history: EventHistory) -> PowerLaw | None:
    """None with fewer than two events, one at age zero, or no maximum at a finite beta."""
    count, oldest = history.events, float(history.end.max())
    if count < 2 or history.age.min() <= 0 or not (history.end > history.start).any():
        return None
    edges = np.concatenate([history.end, history.start]) / oldest
    signs = np.repeat([1.0, -1.0], history.units)[edges > 0]
    logs, log_sum = np.log(edges[edges > 0]), float(np.log(history.age / oldest).sum())

    def moment(beta: float, power: int) -> float:
        return float(signs @ (np.exp(beta * logs) * logs**power))

    def score(beta: float) -> float:
        return count / beta + log_sum - count * moment(beta, 1) / moment(beta, 0)

    def loglik(beta: float) -> float:
        return (
            count * (math.log(count * beta / moment(beta, 0) / oldest) - 1) + (beta - 1) * log_sum
        )

    if not score(_BETA_RANGE[0]) > 0 > score(_BETA_RANGE[1]):
        return None
    beta = root_between(score, *_BETA_RANGE)
    total, first, second = (moment(beta, power) for power in range(3))
    information = count * (1 / beta**2 + second / total - (first / total) ** 2)
    eta = oldest * (total / count) ** (1 / beta)
    if not (information > 0 and eta > 0):
        return None
    return PowerLaw(beta, eta, loglik(beta), information**-0.5, loglik(1.0))
