"""The compound lives by name, and the lives that their coordinates stand for."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.errors import InputError
from core.life.compound import compound_kernel as codes
from core.life.distributions.competing import CompetingLife
from core.life.distributions.families import FAMILIES, WEIBULL, family_named
from core.life.distributions.limited import LimitedLife
from core.life.distributions.mixed import MixedLife
from core.life.distributions.model import LifeModel
from core.life.distributions.threshold import ThresholdLife

STEEPEST_PART = 20.0
"""The likelihood of two parts has no limit as one of them closes in on a single age."""
GENTLEST_PART = 0.02
ODDS_LIMITS = (-30.0, 30.0)
"""Of a share's log odds. Beyond them it counts as none, or all."""
_TWO_PARTS = ("shape1", "scale1", "shape2", "scale2")


@dataclass(frozen=True)
class Compound:
    """`names` are its parameters', and `entries` the places that it uses in the kernel's theta."""

    name: str
    title: str
    spoken: str
    code: int
    names: tuple[str, ...]
    entries: tuple[int, ...]
    steepest: float = 1000.0

    def box(self) -> Floats:
        """The least and the greatest of each of its coordinates."""
        part = (math.log(GENTLEST_PART), math.log(self.steepest)), (-500.0, 500.0)
        last = (math.log(1e-9), 0.0) if self is THRESHOLD else ODDS_LIMITS
        return np.array([*part, *part, last])[list(self.entries)].T

    def ordered(self, thetas: Floats) -> Floats:
        """The same lives, with a mixture's shorter scale first, or the mode of lower shape."""
        if self not in (MIXTURE, COMPETING):
            return thetas
        log_shapes, levels = thetas[:, [0, 2]], thetas[:, [1, 3]]
        keys = log_shapes if self is COMPETING else -levels / np.exp(log_shapes)
        swapped = np.hstack([thetas[:, 2:4], thetas[:, :2], -thetas[:, 4:]])
        return np.where(keys[:, :1] > keys[:, 1:], swapped, thetas)

    def lives(self, thetas: Floats, log_reference: float, first_failure: float = 0.0) -> LifeModel:
        """One for each row of coordinates, with its parts `ordered`."""
        theta = self.ordered(thetas).T[:, :, None]
        shapes = np.exp(theta[0:-1:2])
        if self is THRESHOLD:
            start = -first_failure * np.expm1(theta[-1])
            log_scales = np.log(math.exp(log_reference) - start) - theta[1] / shapes[0]
            return ThresholdLife(WEIBULL.lives(shapes[0], log_scales), np.abs(start))
        log_scales = log_reference - theta[1::2] / shapes
        if self is LIMITED:
            return LimitedLife(WEIBULL.lives(shapes[0], log_scales[0]), special.expit(theta[-1]))
        first, second = map(WEIBULL.lives, shapes, log_scales)
        if self is COMPETING:
            return CompetingLife((first, second))
        return MixedLife(first, second, special.expit(theta[-1]))

    def parameters(self, life: LifeModel) -> dict[str, Floats]:
        """Of its `lives`, by `names`, with an entry for each draw."""
        with np.errstate(over="ignore"):
            values = (np.exp(v) if "log" in name else v for name, v in life.parameters.items())
            return {name: v[:, 0] for name, v in zip(self.names, values, strict=True)}


LIMITED = Compound(
    "limited",
    "Limited failing population",
    "a limited failing population",
    codes.LIMITED,
    ("shape", "scale", "p"),
    (0, 1, 4),
)
MIXTURE = Compound(
    "mixture",
    "Two-Weibull mixture",
    "a mixture of two Weibulls",
    codes.MIXTURE,
    (*_TWO_PARTS, "p"),
    (0, 1, 2, 3, 4),
    STEEPEST_PART,
)
COMPETING = Compound(
    "competing",
    "Two competing modes",
    "a life with two competing modes",
    codes.COMPETING,
    _TWO_PARTS,
    (0, 1, 2, 3),
    STEEPEST_PART,
)
THRESHOLD = Compound(
    "threshold",
    "Three-parameter Weibull",
    "a three-parameter Weibull",
    codes.THRESHOLD,
    ("shape", "scale", "threshold"),
    (0, 1, 4),
)
COMPOUNDS = {form.name: form for form in (LIMITED, MIXTURE, COMPETING, THRESHOLD)}


def life_name(text: str) -> str:
    """The name of the family or the compound life that a user means."""
    if text.lower() in COMPOUNDS:
        return text.lower()
    try:
        return family_named(text).name
    except InputError:
        raise InputError(
            f"There is no life family “{text}”. Choose from {', '.join([*FAMILIES, *COMPOUNDS])}.",
            code="unknown-family",
        ) from None
