"""Life families: each is a standard distribution of z = (log age - location) / sigma."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from core.errors import InputError

EXTREME_VALUE, NORMAL, LOGISTIC = 0, 1, 2


@dataclass(frozen=True)
class Family:
    """Methods take and return numbers or arrays. `scale` is exp(location), `shape` 1 / sigma."""

    name: str
    title: str
    code: int
    fixed_shape: float | None = None

    def log_survival(self, z: Any) -> Any:
        if self.code == EXTREME_VALUE:
            with np.errstate(over="ignore"):
                return -np.exp(z)
        return special.log_ndtr(-z) if self.code == NORMAL else special.log_expit(-z)

    def failure(self, z: Any) -> Any:
        """F(z), exact however small."""
        return -np.expm1(self.log_survival(z))

    def log_density(self, z: Any) -> Any:
        if self.code == EXTREME_VALUE:
            return z + self.log_survival(z)
        if self.code == NORMAL:
            return -0.5 * (z * z + np.log(2 * np.pi))
        return special.log_expit(z) + special.log_expit(-z)

    def quantile(self, probability: Any) -> Any:
        """The z by which this share has failed."""
        if self.code == EXTREME_VALUE:
            with np.errstate(divide="ignore"):
                return np.log(-np.log1p(-probability))
        return special.ndtri(probability) if self.code == NORMAL else special.logit(probability)

    def log_mean_factor(self, shape: Any) -> Any:
        """log(mean life / scale). Infinite for a log-logistic whose shape is at most 1."""
        sigma = 1 / np.asarray(shape, dtype=float)
        if self.code == EXTREME_VALUE:
            return special.gammaln(1 + sigma)
        if self.code == NORMAL:
            return sigma * sigma / 2
        return np.where(sigma < 1, -np.log(np.sinc(np.where(sigma < 1, sigma, 0))), np.inf)

    def mean_life(self, shape: Any, scale: Any) -> Any:
        with np.errstate(over="ignore"):
            return scale * np.exp(self.log_mean_factor(shape))


WEIBULL = Family("weibull", "Weibull", EXTREME_VALUE)
LOGNORMAL = Family("lognormal", "Lognormal", NORMAL)
LOGLOGISTIC = Family("loglogistic", "Log-logistic", LOGISTIC)
EXPONENTIAL = Family("exponential", "Exponential", EXTREME_VALUE, fixed_shape=1.0)
FAMILIES = {family.name: family for family in (WEIBULL, LOGNORMAL, LOGLOGISTIC, EXPONENTIAL)}


def family_named(name: str | Family) -> Family:
    if isinstance(name, Family):
        return name
    family = FAMILIES.get(name.lower().replace("-", ""))
    if family is None:
        raise InputError(
            f"There is no life family “{name}”. Choose from {', '.join(FAMILIES)}.",
            code="unknown-family",
        )
    return family
