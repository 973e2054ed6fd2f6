"""The log-logistic family, whose z is standard logistic. Its survival falls as a power of age."""

from typing import Any

import numpy as np
from scipy import special

from core.life.distributions.family import Family
from core.life.distributions.standard_kernel import LOGISTIC


class LogLogistic(Family):
    code = LOGISTIC
    infinite_mean_shape = 1.0

    def log_survival(self, z: Any) -> Any:
        return special.log_expit(-z)

    def log_failure(self, z: Any) -> Any:
        return special.log_expit(z)

    def log_density(self, z: Any) -> Any:
        return special.log_expit(z) + special.log_expit(-z)

    def density_slope(self, z: Any) -> Any:
        return -np.tanh(z / 2)

    def quantile(self, probability: Any) -> Any:
        return special.logit(probability)

    def quantile_of_logs(self, log_failed: Any, log_survived: Any) -> Any:
        return log_failed - log_survived

    def log_mean_factor(self, shape: Any) -> Any:
        sigma = 1 / np.asarray(shape, dtype=float)
        return np.where(sigma < 1, -np.log(np.sinc(np.where(sigma < 1, sigma, 0))), np.inf)


LOGLOGISTIC = LogLogistic("loglogistic", "Log-logistic")
