"""Priors on the shape and scale of a life family."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.bayes.settings import ALPHA_RANGE, PriorSettings
from core.errors import InputError
from core.formatting import number, quantity
from core.life.data import LifeData
from core.life.distributions.families import SHAPED, WEIBULL, Family, family_named
from core.life.fast.surface import surface_of
from core.recent import remembered
from core.solvers import newton_roots
from core.wording import listed

SHAPE_ALPHA, SHAPE_RATE = 2.0, 1.678
"""The default gamma on the shape, which puts half of the prior above 1."""
WEAK_SPREAD = 10.0


@dataclass(frozen=True)
class Prior:
    """Gamma(`shape_alpha`, `shape_rate`) on the shape, and one of two priors on the scale.

    With a `scale_rate` it is an independent Gamma(`scale_alpha`, `scale_rate`). Without one it is
    weak: Normal(0, `spread`) on shape * log(`oldest_age` / scale). They are those of `family`, in
    which the shape is 1 / sigma.
    """

    shape_alpha: float
    shape_rate: float
    scale_alpha: float
    scale_rate: float | None
    oldest_age: float
    rated_life: float | None = None
    usage_unit: str = ""
    spread: float = WEAK_SPREAD
    from_rated_life: bool = False
    family: Family = WEIBULL

    @property
    def weak(self) -> bool:
        return self.scale_rate is None

    def log_density(self, shape: Any, scale: Any) -> Any:
        """A normalised density in shape and scale, not in their logs. Arrays broadcast."""
        shape, scale = np.asarray(shape, dtype=float), np.asarray(scale, dtype=float)
        with np.errstate(all="ignore"):
            value = _log_gamma(shape, self.shape_alpha, self.shape_rate)
            if self.scale_rate is not None:
                value = value + _log_gamma(scale, self.scale_alpha, self.scale_rate)
            else:
                score = shape * (math.log(self.oldest_age) - np.log(scale)) / self.spread
                jacobian = np.log(shape / self.spread) - np.log(scale)
                value = value + jacobian - (score * score + math.log(2 * math.pi)) / 2
        return np.where((shape > 0) & (scale > 0) & ~np.isnan(value), value, -np.inf)[()]

    @property
    def constants(self) -> str:
        name = (
            "shape" if self.family.power_law_hazard else f"{self.family.spoken} shape (1 / sigma)"
        )
        shape = f"{name} Gamma({number(self.shape_alpha)}, rate {number(self.shape_rate)})"
        if self.scale_rate is None:
            return f"{shape}, Normal(0, {number(self.spread)}) on shape × log(oldest age / scale)"
        rate = number(self.scale_rate, 3)
        return f"{shape}, scale Gamma({number(self.scale_alpha)}, rate {rate})"

    @property
    def description(self) -> str:
        if self.weak:
            return f"Weak prior, as there is no rated life: {self.constants}."
        if self.from_rated_life and self.rated_life is not None:
            rated = quantity(self.rated_life, self.usage_unit)
            taken = ", taken for the median life" if self.family.infinite_mean_shape else ""
            return f"Prior from the rated life of {rated}{taken}: {self.constants}."
        return f"Prior with your own constants: {self.constants}."

    def strengthened(self, factor: float) -> "Prior":
        """With `factor` times the weight, and the same centre."""
        shape_alpha, scale_alpha = factor * self.shape_alpha, factor * self.scale_alpha
        median = _median(self.shape_alpha) / self.shape_rate
        # The default rate is rounded, and a stronger prior would magnify its slip from even odds.
        shape_rate = _median(shape_alpha) / (1.0 if abs(median - 1) < 1e-3 else median)
        scale_rate = self.scale_rate
        if self.from_rated_life and self.rated_life is not None:
            product = _rate_times_rated(shape_alpha, shape_rate, scale_alpha, self.family)
            scale_rate = product / self.rated_life
        elif scale_rate is not None:
            scale_rate *= _median(scale_alpha) / _median(self.scale_alpha)
        return replace(
            self,
            shape_alpha=shape_alpha,
            shape_rate=shape_rate,
            scale_alpha=scale_alpha,
            scale_rate=scale_rate,
            spread=self.spread / math.sqrt(factor),
        )


def prior_for(data: LifeData, settings: PriorSettings, family: str | Family = "weibull") -> Prior:
    """The prior that these settings give for these records, on a life of this family."""
    family = family_named(family)
    if family.fixed_shape:
        choices = listed((one.spoken for one in SHAPED.values()), last="or")
        raise InputError(
            f"The {family.title} life has a fixed shape, and a posterior needs a family whose "
            f"shape is learnt: {choices}.",
            code="method-unsuited",
        )
    shape_rate, scale_rate = prior_rates(settings, family)
    return Prior(
        float(settings.shape_alpha),
        shape_rate,
        float(settings.scale_alpha),
        scale_rate,
        surface_of(data).oldest_age,
        None if settings.rated_life is None else float(settings.rated_life),
        data.usage_unit,
        from_rated_life=scale_rate is not None and settings.scale_rate is None,
        family=family,
    )


def prior_rates(settings: PriorSettings, family: Family = WEIBULL) -> tuple[float, float | None]:
    """The rates of the two gammas, as given or solved for. The weak prior has no scale rate."""
    for name, value in (
        ("rated life", settings.rated_life),
        ("rate of the shape's prior", settings.shape_rate),
        ("rate of the scale's prior", settings.scale_rate),
    ):
        if value is not None and not 1e-150 < value < 1e150:
            raise InputError(
                f"The {name} must be a positive number of ordinary size, not {number(value)}.",
                code="bad-prior",
            )
    low, high = ALPHA_RANGE
    for name, alpha in (("shape", settings.shape_alpha), ("scale", settings.scale_alpha)):
        if not low <= alpha <= high:
            raise InputError(
                f"The weight of the {name}'s prior must be from {number(low)} to {number(high)}, "
                f"not {number(alpha)}.",
                code="bad-prior",
            )
    alpha = float(settings.shape_alpha)
    shape_rate = float(
        settings.shape_rate or (SHAPE_RATE if alpha == SHAPE_ALPHA else _median(alpha))
    )
    if settings.scale_rate is not None:
        return shape_rate, float(settings.scale_rate)
    if settings.rated_life is None:
        return shape_rate, None
    product = _rate_times_rated(alpha, shape_rate, float(settings.scale_alpha), family)
    scale_rate = product / settings.rated_life
    if not 1e-300 < scale_rate < 1e300:
        raise InputError(
            "No prior on the scale gives the rated life even odds with these constants. "
            "Reset the prior, or give the scale's rate yourself.",
            code="bad-prior",
        )
    return shape_rate, scale_rate


def _log_gamma(value: Any, alpha: float, rate: float) -> Any:
    return alpha * math.log(rate) - math.lgamma(alpha) + (alpha - 1) * np.log(value) - rate * value


def _median(alpha: float) -> float:
    """Of a gamma with rate 1."""
    return max(float(special.gammaincinv(alpha, 0.5)), 1e-305)


@remembered(64)
def _rate_times_rated(
    shape_alpha: float, shape_rate: float, scale_alpha: float, family: Family
) -> float:
    """The scale's rate times the rated life, for which P(mean life < rated life) = 1/2."""
    log_factors = _log_life_factors(shape_alpha, shape_rate, family)

    def excess(at: Floats, _: Ints) -> tuple[float, float]:
        logs = np.minimum(at - log_factors, 700.0)
        slope = np.exp(scale_alpha * logs - np.exp(logs) - math.lgamma(scale_alpha)).mean()
        return special.gammainc(scale_alpha, np.exp(logs)).mean() - 0.5, slope

    start = np.clip(log_factors[200] + math.log(_median(scale_alpha)), -700, 700)
    found = float(newton_roots(excess, start, -700, 700, 1e-9)[0])
    return math.exp(found) if found < 699 else math.inf


@remembered(4)
def _log_life_factors(shape_alpha: float, shape_rate: float, family: Family) -> Floats:
    """log(mean life / scale) at 400 equally likely shapes.

    Where the mean can be infinite, no scale may give it even odds, so the median stands for it.
    """
    with np.errstate(all="ignore"):
        shapes = special.gammaincinv(shape_alpha, (np.arange(400) + 0.5) / 400) / shape_rate
        if family.infinite_mean_shape:
            return family.quantile(0.5) / np.maximum(shapes, 1e-300)
        return family.log_mean_factor(shapes)
