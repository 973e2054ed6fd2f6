"""Quadrature along the posterior's ridge: slices of equal shape, each with its quantiles.

The level is shape * log(scale / oldest age), as in `core.life.fast.surface_kernel`.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.bayes.marginal import LOG_LARGEST, SCORES, Marginal, log_quantiles
from core.bayes.prior import Prior
from core.bayes.prior_kernel import PriorTerms
from core.bayes.slice_kernel import integrate_slices, mixture_tails
from core.errors import InputError
from core.life.distributions.family import Family
from core.life.fast.surface import Surface, shapes_a_batch, workspace
from core.progress import SILENT, Progress

LEVEL_SCORES = np.linspace(-6.5, 6.5, 53)
_TAILS = special.ndtr(LEVEL_SCORES[:27])
_DROP = 26.0
"""How far the log density has fallen at the edges of the quadrature."""
_LOG_SHAPE_LIMITS = (-60.0, 20.0)
_FIRST_SLICES, _MOST_SLICES = 81, 1281
_SCAN_BEND, _BEND = 1.0, 0.025
_GOLDEN = (math.sqrt(5) - 1) / 2
_LATTICE_POINTS = 121_393


@dataclass(frozen=True, eq=False)
class Quadrature:
    """Slice i is at log shape `centre + width * sinh(steps[i])`, with the `steps` evenly spaced.

    `log_weights` are the slices' probabilities, and `levels[i]` the quantiles of the level at the
    normal scores `LEVEL_SCORES`. `edge_mass` estimates the probability outside the quadrature, and
    `error` is how far the distribution of the shape moves when every other slice is left out.
    """

    centre: float
    width: float
    steps: Floats
    log_weights: Floats
    levels: Floats
    log_oldest: float
    edge_mass: float
    error: float
    family: Family

    @property
    def log_shapes(self) -> Floats:
        return self.centre + self.width * np.sinh(self.steps)

    def level_at(self, log_shapes: Floats, scores: Floats) -> Floats:
        """For each log shape, the quantile of the level at the matching normal score."""
        step = np.arcsinh((log_shapes - self.centre) / self.width)
        rows, row_weights = _stencil(self.steps, step)
        columns, column_weights = _stencil(LEVEL_SCORES, scores)
        total = np.zeros(len(log_shapes))
        for row, weight in zip(rows, row_weights, strict=True):
            total += weight * (self.levels[row, columns] * column_weights).sum(axis=0)
        return total

    @cached_property
    def shape(self) -> Marginal:
        steps, rows, weights = self._finer(16)
        density = np.exp((self.log_weights[rows] * weights).sum(axis=0))
        cells = (density[1:] + density[:-1]) / (density[1:] + density[:-1]).sum()
        below, above = np.cumsum(cells)[:-1], np.cumsum(cells[::-1])[-2::-1]
        return Marginal.of_tails(self.centre + self.width * np.sinh(steps[1:-1]), below, above)

    @cached_property
    def scale(self) -> Marginal:
        return self._life(mean=False)

    @cached_property
    def mean_life(self) -> Marginal:
        if math.exp(self.log_shapes[0]) > self.family.infinite_mean_shape:
            return self._life(mean=True)
        # Mean life climbs to infinity between two slices, which no mixture of slices can follow.
        shapes, scales = self.lattice(np.arange(_LATTICE_POINTS), 0.5, 0.5)
        return Marginal.of_sorted(np.sort(held_mean_lives(self.family, shapes, np.log(scales))))

    def at_scores(self, shape_scores: Floats, scale_scores: Floats) -> tuple[Floats, Floats]:
        """The map that takes independent standard normals to the posterior's shapes and scales."""
        log_shapes = np.interp(shape_scores, SCORES, self.shape.logs)
        shapes = np.exp(log_shapes)
        log_scales = self.log_oldest + self.level_at(log_shapes, scale_scores) / shapes
        return shapes, np.exp(np.clip(log_scales, -LOG_LARGEST, LOG_LARGEST))

    def lattice(self, index: Ints, first: float, second: float) -> tuple[Floats, Floats]:
        """Equally likely shapes and scales, spread evenly, with offsets from 0 to 1.

        `index` holds each whole number below its length, in the order wanted.
        """
        shares = [(index + first) / max(len(index), 1), (index * _GOLDEN + second) % 1]
        return self.at_scores(*special.ndtri(np.clip(shares, 1e-9, None)))

    def _finer(self, factor: int) -> tuple[Floats, np.ndarray, Floats]:
        steps = np.linspace(self.steps[0], self.steps[-1], factor * (len(self.steps) - 1) + 1)
        return steps, *_stencil(self.steps, steps)

    def _life(self, mean: bool) -> Marginal:
        """The mixture over slices of the scale, or of mean life."""
        table, weights, drift = self._life_slices(mean, 1)
        # On a thin ridge, neighbouring slices barely overlap and their sum would be a staircase.
        factor = min(math.ceil(drift[weights > 1e-5].max() / 0.8), max(1600 // len(weights), 1))
        if factor > 1:
            table, weights, drift = self._life_slices(mean, factor)
        middle = table[:, [len(LEVEL_SCORES) // 2]]
        table = middle + (table - middle) * np.maximum(0.7 * drift, 1)[:, None]
        coarse = table[:, ::2].ravel()
        masses = np.outer(weights, np.exp(-(LEVEL_SCORES[::2] ** 2) / 2)).ravel()
        order = coarse.argsort()
        shares = np.cumsum(masses[order]) / masses.sum()
        points = np.interp(special.ndtr(np.linspace(-6.2, 6.2, 41)), shares, coarse[order])
        rough = log_quantiles(*_tails(table, weights, points), SCORES[::25])
        return Marginal.of_tails(*_tails(table, weights, np.concatenate([points[[0, -1]], rough])))

    def _life_slices(self, mean: bool, factor: int) -> tuple[Floats, Floats, Floats]:
        """Quantiles of the log life, weights, and each slice's shift over its own spread."""
        steps, levels, log_weights = self.steps, self.levels, self.log_weights
        if factor > 1:
            steps, rows, shares = self._finer(factor)
            levels = np.sort(np.einsum("krs,kr->rs", levels[rows], shares), axis=1)
            log_weights = (log_weights[rows] * shares).sum(axis=0)
        shapes = np.exp(self.centre + self.width * np.sinh(steps))
        table = self.log_oldest + levels / shapes[:, None]
        if mean:
            table += self.family.log_mean_factor(shapes)[:, None]
        middle = len(LEVEL_SCORES) // 2
        spread = np.maximum((table[:, middle + 4] - table[:, middle - 4]) / 2, 1e-100)
        shifts = np.abs(np.diff(table[:, middle]))
        # The lesser shift, and no more than the distance from the bulk: the far tail of mean
        # life grows so fast that a slice widened by more would reach back into the bulk.
        shift = np.minimum(np.append(shifts, np.inf), np.append(np.inf, shifts))
        weights = np.exp(log_weights)
        away = np.abs(table[:, middle] - table[weights.argmax(), middle])
        shift = np.minimum(shift, np.maximum(away / 5, 2 * shift[weights.argmax()]))
        return table, weights / weights.sum(), shift / spread


def held_mean_lives(family: Family, shapes: Floats, log_scales: Floats) -> Floats:
    """Within exp(±`LOG_LARGEST`), the upper of which stands for any greater or infinite mean."""
    logs = log_scales + family.log_mean_factor(shapes)
    return np.exp(np.clip(logs, -LOG_LARGEST, LOG_LARGEST))


def _tails(table: Floats, weights: Floats, points: Floats) -> tuple[Floats, Floats, Floats]:
    """The distinct points, and the shares of the slices' mixture below and above each."""
    points = np.unique(points)
    below, above = np.zeros(len(points)), np.zeros(len(points))
    mixture_tails(np.ascontiguousarray(table), weights, LEVEL_SCORES, points, below, above)
    return points, np.minimum(below, 1), np.minimum(above, 1)


def _stencil(knots: Floats, at: Floats) -> tuple[np.ndarray, Floats]:
    """Indices and weights, four rows of each, for cubic interpolation between even knots."""
    place = np.clip((at - knots[0]) / (knots[1] - knots[0]), 0, len(knots) - 1)
    first = np.clip(place.astype(np.int64) - 1, 0, len(knots) - 4)
    a = place - first
    b, c, d = a - 1, a - 2, a - 3
    weights = np.array([-b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6])
    return first + np.arange(4)[:, None], weights


def prior_terms(prior: Prior, surface: Surface) -> PriorTerms:
    rates = prior.shape_rate, 1.0 if prior.scale_rate is None else prior.scale_rate
    if not all(0 < value < math.inf for value in (*rates, prior.shape_alpha, prior.scale_alpha)):
        raise InputError(
            "The prior's constants must be positive, finite numbers. Reset the prior.",
            code="bad-prior",
        )
    log_oldest = math.log(surface.oldest_age)
    return PriorTerms(
        float(prior.shape_alpha),
        float(prior.shape_rate),
        0.0 if prior.scale_rate is None else float(prior.scale_alpha),
        0.0 if prior.scale_rate is None else math.log(prior.scale_rate) + log_oldest,
        float(prior.spread),
        math.log(prior.oldest_age) - log_oldest,
    )


def posterior_quadrature(surface: Surface, prior: Prior, progress: Progress = SILENT) -> Quadrature:
    """Find where the posterior lies, then add slices until halving them changes nothing."""
    beliefs = prior_terms(prior, surface)

    def integrated(log_shapes: Floats, fine: bool) -> tuple[Floats, Floats]:
        terms = surface.terms(math.exp(log_shapes.max()))
        tails, bend = (_TAILS, _BEND) if fine else (_TAILS[:0], _SCAN_BEND)
        masses = np.empty(len(log_shapes))
        levels = np.empty((len(log_shapes), len(LEVEL_SCORES)))
        work, batch = workspace(terms), shapes_a_batch(terms, 80)
        for start in range(0, len(log_shapes), batch):
            progress.check()
            rows = slice(start, start + batch)
            arguments = log_shapes[rows], bend, tails, work, masses[rows], levels[rows]
            integrate_slices(terms, beliefs, surface.failures, *arguments)
        return masses, levels

    scan = np.linspace(-4.0, 3.4, 20)
    heights = integrated(scan, False)[0]
    for end, limit in zip((0, -1), _LOG_SHAPE_LIMITS, strict=True):
        while heights[end] >= heights.max() - _DROP and scan[end] != limit:
            stride = math.copysign(max(abs(scan[end]) / 4, 1.0), limit)
            further = np.clip([scan[end] + stride], *_LOG_SHAPE_LIMITS)
            at = len(scan) if end else 0
            heights = np.insert(heights, at, integrated(further, False)[0])
            scan = np.insert(scan, at, further)
    for _ in range(40):
        if not abs(heights.max()) < 1e12:
            raise InputError(
                "The prior and the data are too far apart for a posterior to be computed. "
                "Check the rated life and its unit, or reset the prior.",
                code="prior-conflict",
            )
        inside = np.flatnonzero(heights >= heights.max() - _DROP)
        low, high = scan[max(inside[0] - 1, 0)], scan[min(inside[-1] + 1, len(scan) - 1)]
        bulk = scan[heights >= heights.max() - 4.5]
        if len(inside) >= 14:
            break
        scan = np.linspace(low, high, 25)
        heights = integrated(scan, False)[0]
    centre = float(scan[heights.argmax()])
    width = float(max(np.ptp(bulk) / 2, (high - low) / 24))
    first, last = (math.asinh((end - centre) / width) for end in (low, high))
    steps = np.linspace(first, last, _FIRST_SLICES)
    masses, levels = integrated(centre + width * np.sinh(steps), True)
    while True:
        log_weights = np.maximum(masses - masses.max(), -10 * _DROP) + np.log(np.cosh(steps))
        log_weights -= math.log(np.exp(log_weights).sum())
        error = _halving_error(steps, log_weights)
        if error < 2e-4 or len(steps) >= _MOST_SLICES:
            break
        between, gaps = (steps[1:] + steps[:-1]) / 2, np.arange(1, len(steps))
        more_masses, more_levels = integrated(centre + width * np.sinh(between), True)
        steps, masses = np.insert(steps, gaps, between), np.insert(masses, gaps, more_masses)
        levels = np.insert(levels, gaps, more_levels, axis=0)
    edge_mass = _mass_beyond(log_weights[:2]) + _mass_beyond(log_weights[:-3:-1])
    if edge_mass > 1e-4:
        raise InputError(
            "Neither the data nor the prior confine the shape, so there is no posterior "
            "to report. Give the shape's prior more weight, or reset the prior.",
            code="no-posterior",
        )
    log_oldest = math.log(surface.oldest_age)
    return Quadrature(
        centre, width, steps, log_weights, levels, log_oldest, edge_mass, error, prior.family
    )


def _halving_error(steps: Floats, log_weights: Floats) -> float:
    """The probability misplaced by interpolating every other slice from its neighbours."""
    rows, shares = _stencil(steps[::2], steps[1::2])
    guessed = np.minimum((log_weights[::2][rows] * shares).sum(axis=0), 0)
    return float(np.abs(np.exp(guessed) - np.exp(log_weights[1::2])).sum())


def _mass_beyond(log_weights: Floats) -> float:
    """Beyond the first of two slices, if the weights go on falling as they do between them."""
    return math.exp(log_weights[0]) / max(float(log_weights[1] - log_weights[0]), 1e-3)
