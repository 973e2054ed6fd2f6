"""The densities that the samplers draw from, with their gradients."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.bayes.compound_target_kernel import (
    NO_TWO_PARTS,
    THETA_SIZE,
    WORK,
    TwoParts,
    store_two_parts,
    two_parts_density,
)
from core.bayes.pooled_kernel import NO_POOLED_LIVES, PooledLives, fill_pooled_theta, pooled_density
from core.bayes.prior_kernel import PriorTerms, log_prior
from core.jit import kernel
from core.life.fast.exp_log import quick_exp
from core.life.fast.surface_kernel import Terms, at_level, at_shape
from core.life.likelihood_kernel import log_likelihood
from core.life.pooled.likelihood_kernel import work_shape

LIFE, REGRESSION, GAUSSIAN, TWO_PARTS, POOLED = range(5)
MOST_LOG_SHAPE = 200.0
"""Either way. Beyond it a life has no density."""


class Life(NamedTuple):
    """One life, at the position (x, w).

    The log shape is `centre + spread * x`. The level is `middle + exp(log_width) * w`, where
    the rows of `ridge` are the control points of cubic B-splines in x for those two, from
    `first_knot` on. With an empty `ridge`, w is log(scale / oldest age).
    `few_terms` stand in for `all_terms` up to their steepest shape.
    """

    few_terms: Terms
    all_terms: Terms
    centre: float
    spread: float
    ridge: Floats
    first_knot: float
    knots_per_x: float


class Linear(NamedTuple):
    """A regression: the arguments of `log_likelihood`, and the map from a position q to theta.

    The log shape is `centre + spread * q[-1]`, or just `centre` if the family fixes it, when q is
    one shorter. The other entries of theta are `origin + axes @ (q[:len(origin)], shape)`.
    A Gaussian uses only `origin`, its mean, and `axes`, its precision matrix.
    """

    family: int
    rows: Floats
    design: Floats
    origin: Floats
    axes: Floats
    centre: float
    spread: float


class Target(NamedTuple):
    """All kinds share one type, so that each sampler is compiled once and can be cached."""

    kind: int
    prior: PriorTerms
    life: Life
    linear: Linear
    parts: TwoParts = NO_TWO_PARTS
    pooled: PooledLives = NO_POOLED_LIVES


class Scratch(NamedTuple):
    """One chain's room for evaluating a target. `hessian` is empty."""

    work: Floats
    theta: Floats
    slopes: Floats
    hessian: Floats


@kernel(inline=True, uncounted=True)
def _spline(ridge: Floats, row: int, knot: int, t: float) -> tuple[float, float]:
    a, b, c, d = ridge[row, knot], ridge[row, knot + 1], ridge[row, knot + 2], ridge[row, knot + 3]
    first, second, third = (c - a) / 2, (a + c) / 2 - b, (d - a) * (1 / 6) + (b - c) / 2
    value = (a + 4 * b + c) * (1 / 6) + t * (first + t * (second + t * third))
    return value, first + t * (2 * second + 3 * t * third)


@kernel(inline=True, uncounted=True)
def place(life: Life, x: float, w: float) -> tuple[float, float, float, float, float, float, float]:
    """Log shape, shape, level, the level's derivatives by x and w, log Jacobian and its slope."""
    log_shape = life.centre + life.spread * x
    shape = quick_exp(log_shape)
    if life.ridge.size == 0:
        return log_shape, shape, shape * w, life.spread * shape * w, shape, log_shape, life.spread
    along, last = (x - life.first_knot) * life.knots_per_x, life.ridge.shape[1] - 3
    held = min(along, last) if along > 0.0 else 0.0
    knot, rate = min(int(held), last - 1), (held == along) * life.knots_per_x
    middle, middle_slope = _spline(life.ridge, 0, knot, held - knot)
    log_width, width_slope = _spline(life.ridge, 1, knot, held - knot)
    width = quick_exp(log_width)
    by_x = rate * (middle_slope + width * w * width_slope)
    return log_shape, shape, middle + width * w, by_x, width, log_width, rate * width_slope


@kernel(inline=True, uncounted=True)
def life_values(life: Life, x: float, w: float) -> tuple[float, float]:
    """The shape and the log scale at a position."""
    _, shape, level, _, _, _, _ = place(life, x, w)
    return shape, life.few_terms.log_oldest + level / shape


@kernel(uncounted=True)
def life_density(
    life: Life, prior: PriorTerms, work: Floats, x: float, w: float
) -> tuple[float, float, float]:
    """The log posterior of a position, up to a constant, and its two derivatives."""
    log_shape, shape, level, level_x, level_w, jacobian, jacobian_x = place(life, x, w)
    if not abs(log_shape) < MOST_LOG_SHAPE:
        return -math.inf, 0.0, 0.0
    terms = life.few_terms if shape <= life.few_terms.steepest else life.all_terms
    exposure, exposure_slope = at_shape(terms, shape, work)
    value, by_level, by_shape, hazard = at_level(terms, shape, log_shape, exposure, work, level)
    belief, by_log_shape, pull = log_prior(prior, shape, log_shape, level)
    value += belief + jacobian
    if not abs(value) < math.inf:
        return -math.inf, 0.0, 0.0
    by_log_shape += shape * (by_shape - hazard * exposure_slope)
    by_level += pull
    return value, life.spread * by_log_shape + by_level * level_x + jacobian_x, by_level * level_w


@kernel(uncounted=True)
def _fill_theta(linear: Linear, position: Floats, theta: Floats) -> float:
    """Gives the log shape."""
    p = len(linear.origin)
    log_shape = linear.centre + (linear.spread * position[p] if len(position) > p else 0.0)
    theta[p] = math.exp(log_shape)
    for i in range(p):
        theta[i] = linear.origin[i] + linear.axes[i, p] * theta[p]
        for j in range(p):
            theta[i] += linear.axes[i, j] * position[j]
    return log_shape


@kernel(uncounted=True)
def _regression_density(
    linear: Linear, prior: PriorTerms, scratch: Scratch, position: Floats, gradient: Floats
) -> float:
    theta, slopes, p = scratch.theta, scratch.slopes, len(linear.origin)
    log_shape = _fill_theta(linear, position, theta)
    value = log_likelihood(
        linear.family, linear.rows, linear.design, theta, slopes, scratch.hessian
    )
    belief, by_log_shape, pull = log_prior(prior, theta[p], log_shape, theta[0])
    slopes[0] += pull
    for i in range(1, p):
        belief -= 0.5 * (theta[i] / prior.spread) ** 2
        slopes[i] -= theta[i] / prior.spread**2
    for j in range(len(position)):
        gradient[j] = 0.0
        for i in range(p):
            gradient[j] += slopes[i] * linear.axes[i, j]
    if len(position) > p:
        gradient[p] = linear.spread * (theta[p] * (gradient[p] + slopes[p]) + by_log_shape)
    return value + belief if abs(value + belief) < math.inf else -math.inf


@kernel(inline=True, uncounted=True)
def log_density(target: Target, scratch: Scratch, position: Floats, gradient: Floats) -> float:
    """Up to a constant. Fills `gradient`."""
    if target.kind == LIFE:
        value, gradient[0], gradient[1] = life_density(
            target.life, target.prior, scratch.work, position[0], position[1]
        )
        return value
    if target.kind == TWO_PARTS:
        return two_parts_density(target.parts, scratch.work, position, gradient)
    if target.kind == POOLED:
        work, theta, slopes = scratch.work, scratch.theta, scratch.slopes
        return pooled_density(target.pooled, work, theta, slopes, position, gradient)
    linear = target.linear
    if target.kind == REGRESSION:
        return _regression_density(linear, target.prior, scratch, position, gradient)
    value = 0.0
    for i in range(len(position)):
        gradient[i] = 0.0
        for j in range(len(position)):
            gradient[i] -= linear.axes[i, j] * (position[j] - linear.origin[j])
        value += 0.5 * gradient[i] * (position[i] - linear.origin[i])
    return value


@kernel(inline=True, uncounted=True)
def record(target: Target, scratch: Scratch, position: Floats, trace: Floats, at: int) -> None:
    """Stores a draw: shape and log scale, or theta, or a Gaussian's own coordinates."""
    if target.kind == LIFE:
        trace[0, at], trace[1, at] = life_values(target.life, position[0], position[1])
        return
    if target.kind == REGRESSION:
        _fill_theta(target.linear, position, scratch.theta)
    if target.kind == TWO_PARTS:
        store_two_parts(target.parts, scratch.work, position, scratch.theta)
    if target.kind == POOLED:
        fill_pooled_theta(target.pooled, position, scratch.theta)
    for i in range(len(trace)):
        trace[i, at] = position[i] if target.kind == GAUSSIAN else scratch.theta[i]


def scratch_for(target: Target) -> Scratch:
    both = target.life.few_terms, target.life.all_terms
    size = len(target.linear.origin) + 1
    work = apart(3, max(terms.found.shape[1] + terms.between.shape[1] for terms in both))
    if target.kind == TWO_PARTS:
        size, work = 2 * THETA_SIZE, apart(*WORK)
    if target.kind == POOLED:
        size, work = len(target.pooled.terms), apart(*work_shape(target.pooled.data))
    return Scratch(work, apart(size), apart(size), np.empty((0, 0)))


def apart(*shape: int) -> Floats:
    """Zeros that share no cache line with any other array, which another thread may be writing."""
    return np.zeros(math.prod(shape) + 32)[16:-16].reshape(shape)
