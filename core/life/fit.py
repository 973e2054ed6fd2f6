"""Maximum-likelihood fit of one life family to one sample."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, overload

import numpy as np

from core.errors import InputError
from core.formatting import quantity
from core.life.compound.forms import COMPOUNDS, life_name
from core.life.data import LifeData
from core.life.distributions.families import Family, family_named
from core.life.distributions.model import LifeModel
from core.life.fast.condensed import likelihood_of
from core.life.likelihood import Likelihood
from core.life.maximum import Maximum, maximise, shape_bounds
from core.progress import SILENT, Progress
from core.recent import Recent

if TYPE_CHECKING:
    from core.life.compound.fit import CompoundFit


@dataclass(frozen=True, eq=False)
class LifeFit:
    """`shape` is 1 / sigma and `scale` is exp(location), for every family.

    Where the likelihood has no finite maximum, `no_maximum` says why and the figures are NaN.
    """

    family: Family
    units: int
    failures: int
    shape: float
    scale: float
    loglik: float
    no_maximum: str | None
    likelihood: Likelihood
    maximum: Maximum | None

    @property
    def mean_life(self) -> float:
        return float(self.family.mean_life(self.shape, self.scale))

    @property
    def life(self) -> LifeModel:
        """The fitted life, as one draw."""
        return self.family.lives(np.array([[self.shape]]), np.log([[self.scale]]))

    def require_maximum(self) -> Maximum:
        if self.maximum is None:
            raise InputError(str(self.no_maximum), code="no-maximum")
        return self.maximum

    def shape_bounds(self, level: float = 0.95, progress: Progress = SILENT) -> tuple[float, float]:
        """Two-sided likelihood-ratio bounds."""
        return shape_bounds(self.likelihood, self.require_maximum(), level, progress)


@overload
def fit_life(  # type: ignore[overload-overlap]
    data: LifeData,
    family: Literal["limited", "mixture", "competing", "threshold"],
    progress: Progress = SILENT,
) -> "CompoundFit": ...
@overload
def fit_life(
    data: LifeData, family: str | Family = "weibull", progress: Progress = SILENT
) -> LifeFit: ...
def fit_life(
    data: LifeData, family: str | Family = "weibull", progress: Progress = SILENT
) -> "LifeFit | CompoundFit":
    """Fit one of the `FAMILIES`, or of the `COMPOUNDS`, to the records."""
    if isinstance(family, str) and (family := life_name(family)) in COMPOUNDS:
        # Those fits start from this one.
        from core.life.compound.fit import fit_compound

        return fit_compound(data, family, progress)
    family = family_named(family)
    likelihood = likelihood_of(data, family)
    cause = why_no_maximum(likelihood)
    if cause is None:
        best = maximise(likelihood, progress=progress)
        log_scale = float(likelihood.coefficients(best.theta)[0])
        if best.converged and abs(log_scale) < 700:
            shape, scale = float(best.theta[-1]), math.exp(log_scale)
            return LifeFit(
                family, data.units, data.failures, shape, scale, best.loglik, None, likelihood, best
            )
        cause = "it keeps rising towards an extreme shape or scale, which these ages cannot settle"
    reason, nan = f"The likelihood has no finite maximum: {cause}.", math.nan
    return LifeFit(family, data.units, data.failures, nan, nan, nan, reason, likelihood, None)


_recent: Recent[LifeFit] = Recent(4)


def shared_fit(data: LifeData, family: Family, progress: Progress = SILENT) -> LifeFit:
    """As `fit_life`, but the last few are kept, so that a posterior and a view share one."""
    return _recent.get((data, family), lambda: fit_life(data, family, progress))


def why_no_maximum(likelihood: Likelihood) -> str | None:
    """The cause, where the pattern of a single sample rules a maximum out.

    Without late entry these are the only patterns that do.
    """
    data = likelihood.data
    failed = ~data.running
    if not failed.any():
        return "no unit has failed, so a longer life always fits better"
    if not (data.lower > data.entry).any():
        return (
            "every unit was found failed and none seen sound, so a shorter life always fits better"
        )
    if likelihood.family.fixed_shape:
        return None
    if max(data.lower.max(), data.entry.max()) <= data.upper.min():
        age = quantity(float(data.upper.min()), data.usage_unit)
        return (
            f"no unit is known to have failed before {age} or to have outlived it, "
            "so a steeper shape never fits worse"
        )
    if not (failed & (data.lower > 0)).any() and not data.entry.any():
        log_age = np.log(data.ages) - likelihood.centre
        if np.average(log_age[failed], weights=data.count[failed]) <= 1e-12:
            return (
                "the units found failed are on average no older than the sound ones, "
                "so a flatter shape always fits better"
            )
    return None
