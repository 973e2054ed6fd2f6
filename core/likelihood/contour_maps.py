"""Contours of the Weibull likelihood, and of likelihood times prior, over shape and scale."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.grid import GridPosterior
from core.bayes.prior import Prior
from core.errors import Problem
from core.life.bounds.region import LikelihoodRegion
from core.life.contours import Curve, contour_set
from core.life.distributions.families import WEIBULL
from core.life.fast.surface import Surface, surface_of
from core.life.fit import LifeFit
from core.likelihood.analysis import LifeAnalysis
from core.progress import SILENT, Progress

LEVELS = (0.5, 0.8, 0.95, 0.99)
RATIOS = (2, 10, 100)
"""With no maximum there are no confidence regions: lines mark so many times less likely."""
MOST_INTERVALS = 50_000
_WIDEST = math.log(200)

Range = tuple[float, float]


@dataclass(frozen=True)
class Window:
    """The part of the plane that is drawn."""

    scales: Range
    shapes: Range


@dataclass(frozen=True, eq=False)
class ContourMap:
    """`lines` go outwards, as (label, (scales, shapes)). `peak` is (scale, shape), if any."""

    window: Window
    lines: tuple[tuple[str, Curve], ...]
    peak: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class _Extent:
    shapes: Range
    log_scales: Range


def why_no_contours(analysis: LifeAnalysis) -> Problem | None:
    """Each distinct interval costs a term at every point of every grid."""
    intervals = surface_of(analysis.data).every_term.between.shape[1]
    if intervals <= MOST_INTERVALS:
        return None
    return Problem(
        f"Contours are not drawn: {intervals:,} different inspection intervals would take minutes. "
        "Round the ages, so that units share intervals. The estimates use every record.",
        "note",
        code="contours-skipped",
    )


def contour_maps(
    analysis: LifeAnalysis,
    posterior: GridPosterior | None,
    window: Window | None = None,
    progress: Progress = SILENT,
) -> tuple[ContourMap, ContourMap | None]:
    """The likelihood's confidence regions and the posterior's highest-density regions.

    What does not depend on the prior is kept in `analysis`, so a change of prior is cheap.
    """
    surface, fit = surface_of(analysis.data), analysis.fit(WEIBULL, progress)
    extents = [analysis.kept("extent", lambda: _likelihood_extent(analysis, progress))]
    if posterior:
        levels, peak, extent = _posterior_levels(surface, posterior, progress)
        extents.append(extent)
    frame = window or _framing(extents, posterior.prior.rated_life if posterior else None)
    alone, (scales, shapes, heights) = analysis.kept(
        frame, lambda: _likelihood_map(surface, fit, frame, progress)
    )
    if not posterior:
        return alone, None
    heights = heights + _log_prior(posterior.prior, shapes[:, None], scales)
    return alone, ContourMap(
        frame, _lines(_percent_labels(), scales, shapes, heights, levels), peak
    )


def _likelihood_map(
    surface: Surface, fit: LifeFit, window: Window, progress: Progress
) -> tuple[ContourMap, tuple[Floats, Floats, Floats]]:
    """The map, and the scales, shapes and log-likelihoods of its grid."""
    side = int(np.clip(math.sqrt(5e7 / (surface.every_term.between.shape[1] + 1)), 24, 120))
    shapes, scales = _shapes_across(window, side), np.geomspace(*window.scales, side)
    heights = surface.grid(shapes, scales, progress)
    if fit.no_maximum:
        # With no failures the likelihood rises to 1. Otherwise its limit may be infinite.
        top = max(float(heights.max()), -1e300) if surface.failures else 0.0
        drops, labels = np.log(RATIOS), [f"1/{ratio}" for ratio in RATIOS]
    else:
        top, drops, labels = fit.loglik, -np.log1p(-np.array(LEVELS)), _percent_labels()
    lines = _lines(labels, scales, shapes, heights, top - drops)
    peak = None if fit.no_maximum else (fit.scale, fit.shape)
    return ContourMap(window, lines, peak), (scales, shapes, heights)


def rated_curve(rated_life: float, window: Window) -> Curve:
    """The (scales, shapes) whose mean life is the rated life."""
    shapes = _shapes_across(window, 60)
    return rated_life * np.exp(-WEIBULL.log_mean_factor(shapes)), shapes


def _percent_labels() -> list[str]:
    return [f"{round(100 * level)}\u00a0%" for level in LEVELS]


def _lines(
    labels: list[str], scales: Floats, shapes: Floats, heights: Floats, levels: Floats
) -> tuple[tuple[str, Curve], ...]:
    # Below a peak, the root of the depth is nearly straight, so it interpolates far better.
    top = max(float(levels[0]) + 1.0, float(np.fmax.reduce(heights, axis=None)))
    depth = -np.sqrt(top - heights)
    curves = contour_set(np.log(scales), shapes, depth, list(-np.sqrt(top - levels)))
    return tuple((label, (np.exp(x), y)) for label, (x, y) in zip(labels, curves, strict=True))


def _shapes_across(window: Window, points: int) -> Floats:
    """Closer together near zero, where the surface changes fastest."""
    low, high = max(window.shapes[0], 0.0), max(window.shapes[1], 1e-9)
    return np.linspace(math.sqrt(max(low, 1e-4 * high)), math.sqrt(high), points) ** 2


def _log_prior(prior: Prior, shapes: Floats | float, scales: Floats) -> Floats:
    """The weak prior is one on log scale. Per unit of scale it would have a pole at zero."""
    return prior.log_density(shapes, scales) + (np.log(scales) if prior.weak else 0.0)


def _likelihood_extent(analysis: LifeAnalysis, progress: Progress) -> _Extent:
    fit = analysis.fit(WEIBULL, progress)
    if fit.no_maximum:
        oldest = math.log(surface_of(analysis.data).oldest_age)
        return _Extent((0.0, 6.0), (oldest - 2, oldest + 3))
    region = LikelihoodRegion(fit, -math.log1p(-LEVELS[-1]), 8, progress)
    return _extent(region.shapes, region.log_scales, fit.shape, math.log(fit.scale))


def _extent(shapes: Floats, log_scales: Floats, shape: float, log_scale: float) -> _Extent:
    """A heavy tail is cut off, or it would leave no room for the peak."""
    near = np.clip(log_scales, log_scale - _WIDEST, log_scale + _WIDEST)
    return _Extent((shapes.min(), min(shapes.max(), 8 * shape)), (near.min(), near.max()))


def _posterior_levels(
    surface: Surface, posterior: GridPosterior, progress: Progress
) -> tuple[Floats, tuple[float, float], _Extent]:
    """The log densities that enclose each of `LEVELS`, the mode, and how far the last reaches."""
    down, across = (24, 96) if surface.every_term.between.shape[1] < 20_000 else (16, 24)
    first = np.repeat(np.linspace(-4, 4, down)[:, None], across, axis=1)
    # Each row is shifted, so that no line of equal density runs along a column of points.
    shifts = (np.arange(down)[:, None] * (math.sqrt(5) - 1) / 2) % 1
    second = (np.arange(across) + shifts) * 8 / across - 4
    shapes: Floats
    scales: Floats
    shapes, scales = (
        values.reshape(down, across)
        for values in posterior.quadrature.at_scores(first.ravel(), second.ravel())
    )
    heights: Floats = _log_prior(posterior.prior, shapes, scales)
    for row in range(down):
        heights[row] += surface.grid(shapes[row, :1], scales[row], progress)[0]
    shapes, scales, heights = shapes.ravel(), scales.ravel(), heights.ravel()
    order = np.argsort(-heights)
    weights = special.softmax(-(first**2 + second**2).ravel()[order] / 2)
    last = np.searchsorted(np.cumsum(weights) - weights / 2, LEVELS)
    inside, best = order[: last[-1] + 1], order[0]
    levels = np.maximum(heights[order[last]], -1e300)
    middle = posterior.quadrature.at_scores(np.zeros(1), np.zeros(1))
    extent = _extent(shapes[inside], np.log(scales[inside]), middle[0][0], math.log(middle[1][0]))
    core = order[: last[0] + 2]
    reach = np.array([np.ptp(np.log(values[core])) for values in (shapes, scales)]) / 3
    return levels, _mode(surface, posterior.prior, shapes[best], scales[best], reach), extent


def _mode(
    surface: Surface, prior: Prior, shape: float, scale: float, reach: Floats
) -> tuple[float, float]:
    """Ever finer grids around the best point so far. `reach` is in log shape and log scale."""
    offsets = np.linspace(-1, 1, 13)
    for _ in range(4):
        logs = np.log([[shape], [scale]]) + reach[:, None] * offsets
        shapes, scales = np.exp(np.clip(logs, -700, 700))
        heights = surface.grid(shapes, scales) + _log_prior(prior, shapes[:, None], scales)
        row, column = np.unravel_index(np.argmax(heights), heights.shape)
        shape, scale, reach = float(shapes[row]), float(scales[column]), reach / 3
    return scale, shape


def _framing(extents: list[_Extent], rated_life: float | None) -> Window:
    shapes = _framed([end for extent in extents for end in extent.shapes], 1.0)
    rated = None
    if rated_life:
        rated = math.log(rated_life) - float(WEIBULL.log_mean_factor(shapes[1]))
    low, high = _framed([end for extent in extents for end in extent.log_scales], rated)
    scales = math.exp(min(max(low, -700), 699)), math.exp(max(min(high, 700), -699))
    return Window(scales, (max(shapes[0], 0.0), shapes[1]))


def _framed(ends: list[float], mark: float | None) -> Range:
    """Round the ends, and the mark too unless that would shrink the contours to a speck.

    The limits move in steps, so that the view holds still while a prior is dragged.
    """
    low, high = float(min(ends)), float(max(ends))
    if mark is not None and max(high, mark) - min(low, mark) < 4 * (high - low):
        low, high = min(low, mark), max(high, mark)
    width = max(high - low, 1e-9 * (1 + abs(high)))
    step = 2.0 ** math.floor(math.log2(width / 8))
    room = 0.05 * width
    return math.floor((low - room) / step) * step, math.ceil((high + room) / step) * step
