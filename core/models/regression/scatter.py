"""The likelihood of a law whose scatter changes with the main stress."""

import copy
import math
from typing import Self

import numpy as np

from core.arrays import Floats
from core.life.data import LifeData
from core.life.distributions.families import Family
from core.life.likelihood import Likelihood
from core.life.likelihood_kernel import log_likelihood
from core.life.maximum import Maximum, maximise

_STEEPEST = 100.0


class VaryingScatter(Likelihood):
    """The shape is theta[-1] * exp(theta[-2] * (u - pivot)), u being the standardised stress.

    The rest of `theta` is `Likelihood`'s at the `pivot`, so that holding a life or a reliability
    there is still a linear constraint. theta[-2] has a column of zeros in the design.
    """

    def __init__(self, data: LifeData, family: Family, covariates: Floats) -> None:
        super().__init__(data, family, covariates)
        self.pivot = 0.0
        self._constant = Likelihood(data, family, covariates)

    def standardised(self, covariates: Floats) -> Floats:
        return np.pad(super().standardised(covariates), ((0, 0), (0, 1)))

    def coefficient_rows(self) -> Floats:
        return np.insert(self._constant.coefficient_rows(), -1, 0.0, axis=1)

    def start(self) -> Floats:
        return np.insert(maximise(self._constant).theta, -1, 0.0)

    def evaluate(self, theta: Floats) -> tuple[float, Floats, Floats]:
        theta, u = np.array(theta, dtype=float), self.design[:, 1] - self.pivot
        gradients, hessians = np.zeros((3, self.size)), np.zeros((3, self.size, self.size))
        if not np.abs(logs := theta[-2] * u).max() < _STEEPEST:
            return -math.inf, gradients[0], hessians[0]
        # A record's shape is changed by stretching its log ages and its regressors alike.
        stretch, count = np.exp(logs)[:, None], self.rows[:, 3]
        rows, design, values = self.rows * stretch, self.design * stretch, []
        for power, (gradient, hessian) in enumerate(zip(gradients, hessians, strict=True)):
            rows[:, 3] = count * u**power
            values.append(log_likelihood(self.family.code, rows, design, theta, gradient, hessian))
        if not math.isfinite(values[0]):
            return -math.inf, gradients[0], hessians[0]
        # That is to scale all of theta, so the sums weighted by u and u² give the new derivatives.
        gradient, hessian = gradients[0], hessians[0]
        gradient[-2] = theta @ gradients[1]
        hessian[-2] = hessian[:, -2] = gradients[1] + hessians[1] @ theta
        hessian[-2, -2] = theta @ gradients[2] + theta @ hessians[2] @ theta
        exact = self.rows[:, 1] == 0
        return values[0] + self.jacobian + float(count[exact] @ logs[exact]), gradient, hessian

    def pivoted(self, best: Maximum, pivot: float) -> tuple[Self, Maximum]:
        """The same model and maximum, in the `theta` of another pivot."""
        moved, shift = copy.copy(self), pivot - self.pivot
        moved.pivot = pivot
        factors = np.full(self.size, math.exp(best.theta[-2] * shift))
        factors[-2] = 1.0
        theta, slopes = best.theta * factors, np.diag(factors)
        slopes[:, -2] = theta * shift
        slopes[-2, -2] = 1.0
        return moved, Maximum(theta, best.loglik, slopes @ best.covariance @ slopes.T, True)
