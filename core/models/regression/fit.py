"""Regression of log life on stresses and categories, for every kind of censored row."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import Family, family_named
from core.life.likelihood import Likelihood, informative_records
from core.life.maximum import Constraint, Maximum, maximise, profile_bounds
from core.models.regression.covariates import Covariate, design_matrix, design_row
from core.models.regression.identifiability import (
    require_failures,
    require_variation,
    why_unbounded,
)
from core.models.regression.scatter import VaryingScatter
from core.progress import SILENT, Progress

# A bound further than this many standard errors from its estimate counts as absent.
REACH = 500.0
_SAMPLED_RECORDS = 3000
_FURTHEST_SCATTER = math.log(1000)


@dataclass(frozen=True, eq=False)
class Regression:
    """log life = coefficients[0] + regressors @ coefficients[1:] + sigma * z, at its maximum.

    `conditions`, wherever a method takes them, are one value of each covariate in the user's
    units, with a category's level given by its index.

    With `varying_scatter`, log sigma is a straight line in the first regressor. `shape`, `sigma`
    and `z_row` then hold at one stress only: take them from `at(conditions)`.
    """

    covariates: tuple[Covariate, ...]
    likelihood: Likelihood
    maximum: Maximum

    @property
    def data(self) -> LifeData:
        return self.likelihood.data

    @property
    def family(self) -> Family:
        return self.likelihood.family

    @property
    def loglik(self) -> float:
        return self.maximum.loglik

    @property
    def parameters(self) -> int:
        return self.likelihood.size - bool(self.family.fixed_shape)

    @property
    def shape(self) -> float:
        return float(self.maximum.theta[-1])

    @property
    def sigma(self) -> float:
        return 1 / self.shape

    @property
    def coefficients(self) -> Floats:
        return self.likelihood.coefficients(self.maximum.theta)

    @property
    def standard_errors(self) -> Floats:
        """Of the coefficients, from the observed information."""
        return np.array([self.error(row) for row in self.likelihood.coefficient_rows()])

    @property
    def shape_error(self) -> float:
        return math.sqrt(max(self.maximum.covariance[-1, -1], 0.0))

    @property
    def varying_scatter(self) -> bool:
        return isinstance(self.likelihood, VaryingScatter)

    @property
    def scatter_slope(self) -> float:
        """Of log sigma against the first regressor."""
        if not self.varying_scatter:
            return 0.0
        return -float(self.maximum.theta[-2] / self.likelihood.spreads[0])

    def at(self, conditions: Sequence[float]) -> "Regression":
        """The same fit, with its `shape` and `z_row` those of these conditions."""
        if not isinstance(self.likelihood, VaryingScatter):
            return self
        pivot = -float(self.z_row(1.0, conditions)[1])
        if abs(pivot * self.maximum.theta[-2]) > _FURTHEST_SCATTER:
            raise InputError(
                f"At {self.covariates[0].spell(conditions[0])} the scatter would differ more than "
                "a thousandfold from that tested. Check the value, or use constant scatter.",
                code="bad-service",
            )
        return Regression(self.covariates, *self.likelihood.pivoted(self.maximum, pivot))

    def shape_at(self, conditions: Sequence[float]) -> float:
        return float(self._shapes(-self.z_row(1.0, conditions)[None, :-1])[0])

    def shapes(self) -> Floats:
        """Of every record."""
        return self._shapes(self.likelihood.design)

    def _shapes(self, design: Floats) -> Floats:
        if not isinstance(self.likelihood, VaryingScatter):
            return np.full(len(design), self.shape)
        logs = self.maximum.theta[-2] * (design[:, 1] - self.likelihood.pivot)
        return self.shape * np.exp(np.clip(logs, -300, 300))

    def location_row(self, conditions: Sequence[float]) -> Floats:
        """The row whose `value` is log scale at these conditions."""
        return -self.z_row(1.0, conditions)

    def z_row(self, age: float, conditions: Sequence[float]) -> Floats:
        """The row that, times theta, is z at this age and these conditions."""
        return self.likelihood.z_row(math.log(age), design_row(self.covariates, conditions))

    def log_scale(self, conditions: Sequence[float]) -> float:
        return self.value(self.location_row(conditions))

    def log_scales(self) -> Floats:
        """Of every record."""
        theta = self.maximum.theta
        return self.likelihood.centre + self.likelihood.design @ theta[:-1] / theta[-1]

    def value(self, row: Floats) -> float:
        """row @ theta / shape: the form of every coefficient and every log scale."""
        return float(row @ self.maximum.theta) / self.shape

    def error(self, row: Floats) -> float:
        slope = (row - self.value(row) * self.likelihood.shape_row()) / self.shape
        return math.sqrt(max(float(slope @ self.maximum.covariance @ slope), 0.0))

    def bounds(
        self, row: Floats, level: float = 0.95, progress: Progress = SILENT
    ) -> tuple[float, float]:
        """Two-sided profile-likelihood bounds on `value(row)`; infinite where there is none."""
        estimate, error = self.value(row), self.error(row)

        def held(errors: float) -> Constraint:
            along = row - (estimate + errors * error) * self.likelihood.shape_row()
            return along / np.abs(along).max(), 0.0

        # Searched in standard errors, so that the covariate's unit cannot matter.
        low, high = profile_bounds(
            self.likelihood, self.maximum, held, 0.0, 1.0, level, REACH, progress
        )
        return estimate + low * error, estimate + high * error


class _SampleStarted(Likelihood):
    """With many records, the search starts from the fit to a sample, which saves several passes."""

    def start(self) -> Floats:
        if len(self.rows) < 10 * _SAMPLED_RECORDS:
            return super().start()
        picked = np.random.default_rng(0).integers(len(self.rows), size=_SAMPLED_RECORDS)
        sample = copy.copy(self)
        sample.rows, sample.design = self.rows[picked], self.design[picked]
        rough = maximise(sample)
        # A sample can miss an outlier that its estimate would put hopelessly far into a tail.
        z = rough.theta[-1] * self.rows[:, 0] - self.design @ rough.theta[:-1]
        return rough.theta if rough.converged and z.max() < 10 else super().start()


def regression_likelihood(
    data: LifeData, covariates: Sequence[Covariate], family: Family, varying_scatter: bool = False
) -> tuple[Likelihood, tuple[Covariate, ...]]:
    """The likelihood, and the covariates of the records that it keeps."""
    design, kept = design_matrix(covariates, len(data)), informative_records(data)
    if not kept.all():
        data, covariates = data.take(kept), [c.take(kept) for c in covariates]
        design = design_matrix(covariates, len(data))
    require_variation(covariates)
    if varying_scatter:
        if family.fixed_shape or not covariates or covariates[0].is_category:
            raise InputError(
                "Scatter can vary only with a stress, and not in the exponential family, which "
                "fixes it. Choose constant scatter.",
                code="scatter-cannot-vary",
            )
        return VaryingScatter(data, family, design), tuple(covariates)
    return _SampleStarted(data, family, design if covariates else None), tuple(covariates)


def fit_regression(
    data: LifeData,
    covariates: Sequence[Covariate],
    family: str | Family = "weibull",
    progress: Progress = SILENT,
    *,
    varying_scatter: bool = False,
) -> Regression:
    """Fit by maximum likelihood. Data that cannot set every coefficient raise `InputError`."""
    family = family_named(family)
    likelihood, covariates = regression_likelihood(data, covariates, family, varying_scatter)
    progress.check()
    require_failures(likelihood.data, covariates, likelihood.design[:, : 1 + len(likelihood.means)])
    best = maximise(likelihood, progress=progress)
    if not best.converged:
        raise InputError(why_unbounded(likelihood.data, covariates), code="no-maximum")
    return Regression(covariates, likelihood, best)


def exp(value: Any) -> Any:
    """Overflows quietly to infinity, as a life far outside the tested range may."""
    with np.errstate(over="ignore"):
        return np.exp(value)
