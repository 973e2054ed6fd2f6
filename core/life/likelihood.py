"""The censored log-likelihood behind every fit, with or without covariates."""

import numpy as np

from core.arrays import Flags, Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import Family
from core.life.likelihood_kernel import log_likelihood


def informative_records(data: LifeData) -> Flags:
    """Records with no units, or no time at risk, say nothing. Data with no others are refused."""
    informative = (data.count > 0) & ~(data.running & (data.lower <= data.entry))
    if not informative.any():
        raise InputError(
            "No unit has any usage on record, so there is nothing to fit.", code="no-usage"
        )
    return informative


class Likelihood:
    """log life = c[0] + covariates @ c[1:] + z / shape, on the data's own time scale.

    It works in `theta` = (shape * standardised coefficients, shape), with log age centred and
    the covariates centred and scaled. Without late entry the log-likelihood is concave in
    `theta`, and holding a coefficient, the shape, a B-life or a reliability fixed is a linear
    constraint on it.
    """

    def __init__(self, data: LifeData, family: Family, covariates: Floats | None = None) -> None:
        self.family = family
        x = np.empty((len(data), 0)) if covariates is None else covariates.reshape(len(data), -1)
        informative = informative_records(data)
        if not informative.all():
            data, x = data.take(informative), x[informative]
        self.data = data
        lower, weights = np.maximum(data.lower, data.entry), data.count / data.count.sum()
        with np.errstate(divide="ignore"):
            log_age = np.log(np.where(lower > 0, lower, data.upper))
            width = np.where(lower > 0, np.log1p((data.upper - lower) / lower), -np.inf)
            log_entry = np.log(data.entry)
        self.centre = float(weights @ log_age)
        self.rows = np.column_stack(
            [log_age - self.centre, width, log_entry - self.centre, data.count]
        )
        self.jacobian = -float(data.count[width == 0] @ log_age[width == 0])
        self.means = weights @ x
        spreads = np.sqrt(weights @ (x - self.means) ** 2)
        self.spreads = np.where(np.ptp(x, axis=0) > 0, spreads, 1.0)
        self.design = np.ascontiguousarray(self.standardised(x))

    @property
    def size(self) -> int:
        """The length of `theta`."""
        return self.design.shape[1] + 1

    def standardised(self, covariates: Floats) -> Floats:
        """Rows of the design matrix for rows of raw covariates."""
        scaled = (np.atleast_2d(covariates) - self.means) / self.spreads
        return np.column_stack([np.ones(len(scaled)), scaled])

    def evaluate(self, theta: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, with its gradient and Hessian in `theta`."""
        gradient, hessian = np.empty(self.size), np.empty((self.size, self.size))
        at = np.array(theta, dtype=float)
        value = log_likelihood(self.family.code, self.rows, self.design, at, gradient, hessian)
        return value + self.jacobian, gradient, hessian

    def at(self, shape: float, scale: float) -> float:
        """The log-likelihood of a model without covariates."""
        return self.evaluate(self.theta_of(np.log([scale]), shape))[0]

    def theta_of(self, coefficients: Floats, shape: float) -> Floats:
        slopes = coefficients[1:]
        intercept = coefficients[0] + self.means @ slopes - self.centre
        return shape * np.concatenate([[intercept], slopes * self.spreads, [1.0]])

    def coefficient_rows(self) -> Floats:
        """The matrix A for which the coefficients of log life are A @ theta / shape."""
        rows = np.zeros((self.size - 1, self.size))
        rows[0] = [1.0, *(-self.means / self.spreads), self.centre]
        rows[1:, 1:-1] = np.diag(1 / self.spreads)
        return rows

    def coefficients(self, theta: Floats) -> Floats:
        return self.coefficient_rows() @ theta / theta[-1]

    def z_row(self, log_age: float, covariates: Floats | None = None) -> Floats:
        """The vector a for which z at this age and these covariates is a @ theta."""
        x = self.standardised(np.empty(0) if covariates is None else covariates)[0]
        return np.append(-x, log_age - self.centre)

    def shape_row(self) -> Floats:
        return np.eye(self.size)[-1]

    def start(self) -> Floats:
        """A point with a finite log-likelihood: no z is far into either tail."""
        log_age, count = self.rows[:, 0], self.rows[:, 3]
        shape = self.family.fixed_shape or 1 / max(float(np.ptp(log_age)) / 6, 0.05)
        top = shape * log_age.max()
        exposure = np.abs(count) @ np.exp(shape * log_age - top)
        failed = max(float(count[self.rows[:, 1] < np.inf].sum()), 0.5)
        theta = np.zeros(self.size)
        theta[0], theta[-1] = top + np.log(exposure / failed), shape
        return theta
