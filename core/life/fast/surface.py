"""The Weibull log-likelihood over many shapes and scales: contours, quadrature and samplers."""

import math
import weakref

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.fast.chebyshev import stand_ins
from core.life.fast.surface_kernel import ORDER, Terms, bin_moments, census, fill_grid, fill_terms
from core.progress import SILENT, Progress

# The most that shape * bin width may be, for an error near 1e-12 of each bin's sum. The log of
# a failure probability has poles near the real axis, so it needs narrower bins than exp does.
_PLAIN_REACH, _FOUND_REACH = 2.0, 0.5
_FIRST_STEEPEST = 32.0
_TERMS_A_BATCH = 8_000_000


class WeibullSurface:
    """Agrees with `Likelihood` to 1e-9. Get one from `surface_of`; threads may share it."""

    def __init__(self, data: LifeData) -> None:
        columns = [_read_only(v) for v in (data.lower, data.upper, data.entry, data.count)]
        lower, upper, entry, count = columns
        *sizes, oldest, survived = census(lower, upper, entry, count)
        if not any(sizes):
            raise InputError(
                "No unit has any usage on record, so there is nothing to fit.", code="no-usage"
            )
        plain, late, found, between = (
            np.empty((rows, size)) for rows, size in zip((2, 3, 2, 3), sizes, strict=True)
        )
        log_oldest = math.log(oldest)
        top = math.log(survived) - log_oldest if survived else 0.0
        terms = Terms(plain, late, found, between, top, 0.0, 0.0, log_oldest, math.inf)
        exact, exact_sum, failures = fill_terms(lower, upper, entry, count, oldest, terms)
        self.oldest_age, self.failures = oldest, failures
        self.every_term = terms._replace(
            between=_merged(between), exact_count=exact, exact_sum=exact_sum
        )
        self._condensed: dict[float, Terms] = {}

    def terms(self, steepest: float) -> Terms:
        """As few terms as give the same likelihood for every shape up to `steepest`."""
        if not steepest < 1e12:
            return self.every_term
        steepest = 2.0 ** math.ceil(math.log2(max(steepest, 1.0)))
        if steepest not in self._condensed:
            # Coarse bins are made from fine ones, so that the rows are passed over only once.
            source = self.terms(_FIRST_STEEPEST) if steepest < _FIRST_STEEPEST else self.every_term
            self._condensed[steepest] = source._replace(
                plain=_padded(_condensed(source.plain, _PLAIN_REACH / steepest), 16),
                late=_padded(source.late, 8),
                found=_padded(_condensed(source.found, _FOUND_REACH / steepest), 8),
                between=_padded(source.between, 8),
                steepest=steepest,
            )
        return self._condensed[steepest]

    def grid(self, shapes: ArrayLike, scales: ArrayLike, progress: Progress = SILENT) -> Floats:
        """Log-likelihoods, a row for each shape and a column for each scale.

        They are -inf where a shape or a scale is not a positive, finite number.
        """
        shapes, scales = (np.array(v, dtype=float, ndmin=1) for v in (shapes, scales))
        good_shapes, good_scales = ((v > 0) & np.isfinite(v) for v in (shapes, scales))
        shapes[~good_shapes], scales[~good_scales] = 1.0, self.oldest_age
        terms = self.terms(float(shapes.max(initial=1.0)))
        log_scales, work = np.log(scales) - terms.log_oldest, workspace(terms)
        heights = np.empty((len(shapes), len(scales)))
        batch = shapes_a_batch(terms, len(scales))
        for start in range(0, len(shapes), batch):
            progress.check()
            rows = slice(start, start + batch)
            fill_grid(terms, shapes[rows], log_scales, work, heights[rows])
        heights[~good_shapes] = heights[:, ~good_scales] = -np.inf
        return heights


_surfaces: weakref.WeakKeyDictionary[LifeData, WeibullSurface] = weakref.WeakKeyDictionary()


def surface_of(data: LifeData) -> WeibullSurface:
    """The surface of these records, prepared once and kept for as long as they are."""
    if data not in _surfaces:
        _surfaces[data] = WeibullSurface(data)
    return _surfaces[data]


def workspace(terms: Terms) -> Floats:
    """Room for `at_shape` to write in. Each thread needs its own."""
    return np.empty((3, terms.found.shape[1] + terms.between.shape[1]))


def shapes_a_batch(terms: Terms, points_a_shape: int) -> int:
    """How many shapes one kernel call may take and still return within some 50 ms."""
    inexact = terms.found.shape[1] + terms.between.shape[1]
    each = terms.plain.shape[1] + terms.late.shape[1] + (inexact + 1) * points_a_shape
    return max(1, _TERMS_A_BATCH // max(each, 1))


def _read_only(values: Floats) -> Floats:
    view = np.ascontiguousarray(values, dtype=float).view()
    view.flags.writeable = False
    return view


def _padded(columns: Floats, lanes: int) -> Floats:
    """With terms that count for nothing, so that no loop ends in a slow scalar remainder."""
    if columns.shape[1] > 100 * lanes or not columns.shape[1] % lanes:
        return columns
    filler = np.repeat(columns[:, -1:], -columns.shape[1] % lanes, axis=1)
    filler[1] = 0.0
    return np.concatenate([columns, filler], axis=1)


def _merged(between: Floats) -> Floats:
    """One term for each distinct interval: scheduled inspections give many units the same one."""
    if between.shape[1] < 16:
        return between
    distinct, which = np.unique(between[0] + 1j * between[2], return_inverse=True)
    return np.array([distinct.real, np.bincount(which, between[1]), distinct.imag])


def _condensed(columns: Floats, widest: float) -> Floats:
    """The ages of each bin replaced by their stand-ins, unless that would save nothing."""
    if columns.shape[1] <= 2 * ORDER:
        return columns
    low, high = float(columns[0].min()), float(columns[0].max())
    if low == high:
        return np.array([[low], [columns[1].sum()]])
    bins = math.ceil((high - low) / widest)
    if 2 * ORDER * bins > columns.shape[1]:
        return columns
    width, moments = (high - low) / bins, np.zeros((bins, ORDER))
    bin_moments(columns, low, width, moments)
    return np.array(stand_ins(moments, low, width))
