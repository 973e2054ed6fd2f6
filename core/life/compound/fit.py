"""Maximum-likelihood fit of a compound life: the best peak, a simpler life, or no maximum."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.formatting import counted, number, quantity
from core.life.compound.ascent import is_peak
from core.life.compound.forms import COMPOUNDS, LIMITED, MIXTURE, THRESHOLD, Compound
from core.life.compound.search import scattered_starts, threshold_peaks
from core.life.compound.surface import CompoundSurface
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.life.distributions.model import LOG_LIMIT, LifeModel
from core.life.fit import LifeFit, shared_fit
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.recent import Recent

_NO_GAIN = 1e-5
CLEAR_GAIN = 6.0
"""A part that closes in on a few failures by chance seldom adds this much log-likelihood."""
_AS_WEIBULL = {
    "limited": "it fits best when every unit can fail (p = 1)",
    "mixture": "no second population with a shape below 20 fits better",
    "competing": "no second mode with a shape below 20 fits better",
    "threshold": "its likelihood has no peak at any threshold above zero",
}


@dataclass(frozen=True, eq=False)
class CompoundPeak:
    """`covariance` is that of `theta`. `others` are where the other climbs ended, one a row."""

    surface: CompoundSurface
    theta: Floats
    covariance: Floats
    others: Floats


@dataclass(frozen=True, eq=False)
class CompoundFit:
    """It has a `peak` of its own, or it is a `simpler` fit, or `no_maximum` says why neither.

    `unsettled_gain` is how much higher the likelihood goes where it has no peak.
    """

    form: Compound
    weibull: LifeFit
    loglik: float = math.nan
    peak: CompoundPeak | None = None
    simpler: LifeFit | Self | None = None
    no_maximum: str | None = None
    unsettled_gain: float = 0.0

    @property
    def units(self) -> int:
        return self.weibull.units

    @property
    def failures(self) -> int:
        return self.weibull.failures

    @property
    def reduces_to(self) -> str | None:
        """The name of the `simpler` life."""
        if isinstance(self.simpler, CompoundFit):
            return self.simpler.form.name
        return self.simpler.family.name if self.simpler else None

    @property
    def reduced(self) -> str | None:
        """That it is a simpler life, and why, as a sentence."""
        if self.simpler is None:
            return None
        simpler, why = "one Weibull", _AS_WEIBULL[self.form.name]
        if self.simpler is not self.weibull:
            simpler, why = LIMITED.spoken, "it fits best when the second population never fails"
        return f"On these data {self.form.spoken} reduces to {simpler}: {why}."

    @property
    def parameters(self) -> dict[str, float]:
        """NaN for a part that a simpler life lacks, and throughout if there is no maximum."""
        names = self.form.names
        if self.peak:
            return {name: float(v[0]) for name, v in self.form.parameters(self.life).items()}
        known: dict[str, float] = {}
        if isinstance(self.simpler, CompoundFit):
            known = self.simpler.parameters
        elif self.simpler:
            known = {"shape": self.simpler.shape, "scale": self.simpler.scale}
            known |= {"p": 1.0, "threshold": 0.0}
        return {name: known.get(name.removesuffix("1"), math.nan) for name in names}

    @property
    def life(self) -> LifeModel:
        """The fitted life, as one draw."""
        if self.peak:
            return self.peak.surface.lives(self.peak.theta[None])
        if self.simpler is None:
            raise InputError(str(self.no_maximum), code="no-maximum")
        return self.simpler.life

    @property
    def mean_life(self) -> float:
        log_mean = math.nan if self.no_maximum else float(self.life.log_mean()[0, 0])
        return math.inf if log_mean > LOG_LIMIT - 50 else math.exp(log_mean)

    def lives(self) -> Lives:
        """For a plug-in forecast."""
        return Lives((self.life,), np.ones(1))


_recent: Recent[CompoundFit] = Recent(8)


def fit_compound(data: LifeData, name: str, progress: Progress = SILENT) -> CompoundFit:
    """Of one of `COMPOUNDS`. The last few are kept, so that the views share them."""
    return _recent.get((data, name), lambda: _fit(data, COMPOUNDS[name], progress))


def _fit(data: LifeData, form: Compound, progress: Progress) -> CompoundFit:
    weibull = shared_fit(data, WEIBULL, progress)
    fit = CompoundFit(form, weibull)
    if weibull.no_maximum:
        reason = f"Not even one Weibull can be fitted, so {form.spoken} is not tried."
        return replace(fit, no_maximum=f"{reason} {weibull.no_maximum}")
    if data.failures < len(form.names):
        size, failures = len(form.names), counted(data.failures, "failure")
        return _unsettled(fit, f"{failures} cannot settle its {size} parameters")
    simpler: LifeFit | CompoundFit = weibull
    if form is MIXTURE and (limited := fit_compound(data, LIMITED.name, progress)).peak:
        simpler = limited
    surface = CompoundSurface.of(data, form, progress)
    if form is THRESHOLD:
        surface, ends, heights = threshold_peaks(surface, weibull, progress)
        if not len(ends):
            first = quantity(surface.first_failure, data.usage_unit)
            return _unsettled(
                fit, f"it rises all the way as the threshold nears the first failure, at {first}"
            )
    else:
        ends, heights = surface.climbed(scattered_starts(surface, weibull), progress)
    ends = form.ordered(ends)[np.argsort(-heights)][: np.isfinite(heights).sum()]
    return _best_of(fit, simpler, surface, ends, progress)


def _best_of(
    fit: CompoundFit,
    simpler: LifeFit | CompoundFit,
    surface: CompoundSurface,
    ends: Floats,
    progress: Progress,
) -> CompoundFit:
    """`ends` run from the highest. One with a shape on the limit is discarded."""
    steep = (ends[:, 0:-1:2] >= surface.box[1, 0]).any(axis=1)
    inside = ((ends > surface.box[0]) & (ends < surface.box[1])).all(axis=1)
    hessians = surface.evaluate(ends, progress, central=True)[2] if len(ends) else ()
    peaked = inside & np.array([is_peak(hessian) for hessian in hessians], bool)
    steep_top, ridge_top = (
        surface.exact(ends[picked][0], progress)[0] if picked.any() else -math.inf
        for picked in (steep, ~steep & ~peaked)
    )
    if peaked.any():
        tilted, theta, loglik = surface.polished(ends[peaked][0], progress)
        hessian = tilted.evaluate(theta[None], progress, central=True)[2][0]
        if loglik > simpler.loglik + _NO_GAIN and is_peak(hessian):
            peak = CompoundPeak(tilted, theta, np.linalg.inv(-hessian), ends[~steep])
            gain = max(steep_top, ridge_top, loglik) - loglik
            return replace(fit, loglik=loglik, peak=peak, unsettled_gain=gain)
    if steep_top > simpler.loglik + CLEAR_GAIN:
        limit = number(fit.form.steepest)
        return _unsettled(fit, f"it keeps rising as a shape passes {limit}, the steepest allowed")
    if ridge_top > simpler.loglik + 100 * _NO_GAIN:
        return _unsettled(fit, "these ages fit many very different values of it equally well")
    return replace(fit, loglik=simpler.loglik, simpler=simpler)


def _unsettled(fit: CompoundFit, cause: str) -> CompoundFit:
    return replace(fit, no_maximum=f"The likelihood of {fit.form.spoken} has no maximum: {cause}.")
