"""The lognormal family, whose z is standard normal. Its hazard rate rises and then falls."""

from typing import Any

import numpy as np
from scipy import special

from core.life.distributions.family import Family
from core.life.distributions.standard_kernel import NORMAL


class Lognormal(Family):
    code = NORMAL
    quoted_by_sigma = True

    def log_survival(self, z: Any) -> Any:
        return special.log_ndtr(-z)

    def log_failure(self, z: Any) -> Any:
        return special.log_ndtr(z)

    def log_density(self, z: Any) -> Any:
        return -0.5 * (z * z + np.log(2 * np.pi))

    def density_slope(self, z: Any) -> Any:
        return -z

    def quantile(self, probability: Any) -> Any:
        return special.ndtri(probability)

    def quantile_of_logs(self, log_failed: Any, log_survived: Any) -> Any:
        low = log_failed < log_survived
        return np.where(low, special.ndtri_exp(log_failed), -special.ndtri_exp(log_survived))

    def log_mean_factor(self, shape: Any) -> Any:
        sigma = 1 / np.asarray(shape, dtype=float)
        return sigma * sigma / 2


LOGNORMAL = Lognormal("lognormal", "Lognormal")
