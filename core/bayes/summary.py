"""A posterior's figures about life, whichever method computed it."""

from dataclasses import dataclass
from typing import Self

from core.bayes.marginal import Marginal
from core.bayes.prior import Prior
from core.bayes.settings import IntervalKind
from core.life.distributions.family import Family

Interval = tuple[float, float]
_NOTABLY_INFINITE = 0.025


@dataclass(frozen=True, eq=False)
class PosteriorSummary:
    """Mean life has so heavy a tail that its mean is never given. Overflow shows as infinity.

    `p_below_rated` is None where there is no rated life. `shape` and `mean_life` give any other
    quantile or interval. `p_wear_out` is the chance that the hazard rate is still rising at the
    median life: for a Weibull, that the shape is above 1. `scale` is given where the family's
    mean can be infinite.
    """

    p_wear_out: float
    p_below_rated: float | None
    shape_median: float
    shape_hdi_95: Interval
    shape_equal_tailed_95: Interval
    mean_life_mode: float
    mean_life_median: float
    mean_life_hdi_80: Interval
    mean_life_hdi_95: Interval
    mean_life_equal_tailed_80: Interval
    mean_life_equal_tailed_95: Interval
    rated_life: float | None
    usage_unit: str
    shape: Marginal
    mean_life: Marginal
    scale: Marginal | None
    family: Family

    @classmethod
    def of(
        cls,
        shape: Marginal,
        mean_life: Marginal,
        scale: Marginal | None,
        prior: Prior,
        p_wear_out: float,
        p_below_rated: float | None,
    ) -> Self:
        return cls(
            p_wear_out,
            p_below_rated,
            shape.median,
            shape.interval(0.95),
            shape.interval(0.95, "equal-tailed"),
            mean_life.mode,
            mean_life.median,
            mean_life.interval(0.8),
            mean_life.interval(0.95),
            mean_life.interval(0.8, "equal-tailed"),
            mean_life.interval(0.95, "equal-tailed"),
            prior.rated_life,
            prior.usage_unit,
            shape,
            mean_life,
            scale,
            prior.family,
        )

    def mean_life_interval(self, level: int, kind: IntervalKind) -> Interval:
        """`level` is 80 or 95."""
        return getattr(self, f"mean_life_{kind.replace('-', '_')}_{level}")

    def shape_interval(self, kind: IntervalKind) -> Interval:
        return self.shape_hdi_95 if kind == "hdi" else self.shape_equal_tailed_95

    @property
    def p_infinite_mean(self) -> float:
        limit = self.family.infinite_mean_shape
        return float(self.shape.share_below(limit)) if limit else 0.0

    @property
    def scale_to_quote(self) -> Marginal | None:
        """The scale, where mean life is too likely to be infinite to serve as the answer."""
        return self.scale if self.p_infinite_mean > _NOTABLY_INFINITE else None
