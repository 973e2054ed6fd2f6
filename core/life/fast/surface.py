"""A family's log-likelihood over many shapes and scales: contours, quadrature and samplers."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Flags, Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL, Family
from core.life.fast.chebyshev import chebyshev_nodes
from core.life.fast.grid_kernel import ROOM_ROWS, fill_grid
from core.life.fast.surface_kernel import (
    BY_EXPOSURE,
    ORDER,
    Terms,
    bin_moments,
    census,
    fill_terms,
)
from core.progress import SILENT, Progress
from core.recent import Attached

# The most that shape * bin width may be, for an error near 1e-12 of each bin's sum. The log of
# a failure probability has poles near the real axis, so it needs narrower bins than exp does.
_PLAIN_REACH, _FOUND_REACH, _RECORD_REACH = 2.0, 0.5, 0.75
_FIRST_STEEPEST = 32.0
_TERMS_A_BATCH = 8_000_000
_RECORD_COST = 8
"""A record's term takes as long as this many of the Weibull's, which vectorise."""


class Surface(ABC):
    """Agrees with `Likelihood` to 1e-9. Get one from `surface_of`; threads may share it."""

    def __init__(self, every_term: Terms, oldest_age: float, failures: float) -> None:
        self.every_term, self.oldest_age, self.failures = every_term, oldest_age, failures
        self._condensed: dict[float, Terms] = {}

    @abstractmethod
    def _binned(self, source: Terms, steepest: float) -> Terms:
        """With the Chebyshev nodes of each bin in place of its ages."""

    def terms(self, steepest: float) -> Terms:
        """As few terms as give the same likelihood for every shape up to `steepest`."""
        if not steepest < 1e12:
            return self.every_term
        steepest = 2.0 ** math.ceil(math.log2(max(steepest, 1.0)))
        if steepest not in self._condensed:
            # Coarse bins are made from fine ones, so that the rows are passed over only once.
            source = self.terms(_FIRST_STEEPEST) if steepest < _FIRST_STEEPEST else self.every_term
            self._condensed[steepest] = self._binned(source, steepest)._replace(steepest=steepest)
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
        heights, room = np.empty((len(shapes), len(scales))), np.empty((ROOM_ROWS, len(scales)))
        batch = shapes_a_batch(terms, len(scales))
        for start in range(0, len(shapes), batch):
            progress.check()
            rows = slice(start, start + batch)
            fill_grid(terms, shapes[rows], log_scales, work, room, heights[rows])
        heights[~good_shapes] = heights[:, ~good_scales] = -np.inf
        return heights


class WeibullSurface(Surface):
    """The time survived enters as one sum for each shape, whatever the scale."""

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
        terms = Terms(plain, late, found, between, top, 0.0, 0.0, log_oldest, math.inf, BY_EXPOSURE)
        exact, exact_sum, failures = fill_terms(lower, upper, entry, count, oldest, terms)
        terms = terms._replace(between=_merged(between), exact_count=exact, exact_sum=exact_sum)
        super().__init__(terms, oldest, failures)

    def _binned(self, source: Terms, steepest: float) -> Terms:
        return source._replace(
            plain=_padded(_condensed(source.plain, _PLAIN_REACH / steepest), 16),
            late=_padded(source.late, 8),
            found=_padded(_condensed(source.found, _FOUND_REACH / steepest), 8),
            between=_padded(source.between, 8),
        )


class RecordSurface(Surface):
    """For any family: every record is evaluated at every point, equal ones once."""

    def __init__(self, data: LifeData, family: Family) -> None:
        weibull = surface_of(data)
        terms, count = weibull.every_term, data.count
        lower, used = np.maximum(data.lower, data.entry), count > 0

        def records(ages: Floats, counts: Floats, picked: Flags, width: float) -> Floats:
            distinct, which = np.unique(ages[picked & used], return_inverse=True)
            sums = np.bincount(which, counts[picked & used], len(distinct))
            return _with_width(np.array([np.log(distinct) - terms.log_oldest, sums]), width)

        # The Weibull's terms give an interval's upper end, and a record gives its lower one.
        intervals = terms.between - np.outer([1, 0, 0], terms.between[2])
        watched = ~data.running | (lower > data.entry)
        kinds = [
            records(lower, count, data.exact, 0.0),
            records(lower, count, data.running & watched, math.inf),
            records(data.entry, -count, (data.entry > 0) & watched, math.inf),
            _with_width(terms.found, -math.inf),
            intervals,
        ]
        none, every = np.empty((3, 0)), np.ascontiguousarray(np.concatenate(kinds, axis=1))
        terms = terms._replace(plain=none, late=none, found=none, between=every, family=family.code)
        super().__init__(terms, weibull.oldest_age, weibull.failures)

    def _binned(self, source: Terms, steepest: float) -> Terms:
        records, widths = source.between, source.between[2]
        kinds = [records[:, (widths > 0) & (widths < math.inf)]]
        for width in (0.0, math.inf, -math.inf):
            ages = np.ascontiguousarray(records[:2, widths == width])
            kinds.append(_with_width(_condensed(ages, _RECORD_REACH / steepest), width))
        return source._replace(between=np.ascontiguousarray(np.concatenate(kinds, axis=1)))


_surfaces = Attached[dict[int, Surface]]()


def surface_of(data: LifeData, family: Family = WEIBULL) -> Surface:
    """The surface of these records, prepared once and kept for as long as they are."""
    kept = _surfaces.get(data, dict)
    if family.code not in kept:
        quick = family.power_law_hazard
        kept[family.code] = WeibullSurface(data) if quick else RecordSurface(data, family)
    return kept[family.code]


def workspace(terms: Terms) -> Floats:
    """Room for `at_shape` to write in. Each thread needs its own."""
    return np.empty((3, terms.found.shape[1] + terms.between.shape[1]))


def shapes_a_batch(terms: Terms, points_a_shape: int) -> int:
    """How many shapes one kernel call may take and still return within some 50 ms."""
    inexact = terms.found.shape[1] + terms.between.shape[1]
    inexact *= 1 if terms.family == BY_EXPOSURE else _RECORD_COST
    each = terms.plain.shape[1] + terms.late.shape[1] + (inexact + 1) * points_a_shape
    return max(1, _TERMS_A_BATCH // max(each, 1))


def _read_only(values: Floats) -> Floats:
    view = np.ascontiguousarray(values, dtype=float).view()
    view.flags.writeable = False
    return view


def _with_width(columns: Floats, width: float) -> Floats:
    return np.vstack([columns, np.full(columns.shape[1], width)])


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
    """The ages of each bin replaced by Chebyshev nodes, unless that would save nothing."""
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
    return np.array(chebyshev_nodes(moments, low, width))
