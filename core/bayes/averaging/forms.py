"""The forms that a life may take, each with its prior.

Every form has a level: the log of its cumulative hazard at a reference age late in the records.
The level's prior is flat, and the same in all, so that their evidence can be compared. The other
parameters are functions of numbers that are standard normal under the prior.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.averaging.digest import Digest
from core.life.compound.forms import STEEPEST_PART
from core.life.distributions.competing import CompetingLife
from core.life.distributions.families import LOGLOGISTIC, LOGNORMAL, WEIBULL, Family
from core.life.distributions.limited import LimitedLife
from core.life.distributions.mixed import MixedLife
from core.life.distributions.model import LifeModel
from core.life.distributions.threshold import ThresholdLife

USUAL_SHAPE, SHAPE_SPREAD = 2.24, 0.94
"""The log shape is normal about the log of this one: 90 % of shapes lie from 0.48 to 10.5."""
SHAPES = (0.05, 200.0)
# Of log(reference age / the weak units' scale).
WEAK_LEAD, WEAK_LEAD_SPREAD = 1.0, 1.3

ShapeRange = tuple[float, float]
Builder = Callable[[Floats], LifeModel]
"""From the cumulative hazards at the reference age, [draw, 1], to the lives."""


@dataclass(frozen=True)
class LifeForm:
    """`lives` takes `size` standard normal columns, [column, draw, 1], and the stated shapes."""

    name: str
    prior_weight: float
    size: int
    lives: Callable[[Floats, Digest, ShapeRange | None], Builder]


def shapes_at(z: Floats, stated: ShapeRange | None, steepest: float = SHAPES[1]) -> Floats:
    """The shapes that have the same quantiles of their prior as `z` has of the standard normal."""
    low, high = stated or (SHAPES[0], steepest)
    below, above = special.ndtr(np.log(np.array([low, high]) / USUAL_SHAPE) / SHAPE_SPREAD)
    inner = special.ndtri(below + (above - below) * special.ndtr(z))
    return np.clip(USUAL_SHAPE * np.exp(SHAPE_SPREAD * inner), low, high)


def life_through(
    family: Family, shapes: Floats, log_age: float | Floats, hazards: Floats
) -> LifeModel:
    """The lives that reach these hazards at this age."""
    hazards = np.maximum(hazards, 1e-300)
    z = family.quantile_of_logs(np.log(-np.expm1(-hazards)), -hazards)
    return family.lives(shapes, log_age - z / shapes)


def _plain(
    family: Family, factor: float, z: Floats, digest: Digest, stated: ShapeRange | None
) -> Builder:
    return partial(life_through, family, factor * shapes_at(z[0], stated), digest.log_reference)


def _exposure(shapes: Floats, digest: Digest) -> Floats:
    """The failures expected in the records, for each unit of hazard at the reference age."""
    logs = np.minimum(shapes * (digest.reach.nodes - digest.log_reference), 600)
    return (np.exp(logs) @ digest.reach.counts)[:, None]


def _competing(z: Floats, digest: Digest, stated: ShapeRange | None) -> Builder:
    """Each mode's share of the failures so far is uniform."""
    share = special.ndtr(z[1])
    gap = -math.sqrt(2) * special.ndtri(special.ndtr(-z[2]) / 2)
    # The lesser of two standard normals, from their mean and their distance apart.
    gentle = z[0] / math.sqrt(2) - gap / 2
    shapes = [shapes_at(at, stated, STEEPEST_PART) for at in (gentle, gentle + gap)]
    first, second = (
        part / _exposure(shape, digest)
        for part, shape in zip((share, 1 - share), shapes, strict=True)
    )
    parts = (shapes[0], first / (first + second)), (shapes[1], second / (first + second))
    return lambda hazards: CompetingLife(
        tuple(life_through(WEIBULL, k, digest.log_reference, part * hazards) for k, part in parts)
    )


def _weak_hazards(z: Floats, shapes: Floats, hazards: Floats) -> Floats:
    """The weak units' own hazard at the reference age, which exceeds that of all the units."""
    return hazards + np.exp(np.minimum(shapes * (WEAK_LEAD + WEAK_LEAD_SPREAD * z), 600))


def _limited(z: Floats, digest: Digest, stated: ShapeRange | None) -> Builder:
    shapes = shapes_at(z[0], stated, STEEPEST_PART)

    def lives(hazards: Floats) -> LifeModel:
        own = _weak_hazards(z[1], shapes, hazards)
        weak = life_through(WEIBULL, shapes, digest.log_reference, own)
        return LimitedLife(weak, np.expm1(-hazards) / np.expm1(-own))

    return lives


def _mixture(z: Floats, digest: Digest, stated: ShapeRange | None) -> Builder:
    """The weak units' share of the failures by the reference age is uniform."""
    shapes, share = shapes_at(z[[0, 2]], stated, STEEPEST_PART), special.ndtr(z[3])

    def lives(hazards: Floats) -> LifeModel:
        own = _weak_hazards(z[1], shapes[0], hazards)
        p = share * np.expm1(-hazards) / np.expm1(-own)
        rest = hazards + np.log1p(-p) - np.log1p(-p * np.exp(hazards - own))
        weak = life_through(WEIBULL, shapes[0], digest.log_reference, own)
        return MixedLife(weak, life_through(WEIBULL, shapes[1], digest.log_reference, rest), p)

    return lives


def _threshold(z: Floats, digest: Digest, stated: ShapeRange | None) -> Builder:
    """The threshold is uniform between zero and the first failure."""
    shapes, late = shapes_at(z[0], stated), math.exp(digest.log_reference)
    start = min(digest.first_failure, late) * special.ndtr(z[1])
    beyond = np.log(np.maximum(late - start, 1e-300))
    return lambda hazards: ThresholdLife(life_through(WEIBULL, shapes, beyond, hazards), start)


FORMS = {
    form.name: form
    for form in (
        LifeForm("weibull", 0.55, 1, partial(_plain, WEIBULL, 1.0)),
        # While few have failed, a lognormal life rises like a Weibull of shape 2 / sigma.
        LifeForm("lognormal", 0.08, 1, partial(_plain, LOGNORMAL, 0.5)),
        LifeForm("competing", 0.25, 3, _competing),
        LifeForm("mixture", 0.02, 4, _mixture),
        LifeForm("limited", 0.1, 2, _limited),
        LifeForm("loglogistic", 0.0, 1, partial(_plain, LOGLOGISTIC, 1.0)),
        LifeForm("threshold", 0.0, 2, _threshold),
    )
}
