"""Strength on the ramp, and the effective load that a time on hold amounts to."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.formatting import number
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL, Family
from core.models.regression.covariates import Covariate
from core.models.regression.fit import Regression, exp, fit_regression
from core.progress import SILENT, Progress


@dataclass(frozen=True, eq=False)
class RampFailures:
    """Units that broke before reaching their load, which is the first of the `covariates`.

    `reached` is the load at which each broke. NaN means "somewhere below its target".
    """

    covariates: tuple[Covariate, ...]
    reached: Floats
    count: Floats

    @property
    def units(self) -> int:
        return round(float(self.count.sum()))

    @property
    def targets(self) -> Floats:
        return self.covariates[0].values


def strength_records(failures: RampFailures, targets: Floats, count: Floats) -> LifeData:
    """Strength in the one row form: the ramp failures, then the units that reached `targets`."""
    known = ~np.isnan(failures.reached)
    broke = np.where(known, failures.reached, failures.targets)
    if (lowest := min(broke.min(), targets.min(initial=np.inf))) <= 0:
        raise InputError(
            f"A strength must be positive, but the ramp has a load of {number(lowest)}. "
            "Correct it, or exclude that unit.",
            code="bad-value",
        )
    return LifeData.of(
        np.concatenate([np.where(known, broke, 0.0), targets]),
        np.concatenate([broke, np.full(len(targets), np.inf)]),
        count=np.concatenate([failures.count, count]),
        usage_unit=failures.covariates[0].unit,
    )


def fit_strength(
    records: LifeData, family: Family = WEIBULL, progress: Progress = SILENT
) -> Regression:
    """The strength distribution, as a regression with no covariates on load in place of age."""
    if records.failures < 2:
        raise InputError(
            "One ramp failure cannot show how strength scatters. At least two are needed.",
            code="too-few-failures",
        )
    try:
        return fit_regression(records, (), family, progress)
    except InputError:
        raise InputError(
            "The ramp loads cannot settle a strength distribution: the likelihood has no finite "
            "maximum. Ramp failures at two or more known loads are needed.",
            code="no-maximum",
        ) from None


def log_either_fails(strength: Family, ramp_z: Any, life: Family, hold_z: Any) -> Any:
    """log(1 - S_R * S_H), as F_R + S_R * F_H so that nothing cancels."""
    on_hold = strength.log_survival(ramp_z) + life.log_failure(hold_z)
    return np.minimum(np.logaddexp(strength.log_failure(ramp_z), on_hold), 0.0)


def effective_load(
    strength: Regression, life: Regression, conditions: tuple[float, ...], times: Floats
) -> Floats:
    """The load at which the ramp alone would break the share that ramp and hold break together.

    The held load is `conditions[0]`. The curve starts there and grows with the time on hold.
    """
    ramp_z = strength.shape * (np.log(conditions[0]) - strength.log_scale(()))
    with np.errstate(divide="ignore"):
        hold_z = life.shape_at(conditions) * (np.log(times) - life.log_scale(conditions))
    failed = log_either_fails(strength.family, ramp_z, life.family, hold_z)
    survived = strength.family.log_survival(ramp_z) + life.family.log_survival(hold_z)
    z = strength.family.quantile_of_logs(failed, survived)
    return exp(strength.log_scale(()) + z * strength.sigma)
