"""Quantities that follow from a life distribution, in the form that bounds are put on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.life.distributions.families import Family
from core.life.distributions.model import LifeModel

LifeLink = Callable[[LifeModel, Floats], Floats]
"""From lives of any form, and ages or shares that broadcast against their draws."""


@dataclass(frozen=True)
class Measure:
    """`link(shape, log_scale)` is the quantity on an unbounded scale, and `back` undoes that.

    Bounds are found on the link's scale, so that a life stays positive and a probability stays
    within 0 and 1. At any one shape the link is monotone in the scale. `of_life` at the
    `points` is the same link for a life of any form, as if on Weibull paper.
    """

    link: Callable[[Floats, Floats], Floats]
    back: Callable[[Floats], Floats] = np.exp
    of_life: LifeLink | None = None
    points: ArrayLike = 0.0

    def linked(self, shapes: ArrayLike, log_scales: ArrayLike) -> Floats:
        """One row for each pair of parameters, one column for each age or share asked for."""
        with np.errstate(all="ignore"):
            return self.link(np.reshape(shapes, (-1, 1)), np.reshape(log_scales, (-1, 1)))

    def natural(self, linked: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.back(linked)

    def at(self, shape: float, scale: float) -> Floats:
        return self.natural(self.linked(shape, np.log(scale))[0])


SHAPE = Measure(lambda shape, _: np.log(shape))
SCALE = Measure(lambda _, log_scale: log_scale)


def mean_life(family: Family) -> Measure:
    return Measure(
        lambda shape, log_scale: log_scale + family.log_mean_factor(shape),
        of_life=lambda life, _: life.log_mean(),
    )


def b_life(family: Family, share: ArrayLike) -> Measure:
    """The age by which this share of new units has failed."""
    return Measure(
        lambda shape, log_scale: log_scale + family.quantile(np.asarray(share)) / shape,
        of_life=lambda life, shares: life.log_age_at(-np.log1p(-shares)),
        points=share,
    )


def standard_age(ages: ArrayLike) -> Measure:
    """z, the height of the fitted line on a probability plot."""
    return Measure(
        lambda shape, log_scale: shape * (np.log(ages) - log_scale), lambda z: z, _height, ages
    )


def _height(life: LifeModel, ages: Floats) -> Floats:
    return np.log(life.hazard(np.log(ages)))


def reliability(family: Family, ages: ArrayLike) -> Measure:
    """The chance that a new unit reaches each age."""
    z = standard_age(ages).link
    return Measure(
        lambda *at: -z(*at),
        lambda link: np.exp(family.log_survival(-link)),
        lambda life, at: -_height(life, at),
        ages,
    )


def hazard(family: Family, ages: ArrayLike) -> Measure:
    """Failures per unit of usage, among the units that reach each age."""

    def link(shape: Floats, log_scale: Floats) -> Floats:
        z = shape * (np.log(ages) - log_scale)
        return family.log_hazard_rate(z) + np.log(shape) - np.log(ages)

    return Measure(link, np.exp, lambda life, at: np.log(life.hazard_slope(np.log(at)) / at), ages)


def further_risk(family: Family, age: float, further: ArrayLike) -> Measure:
    """The chance that a unit sound at `age` fails within `further` usage."""
    more = np.asarray(further, dtype=float)

    def link(shape: Floats, log_scale: Floats) -> Floats:
        start, end = (shape * (np.log(t) - log_scale) for t in (age, age + more))
        return family.log_added_hazard(start, end, shape * np.log1p(more / age))

    def of_life(life: LifeModel, usage: Floats) -> Floats:
        return np.log(life.added_hazard(np.array([float(age)]), usage))

    return Measure(link, lambda link: -np.expm1(-np.exp(link)), of_life, more)
