"""What can be sampled: one life, a regression, or a Gaussian whose answer is known."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Floats
from core.bayes.compound_target_kernel import THETA_SIZE, TwoParts
from core.bayes.marginal import LOG_LARGEST, SCORES
from core.bayes.pooled_kernel import PooledLives
from core.bayes.prior import SHAPE_ALPHA, SHAPE_RATE, WEAK_SPREAD, Prior
from core.bayes.prior_kernel import PriorTerms
from core.bayes.quadrature import Quadrature, held_mean_lives, prior_terms
from core.bayes.target_kernel import (
    GAUSSIAN,
    LIFE,
    POOLED,
    REGRESSION,
    TWO_PARTS,
    Life,
    Linear,
    Target,
)
from core.errors import InputError
from core.life.distributions.family import Family
from core.life.fast.surface import Surface
from core.life.fast.surface_kernel import BY_EXPOSURE, Terms
from core.life.likelihood import Likelihood
from core.progress import SILENT, Progress
from core.solvers import newton_ascent

SHAPE, SCALE, MEAN_LIFE = "Shape", "Scale", "Mean life"

_KNOTS = 64
_EMPTY = np.empty((0, 0))
_NO_TERMS = Terms(_EMPTY, _EMPTY, _EMPTY, _EMPTY, 0.0, 0.0, 0.0, 0.0, 0.0, BY_EXPOSURE)
_NO_PRIOR = PriorTerms(0.0, 0.0, 0.0, 0.0, 1.0, 0.0)
_NO_LIFE = Life(_NO_TERMS, _NO_TERMS, 0.0, 1.0, _EMPTY, 0.0, 1.0)
_NO_LINEAR = Linear(0, _EMPTY, _EMPTY, np.empty(0), _EMPTY, 0.0, 1.0)


@dataclass(frozen=True, eq=False)
class SampledModel:
    """A target, with the quantities that its draws are reported in.

    A position has `size` entries and a stored draw `stored`. `quantity(name, draws)` takes stored
    draws as columns. `start(random)` gives a chain's first position. `box` is the (x, w) range
    that a Metropolis squeeze covers, and `fixed_step` a Metropolis step that is never adapted.
    Chains take the `peaks` in turn: `start` serves the first, and a chain starts right on another.
    The `positive` quantities are plotted on logarithmic axes.
    """

    target: Target
    size: int
    stored: int
    names: tuple[str, ...]
    quantity: Callable[[str, Floats], Floats]
    start: Callable[[np.random.Generator], Floats]
    box: tuple[float, float, float, float] = (-6.0, 6.0, -6.0, 6.0)
    fixed_step: float | None = None
    peaks: tuple[Floats, ...] = ()
    positive: frozenset[str] = frozenset()


def life_model(surface: Surface, prior: Prior, quadrature: Quadrature) -> SampledModel:
    """In coordinates that straighten the quadrature's ridge, with starts two deviations either way.

    The quadrature chooses only the coordinates. The density is exact in any, Jacobian included.
    """
    centre, spread = math.log(quadrature.shape.median), quadrature.shape.log_spread
    low, high = quadrature.shape.logs[[0, -1]]
    gap = (high - low) / (_KNOTS - 1)
    knots = low + gap * np.arange(-2, _KNOTS + 2)
    below, middle, above = (quadrature.level_at(knots, np.full(len(knots), z)) for z in (-1, 0, 1))
    heights = np.array([middle, np.log(np.maximum((above - below) / 2, 1e-300))])
    # These control points make the spline pass through the heights to fourth order.
    ridge = (8 * heights[:, 1:-1] - heights[:, :-2] - heights[:, 2:]) / 6
    few = surface.terms(math.exp(high + 3 * spread))
    life = Life(
        few, surface.every_term, centre, spread, ridge, float(low - centre) / spread, spread / gap
    )
    left = max(float(low - centre) / spread, -9.0)
    return SampledModel(
        Target(LIFE, prior_terms(prior, surface), life, _NO_LINEAR),
        2,
        2,
        (SHAPE, SCALE, MEAN_LIFE),
        partial(_life_quantity, prior.family),
        _dispersed(2),
        (min(left, -6.5), 6.5, -6.5, 6.5),
    )


def fixed_walk_model(
    surface: Surface, prior: Prior, quadrature: Quadrature, shape: float, scale: float, step: float
) -> SampledModel:
    """The barrel paper's walk: every chain from one start, in log shape and log scale."""
    (left, right), (low, high) = (
        np.interp([-3.5, 3.5], SCORES, marginal.logs) + np.array([-3, 3]) * min(step, 1)
        for marginal in (quadrature.shape, quadrature.scale)
    )
    few = surface.terms(max(math.exp(right), 2 * shape))
    life = Life(few, surface.every_term, 0.0, 1.0, _EMPTY, 0.0, 1.0)
    first = np.array([math.log(shape), math.log(scale) - quadrature.log_oldest])
    return SampledModel(
        Target(LIFE, prior_terms(prior, surface), life, _NO_LINEAR),
        2,
        2,
        (SHAPE, SCALE, MEAN_LIFE),
        partial(_life_quantity, prior.family),
        lambda _: first,
        (left, right, low - quadrature.log_oldest, high - quadrature.log_oldest),
        step,
    )


def _life_quantity(family: Family, name: str, draws: Floats) -> Floats:
    shapes, logs = draws
    if name == MEAN_LIFE:
        return held_mean_lives(family, shapes, logs)
    return shapes if name == SHAPE else np.exp(np.clip(logs, -LOG_LARGEST, LOG_LARGEST))


def regression_model(
    likelihood: Likelihood,
    parameters: Callable[[Floats], dict[str, Floats]],
    progress: Progress = SILENT,
) -> SampledModel:
    """Under the weak prior, whitened at its mode. `parameters` names the rows of theta draws."""
    shift = math.log(likelihood.data.oldest_age) - likelihood.centre
    prior = PriorTerms(SHAPE_ALPHA, SHAPE_RATE, 0.0, 0.0, WEAK_SPREAD, shift)
    mode, precision = _regression_mode(likelihood, shift, progress)
    p, shape = likelihood.size - 1, float(mode[-1])
    given_shape = np.linalg.inv(precision[:p, :p])
    # The coefficients of theta follow the shape in a straight line, not its log.
    drift = -given_shape @ precision[:p, p]
    spread = float((precision[p, p] + precision[p, :p] @ drift) ** -0.5) / shape
    linear = Linear(
        likelihood.family.code,
        likelihood.rows,
        likelihood.design,
        mode[:p] - drift * shape,
        np.ascontiguousarray(np.column_stack([np.linalg.cholesky(given_shape), drift])),
        math.log(shape),
        min(spread, 1.0),
    )
    size = p if likelihood.family.fixed_shape else p + 1
    return SampledModel(
        Target(REGRESSION, prior, _NO_LIFE, linear),
        size,
        p + 1,
        tuple(parameters(mode[None, :])),
        lambda name, draws: parameters(draws.T)[name],
        _dispersed(size),
    )


def _regression_mode(
    likelihood: Likelihood, shift: float, progress: Progress
) -> tuple[Floats, Floats]:
    """The posterior's mode in theta, and a positive definite precision there."""
    size = likelihood.size
    held = np.eye(size)[:-1]
    held[0, -1] = -shift
    bowl = held.T @ held / WEAK_SPREAD**2
    free = np.eye(size)[:, : size - bool(likelihood.family.fixed_shape)]

    def evaluate(theta: Floats) -> tuple[float, Floats, Floats]:
        progress.check()
        value, gradient, hessian = likelihood.evaluate(theta)
        if not math.isfinite(value):
            return -math.inf, gradient, -bowl
        shape, precision = theta[-1], bowl - hessian
        value += SHAPE_ALPHA * math.log(shape) - SHAPE_RATE * shape - theta @ bowl @ theta / 2
        gradient -= bowl @ theta
        gradient[-1] += SHAPE_ALPHA / shape - SHAPE_RATE
        precision[-1, -1] += SHAPE_ALPHA / shape**2
        return value, gradient, -precision

    theta = likelihood.start()
    if not math.isfinite((first := evaluate(theta))[0]):
        raise InputError(
            "This regression cannot be sampled. Check its ages in the Data tab.",
            code="cannot-sample",
        )
    theta = newton_ascent(evaluate, theta, free, first, progress)[0]
    # Late entry can bend the surface the wrong way.
    sizes, axes = np.linalg.eigh(-evaluate(theta)[2])
    return theta, (axes * np.maximum(abs(sizes), 1e-12 * abs(sizes).max())) @ axes.T


def two_parts_model(
    parts: TwoParts,
    peaks: Floats,
    names: Sequence[str],
    quantity: Callable[[str, Floats], Floats],
    positive: Sequence[str],
) -> SampledModel:
    """`parts` is whitened at the first of the `peaks`, which are positions."""
    size = len(parts.origin)
    return SampledModel(
        Target(TWO_PARTS, _NO_PRIOR, _NO_LIFE, _NO_LINEAR, parts=parts),
        size,
        THETA_SIZE + size,
        tuple(names),
        quantity,
        lambda random: random.uniform(-1.0, 1.0, size),
        peaks=tuple(peaks),
        positive=frozenset(positive),
    )


def pooled_model(
    lives: PooledLives, theta: Floats, parameters: Callable[[Floats], dict[str, Floats]]
) -> SampledModel:
    """`parameters` names the rows of draws, of which `theta` is one."""
    return SampledModel(
        Target(POOLED, _NO_PRIOR, _NO_LIFE, _NO_LINEAR, pooled=lives),
        len(theta),
        len(theta),
        tuple(parameters(theta[None, :])),
        lambda name, draws: parameters(draws.T)[name],
        _dispersed(len(theta)),
    )


def gaussian_model(mean: Floats, covariance: Floats) -> SampledModel:
    """Sampled in its own coordinates, so that the metric has to be learnt."""
    size = len(mean)
    names = tuple(f"x{i + 1}" for i in range(size))
    precision = np.ascontiguousarray(np.linalg.inv(covariance))
    linear = _NO_LINEAR._replace(origin=np.array(mean, dtype=float), axes=precision)
    return SampledModel(
        Target(GAUSSIAN, _NO_PRIOR, _NO_LIFE, linear),
        size,
        size,
        names,
        lambda name, draws: draws[names.index(name)],
        _dispersed(size),
    )


def _dispersed(size: int) -> Callable[[np.random.Generator], Floats]:
    return lambda random: random.uniform(-2.0, 2.0, size)
