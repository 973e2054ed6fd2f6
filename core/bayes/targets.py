"""What can be sampled: one Weibull life, a regression, or a Gaussian whose answer is known."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.marginal import LOG_LARGEST, SCORES
from core.bayes.prior import SHAPE_ALPHA, SHAPE_RATE, WEAK_SPREAD, Prior
from core.bayes.prior_kernel import PriorTerms
from core.bayes.quadrature import Mesh, prior_terms
from core.bayes.target_kernel import GAUSSIAN, REGRESSION, WEIBULL_LIFE, Life, Linear, Target
from core.errors import InputError
from core.life.fast.surface import WeibullSurface
from core.life.fast.surface_kernel import Terms
from core.life.likelihood import Likelihood
from core.progress import SILENT, Progress

SHAPE, SCALE, MEAN_LIFE = "Shape", "Scale", "Mean life"

_KNOTS = 64
_EMPTY = np.empty((0, 0))
_NO_TERMS = Terms(_EMPTY, _EMPTY, _EMPTY, _EMPTY, 0.0, 0.0, 0.0, 0.0, 0.0)
_NO_LIFE = Life(_NO_TERMS, _NO_TERMS, 0.0, 1.0, _EMPTY, 0.0, 1.0)
_NO_LINEAR = Linear(0, _EMPTY, _EMPTY, np.empty(0), _EMPTY, 0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Model:
    """A target, with the quantities that its draws are reported in.

    A position has `size` entries and a stored draw `stored`. `quantity(name, draws)` takes stored
    draws as columns. `start(random)` gives a chain's first position. `box` is the (x, w) range
    that a Metropolis screen covers, and `fixed_step` a Metropolis step that is never adapted.
    """

    target: Target
    size: int
    stored: int
    names: tuple[str, ...]
    quantity: Callable[[str, Floats], Floats]
    start: Callable[[np.random.Generator], Floats]
    box: tuple[float, float, float, float] = (-6.0, 6.0, -6.0, 6.0)
    fixed_step: float | None = None


def life_model(surface: WeibullSurface, prior: Prior, mesh: Mesh) -> Model:
    """In coordinates that straighten the mesh's ridge, with starts two deviations either way.

    The mesh chooses only the coordinates. The density is exact in any, Jacobian included.
    """
    centre, spread = math.log(mesh.shape.median), mesh.shape.log_spread
    low, high = mesh.shape.logs[[0, -1]]
    gap = (high - low) / (_KNOTS - 1)
    knots = low + gap * np.arange(-2, _KNOTS + 2)
    below, middle, above = (mesh.level_at(knots, np.full(len(knots), z)) for z in (-1, 0, 1))
    heights = np.array([middle, np.log(np.maximum((above - below) / 2, 1e-300))])
    # These control points make the spline pass through the heights to fourth order.
    ridge = (8 * heights[:, 1:-1] - heights[:, :-2] - heights[:, 2:]) / 6
    few = surface.terms(math.exp(high + 3 * spread))
    life = Life(
        few, surface.every_term, centre, spread, ridge, float(low - centre) / spread, spread / gap
    )
    left = max(float(low - centre) / spread, -9.0)
    return Model(
        Target(WEIBULL_LIFE, prior_terms(prior, surface), life, _NO_LINEAR),
        2,
        2,
        (SHAPE, SCALE, MEAN_LIFE),
        _life_quantity,
        _dispersed(2),
        (min(left, -6.5), 6.5, -6.5, 6.5),
    )


def fixed_walk_model(
    surface: WeibullSurface, prior: Prior, mesh: Mesh, shape: float, scale: float, step: float
) -> Model:
    """The barrel paper's walk: every chain from one start, in log shape and log scale."""
    (left, right), (low, high) = (
        np.interp([-3.5, 3.5], SCORES, marginal.logs) + np.array([-3, 3]) * min(step, 1)
        for marginal in (mesh.shape, mesh.scale)
    )
    few = surface.terms(max(math.exp(right), 2 * shape))
    life = Life(few, surface.every_term, 0.0, 1.0, _EMPTY, 0.0, 1.0)
    first = np.array([math.log(shape), math.log(scale) - mesh.log_oldest])
    return Model(
        Target(WEIBULL_LIFE, prior_terms(prior, surface), life, _NO_LINEAR),
        2,
        2,
        (SHAPE, SCALE, MEAN_LIFE),
        _life_quantity,
        lambda _: first,
        (left, right, low - mesh.log_oldest, high - mesh.log_oldest),
        step,
    )


def _life_quantity(name: str, draws: Floats) -> Floats:
    shapes, logs = draws
    if name == SHAPE:
        return shapes
    if name == MEAN_LIFE:
        logs = logs + special.gammaln(1 + 1 / shapes)
    return np.exp(np.clip(logs, -LOG_LARGEST, LOG_LARGEST))


def regression_model(
    likelihood: Likelihood,
    parameters: Callable[[Floats], dict[str, Floats]],
    progress: Progress = SILENT,
) -> Model:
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
    return Model(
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
    free = slice(size - 1 if likelihood.family.fixed_shape else size)

    def evaluate(theta: Floats) -> tuple[float, Floats, Floats]:
        progress.check()
        value, gradient, hessian = likelihood.evaluate(theta)
        if not math.isfinite(value):
            return -math.inf, gradient, bowl
        shape, precision = theta[-1], bowl - hessian
        value += SHAPE_ALPHA * math.log(shape) - SHAPE_RATE * shape - theta @ bowl @ theta / 2
        gradient -= bowl @ theta
        gradient[-1] += SHAPE_ALPHA / shape - SHAPE_RATE
        precision[-1, -1] += SHAPE_ALPHA / shape**2
        # Late entry can bend the surface the wrong way.
        sizes, axes = np.linalg.eigh(precision)
        return value, gradient, (axes * np.maximum(abs(sizes), 1e-12 * abs(sizes).max())) @ axes.T

    theta = likelihood.start()
    value, gradient, precision = evaluate(theta)
    if not math.isfinite(value):
        raise InputError(
            "This regression cannot be sampled. Check its ages in the Data tab.",
            code="cannot-sample",
        )
    for _ in range(200):
        step = np.zeros(size)
        step[free] = np.linalg.solve(precision[free, free], gradient[free])
        while gradient @ step > 1e-6 and not (trial := evaluate(theta + step))[0] > value:
            step /= 2
        if not gradient @ step > 1e-6:
            break
        theta, (value, gradient, precision) = theta + step, trial
    return theta, precision


def gaussian_model(mean: Floats, covariance: Floats) -> Model:
    """Sampled in its own coordinates, so that the metric has to be learnt."""
    size = len(mean)
    names = tuple(f"x{i + 1}" for i in range(size))
    precision = np.ascontiguousarray(np.linalg.inv(covariance))
    linear = _NO_LINEAR._replace(origin=np.array(mean, dtype=float), axes=precision)
    return Model(
        Target(GAUSSIAN, PriorTerms(0.0, 0.0, 0.0, 0.0, 1.0, 0.0), _NO_LIFE, linear),
        size,
        size,
        names,
        lambda name, draws: draws[names.index(name)],
        _dispersed(size),
    )


def _dispersed(size: int) -> Callable[[np.random.Generator], Floats]:
    return lambda random: random.uniform(-2.0, 2.0, size)
